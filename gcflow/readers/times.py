"""The time of injection from what a file prints."""

from datetime import datetime

from gcflow.text.dates import DateOrder, parse_datetime


def injection_time(text: str, order: DateOrder | None = None) -> datetime | None:
    """The moment that `text` gives; None where it is missing, ambiguous or not a date."""
    try:
        return parse_datetime(text, order) if text else None
    except ValueError:
        return None

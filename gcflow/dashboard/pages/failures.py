"""Failed gates, one item per root cause."""

from gcflow.dashboard import words
from gcflow.dashboard.blocks import Failures, Field, Filters, Page, choice, days
from gcflow.dashboard.visit import Visit

KINDS = {"withholds": "Withholds results", "qualifies": "Withholds nothing", "set_aside": "Input set aside"}


def failures(visit: Visit) -> Page:
    acknowledged = visit["state"] == "acknowledged"
    listing = visit.snapshot.acknowledged_failures if acknowledged else visit.snapshot.open_failures
    rows = listing.select(visit.day("from"), visit.day("to"), **visit.chosen("instrument", "kind", "gate"))
    state = "acknowledged" if acknowledged else "open"
    fields = [
        Field("state", "State", {"acknowledged": "Acknowledged"}, unset="Open"),
        choice("instrument", "Instrument", listing.values("instrument")),
        Field("kind", "Effect", KINDS),
        choice("gate", "Gate", listing.values("gate"), words.gate_name),
        *days(),
    ]
    empty = "No failure matches these filters." if len(listing.table) else f"No failure is {state}."
    note = "Acknowledging a failure releases no result." * acknowledged
    table = Failures("failures", state.capitalize(), rows, empty=empty, note=note, per_page=10)
    return Page("/failures", "Failures", [Filters(fields), table], "One item per root cause, newest first.")

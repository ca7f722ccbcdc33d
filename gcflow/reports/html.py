"""A report as one HTML file that needs no other."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, StrictUndefined, Template

from gcflow.reports.document import Document


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["kind"] = lambda value: type(value).__name__.lower()
    return environment.from_string(Path(__file__).with_name("report.html").read_text("utf-8"))


def to_html(document: Document) -> bytes:
    return _template().render(document=document).encode("utf-8", "replace")

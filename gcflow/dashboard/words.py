"""How the record's names and numbers are written on a page."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from gcflow.methods.analytes import ANALYTES
from gcflow.text.counts import noun_for

THIN_SPACE = "\u202f"
BADGES = {
    "valid": ("good", "Valid"),
    "qualified": ("warn", "Qualified"),
    "rejected": ("bad", "Withheld"),
    "withdrawn": ("idle", "Withdrawn"),
    "stale": ("warn", "Stale"),
    "pass": ("good", "Pass"),
    "warn": ("warn", "Warning"),
    "fail": ("bad", "Fail"),
    "not_evaluable": ("warn", "Not evaluable"),
    "accepted": ("good", "Accepted"),
    "not_accepted": ("bad", "Not accepted"),
    "odd": ("bad", "Odd one out"),
    "set_aside": ("bad", "Set aside"),
    "withholds": ("bad", "Withholds"),
    "qualifies": ("warn", "Qualifies"),
    "flags": ("idle", "Flags"),
    "overdue": ("bad", "Due now"),
    "soon": ("warn", "Soon"),
    "daily": ("idle", "Daily"),
    "later": ("idle", "Later"),
    "below": ("good", "Not above"),
    "above": ("bad", "Above"),
    "above_within_u": ("warn", "Above, by less than U"),
    "undecided": ("warn", "Cannot tell"),
}
"""A state's tone and label. Each tone has a sign of its own, so that none is told by colour alone."""
SIGNS = {"good": "✓", "warn": "!", "bad": "✕", "idle": "–", "next": "→"}
CHARTS = {
    "stability": "Drift",
    "control": "Control trueness",
    "system_check": "System check",
    "parallels": "Parallel determinations",
    "replicates": "Replicate range",
}
RULES = {
    "action": "beyond the action limit",
    "two_of_three": "two of three beyond the warning limit",
    "nine_on_a_side": "nine in a row on one side",
    "trend": "six in a row rising or falling",
}


def spaced(name: str) -> str:
    return name.replace("_", " ")


def analyte_name(analyte: str) -> str:
    return ANALYTES[analyte].name if analyte in ANALYTES else spaced(analyte)


def rule_names(signals: str) -> str:
    return "; ".join(RULES.get(name, spaced(name)) for name in signals.split())


def counted(count: int, one: str, many: str = "") -> str:
    return f"{number(count)} {noun_for(count, one, many)}"


def affected(withheld: int, qualified: int, flagged: int = 0) -> str:
    counts = ((withheld, "withheld"), (qualified, "qualified"), (flagged, "flagged"))
    return ", ".join(f"{number(count)} {state}" for count, state in counts if count) or "none"


def number(value: float | None, digits: int = 4) -> str:
    """Thousands are set off by a space, since to many readers a comma is the decimal mark."""
    if value is None or math.isnan(value):
        return ""
    if isinstance(value, int) or 10**digits <= abs(value) < 1e12:
        return f"{value:,.0f}".replace(",", THIN_SPACE if abs(value) >= 10_000 else "")
    return f"{value:.{digits}g}"


def against(value: float | None, limit: str) -> str:
    """A gate's value, with as many digits as it takes not to look equal to a limit that it differs from."""
    limits = limit.replace(",", "").split()
    texts = (number(value, digits) for digits in range(3, 10))
    return next((text for text in texts if text.replace(THIN_SPACE, "") not in limits), number(value, 9))


def limit_text(gate: Mapping[str, Any]) -> str:
    return f"{gate['limit']} {gate['unit']}".strip()


def value_text(gate: Mapping[str, Any]) -> str:
    value = against(gate["value"], gate["limit"])
    return f"{value} {gate['unit']}".strip() if value else "none"


def clause_text(gate: Mapping[str, Any]) -> str:
    basis = {"stated": "", "lab": "set by the lab"}.get(gate["basis"], gate["basis"])
    if not gate["clause"]:
        return f"none ({basis})" if basis else "–"
    return basis if f"clause {gate['clause']}" in basis else ", ".join(filter(None, (gate["clause"], basis)))


def gate_name(criterion: str) -> str:
    name = spaced(criterion).replace(".", ": ").replace("rsd", "RSD")
    return name[:1].upper() + name[1:]


def failure_title(failure: Mapping[str, Any]) -> str:
    if failure["role"] == "input":
        return str(failure["subject"] or failure["batch"])
    name = gate_name(failure["gate"])
    if failure["role"] not in ("sample", "batch") and (role := spaced(failure["role"])) not in name.lower():
        name += f" ({role})"
    return f"{name}, not evaluable" if failure["outcome"] == "not_evaluable" else name


def sentence(finding: str, instrument: str) -> str:
    """A finding without the instrument and day that it starts with, for where those are shown beside it."""
    if found := re.match(rf"{re.escape(instrument)}, \d+ \w+ \d{{4}}, (.)", finding):
        return found[1].upper() + finding[found.end() :]
    return finding


def day(at: date) -> str:
    return f"{at.day} {at:%b %Y}"


def moment(at: datetime | None, zone: ZoneInfo) -> str:
    return f"{day(local := at.astimezone(zone))}, {local:%H:%M}" if at else ""


def span(length: timedelta) -> str:
    minutes = int(abs(length.total_seconds()) // 60)
    if minutes < 60:
        return f"{minutes} min" if minutes else "moments"
    return f"{minutes // 60} h" if minutes < 48 * 60 else f"{number(minutes // 1440)} days"

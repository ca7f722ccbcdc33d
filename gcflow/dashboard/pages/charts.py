"""Control charts, and the drift chart among them."""

from datetime import timedelta

from gcflow.aliases import Fields
from gcflow.dashboard import words
from gcflow.dashboard.blocks import Block, Column, Field, Figure, Filters, Notice, Page, Table, choice, days
from gcflow.dashboard.data.snapshot import RECENT_POINTS
from gcflow.dashboard.figures.control import control_plot
from gcflow.dashboard.pages.chromatogram import chromatogram_link
from gcflow.dashboard.pages.columns import ANALYTE, BATCH, INSTRUMENT
from gcflow.dashboard.visit import PageError, Visit, link
from gcflow.site.setups import Setup

KEY = ("instrument", "chart", "role", "analyte")
DEFAULT_POINTS, MOST_POINTS = 30, 5000
AROUND_A_GATE = (timedelta(days=7), 30)
"""How far past a gate its chart runs, and how many points lead up to the gate."""
CRITERIA = {
    "stability": "stability",
    "control": "control_trueness",
    "system_check": "system_check",
    "replicates": "replicate_range",
}
CHART_OF_ROLE = {"check": "stability", "control": "control", "system_check": "system_check"}


def _title(key: Fields) -> str:
    name = words.CHARTS.get(key["chart"], str(key["chart"]))
    return name if key["chart"] in CHART_OF_ROLE.values() else f"{name} of {words.spaced(key['role'])}s"


def _link(row: Fields) -> str:
    return link("/chart", **{name: row[name] for name in KEY})


def charts(visit: Visit) -> Page:
    points, chosen = visit.snapshot.chart_points, visit.chosen("instrument", "chart", "analyte")
    rows = [row for row in visit.snapshot.charts if all(value in ("", row[name]) for name, value in chosen.items())]
    fields = [
        choice("instrument", "Instrument", points.values("instrument")),
        Field("chart", "Chart", words.CHARTS),
        choice("analyte", "Analyte", points.values("analyte"), words.analyte_name),
    ]
    columns = [
        INSTRUMENT,
        Column("chart", "Chart", link=_link, text=_title),
        ANALYTE,
        Column("points", "Points", "number"),
        Column("last_at", "Last point", "time"),
        Column("last_value_pct", "Its value, %", "number", text=lambda row: f"{row['last_value_pct']:.2f}"),
        Column("recent_signals", f"Signals in the last {RECENT_POINTS}", "number"),
    ]
    empty = (
        "No chart matches these filters."
        if visit.snapshot.charts
        else "Charts start with the first check, control or replicates."
    )
    lead = "A run rule is an early warning. Only the method's gates set a result's status."
    return Page("/charts", "Control charts", [Filters(fields), Table("charts", "Charts", rows, columns, empty)], lead)


def chart(visit: Visit) -> Page:
    listing, key = visit.snapshot.chart_points, visit.chosen(*KEY)
    if not all(key.values()) or not len(every := listing.select(**key)):
        raise PageError(404, "The record has no such chart.")
    since, until = visit.day("from"), visit.day("to")
    if not (since or until):
        since, until = (listing.day(every.places[:DEFAULT_POINTS][end]) for end in (-1, 0))
    points = listing.select(since, until, **key)
    columns = [
        Column("charted_at", "Time", "time"),
        Column(
            "subject", "Injected", link=lambda row: chromatogram_link(row | {"sample": row["subject"]}, row["analyte"])
        ),
        Column("value", "Value, %", "number", text=lambda row: f"{row['value']:.2f}"),
        Column("action", "Action limit, %", "number", text=lambda row: words.number(row["action"], 3)),
        Column("limits", "Limits from", text=lambda row: f"the {row['limits']}"),
        Column("signals", "Run rules", "prose", text=lambda row: words.rule_names(row["signals"])),
        BATCH,
    ]
    blocks: list[Block] = [Filters(days(since or "", until or ""), KEY)]
    if len(points) > MOST_POINTS:
        blocks.append(
            Notice(
                "warn", f"Only the last {words.number(MOST_POINTS)} of {words.number(len(points))} points are drawn."
            )
        )
    if len(points):
        blocks.append(_figure(visit, key, points[:MOST_POINTS]))
    blocks.append(Table("points", "Points", points, columns, "No point lies in these days.", per_page=10))
    return Page("/charts", f"{key['instrument']}: {_title(key).lower()}, {words.analyte_name(key['analyte'])}", blocks)


def chart_for_gate(visit: Visit, gate: Fields, setup: Setup) -> list[Block]:
    """The chart that shows what led up to a gate, if there is one."""
    role, name, analyte = gate["role"], CHART_OF_ROLE.get(gate["role"]), gate["analyte"]
    if gate["gate"] in ("replicate_range", "control_parallel", "parallel_difference"):
        name = "replicates" if gate["gate"] == "replicate_range" else "parallels"
    elif gate["gate"] == "stability_due":
        role, name, analyte = "check", "stability", setup.method.calibration.calibrant or analyte
    if not (name and analyte):
        return []
    key = {"instrument": gate["instrument"], "chart": name, "role": role, "analyte": analyte}
    day, (after, before), listing = visit.local_day(gate["judged_at"]), AROUND_A_GATE, visit.snapshot.chart_points
    later = listing.select(day + timedelta(1), day + after, **key)
    own = listing.select(day, day, **key)
    rows = [*later[-before // 2 :], *own[:], *listing.select(None, day - timedelta(1), **key)[:before]]
    ringed = [row for row in rows if all(row[field] == gate[field] for field in ("batch", "role", "subject"))]
    return [_figure(visit, key, rows, ringed)] if rows else []


def _figure(visit: Visit, key: Fields, newest_first: list[Fields], ringed: list[Fields] | None = None) -> Figure:
    snapshot, calibrations = visit.snapshot, []
    criterion = (
        "control_parallel" if (key["chart"], key["role"]) == ("parallels", "control") else CRITERIA.get(key["chart"])
    )
    rows: list[Fields] = []
    for row in reversed(newest_first):
        criteria = snapshot.setups[row["instrument"], row["batch"]].method.criteria
        gate = criteria.get(criterion or ("parallel_difference" if row["n"] == 2 else ""))
        rows.append(row | {"method_limit": gate.upper if gate and isinstance(gate.upper, float) else None})
    note = ""
    if key["chart"] == "stability":
        first, last = (visit.local_day(rows[end]["charted_at"]) for end in (0, -1))
        own = {"instrument": key["instrument"], "analyte": key["analyte"], "accepted": "true"}
        calibrations = snapshot.calibrations.select(first, last, **own)[:]
        note = "Each check's deviation from the coefficient that was in force."
    plot = control_plot(rows, snapshot.zone, calibrations, ringed or [])
    return Figure(
        f"{_title(key)}, {words.analyte_name(key['analyte'])}", plot, note, href=_link(key) * (ringed is not None)
    )

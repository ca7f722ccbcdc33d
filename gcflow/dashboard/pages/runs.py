"""The runs and decisions on the record, and what one run changed."""

from gcflow.aliases import Fields
from gcflow.dashboard import words
from gcflow.dashboard.blocks import Block, Column, Fact, Facts, Field, Filters, Notice, Page, Table, choice
from gcflow.dashboard.data.listing import Selection
from gcflow.dashboard.pages.columns import ANALYTE, INSTRUMENT
from gcflow.dashboard.visit import PageError, Visit, result_link

RUN = Column("run", "Run", link=lambda row: f"/runs/{row['run']}", text=lambda row: f"Run {row['run']}")
STATUSES = {status: words.BADGES[status][1] for status in ("valid", "qualified", "rejected", "withdrawn")}


def _decisions(rows: Selection) -> Table:
    def what(row: Fields) -> str:
        target = f"decision {row['undoes']}" if row["undoes"] else row["target"]
        place = ", ".join(filter(None, (words.analyte_name(row["analyte"]), row["instrument"], row["batch"])))
        return f"{words.spaced(row['kind']).capitalize()} {target}" + f" ({place})" * bool(place)

    columns = [
        Column("decision", "Decision", "number"),
        Column("decided_at", "Time", "time", detail="author"),
        Column("kind", "What", "prose", text=what),
        Column("reason", "Reason", "prose"),
        Column("undone_by", "State", text=lambda row: f"undone by {row['undone_by']}" if row["undone_by"] else ""),
        RUN,
    ]
    return Table("decisions", "Decisions", rows, columns, per_page=10)


def runs(visit: Visit) -> Page:
    table = visit.snapshot.whole["runs"]
    columns = [
        RUN,
        Column("started_at", "Started", "time"),
        Column("kind", "Kind"),
        Column("author", "By"),
        Column("batches", "Batches", "number"),
        Column("changed", "Results changed", "number"),
        Column("reason", "Reason", "prose"),
    ]
    listed = Table(
        "runs", "Newest first", Selection(table, range(len(table))), columns, "There is no run yet.", per_page=15
    )
    lead = "A night with nothing new leaves no run."
    return Page("/runs", "Runs", [listed, _decisions(visit.snapshot.decisions.select())], lead)


def run(visit: Visit) -> Page:
    snapshot, number = visit.snapshot, visit.path.rpartition("/")[2]
    if not (number.isascii() and number.isdecimal() and 1 <= int(number[:9]) <= snapshot.run):
        raise PageError(404, f"There is no run {number}: the record has {snapshot.run}.")
    row = snapshot.whole["runs"].slice(snapshot.run - int(number[:9]), 1).to_pylist()[0]
    number, day = str(row["run"]), visit.local_day(row["started_at"])
    changes = snapshot.changes.select(day, day, run=number, **visit.chosen("instrument", "change", "new_status"))
    facts = [
        Fact(
            "Started",
            words.moment(row["started_at"], snapshot.zone),
            detail=f"by {row['author']}" * bool(row["author"]),
        ),
        Fact("Kind", row["kind"].capitalize(), detail=f"gcflow {row['version']}"),
        Fact("Batches", words.number(row["batches"])),
        Fact("Results changed", words.number(row["changed"])),
    ]
    fields = [
        choice("instrument", "Instrument", snapshot.changes.values("instrument")),
        Field("change", "Change", {"new": "New", "revised": "Revised"}),
        Field("new_status", "New status", STATUSES),
    ]
    columns = [
        INSTRUMENT,
        Column("sample", "Sample and cause", "prose", result_link, detail="cause"),
        ANALYTE,
        Column("old_reported", "Was, mg/m³", "number"),
        Column("old_status", "Old status", "badge"),
        Column("new_reported", "Became, mg/m³", "number"),
        Column("new_status", "New status", "badge"),
        Column("change_pct", "Change, %", "number", text=lambda own: words.number(own["change_pct"], 3)),
    ]
    empty = "No change matches these filters." if row["changed"] else "This run changed no result."
    blocks: list[Block] = [Facts(facts), _decisions(snapshot.decisions.select(run=number))]
    if row["run"] < snapshot.run and row["changed"]:
        blocks.append(
            Notice("idle", "These are the results as this run left them.", "A later run may have revised them.")
        )
    blocks += [*[Filters(fields)] * bool(row["changed"]), Table("changes", "What it changed", changes, columns, empty)]
    return Page("/runs", f"Run {number}", blocks, row["reason"])

"""Columns and tables that several pages show."""

from gcflow.aliases import Fields
from gcflow.dashboard import words
from gcflow.dashboard.blocks import Column, Table
from gcflow.dashboard.data.listing import Selection
from gcflow.dashboard.visit import batch_link, gate_link, result_link

RESULT_FIELDS = """instrument, batch, sample, station, analyte, reported, status, flags, stale, concentration_mg_m3,
    expanded_uncertainty_mg_m3, coverage, sampled_at, analysed_at"""
GATE_FIELDS = """gate_id, instrument, batch, role, subject, analyte, part, criterion, value, unit, "limit", outcome,
    clause, basis, finding"""
GATE_ORDER = "outcome = 'pass', outcome != 'fail', caused_by != '', judged_at, subject, analyte, criterion, part"

INSTRUMENT = Column("instrument", "Instrument")
BATCH = Column("batch", "Batch", link=batch_link)
SAMPLE = Column("sample", "Sample", "prose", result_link)
ANALYTE = Column("analyte", "Analyte", "analyte")
REPORTED = Column("reported", "Result, mg/m³", "number", text=lambda row: row["reported"] or "–")
STATUS = Column("status", "Status", "badge", text=lambda row: row["status"] + " stale" * row["stale"])
FLAGS = Column("flags", "Flagged by the gates", text=lambda row: ", ".join(map(words.spaced, row["flags"].split())))


def results_table(
    title: str, rows: list[Fields] | Selection, *more: Column, empty: str = "", per_page: int = 25
) -> Table:
    columns = [Column("analysed_at", "Analysed", "time"), SAMPLE, ANALYTE, REPORTED, STATUS, *more]
    return Table("results", title, rows, columns, empty, per_page=per_page, remark=FLAGS)


def gates_table(title: str, rows: list[Fields], per_page: int = 25) -> Table:
    def about(row: Fields) -> str:
        subject = "" if row["subject"] == row["role"] else row["subject"]
        named = f"{words.spaced(row['role'])} {subject}".strip()
        return ", ".join(filter(None, (named, words.analyte_name(row["analyte"]), row["part"])))

    columns = [
        Column("criterion", "Gate", link=gate_link, text=lambda row: words.gate_name(row["criterion"])),
        Column("outcome", "Outcome", "badge"),
        Column("subject", "About", "prose", text=about),
        Column("value", "Value", "number", text=words.value_text),
        Column("limit", "Limit", text=words.limit_text),
        Column("clause", "Clause", text=words.clause_text),
    ]
    return Table("gates", title, rows, columns, per_page=per_page)

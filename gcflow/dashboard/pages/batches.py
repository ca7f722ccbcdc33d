"""The list of batches, and all that one instrument did in one batch."""

from gcflow.dashboard.blocks import Actions, Block, Column, Filters, Notice, Page, Table, choice, days
from gcflow.dashboard.pages.calibration import calibration_link
from gcflow.dashboard.pages.chromatogram import chromatogram_link
from gcflow.dashboard.pages.columns import (
    BATCH,
    GATE_FIELDS,
    GATE_ORDER,
    INSTRUMENT,
    RESULT_FIELDS,
    gates_table,
    results_table,
)
from gcflow.dashboard.visit import Visit


def batches(visit: Visit) -> Page:
    listing = visit.snapshot.batches
    rows = listing.select(visit.day("from"), visit.day("to"), **visit.chosen("instrument"))
    columns = [
        Column("first_at", "First injection", "time"),
        INSTRUMENT,
        BATCH,
        Column("method", "Method"),
        *(Column(status, status.capitalize(), "number") for status in ("valid", "qualified", "withheld")),
        Column("stale_because", "Note", "badge", text=lambda row: "stale" * bool(row["stale_because"])),
    ]
    filters = Filters([choice("instrument", "Instrument", listing.values("instrument")), *days()])
    empty = "No batch matches these filters." if len(listing.table) else "There are no batches yet."
    return Page("/batches", "Batches", [filters, Table("batches", "Newest first", rows, columns, empty, per_page=30)])


def batch(visit: Visit) -> Page:
    snapshot, instrument, name = visit.snapshot, visit["instrument"], visit["batch"]
    record, setup = visit.batch_excerpt(), snapshot.setups[instrument, name]
    results = record.rows(f"SELECT {RESULT_FIELDS} FROM results ORDER BY analysed_at, sample, analyte")
    gates = record.rows(
        f"SELECT {GATE_FIELDS} FROM gate_report WHERE batch = ? AND instrument IN ('', ?) ORDER BY {GATE_ORDER}",
        [name, instrument],
    )
    calibrations = record.rows(
        """SELECT analyte, accepted, calibrated_at, model, levels, injections, c0, c1, c2
        FROM calibrations ORDER BY analyte"""
    )
    groups = record.rows(
        """SELECT instrument, batch, role, sample, max(standard) AS standard, min(injected_at) AS first_at,
            count(*) AS injections
        FROM injections GROUP BY ALL ORDER BY first_at, min(position)"""
    )
    calibration_columns = [
        Column("analyte", "Analyte", "analyte", lambda row: calibration_link(instrument, name, row["analyte"])),
        Column("accepted", "Verdict", "badge", text=lambda row: "accepted" if row["accepted"] else "not_accepted"),
        Column("model", "Model", "name"),
        Column("levels", "Levels", "number"),
        Column("injections", "Injections", "number"),
    ]
    group_columns = [
        Column("first_at", "Injected", "time"),
        Column("role", "Role", "name"),
        Column("sample", "Name", link=chromatogram_link),
        Column("standard", "Standard"),
        Column("injections", "Injections", "number"),
    ]
    blocks: list[Block] = [
        *(Notice("warn", "Stale:", f"{row['cause']}. Reprocess to renew it.") for row in record.rows("FROM stale")),
        results_table("Results", results, Column("station", "Station"), per_page=15),
        Table("calibrations", "Calibrations", calibrations, calibration_columns),
        gates_table("Gates, failed ones first", gates, per_page=15),
        Table("sequence", "Sequence", groups, group_columns, per_page=15),
        Actions([("Issue a test report", visit.command("report", instrument=instrument, batch=name))] * bool(results)),
    ]
    return Page("/batches", name, blocks, f"{instrument}, {setup.method.designation or setup.method.id}.")

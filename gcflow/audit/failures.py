"""Failed gates, grouped by root cause: one bad calibration is one item, however many results it withholds."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from gcflow.site.config import Config
from gcflow.store.record import Record

GROUPED = """
    WITH failed AS (
        FROM gate_report
        WHERE outcome IN ('fail', 'not_evaluable') AND caused_by = '' AND NOT acknowledged AND ({where})),
    affected AS (
        SELECT f.instrument, f.batch, root,
            count(DISTINCT (c.batch, c.sample, c.analyte)) FILTER (c.effect = 'reject') AS withheld,
            count(DISTINCT (c.batch, c.sample, c.analyte)) FILTER (c.effect = 'qualify') AS qualified
        FROM failed f JOIN causes c USING (gate_id) GROUP BY ALL)
    SELECT instrument, batch, root, gate_id, role, subject, analyte, gate, value, unit, "limit", outcome, clause,
        basis, finding, remedy, judged_at, run, count(*) OVER (PARTITION BY instrument, batch, root) AS gates,
        coalesce(a.withheld, 0) AS withheld, coalesce(a.qualified, 0) AS qualified
    FROM failed f LEFT JOIN affected a USING (instrument, batch, root)
    QUALIFY row_number() OVER (PARTITION BY instrument, batch, root
        ORDER BY f.withheld DESC, outcome, f.qualified DESC, judged_at, gate_id) = 1
    ORDER BY role != 'input', coalesce(a.withheld, 0) = 0, gate = 'range', judged_at DESC, instrument, batch, root"""


def open_failures(record: Record, where: str = "true", parameters: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """One row per root cause, worded by its weightiest gate: input set aside, then what withholds, then the rest."""
    return record.query(GROUPED.format(where=where), parameters)


def remark(failure: Mapping[Any, Any]) -> str:
    """A row of `open_failures` as a colleague would put it."""
    parts = [failure["finding"]]
    if (more := failure["gates"] - 1) > 0:
        parts.append(f"({more} more like it in this batch.)")
    for column in ("withheld", "qualified"):
        if count := failure[column]:
            parts.append(f"{count} result{' is' if count == 1 else 's are'} {column}.")
    return " ".join([*parts, failure["remedy"]])


def silent_instruments(record: Record, config: Config, now: datetime) -> dict[str, datetime | None]:
    """The instruments that have sent nothing for too long, with the time of their last injection."""
    last = {
        row["instrument"]: row["last_at"]
        for row in record.rows("SELECT instrument, max(last_at) AS last_at FROM units GROUP BY ALL")
    }
    return {
        name: last.get(name)
        for name, entry in config.instruments.items()
        if entry.silent_after_hours
        and (name not in last or now - last[name] > timedelta(hours=entry.silent_after_hours))
    }

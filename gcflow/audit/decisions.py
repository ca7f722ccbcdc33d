"""A chemist's decisions, checked against the record. Each function returns the rows to store."""

import getpass

from gcflow.aliases import Fields
from gcflow.errors import ConfigError, did_you_mean
from gcflow.methods.analytes import find_analyte
from gcflow.store.record import Record


def signed(author: str | None) -> str:
    try:
        return (author or "").strip() or getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


def require_reason(reason: str) -> str:
    if not reason.strip():
        raise ConfigError("Give a reason: it goes on the record.")
    return reason.strip()


def locate(
    record: Record, table: str, column: str, name: str, instrument: str | None, batch: str | None
) -> list[Fields]:
    """The rows of a table that have this name, within an instrument and a batch if those are given."""
    within = "coalesce($instrument, instrument) = instrument AND coalesce($batch, batch) = batch"
    scope = {"instrument": instrument, "batch": batch}
    rows = record.rows(
        f"FROM {table} WHERE {column} = $name AND {within} ORDER BY instrument, batch", scope | {"name": name}
    )
    if not rows:
        known = [
            row[column]
            for row in record.rows(f"SELECT DISTINCT {column} FROM {table} WHERE {within} LIMIT 5000", scope)
        ]
        place = "".join(f" in {kind} {value!r}" for kind, value in scope.items() if value)
        raise ConfigError(f"The record has no {column} {name!r}{place}{did_you_mean(name, known) or '.'}")
    return rows


def _one_unit(rows: list[Fields], name: str) -> Fields:
    units = sorted({(row["batch"], row["instrument"]) for row in rows})
    if len(units) > 1:
        listed = ", ".join(f"{batch} ({instrument})" for batch, instrument in units[-5:])
        raise ConfigError(
            f"{name!r} is in {len(units)} batches, among them {listed}. Name the batch or the instrument."
        )
    return {"batch": units[0][0], "instrument": units[0][1], "target": name}


def analyte_among(typed: str, known: set[str]) -> str:
    analyte = typed if typed in known else find_analyte(typed)
    if analyte not in known:
        raise ConfigError(f"There is no {typed!r} here; the analytes are {', '.join(sorted(known))}.")
    return analyte


def exclude_injection(record: Record, injection: str, instrument: str | None, batch: str | None) -> list[Fields]:
    by_file = record.rows("SELECT DISTINCT injection FROM injections WHERE file = ?", [injection])
    name = by_file[0]["injection"] if len(by_file) == 1 else injection
    return [
        _one_unit(locate(record, "injections", "injection", name, instrument, batch), name)
        | {"kind": "exclude_injection"}
    ]


def exclude_standard(record: Record, standard: str, instrument: str | None, batch: str | None) -> list[Fields]:
    locate(record, "injections", "standard", standard, instrument, batch)
    return [{"kind": "exclude_standard", "target": standard, "instrument": instrument, "batch": batch}]


def set_bounds(
    record: Record,
    injection: str,
    analyte: str,
    start_s: float,
    end_s: float,
    instrument: str | None,
    batch: str | None,
) -> list[Fields]:
    unit = _one_unit(locate(record, "injections", "injection", injection, instrument, batch), injection)
    peaks = locate(record, "peaks", "injection", injection, unit["instrument"], unit["batch"])
    if any(peak["source"] != "gcflow" for peak in peaks):
        raise ConfigError(f"The areas of {injection!r} were integrated elsewhere, so there are no bounds to set.")
    if not float("-inf") < start_s < end_s < float("inf"):
        raise ConfigError("The peak's start must lie before its end.")
    named = analyte_among(analyte, {peak["analyte"] for peak in peaks} - {""})
    return [unit | {"kind": "bounds", "analyte": named, "start_s": start_s, "end_s": end_s}]


def reject(record: Record, sample: str, analyte: str | None, instrument: str | None, batch: str | None) -> list[Fields]:
    results = locate(record, "results", "sample", sample, instrument, batch)
    named = analyte_among(analyte, {result["analyte"] for result in results}) if analyte else ""
    return [_one_unit(results, sample) | {"kind": "reject", "analyte": named}]


def acknowledge(record: Record, gate_id: str, alone: bool) -> list[Fields]:
    """Unless `alone`, also the gates that share its root cause."""
    rows = record.rows(
        """WITH failed AS (
            SELECT instrument, batch, gate_id, root FROM gate_report WHERE outcome != 'pass' AND NOT acknowledged)
        SELECT DISTINCT instrument, batch, gate_id AS target
        FROM failed SEMI JOIN (FROM failed WHERE gate_id = $id) USING (instrument, batch, root)
        WHERE gate_id = $id OR NOT $alone ORDER BY ALL""",
        {"id": gate_id, "alone": alone},
    )
    if not rows:
        raise ConfigError(f"No open failed gate has the id {gate_id!r}. See gcflow gates --failed.")
    return [row | {"kind": "acknowledge"} for row in rows]


def undo(record: Record, decision: int) -> list[Fields]:
    if not (rows := record.rows("FROM active_decisions WHERE decision = ?", [decision])):
        raise ConfigError(f"Decision {decision} does not exist or is not in force. See gcflow decisions.")
    return [{"kind": "undo", "undoes": decision, "target": rows[0]["kind"]}]

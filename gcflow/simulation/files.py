"""The files of a simulated site: its settings, its sheets and its instruments' exports."""

import csv
import io
import json
import os
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gcflow.simulation.chromatograph import Chromatograph
from gcflow.simulation.exports import ExportFormat
from gcflow.simulation.model import ZONE, Batch, File, Truth
from gcflow.simulation.traces import draw_trace

Table = dict[str, Any]
NOTICE = "# Simulated. No number here was measured.\n"


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def toml_text(table: Table, path: str = "") -> str:
    """A table of tables gets a heading for each; deeper ones are written inline."""
    plain, below = "", ""
    for key, value in table.items():
        if not path and isinstance(value, list):
            below += "".join(f"\n[[{key}]]\n{toml_text(item, key)}" for item in value)
        elif not path and isinstance(value, dict):
            is_nested = all(isinstance(item, dict) for item in value.values())
            tables = {f"{key}.{name}": item for name, item in value.items()} if is_nested else {key: value}
            below += "".join(f"\n[{name}]\n{toml_text(item, name)}" for name, item in tables.items())
        else:
            plain += f"{key} = {_toml_value(value)}\n"
    return plain + below


def sheet(rows: Sequence[Mapping[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(column for row in rows for column in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def site_files(
    instruments: Sequence[Chromatograph], config: Table | None = None, overrides: Mapping[str, Table] | None = None
) -> Iterator[File]:
    """Everything outside the inbox. `config` adds to gcflow.toml, and `overrides` to each method's own file."""
    config = dict(config or {})
    more = config.pop("instruments", {})
    tables = {gc.name: gc.settings() | more.get(gc.name, {}) for gc in instruments}
    settings = {"timezone": ZONE.key, "simulated": True, "date_order": "mdy", "instruments": tables} | config
    yield File("gcflow.toml", (NOTICE + toml_text(settings)).encode())
    for method, declared in {gc.method: gc.declared for gc in instruments}.items():
        override = (overrides or {}).get(method, {})
        budget = {name: {kind: size} for name, (size, kind) in declared.items()} | override.get("budget", {})
        if text := toml_text(override | {"budget": budget}):
            yield File(f"methods/{method}.toml", (NOTICE + text).encode())
    standards = [
        {"standard": mixture.name, "analyte": compound, "value": value, "unit": mixture.unit}
        | {"uncertainty_pct": mixture.uncertainty_pct, "valid_until": mixture.valid_until, "certificate": "simulated"}
        for gc in instruments
        for mixture in gc.certificates
        for compound, value in mixture.certified.items()
    ]
    yield File("standards.csv", sheet(standards))
    if events := [{"instrument": gc.name, "at": at, "event": event} for gc in instruments for at, event in gc.events]:
        yield File("events.csv", sheet(events))


def truth_rows(instruments: Iterable[Chromatograph]) -> list[dict[str, Any]]:
    return [
        {"instrument": gc.name, "batch": batch.name} | dict(zip(Truth._fields, truth, strict=True))
        for gc in instruments
        for batch in gc.batches
        for truth in batch.truth
    ]


def sequence_sheet(gc: Chromatograph, batch: Batch, suffix: str = "") -> File:
    rows = [
        {"injection": i.name + suffix, "injected_at": i.at, "instrument": gc.name, "role": i.role, "sample": i.sample}
        | i.cells
        for i in batch.injections
    ]
    return File(f"inbox/{batch.name}/sequence.csv", sheet(rows), batch.injections[-1].at)


def peaks_sheet(gc: Chromatograph, batch: Batch) -> File:
    """The batch as if it had been integrated elsewhere, without error, on the first column."""
    column = gc.columns[0]
    rows = [
        {"injection": injection.name, "analyte": compound, "area": area}
        | {"height": area / (np.sqrt(2 * np.pi) * column.sigma_s(compound))}
        | {"rt_s": column.retention_s[compound] * injection.retention_scale}
        for injection in batch.injections
        for compound, area in injection.areas.items()
    ]
    return File(f"inbox/{batch.name}/peaks.csv", sheet(rows), batch.injections[-1].at)


def exports(gc: Chromatograph, batch: Batch, export: ExportFormat, points: int) -> Iterator[File]:
    """One raw file for each injection, with this many points on each column."""
    rng = np.random.default_rng(zlib.crc32(batch.name.encode()))
    step_s = round(gc.columns[0].run_s / points, 3)
    for injection in batch.injections:
        traces = [draw_trace(column, injection, points, step_s, rng) for column in gc.columns]
        name = f"inbox/{batch.name}/{injection.name}{export.suffix}"
        yield File(name, export.write(injection, traces, step_s), injection.at)


def write_files(folder: Path, files: Iterable[File]) -> None:
    """Inbox files get their injection's time, so that they do not look as if they were still being copied."""
    made: set[Path] = set()
    for name, content, written_at in files:
        path = folder / name
        if path.parent not in made:
            path.parent.mkdir(parents=True, exist_ok=True)
            made.add(path.parent)
        path.write_bytes(content)
        if written_at:
            os.utime(path, (written_at.replace(tzinfo=ZONE).timestamp(),) * 2)

"""Controls and system checks: known mixtures that are measured as samples are."""

from collections import defaultdict
from statistics import fmean

import numpy as np
import pandas as pd

from gcflow.methods.consistency import range_top
from gcflow.metrology.formulas import deviation_pct, relative_pct
from gcflow.stages.part import Part, numbers
from gcflow.stages.quantifying import measurement_rows, quantify, state_no_value, state_signal_unit
from gcflow.stages.sample_gates import state_leak, state_parallel_tubes
from gcflow.stages.trials import Cell, Verdict, cells_as_records, form_trials, judged_cells, judges, verdicts_of
from gcflow.stages.work import Work

NO_REFERENCE = "its certified content is zero or is not given as a gas; a zero gas belongs in the role blank"


def state_controls(work: Work, part: Part, checks: pd.DataFrame) -> list[Verdict]:
    verdicts = []
    for role, rule in (("control", part.method.control), ("system_check", part.method.system_check)):
        if (cells := part.of_role(role)).empty or not judges(part, role):
            continue
        found = quantify(work, part, cells, role, checks)
        work.keep("measurements", measurement_rows(part, found.rows))
        found.cells = judged_cells(part, found.cells, rule)
        found.rows = found.rows[found.rows["c"].isin(found.cells.index)]
        if found.cells.empty:
            continue
        state_signal_unit(part, found)
        state_no_value(part, found.cells, "concentration")
        state_parallel_tubes(part, found.cells, found.rows)
        found.cells["deviation_pct"] = deviation_pct(numbers(found.cells, "concentration"), numbers(found.cells, "gas"))
        trials = form_trials(part, cells_as_records(found.cells), rule)
        if role == "control":
            _state_trueness(part, trials)
        else:
            _state_system_checks(part, found.cells, trials)
        for verdict in (verdict for own in verdicts_of(work, part, trials, rule) for verdict in own):
            verdict.more = {"deviation_pct": max((cell["deviation_pct"] for cell in verdict.cells), key=abs)}
            verdicts.append(verdict)
    return verdicts


def _by_analyte(trials: list[list[Cell]]) -> list[list[Cell]]:
    parts: dict[tuple[int, str], list[Cell]] = defaultdict(list)
    for number, trial in enumerate(trials):
        for cell in trial:
            parts[number, cell["analyte"]].append(cell)
    return [cells for cells in parts.values() if all(cell["sound"] for cell in cells)]


def _state_trueness(part: Part, trials: list[list[Cell]]) -> None:
    """Parallel controls are judged by their mean, at the time of the last."""
    rows = []
    for cells in _by_analyte(trials):
        values = [cell["concentration"] for cell in cells]
        rows.append(cells[-1] | {"mean": fmean(values), "apart": np.ptp(values), "parallels": len(cells)})
    if not rows:
        return
    frame = pd.DataFrame(rows)
    deviation = deviation_pct(numbers(frame, "mean"), numbers(frame, "gas"))
    conversions = part.method.ppm
    detail = [
        f"Found {mean:.4g} mg/m³ for a certified {gas:.4g}."
        + (
            f" {entry.note}"
            if (entry := conversions.get(analyte))
            and entry.note.endswith(".")
            and not entry.overridden
            and unit != "mg/m3"
            else ""
        )
        for mean, gas, analyte, unit in frame[["mean", "gas", "analyte", "certified_unit"]].to_numpy()
    ]
    part.state("control_trueness", frame, np.abs(deviation), detail=detail, missing=NO_REFERENCE)
    part.chart("control", "control_trueness", frame, deviation)
    pairs = frame[frame["parallels"] > 1]
    apart = relative_pct(numbers(pairs, "apart"), numbers(pairs, "mean"))
    part.state("control_parallel", pairs, apart)
    part.chart("parallels", "control_parallel", pairs, apart, pairs["parallels"])
    on_behalf = part.method.control.on_behalf_of_all
    mixtures = frame[frame["analyte"].isin(on_behalf)] if on_behalf else frame
    ppm = mixtures["gas"] / mixtures["analyte"].map({name: entry.mg_m3 for name, entry in conversions.items()})
    part.state("control_mixture", mixtures, ppm, missing="the method gives no conversion to ppm")


def _state_system_checks(part: Part, cells: pd.DataFrame, trials: list[list[Cell]]) -> None:
    sound = cells[cells["sound"]]
    part.state("system_check", sound, sound["deviation_pct"].abs(), missing=NO_REFERENCE)
    part.chart("system_check", "system_check", sound, sound["deviation_pct"])
    groups = part.groups.loc[cells["g"].unique()]
    state_leak(part, groups, only_given=True)
    complete = [own for own in _by_analyte(trials) if len(own) >= part.method.system_check.parts]
    if complete and part.runs("system_check.high_gas") and (top := range_top(part.method, "system_check.high_gas")):
        richest = pd.DataFrame([max(own, key=lambda cell: cell["gas"]) for own in complete])
        part.state(
            "system_check.high_gas",
            richest,
            100 * richest["gas"] / top,
        )

"""The stability check: hold checks against the calibration, adopt coefficients, then judge the controls."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import hypot, inf, isclose, isnan, nan
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from gcflow.methods.schema import Criterion
from gcflow.metrology import curves
from gcflow.metrology.rounding import significant
from gcflow.stages.calibration import state_standard_rsd
from gcflow.stages.check_levels import state_check_ends
from gcflow.stages.controls import state_controls
from gcflow.stages.corrections import applied
from gcflow.stages.gaps import gaps
from gcflow.stages.in_force import calibration_for, coefficients
from gcflow.stages.judging import judge_pending, rejects
from gcflow.stages.part import Part, numbers
from gcflow.stages.quantifying import Quantified, state_signal_unit
from gcflow.stages.trials import (
    GATES,
    Cell,
    Verdict,
    cells_as_records,
    check_row,
    form_trials,
    judged_cells,
    judges,
    tokens_by_cell,
    verdicts_of,
)
from gcflow.stages.work import Work
from gcflow.store.frames import to_frame


@dataclass(frozen=True)
class _State:
    """What the checks so far have made of one calibration."""

    scale: float = 1.0
    """The adopted coefficient over the calibration's."""
    scale_from: str = ""
    failures: int = 0


def check_stability(work: Work) -> None:
    verdicts = _Timeline(work).follow()
    provisional = [check_row(verdict, defaultdict(list)) for own in verdicts for verdict in own]
    coefficients_in_force = pd.concat([work.checks, to_frame("checks", provisional)], ignore_index=True)
    rows = []
    for part, own in zip(work.parts, verdicts, strict=True):
        own += state_controls(work, part, coefficients_in_force)
        judge_pending(part)
        tokens = tokens_by_cell(part, *GATES)
        rows += [check_row(verdict, tokens) for verdict in own] + gaps(work, part)
    rows += _until_recalibrated(work, rows)
    work.checks = pd.concat([work.checks, work.add("checks", [to_frame("checks", rows)])], ignore_index=True)


def _until_recalibrated(work: Work, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A check or control that fails before its own batch's calibration also withholds the samples between the two."""
    columns = ["instrument", "batch", "analyte", "tick", "calibrated_at"]
    later = {tuple(row[:3]): row[3:] for row in work.calibrations[columns].to_numpy()}
    more = []
    for row in rows:
        method = work.plan.setups[work.plan.units[row["instrument"], row["batch"]]["setup"]].method
        own = later.get((row["instrument"], row["batch"], method.calibration.calibrant or row["analyte"]))
        if row["outcome"] == "fail" and own is not None and own[0] > row["tick"] and row["calibration"] != row["batch"]:
            held = row | {"calibration": row["batch"]} | vars(_State()) | {"drift_u_pct": nan}
            more += [
                held,
                held
                | {
                    "outcome": "recalibrated",
                    "tick": own[0],
                    "checked_at": own[1],
                    "gate_ids": "",
                    "deviation_pct": nan,
                },
            ]
    return more


def _within(value: float, limit: float | str | None, *, strict: bool = False) -> bool:
    if not isinstance(limit, float):
        return not isnan(value)
    if isclose(value, limit, rel_tol=1e-6):
        value, limit = significant(np.array([value, limit]))
    return bool(value < limit if strict else value <= limit)


def _holds(criterion: Criterion | None, value: float) -> bool:
    """The suite's own comparison, needed ahead of it because each check is held against the last one's outcome."""
    return criterion is None or _within(value, criterion.upper, strict=criterion.below is not None)


class _Timeline:
    """One instrument's checks may lie in several parts, so all are taken together in order of time."""

    def __init__(self, work: Work) -> None:
        self.work = work
        earlier = work.checks[(work.checks["role"] == "check") & (work.checks["outcome"] != "gap")].sort_values("tick")
        key = ["instrument", "calibration", "analyte"]
        last = earlier.drop_duplicates(key, keep="last")[[*key, "scale", "scale_from", "failures"]]
        self.states: dict[tuple[str, ...], _State] = defaultdict(
            _State, {tuple(row[:3]): _State(*row[3:]) for row in last.to_numpy()}
        )
        self.stated: dict[tuple[int, str], list[Cell]] = defaultdict(list)

    def follow(self) -> list[list[Verdict]]:
        parts, queue = self.work.parts, []
        for number, part in enumerate(parts):
            cells = self._responses(part) if judges(part, "check") else []
            trials = form_trials(part, cells, part.method.stability)
            state_check_ends(self.work, part, trials)
            tokens = tokens_by_cell(part, "check") if cells else {}
            for cell in cells:
                cell["void"] = rejects(" ".join(tokens[cell["c"]]))
            for trial, verdicts in zip(
                trials, verdicts_of(self.work, part, trials, part.method.stability), strict=True
            ):
                queue.append((trial[-1]["tick"], number, trial, verdicts))
        found: list[list[Verdict]] = [[] for _ in parts]
        for _, number, trial, verdicts in sorted(queue, key=lambda item: item[:2]):
            self._hold(number, trial, verdicts)
            found[number] += verdicts
        for (number, criterion), cells in self.stated.items():
            frame = pd.DataFrame(cells)
            parts[number].state(criterion, frame, frame["value"], detail=frame["detail"], missing=frame["missing"])
            if criterion == "stability":
                parts[number].chart("stability", criterion, frame, frame["deviation_pct"])
        return found

    def _responses(self, part: Part) -> list[Cell]:
        """Each check's response as a share of the calibration's."""
        cells, rule = part.of_role("check"), part.method.stability
        if cells.empty:
            return []
        calibrations = calibration_for(self.work, part, cells, "check")
        cells = judged_cells(
            part, cells.assign(calibration=calibrations["batch"], accepted=calibrations["accepted"]), rule
        )
        if cells.empty:
            return []
        rows = part.rows_of(cells)
        own = calibrations.loc[rows["c"]]
        state_standard_rsd(part, cells)
        state_signal_unit(part, Quantified(cells, calibrations, rows, rows))
        signal = numbers(rows, "signal")
        if "pressure_ratio" in applied(part.method):
            signal = signal * numbers(own, "pressure_kpa") / part.sheet(rows, "pressure_kpa")
        levels = self.work.levels.rename(columns={"batch": "calibration", "signal": "level_signal"})
        key = ["instrument", "calibration", "analyte", "standard"]
        cells = cells.assign(
            level_signal=cells[key].merge(levels[[*key, "level_signal"]], how="left")["level_signal"].to_numpy()
        )
        if rule.compare == "same_mixture":
            found, wanted = signal, cells["level_signal"].loc[rows["c"]].to_numpy()
        else:
            found, wanted = curves.amount_at(coefficients(own), signal), numbers(rows, "certified")
        with np.errstate(divide="ignore", invalid="ignore"):
            share = pd.Series(np.where(wanted > 0, found / wanted, nan), rows.index)
        by_cell = share.groupby(rows["c"])
        mean = (
            1 / (1 / share).groupby(rows["c"]).mean(skipna=False)
            if rule.compare == "factor"
            else by_cell.mean(skipna=False)
        )
        return cells_as_records(cells.assign(share=mean, share_u_pct=100 * by_cell.sem() / by_cell.mean()))

    def _state(
        self, number: int, criterion: str, cell: Cell, value: float, detail: str = "", missing: str = ""
    ) -> None:
        self.stated[number, criterion].append(cell | {"value": value, "detail": detail, "missing": missing})

    def _hold(self, number: int, trial: list[Cell], verdicts: list[Verdict]) -> None:
        method = self.work.parts[number].method
        rule, criterion, repeats = (
            method.stability,
            method.criteria["stability"],
            method.criteria.get("stability.repeats"),
        )
        for cell in trial:
            share = cell["share"] / self.states[cell["instrument"], cell["calibration"], cell["analyte"]].scale
            cell["deviation_pct"] = 100 * ((1 / share if share else inf) - 1 if rule.compare == "factor" else share - 1)
            cell["off"] = not _holds(criterion, abs(cell["deviation_pct"]))
        counted = set()
        for verdict in verdicts:
            key = (verdict.last["instrument"], verdict.calibration, verdict.analyte)
            state, own = (
                self.states[key],
                [cell for cell in verdict.cells if cell["analyte"] == verdict.analyte],
            )
            locked = not _holds(repeats, state.failures)
            deviation = max((cell["deviation_pct"] for cell in own or verdict.cells), key=abs)
            scatter = max((cell["share_u_pct"] for cell in own if cell["share_u_pct"] > 0), default=0.0)
            # The deviation is a bias that was measured and left uncorrected, so it counts in full.
            drift_u_pct = hypot(deviation, scatter)
            if any(cell["off"] and not cell["void"] and not isnan(cell["deviation_pct"]) for cell in verdict.cells):
                state = replace(state, failures=state.failures + 1)
            elif verdict.complete and not locked and not any(cell["off"] or cell["void"] for cell in verdict.cells):
                state = replace(state, failures=0)
                if rule.adopt and own and not _within(abs(deviation), criterion.warn_max):
                    state = _State(fmean(cell["share"] for cell in own), verdict.last["batch"])
                    drift_u_pct = own[-1]["share_u_pct"]
                    own[-1]["adopted"] = True
                if state.scale != 1 and own:
                    self._state(number, "cumulative_drift", own[-1], 100 * abs(state.scale - 1))
            bearer = next((cell for cell in verdict.cells if cell["off"]), verdict.cells[0])
            if bearer["c"] not in counted:
                counted.add(bearer["c"])
                self._state(number, "stability.repeats", bearer, state.failures)
            self.states[key] = state
            on_own_standard = all(not isnan(cell["level_signal"]) for cell in verdict.cells)
            verdict.more = vars(state) | {
                "deviation_pct": deviation,
                "drift_u_pct": drift_u_pct,
                "own_standard": on_own_standard,
            }
        for cell in (cell for cell in trial if cell["sound"]):
            side = "below" if (cell["deviation_pct"] < 0) != (rule.compare == "factor") else "above"
            detail = (
                f"The response is {side} the one in force from {cell['calibration']}"
                if cell["found"]
                else "No peak was found"
            )
            detail += "; its coefficient replaces that one from here on" if cell.get("adopted") else ""
            missing = f"{cell['standard']} is not one of the calibration's mixtures, or is a zero gas"
            self._state(number, "stability", cell, abs(cell["deviation_pct"]), detail, missing)

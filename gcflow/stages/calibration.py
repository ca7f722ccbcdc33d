"""Fit each batch's calibration, per analyte, and have it judged."""

from collections import defaultdict
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from gcflow.aliases import Fields
from gcflow.methods.consistency import range_top
from gcflow.metrology import curves
from gcflow.metrology.formulas import deviation_pct, relative_pct
from gcflow.stages.group_gates import state_groups
from gcflow.stages.judging import findings, findings_by_cell, judge_pending, rejects
from gcflow.stages.part import Floats, Part, numbers
from gcflow.stages.work import Work

COVARIANCE = {f"v{i}{j}": (i, j) for i in range(3) for j in range(i, 3)}
CARRIED = {
    "detection_limit": ("detection_limit_mg_m3", "measured_detection_limit", "the lowest level, with a peak"),
    "span_repeatability": ("span_rsd_pct", "measured_span", "the top level"),
}


def calibrate(work: Work) -> None:
    fitted = []
    for part in work.parts:
        state_groups(part)
        fitted.append(_Fitting(part).run())
    own = [calibrations for calibrations, _ in fitted]
    every = pd.concat([work.calibrations, work.add("calibrations", own)], ignore_index=True)
    for part, calibrations in zip(work.parts, own, strict=True):
        if len(calibrations):
            _state_carried(work, part, calibrations, every)
        judge_pending(part)
        if len(calibrations):
            _accept(part, calibrations)
    work.calibrations = pd.concat([work.calibrations, work.add("calibrations", own)], ignore_index=True)
    work.levels = pd.concat([work.levels, work.add("levels", [levels for _, levels in fitted])], ignore_index=True)


class _Fitting:
    def __init__(self, part: Part) -> None:
        self.part, self.method = part, part.method
        self.cells = part.of_role("calibration")
        self.stated: dict[str, list[Fields]] = defaultdict(list)
        self.levels: list[Fields] = []

    def run(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        part, cells = self.part, self.cells
        if cells.empty:
            return pd.DataFrame(), pd.DataFrame()
        rows = part.rows_of(cells).join(cells[["u", "standard", "content", "uncertainty_pct", "sound"]], on="c")
        arrays = {
            name: rows[name].to_numpy()
            for name in ("standard", "content", "certified", "signal", "uncertainty_pct", "sound", "unit")
        }
        arrays["pressure_kpa"] = part.sheet(rows, "pressure_kpa")
        by = cells.groupby(["u", "analyte"])
        heads = by[["instrument", "batch"]].first().assign(at=by["at"].max(), tick=by["tick"].max()).reset_index()
        members = rows.groupby(["u", "analyte"]).indices
        fits = [
            self._fit(head, {name: values[members[head["u"], head["analyte"]]] for name, values in arrays.items()})
            for head in heads.to_dict("records")
        ]
        for criterion, stated in self.stated.items():
            frame = pd.DataFrame(stated)
            part.state(criterion, frame, frame["value"], detail=frame["detail"], missing=frame["missing"])
        self._state_injections(rows)
        calibration = self.method.calibration
        calibrations = heads.join(pd.DataFrame(fits)).assign(
            method=self.method.id,
            model=calibration.model,
            amount_unit=calibration.unit,
            signal=self.method.signal.use,
            calibrated_at=heads["at"],
            from_tick=by["tick"].min().to_numpy(),
            role="calibration",
            subject="calibration",
        )
        return calibrations, pd.DataFrame(self.levels)

    def _state(
        self,
        criterion: str,
        head: Fields,
        value: float,
        subject: str = "calibration",
        detail: str = "",
        missing: str = "",
    ) -> None:
        about = {
            "u": head["u"],
            "analyte": head["analyte"],
            "at": head["at"],
            "role": "calibration",
            "subject": subject,
        }
        self.stated[criterion].append(about | {"value": value, "detail": detail, "missing": missing})

    def _fit(self, head: Any, rows: dict[str, Any]) -> Fields:
        calibration = self.method.calibration
        names, first, level, counts = np.unique(
            rows["standard"], return_index=True, return_inverse=True, return_counts=True
        )
        amount, signal, content = rows["certified"], rows["signal"], rows["content"][first]
        usable = rows["sound"].all()
        curve = (
            curves.fit(calibration.model, calibration.weighting, amount, signal, level) if usable else curves.NO_CURVE
        )
        amounts, signals = (np.bincount(level, values) / counts for values in (amount, signal))
        with np.errstate(divide="ignore", invalid="ignore"):
            response = np.where(amounts > 0, np.bincount(level, signal / amount) / counts, nan)
        residual = deviation_pct(curves.signal_at(curve.coefficients, amounts), signals)
        odd = np.zeros(len(names), bool)
        units = sorted(set(rows["unit"]) - {""})
        if usable:
            self._state_curve(head, curve, names[(amounts > 0) & (signals <= 0)], amounts)
            if units:
                self._state(
                    "signal_unit",
                    head,
                    len(units) - 1,
                    detail=f"its injections are in {' and '.join(units)}" * (len(units) > 1),
                )
            self._state_design(head, content, counts, rows["uncertainty_pct"][first])
            odd = self._state_spread(head, names, response)
            for name, off in zip(names[amounts > 0], residual[amounts > 0], strict=True):
                self._state("lack_of_fit", head, abs(off), name, missing="it has no peak, or there is no line")
            if (fit := self.method.criteria.get("lack_of_fit")) and isinstance(fit.upper, float):
                odd |= (amounts > 0) & (np.abs(residual) > fit.upper)
        key = {column: head[column] for column in ("instrument", "batch", "analyte")}
        columns = {
            "standard": names,
            "amount": amounts,
            "signal": signals,
            "response": response,
            "injections": counts,
        }
        columns |= {"residual_pct": np.where(amounts > 0, -residual, nan), "odd": odd}
        self.levels += [key | dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]

        certified = rows["uncertainty_pct"][first][amounts > 0]
        return (
            dict(zip(("c0", "c1", "c2"), curve.coefficients, strict=True))
            | {name: curve.covariance[place] for name, place in COVARIANCE.items()}
            | {
                "dof": curve.dof,
                "levels": len(names),
                "injections": len(signal),
                "signal_unit": "".join(units[:1]),
            }
            | {
                "pressure_kpa": rows["pressure_kpa"].mean(),
                "standard_u_pct": certified.mean() / 2 if len(certified) else nan,
            }
            | _repeatability(signal, amount, level, response)
            | self._ends(curve, signal, rows["content"])
        )

    def _state_curve(self, head: Fields, curve: curves.Curve, without_peak: Any, amounts: Floats) -> None:
        ends = np.array([0, amounts.max()])
        if len(without_peak):
            self._state(
                "required_inputs",
                head,
                len(without_peak),
                detail=f"no peak was found for {', '.join(without_peak)}",
            )
        elif not (curves.slope_at(curve.coefficients, ends) > 0).all():
            self._state("required_inputs", head, 1, detail="these standards give no rising calibration curve")

    def _state_design(self, head: Fields, content: Floats, counts: Any, uncertainty_pct: Floats) -> None:
        criteria = self.method.criteria
        count = criteria.get("replicate_count.calibration") or criteria.get("replicate_count")
        enough = counts >= (count.min if count and isinstance(count.min, float) else 1)
        divides = self.method.calibration.model.startswith("mean") or self.method.calibration.weighting != "none"
        self._state("calibration_levels", head, len(set(content[enough & ((content > 0) | (not divides))])))
        self._state("calibration_design.injections", head, counts.min())
        worst = uncertainty_pct[content > 0].max(initial=0)
        self._state("calibration_design.uncertainty", head, worst, missing="a standard has no uncertainty_pct")
        if (spacing := criteria.get("calibration_design.spacing")) and (
            top := range_top(self.method, "calibration_design.spacing")
        ):
            gaps = np.abs(100 * content / top - np.array(spacing.levels_pct)[:, None]).min(axis=1)
            detail = f"No standard lies near {spacing.levels_pct[gaps.argmax()]:g} % of {top:g} mg/m³"
            self._state("calibration_design.spacing", head, gaps.max(), detail=detail)

    def _state_spread(self, head: Fields, names: Any, response: Floats) -> Any:
        odd, used = np.zeros(len(names), bool), response > 0
        criterion = self.method.criteria.get("calibration_spread")
        if criterion is None or used.sum() < 2:
            return odd
        own = response[used]
        if self.method.calibration.coefficient == "amount_per_signal":
            spread = 100 * np.ptp(1 / own) * own.mean()
        else:
            spread = 100 * np.ptp(own) / own.mean()
        if isinstance(criterion.upper, float):
            odd[used] = curves.odd_levels(own, criterion.upper)
        usual = response[used & ~odd].mean()
        if odd.any():
            listed = " and ".join(
                f"{name} ({ratio:.3g} times the others' response)"
                for name, ratio in zip(names[odd], response[odd] / usual, strict=True)
            )
            detail = f"The odd one{'s' * int(odd.sum() > 1)} out: {listed}"
        else:
            least, most = names[used][[own.argmin(), own.argmax()]]
            detail = f"No level stands out alone; {least} responds least and {most} most"
        self._state("calibration_spread", head, spread, detail=detail)
        return odd

    def _ends(self, curve: curves.Curve, signal: Floats, content: Floats) -> Fields:
        """The scatter at the lowest and the top level (ISO 25139, B.3 and B.4), where injected often enough."""
        found: Fields = {
            "detection_limit_mg_m3": nan,
            "measured_detection_limit": False,
            "span_rsd_pct": nan,
            "measured_span": False,
        }
        low, top = signal[content == content.min()], signal[content == content.max()]
        if (gate := self.method.criteria.get("detection_limit")) and len(low) >= max(gate.injections or 0, 2):
            scatter = curves.amount_at(curve.coefficients, low).std(ddof=1)
            found |= {
                "detection_limit_mg_m3": gate.factor * scatter if np.ptp(low) > 0 else nan,
                "measured_detection_limit": True,
            }
        if (gate := self.method.criteria.get("span_repeatability")) and len(top) >= max(gate.injections or 0, 2):
            found |= {
                "span_rsd_pct": 100 * top.std(ddof=1) / top.mean() if top.mean() > 0 else nan,
                "measured_span": True,
            }
        return found

    def _state_injections(self, rows: pd.DataFrame) -> None:
        part = self.part
        state_standard_rsd(part, self.cells)
        volumes = part.injections.loc[rows["i"].unique(), ["g", "injected_volume_ul"]].dropna().drop_duplicates()
        shown = volumes["injected_volume_ul"].map("{:g} µl".format)
        part.state(
            "calibration_levels.volume",
            part.groups.loc[volumes["g"]],
            volumes["injected_volume_ul"],
            part=shown,
        )


def state_standard_rsd(part: Part, cells: pd.DataFrame) -> None:
    """The scatter of a standard's amount per signal (NIIGP 1995, clause 10.1)."""
    cells = cells[cells["sound"] & (cells["n"] >= 3) & (cells["content"] > 0)]
    if part.runs("replicate_rsd") and len(cells):
        rows = part.rows_of(cells)
        factor = (rows["certified"] / rows["signal"].where(rows["found"])).groupby(rows["c"])
        value = relative_pct(np.asarray(factor.std(skipna=False), np.float64), factor.mean().to_numpy())
        part.state("replicate_rsd", cells, value, missing="an injection has no peak")


def _repeatability(signal: Floats, amount: Floats, level: Any, response: Floats) -> Fields:
    """The relative scatter of one injection, pooled over the levels."""
    used = response[level] > 0
    dof = used.sum() - len(set(level[used]))
    scatter = signal[used] / amount[used] / response[level][used] - 1
    return {
        "repeatability_pct": 100 * np.sqrt((scatter**2).sum() / dof) if dof else nan,
        "repeatability_dof": dof or nan,
    }


def _state_carried(work: Work, part: Part, calibrations: pd.DataFrame, every: pd.DataFrame) -> None:
    """A calibration without enough injections at an end keeps the last value, until conditions change."""
    by = ["instrument", "method", "analyte"]
    for criterion, (column, measured, level) in CARRIED.items():
        if gate := part.method.criteria.get(criterion):
            sources = every.loc[every[measured], [*by, "tick", "batch", column]].sort_values("tick")
            own = calibrations[[*by, "tick"]].astype(dict.fromkeys(by, str)).sort_values("tick")
            last = (
                pd.merge_asof(own, sources.assign(since=sources["tick"]), on="tick", by=by)
                .set_axis(own.index)
                .sort_index()
            )
            changed = work.events_between(last, gate.events, last["since"].fillna(last["tick"]), last["tick"]) > 0
            calibrations[column] = np.where(changed, nan, numbers(last, column))
            missing = f"no calibration under the present conditions has {gate.injections} injections of {level}"
            detail = ("Measured in batch " + last["batch"]).where(last["batch"] != calibrations["batch"]).fillna("")
            part.state(criterion, calibrations, calibrations[column], missing=missing, detail=detail)


def _accept(part: Part, calibrations: pd.DataFrame) -> None:
    found = findings(part)
    whole = found[(found["role"] == "calibration") & (found["g"] < 0)]
    tokens: dict[tuple[int, str], list[str]] = defaultdict(list)
    for frame in (findings_by_cell(part, part.of_role("calibration")), whole):
        for u, analyte, token in frame[["u", "analyte", "token"]].to_numpy():
            tokens[u, analyte].append(token)
    listed = [" ".join(tokens[u, analyte] + tokens[u, ""]) for u, analyte in calibrations[["u", "analyte"]].to_numpy()]
    calibrations["gate_ids"] = listed
    calibrations["accepted"] = [not rejects(own) for own in listed]

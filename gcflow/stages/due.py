"""Statistics from the calendar and the events: what had come due when a sample was injected."""

import numpy as np
import pandas as pd

from gcflow.stages.in_force import check_for, nearest
from gcflow.stages.judging import first_rejection
from gcflow.stages.part import Floats, Part, numbers, ticks
from gcflow.stages.quantifying import Quantified
from gcflow.stages.work import Work

PASSED = ("pass", "warn")
NS_PER_HOUR = 3.6e12


def state_due(work: Work, part: Part, found: Quantified) -> None:
    samples = found.cells[(found.cells["role"] == "sample") & found.cells["accepted"]]
    own = samples[~samples["assigned"]]
    _state_stability_due(work, part, own, found.calibrations.loc[own.index])
    if part.runs("system_check.due"):
        last = check_for(work.checks, "system_check", samples, PASSED).assign(u=samples["u"])
        days = part.local_days(samples, "at") - part.local_days(last, "checked_at")
        missing = "no complete system check passed before it in this batch"
        failure = first_rejection(check_for(work.checks, "system_check", samples)["gate_ids"])
        days = np.where(last["batch"] == samples["batch"], days, np.nan)
        part.state("system_check.due", samples, days, missing=missing, caused_by=failure)
    groups = part.groups[part.groups["role"] == "sample"]
    if len(groups) and (part.method.cases("control_due") or part.method.cases("cartridge")):
        analyses = _analyses(work, part)
        _state_control_due(work, part, groups, analyses)
        _state_cartridges(work, part, groups, analyses)


def _hours(later: pd.Series, earlier: pd.Series) -> Floats:
    return np.asarray((later - earlier).dt.total_seconds(), np.float64) / 3600


def _state_stability_due(work: Work, part: Part, cells: pd.DataFrame, calibrations: pd.DataFrame) -> None:
    criteria = part.method.criteria
    in_batch = (cells["calibration"] == cells["batch"]).to_numpy()
    last = check_for(work.checks, "check", cells, PASSED)
    failure = first_rejection(check_for(work.checks, "check", cells)["gate_ids"])
    rule = part.method.stability
    needs = [f"{rule.parts} levels"] * (rule.parts > 1) + [", ".join(rule.on_behalf_of_all)] * bool(
        rule.on_behalf_of_all
    )
    detail = f"only a check with {' of '.join(needs)}, on accepted calibrations, counts" if needs else ""
    if gate := criteria.get("stability_due.age"):
        hours = np.fmin(_hours(cells["at"], last["checked_at"]), _hours(cells["at"], calibrations["calibrated_at"]))
        part.state(
            "stability_due.age",
            cells,
            np.where(in_batch & gate.own_batch_suffices, 0, hours.clip(0)),
            detail=detail.capitalize(),
            caused_by=failure,
        )
    part.state(
        "stability_due.batch",
        cells,
        in_batch.astype(int) + (last["batch"] == cells["batch"]).to_numpy(),
        detail=detail,
        caused_by=failure,
    )
    if part.runs("stability_due.day"):
        days = part.local_days(cells, "at") - part.local_days(calibrations.assign(u=cells["u"]), "calibrated_at")
        part.state("stability_due.day", cells, np.where(in_batch, 0, np.abs(days)))
    if gate := criteria.get("stability_due.events"):
        if gate.own_standard:
            last = check_for(work.checks[work.checks["own_standard"]], "check", cells, PASSED)
            detail = "only a check on the calibration's own standard counts"
        _state_events(
            work, part, "stability_due.events", cells, last["found_tick"].fillna(calibrations["tick"]), detail
        )
    _state_events(work, part, "calibration_in_force.events", cells, calibrations["tick"])


def _state_events(
    work: Work, part: Part, criterion: str, about: pd.DataFrame, since: pd.Series, detail: str = ""
) -> None:
    if gate := part.method.criteria.get(criterion):
        listed = f"the events sheet has a {' or '.join(gate.events).replace('_', ' ')} in between"
        part.state(
            criterion,
            about,
            work.events_between(about, gate.events, since, about["tick"]),
            detail="; ".join(filter(None, (listed, detail))),
        )


def _analyses(work: Work, part: Part) -> dict[str, np.typing.NDArray[np.int64]]:
    """The tick of every injection that each of the part's instruments has ever made."""
    instruments = part.units["instrument"].unique().tolist()
    columns = ["instrument", "injected_at", "position"]
    earlier = work.earlier("injections", ", ".join(columns), "WHERE list_contains(?, instrument)", [instruments])
    current = work.session.draft.read("injections", [key for key in work.keys if key[0] in instruments], only=columns)
    every = pd.concat([earlier, current.to_pandas()])
    at = pd.Series(ticks(every["injected_at"]) + every["position"].to_numpy())
    return {str(name): np.sort(own.to_numpy()) for name, own in at.groupby(every["instrument"].to_numpy())}


def _state_control_due(
    work: Work, part: Part, groups: pd.DataFrame, analyses: dict[str, np.typing.NDArray[np.int64]]
) -> None:
    """Any analyte's passed control counts, as control mixtures hold only a few of them."""
    controls = work.checks[(work.checks["role"] == "control") & work.checks["outcome"].isin(PASSED)]
    last = nearest(groups, controls[["instrument", "tick", "checked_at"]], ["instrument"])
    part.state(
        "control_due.age",
        groups,
        _hours(groups["at"], last["checked_at"]) / 24,
        missing="no passed control is on record",
    )
    controlled = last["checked_at"].notna()
    groups, since = groups[controlled], last["found_tick"][controlled]
    _state_events(work, part, "control_due.events", groups, since)
    if part.runs("control_due.idle"):
        idle = np.zeros(len(groups))
        for instrument, rows in groups.groupby("instrument").indices.items():
            at = analyses[str(instrument)]
            controls_before = np.searchsorted(np.unique(controls["tick"][controls["instrument"] == instrument]), at)
            longest = pd.Series(np.diff(at, prepend=at[0])).groupby(controls_before).cummax().to_numpy()
            idle[rows] = longest[np.searchsorted(at, groups["tick"].to_numpy()[rows])] / NS_PER_HOUR / 24
        part.state("control_due.idle", groups, idle)


def _state_cartridges(
    work: Work, part: Part, groups: pd.DataFrame, analyses: dict[str, np.typing.NDArray[np.int64]]
) -> None:
    for case, gate in part.method.cases("cartridge").items():
        changes = work.events.loc[work.events["event"].isin(gate.events), ["instrument", "tick"]]
        since, used = numbers(nearest(groups, changes, ["instrument"]), "found_tick"), np.zeros(len(groups))
        for instrument, rows in groups.groupby("instrument").indices.items():
            at = analyses[str(instrument)]
            used[rows] = np.searchsorted(at, groups["tick"].to_numpy()[rows], "right") - np.searchsorted(
                at.astype(float), since[rows]
            )
        part.state(
            f"cartridge.{case}",
            groups,
            np.where(np.isnan(since), np.nan, used),
            missing="the events sheet records no change",
        )

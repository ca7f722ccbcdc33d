"""Statistics of a sample's own measurement: replicates, range, sampling, storage and the trace."""

import numpy as np
import pandas as pd

from gcflow.metrology.formulas import relative_pct
from gcflow.stages.group_gates import state_replicate_range
from gcflow.stages.part import Part, numbers
from gcflow.stages.quantifying import Quantified


def lower_end(part: Part, found: Quantified) -> pd.Series:
    """The range's lower end for each cell, if there is one."""
    end = part.method.criteria["range"].min if part.runs("range") else None
    if end == "detection_limit":
        return found.calibrations["detection_limit_mg_m3"]
    return pd.Series(np.nan if end is None else end, found.cells.index)


def state_samples(part: Part, found: Quantified) -> None:
    cells = found.cells.assign(lower=lower_end(part, found), limit=found.calibrations["detection_limit_mg_m3"])
    cells = cells[cells["sound"]]
    samples, blanks = cells[cells["role"] == "sample"], cells[cells["role"] == "blank"]
    rows = found.rows[found.rows["c"].isin(samples.index)]

    # A trace amount that one replicate shows and another does not is below the range, not imprecise.
    highest = rows.groupby("c")["before_range"].max()
    measurable = samples[~((samples["found"] < samples["n"]) & (highest < samples["lower"]))]
    state_replicate_range(part, measurable)
    if not any(map(part.runs, ("replicate_range", "parallel_difference"))):
        partly = measurable[(measurable["found"] > 0) & (measurable["found"] < measurable["n"])]
        part.state("required_inputs", partly, 1, detail="no peak was found in some of its injections")
    state_parallel_tubes(part, measurable, rows)
    part.state("range.detected", samples, samples["found"])
    valued = samples[samples["accepted"] & samples["before_range"].notna()]
    seen = valued[valued["found"] > 0]
    no_limit = "the detection limit is not known"
    part.state("range", seen, seen["before_range"], detection_limit=seen["limit"], missing=no_limit)
    blanks = blanks[blanks["accepted"]]
    missing = np.where(blanks["before_range"].isna(), "neither it nor a sample has the inputs to give mg/m³", no_limit)
    part.state("blank", blanks, blanks["before_range"], detection_limit=blanks["limit"], missing=missing)

    groups = part.groups[part.groups["role"] == "sample"]
    _state_trace(part, samples, seen, rows)
    _state_sampling(part, groups, valued)
    _state_hold_time(part, groups)
    state_leak(part, groups, only_given=False)
    for column in part.method.cases("lab_conditions"):
        _state_extremes(
            part, f"lab_conditions.{column}", groups, part.injections[column], f"the sheet gives no {column}"
        )


def state_parallel_tubes(part: Part, cells: pd.DataFrame, rows: pd.DataFrame) -> None:
    if not (part.runs("parallel_difference") or part.runs("replicate_rsd")):
        return
    by_cell = rows.groupby("c")["concentration"]
    cells = cells[cells["concentration"].notna()].assign(apart=by_cell.max() - by_cell.min(), scatter=by_cell.std())
    cells = cells[cells["n"] > 1]
    range_pct = pd.Series(relative_pct(numbers(cells, "apart"), numbers(cells, "concentration")), cells.index)
    pairs, more = cells[cells["n"] == 2], cells[cells["n"] > 2]
    part.state("parallel_difference", pairs, range_pct[pairs.index])
    part.state("replicate_rsd", more, relative_pct(numbers(more, "scatter"), numbers(more, "concentration")))
    for criterion, own in (("parallel_difference", pairs), ("replicate_rsd", more)):
        charted = own[own["found"] == own["n"]]
        part.chart("parallels", criterion, charted, range_pct[charted.index], charted["n"])


def _state_trace(part: Part, samples: pd.DataFrame, seen: pd.DataFrame, rows: pd.DataFrame) -> None:
    with_peak = rows[rows["found"]]
    if part.runs("signal_to_noise"):
        in_range = seen[~(seen["before_range"] < seen["lower"])]
        least = with_peak.groupby("c")["signal_to_noise"].min(skipna=False).reindex(in_range.index)
        part.state("signal_to_noise", in_range, least, missing="the peaks come without it")
    if gate := part.method.criteria.get("resolution"):
        cells = samples[samples["found"] > 0]
        own = with_peak.groupby("c")["separation"].min().reindex(cells.index)
        # A peak with no neighbour proves nothing; the batch's standards then speak for the column.
        standards = part.rows.join(part.cells[["u", "role"]], on="c").query("role != 'sample' and role != 'blank'")
        shown = (
            standards.groupby(["u", "analyte"])["separation"]
            .min()
            .reindex(pd.MultiIndex.from_frame(cells[["u", "analyte"]]))
        )
        missing = "no injection of the batch shows a neighbouring peak, with times and widths"
        part.state("resolution", cells, gate.factor * np.where(own.isna(), shown, own), missing=missing)


def _state_extremes(part: Part, criterion: str, about: pd.DataFrame, values: pd.Series, missing: str) -> None:
    """Of each group's values, the one that lies furthest out."""
    if gate := part.method.criteria.get(criterion):
        by_group = values.groupby(part.injections["g"])
        low, high = (extreme.loc[about["g"]].to_numpy() for extreme in (by_group.min(), by_group.max()))
        too_low = low < gate.min if isinstance(gate.min, float) else False
        part.state(criterion, about, np.where(too_low, low, high), missing=missing)


def _state_sampling(part: Part, groups: pd.DataFrame, cells: pd.DataFrame) -> None:
    sheet = part.injections
    flow = sheet["sampling_flow_ml_min"].fillna(1000 * sheet["sample_volume_l"] / sheet["sampling_duration_min"])
    _state_extremes(part, "sampling.flow", groups, flow, "the sheet gives neither the flow nor the duration")
    for case, gate in part.method.cases("sampling").items():
        if gate.split_mg_m3:
            own = cells[(cells["concentration"] <= gate.split_mg_m3) == (case == "volume_low")]
            _state_extremes(part, f"sampling.{case}", own, sheet["sample_volume_l"], "the sheet gives no volume")
    if part.runs("parallel_due"):
        batches = groups.assign(parallel=groups["n"] > 1).groupby("u").agg(at=("at", "max"), count=("parallel", "sum"))
        part.state("parallel_due", batches.reset_index().assign(role="batch", subject="batch"), batches["count"])


def _state_hold_time(part: Part, groups: pd.DataFrame) -> None:
    hours = (groups["first_at"] - groups["sampled_at"]).dt.total_seconds() / 3600
    part.state_by_case("hold_time", groups["container"], groups, hours, missing="the sheet gives no sampled_at")
    if (cases := part.method.cases("hold_time")) and not part.runs("hold_time"):
        known = [key.partition(".")[2] for key in part.method.gates if key.startswith("hold_time.")]
        unknown = groups[~groups["container"].isin(known)]
        part.state(
            f"hold_time.{next(iter(cases))}",
            unknown,
            np.nan,
            missing=f"container must be one of {', '.join(known)}",
        )


def state_leak(part: Part, groups: pd.DataFrame, *, only_given: bool) -> None:
    """A sample with no leak test of its own rests on that of its batch's system checks."""
    if part.runs("leak"):
        sheet = part.injections
        leak = sheet.groupby("g")["leak_pct"].max().loc[groups.index]
        if only_given:
            groups, leak = groups[leak.notna()], leak.dropna()
        else:
            leak = leak.fillna(groups["u"].map(sheet[sheet["role"] == "system_check"].groupby("u")["leak_pct"].max()))
        part.state("leak", groups, leak, missing="the sheet gives no leak_pct")

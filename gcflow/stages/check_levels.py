"""Whether checks were made at the levels that the method asks for. Distances are factors, from 1 upwards."""

import numpy as np
import pandas as pd

from gcflow.stages.part import Part
from gcflow.stages.trials import Cell
from gcflow.stages.work import Work

CURVE = ["instrument", "calibration", "analyte"]


def _with_amounts(work: Work, part: Part, checks: pd.DataFrame) -> pd.DataFrame:
    """The check cells with their certified amount, and the lowest and the top level of their calibration."""
    levels = work.levels[work.levels["amount"] > 0].rename(columns={"batch": "calibration"})
    ends = levels.groupby(CURVE)["amount"].agg(lowest="min", top="max")
    amounts = part.rows_of(checks).groupby("c")["certified"].mean()
    checks = checks.assign(amount=amounts).join(ends, on=CURVE)
    return checks[checks["sound"] & (checks["amount"] > 0) & checks["top"].notna()]


def _apart(one: pd.Series, other: pd.Series) -> pd.Series:
    return pd.Series(np.maximum(one / other, other / one), one.index)


def state_check_ends(work: Work, part: Part, trials: list[list[Cell]]) -> None:
    """In a check of several levels: how far its lowest and its highest fall short of the calibration's."""
    if not trials or not part.runs("check_level.ends"):
        return
    cells = pd.DataFrame([cell | {"trial": number} for number, trial in enumerate(trials) for cell in trial])
    cells = _with_amounts(work, part, cells.set_index("c"))
    cells = cells[cells.groupby(["trial", "analyte"])["amount"].transform("nunique") > 1]
    amounts, unit = cells.groupby(["trial", "analyte"])["amount"], part.method.calibration.unit
    for own, end in ((cells.loc[amounts.idxmin()], "lowest"), (cells.loc[amounts.idxmax()], "top")):
        short = own["amount"] / own[end] if end == "lowest" else own[end] / own["amount"]
        pairs = own[["amount", end]].to_numpy()
        detail = [f"It has {amount:.3g} {unit}, and the {end} level {level:.3g}" for amount, level in pairs]
        part.state("check_level.ends", own, short.clip(1), detail=detail)


def state_check_near(work: Work, part: Part, samples: pd.DataFrame) -> None:
    """Per batch that rests on a check of its own: how far that is from mid-range or from the samples, if nearer."""
    if not part.runs("check_level.near"):
        return
    checked = samples["accepted"] & (samples["calibration"] != samples["batch"]) & ~samples["assigned"]
    samples = samples.loc[checked, ["u", "calibration", "at", "tick", "amount"]]
    batches = samples.groupby("u").agg(calibration=("calibration", "first"), at=("at", "max"), until=("tick", "max"))
    batches["measured"] = samples[samples["amount"] > 0].groupby("u")["amount"].median()
    checks = part.of_role("check").join(batches.drop(columns="at"), on="u")
    checks = checks[checks["tick"] < checks["until"]]
    if names := part.method.stability.on_behalf_of_all:
        wanted = {setup.whole.get(name, name) for setup in part.setups.values() for name in names}
        checks = checks[checks["analyte"].isin(wanted)]
    if checks.empty or (checks := _with_amounts(work, part, checks)).empty:
        return
    checks["middle"] = np.sqrt(checks["lowest"] * checks["top"])
    checks["apart"] = np.fmin(_apart(checks["amount"], checks["middle"]), _apart(checks["amount"], checks["measured"]))
    # Each compound counts with its best check, and the batch with its worst compound.
    best = checks.sort_values("apart", kind="stable").drop_duplicates(["u", "analyte"])
    worst, unit = best.drop_duplicates("u", keep="last"), part.method.calibration.unit
    detail = [
        f"The check has {amount:.3g} {unit} of {analyte}; mid-range is {middle:.3g}"
        + f", and the samples' median {measured:.3g}" * (not np.isnan(measured))
        for analyte, amount, middle, measured in worst[["analyte", "amount", "middle", "measured"]].to_numpy()
    ]
    about = worst[["u"]].join(batches["at"], on="u").assign(role="batch", subject="batch")
    part.state("check_level.near", about, worst["apart"], detail=detail)

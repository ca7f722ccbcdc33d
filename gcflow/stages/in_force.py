"""Which calibration, and which verdict of which check, holds for an injection."""

from typing import Literal

import numpy as np
import pandas as pd

from gcflow.stages.calibration import COVARIANCE
from gcflow.stages.part import Floats, Part, numbers
from gcflow.stages.work import VERDICTS, Work

SAME = ["instrument", "analyte"]


def nearest(
    rows: pd.DataFrame,
    table: pd.DataFrame,
    by: list[str],
    direction: Literal["backward", "forward"] = "backward",
) -> pd.DataFrame:
    """For each row, the table's last row before its tick (or first after it) that agrees in the `by` columns."""
    # Joined on small whole numbers, which is much quicker than on text.
    codes = np.zeros(len(rows) + len(table), np.int64)
    for column in by:
        own, distinct = pd.factorize(pd.concat([rows[column].astype(str), table[column].astype(str)]))
        codes = codes * (len(distinct) + 1) + own
    left, right = (
        pd.DataFrame(
            {"by": own_codes, "tick": np.asarray(frame["tick"], np.int64), name: np.arange(len(frame))}
        ).sort_values("tick", kind="stable")
        for frame, own_codes, name in ((rows, codes[: len(rows)], "row"), (table, codes[len(rows) :], "place"))
    )
    matched = pd.merge_asof(left, right, on="tick", by="by", direction=direction)
    places = np.full(len(rows), -1)
    places[matched["row"]] = matched["place"].fillna(-1)
    found = table.drop(columns=by).rename(columns={"tick": "found_tick"}).reset_index(drop=True)
    return found.reindex(places).set_axis(rows.index)


def calibration_for(work: Work, part: Part, rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """The calibration of each row's calibrant: its batch's own, or else the latest before it.

    A sample takes an assigned calibration first. A check injected before its batch's calibration began tests
    the one before, and so does a control if that one was accepted.
    """
    table = work.calibrations[work.calibrations["method"] == part.method.id].reset_index(drop=True)
    wanted = rows[["instrument", "batch", "tick"]].assign(analyte=rows["calibrant"])
    numbered = table.assign(number=table.index)

    def in_batch(batch: pd.Series, among: pd.DataFrame) -> pd.Series:
        found = wanted[SAME].assign(batch=batch).merge(among[[*SAME, "batch", "number"]], how="left")
        return found["number"].set_axis(rows.index)

    own, latest = (
        in_batch(rows["batch"], numbered),
        nearest(wanted, numbered[[*SAME, "number", "tick"]], SAME)["number"],
    )
    too_early = table["from_tick"].reindex(own).to_numpy() > rows["tick"]
    if role == "check":
        own = own.mask(too_early)
    elif role == "control":
        own = own.mask(too_early & table["accepted"].reindex(latest, fill_value=False).to_numpy())
    unassigned, assigned = own.fillna(latest).fillna(-1), pd.Series(np.nan, rows.index)
    if role == "sample" and (part.units["assigned_calibration"] != "").any():
        chosen = part.units["assigned_calibration"].take(rows["u"].to_numpy()).set_axis(rows.index)
        assigned = in_batch(chosen, numbered[numbered["accepted"]])
    found = (
        table.drop(columns=["instrument", "method", "analyte", "model", "amount_unit"])
        .reindex(assigned.fillna(unassigned).astype(int))
        .set_axis(rows.index)
    )
    found = found.fillna({"batch": "", "gate_ids": "", "signal": "", "signal_unit": "", "accepted": False})
    return found.astype({"accepted": bool}).assign(
        assigned=assigned.notna(), unassigned=table["batch"].reindex(unassigned.astype(int), fill_value="").array
    )


def coefficients(calibrations: pd.DataFrame) -> Floats:
    return calibrations[["c0", "c1", "c2"]].to_numpy(float)


def covariances(calibrations: pd.DataFrame) -> Floats:
    matrix = np.empty((len(calibrations), 3, 3))
    for name, (i, j) in COVARIANCE.items():
        matrix[:, i, j] = matrix[:, j, i] = numbers(calibrations, name)
    return matrix


def check_for(
    checks: pd.DataFrame,
    role: str,
    cells: pd.DataFrame,
    outcomes: tuple[str, ...] = VERDICTS,
    direction: Literal["backward", "forward"] = "backward",
) -> pd.DataFrame:
    """The last verdict (or the next) of one kind on each cell's calibration and analyte.

    A system check tests the sampling line, so it holds for a sample whatever calibration is assigned to that.
    """
    table = checks[(checks["role"] == role) & checks["outcome"].isin(outcomes)].drop(columns=["role", "trial"])
    wanted = cells[["instrument", "tick"]].assign(
        calibration=cells["unassigned" if role == "system_check" else "calibration"],
        analyte=cells["calibrant" if role == "check" else "analyte"],
    )
    return nearest(wanted, table, ["instrument", "calibration", "analyte"], direction)

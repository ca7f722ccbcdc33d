"""From signals to mg/m³, with the coefficient in force. Samples, blanks and controls all go this way."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gcflow.metrology import curves
from gcflow.stages import corrections
from gcflow.stages.in_force import calibration_for, check_for, coefficients
from gcflow.stages.part import Part, numbers
from gcflow.stages.work import Work


@dataclass
class Quantified:
    cells: pd.DataFrame
    """With calibration, accepted, scale, concentration and before_range (the value that the range judges)."""
    calibrations: pd.DataFrame
    """One row per cell."""
    rows: pd.DataFrame
    inputs: pd.DataFrame
    """What the corrections were computed from, one row per row."""


def quantify(work: Work, part: Part, cells: pd.DataFrame, role: str, checks: pd.DataFrame) -> Quantified:
    calibrations = calibration_for(work, part, cells, role)
    cells = cells.assign(
        calibration=calibrations["batch"],
        accepted=calibrations["accepted"],
        assigned=calibrations["assigned"],
        unassigned=calibrations["unassigned"],
    )
    last = check_for(checks, "check", cells)
    cells = cells.assign(
        scale=last["scale"].fillna(1.0),
        coefficient_from=last["scale_from"].fillna(""),
        drift_u_pct=last["drift_u_pct"],
    )

    rows = part.rows_of(cells)
    place = cells.index.get_indexer(pd.Index(rows["c"]))
    amount = curves.amount_at(
        coefficients(calibrations)[place], numbers(rows, "signal") / numbers(cells, "scale")[place]
    )
    amount = np.where((rows["signal"] == 0) & ~np.isnan(numbers(calibrations, "c1")[place]), 0.0, amount)
    columns = ["u", "role", "matrix", *corrections.input_columns(part.method)]
    inputs = part.injections[columns].take(rows["i"].to_numpy()).set_axis(rows.index)
    inputs = inputs.assign(
        analyte=rows["analyte"], calibration_pressure_kpa=numbers(calibrations, "pressure_kpa")[place]
    )

    before, after = pd.Series(1.0, rows.index), np.ones(len(rows))
    for name, factor in corrections.factors(part.method, inputs).items():
        if corrections.STEPS[name].after_range:
            after = after * factor
        else:
            before = before * factor
    if (unknown := before.isna() & (inputs["role"] == "blank")).any():
        # A blank with no volume or matrix of its own is read as the batch's most sensitive sample would be.
        before = before.mask(
            unknown,
            before.where(inputs["role"] == "sample").groupby([inputs["u"], inputs["analyte"]]).transform("max"),
        )
    rows = rows.assign(
        amount=amount,
        factor=before * after,
        after_range=after,
        before_range=amount * before,
        concentration=amount * before * after,
    )
    means = rows.groupby("c")[["amount", "before_range", "concentration"]].mean(skipna=False)
    means = means.where(np.isfinite(means)).where(cells["sound"], axis=0)
    return Quantified(cells.join(means), calibrations, rows, inputs)


def state_signal_unit(part: Part, found: Quantified) -> None:
    """Where only one side names its unit, nothing can be compared."""
    rows = found.rows[found.cells["accepted"].loc[found.rows["c"]].to_numpy() & found.rows["found"]]
    calibration = found.calibrations[["signal", "signal_unit"]].loc[rows["c"]].set_axis(rows.index)
    named, other_named = rows["unit"] != "", calibration["signal_unit"] != ""
    other_signal = calibration["signal"] != part.method.signal.use
    differs = (
        ((rows["unit"] != calibration["signal_unit"]) | other_signal)
        .astype(float)
        .where((named == other_named) | other_signal)
    )
    relevant = named | other_named | other_signal
    counts = differs[relevant].groupby(rows["c"][relevant]).sum(skipna=False)
    odd = differs > 0
    text = (
        f"it is {part.method.signal.use} in '"
        + rows["unit"][odd]
        + "', and the calibration "
        + calibration["signal"][odd]
        + " in '"
        + calibration["signal_unit"][odd]
        + "'"
    )
    detail = text.groupby(rows["c"][odd]).first().reindex(counts.index, fill_value="")
    part.state(
        "signal_unit",
        found.cells.loc[counts.index],
        counts,
        detail=detail,
        missing="only one of them names its unit",
    )


def state_no_value(part: Part, cells: pd.DataFrame, column: str) -> None:
    """Whatever else was found, a cell with an accepted calibration and no number is never released."""
    part.state("required_inputs.value", cells[cells["sound"] & cells["accepted"] & cells[column].isna()], 1)


def measurement_rows(part: Part, rows: pd.DataFrame) -> pd.DataFrame:
    named = (
        part.injections[["instrument", "batch", "injection", "role", "sample"]]
        .take(rows["i"].to_numpy())
        .set_axis(rows.index)
    )
    return named.assign(
        analyte=rows["analyte"],
        signal=rows["signal"],
        amount=rows["amount"],
        concentration_mg_m3=rows.get("concentration", np.nan),
    )

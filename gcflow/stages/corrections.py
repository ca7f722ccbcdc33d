"""The named corrections that a method can chain, from the amount on the curve to mg/m³."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gcflow.methods.consistency import INPUTS
from gcflow.methods.schema import CorrectionName, Method
from gcflow.metrology import formulas
from gcflow.stages.part import Floats, numbers

Values = Mapping[str, float]
GROUP_INPUTS = (*(column for columns in INPUTS.values() for column in columns), "leak_pct")
"""Sheet numbers that hold for a whole group if only one value is given."""
# Wide enough for any real lab, narrow enough to catch hPa or mmHg typed as kPa, and per cent as a fraction.
POSSIBLE = {
    "pressure_kpa": (50, 120),
    "sample_pressure_kpa": (10, 300),
    "sample_temperature_c": (-90, 1000),
    "recovery": (0.01, 2),
}
POSITIVE = ("attenuation", "injected_volume_ul", "sample_volume_l", "extract_volume_ml", "dry_volume_l")
NOT_NEGATIVE = ("water_pct", "water_mass_g", "oxygen_pct", "oxygen_ref_pct", "leak_pct")
OPTIONAL = ("recovery", *INPUTS["dry_gas"], *INPUTS["oxygen_reference"])


def _pressure_ratio(inputs: pd.DataFrame, _: Values) -> Floats:
    return numbers(inputs, "calibration_pressure_kpa") / numbers(inputs, "pressure_kpa")


def _looked_up(column: str) -> Callable[[pd.DataFrame, Values], Floats]:
    def factor(inputs: pd.DataFrame, values: Values) -> Floats:
        codes, distinct = pd.factorize(inputs[column], use_na_sentinel=False)
        return np.asarray(distinct.map(values), np.float64)[codes]

    return factor


def _extract(inputs: pd.DataFrame, _: Values) -> Floats:
    return numbers(inputs, "extract_volume_ml") / np.nan_to_num(numbers(inputs, "recovery"), nan=1.0)


def _sampled_volume(inputs: pd.DataFrame, values: Values) -> Floats:
    volume, temperature, pressure = (numbers(inputs, column) for column in INPUTS["sampled_volume"])
    return formulas.LITRES_PER_M3 / formulas.normal_volume_l(volume, temperature, pressure, **values)


def _dry_gas(inputs: pd.DataFrame, values: Values) -> Floats:
    given, mass, volume = (numbers(inputs, column) for column in INPUTS["dry_gas"])
    water_pct = np.where(np.isnan(given), formulas.water_pct_from_mass(mass, volume, **values), given)
    return formulas.dry_gas_factor(np.nan_to_num(water_pct))


def _oxygen_reference(inputs: pd.DataFrame, values: Values) -> Floats:
    measured, reference = (numbers(inputs, column) for column in INPUTS["oxygen_reference"])
    return np.where(np.isnan(reference), 1.0, formulas.oxygen_factor(measured, reference, values["air_oxygen_pct"]))


@dataclass(frozen=True)
class Step:
    symbol: str
    formula: str
    """With the names of its inputs and constants in braces."""
    factor: Callable[[pd.DataFrame, Values], Floats]
    roles: tuple[str, ...] = ("sample", "blank", "control", "system_check")
    after_range: bool = False
    """The range is judged before this correction."""


SAMPLES = ("sample", "blank")
STEPS: dict[CorrectionName, Step] = {
    "relative_sensitivity": Step("A", "value for {analyte}", _looked_up("analyte")),
    "pressure_ratio": Step("z", "{calibration_pressure_kpa} / {pressure_kpa}", _pressure_ratio),
    "matrix_factor": Step("f", "value for {matrix}", _looked_up("matrix"), SAMPLES),
    "extract": Step("V_extract/R", "{extract_volume_ml} / {recovery}", _extract),
    "sampled_volume": Step(
        "1000/V₀",
        "1000 / ({sample_volume_l} × {zero_c_in_k} × {sample_pressure_kpa}"
        " / (({zero_c_in_k} + {sample_temperature_c}) × {normal_kpa}))",
        _sampled_volume,
    ),
    "dry_gas": Step("dry gas", "100 / (100 − {water_pct})", _dry_gas, ("sample",), after_range=True),
    "oxygen_reference": Step(
        "oxygen",
        "({air_oxygen_pct} − {oxygen_ref_pct}) / ({air_oxygen_pct} − {oxygen_pct})",
        _oxygen_reference,
        ("sample",),
        after_range=True,
    ),
}


def applied(method: Method) -> dict[CorrectionName, Step]:
    return {
        name: step for name, step in STEPS.items() if name in method.corrections and method.corrections[name].enabled
    }


def input_columns(method: Method) -> list[str]:
    return [column for name in applied(method) for column in INPUTS.get(name, ())]


def factors(method: Method, inputs: pd.DataFrame) -> dict[CorrectionName, Floats]:
    """Each correction's factor for each row: 1 where it does not apply to the row's role."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            name: np.where(inputs["role"].isin(step.roles), step.factor(inputs, method.corrections[name].values), 1.0)
            for name, step in applied(method).items()
        }


def input_faults(method: Method, injections: pd.DataFrame) -> Iterator[tuple[pd.Series, str]]:
    """The injections whose sheet values are missing or impossible, and what is wrong with them."""
    role, steps = injections["role"], applied(method)
    needed = {c: role.isin(set(step.roles) - {"blank"}) for name, step in steps.items() for c in INPUTS.get(name, ())}
    if "pressure_ratio" in steps:
        needed["pressure_kpa"] = role != "blank"
    if method.calibration.amount == "injected_mass":
        needed["injected_volume_ul"] = role.isin(("calibration", "check"))
    for column, rows in needed.items():
        blank = rows & injections[column].isna()
        if column not in OPTIONAL:
            yield blank, f"{column} is missing"
        elif blank.any():
            yield (
                blank & (~blank).groupby(injections["g"]).transform("any"),
                f"{column} is missing from some of its rows",
            )
    for column in (*needed, "attenuation", "leak_pct"):
        values = injections[column]
        if column in POSSIBLE:
            low, high = POSSIBLE[column]
            yield (values < low) | (values > high), f"{column} must lie between {low} and {high}"
        elif column in POSITIVE:
            yield values <= 0, f"{column} must be above 0"
        elif column in NOT_NEGATIVE:
            yield values < 0, f"{column} must not be negative"
    if "replicate_range" not in method.criteria:  # Where it runs, that gate catches this slip.
        attenuated = (injections["attenuation"].fillna(1) != 1).groupby(injections["g"]).transform("any")
        yield attenuated & injections["attenuation"].isna(), "attenuation is missing from some of its rows"
    yield injections["sampled_at"] > injections["injected_at"], "sampled_at is later than the injection"
    yield from _sample_faults(method, injections, role == "sample")


def _sample_faults(method: Method, injections: pd.DataFrame, sample: pd.Series) -> Iterator[tuple[pd.Series, str]]:
    steps = applied(method)
    if "matrix_factor" in steps:
        known = method.corrections["matrix_factor"].values
        yield sample & ~injections["matrix"].isin(list(known)), f"matrix must be one of {', '.join(known)}"
    if "dry_gas" in steps:
        yield sample & (injections["water_pct"] >= 100), "water_pct must be below 100"
        half = injections["water_pct"].isna() & injections["water_mass_g"].notna() & injections["dry_volume_l"].isna()
        yield sample & half, "water_mass_g needs dry_volume_l"
    if "oxygen_reference" in steps:
        air, wanted = (
            method.corrections["oxygen_reference"].values["air_oxygen_pct"],
            sample & injections["oxygen_ref_pct"].notna(),
        )
        yield wanted & injections["oxygen_pct"].isna(), "oxygen_ref_pct needs oxygen_pct"
        for column in INPUTS["oxygen_reference"]:
            yield wanted & (injections[column] >= air), f"{column} must be below {air:g}"

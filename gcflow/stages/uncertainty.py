"""Each result's GUM budget, by named component. A component that cannot be evaluated stays missing."""

import numpy as np
import pandas as pd

from gcflow.methods.schema import Component
from gcflow.metrology import budget, curves
from gcflow.metrology.formulas import relative_pct
from gcflow.stages import corrections
from gcflow.stages.in_force import coefficients, covariances
from gcflow.stages.part import Floats, Part, numbers
from gcflow.stages.quantifying import Quantified

MAIN = ("repeatability", "calibration", "standard")
STEP = 1e-4
"""Sensitivities are central differences over this share of an input's uncertainty."""


def state_uncertainty(part: Part, found: Quantified) -> pd.DataFrame:
    """Add the uncertainties to the cells, and return the rows of `budgets`."""
    cells = found.cells
    valued = cells[(cells["role"] == "sample") & cells["concentration"].notna()]
    components, applies = _components(part, found, valued)
    u = np.column_stack([u for u, _ in components.values()])
    dof = np.column_stack([np.broadcast_to(dof, len(valued)) for _, dof in components.values()])
    combined = budget.combined_uncertainty(u)
    k = budget.coverage_factor(budget.effective_dof(u, dof))
    size, rule = valued["concentration"].abs(), part.method.uncertainty
    expanded = size * rule.assigned_pct / 100 if rule.assigned_pct else rule.k * combined
    found.cells = cells.join(pd.DataFrame({"expanded": expanded, "budget_u": combined, "budget_k": k}, valued.index))

    judged = (valued["accepted"] & (valued["found"] > 0) & (size > 0)).to_numpy()
    largest = np.array([f"The largest component is {name.replace('_', ' ')}" for name in components], object)
    part.state(
        "uncertainty_budget",
        valued[judged],
        relative_pct(rule.k * combined, size.to_numpy())[judged],
        detail=largest[np.nan_to_num(u).argmax(axis=1)][judged],
        missing="no component is known",
    )
    if not rule.assigned_pct:
        _state_weaknesses(
            part, valued[judged], {name: components[name][0][judged] for name in MAIN}, k[judged] / rule.k
        )
    names = valued[["instrument", "batch", "subject", "analyte"]].rename(columns={"subject": "sample"})
    return pd.concat(
        [
            names.assign(
                component=name,
                u_mg_m3=u[:, place],
                dof=np.where(np.isinf(dof[:, place]) | np.isnan(u[:, place]), np.nan, dof[:, place]),
            )[applies.get(name, slice(None))]
            for place, name in enumerate(components)
        ]
    )


def _state_weaknesses(part: Part, cells: pd.DataFrame, main: dict[str, Floats], widening: Floats) -> None:
    """Of a budget that is itself the reported uncertainty."""
    lacking = np.isnan(np.column_stack(list(main.values())))
    incomplete = np.flatnonzero(lacking.any(axis=1))
    detail = [f"it lacks {' and '.join(np.array(MAIN)[row])}" for row in lacking[incomplete]]
    part.state("uncertainty_budget.missing", cells.iloc[incomplete], lacking[incomplete].sum(axis=1), detail=detail)
    part.state("uncertainty_budget.coverage", cells, widening)


def _components(
    part: Part, found: Quantified, cells: pd.DataFrame
) -> tuple[dict[str, tuple[Floats, Floats | float]], dict[str, np.typing.NDArray[np.bool_]]]:
    calibrations, chosen = found.calibrations.loc[cells.index], found.rows["c"].isin(cells.index)
    rows, inputs = found.rows[chosen], found.inputs[chosen]
    by_cell, n = rows.groupby("c"), numbers(cells, "n")
    # Without a peak there is nothing for a relative uncertainty to scale.
    per_cent = np.where(cells["found"] > 0, cells["concentration"].abs() / 100, np.nan)
    replicated = (n > 1) & (cells["found"] > 0)
    on_curve = curves.curve_uncertainty(coefficients(calibrations), covariances(calibrations), numbers(cells, "amount"))
    per_amount = (cells["concentration"] / cells["amount"]).where(cells["amount"] != 0, by_cell["factor"].mean())
    integration = (
        ((rows["concentration"] * rows["signal_u_pct"] / 100).where(rows["found"]) ** 2)
        .groupby(rows["c"])
        .sum(min_count=1)
    )
    components: dict[str, tuple[Floats, Floats | float]] = {
        "repeatability": (
            np.where(
                replicated,
                by_cell["concentration"].sem(),
                per_cent * numbers(calibrations, "repeatability_pct"),
            ),
            np.where(replicated, n - 1, numbers(calibrations, "repeatability_dof")),
        ),
        "integration": (np.sqrt(integration.to_numpy(float)) / n, np.inf),
        "calibration": (
            np.where(cells["found"] > 0, on_curve * per_amount.abs(), np.nan),
            numbers(calibrations, "dof"),
        ),
        "standard": (per_cent * numbers(calibrations, "standard_u_pct"), np.inf),
        "drift": (per_cent * numbers(cells, "drift_u_pct"), np.inf),
    }
    applies = {}
    for name, component in part.method.budget.items():
        if component.input is None:
            components[name] = (per_cent * (component.relative_pct or np.nan), np.inf)
        elif component.input in inputs:
            applies[name] = inputs[component.input].notna().groupby(rows["c"]).any().to_numpy()
            change = _through_input(part, rows, inputs, component).groupby(rows["c"]).mean().abs()
            components[name] = (np.where(applies[name] & (cells["found"] > 0), change, np.nan), np.inf)
    return components, applies


def _through_input(part: Part, rows: pd.DataFrame, inputs: pd.DataFrame, component: Component) -> pd.Series:
    """How far one standard uncertainty of a sheet value moves each injection's concentration (GUM 5.1.4)."""
    column = str(component.input)
    u = component.absolute or inputs[column] * (component.relative_pct or np.nan) / 100
    if component.absolute is None and component.relative_pct is None:
        return pd.Series(np.nan, rows.index)
    moved = (inputs.assign(**{column: inputs[column] + sign * STEP * u}) for sign in (1, -1))
    high, low = (np.prod(list(corrections.factors(part.method, own).values()), axis=0) for own in moved)
    return pd.Series(numbers(rows, "amount") * (high - low) / (2 * STEP), rows.index)

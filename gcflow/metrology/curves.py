"""Calibration models. Each gives signal = c₀ + c₁·amount + c₂·amount², with the covariance of the c."""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.typing import NDArray

from gcflow.metrology.formulas import Floats

POWERS = {"origin": [1], "line": [0, 1], "quadratic": [0, 1, 2]}
WEIGHT_POWER = {"none": 0, "1/x": 1, "1/x2": 2}


@dataclass(frozen=True, eq=False)
class Curve:
    coefficients: Floats
    covariance: Floats
    dof: float
    residual_sd: float = nan


NO_CURVE = Curve(np.full(3, nan), np.full((3, 3), nan), nan)


def fit(model: str, weighting: str, amount: Floats, signal: Floats, level: NDArray[np.intp]) -> Curve:
    """One value per injection; `level` numbers the standards. Models that divide by the amount skip zeros."""
    if not (np.isfinite(amount).all() and np.isfinite(signal).all()):
        return NO_CURVE
    if model not in POWERS or weighting != "none":
        used = amount > 0
        amount, signal, level = amount[used], signal[used], level[used]
    if not amount.any():
        return NO_CURVE
    if model == "mean_response":
        return mean_response(amount, signal, level)
    if model == "mean_factor":
        return mean_factor(amount, signal)
    return regression(amount, signal, POWERS[model], amount ** -float(WEIGHT_POWER[weighting]))


def _proportional(slope: float, values: Floats) -> Curve:
    """A slope whose relative uncertainty is that of the mean of `values`."""
    covariance, n = np.zeros((3, 3)), len(values)
    known = n > 1 and values.mean() != 0
    covariance[1, 1] = slope**2 * values.var(ddof=1) / n / values.mean() ** 2 if known else nan
    return Curve(np.array([0.0, slope, 0.0]), covariance, n - 1)


def mean_response(amount: Floats, signal: Floats, level: NDArray[np.intp]) -> Curve:
    """The mean over levels of signal per amount (PND F 13.1.7-97, 11.2; PND F 13.1:2:3.24-98, formula 8)."""
    response, counts = signal / amount, np.bincount(level)
    by_level = np.bincount(level, response)[counts > 0] / counts[counts > 0]
    return _proportional(float(by_level.mean()), by_level if len(by_level) > 1 else response)


def mean_factor(amount: Floats, signal: Floats) -> Curve:
    """The mean over injections of amount per signal (NIIGP 1995, clause 7.4)."""
    if (signal <= 0).any():
        return NO_CURVE
    factor = amount / signal
    return _proportional(float(1 / factor.mean()), factor)


def regression(amount: Floats, signal: Floats, powers: list[int], weight: Floats) -> Curve:
    """Weighted least squares, by QR on columns of unit length."""
    if len(np.unique(amount)) < len(powers):
        return NO_CURVE
    root = np.sqrt(weight)
    design = amount[:, None] ** np.array(powers) * root[:, None]
    length = np.linalg.norm(design, axis=0)
    q, r = np.linalg.qr(design / length)
    back = np.linalg.inv(r) / length[:, None]
    found = back @ (q.T @ (signal * root))
    dof = len(amount) - len(powers)
    variance = float(((signal * root - design @ found) ** 2).sum() / dof) if dof else nan
    coefficients, covariance = np.zeros(3), np.zeros((3, 3))
    coefficients[powers] = found
    covariance[np.ix_(powers, powers)] = variance * back @ back.T
    return Curve(coefficients, covariance, dof, variance**0.5)


def signal_at(coefficients: Floats, amount: Floats) -> Floats:
    """`coefficients` is one curve's, shape (3,), or one row per amount."""
    c0, c1, c2 = coefficients.T
    return np.asarray(c0 + (c1 + c2 * amount) * amount)


def slope_at(coefficients: Floats, amount: Floats) -> Floats:
    _, c1, c2 = coefficients.T
    return np.asarray(c1 + 2 * c2 * amount)


def amount_at(coefficients: Floats, signal: Floats) -> Floats:
    """The amount on the curve's rising branch; not a number beyond the top of a bending curve."""
    c0, c1, c2 = coefficients.T
    net = signal - c0
    with np.errstate(invalid="ignore", divide="ignore"):
        amount = 2 * net / (c1 + np.sqrt(c1**2 + 4 * c2 * net))
    return np.where(np.isfinite(amount), amount, nan)


def curve_uncertainty(coefficients: Floats, covariance: Floats, amount: Floats) -> Floats:
    """Standard uncertainty of an amount read from the curve, from the curve alone (EURACHEM QUAM, E.4)."""
    gradient = amount[..., None] ** np.arange(3)
    variance = np.einsum("...i,...ij,...j->...", gradient, covariance, gradient)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(np.sqrt(np.maximum(variance, 0)) / np.abs(slope_at(coefficients, amount)))


def odd_levels(response: Floats, spread_pct: float) -> NDArray[np.bool_]:
    """The levels outside the one largest set whose responses agree; none if no set stands out."""
    low = response[:, None]
    agrees = (response >= low) & (200 * (response - low) <= spread_pct * (response + low))
    sizes = agrees.sum(axis=1)
    largest = np.unique(agrees[sizes == sizes.max()], axis=0)
    return ~largest[0] if sizes.max() > 1 and len(largest) == 1 else np.zeros(len(response), bool)

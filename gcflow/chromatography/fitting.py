"""Least-squares peak shapes for a few fused peaks."""

import math

import numpy as np

from gcflow.chromatography.compiled import helper, kernel
from gcflow.chromatography.model import Floats

TAILED, LOPSIDED = range(2)
"""A Gaussian with an exponential tail; a Gaussian with a different width on each side."""
PARAMETERS = 4
"""For each peak: log size, centre, log sigma, and the log of the tail's time or the second sigma."""
MOST_STEPS = 16


@helper
def _shape(family: int, x: Floats, parameters: Floats, values: Floats, slopes: Floats) -> None:
    """One peak's values at x, and their derivatives by its parameters."""
    size, centre = math.exp(parameters[0]), parameters[1]
    sigma, other = math.exp(parameters[2]), math.exp(parameters[3])
    ratio = sigma / other
    for i in range(len(x)):
        z = (x[i] - centre) / sigma
        value = by_centre = by_sigma = by_other = 0.0
        if family == LOPSIDED:
            width = sigma if z < 0 else other
            z = (x[i] - centre) / width
            value = size * math.exp(-min(z * z, 200.0) / 2) / math.sqrt(math.pi / 2) / (sigma + other)
            by_centre = value * z / width
            by_sigma = value * ((z * z if z < 0 else 0.0) - sigma / (sigma + other))
            by_other = value * ((0.0 if z < 0 else z * z) - other / (sigma + other))
        elif z > -6:
            gauss = size * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / other if z < 7 else 0.0
            cut = math.erfc((ratio - z) / math.sqrt(2.0)) if z - ratio < 6 else 2.0
            value = size / (2 * other) * math.exp(ratio * (ratio / 2 - z)) * cut
            by_centre = value / other - gauss / sigma
            by_sigma = value * ratio * ratio - gauss * (ratio + z)
            by_other = value * (ratio * (z - ratio) - 1) + gauss * ratio
        values[i] = slopes[0, i] = value
        slopes[1, i], slopes[2, i], slopes[3, i] = by_centre, by_sigma, by_other


@helper
def _evaluate(family: int, x: Floats, y: Floats, parameters: Floats, curves: Floats, slopes: Floats) -> float:
    """Fill in each peak's curve, and the residuals in the last row of `slopes`; their sum of squares."""
    for k in range(len(curves)):
        first, beyond = PARAMETERS * k, PARAMETERS * (k + 1)
        if family == TAILED:  # Beyond this the tail is no longer measurable and the formula overflows.
            parameters[first + 3] = max(parameters[first + 3], parameters[first + 2] - 2.8)
        _shape(family, x, parameters[first:beyond], curves[k], slopes[first:beyond])
    squares = 0.0
    for i in range(len(x)):
        residual = y[i]
        for k in range(len(curves)):
            residual -= curves[k, i]
        slopes[-1, i] = residual
        squares += residual * residual
    return squares


@helper
def _solve(system: Floats) -> None:
    """Gauss-Jordan elimination of a positive definite system; the answer is left in the last column."""
    size = len(system)
    for pivot in range(size):
        scale = 1 / system[pivot, pivot]
        for column in range(pivot, size + 1):
            system[pivot, column] *= scale
        for row in range(size):
            factor = system[row, pivot] if row != pivot else 0.0
            for column in range(pivot, size + 1):
                system[row, column] -= factor * system[pivot, column]


@kernel
def fit_shapes(family: int, x: Floats, y: Floats, parameters: Floats, curves: Floats) -> float:
    """Levenberg-Marquardt from the given start. Fills `curves`; returns the root mean square residual."""
    size = len(parameters)
    slopes, normal, system = np.empty((size + 1, len(x))), np.empty((size, size + 1)), np.empty((size, size + 1))
    trial = np.empty(size)
    squares = _evaluate(family, x, y, parameters, curves, slopes)
    damping, moved = 1e-2, True
    for _ in range(MOST_STEPS):
        for row in range(size if moved else 0):
            for column in range(row, size + 1):
                product = 0.0
                for i in range(len(x)):
                    product += slopes[row, i] * slopes[column, i]
                normal[row, column] = product
        for row in range(size):
            for column in range(size + 1):
                system[row, column] = normal[min(row, column), max(row, column)]
            # The second term holds back a parameter that the data say little about.
            system[row, row] += damping * (normal[row, row] + 0.1 * squares) + 1e-30
        _solve(system)
        for row in range(size):
            trial[row] = parameters[row] + min(max(system[row, size], -0.7), 0.7)
        tried = _evaluate(family, x, y, trial, curves, slopes)
        moved = tried < squares
        if not moved:
            damping *= 8
            continue
        settled = tried > 0.95 * squares
        squares, damping = tried, damping / 6
        for row in range(size):
            parameters[row] = trial[row]
        if settled:
            break
    return math.sqrt(_evaluate(family, x, y, parameters, curves, slopes) / len(x))

"""Two families of peak shapes and their derivatives, on evenly spaced points.

On such points a Gaussian and an exponential follow by multiplication, at a fraction of the cost of their functions.
"""

import math

import numpy as np

from gcflow.chromatography.compiled import helper
from gcflow.chromatography.model import Floats

TAILED, LOPSIDED = range(2)
"""A Gaussian with an exponential tail; a Gaussian with a different width on each side."""
PARAMETERS = 4
"""For each peak: log size, centre, log sigma, and the log of the tail's time or the second sigma."""
SHORTEST_TAIL = -2.8
"""The log of the tail's time over sigma. A shorter tail cannot be measured."""
REACH = 5.5
"""Beyond this many sigmas a Gaussian is nothing."""
TAIL_REACH = 15.0
"""So is a tail beyond this many of its times."""


def _scaled_erfc_terms() -> tuple[float, ...]:
    """exp(z²/2) erfc(z/√2) as a polynomial in 1 / (z + 4), good to about 1e-6 for z from 0 to 25."""
    z = 1 / np.linspace(1 / 29, 1 / 4, 200) - 4
    exact = np.array([math.exp(x * x / 2) * math.erfc(x / math.sqrt(2)) for x in z])
    return tuple(np.polynomial.Polynomial.fit(1 / (z + 4), exact, 8, w=1 / exact).convert().coef[::-1].tolist())


SCALED_ERFC = _scaled_erfc_terms()


@helper
def _index(x: float, spacing: float, count: int) -> int:
    """The first point at or after x."""
    return math.ceil(min(max(x / spacing, 0.0), float(count)))


@helper
def _gaussian(values: Floats, z: float, dz: float) -> None:
    value, factor, decay = math.exp(-z * z / 2), math.exp(-dz * (z + dz / 2)), math.exp(-dz * dz)
    for i in range(len(values)):
        values[i] = value
        value *= factor
        factor *= decay


@helper
def shape(family: int, spacing: float, parameters: Floats, slopes: Floats) -> tuple[int, int]:
    """Fill `slopes` with one peak's derivatives by its parameters, the first of which is the peak itself.

    Only the returned range of points is written; elsewhere the peak is nothing.
    """
    size, centre = math.exp(parameters[0]), parameters[1]
    sigma, other, count = math.exp(parameters[2]), math.exp(parameters[3]), slopes.shape[1]
    first = _index(centre - REACH * sigma, spacing, count)
    if family == LOPSIDED:
        middle, beyond = _index(centre, spacing, count), _index(centre + REACH * other, spacing, count)
        height, share = size / math.sqrt(math.pi / 2) / (sigma + other), sigma / (sigma + other)
        _half_gaussian(slopes, first, middle, spacing, centre, sigma, height, share, 2)
        _half_gaussian(slopes, middle, beyond, spacing, centre, other, height, 1 - share, 3)
        return first, beyond
    faded = _index(centre + REACH * sigma, spacing, count)
    beyond = max(faded, _index(centre + TAIL_REACH * other, spacing, count))
    start, dz = (first * spacing - centre) / sigma, spacing / sigma
    _gaussian(slopes[0, first:faded], start, dz)
    for i in range(faded, beyond):
        slopes[0, i] = 0.0
    _add_tail(slopes, first, beyond, start, dz, size, sigma, other)
    return first, beyond


@helper
def _half_gaussian(
    slopes: Floats,
    first: int,
    beyond: int,
    spacing: float,
    centre: float,
    sigma: float,
    height: float,
    share: float,
    own: int,
) -> None:
    """`own` is the row of this side's sigma, and `share` its part of the two sigmas' sum."""
    values, by_centre = slopes[0, first:beyond], slopes[1, first:beyond]
    by_own, by_other = slopes[own, first:beyond], slopes[5 - own, first:beyond]
    start, dz = (first * spacing - centre) / sigma, spacing / sigma
    _gaussian(values, start, dz)
    for i in range(len(values)):
        z, value = start + i * dz, values[i] * height
        values[i], by_centre[i] = value, value * z * (1 / sigma)
        by_own[i], by_other[i] = value * (z * z - share), value * (share - 1)


@helper
def _add_tail(
    slopes: Floats, first: int, beyond: int, start: float, dz: float, size: float, sigma: float, time: float
) -> None:
    """Turn the unit Gaussian in the first row into an exponentially modified one."""
    values, by_centre = slopes[0, first:beyond], slopes[1, first:beyond]
    by_sigma, by_time = slopes[2, first:beyond], slopes[3, first:beyond]
    ratio, scale = sigma / time, size / time
    turn = _index(ratio - start, dz, len(values))
    tail, decay = math.exp(ratio * (ratio / 2 - start - turn * dz)), math.exp(-ratio * dz)
    for i in range(len(values)):
        by_time[i] = tail if i >= turn else 0.0
        tail *= decay if i >= turn else 1.0
    for i in range(len(values)):
        z = start + i * dz
        t, scaled = 1 / (abs(ratio - z) + 4), 0.0
        for term in SCALED_ERFC:
            scaled = scaled * t + term
        gauss = values[i] * (scale / math.sqrt(2 * math.pi))
        value = scale * (by_time[i] + values[i] * scaled * (0.5 if i < turn else -0.5))
        values[i], by_centre[i] = value, value * (1 / time) - gauss * (1 / sigma)
        by_sigma[i] = value * ratio * ratio - gauss * (ratio + z)
        by_time[i] = value * (ratio * (z - ratio) - 1) + gauss * ratio

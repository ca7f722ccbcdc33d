"""Between a trace as recorded and the even, unit-free form that the integrator works on."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gcflow.chromatography.compiled import helper, kernel
from gcflow.chromatography.disturbances import remove_spikes
from gcflow.chromatography.model import Floats, Window
from gcflow.chromatography.noise import Scales, curvature_scales, estimate_noise
from gcflow.chromatography.trace import Trace, make_trace

LEAST_POINTS = 8
EVEN = 0.05
"""Times within this share of a step from an even grid are on it."""


class Grid(NamedTuple):
    """Sample i is at origin_s + i * step_s, and a working level y is the signal floor + y * span."""

    origin_s: float
    step_s: float
    floor: float
    span: float

    def samples(self, windows: Sequence[Window]) -> list[Window]:
        return [((start - self.origin_s) / self.step_s, (end - self.origin_s) / self.step_s) for start, end in windows]


def prepare(time_s: Floats, signal: Floats) -> tuple[Grid, Trace, Scales] | None:
    """Scale the signal, measure its noise, bridge its spikes and put it on an even grid. None if it is too short."""
    time_s, working = np.ascontiguousarray(time_s, np.float64), np.array(signal, np.float64)
    if time_s.ndim != 1 or time_s.shape != working.shape:
        raise ValueError(f"time and signal must be of one length, not {time_s.shape} and {working.shape}")
    if len(working) < LEAST_POINTS:
        _check(time_s, working)
        return None
    floor, ceiling, uneven = float(working.min()), float(working.max()), _off_grid(time_s) > 0
    if uneven or not math.isfinite(ceiling - floor):
        _check(time_s, working)
    span = ceiling - floor or 1.0
    trace, scales, top = _normalised(working, floor, span)
    origin_s = float(time_s[0])
    if uneven:
        working, noise = _resampled(time_s - origin_s, working, trace.noise)
        trace, scales = make_trace(working, noise, trace.noise_sd), curvature_scales(working)
    return Grid(origin_s, (float(time_s[-1]) - origin_s) / (len(working) - 1), floor, span * top), trace, scales


@kernel
def _normalised(signal: Floats, floor: float, span: float) -> tuple[Trace, Scales, float]:
    """Works in place. Also returns the share of the span that is left without the spikes."""
    _rescale(signal, floor, span)
    scales = curvature_scales(signal)
    noise, noise_sd = estimate_noise(signal, scales)
    top = 1.0
    if remove_spikes(signal, noise_sd):
        top = 0.0
        for i in range(len(signal)):
            top = max(top, signal[i])
        top = top if top > 0 else 1.0
        _rescale(signal, 0.0, top)  # Saturation is looked for at 1, which must not be where a spike was.
        _rescale(noise, 0.0, top)
        scales = curvature_scales(signal)
    return make_trace(signal, noise, noise_sd / top), scales, top


def _check(time_s: Floats, signal: Floats) -> None:
    if not (np.isfinite(signal).all() and np.isfinite(time_s).all()):
        raise ValueError("time and signal must be finite")
    if (time_s[1:] <= time_s[:-1]).any():
        raise ValueError("time must rise from each point to the next")


@kernel
def _off_grid(time_s: Floats) -> int:
    """How many times are not on an even, rising grid. None is on it if the ends are not numbers."""
    origin_s, count = time_s[0], 0
    step_s = (time_s[-1] - origin_s) / (len(time_s) - 1)
    for i in range(len(time_s)):
        count += not abs(time_s[i] - origin_s - np.int32(i) * step_s) < EVEN * step_s
    return count


@helper
def _rescale(signal: Floats, floor: float, span: float) -> None:
    for i in range(len(signal)):
        signal[i] = (signal[i] - floor) / span


def _resampled(elapsed_s: Floats, signal: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The signal at about its finest rate, and the noise as it is where the rate was coarsest."""
    from scipy.interpolate import PchipInterpolator  # Slow to import, and seldom needed.

    fine_s, coarse_s = np.quantile(np.diff(elapsed_s), [0.05, 0.95])
    count = min(max(round(elapsed_s[-1] / fine_s) + 1, len(signal)), 8 * len(signal))
    even_s = np.linspace(0, elapsed_s[-1], count)
    shift = max(0, round(math.log2(coarse_s / even_s[1])))
    coarser = noise[np.maximum(np.arange(len(noise)) - shift, 0)]
    return np.asarray(PchipInterpolator(elapsed_s, signal)(even_s)), np.maximum(noise, coarser)

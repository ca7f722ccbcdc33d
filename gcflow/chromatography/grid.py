"""Between a trace as recorded and the even, unit-free form that the integrator works on."""

import math
from dataclasses import dataclass

import numpy as np

from gcflow.chromatography.disturbances import remove_spikes
from gcflow.chromatography.model import Floats, Window
from gcflow.chromatography.noise import Scales, curvature_scales, estimate_noise
from gcflow.chromatography.trace import Trace, make_trace

EVEN = 0.05
"""Times within this share of a step from an even grid are on it."""


@dataclass(frozen=True)
class Grid:
    """Sample i is at origin_s + i * step_s, and a working level y is the signal floor + y * span."""

    origin_s: float
    step_s: float
    floor: float
    span: float

    def samples(self, window: Window) -> Window:
        return (window[0] - self.origin_s) / self.step_s, (window[1] - self.origin_s) / self.step_s

    def seconds(self, samples: Floats) -> Floats:
        return self.origin_s + samples * self.step_s

    def levels(self, working: Floats) -> Floats:
        return self.floor + working * self.span


def prepare(time_s: Floats, signal: Floats) -> tuple[Grid, Trace, Scales]:
    """Scale the signal, measure its noise, bridge its spikes and put it on an even grid."""
    floor = float(signal.min())
    span = float(signal.max()) - floor or 1.0
    working = (signal - floor) / span
    scales = curvature_scales(working)
    noise, noise_sd = estimate_noise(working, scales)
    spikes = remove_spikes(working, noise_sd)
    top = float(working.max())
    if 0 < top < 1:  # Saturation is looked for at 1, which must not be where a spike was.
        working, noise, noise_sd, span = working / top, noise / top, noise_sd / top, span * top

    origin_s, length_s = float(time_s[0]), float(time_s[-1] - time_s[0])
    step_s = length_s / (len(time_s) - 1)
    uneven = np.abs(time_s - origin_s - np.arange(len(time_s)) * step_s).max() > EVEN * step_s
    if uneven:
        working, noise = _resampled(time_s - origin_s, working, noise)
        step_s = length_s / (len(working) - 1)
    if spikes or uneven:
        scales = curvature_scales(working)
    return Grid(origin_s, step_s, floor, span), make_trace(working, noise, noise_sd), scales


def _resampled(elapsed_s: Floats, signal: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The signal at about its finest rate, and the noise as it is where the rate was coarsest."""
    from scipy.interpolate import PchipInterpolator  # Slow to import, and seldom needed.

    fine_s, coarse_s = np.quantile(np.diff(elapsed_s), [0.05, 0.95])
    count = min(max(round(elapsed_s[-1] / fine_s) + 1, len(signal)), 8 * len(signal))
    even_s = np.linspace(0, elapsed_s[-1], count)
    shift = max(0, round(math.log2(coarse_s / even_s[1])))
    coarser = noise[np.maximum(np.arange(len(noise)) - shift, 0)]
    return np.asarray(PchipInterpolator(elapsed_s, signal)(even_s)), np.maximum(noise, coarser)

"""The working forms of a trace and of its peak table.

Inside the integrator time is counted in samples and the signal spans 0 to 1, so no
threshold can depend on the time origin, the sampling unit or the signal's scale.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gcflow.chromatography.compiled import helper, kernel
from gcflow.chromatography.model import Floats

Table: TypeAlias = NDArray[Any]
"""Rows of `PEAK`, in elution order."""
Row: TypeAlias = Any

FWHM_IN_SIGMA = 2.3548
TIE = 1e-3
"""Levels closer than this many noise SDs are equal, so that rounding never settles a choice."""

# What a row is.
OPEN, EDGE, SETTLED, DROPPED = range(4)
# How a bound was found; `BOUND_LETTERS` spells them.
BASE, VALLEY, FITTED, TANGENT, CUT_OFF, MANUAL = range(6)
BOUND_LETTERS = "BVFTEM"

PEAK = np.dtype(
    [
        (name, np.float64)
        for name in (
            *("apex", "left", "right", "sigma", "rise", "significance"),  # left and right: inflections
            *("start", "end", "own_start", "own_end", "base_start", "base_mid", "base_end"),
            *("area", "variance", "height", "width", "tailing"),
        )
    ]
    + [(name, np.int64) for name in ("state", "level", "start_kind", "end_kind")]
    + [(name, np.bool_) for name in ("firm", "shoulder", "joined", "clipped")],
    align=True,
)


class Trace(NamedTuple):
    """An evenly sampled signal, with what is needed to average it over any stretch in one step."""

    signal: Floats
    total: Floats
    """total[i] is the sum of the samples before i."""
    noise: Floats
    """noise[k] is the standard deviation of a mean over 2**k samples."""
    noise_sd: float


def rows_in(peaks: Table, *states: int) -> Table:
    """A copy of the rows that are in one of these states."""
    state = peaks["state"]
    wanted = state == states[0]
    for other in states[1:]:
        wanted |= state == other
    return peaks.compress(wanted)


def merged(*tables: Table) -> Table:
    """The rows of all the tables, in elution order."""
    # As bytes, because NumPy joins records slowly, one field at a time.
    peaks = np.concatenate([table.view(np.uint8) for table in tables]).view(PEAK)
    return peaks.take(np.argsort(peaks["apex"], kind="stable"))


def make_trace(signal: Floats, noise: Floats, noise_sd: float) -> Trace:
    """The signal with its running sums."""
    total = np.empty(len(signal) + 1)
    _accumulate(signal, total)
    return Trace(signal, total, noise, noise_sd)


@kernel
def _accumulate(signal: Floats, total: Floats) -> None:
    running = total[0] = 0.0
    for i in range(len(signal)):
        running += signal[i]
        total[i + 1] = running


@helper
def mean_at(total: Floats, centre: float, width: float) -> float:
    """The mean signal over `width` samples about `centre`; a width of 1 interpolates."""
    count = len(total) - 1
    low = min(max(centre + 0.5 - width / 2, 0.0), count - 1.0)
    high = min(max(centre + 0.5 + width / 2, 1.0), float(count))
    i, j = int(low), min(int(high), count - 1)
    part = (total[j + 1] - total[j]) * (high - j) - (total[i + 1] - total[i]) * (low - i)
    return float((total[j] - total[i] + part) / (high - low))


@helper
def noise_at(noise: Floats, width: float) -> float:
    """The standard deviation of a mean over `width` samples."""
    level = min(math.log2(max(width, 1.0)), len(noise) - 1.001)
    k = int(level)
    return float(noise[k] + (noise[k + 1] - noise[k]) * (level - k))


@helper
def baseline_at(peak: Row, x: float) -> float:
    """The parabola through a peak's three baseline values."""
    along = (x - peak.start) / max(peak.end - peak.start, 1e-6)
    bulge = peak.base_mid - (peak.base_start + peak.base_end) / 2
    return float(peak.base_start + (peak.base_end - peak.base_start + 4 * bulge * (1 - along)) * along)


@helper
def smoothing(peak: Row, noise_sd: float) -> float:
    """Samples to average when reading a level near this peak: more for a faint one."""
    return float(max(1.0, peak.sigma * min(1.0, 5 * math.sqrt(noise_sd / max(peak.rise, noise_sd)))))


@helper
def slope_at(total: Floats, x: float, width: float) -> float:
    """The slope between the means on either side of x."""
    return (mean_at(total, x + width / 2, width) - mean_at(total, x - width / 2, width)) / width


@helper
def lowest(trace: Trace, first: float, last: float, slope: float, width: float) -> float:
    """Where the smoothed signal lies furthest beneath a line of this slope."""
    steps = max(2, int((last - first) / max(0.5, width / 3) + 0.501))
    place, least = first, math.inf
    for step in range(steps + 1):
        x = first + (last - first) * step / steps
        level = mean_at(trace.total, x, width) - slope * (x - first)
        if level < least - TIE * trace.noise_sd:
            place, least = x, level
    return place

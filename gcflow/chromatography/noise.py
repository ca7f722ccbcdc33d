"""The trace's own noise, at every scale from one sample to the whole run."""

import math
from typing import NamedTuple

import numpy as np

from gcflow.chromatography.compiled import helper, kernel
from gcflow.chromatography.model import Floats

CHUNK = 16
BLOCK = 32
WHITE_GAIN = 0.64
"""The curvature filter's response to noise of unit standard deviation."""
LEAST_NOISE = 2e-8
"""As a share of the signal's range: about the rounding of single precision."""
LEVELS = 24


class Scales(NamedTuple):
    """Downward curvature at scales of 1, 2, 4... samples, laid end to end."""

    curvature: Floats
    offsets: np.ndarray[tuple[int], np.dtype[np.int64]]
    """Level k is curvature[offsets[k] : offsets[k + 1]], one value for every 2**k samples."""


def curvature_scales(signal: Floats) -> Scales:
    """Filter the signal with a second derivative, halve its rate, and repeat."""
    sizes = [size for level in range(LEVELS) if (size := len(signal) >> level) >= 8]
    offsets = np.array([0, *sizes]).cumsum()
    scales = Scales(np.zeros(offsets[-1]), offsets)
    _fill_scales(signal.copy(), scales)
    return scales


@kernel
def _fill_scales(z: Floats, scales: Scales) -> None:
    for level in range(len(scales.offsets) - 1):
        out = scales.curvature[scales.offsets[level] : scales.offsets[level + 1]]
        size = len(out)
        for i in range(size - 6):
            inner = 4 * z[i + 3] + z[i + 2] + z[i + 4]
            out[i + 3] = (inner - 2 * (z[i + 1] + z[i + 5]) - z[i] - z[i + 6]) / 8
        before = 2 * z[0] - z[1]
        for i in range(size // 2):
            first, second = z[2 * i], z[2 * i + 1]
            after = z[2 * i + 2] if 2 * i + 2 < size else 2 * second - first
            z[i] = (before + 3 * (first + second) + after) / 8
            before = second


def estimate_noise(signal: Floats, scales: Scales) -> tuple[Floats, float]:
    """The standard deviation of a mean over 2**k samples for each k, and that of one sample.

    A scale is believed while its quiet stretches are many, alike and symmetric. From the first
    scale at which peaks crowd those out, the noise is taken not to grow any further.
    """
    noise = np.empty(LEVELS)
    _noise_by_scale(signal, scales, noise, np.empty((3, len(signal))))
    return noise, max(float(noise[0]), 0.68 * math.hypot(*noise[:5]))


@kernel
def _noise_by_scale(signal: Floats, scales: Scales, noise: Floats, work: Floats) -> None:
    floor = max(LEAST_NOISE, 0.22 * _quantum(signal))
    believed = True
    for level in range(len(noise)):
        spread, share, skew = math.inf, 0.0, math.inf
        if level + 1 < len(scales.offsets):
            inner = scales.curvature[scales.offsets[level] + 3 : scales.offsets[level + 1] - 3]
            spread, share, skew = _quiet_spread(inner, work)
        believed = believed and share >= 0.5 and skew < 0.4
        if level == 0:
            if skew >= 0.4:
                spread = min(spread, 1.5 * _white_noise(signal, work[0]))
        else:
            finer = noise[level - 1]
            spread = max(min(spread, (4.0 if believed else 1.0) * finer), 0.6 * finer)
        noise[level] = max(spread, floor)


@helper
def _quiet_spread(curvature: Floats, work: Floats) -> tuple[float, float, float]:
    """The noise in the quietest chunks, the share of chunks as quiet, and the skewness of those."""
    variances, cubes, ranked = work[0], work[1], work[2]
    count = 0
    for chunk in range(len(curvature) // CHUNK):
        centre = square = cube = 0.0
        for i in range(CHUNK):
            centre += curvature[chunk * CHUNK + i] / CHUNK
        for i in range(CHUNK):
            value = curvature[chunk * CHUNK + i] - centre
            square += value * value
            cube += value * value * value
        if square > 1e-24:  # Padding and saturation are not quiet baseline.
            variances[count] = ranked[count] = square / CHUNK
            cubes[count] = cube / CHUNK
            count += 1
    if count < 3:
        return math.inf, 0.0, math.inf
    limit = 4.5 * quantile(ranked[:count], 0.2)
    quiet, square, cube = 0, 0.0, 0.0
    for chunk in range(count):
        if variances[chunk] <= limit:
            quiet += 1
            square += variances[chunk]
            cube += cubes[chunk]
    spread = math.sqrt(square / quiet)
    skew = cube / quiet / (spread * spread * spread) if count >= 6 else math.inf
    return spread / WHITE_GAIN, quiet / count, skew


@helper
def _fourth_difference(signal: Floats, i: int) -> float:
    return float(abs(signal[i] + signal[i + 4] - 4 * (signal[i + 1] + signal[i + 3]) + 6 * signal[i + 2]))


@helper
def _white_noise(signal: Floats, work: Floats) -> float:
    """From the lower quartile of fourth differences, which smooth peaks hardly touch."""
    count = len(signal) - 4
    for i in range(count):
        work[i] = _fourth_difference(signal, i)
    return quantile(work[:count], 0.25) / (0.3186 * math.sqrt(70.0))


@helper
def _quantum(signal: Floats) -> float:
    """The converter's step where repeated values show it, else zero."""
    repeats, least = 0, 1.0
    for i in range(len(signal) - 1):
        step = abs(signal[i + 1] - signal[i])
        repeats += step == 0
        least = min(least, step if step > 0 else 1.0)
    return least if repeats > 0.05 * len(signal) else 0.0


@helper
def quantile(values: Floats, share: float) -> float:
    """Select a quantile in linear time, reordering the values."""
    rank, low, high = int(share * len(values)), 0, len(values) - 1
    while low < high:
        pivot, i, j = values[rank], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i += 1
                j -= 1
        if j < rank:
            low = i
        if rank < i:
            high = j
    return float(values[rank])


def local_noise(signal: Floats, noise_sd: float) -> Floats:
    """How many times noisier than usual each block of samples is: bleed and tall peaks add noise."""
    factors = np.ones(len(signal) // BLOCK + 1)
    _local_noise(signal, noise_sd, factors, np.empty((3, len(factors) + 5)))
    return factors


@kernel
def _local_noise(signal: Floats, noise_sd: float, factors: Floats, work: Floats) -> None:
    count = (len(signal) - 4) // BLOCK
    if count < 5:
        return
    roughness, levels, ranked = work[0], work[1], work[2]
    for block in range(count):
        rough, level = 0.0, 1.0
        for i in range(block * BLOCK, (block + 1) * BLOCK):
            rough += _fourth_difference(signal, i)
            level = min(level, signal[i])
        roughness[block] = ranked[block] = rough / BLOCK
        levels[block] = level
    usual = max(quantile(ranked[:count], 0.3), noise_sd)
    for block in range(count):
        ranked[block] = levels[block]
    ground = quantile(ranked[:count], 0.2)
    for block in range(len(factors)):
        first = min(max(block - 1, 0), count - 3)
        a, b, c = roughness[first], roughness[first + 1], roughness[first + 2]
        median = max(min(a, b), min(max(a, b), c))
        # Crowded narrow peaks are rough too, so the factor is capped near the baseline.
        most = 4 + 0.03 * max(levels[min(block, count - 1)] - ground, 0.0) / noise_sd
        factors[block] = min(max(median / usual / 1.2, 1.0), most)

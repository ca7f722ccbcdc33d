"""Baselines fitted to the smooth background on both sides of a peak, and drop lines."""

import math

import numpy as np

from gcflow.chromatography.bounds import outer_feet, touching
from gcflow.chromatography.compiled import helper, kernel
from gcflow.chromatography.trace import (
    BASE,
    EDGE,
    OPEN,
    SETTLED,
    VALLEY,
    Row,
    Table,
    Trace,
    lowest,
    mean_at,
    noise_at,
    smoothing,
)

BOXES = 10
"""The two flanks are read as this many means."""
TERMS = 5
"""A baseline is a polynomial of at most the fourth degree."""
DWARFED = 8.0
"""A peak this many times lower than its neighbour may be riding on it."""
BROADER = 3.0
"""A neighbour this many times wider is background."""
BENT = 8.0
"""The chi-square by which a cubic must beat a line."""
MOST_UNDER_CURVE = 4
MISFIT = 0.002
"""Beyond the noise, flanks may stray from a smooth curve by this share of the peak's height."""
Curve = tuple[float, float, float, float]
"""A baseline's level at the start, middle and end, and the standard uncertainty of its mean level."""


@helper
def _fit_flanks(trace: Trace, start: float, end: float, before: float, after: float, slack: float) -> Curve:
    """The simplest polynomial that both flanks call for; infinite uncertainty if none fits."""
    half, centre = (end - start) / 2, (start + end) / 2
    # Rows: the powers of x, then the signal. Columns: the boxes, then the start, the mean and the end.
    rows = np.empty((TERMS + 1, BOXES + 3))
    for i in range(BOXES + 3):
        x, reach, level = i - BOXES - 1.0, 1.0 if i == BOXES + 1 else 0.0, 0.0
        if i < BOXES:
            width = (after if i % 2 else before) / (BOXES // 2)
            away = half + (i // 2 + 0.5) * width
            x, reach = (away if i % 2 else -away) / half, width / 2 / half
            level = mean_at(trace.total, centre + x * half, max(width, 1.0))
        x2, r2 = x * x, reach * reach  # Each power is averaged over x ± reach.
        rows[0, i], rows[1, i], rows[2, i], rows[3, i] = 1.0, x, x2 + r2 / 3, x * (x2 + r2)
        rows[4, i], rows[TERMS, i] = x2 * x2 + 2 * x2 * r2 + r2 * r2 / 5, level
    noise = noise_at(trace.noise, (before + after) / BOXES)
    line = curve = (0.0, 0.0, 0.0, 0.0)
    leverage = bend = misfit = 0.0
    for power in range(TERMS):  # Gram-Schmidt: each row is made orthogonal to those above it.
        norm = weight = squares = 0.0
        for i in range(BOXES):
            norm += rows[power, i] * rows[power, i]
        for row in range(power + 1, TERMS + 1):
            weight = 0.0
            for i in range(BOXES):
                weight += rows[power, i] * rows[row, i] / norm
            for i in range(BOXES + 3):
                rows[row, i] -= weight * rows[power, i]
        explained = weight * weight * norm
        # The fourth power is for a steep, smooth background; on a gentle one it would follow wander.
        if power == 4 and (bend < 1e4 * noise * noise or explained < BENT / 2 * noise * noise):
            break
        for i in range(BOXES):
            squares += rows[TERMS, i] * rows[TERMS, i]
        misfit = math.sqrt(squares / (BOXES - power - 1))
        leverage += rows[power, BOXES + 1] * rows[power, BOXES + 1] / norm
        first, mean, last = -rows[TERMS, BOXES], -rows[TERMS, BOXES + 1], -rows[TERMS, BOXES + 2]
        # The middle value is that of the parabola with the same ends and the same mean.
        curve = (first, (6 * mean - first - last) / 4, last, math.sqrt(leverage))
        line = curve if power == 1 else line
        bend += explained if power > 1 else 0.0
    if misfit > 1.7 * noise + min(slack, 0.02 * math.sqrt(bend) + slack / 10):
        return 0.0, 0.0, 0.0, math.inf
    if bend < BENT * max(noise, misfit) * max(noise, misfit):
        return line[0], line[1], line[2], math.hypot(line[3] * noise, (curve[1] - line[1]) / 3)
    bulge = curve[1] - (curve[0] + curve[2]) / 2
    return curve[0], curve[1], curve[2], math.hypot(curve[3] * max(noise, misfit), 0.02 * bulge)


@helper
def flank_baseline(trace: Trace, start: float, end: float, low: float, high: float, rise: float) -> Curve:
    """The baseline from the longest flanks between `low` and `high` that are smooth."""
    span, low, high = end - start, max(low, 0.0), min(high, len(trace.signal) - 1.0)
    least = max(3.0, 0.2 * span)
    length = max(span, 5.0)
    while min(start - low, high - end, length) >= least:
        before, after = min(length, start - low), min(length, high - end)
        slack = MISFIT * rise * min(before, after) / span
        curve = _fit_flanks(trace, start, end, min(before, 2 * after), min(after, 2 * before), slack)
        if curve[3] < math.inf:
            return curve
        length *= 0.48
    return 0.0, 0.0, 0.0, math.inf


@helper
def _level(curve: Curve, along: float) -> float:
    first, mid, last, _ = curve
    return first + (last - first + (4 * mid - 2 * (first + last)) * (1 - along)) * along


@helper
def lay(peaks: Table, curve: Curve) -> None:
    """Put one baseline under neighbours that already have their bounds."""
    start, span = peaks[0].start, peaks[-1].end - peaks[0].start
    for k in range(len(peaks)):
        peak = peaks[k]
        peak.base_start = _level(curve, (peak.start - start) / span)
        peak.base_mid = _level(curve, ((peak.start + peak.end) / 2 - start) / span)
        peak.base_end = _level(curve, (peak.end - start) / span)
        doubt = curve[3] * (peak.end - peak.start)
        peak.variance = doubt * doubt
        peak.start_kind = VALLEY if k > 0 else BASE
        peak.end_kind = VALLEY if k + 1 < len(peaks) else BASE


@helper
def valley(trace: Trace, one: Row, other: Row, slope: float) -> float:
    """The lowest point between two peaks; beside a shoulder, the point where the signal bends most."""
    width = min(smoothing(one, trace.noise_sd), smoothing(other, trace.noise_sd))
    first, last = one.apex + one.sigma / 4, other.apex - other.sigma / 4
    if last <= first:
        return float((one.apex + other.apex) / 2)
    x = lowest(trace, first, last, slope, width)
    if first + 0.01 < x < last - 0.01:
        return x
    if x > (first + last) / 2:
        first = max(first, other.left - 1.5 * other.sigma)
    else:
        last = min(last, one.right + 1.5 * one.sigma)
    chord = (mean_at(trace.total, last, width) - mean_at(trace.total, first, width)) / (last - first)
    return lowest(trace, first, last, chord, width)


@helper
def drop_lines(trace: Trace, peaks: Table, slope: float) -> None:
    for k in range(1, len(peaks)):
        peaks[k - 1].end = peaks[k].start = valley(trace, peaks[k - 1], peaks[k], slope)


@helper
def _room(peak: Row, neighbour: Row, rise: float) -> float:
    """How close to a neighbour the flank may go: up its tail if it is far taller."""
    before = neighbour.apex < peak.apex
    if neighbour.sigma > BROADER * peak.sigma:
        return float(peak.apex + (-20 if before else 20) * peak.sigma)
    if neighbour.state == EDGE or neighbour.rise > DWARFED * rise:
        clear = 2 * neighbour.sigma
        return float(neighbour.right + clear if before else neighbour.left - clear)
    return float(neighbour.own_end if before else neighbour.own_start)


@helper
def _cluster(trace: Trace, peaks: Table, first: int) -> tuple[int, float, float]:
    """The last of a run of touching peaks of like size, and the run's greatest and least heights."""
    last, rise, least = first, peaks[first].rise, peaks[first].rise
    while last + 1 < len(peaks):
        one, other = peaks[last], peaks[last + 1]
        unlike = max(rise, other.rise) > DWARFED * min(rise, other.rise)
        unlike = unlike or max(one.sigma, other.sigma) > BROADER * min(one.sigma, other.sigma)
        if unlike or one.state != OPEN or other.state != OPEN or not touching(trace, one, other):
            break
        last, rise, least = last + 1, max(rise, other.rise), min(least, other.rise)
    return last, rise, least


@kernel
def settle_clear_peaks(trace: Trace, peaks: Table) -> None:
    """Give a baseline to each peak or small cluster with smooth background on both sides.

    It makes no difference whether that background is flat, column bleed or a solvent's tail.
    """
    first = 0
    while first < len(peaks):
        last, rise, least = _cluster(trace, peaks, first)
        head, tail, cluster = peaks[first], peaks[last], peaks[first : last + 1]
        low = _room(head, peaks[first - 1], rise) if first > 0 else 0.0
        high = _room(tail, peaks[last + 1], rise) if last + 1 < len(peaks) else len(trace.signal) - 1.0
        first = last + 1
        if head.state != OPEN or len(cluster) > MOST_UNDER_CURVE:
            continue
        start, end = head.start, tail.end
        if len(cluster) > 1:
            start, end = outer_feet(trace, peaks, first - len(cluster), last)
        curve = flank_baseline(trace, start, end, low, high, least)
        if curve[3] == math.inf or curve[1] - (curve[0] + curve[2]) / 2 > curve[3] / 10:
            # Tails go on beneath the noise, and arch a baseline that is fitted too close.
            wider = flank_baseline(trace, start - head.sigma, end + tail.sigma, low, high, least)
            if wider[3] < math.inf:
                curve, start, end = wider, start - head.sigma, end + tail.sigma
        if curve[3] * (end - start) < 0.1 * least * head.sigma + 3 * trace.noise_sd * (end - start):
            head.start, tail.end = start, end
            drop_lines(trace, cluster, (curve[2] - curve[0]) / (end - start))
            lay(cluster, curve)
            for k in range(len(cluster)):
                cluster[k].state = SETTLED

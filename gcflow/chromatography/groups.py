"""The straight baselines under groups of touching peaks."""

import math

import numpy as np

from gcflow.chromatography.baseline import MOST_UNDER_CURVE, drop_lines, flank_baseline, lay
from gcflow.chromatography.bounds import beyond_ledge, draw_in, foot_level, group_end
from gcflow.chromatography.compiled import helper, kernel
from gcflow.chromatography.model import Floats
from gcflow.chromatography.trace import (
    CUT_OFF,
    LEDGE,
    OPEN,
    SETTLED,
    Row,
    Table,
    Trace,
    baseline_at,
    mean_at,
    noise_at,
    slope_at,
    smoothing,
)

NEARLY_DOWN = 0.15
"""A wide valley beneath this share of the lower peak is on the baseline."""
LONGEST_REACH = 40.0
"""So is one this many times its two peaks' sigmas from any other support."""
LONGEST_HULL = 250
"""Peaks over one straight baseline, at most; it keeps the time linear in the trace's length."""
SHARP = 3.0
"""Two peaks overlap in a valley that bends by this many times its height within a sigma."""


@kernel
def settle_groups(trace: Trace, peaks: Table, auto: bool, every_valley: bool) -> None:
    """Give each group a baseline that no valley lies beneath."""
    first = 0
    while first < len(peaks):
        last = group_end(peaks, first)
        low = peaks[first - 1].end if first > 0 else 0.0
        high = peaks[last + 1].start if last + 1 < len(peaks) else len(trace.signal) - 1.0
        if peaks[first].state == OPEN:
            _settle_group(trace, peaks[first : last + 1], low, high, auto, every_valley)
        first = last + 1


@helper
def _settle_group(trace: Trace, group: Table, low: float, high: float, auto: bool, every_valley: bool) -> None:
    """`low` and `high` are the nearest bounds of other groups."""
    head, tail, least = group[0], group[-1], math.inf
    for k in range(len(group)):
        least = min(least, group[k].rise)
        group[k].state = SETTLED
    if auto:
        draw_in(trace, head, tail)
    start, end = head.start, tail.end
    if auto:
        head.start = beyond_ledge(trace, head, start, low, mean_at(trace.total, end, max(1.0, tail.sigma / 2)), least)
        tail.end = beyond_ledge(trace, tail, end, high, mean_at(trace.total, start, max(1.0, head.sigma / 2)), least)
    opening, closing = foot_level(trace, head, head.start), foot_level(trace, tail, tail.end)
    cut_start = head.start < 1 and opening - closing > 0.03 * head.rise
    cut_end = tail.end > len(trace.signal) - 2 and closing - opening > 0.03 * tail.rise
    levels = np.empty(len(group) + 1)
    levels[0], levels[-1] = closing if cut_start else opening, opening if cut_end else closing
    drop_lines(trace, group, (levels[-1] - levels[0]) / (tail.end - head.start))
    for k in range(1, len(group)):
        width = min(smoothing(group[k - 1], trace.noise_sd), smoothing(group[k], trace.noise_sd))
        levels[k] = mean_at(trace.total, group[k].start, width)
    anchor = 0
    while anchor < len(group):
        reached = anchor + 1 if every_valley else _next_anchor(trace, group, levels, anchor)
        part = group[anchor:reached]
        curve = (0.0, 0.0, 0.0, math.inf)
        if auto and len(part) == len(group) and len(group) <= MOST_UNDER_CURVE:
            curve = flank_baseline(trace, head.start, tail.end, low, high, least)
        if curve[3] == math.inf:
            one, other = levels[anchor], levels[reached]
            noise = noise_at(trace.noise, smoothing(part[0], trace.noise_sd))
            curve = (one, (one + other) / 2, other, math.hypot(noise, (other - one) / 8))
        lay(part, curve)
        anchor = reached
    head.start_kind = CUT_OFF if cut_start else LEDGE if head.start < start else head.start_kind
    tail.end_kind = CUT_OFF if cut_end else LEDGE if tail.end > end else tail.end_kind
    _narrow(head, start, head.end)
    _narrow(tail, tail.start, end)


@helper
def _narrow(peak: Row, start: float, end: float) -> None:
    """Move a peak's bounds along its baseline."""
    if start < end:
        levels = baseline_at(peak, start), baseline_at(peak, (start + end) / 2), baseline_at(peak, end)
        peak.start, peak.end = start, end
        peak.base_start, peak.base_mid, peak.base_end = levels


@helper
def _hull_corner(group: Table, levels: Floats, anchor: int, furthest: int) -> tuple[int, float]:
    """The next corner of the lower convex hull of the valleys, and the slope toward it."""
    best, least = anchor + 1, math.inf
    for k in range(anchor + 1, furthest + 1):
        slope = (levels[k] - levels[anchor]) / (group[k - 1].end - group[anchor].start)
        if slope < least - 1e-13:
            best, least = k, slope
    return best, least


@helper
def _next_anchor(trace: Trace, group: Table, levels: Floats, anchor: int) -> int:
    """The next valley on the baseline: a corner of the hull, or a wide valley that all but reaches it."""
    best, slope = _hull_corner(group, levels, anchor, min(len(group), anchor + LONGEST_HULL))
    for k in range(anchor + 1, best):
        one, other = group[k - 1], group[k]
        lower = min(one.rise, other.rise)
        lift = levels[k] - levels[anchor] - slope * (other.start - group[anchor].start)
        unsupported = min(other.start - group[anchor].start, group[best - 1].end - other.start)
        widths = one.sigma + other.sigma
        if other.apex - one.apex <= 4 * widths:
            continue
        bend = slope_at(trace.total, other.start + widths / 4, widths / 2) - slope_at(
            trace.total, other.start - widths / 4, widths / 2
        )
        nearly_down = bend * widths / 2 / SHARP < lift < NEARLY_DOWN * lower
        rests = nearly_down or unsupported > LONGEST_REACH * widths
        # Only the lowest of its neighbouring valleys will do, or the baseline would form a tent.
        for near in range(max(0, k - 2), min(len(group), k + 2) + 1):
            x = group[near].start if near < len(group) else group[near - 1].end
            rests = rests and levels[near] - slope * (x - other.start) >= levels[k] - 0.003 * lower
        if rests:
            return _hull_corner(group, levels, anchor, k)[0]
    return best

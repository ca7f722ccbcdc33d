"""Who owns the area where peaks overlap: a fitted split, a skim, or else the drop line."""

import math

import numpy as np

from gcflow.chromatography.baseline import DWARFED
from gcflow.chromatography.compiled import helper
from gcflow.chromatography.fitting import fit_shapes
from gcflow.chromatography.measurement import measure_peak, net_at
from gcflow.chromatography.model import Floats
from gcflow.chromatography.shapes import PARAMETERS, TAILED
from gcflow.chromatography.trace import (
    DROPPED,
    FITTED,
    FWHM_IN_SIGMA,
    LEDGE,
    SETTLED,
    TANGENT,
    VALLEY,
    Row,
    Table,
    Trace,
    baseline_at,
    mean_at,
    noise_at,
    smoothing,
)

MOST_FITTED = 5
FAINTEST_FITTED = 20.0
"""In noise SDs. A fainter peak does not show its shape."""
LOW_VALLEY = 0.02
"""Beneath this share of the smaller height, a drop line is as good as any fit."""
GOOD_FIT = 0.008
"""Beyond the noise, a fit may miss the signal by this share of the smallest height."""
HIGH_PEDESTAL = 0.4
"""A dwarfed peak may be skimmed once its valley stands at this share of its height."""
STEEP = 2.5
"""A flank that grows by this factor over two of the rider's sigmas is a neighbour's side, not a tail."""


@helper
def _valley_height(trace: Trace, peak: Row) -> float:
    return net_at(trace.total, peak, peak.start, smoothing(peak, trace.noise_sd))


@helper
def fit_fused(trace: Trace, peaks: Table) -> None:
    """Share out the area of each short run of fused peaks by their fitted shapes, where those fit."""
    first = 0
    for k in range(1, len(peaks) + 1):
        if k < len(peaks) and peaks[k].state == SETTLED and peaks[k].start_kind == VALLEY:
            lower = min(peaks[k - 1].height, peaks[k].height)
            if _valley_height(trace, peaks[k]) > max(LOW_VALLEY * lower, trace.noise_sd):
                continue
        if 1 < k - first <= MOST_FITTED:
            _fit_run(trace, peaks[first:k])
        first = k


@helper
def _fit_run(trace: Trace, peaks: Table) -> None:
    count, start, end = len(peaks), peaks[0].start, peaks[-1].end
    unit, least, whole = math.inf, math.inf, 0.0
    for k in range(count):
        if peaks[k].clipped or peaks[k].area <= 0 or peaks[k].height <= 0:
            return
        unit, least, whole = min(unit, peaks[k].sigma), min(least, peaks[k].height), whole + peaks[k].area
    step = max(1, int(unit / 2.5), int((end - start) / (60 * count)))
    points = int((end - start - 1) / step)
    if points < 2 * PARAMETERS * count or least < FAINTEST_FITTED * trace.noise_sd:
        return
    origin = int(start + 0.999) + (step - 1) / 2
    y, owner = np.empty(points), 0
    for i in range(points):
        while origin + i * step > peaks[owner].end and owner + 1 < count:
            owner += 1
        y[i] = net_at(trace.total, peaks[owner], origin + i * step, float(step)) / least
    noise = noise_at(trace.noise, float(step)) / least
    parameters, curves = np.empty(PARAMETERS * count), np.empty((2, count, points))
    best, misfit = 0, math.inf
    for family in range(2):
        for k in range(count):
            peak, at = peaks[k], PARAMETERS * k
            tailed = family == TAILED
            parameters[at] = math.log(peak.area / least / unit)
            parameters[at + 1] = (peak.apex - origin - (0.4 * peak.sigma if tailed else 0.0)) / unit
            parameters[at + 2] = math.log(peak.sigma / unit * (0.95 if tailed else 1.0))
            parameters[at + 3] = math.log(peak.sigma / unit * (0.5 if tailed else 1.0))
        residual = fit_shapes(family, step / unit, y, parameters, curves[family])
        if residual < 0.9 * misfit:
            best, misfit = family, residual
        if misfit < 1.1 * noise or misfit > 10 * (noise + GOOD_FIT):
            break
    if misfit < 1.5 * noise + GOOD_FIT:
        _adopt(peaks, y, curves[best], origin, float(step), least, max(misfit, noise))


@helper
def _adopt(peaks: Table, y: Floats, curves: Floats, origin: float, step: float, height: float, misfit: float) -> None:
    """Move area across the drop lines as the fit says. The run's total stays as measured."""
    count, points = curves.shape
    for k in range(count):
        top = 0
        for i in range(points):
            top = i if curves[k, i] > curves[k, top] else top
        inside = peaks[k].start < origin + top * step < peaks[k].end
        if not (inside and 0 < top < points - 1 and curves[k, top] > 5 * misfit):
            return
    for k in range(count):
        peak, curve = peaks[k], curves[k]
        area, overlap, top = 0.0, 0.0, 0
        for i in range(points):
            model = 0.0
            for other in range(count):
                model += curves[other, i]
            low = origin + (i - 0.5) * step
            owned = max(0.0, min(low + step, peak.end) - max(low, peak.start)) / step
            share = curve[i] / model if model > 0 else owned
            area += y[i] * (share - owned) * step * height
            overlap += model * share * (1 - share) * step * height
            top = i if curve[i] > curve[top] else top
        bend = 2 * curve[top] - curve[top - 1] - curve[top + 1]
        shift = (curve[top + 1] - curve[top - 1]) / (2 * bend)
        crest = curve[top] + bend * (shift * shift / 2 + (1 - 1 / (step * step)) / 24)
        centre = top + shift
        peak.area += area
        peak.apex, peak.height = origin + centre * step, crest * height
        front, back = _span(curve, top, crest / 2)
        peak.width = (back - front) * step if back > front else FWHM_IN_SIGMA * peak.sigma
        front, back = _span(curve, top, crest / 20)
        peak.tailing = (back - front) / (2 * (centre - front))
        doubt = overlap * min(0.5, 0.03 + 25 * misfit) + misfit * height * peak.width
        peak.variance += doubt * doubt
        peak.shoulder = False
        if k > 0:
            peak.start_kind = peaks[k - 1].end_kind = FITTED


@helper
def _span(curve: Floats, top: int, level: float) -> tuple[float, float]:
    """Where a fitted curve crosses `level` before and after its top; NaN beyond its ends."""
    front = back = math.nan
    for i in range(len(curve) - 1):
        if (curve[i] < level) != (curve[i + 1] < level):
            place = i + (level - curve[i]) / (curve[i + 1] - curve[i])
            front, back = (place, back) if i < top else (front, place)
    return front, back


@helper
def settle_valleys(trace: Trace, peaks: Table, skim: bool) -> None:
    """Skim riders, return unproven shoulders to their peak, drop what has no area, and doubt each drop line."""
    for way in range(1, -2, -2):
        parent = -1
        for step in range(len(peaks)):
            k = step if way > 0 else len(peaks) - 1 - step
            peak = peaks[k]
            if peak.state != SETTLED or peak.start_kind == TANGENT:
                continue
            if parent < 0 or (peak.start_kind if way > 0 else peak.end_kind) != VALLEY:
                parent = k
                continue
            owner = peaks[parent]
            near, width = peak.start if way > 0 else peak.end, smoothing(peak, trace.noise_sd)
            pedestal = net_at(trace.total, peak, near, width)
            uphill = net_at(trace.total, peak, near - way * 2 * peak.sigma, width)
            beyond = net_at(trace.total, peak, peak.start + peak.end - near, width)
            rides = skim and owner.height > DWARFED * peak.height and uphill < STEEP * pedestal
            rides = rides and pedestal > max(beyond, HIGH_PEDESTAL * peak.height)
            leans = peak.shoulder and owner.height > peak.height and pedestal > 0.8 * peak.height
            if not (rides or leans):
                parent = k
                continue
            _widen(owner, peak)
            if rides and _skim(trace, peak):
                owner.area -= peak.area
                owner.variance += peak.variance
            else:
                peak.state = DROPPED
                hidden = min(peak.area, FWHM_IN_SIGMA * peak.sigma * peak.rise)
                owner.variance += hidden * hidden
    for k in range(len(peaks)):
        if not (peaks[k].area > 0 and peaks[k].height > 0):
            peaks[k].state = DROPPED
        if peaks[k].state == SETTLED:
            _doubt_drop_lines(trace, peaks[k])


@helper
def _widen(owner: Row, peak: Row) -> None:
    """Give the owner its neighbour's slice."""
    owner.area += peak.area
    owner.variance += peak.variance
    start, end = min(owner.start, peak.start), max(owner.end, peak.end)
    middle = (start + end) / 2
    owner.base_mid = baseline_at(owner if owner.start <= middle <= owner.end else peak, middle)
    if peak.apex > owner.apex:
        owner.end, owner.base_end, owner.end_kind = end, peak.base_end, peak.end_kind
    else:
        owner.start, owner.base_start, owner.start_kind = start, peak.base_start, peak.start_kind


@helper
def _skim(trace: Trace, peak: Row) -> bool:
    """Redraw a rider's baseline as a sagging curve between its own feet; whether a peak is left."""
    width = smoothing(peak, trace.noise_sd)
    start, end = max(peak.start, peak.own_start), min(peak.end, peak.own_end)
    if not start < peak.apex < end:
        return False
    opening, closing = net_at(trace.total, peak, start, width), net_at(trace.total, peak, end, width)
    high, low = max(opening, closing, 0.0), max(min(opening, closing), 0.0)
    sag = max((high + low) / 2 - math.sqrt(high * low), 0.0)
    sag = min(sag, (high - low) / 4)
    peak.start, peak.end = start, end
    peak.base_start, peak.base_end = mean_at(trace.total, start, width), mean_at(trace.total, end, width)
    peak.base_mid = (peak.base_start + peak.base_end) / 2 - sag
    peak.start_kind = peak.end_kind = TANGENT
    measure_peak(trace, peak)
    doubt = (end - start) * (sag / 2 + noise_at(trace.noise, width)) + 0.1 * peak.area
    peak.variance = doubt * doubt
    return bool(peak.area > 0)


@helper
def _doubt_drop_lines(trace: Trace, peak: Row) -> None:
    width = smoothing(peak, trace.noise_sd)
    before = net_at(trace.total, peak, peak.start, width) if peak.start_kind in (VALLEY, LEDGE) else 0.0
    after = net_at(trace.total, peak, peak.end, width) if peak.end_kind in (VALLEY, LEDGE) else 0.0
    doubt = 0.2 * math.hypot(before, after) * (peak.width + (peak.end - peak.start) / 4)
    peak.variance += doubt * doubt

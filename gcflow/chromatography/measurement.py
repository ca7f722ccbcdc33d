"""Area, height, width and tailing of peaks that have their bounds and baseline."""

import math

from gcflow.chromatography.compiled import helper, inlined, kernel
from gcflow.chromatography.model import Floats
from gcflow.chromatography.trace import (
    CUT_OFF,
    FWHM_IN_SIGMA,
    SETTLED,
    TIE,
    Row,
    Table,
    Trace,
    baseline_at,
    mean_at,
    noise_at,
    smoothing,
)

LOST_TAIL = 0.002
"""Standard uncertainty, as a share of the area, for what lies beyond the bounds."""


@inlined
def net_at(total: Floats, peak: Row, x: float, width: float) -> float:
    """The smoothed signal above the peak's baseline."""
    return mean_at(total, x, width) - baseline_at(peak, x)


@helper
def net_area(total: Floats, peak: Row) -> float:
    """The area between the signal and the baseline."""
    span = peak.end - peak.start
    baseline = (peak.base_start + 4 * peak.base_mid + peak.base_end) / 6
    return float(span * (mean_at(total, peak.start + span / 2, span) - baseline))


@helper
def _crossings(total: Floats, peak: Row, limit: float, width: float) -> tuple[float, float]:
    """How far toward `limit` the peak falls to a half and to a twentieth of its height; NaN if it never does."""
    reach = abs(limit - peak.apex)
    steps = int(reach / max(0.5, peak.sigma / 8) + 1.001)
    above, half, stride = peak.height, math.nan, (limit - peak.apex) / steps
    for step in range(1, steps + 1):
        here = net_at(total, peak, peak.apex + stride * step, width)
        if here <= peak.height / 2 and math.isnan(half):
            half = reach * (step - (peak.height / 2 - here) / (above - here)) / steps
        if here <= peak.height / 20:
            return half, reach * (step - (peak.height / 20 - here) / (above - here)) / steps
        above = here
    return half, math.nan


@helper
def _find_apex(trace: Trace, peak: Row, width: float) -> None:
    """The vertex of the parabola through the highest smoothed value and its neighbours."""
    first = max(peak.start, peak.left - peak.sigma / 2)
    last = min(peak.end, peak.right + peak.sigma / 2)
    crest, top = peak.apex, net_at(trace.total, peak, peak.apex, width)
    for i in range(int(first + 0.999), int(last + 0.001) + 1, max(1, int(width / 4))):
        here = net_at(trace.total, peak, float(i), width)
        if here > top + TIE * trace.noise_sd:
            crest, top = float(i), here
    before = net_at(trace.total, peak, crest - width, width)
    after = net_at(trace.total, peak, crest + width, width)
    bend = 2 * top - before - after
    peak.apex, peak.height = crest, top
    if bend > max(abs(after - before), TIE * trace.noise_sd) * 0.999:
        shift = (after - before) / (2 * bend)
        peak.apex = min(max(crest + shift * width, peak.start), peak.end)
        # Averaging lowers a crest by a known share of its curvature.
        peak.height = top + bend * (shift * shift / 2 + (1 - 1 / (width * width)) / 24)


@helper
def _flag_flat_top(trace: Trace, peak: Row) -> None:
    """Flag a peak that stays at the trace's ceiling for longer than a rounded top could."""
    tolerance = max(5 * trace.noise_sd, 0.002 * peak.height)
    first = last = min(max(int(peak.apex + 0.5), 0), len(trace.signal) - 1)
    if trace.signal[first] < 1 - tolerance or peak.height < 10 * tolerance:
        return
    while first > peak.start and trace.signal[first - 1] >= 1 - tolerance:
        first -= 1
    while last < peak.end and trace.signal[last + 1] >= 1 - tolerance:
        last += 1
    rounded = peak.width * math.sqrt(tolerance / peak.height / math.log(2.0))
    repeats = 0
    for i in range(first, last + 1):
        repeats += trace.signal[i] >= 1 - 0.02 * tolerance
    if last - first >= max(2.0, 2 * rounded) or repeats >= max(3.0, 0.8 * rounded + 1):
        peak.clipped, peak.apex = True, (first + last) / 2
        peak.height = net_at(trace.total, peak, peak.apex, float(last - first))


@helper
def measure_peak(trace: Trace, peak: Row) -> None:
    """Measure one peak above its baseline, and add the noise's share to its variance."""
    total = trace.total
    width = smoothing(peak, trace.noise_sd)
    peak.area = net_area(total, peak)
    _find_apex(trace, peak, width)
    width = max(1.0, width / 2)
    front, front_foot = _crossings(total, peak, peak.start, width)
    back, back_foot = _crossings(total, peak, peak.end, width)
    if math.isnan(front) and math.isnan(back):
        peak.width = FWHM_IN_SIGMA * peak.sigma
    else:  # A side hidden by a neighbour is taken to mirror the other.
        peak.width = 2 * back if math.isnan(front) else 2 * front if math.isnan(back) else front + back
    peak.tailing = (front_foot + back_foot) / (2 * front_foot)
    _flag_flat_top(trace, peak)

    span = peak.end - peak.start
    doubt = math.hypot(span * noise_at(trace.noise, span), LOST_TAIL * peak.area)
    if peak.start_kind == CUT_OFF or peak.end_kind == CUT_OFF:
        hanging = max(net_at(total, peak, peak.start, width), net_at(total, peak, peak.end, width))
        doubt = math.hypot(doubt, hanging * peak.width)
    if peak.clipped:
        doubt = math.hypot(doubt, peak.area / 2)
    peak.variance += doubt * doubt


@kernel
def measure(trace: Trace, peaks: Table) -> None:
    """Measure each settled peak."""
    for k in range(len(peaks)):
        if peaks[k].state == SETTLED:
            measure_peak(trace, peaks[k])

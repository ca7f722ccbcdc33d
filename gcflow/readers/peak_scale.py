"""The unit of a peak table that names none, found by comparing its largest peaks with the trace.

ANDI has one unit for the whole file, yet systems write volts beside mV·s, or mAU beside mAU·min.
"""

from dataclasses import replace
from math import isfinite, log
from statistics import median

import numpy as np

from gcflow.readers.model import Channel, VendorPeak

_PREFIXES = (1.0, 1e-3, 1e-6, 1e-9, 1e3, 1e6)
_AREA_FACTORS = (*_PREFIXES, 60.0)
_TOLERANCE = 4.0
_PEAKS_COMPARED = 3
_GAUSSIAN_AREA = 1.064  # in height × width at half height


def in_units_of(channel: Channel, peaks: list[VendorPeak]) -> tuple[VendorPeak, ...]:
    """The peaks in the channel's unit (× s); left as written, with no unit, where no factor fits."""
    largest = sorted(peaks, key=lambda peak: -peak.area)[:_PEAKS_COMPARED]
    measured = [(peak, *size) for peak in largest if peak.area > 0 and (size := _measure(channel, peak))]
    area_factor = _nearest([area / peak.area for peak, _, area in measured], _AREA_FACTORS)
    if area_factor is None:
        return tuple(peaks)
    height_factor = _nearest([height / peak.height for peak, height, _ in measured], _PREFIXES) or np.nan
    return tuple(
        replace(peak, area=peak.area * area_factor, height=peak.height * height_factor, unit=channel.unit)
        for peak in peaks
    )


def _measure(channel: Channel, peak: VendorPeak) -> tuple[float, float] | None:
    """Rough height and area of the trace's peak at the vendor's retention time."""
    time_s = channel.time_s
    reach_s = (time_s[-1] - time_s[0]) / 30
    bounded = peak.start_s < peak.rt_s < peak.end_s
    start_s, end_s = (peak.start_s, peak.end_s) if bounded else (peak.rt_s - reach_s, peak.rt_s + reach_s)
    first, apex, last = np.searchsorted(time_s, [start_s, peak.rt_s, end_s]).tolist()
    if not first < apex < last:
        return None
    signal = channel.signal[first : last + 1]
    apex += int(signal[apex - first - 1 : apex - first + 1].argmax()) - first - 1
    height = float(signal[apex] - signal.min())
    low = np.flatnonzero(signal < signal[apex] - height / 2)
    left, right = low[low < apex].max(initial=0), low[low > apex].min(initial=len(signal) - 1)
    step_s = float(time_s[first + right] - time_s[first + left]) / max(int(right - left), 1)
    return height, _GAUSSIAN_AREA * height * max(int(right - left) - 1, 1) * step_s


def _nearest(ratios: list[float], factors: tuple[float, ...]) -> float | None:
    logs = [log(ratio) for ratio in ratios if ratio > 0 and isfinite(ratio)]
    return next((f for f in factors if logs and abs(median(logs) - log(f)) < log(_TOLERANCE)), None)

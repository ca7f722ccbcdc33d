"""Peaks that stand on other peaks. The upper ones are measured first and lifted off."""

import numpy as np

from gcflow.chromatography.compiled import helper
from gcflow.chromatography.trace import DROPPED, OPEN, PEAK, TANGENT, Table, Trace, baseline_at, copied, make_trace


@helper
def lift_off(trace: Trace, peaks: Table) -> Trace:
    """The trace with each peak replaced by its baseline, which leaves what it stood on."""
    signal = copied(trace.signal)
    for k in range(len(peaks)):
        peak = peaks[k]
        for i in range(max(int(peak.start + 0.5), 0), min(int(peak.end + 0.5) + 1, len(signal))):
            signal[i] = baseline_at(peak, float(i))
    return make_trace(signal, trace.noise, trace.noise_sd)


@helper
def perched_among(peaks: Table, noise_sd: float) -> Table:
    """Those whose baseline arches, as it would on the top of a broad peak."""
    perched, count = np.empty(len(peaks), PEAK), 0
    for k in range(len(peaks)):
        peak = peaks[k]
        if peak.base_mid - (peak.base_start + peak.base_end) / 2 > max(5 * noise_sd, 0.01 * peak.height):
            perched[count] = peak
            count += 1
    return perched[:count]


@helper
def _first_from(peaks: Table, k: int, x: float) -> int:
    while k < len(peaks) and peaks[k].apex < x:
        k += 1
    return k


@helper
def keep_uncovered(found: Table, perched: Table, known: Table) -> None:
    """Drop all that is `found` after the lifting, but for broad peaks whose tops a perched one hid."""
    i = j = 0
    for k in range(len(found)):
        peak = found[k]
        i, j = _first_from(perched, i, peak.left), _first_from(known, j, peak.left)
        hidden = i < len(perched) and perched[i].apex < peak.right and peak.sigma > 3 * perched[i].sigma
        if peak.state != OPEN or peak.shoulder or not hidden or (j < len(known) and known[j].apex < peak.right):
            peak.state = DROPPED


@helper
def mark_riders(lifted: Table, beneath: Table) -> None:
    """A lifted peak inside the bounds of another was skimmed from it."""
    under = 0
    for k in range(len(lifted) if len(beneath) else 0):
        peak = lifted[k]
        while under + 1 < len(beneath) and beneath[under + 1].start < peak.start:
            under += 1
        if beneath[under].start < peak.start and peak.end < beneath[under].end:
            peak.start_kind = peak.end_kind = TANGENT

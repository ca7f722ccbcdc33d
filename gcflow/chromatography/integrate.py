"""Find and measure the peaks of one trace. docs/integration.md describes each step."""

from collections.abc import Sequence

import numpy as np

from gcflow.chromatography.baseline import settle_clear_peaks, settle_groups
from gcflow.chromatography.bounds import find_feet, join_groups
from gcflow.chromatography.classification import confirm_steps
from gcflow.chromatography.detection import BLIND, detect
from gcflow.chromatography.disturbances import bridge_dips
from gcflow.chromatography.grid import Grid, prepare
from gcflow.chromatography.measurement import lift_off, measure
from gcflow.chromatography.model import Floats, IntegrationSettings, Peaks, Window
from gcflow.chromatography.noise import Scales, curvature_scales, local_noise
from gcflow.chromatography.splitting import fit_fused, settle_valleys
from gcflow.chromatography.trace import (
    BOUND_LETTERS,
    EDGE,
    OPEN,
    PEAK,
    SETTLED,
    TANGENT,
    Table,
    Trace,
    make_trace,
    merged,
    rows_in,
)
from gcflow.chromatography.windows import add_faint_peaks, fixed_peaks, within

DEFAULTS = IntegrationSettings()
LEAST_POINTS = 8
LEAST_SIGNAL_TO_NOISE = 5.0
"""For a peak outside the expected windows, unless the settings give another."""
DEEP = 3.5
"""What `BLIND` is lowered to inside an expected window."""
CODES = np.array([[start + end for end in BOUND_LETTERS] for start in BOUND_LETTERS])


def integrate(
    time_s: Floats, signal: Floats, settings: IntegrationSettings = DEFAULTS, expected: Sequence[Window] = ()
) -> Peaks:
    """The peaks of a trace. It looks deeper in each `expected` window that would otherwise be empty."""
    time_s, signal = _checked(time_s, signal)
    if len(signal) < LEAST_POINTS:
        return _in_units(np.zeros(0, PEAK), Grid(0.0, 1.0, 0.0, 1.0), 1.0)
    grid, recorded, scales = prepare(time_s, signal)
    known, fixed, inhibit = (
        [grid.samples(window) for window in windows] for windows in (expected, settings.fixed, settings.inhibit)
    )
    asked = settings.min_signal_to_noise
    significance = BLIND if asked is None else min(BLIND, max(DEEP, asked))
    local = local_noise(recorded.signal, recorded.noise_sd)

    trace, scales, candidates = _candidates(recorded, scales, local, significance)
    peaks = _settle(trace, candidates, local, settings.baseline)
    if trace is not recorded:
        _doubt_dips(peaks, trace.total - recorded.total)
    if asked is None:
        clear = peaks["height"] >= LEAST_SIGNAL_TO_NOISE * trace.noise_sd
        peaks = peaks.compress(clear | within(peaks["apex"], known))
    if not all(within(peaks["apex"], [window]).any() for window in known):
        peaks = add_faint_peaks(trace, detect(trace, scales, local, DEEP), peaks, known)

    least_height = max(settings.min_height / grid.span, (asked or 0.0) * trace.noise_sd)
    large = (peaks["height"] >= least_height) & (peaks["area"] * grid.span * grid.step_s >= settings.min_area)
    peaks = peaks.compress(large & ~within(peaks["apex"], fixed))
    if fixed:
        peaks = merged(peaks, fixed_peaks(recorded, fixed))
    return _in_units(peaks.compress(~within(peaks["apex"], inhibit)), grid, trace.noise_sd)


def _checked(time_s: Floats, signal: Floats) -> tuple[Floats, Floats]:
    time_s, signal = np.asarray(time_s, np.float64), np.asarray(signal, np.float64)
    if time_s.ndim != 1 or time_s.shape != signal.shape:
        raise ValueError(f"time and signal must be of one length, not {time_s.shape} and {signal.shape}")
    if not (np.isfinite(signal).all() and np.isfinite(time_s).all()):
        raise ValueError("time and signal must be finite")
    if (time_s[1:] <= time_s[:-1]).any():
        raise ValueError("time must rise from each point to the next")
    return time_s, signal


def _candidates(trace: Trace, scales: Scales, local: Floats, significance: float) -> tuple[Trace, Scales, Table]:
    """The trace with its dips bridged, its curvature, and its peaks and steps."""
    candidates = detect(trace, scales, local, significance)
    find_feet(trace, candidates)
    join_groups(trace, candidates, True)
    bridged = trace.signal.copy()
    if bridge_dips(trace, candidates, bridged):
        trace, scales = make_trace(bridged, trace.noise, trace.noise_sd), curvature_scales(bridged)
        candidates = detect(trace, scales, local, significance)
    confirm_steps(trace, candidates)
    return trace, scales, rows_in(candidates, OPEN, EDGE)


def _settle(trace: Trace, candidates: Table, local: Floats, mode: str) -> Table:
    """Measure the peaks that stand clear, lift them off, and measure what they stood on."""
    auto, clear = mode == "auto", candidates[:0]
    if auto:
        find_feet(trace, candidates)
        settle_clear_peaks(trace, candidates)
        clear, candidates = _measured(trace, candidates, auto), rows_in(candidates, OPEN, EDGE)
        beneath = trace.signal.copy()
        lift_off(beneath, clear)
        trace = make_trace(beneath, trace.noise, trace.noise_sd)
        candidates = _with_uncovered(trace, candidates, clear, local)
    if not len(candidates):
        return clear
    find_feet(trace, candidates)
    join_groups(trace, candidates, False)
    settle_groups(trace, candidates, auto, mode == "valley", np.empty(len(candidates) + 1))
    rest = _measured(trace, candidates, auto)
    if len(rest):
        under = np.maximum(np.searchsorted(rest["start"], clear["start"]) - 1, 0)
        riding = (rest["start"][under] < clear["start"]) & (clear["end"] < rest["end"][under])
        for kind in (clear["start_kind"], clear["end_kind"]):
            kind[riding] = TANGENT
    return merged(clear, rest)


def _measured(trace: Trace, candidates: Table, auto: bool) -> Table:
    peaks = rows_in(candidates, SETTLED)
    if not len(peaks):
        return peaks
    measure(trace, peaks)
    if auto:
        fit_fused(trace, peaks)
    settle_valleys(trace, peaks, auto)
    return peaks.compress((peaks["state"] == SETTLED) & (peaks["area"] > 0) & (peaks["height"] > 0))


def _with_uncovered(trace: Trace, candidates: Table, lifted: Table, local: Floats) -> Table:
    """Add the broad peaks whose tops were hidden by a narrow one that is now lifted off."""
    arch = lifted["base_mid"] - (lifted["base_start"] + lifted["base_end"]) / 2
    perched = lifted.compress(arch > np.maximum(5 * trace.noise_sd, 0.01 * lifted["height"]))
    if not len(perched):
        return candidates
    found = rows_in(detect(trace, curvature_scales(trace.signal), local, BLIND), OPEN)

    def count_inside(peaks: Table) -> Floats:
        apexes = np.sort(peaks["apex"])
        return np.asarray(np.searchsorted(apexes, found["right"]) - np.searchsorted(apexes, found["left"]))

    broad = found["sigma"] > 3 * np.interp(found["apex"], perched["apex"], perched["sigma"])
    new = broad & ~found["shoulder"] & (count_inside(perched) > 0) & (count_inside(candidates) == 0)
    return merged(candidates, found.compress(new))


def _doubt_dips(peaks: Table, filled: Floats) -> None:
    """A dip may have eaten into the peak beside it. `filled` is the running sum of what was bridged."""
    samples = np.arange(len(filled))
    after = np.interp(peaks["end"] + peaks["sigma"], samples, filled)
    peaks["variance"] += (0.3 * (after - np.interp(peaks["start"] - peaks["sigma"], samples, filled))) ** 2


def _resolution(rt_s: Floats, width_s: Floats) -> Floats:
    if len(rt_s) < 2:
        return np.full(len(rt_s), np.nan)
    gaps = np.concatenate(([np.inf], rt_s[1:] - rt_s[:-1], [np.inf]))
    between = 1.18 * gaps / np.concatenate(([1.0], width_s[1:] + width_s[:-1], [1.0]))
    return np.where(gaps[:-1] <= gaps[1:], between[:-1], between[1:])


def _in_units(peaks: Table, grid: Grid, noise_sd: float) -> Peaks:
    rt_s, width_s = grid.seconds(peaks["apex"]), peaks["width"] * grid.step_s
    return Peaks(
        rt_s=rt_s,
        area=peaks["area"] * (grid.span * grid.step_s),
        height=peaks["height"] * grid.span,
        start_s=grid.seconds(peaks["start"]),
        end_s=grid.seconds(peaks["end"]),
        baseline_start=grid.levels(peaks["base_start"]),
        baseline_end=grid.levels(peaks["base_end"]),
        baseline_mid=grid.levels(peaks["base_mid"]),
        code=CODES[peaks["start_kind"], peaks["end_kind"]],
        width_s=width_s,
        tailing=peaks["tailing"].copy(),
        signal_to_noise=peaks["height"] / noise_sd,
        resolution=_resolution(rt_s, width_s),
        area_uncertainty=np.sqrt(peaks["variance"]) * (grid.span * grid.step_s),
        clipped=peaks["clipped"].copy(),
    )

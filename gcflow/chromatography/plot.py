"""A picture of a trace with its peaks, for checking baselines by eye."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gcflow.chromatography.model import Floats, Peaks

FILLS = ("#4c78a8", "#f58518")
MOST_LABELS = 40


def baseline_under(peaks: Peaks, index: int, time_s: Floats) -> Floats:
    """One peak's baseline at the given times: the parabola through its start, middle and end values."""
    first, mid, last = peaks.baseline_start[index], peaks.baseline_mid[index], peaks.baseline_end[index]
    along = (time_s - peaks.start_s[index]) / (peaks.end_s[index] - peaks.start_s[index])
    bulge = mid - (first + last) / 2
    return np.asarray(first + (last - first) * along + 4 * bulge * along * (1 - along))


def plot_peaks(time_s: Floats, signal: Floats, peaks: Peaks, path: str | Path, title: str, unit: str) -> None:
    """Write the whole trace above a close-up of its baseline. The path's suffix picks the format."""
    figure = Figure(figsize=(14, 8), layout="constrained")
    whole, close = figure.subplots(2, 1, sharex=True)
    for axes in (whole, close):
        _draw(axes, time_s, signal, peaks)
        axes.set_ylabel(f"Signal, {unit}" if unit else "Signal", parse_math=False)
    whole.set_title(title, parse_math=False)
    close.set_title("Baseline, enlarged", fontsize="medium")
    close.set_xlabel("Time, s")
    _label(whole, time_s, signal, peaks)
    _enlarge(close, signal, peaks)
    figure.savefig(path, dpi=120)


def _draw(axes: Axes, time_s: Floats, signal: Floats, peaks: Peaks) -> None:
    axes.plot(time_s, signal, color="black", linewidth=0.6)
    axes.margins(x=0, y=0.15)
    for index, (start, end) in enumerate(zip(peaks.start_s, peaks.end_s, strict=True)):
        inside = time_s[np.searchsorted(time_s, start, "right") : np.searchsorted(time_s, end)]
        times = np.concatenate(([start], inside, [end]))
        top, base = np.interp(times, time_s, signal), baseline_under(peaks, index, times)
        axes.fill_between(times, base, top, color=FILLS[index % 2], alpha=0.35, linewidth=0)
        axes.plot([start, *times, end], [top[0], *base, top[-1]], color="#d62728", linewidth=0.8)


def _label(axes: Axes, time_s: Floats, signal: Floats, peaks: Peaks) -> None:
    for index in np.argsort(-peaks.area)[:MOST_LABELS]:
        rt_s = float(peaks.rt_s[index])
        text = f"{rt_s:.1f} {peaks.code[index]}{' clipped' if peaks.clipped[index] else ''}"
        apex = (rt_s, float(np.interp(rt_s, time_s, signal)))
        axes.annotate(text, apex, (0, 3), textcoords="offset points", ha="center", fontsize=7, rotation=90)


def _enlarge(axes: Axes, signal: Floats, peaks: Peaks) -> None:
    if not len(peaks.rt_s):
        return
    levels = np.concatenate((peaks.baseline_start, peaks.baseline_end, np.quantile(signal, [0.02, 0.5])))
    room = max(float(np.ptp(levels)), 0.05 * float(np.median(np.abs(peaks.height))))
    if room > 0:
        axes.set_ylim(levels.min() - 0.2 * room, levels.max() + room)

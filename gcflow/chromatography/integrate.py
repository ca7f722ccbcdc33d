"""Find and measure the peaks of one trace."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from gcflow.chromatography.model import Floats, IntegrationSettings, Peaks, Window

DEFAULTS = IntegrationSettings()


def integrate(
    time_s: Floats, signal: Floats, settings: IntegrationSettings = DEFAULTS, expected: Sequence[Window] = ()
) -> Peaks:
    """The peaks of a trace, each over a straight baseline."""
    rows = []
    if len(signal) > 8:
        smooth = gaussian_filter1d(np.asarray(signal, float), 1.5)
        noise = max(float(np.median(np.abs(np.diff(signal, 2)))) / 1.65, 1e-7 * float(np.ptp(signal)), 1e-300)
        least = (settings.min_signal_to_noise or 8) * noise
        apexes, found = find_peaks(smooth, prominence=least, width=1.5)
        for k, apex in enumerate(apexes):
            a = max(0, int(apex - 3.5 * (apex - found["left_ips"][k])))
            b = min(len(signal) - 1, int(apex + 5 * (found["right_ips"][k] - apex)))
            if k:
                a = max(a, apexes[k - 1] + int(np.argmin(smooth[apexes[k - 1] : apex])))
            if k + 1 < len(apexes):
                b = min(b, apex + int(np.argmin(smooth[apex : apexes[k + 1]])))
            t = time_s[a : b + 1]
            net = signal[a : b + 1] - np.interp(t, t[[0, -1]], smooth[[a, b]])
            width = found["widths"][k] * (t[-1] - t[0]) / (b - a)
            area = np.trapezoid(net, t)
            rows.append((time_s[apex], area, net.max(), t[0], t[-1], smooth[a], smooth[b], width, noise))
    rt, area, height, start, end, low, high, widths, noises = np.array(rows).reshape(-1, 9).T
    unknown = np.full(len(rt), np.nan)
    return Peaks(
        rt, area, height, start, end, low, high, (low + high) / 2, np.full(len(rt), "BB"), widths,
        unknown, height / noises, unknown, noises * (end - start) / 4, np.zeros(len(rt), bool),
    )  # fmt: skip

"""Chromatograms: tailing peaks and noise on a wandering baseline."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc

from gcflow.simulation.model import Injection

Counts = NDArray[np.int64]
TAILING = 0.5
"""The tail's time constant over the Gaussian width."""
NOISE_UV = 3.0
BASELINE_UV = 1500.0


@dataclass(frozen=True)
class Column:
    retention_s: dict[str, float]
    run_s: float
    first_sigma_s: float
    broadening: float
    """Seconds of width gained in a second on the column."""

    def sigma_s(self, compound: str) -> float:
        return self.first_sigma_s + self.broadening * self.retention_s[compound]


def tailing_peak(offset_s: NDArray[np.float64], sigma_s: float) -> NDArray[np.float64]:
    """An exponentially modified Gaussian of unit area."""
    z = offset_s / sigma_s
    shape = np.exp(0.5 / TAILING**2 - z / TAILING) * erfc((1 / TAILING - z) / np.sqrt(2))
    return np.asarray(shape / (2 * TAILING * sigma_s))


def draw_trace(column: Column, injection: Injection, points: int, step_s: float, rng: np.random.Generator) -> Counts:
    """The detector's signal in whole microvolts."""
    time_s = np.arange(points) * step_s
    elapsed = time_s / column.run_s
    level, slope, bleed = rng.random(3)
    signal = BASELINE_UV * (1 + 0.1 * level) + elapsed * (40 * (slope - 0.5) + 60 * bleed * elapsed)
    signal += rng.normal(0, NOISE_UV, points)
    for compound, area in injection.areas.items():
        centre_s, sigma_s = column.retention_s[compound] * injection.retention_scale, column.sigma_s(compound)
        under = slice(max(int((centre_s - 6 * sigma_s) / step_s), 0), int((centre_s + 12 * sigma_s) / step_s))
        signal[under] += area * tailing_peak(time_s[under] - centre_s, sigma_s)
    return np.asarray(np.rint(signal), np.int64)

"""The simulated injection that every test writes, in each format in turn."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

SAMPLE = "Air 007"
INJECTED_AT = datetime(2026, 3, 14, 15, 9, 26)
RT_S, SIGMA_S, HEIGHT, AREA = 90.0, 3.0, 20_000, 150_398


@dataclass(frozen=True)
class Run:
    """One Gaussian peak in whole counts, on a baseline with a ripple."""

    points: int = 400
    step_s: float = 0.5
    start_s: float = 0.0

    @cached_property
    def time_s(self):
        return self.start_s + np.arange(self.points) * self.step_s

    @cached_property
    def counts(self):
        peak = HEIGHT * np.exp(-0.5 * ((self.time_s - RT_S) / SIGMA_S) ** 2)
        return np.rint(peak).astype(int) + 100 + np.arange(self.points) % 3

    @property
    def rows(self):
        return zip(self.time_s.tolist(), self.counts.tolist(), strict=True)


RUN = Run()

"""Simulated chromatograms with exact areas. Every shape is a probability density times the area."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal, stats

SHAPES = ("gaussian", "tailing", "fronting", "lognormal", "logistic")
NOISES = ("white", "filtered", "smooth", "pink", "quantised", "hum")
SCENES = ("blank", "isolated", "small", "fused", "riders", "crowded", "disturbed", "sparse")


@dataclass(frozen=True)
class Simulated:
    time_s: np.ndarray
    signal: np.ndarray
    rt_s: np.ndarray
    area: np.ndarray
    height: np.ndarray


def gaussian(time_s, rt_s, sigma_s, area):
    return area * stats.norm.pdf(time_s, rt_s, sigma_s)


def density(shape, z, skew):
    """A peak of unit area and about unit width; skew runs from 0 to 1."""
    if shape == "tailing":
        return stats.exponnorm.pdf(z, 0.2 + 1.6 * skew)
    if shape == "fronting":
        return stats.skewnorm.pdf(z, -1 - 3 * skew, scale=1.5)
    if shape == "lognormal":
        spread = 0.1 + 0.25 * skew
        return stats.lognorm.pdf(z, spread, -1 / spread, 1 / spread)
    return stats.logistic.pdf(z, scale=0.62) if shape == "logistic" else stats.norm.pdf(z)


def noise(colour, count, rng):
    """Noise with a standard deviation of about 1."""
    white = rng.normal(size=count)
    if colour == "quantised":
        return 0.6 * white
    if colour == "filtered":
        white = signal.lfilter([1], [1, -rng.uniform(0.5, 0.9)], white)
    elif colour == "smooth":
        white = ndimage.gaussian_filter1d(white, rng.uniform(1, 4))
    elif colour == "pink":
        white = np.fft.irfft(np.fft.rfft(white) / np.sqrt(np.arange(count // 2 + 1) + 1), count)
    elif colour == "hum":
        white += 2 * np.sin(np.arange(count) * rng.uniform(0.5, 2.5))
    return white / white.std()


def _layout(scene, rng, sigma_at):
    """Retention time and height of each peak."""
    slots = np.linspace(150, 820, 8) + rng.uniform(-12, 12, 8)
    if scene == "blank":
        return []
    if scene == "crowded":
        peaks, rt_s = [], 60.0
        while (rt_s := rt_s + sigma_at(rt_s) * (4 + rng.exponential(5))) < 850:
            peaks.append((rt_s, 10 ** rng.uniform(2.3, 3.7)))
        return peaks
    low, high = {"small": (1.6, 2.2), "riders": (2.2, 3.2)}.get(scene, (2.3, 4.5))
    peaks = [(rt_s, 10 ** rng.uniform(low, high)) for rt_s in slots]
    if scene == "fused":
        for rt_s, height in peaks[:]:
            partner = max(200, height * 10 ** rng.uniform(-1.1, 1.1))
            peaks.append((rt_s + sigma_at(rt_s) * rng.uniform(3.3, 6.5), partner))
    return sorted(peaks)


def _disturbances(time_s, peaks, rng, sigma_at):
    """A step, a dip or a spike beside each peak."""
    extra = np.zeros_like(time_s)
    for rt_s, height in peaks:
        sigma_s, size, kind = sigma_at(rt_s), height * rng.uniform(0.1, 1), rng.integers(3)
        side = rng.choice([-1, 1])
        if kind == 0:
            at = rt_s + side * sigma_s * rng.uniform(9, 13)
            extra += rng.choice([-1, 1]) * size * stats.norm.cdf(time_s, at, rng.uniform(0.01, 0.5))
        elif kind == 1:
            at = rt_s + side * sigma_s * rng.uniform(7, 10)
            extra -= size * np.exp(-0.5 * ((time_s - at) / sigma_s) ** 2)
        else:
            extra[np.searchsorted(time_s, rt_s + sigma_s * rng.uniform(-12, 12))] += side * size
    return extra


def simulate(scene, seed):
    """One 15-minute run; the seed picks the shape, noise, rate, widths and background."""
    rng = np.random.default_rng([SCENES.index(scene), seed])
    shape, colour = SHAPES[seed % len(SHAPES)], NOISES[seed % len(NOISES)]
    first_sigma_s, growth = rng.uniform(0.5, 1.3), rng.uniform(0, 1.5)
    rate_hz = rng.uniform(1.1, 1.8) / first_sigma_s if scene == "sparse" else rng.choice([5, 10, 25])
    time_s = np.arange(0, 900, 1 / rate_hz)

    def sigma_at(rt_s):
        return first_sigma_s * (1 + growth * rt_s / 900)

    total = 300 + rng.uniform(-0.1, 0.1) * time_s + noise(colour, len(time_s), rng)
    total += rng.uniform(0, 400) * stats.logistic.cdf(time_s, rng.uniform(500, 850), rng.uniform(40, 90))
    total += rng.uniform(0, 8) * np.sin(time_s / rng.uniform(40, 120) + rng.uniform(0, 6))
    peaks, skew = _layout(scene, rng, sigma_at), rng.uniform()
    curves = []
    for rt_s, height in peaks:
        sigma_s = sigma_at(rt_s) * rng.uniform(0.9, 1.1)
        unit = density(shape, np.clip((time_s - rt_s) / sigma_s, -60, 60), skew * rng.uniform(0.8, 1))
        curves.append((unit / sigma_s, height * sigma_s / unit.max()))
    if scene == "riders":
        slow = stats.exponnorm.pdf(time_s, rng.uniform(10, 40), 95, 2)
        fast = stats.exponnorm.pdf(time_s, rng.uniform(1, 3), 95, 2)
        curves.insert(0, (0.3 * slow + 0.7 * fast, 10 ** rng.uniform(5.7, 6.7)))
    if scene == "disturbed":
        total += _disturbances(time_s, peaks, rng, sigma_at)
    total += sum(area * unit for unit, area in curves)
    return Simulated(
        time_s,
        np.round(total / 2) * 2 if colour == "quantised" else total,
        np.array([time_s[unit.argmax()] for unit, _ in curves]),
        np.array([area for _, area in curves]),
        np.array([area * unit.max() for unit, area in curves]),
    )

"""Retention indices and the separation of neighbouring peaks."""

import numpy as np
from numpy.typing import NDArray

from gcflow.chromatography.model import Floats

NEIGHBOUR_SHARE = 0.1


def linear_index(rt_s: Floats, ladder_rt_s: Floats, ladder_index: Floats) -> Floats:
    """Van den Dool and Kratz's index, between the alkanes that were found; not a number outside them."""
    found = ~np.isnan(ladder_rt_s)
    if found.sum() < 2:
        return np.full(len(rt_s), np.nan)
    return np.asarray(np.interp(rt_s, ladder_rt_s[found], ladder_index[found], left=np.nan, right=np.nan))


def separation(rt_s: Floats, width_s: Floats, height: Floats, named: NDArray[np.bool_]) -> Floats:
    """For each named peak, the least Δt/(w₁ + w₂) to a named peak or one at least a tenth as high.

    Not a number where there is no such neighbour (PND F 13.1:2:3.24-98, clause 6).
    """
    own = np.flatnonzero(named)
    with np.errstate(divide="ignore", invalid="ignore"):
        apart = np.abs(rt_s - rt_s[own, None]) / (width_s + width_s[own, None])
    counts = (named | (height >= NEIGHBOUR_SHARE * height[own, None])) & (np.arange(len(rt_s)) != own[:, None])
    least = np.full(len(rt_s), np.nan)
    if len(own):
        least[own] = np.fmin.reduce(np.where(counts, apart, np.nan), axis=1)
    return least

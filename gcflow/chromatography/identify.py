"""Give peaks their names: one to one, in elution order, allowing for drift and for missing peaks."""

import numpy as np
from numpy.typing import NDArray

from gcflow.chromatography.model import Floats

NONE = -1
SHARP = 0.003
"""How closely, relative to its time, a peak follows a drift that other peaks have established."""
ALWAYS_SEARCHED = 0.03
"""Once the drift is known a wide window is halved, but never to less than this."""
PEAKS_FOR_DRIFT = 3
SIZE_WEIGHT = 0.5
"""A tenfold smaller peak is worth e^-0.5 as much; one that lies a tolerance off, 0.7 as much."""


def assign(rt_s: Floats, area: Floats, expected_s: Floats, window_pct: float) -> NDArray[np.intp]:
    """For each expected time, the index of its peak, or NONE."""
    assigned = np.full(len(expected_s), NONE)
    window = window_pct / 100
    inside = np.abs(rt_s / expected_s[:, None] - 1) <= window
    candidates = np.flatnonzero(inside.any(axis=0))
    if not len(candidates):
        return assigned
    if inside.sum(axis=0).max() == inside.sum(axis=1).max() == 1 and window <= ALWAYS_SEARCHED:
        return np.where(inside.any(axis=1), inside.argmax(axis=1), NONE)
    candidates = candidates[np.argsort(rt_s[candidates], kind="stable")]
    order = np.argsort(expected_s, kind="stable")
    times, sizes, expected = rt_s[candidates], np.fmax(area[candidates], 1e-300), expected_s[order]
    inside = inside[np.ix_(order, candidates)]

    drifted = _follow_drift(times, expected, inside)
    off = np.abs(times / (expected if drifted is None else drifted)[:, None] - 1)
    if drifted is not None:
        inside &= off <= max(window / 2, ALWAYS_SEARCHED)
    tolerance = window / 3 if drifted is None else min(SHARP, window / 3)
    # Any peak in the window is worth more than none, but one close match outweighs two distant ones.
    closeness = np.where(inside, (1 + (off / tolerance) ** 2) ** -0.5, -np.inf)
    by_time = _align(closeness)
    # Size tells a peak from a ripple. A peak that another compound accounts for is no rival.
    owned = by_time[:, None] == np.arange(len(times))
    rivals = inside & (owned | ~owned.any(axis=0))
    largest = np.where(rivals, sizes, sizes.min()).max(axis=1, keepdims=True)
    smallness = np.clip(np.log10(largest) - np.log10(sizes), 0, 3)
    weight = SIZE_WEIGHT if drifted is None else SIZE_WEIGHT / 4
    matched = _align(closeness * np.exp(-weight * smallness)) if smallness[owned].any() else by_time
    assigned[order] = np.where(matched == NONE, NONE, candidates[matched])
    return assigned


def _follow_drift(times: Floats, expected: Floats, inside: NDArray[np.bool_]) -> Floats | None:
    """The expected times after the stretch or shift that most peaks agree on; None if too few do."""
    if min(inside.any(axis=1).sum(), len(times)) < PEAKS_FOR_DRIFT:
        return None
    compound, peak = np.nonzero(inside)
    stretched = expected * (times[peak] / expected[compound])[:, None]
    shifted = expected + (times[peak] - expected[compound])[:, None]
    trials = np.concatenate([stretched, shifted])
    agreement = np.exp(-0.5 * ((_nearest(times, trials) - trials) / (SHARP * expected)) ** 2)
    size = np.abs(trials / expected - 1).mean(axis=1)
    best = trials[np.argmax(agreement.sum(axis=1) - 10 * size)]
    nearest = _nearest(times, best)
    close = np.abs(nearest - best) <= 2 * SHARP * expected
    if len(np.unique(nearest[close])) < PEAKS_FOR_DRIFT:
        return None
    return np.asarray(best + np.median((nearest - best)[close] / expected[close]) * expected)


def _nearest(times: Floats, targets: Floats) -> Floats:
    return np.asarray(times[np.searchsorted((times[1:] + times[:-1]) / 2, targets)])


def _align(worth: Floats) -> NDArray[np.intp]:
    """The order-keeping, one-to-one matching of rows to columns that is worth most."""
    rows, columns = worth.shape
    best = np.zeros((rows + 1, columns + 1))
    for row in range(rows):
        best[row + 1, 1:] = np.maximum.accumulate(np.maximum(best[row, 1:], best[row, :-1] + worth[row]))
    matched, column = np.full(rows, NONE), columns
    for row in range(rows, 0, -1):
        if best[row, column] > best[row - 1, column]:
            column = int(np.argmax(best[row, : column + 1])) - 1
            matched[row - 1] = column
    return matched

"""Choosing and joining the rows of peak tables."""

import numpy as np

from gcflow.chromatography.compiled import helper, kernel
from gcflow.chromatography.trace import DROPPED, PEAK, SETTLED, Table


@helper
def remaining(peaks: Table) -> Table:
    """The rows that are not dropped, moved to the front of the table."""
    count = 0
    for k in range(len(peaks)):
        if peaks[k].state != DROPPED:
            peaks[count] = peaks[k]
            count += 1
    return peaks[:count]


@helper
def take_settled(peaks: Table) -> Table:
    """A copy of the settled rows. In `peaks` they are dropped."""
    settled, count = np.empty(len(peaks), PEAK), 0
    for k in range(len(peaks)):
        if peaks[k].state == SETTLED:
            settled[count] = peaks[k]
            peaks[k].state = DROPPED
            count += 1
    return settled[:count]


@kernel
def merged(one: Table, other: Table) -> Table:
    """The rows of both, in elution order. Each is nearly so: measuring may move an apex past its neighbour's."""
    both, i, j = np.empty(len(one) + len(other), PEAK), 0, 0
    for k in range(len(both)):
        if j == len(other) or (i < len(one) and one[i].apex <= other[j].apex):
            peak, i = one[i], i + 1
        else:
            peak, j = other[j], j + 1
        place = k
        while place > 0 and both[place - 1].apex > peak.apex:
            both[place] = both[place - 1]
            place -= 1
        both[place] = peak
    return both

"""The columns of the relaxation. Each gives one rotation other trajectories than its anchors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from airday.system.arrays import Floats, Ints, ints, offsets, ranges


class Columns(NamedTuple):
    """Column c has the trajectories from `start[c]` to `start[c + 1]`, one per changed flight.

    They name no problem, so what a cluster has found can be handed to the whole day.
    `share` is how much of each the relaxation uses, from 0 to 1.
    """

    start: Ints
    trajectory: Ints
    share: Floats

    def take(self, kept: Ints) -> "Columns":
        sizes = np.diff(self.start)[kept]
        trajectory = self.trajectory[ranges(self.start[kept], sizes)]
        return Columns(offsets(sizes), trajectory, self.share[kept])


def joined(parts: Sequence[Columns]) -> Columns:
    return Columns(
        offsets(np.concatenate([ints([]), *(np.diff(part.start) for part in parts)])),
        np.concatenate([ints([]), *(part.trajectory for part in parts)]),
        np.concatenate([np.zeros(0), *(part.share for part in parts)]),
    )

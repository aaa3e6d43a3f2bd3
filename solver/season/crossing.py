"""Cross two plans: where they differ, take the better one in each place that stands alone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled, inlined

Unsigned = NDArray[np.uint32]


class Candidates(NamedTuple):
    """Chooser n has the candidates from `start[n]` to `start[n + 1]`.

    Candidate c changes the rows from `entry_start[c]` to `entry_start[c + 1]`. Unsigned indices
    spare numba a test.
    """

    start: Ints
    entry_start: Unsigned
    row: Unsigned
    change: NDArray[np.float32]
    cost_change: Floats


@compiled
def take_better_places(candidates: Candidates, best: Ints, room: Ints, other: Ints) -> None:
    """A place is the choosers that are joined by rows which some mixture would overload.

    `room` is what the best plan leaves, and follows it.
    """
    differing = np.flatnonzero(best != other)
    start, row, change = _differences(candidates, best, other, differing, len(room))
    most, net = np.zeros_like(room), np.zeros_like(room)
    for entry in range(len(row)):
        most[row[entry]] += max(change[entry], 0)
        net[row[entry]] += change[entry]
    place, owner = np.arange(len(differing)), np.full(len(room), -1)
    for n in range(len(differing)):
        for own in row[start[n] : start[n + 1]]:
            if most[own] > room[own]:
                owner[own] = n if owner[own] < 0 else owner[own]
                place[_root(place, n)] = _root(place, owner[own])

    more_excess, more_cost = np.zeros(len(differing), np.int64), np.zeros(len(differing))
    for own in np.flatnonzero(owner >= 0):
        more_excess[_root(place, owner[own])] += max(net[own] - room[own], 0) - max(-room[own], 0)
    for n, chooser in enumerate(differing):
        cost = candidates.cost_change
        more_cost[_root(place, n)] += cost[other[chooser]] - cost[best[chooser]]
    for n, chooser in enumerate(differing):
        if (more_excess[_root(place, n)], more_cost[_root(place, n)]) <= (0, 0.0):
            best[chooser] = other[chooser]
            for entry in range(start[n], start[n + 1]):
                room[row[entry]] -= change[entry]


@compiled
def _differences(
    candidates: Candidates, old: Ints, new: Ints, choosers: Ints, rows: int
) -> tuple[Ints, Ints, Ints]:
    """For each chooser, how going from its old to its new candidate changes the rows."""
    entry_start, most = candidates.entry_start, 0
    for candidate in np.append(old[choosers], new[choosers]):
        most += int(entry_start[candidate + 1] - entry_start[candidate])
    start, tally = np.zeros(len(choosers) + 1, np.int64), np.zeros(rows, np.int64)
    row, change, size = np.empty(most, np.int64), np.empty(most, np.int64), 0
    for n, chooser in enumerate(choosers):
        for candidate, sign in ((old[chooser], -1), (new[chooser], 1)):
            for entry in range(entry_start[candidate], entry_start[candidate + 1]):
                tally[candidates.row[entry]] += sign * int(candidates.change[entry])
        for candidate in (old[chooser], new[chooser]):
            for own in candidates.row[entry_start[candidate] : entry_start[candidate + 1]]:
                if tally[own]:
                    row[size], change[size], tally[own] = own, tally[own], 0
                    size += 1
        start[n + 1] = size
    return start, row[:size], change[:size]


@inlined
def _root(place: Ints, n: int) -> int:
    while place[n] != n:
        place[n] = place[place[n]]
        n = place[n]
    return n

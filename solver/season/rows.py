"""The rows of one class: the windows that it could overfill, and its turnarounds."""

from typing import NamedTuple

import numpy as np

from airday.season.timetable import Turnarounds
from airday.season.windows import REFUSED, Movements, window_loads
from airday.system.arrays import Bools, Ints, ints, offsets, ranges
from airday.system.compiling import compiled


class Choosers(NamedTuple):
    """Chooser n is `series[n]`. It may take the steps from `low` to `high`, if there are any."""

    series: Ints
    flights: Ints
    low: Ints
    high: Ints
    may_refuse: Bools


class TieSpans(NamedTuple):
    """Chooser n has the spans from `start[n]` to `start[n + 1]`.

    Each says that it is in a turnaround's `row` if its step is from `first` to `last`.
    """

    start: Ints
    row: Ints
    first: Ints
    last: Ints


def contested_windows(movements: Movements, choosers: Choosers, room: Ints, cells: int) -> Ints:
    """Those that the choosers could overfill. `cells` is the number that one limit has.

    On many dates a window is within reach of the very same series, and only the tightest counts.
    """
    series, low, high = (
        of[choosers.low <= choosers.high] for of in (choosers.series, choosers.low, choosers.high)
    )
    windows = np.flatnonzero(window_loads(movements, series, low, high, len(room)) > room)
    marks = np.random.default_rng(0).integers(-(2**62), 2**62, len(movements.size))
    sums = window_loads(movements._replace(size=marks), series, low, high, len(room))[windows]
    timed = _timed_marks(movements, marks, series, low, high, len(room))[windows]
    # The same for two windows only if each use stands as far from the start of both.
    mark = timed - windows * sums
    order = np.lexsort((room[windows], mark, windows // cells))
    return np.sort(windows[order[np.diff(mark[order], prepend=0) != 0]])


@compiled
def _timed_marks(
    movements: Movements, marks: Ints, series: Ints, low: Ints, high: Ints, cells: int
) -> Ints:
    """For each window, the marks of the uses within reach, each times its cell. It may overflow."""
    total = np.zeros(cells + 1, np.int64)
    for n, own in enumerate(series):
        for use in range(movements.use_start[own], movements.use_start[own + 1]):
            for date in range(movements.date_start[own], movements.date_start[own + 1]):
                cell = movements.date_cell[date] + movements.use_cell[use]
                total[cell + low[n] - movements.width[use] + 1] += marks[use] * (cell + cells)
                total[cell + high[n] + 1] -= marks[use] * (cell + cells)
    return np.cumsum(total)[:cells]


def tie_spans(ties: Turnarounds, choosers: Choosers, first_row: int) -> tuple[TieSpans, int]:
    """For turnarounds between choosers, with the number of their rows. Each row holds one.

    One row on the two displacements would give a weak bound. So for each step there is a row that
    "the one is there or later" shares with "the other is then too early".
    """
    low, high = choosers.low, choosers.high
    one, other = np.append(ties.inbound, ties.outbound), np.append(ties.outbound, ties.inbound)
    lag, together = np.append(ties.least, -ties.most), np.tile(ties.together, 2)
    first = np.maximum(low[one], low[other] - lag + 1)
    sizes = np.maximum(high[one] - first + 1, 0) * (low[other] <= high[other])
    tie, step = np.repeat(np.arange(len(one)), sizes), ranges(first, sizes)
    row, paired = first_row + np.arange(len(tie)), np.flatnonzero(together)
    pair_row = first_row + len(tie) + np.arange(len(paired))
    # Where both fly or neither, refusing the one clashes with any time of the other.
    parts: list[tuple[Ints | int, ...]] = [
        (one[tie], row, step, np.where(together[tie], REFUSED, REFUSED - 1)),
        (other[tie], row, -REFUSED, np.minimum(step + lag[tie], REFUSED) - 1),
        (one[paired], pair_row, REFUSED, REFUSED),
        (other[paired], pair_row, -REFUSED, REFUSED - 1),
    ]
    chooser, *columns = np.hstack([np.broadcast_arrays(*part) for part in parts])
    order = np.lexsort((columns[0], chooser))
    start = offsets(np.bincount(chooser, minlength=len(low)))
    return TieSpans(start, *(ints(column[order]) for column in columns)), len(tie) + len(paired)

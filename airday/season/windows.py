"""Limits as cells of five minutes, and what series put in them. Compiled: there are millions.

Every limit has a cell for each step of the season, and the limits lie end to end. A window is known
by its first cell. Displacing a series moves each of its movements along by that many cells.
"""

from typing import NamedTuple

import numpy as np

from airday.system.arrays import Ints
from airday.system.compiling import compiled, inlined

# In place of a displacement in steps, beyond any real one.
REFUSED = 511
# In place of a capacity, where no window starts.
UNLIMITED = 2**40


class Movements(NamedTuple):
    """Series s flies on the dates from `date_start[s]` to `date_start[s + 1]`.

    On each it makes the uses from `use_start[s]` to `use_start[s + 1]`: one for each end that a
    limit counts. As requested, a use puts `size` in the cell `date_cell + use_cell`, and so in the
    `width` windows that start there or just before.
    """

    date_start: Ints
    date_cell: Ints
    use_start: Ints
    use_cell: Ints
    width: Ints
    size: Ints


@compiled
def window_loads(movements: Movements, series: Ints, low: Ints, high: Ints, cells: int) -> Ints:
    """The most in each window, if each of the series is anywhere from its low to its high step."""
    load = np.zeros(cells + 1, np.int64)
    for n, own in enumerate(series):
        for use in range(movements.use_start[own], movements.use_start[own + 1]):
            first = movements.use_cell[use] + low[n] - movements.width[use] + 1
            end, size = movements.use_cell[use] + high[n] + 1, movements.size[use]
            for date in range(movements.date_start[own], movements.date_start[own + 1]):
                load[movements.date_cell[date] + first] += size
                load[movements.date_cell[date] + end] -= size
    for cell in range(cells):
        load[cell + 1] += load[cell]
    return load[:cells]


@compiled
def book(movements: Movements, room: Ints, series: int, step: int, sign: int) -> bool:
    """Take room for a series, or with -1 give it back. Returns whether its windows then hold."""
    least = 0
    if step != REFUSED:
        for use in range(movements.use_start[series], movements.use_start[series + 1]):
            end, size = movements.use_cell[use] + step + 1, sign * movements.size[use]
            for date in range(movements.date_start[series], movements.date_start[series + 1]):
                last = movements.date_cell[date] + end
                for window in range(last - movements.width[use], last):
                    room[window] -= size
                    least = min(least, room[window])
    return least == 0


@compiled
def has_room(movements: Movements, room: Ints, series: int, step: int, booked: int) -> bool:
    """Whether a series that is `booked` at one step has room at another, each use taken alone."""
    if step == REFUSED:
        return True
    for use in range(movements.use_start[series], movements.use_start[series + 1]):
        for date in range(movements.date_start[series], movements.date_start[series + 1]):
            cell = movements.date_cell[date] + movements.use_cell[use]
            for start in range(step - movements.width[use] + 1, step + 1):
                if lacks_room(movements, use, room[cell + start], start, booked):
                    return False
    return True


@inlined
def lacks_room(movements: Movements, use: int, room: int, start: int, booked: int) -> bool:
    """In the window that starts this far from a use's request, which it may be in already."""
    is_in = booked != REFUSED and booked - movements.width[use] < start <= booked
    return bool(room < (0 if is_in else movements.size[use]))


@inlined
def nth_nearest(turn: int) -> int:
    """The steps in the order 0, 1, -1, 2, -2."""
    return (turn + 1) // 2 if turn % 2 else -turn // 2

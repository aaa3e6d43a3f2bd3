"""Move one series at a time: out of an overload, or back towards its request."""

from typing import NamedTuple

import numpy as np

from airday.season.timetable import Turnarounds
from airday.season.windows import REFUSED, Movements, book, has_room, nth_nearest
from airday.system.arrays import Bools, Ints, offsets
from airday.system.compiling import compiled
from solver.season.rows import Choosers


class Partners(NamedTuple):
    """Chooser n has the turnarounds from `start[n]` to `start[n + 1]`.

    If both fly, its steps less those of the `other` stay from `least` to `most`.
    """

    start: Ints
    other: Ints
    least: Ints
    most: Ints
    together: Bools


def partners_of(ties: Turnarounds, count: int) -> Partners:
    own = np.append(ties.outbound, ties.inbound)
    order = np.argsort(own, kind="stable")
    return Partners(
        offsets(np.bincount(own, minlength=count)),
        np.append(ties.inbound, ties.outbound)[order],
        np.append(ties.least, -ties.most)[order],
        np.append(ties.most, -ties.least)[order],
        np.tile(ties.together, 2)[order],
    )


@compiled
def settle(
    movements: Movements, choosers: Choosers, partners: Partners, room: Ints, step: Ints
) -> None:
    """`room` is what the steps leave, and follows them. Afterwards none could go back alone."""
    by_size = np.argsort(choosers.flights, kind="mergesort")
    # Moving is tried for all before any is refused, since another's move may have made room.
    for may_refuse in (False, True):
        for chooser in by_size:
            if not _fits(movements, choosers, partners, room, step, chooser, step[chooser], True):
                has_moved = _move(movements, choosers, partners, room, step, chooser, REFUSED)
                if may_refuse and not has_moved:
                    _refuse(movements, choosers, partners, room, step, chooser)
    has_gained = True
    while has_gained:
        has_gained = False
        for chooser in by_size[::-1]:
            if step[chooser] != 0:
                has_gained |= _move(
                    movements, choosers, partners, room, step, chooser, abs(step[chooser])
                )
            if step[chooser] == REFUSED:
                has_gained |= _readmit_pair(movements, choosers, partners, room, step, chooser)


@compiled
def _fits(
    movements: Movements,
    choosers: Choosers,
    partners: Partners,
    room: Ints,
    step: Ints,
    chooser: int,
    wanted: int,
    keeps_pairs: bool,
) -> bool:
    for tie in range(partners.start[chooser], partners.start[chooser + 1]):
        other = step[partners.other[tie]]
        if REFUSED in (wanted, other):
            if keeps_pairs and partners.together[tie] and wanted != other:
                return False
        elif not partners.least[tie] <= wanted - other <= partners.most[tie]:
            return False
    return has_room(movements, room, choosers.series[chooser], wanted, step[chooser])


@compiled
def _move(
    movements: Movements,
    choosers: Choosers,
    partners: Partners,
    room: Ints,
    step: Ints,
    chooser: int,
    nearer_than: int,
) -> bool:
    """To the nearest time that fits, if there is one."""
    low, high = choosers.low[chooser], choosers.high[chooser]
    for turn in range(2 * min(nearer_than, max(high, -low) + 1) - 1):
        wanted = nth_nearest(turn)
        if (
            low <= wanted <= high
            and _fits(movements, choosers, partners, room, step, chooser, wanted, True)
            and _rebook(movements, room, step, chooser, choosers.series[chooser], wanted)
        ):
            return True
    return False


@compiled
def _rebook(
    movements: Movements, room: Ints, step: Ints, chooser: int, series: int, wanted: int
) -> bool:
    """Two ends in one window may not both fit, though each does. Then it stays where it is."""
    book(movements, room, series, step[chooser], -1)
    if book(movements, room, series, wanted, 1):
        step[chooser] = wanted
        return True
    book(movements, room, series, wanted, -1)
    book(movements, room, series, step[chooser], 1)
    return False


@compiled
def _refuse(
    movements: Movements, choosers: Choosers, partners: Partners, room: Ints, step: Ints, first: int
) -> None:
    """With all that fly only together with it, unless one of them must fly."""
    group = [first]
    for chooser in group:
        if not choosers.may_refuse[chooser]:
            return
        for tie in range(partners.start[chooser], partners.start[chooser + 1]):
            if partners.together[tie] and partners.other[tie] not in group:
                group.append(partners.other[tie])
    for chooser in group:
        _rebook(movements, room, step, chooser, choosers.series[chooser], REFUSED)


@compiled
def _readmit_pair(
    movements: Movements, choosers: Choosers, partners: Partners, room: Ints, step: Ints, one: int
) -> bool:
    """Two that fly only together can never come back alone."""
    low, high, series = choosers.low[one], choosers.high[one], choosers.series[one]
    other = -1
    for tie in range(partners.start[one], partners.start[one + 1]):
        if partners.together[tie]:
            if other not in (-1, partners.other[tie]):
                return False
            other = partners.other[tie]
    for turn in range((2 * max(high, -low) + 1) * (other >= 0)):
        wanted = nth_nearest(turn)
        if (
            low <= wanted <= high
            and _fits(movements, choosers, partners, room, step, one, wanted, False)
            and _rebook(movements, room, step, one, series, wanted)
        ):
            if _move(movements, choosers, partners, room, step, other, REFUSED):
                return True
            _rebook(movements, room, step, one, series, REFUSED)
    return False

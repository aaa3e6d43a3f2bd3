"""Why each series is not at its request: the window that is full there, or a turnaround."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from airday.season.cells import clock_text, weekdays
from airday.season.schema import DAY_STEPS, STEP_MIN
from airday.season.timetable import Timetable
from airday.season.windows import REFUSED, Movements, has_room, lacks_room, nth_nearest
from airday.system.arrays import Ints, ints
from airday.system.compiling import compiled
from airday.system.wording import counted
from airday.tables.schema import DAY_MIN
from airday.tables.weekdays import WEEKDAYS

PASSENGERS = {"departure": "departing ", "arrival": "arriving ", "movement": ""}


class Obstacles(NamedTuple):
    """For each series, at its request and with all the others as they are allocated.

    One window is full on most of its dates: the one that starts at `cell`, counted as a use's are,
    on `full_dates`, of which the first is `window`. `free_step` is the nearest at which every
    window has room, within half a day and whatever its own limits, or REFUSED.
    """

    cell: Ints
    full_dates: Ints
    window: Ints
    free_step: Ints


class Reasons:
    def __init__(self, timetable: Timetable, step: Ints) -> None:
        self.timetable, self.step = timetable, step
        self._ids, self._limits = timetable.series["series_id"], timetable.limits.to_numpy()

    @cached_property
    def room(self) -> Ints:
        return self.timetable.capacity - self.timetable.load(self.step)

    def room_for(self, is_held: bool) -> Ints:
        """The first two classes may keep what they had above a limit."""
        above = np.maximum(self.timetable.historic_load - self.timetable.capacity, 0)
        return self.room + above if is_held else self.room

    @cached_property
    def obstacles(self) -> Obstacles:
        found = Obstacles(*np.zeros((4, len(self.step)), np.int64))
        for is_held in (False, True):
            series = np.flatnonzero((self.step != 0) & (self.timetable.is_held == is_held))
            _find(self.timetable.movements, self.room_for(is_held), self.step, series, found)
        return found

    def full_windows(self, series: int) -> Ints:
        """That one window, on each date on which it keeps the series out."""
        movements, cell = self.timetable.movements, self.obstacles.cell[series]
        room = self.room_for(bool(self.timetable.is_held[series]))
        dates = movements.date_cell[movements.date_start[series] : movements.date_start[series + 1]]
        uses = np.arange(movements.use_start[series], movements.use_start[series + 1])
        away = movements.use_cell[uses] - cell
        size = movements.size[uses][(away >= 0) & (away < movements.width[uses])]
        return ints((dates + cell)[room[dates + cell] < size.max(initial=0)])

    def sentences(self) -> list[str]:
        """Empty for a series that has its request."""
        sentences, partner = [""] * len(self.step), self._blocking_partners()
        for series in np.flatnonzero(self.step).tolist():
            step, free_step = int(self.step[series]), int(self.obstacles.free_step[series])
            cause = self._full(series) or self._turnaround(series, int(partner[series]))
            if step != REFUSED:
                way = "later" if step > 0 else "earlier"
                sentences[series] = (
                    f"moved by {abs(step) * STEP_MIN} minutes, {way}, because {cause}"
                )
                continue
            sentences[series] = f"refused, because {cause}"
            if free_step == REFUSED:
                sentences[series] += "; no time is free on all its dates"
            elif free_step:
                free_min = int(self.timetable.leaves_min[series]) + STEP_MIN * free_step
                sentences[series] += f"; the nearest free time is {clock_text(free_min % DAY_MIN)}"
        return sentences

    def _full(self, series: int) -> str | None:
        if not (full_dates := int(self.obstacles.full_dates[series])):
            return None
        timetable, window = self.timetable, self.obstacles.window[series]
        limit, cell = divmod(int(window), timetable.limit_cells)
        airport, kind, per_min, unit, terminal = self._limits[limit]
        start_min = cell % DAY_STEPS * STEP_MIN
        end = clock_text((start_min + per_min - 1) % DAY_MIN + 1)
        noun = kind if unit == "flights" else f"{PASSENGERS[kind]}passenger"
        days = timetable.dates.of(series)
        # The window's own weekday, which is the next one for a landing after midnight.
        weekday = WEEKDAYS[weekdays(timetable.place_of(window)[1]) - 1].capitalize()
        dates = "dates" if (np.diff(days) % 7).any() else f"{weekday}s"
        when = f"{full_dates:,} of its {len(days):,} {dates}" if len(days) > 1 else "its one date"
        place = f"{airport}, terminal {terminal}," if terminal else airport
        return (
            f"{clock_text(start_min)} to {end} at {place} is full on {when} "
            f"(limit: {counted(timetable.capacity[window], noun)})"
        )

    def _blocking_partners(self) -> Ints:
        """For each series, one whose turnaround it would break at its request, or -1."""
        ties, partner = self.timetable.turnarounds, np.full(len(self.step), -1)
        for own, other, sign in (
            (ties.inbound, ties.outbound, 1),
            (ties.outbound, ties.inbound, -1),
        ):
            grown, is_refused = sign * self.step[other], self.step[other] == REFUSED
            breaks = np.where(is_refused, ties.together, (grown < ties.least) | (grown > ties.most))
            partner[own[breaks]] = other[breaks]
        return partner

    def _turnaround(self, series: int, partner: int) -> str:
        if partner < 0:
            return "its departure and its arrival do not both fit in one window"
        if self.step[partner] == REFUSED:
            return f"it flies only together with {self._ids[partner]}, which is refused"
        return (
            f"its turnaround with {self._ids[partner]} must hold, which is moved by "
            f"{abs(self.step[partner]) * STEP_MIN} minutes"
        )


@compiled
def _find(movements: Movements, room: Ints, step: Ints, chosen: Ints, found: Obstacles) -> None:
    for series in chosen:
        for use in range(movements.use_start[series], movements.use_start[series + 1]):
            for start in range(1 - movements.width[use], 1):
                count, first = 0, 0
                for date in range(movements.date_start[series], movements.date_start[series + 1]):
                    window = movements.date_cell[date] + movements.use_cell[use] + start
                    if lacks_room(movements, use, room[window], start, step[series]):
                        count, first = count + 1, first if count else window
                if count > found.full_dates[series]:
                    found.full_dates[series], found.window[series] = count, first
                    found.cell[series] = movements.use_cell[use] + start
        found.free_step[series] = REFUSED
        for turn in range(DAY_STEPS):
            wanted = nth_nearest(turn)
            if has_room(movements, room, series, wanted, step[series]):
                found.free_step[series] = wanted
                break

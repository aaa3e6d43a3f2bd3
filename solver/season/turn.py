"""One class's turn: its problem around the classes before it, whole or in parts."""

from dataclasses import dataclass

import numpy as np

from airday.season.schema import CHANGED
from airday.season.timetable import Timetable, Turnarounds
from airday.season.windows import REFUSED
from airday.system.arrays import Bools, Ints
from airday.system.crew import ALONE, Crew
from solver.season.options import option_of
from solver.season.problem import Problem
from solver.season.rows import Choosers


@dataclass(frozen=True, eq=False)
class Turn:
    """`step` has the allocation of the earlier classes. Series that are barred must be refused."""

    timetable: Timetable
    rank: int
    step: Ints
    is_barred: Bools

    @property
    def is_own(self) -> Bools:
        is_own: Bools = self.timetable.rank == self.rank
        return is_own

    @property
    def safe_start(self) -> Ints | None:
        """The changed series have no refusal to fall back on, but their historic times fit."""
        held = self.timetable.historic[self.is_own]
        return option_of(np.arange(len(held)), held) if self.rank == CHANGED else None

    def problem(self, crew: Crew) -> Problem:
        return self._around(self.is_own, self.timetable.rank < self.rank, self.step, crew)

    def part(self, inside: Bools, others: Ints) -> Problem:
        """Of some of the class's series, while the rest of them stay at these steps."""
        step, is_inside = self.step.copy(), self.is_own
        step[self.is_own], is_inside[self.is_own] = others, inside
        return self._around(is_inside, (self.timetable.rank <= self.rank) & ~is_inside, step, ALONE)

    def _around(self, is_own: Bools, is_fixed: Bools, step: Ints, crew: Crew) -> Problem:
        timetable = self.timetable
        low, high, may_refuse = timetable.low.copy(), timetable.high.copy(), ~timetable.is_held
        ties, must_refuse = timetable.turnarounds, self.is_barred.copy()
        for own, other, least, most in (
            (ties.outbound, ties.inbound, ties.least, ties.most),
            (ties.inbound, ties.outbound, -ties.most, -ties.least),
        ):
            flies = is_fixed[other] & (step[other] != REFUSED)
            np.maximum.at(low, own[flies], (step[other] + least)[flies])
            np.minimum.at(high, own[flies], (step[other] + most)[flies])
            may_refuse[own[flies & ties.together]] = False
            must_refuse[own[is_fixed[other] & ~flies & ties.together]] = True
        is_out = must_refuse | (low > high)
        low[is_out], high[is_out], may_refuse[is_out] = 1, 0, True
        series, number = np.flatnonzero(is_own), np.cumsum(is_own) - 1
        choosers = Choosers(
            series, timetable.flights[series], low[series], high[series], may_refuse[series]
        )

        is_inner = is_own[ties.inbound] & is_own[ties.outbound]
        numbered = ties._replace(inbound=number[ties.inbound], outbound=number[ties.outbound])
        capacity = timetable.capacity
        if self.rank == CHANGED:
            capacity = np.maximum(capacity, timetable.historic_load)
        room = np.maximum(capacity - timetable.load(step, is_fixed), 0)
        inner = Turnarounds._make(column[is_inner] for column in numbered)
        return Problem(timetable.movements, choosers, inner, room, timetable.limit_cells, crew)


def turn_of(timetable: Timetable, rank: int, step: Ints) -> Turn:
    return Turn(timetable, rank, step, np.zeros(len(step), bool))

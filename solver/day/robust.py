"""Spend shift on margin where tactical delay is most likely to overload a count.

Under delay, a count loses some of its planned flights and gains some that were planned before its
window. Both numbers are near Poisson, so its chance of overload follows from three running sums.
A flight that is in it with chance p adds p times the chance that it is exactly full without it.
Flights move one at a time to where their shift plus that risk is least. No draws are used.
"""

from typing import NamedTuple

import numpy as np

from airday.limits.footprints import Footprints
from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled
from solver.day.local_search import book, narrow, with_own_limits
from solver.day.pricing import Scratch, cost_leg, scratch_for
from solver.day.problem import Problem
from solver.day.scope import Scope

SWEEPS = 4
# Longer delays are too rare to steer by.
DELAYS_COVERED, LONGEST_DELAY_MIN = 0.998, 120
SERIES_TERMS = 40


class Exposure(NamedTuple):
    """`spans` are the options' footprints, run on past the window by the longest delay.

    `within[m]` is the chance of a delay below m minutes. For each count: `room` under the plan, the
    flights expected to be `lost` and `gained`, and the chance that it ends up `exactly_full`.
    """

    spans: Footprints
    within: Floats
    room: Ints
    lost: Floats
    gained: Floats
    exactly_full: Floats


def longest_delay_min(probability: Floats) -> int:
    return min(int(np.searchsorted(np.cumsum(probability), DELAYS_COVERED)), LONGEST_DELAY_MIN)


class Margins:
    """A plan that is made more robust step by step. It never adds excess or breaks a turnaround."""

    def __init__(self, scope: Scope, chosen: Ints, probability: Floats) -> None:
        self._first, self.chosen = chosen, chosen.copy()
        self._within = np.append(0, np.cumsum(probability[: longest_delay_min(probability) + 1]))
        self._watch(scope.watching(scope.nearly_full(scope.load(chosen))))

    @property
    def expected_overloads(self) -> float:
        """By the approximation, on the watched counts. A simulation can then judge it."""
        return _expected_overloads(self._exposure)

    def improve(self, overload_cost_min: float) -> None:
        """Move flights while that avoids an expected overload for at most this much shift."""
        before = self.chosen.copy()
        self._move_flights(overload_cost_min)
        while self._scope.overlooks(load := self._scope.load(self.chosen)):
            self._watch(self._scope.watching(self._scope.nearly_full(load)))
            self._move_flights(overload_cost_min)
        problem = self._scope.problem
        # No single flight could leave a count that was overloaded before it was watched.
        if problem.score(self.chosen).excess > problem.score(before).excess:
            self.chosen = before
            self._watch(self._scope)
            self.improve(overload_cost_min)

    def _watch(self, scope: Scope) -> None:
        self._scope, problem = scope, scope.problem
        spans = problem.trajectories.spans_in(
            scope.limits.only(scope.watched), late_min=len(self._within) - 2
        )

        def exposure_of(chosen: Ints) -> Exposure:
            zeros = [np.zeros(len(problem.capacity)) for _ in range(3)]
            exposure = Exposure(spans, self._within, problem.capacity.copy(), *zeros)
            _expose_all(exposure, chosen, problem.trajectories.slot_count)
            return exposure

        self.first_expected_overloads = _expected_overloads(exposure_of(self._first))
        self._exposure = exposure_of(self.chosen)

    def _move_flights(self, overload_cost_min: float) -> None:
        problem, scratch = self._scope.problem, scratch_for(self._scope.problem)
        room = problem.capacity - problem.load(self.chosen)
        # Excess must stay dearer than any risk that a flight could shed.
        penalty = problem.penalty + 100 * overload_cost_min
        price = np.where(room <= 0, penalty, 0.0)
        for _ in range(SWEEPS):
            state = (self.chosen, problem.cost(self.chosen), room, price)
            if not _sweep(
                problem,
                with_own_limits(problem),
                *state,
                penalty,
                self._exposure,
                overload_cost_min,
                scratch,
            ):
                break


def _expected_overloads(exposure: Exposure) -> float:
    from scipy.stats import skellam

    _, _, room, lost, gained, _ = exposure
    return float(skellam.sf(room, np.maximum(gained, 1e-12), np.maximum(lost, 1e-12)).sum())


@compiled
def _sweep(
    problem: Problem,
    narrowed: Problem,
    chosen: Ints,
    plain_cost: Floats,
    room: Ints,
    price: Floats,
    penalty: float,
    exposure: Exposure,
    overload_cost_min: float,
    scratch: Scratch,
) -> bool:
    all_, slots = problem.trajectories, problem.trajectories.slot_count
    reach, cost, risk = scratch.reach[0], scratch.cost[0], np.empty(slots)
    moved = False
    for leg in range(len(chosen)):
        best = chosen[leg]
        _expose(exposure, best, slots, -1)
        _risks(exposure, best // slots, best % slots, best % slots + 1, risk)
        least = plain_cost[leg] + book(problem, best, -1, room, price, penalty)
        least += overload_cost_min * risk[best % slots] - 0.01
        if least > 0:
            narrow(problem, narrowed, chosen, leg)
            cost_leg(narrowed, price, leg, least, reach, cost)
            first_option = all_.option_start[problem.flights[leg]]
            for row in range(all_.option_start[problem.flights[leg] + 1] - first_option):
                _risks(exposure, first_option + row, reach[row, 0], reach[row, 1], risk)
                for slot in range(reach[row, 0], reach[row, 1]):
                    total = cost[row, slot] + overload_cost_min * risk[slot]
                    if total < least:
                        best, least = (first_option + row) * slots + slot, total
        moved |= best != chosen[leg]
        chosen[leg] = best
        book(problem, best, 1, room, price, penalty)
        _expose(exposure, best, slots, 1)
    return moved


@compiled
def _risks(exposure: Exposure, option: int, low: int, high: int, risk: Floats) -> None:
    """The expected overloads that the option adds, for each slot from low to high."""
    if low >= high:
        return
    risk[low:high] = 0.0
    spans = exposure.spans
    for span in range(spans.start[option], spans.start[option + 1]):
        is_full = exposure.exactly_full[spans.count[span]]
        if is_full > 1e-4:
            for slot in range(low, min(high, spans.last[span] + 1)):
                risk[slot] += is_full * _chance(
                    exposure.within, spans.first[span] - slot, spans.last[span] - slot
                )


@compiled
def _chance(within: Floats, least_min: int, most_min: int) -> float:
    end = len(within) - 1
    return float(within[min(max(most_min + 1, 0), end)] - within[min(max(least_min, 0), end)])


@compiled
def _expose_all(exposure: Exposure, chosen: Ints, slots: int) -> None:
    for count in range(len(exposure.room)):
        exposure.exactly_full[count] = exposure.room[count] == 0
    for trajectory in chosen:
        _expose(exposure, trajectory, slots, 1)


@compiled
def _expose(exposure: Exposure, trajectory: int, slots: int, flights: int) -> None:
    """Add a trajectory to the sums, or take it out."""
    spans, (option, slot) = exposure.spans, divmod(trajectory, slots)
    for span in range(spans.start[option], spans.start[option + 1]):
        chance = _chance(exposure.within, spans.first[span] - slot, spans.last[span] - slot)
        count = spans.count[span]
        if spans.first[span] <= slot <= spans.last[span]:
            exposure.room[count] -= flights
            exposure.lost[count] += flights * (exposure.within[-1] - chance)
        elif chance > 0:
            exposure.gained[count] += flights * chance
        else:
            continue
        exposure.exactly_full[count] = _surplus_chance(
            exposure.room[count], max(exposure.gained[count], 0.0), max(exposure.lost[count], 0.0)
        )


@compiled
def _surplus_chance(surplus: int, gained: float, lost: float) -> float:
    """The chance that one Poisson count exceeds another by exactly this much."""
    if surplus < 0:
        surplus, gained, lost = -surplus, lost, gained
    if surplus > 4 + 4 * gained:
        return 0.0
    term = np.exp(-gained - lost)
    for n in range(1, surplus + 1):
        term *= gained / n
    total = term
    for n in range(1, SERIES_TERMS):
        term *= gained * lost / (n * (n + surplus))
        total += term
        if term < 1e-4 * total:
            break
    return float(total)

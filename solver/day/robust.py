"""Spend shift on margin where tactical delay is most likely to overload a count.

Under delay, a count loses some of its planned flights and gains some that were planned before its
window. Both numbers are near Poisson, so its chance of overload follows from three running sums.
A flight that is in it with chance p adds p times the chance that it is exactly full without it.
Flights move one at a time to where their shift plus that risk is least. No draws are used.
"""

from typing import NamedTuple

import numpy as np

from airday.limits.footprints import Footprints
from airday.plans.trajectories import delay_of, routing_of
from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled
from solver.day.board import Board, best_move, board_of, cost_moves, lift, place
from solver.day.problem import Problem
from solver.day.scope import Scope

# Risks are approximate, so moves for less than this, or further sweeps, only chase their noise.
LEAST_GAIN_MIN, SWEEPS = 0.01, 4
# Longer delays are too rare to steer by.
DELAYS_COVERED, LONGEST_DELAY_MIN = 0.998, 120
SERIES_TERMS = 40


class Exposure(NamedTuple):
    """`spans` are the routings' footprints, run on past the window by the longest delay.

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
            _expose_all(exposure, chosen)
            return exposure

        self.first_expected_overloads = _expected_overloads(exposure_of(self._first))
        self._exposure = exposure_of(self.chosen)

    def _move_flights(self, overload_cost_min: float) -> None:
        problem = self._scope.problem
        # Excess must stay dearer than any risk that a flight could shed.
        board = board_of(problem, self.chosen, problem.penalty + 100 * overload_cost_min)
        for _ in range(SWEEPS):
            if not _sweep(problem, board, self._exposure, overload_cost_min):
                break
        self.chosen = board.chosen


def _expected_overloads(exposure: Exposure) -> float:
    from scipy.stats import skellam

    _, _, room, lost, gained, _ = exposure
    return float(skellam.sf(room, np.maximum(gained, 1e-12), np.maximum(lost, 1e-12)).sum())


@compiled
def _sweep(problem: Problem, board: Board, exposure: Exposure, overload_cost_min: float) -> bool:
    routing_start, moved, now = problem.trajectories.routing_start, False, np.empty(1)
    for leg in range(len(board.chosen)):
        was = best = board.chosen[leg]
        _expose(exposure, was, -1)
        now[0] = lift(problem, board, leg) - LEAST_GAIN_MIN
        _add_risks(exposure, routing_of(was), delay_of(was), overload_cost_min, now)
        if now[0] > 0:
            cost_moves(problem, board, leg, now[0])
            first = routing_start[problem.flights[leg]]
            for row in range(problem.trajectories.flown_end[problem.flights[leg]] - first):
                low, high = board.reach[row]
                if low < high:
                    cost = board.cost[row, : high - low]
                    _add_risks(exposure, first + row, low, overload_cost_min, cost)
            best, _ = best_move(problem, board, leg, now[0])
        moved |= best != was
        place(problem, board, leg, best)
        _expose(exposure, best, 1)
    return moved


@compiled
def _add_risks(
    exposure: Exposure, routing: int, low: int, overload_cost_min: float, cost: Floats
) -> None:
    """To the cost of each delay from `low` on, that of the expected overloads which it adds."""
    spans = exposure.spans
    for span in range(spans.start[routing], spans.start[routing + 1]):
        is_full = exposure.exactly_full[spans.count[span]]
        if is_full > 1e-4:
            first, last = spans.first[span] - low, spans.last[span] - low
            for n in range(min(len(cost), last + 1)):
                chance = _chance(exposure.within, first - n, last - n)
                cost[n] += overload_cost_min * is_full * chance


@compiled
def _chance(within: Floats, least_min: int, most_min: int) -> float:
    end = len(within) - 1
    return float(within[min(max(most_min + 1, 0), end)] - within[min(max(least_min, 0), end)])


@compiled
def _expose_all(exposure: Exposure, chosen: Ints) -> None:
    for count in range(len(exposure.room)):
        exposure.exactly_full[count] = exposure.room[count] == 0
    for trajectory in chosen:
        _expose(exposure, trajectory, 1)


@compiled
def _expose(exposure: Exposure, trajectory: int, flights: int) -> None:
    """Add a trajectory to the sums, or take it out."""
    spans, routing, delay_min = exposure.spans, routing_of(trajectory), delay_of(trajectory)
    for span in range(spans.start[routing], spans.start[routing + 1]):
        chance = _chance(
            exposure.within, spans.first[span] - delay_min, spans.last[span] - delay_min
        )
        count = spans.count[span]
        if spans.first[span] <= delay_min <= spans.last[span]:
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

"""Column generation for the relaxed problem, where a flight may be split between trajectories.

It gives each count a price, which guides the integer step and proves the lower bound.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from airday.system.arrays import Floats, Ints, dot, ints, run_starts, union
from solver.core.columns import Columns, joined
from solver.core.deadline import Deadline
from solver.core.primal_dual import Programme, iterate, shortest_rows, step_sizes
from solver.day.pricing import TIE_BREAK, cheapest
from solver.day.problem import ROUTE_DECIMALS, TRANSFER_FIRMNESS, group_sums
from solver.day.scope import Scope

# Early rounds are short, since the next columns will upset their prices anyway.
STEPS_PER_ROUND = (4, 8, 16, 16, 32, 32, 64, 64, 64, 128, 128, 128, *[256] * 12, *[512] * 36)
# Where only some counts are watched, each of these passes ends by adding the nearly full ones. The
# last adds those with two more places too, since a plan strays further than the next pass would.
WIDENING_PASSES = ((STEPS_PER_ROUND[:5], 0), (STEPS_PER_ROUND[3:9], 0), (STEPS_PER_ROUND[6:], 2))
PARTS_PER_FLIGHT = 1000
# Of the cost. Under sliding windows a plan ends a percent or two above the bound anyway.
TOLERANCE, SLIDING_TOLERANCE = 1e-4, 1e-3
STEPS_TO_JUDGE_BALANCE = 32
# Prices settle far sooner under a low penalty, so it is raised only where excess remains.
FIRST_PENALTY, PENALTY_GROWTH = 128.0, 4.0
WORTH_ADDING_MIN = 1e-3
WORTH_KEEPING_MIN = 3.0
USUAL_PRICE_MIN = 3.0


class WarmStart(NamedTuple):
    """What earlier work on the same flights has found: columns and prices.

    `price` is for these `counts` of the limits, and `transfer_price` for the `transfer_counts`.
    """

    columns: Columns
    counts: Ints
    price: Floats
    transfer_counts: Ints
    transfer_price: Floats

    def price_in(self, scope: Scope, transfer_counts: Ints) -> Floats:
        """For the scope's counts, and then for those of transfers. Both include this one's."""
        price = np.zeros(len(scope.watched) + len(transfer_counts))
        price[np.searchsorted(scope.watched, self.counts)] = self.price
        place = len(scope.watched) + np.searchsorted(transfer_counts, self.transfer_counts)
        price[place] = self.transfer_price
        return price


class Certificate(NamedTuple):
    """Every plan that keeps its transfers has  cost + top_price * excess >= value."""

    value: float
    top_price: float


class Relaxation:
    """Its `problem` is the scope's, with the counts of the transfers that are at stake."""

    def __init__(self, scope: Scope, warm_start: WarmStart | None = None) -> None:
        problem = scope.problem
        self.anchor = problem.anchor
        self.least_cost: Floats = np.zeros(problem.rotation_count)
        self.certificates = [Certificate(0.0, 0.0)]
        self.excess = 0.0
        self._leg_rotation = problem.leg_rotation
        self._penalty = min(FIRST_PENALTY, problem.penalty)
        self._balance = 1.0

        start = warm_start or WarmStart(joined([]), ints([]), np.zeros(0), ints([]), np.zeros(0))
        if not scope.watches_all:
            scope = scope.watching(
                np.append(start.counts, scope.nearly_full(scope.load(self.anchor)))
            )
        start = start._replace(price=np.minimum(start.price, self._penalty))
        self._set_up(scope, start.transfer_counts, start)

    @property
    def warm_start(self) -> WarmStart:
        price, transfer_price = np.split(self.price, [len(self.scope.watched)])
        return WarmStart(
            self.columns, self.scope.watched, price, self._transfer_counts, transfer_price
        )

    def widen(self, scope: Scope, used: Ints | None = None) -> bool:
        """Watch the scope's counts, and the transfers that a choice among `used` could break.

        Returns whether any is new. They have no price yet, so all that is certified still holds.
        """
        counts = self._transfer_counts
        if used is not None and len(self.problem.transfers.number):
            counts = union(counts, self.problem.breakable_counts(used))
        is_wider = scope is not self.scope or len(counts) > len(self._transfer_counts)
        if is_wider:
            self._set_up(scope, counts, self.warm_start)
        return is_wider

    def optimise(self, deadline: Deadline) -> None:
        """Afterwards `price`, `least_cost` and the last certificate belong together."""
        if self.scope.watches_all and len(self.problem.transfers.number) == 0:
            self._converge(STEPS_PER_ROUND, deadline)
            return
        for steps_per_round, more_room in WIDENING_PASSES:
            self._converge(steps_per_round, deadline)
            if deadline.passed:
                break
            scope = self.scope.watching(self.scope.nearly_full(self._load(), more_room))
            self.widen(scope, np.append(self.anchor, self.columns.trajectory))

    def _converge(self, steps_per_round: Sequence[int], deadline: Deadline) -> None:
        needs_more_penalty = False
        tolerance = TOLERANCE if self.scope.watches_all else SLIDING_TOLERANCE
        for steps in steps_per_round:
            if needs_more_penalty:
                self._raise_penalty()
            self._improve(steps)
            value = self._generate_columns()
            excess = np.maximum(self._overload(), 0)
            self.excess = float(excess[: self.problem.capacity_counts].sum())
            cost = dot(self._cost, self.columns.share)
            # A little excess is the method's noise, and would cost about its price to remove.
            error_min = (
                cost + dot(excess, np.minimum(2 * self.price + 10, self._top_price())) - value
            )
            is_capped = (
                bool((self._capacity_price >= self._penalty).any()) and not self.is_at_full_penalty
            )
            needs_more_penalty = is_capped and error_min < 1 + 0.02 * cost
            # Where excess remains, its noise is dear, and outlasts any gain in the bound.
            has_settled = (
                self.is_at_full_penalty and self.excess > 1 and self._gain() < tolerance * cost
            )
            is_near = not is_capped and error_min < 0.02 + tolerance * cost
            if deadline.passed or is_near or (has_settled and error_min < 0.01 * cost):
                break

    def _gain(self) -> float:
        """How far the last three certificates lie apart."""
        return float(np.ptp([value for value, _ in self.certificates[-3:]]))

    def bound(self, excess: int) -> float:
        """No plan with at most this excess costs less."""
        least, unit = (
            max(value - top * excess for value, top in self.certificates),
            self.problem.cost_unit,
        )
        return round(math.ceil(least / unit) * unit, ROUTE_DECIMALS)

    @property
    def is_at_full_penalty(self) -> bool:
        return self._penalty == self.problem.penalty

    def price_scale(self) -> float:
        """How dear capacity is on this day: 1 on most days, and more on very tight ones."""
        price = self._capacity_price
        contested = price[(price > 0.01) & (price < self._penalty / 2)]
        return max(float(np.median(contested)) / USUAL_PRICE_MIN, 1) if len(contested) else 1

    def used_trajectories(self) -> Ints:
        """Those of the columns in use, and every anchor."""
        used = self.columns.take(np.flatnonzero(self.columns.share > 0.01))
        return np.concatenate([used.trajectory, self.anchor])

    def undecided_count(self) -> int:
        """How many columns are used in part."""
        return int(np.sum(np.abs(self.columns.share - 0.5) < 0.49))

    def rounded(self) -> Ints:
        """The plan that takes each column with over half of its rotation's share."""
        taken = self.columns.take(np.flatnonzero(self.columns.share > 0.501)).trajectory
        chosen = self.anchor.copy()
        chosen[self.problem.leg_of(taken)] = taken
        return chosen

    @property
    def _capacity_price(self) -> Floats:
        return self.price[: self.problem.capacity_counts]

    def _top_price(self) -> Floats:
        sizes = [self.problem.capacity_counts, self.problem.transfer_counts]
        return np.repeat([self._penalty, self._penalty * TRANSFER_FIRMNESS], sizes)

    def _set_up(self, scope: Scope, transfer_counts: Ints, start: WarmStart) -> None:
        self.scope, self._transfer_counts = scope, transfer_counts
        self.problem = scope.problem.with_transfer_counts(transfer_counts)
        self.room = (self.problem.capacity - self.problem.load(self.anchor)).astype(np.float64)
        self.price: Floats = start.price_in(scope, transfer_counts)
        self.columns = joined([])
        self._rotation_entries = group_sums(self.problem.rotation_start) @ self.problem.entries(
            self.anchor
        )
        self._rotation = ints([])
        self._cost = np.zeros(0)
        self._load_change = csr_array((0, len(self.room)))
        self._add(start.columns)

    def _load(self) -> Ints:
        """Of every count, watched or not, with the flights split as they now are. Rounded."""
        used = self.columns.take(np.flatnonzero(self.columns.share > 0))
        parts = np.repeat(ints(np.rint(PARTS_PER_FLIGHT * used.share)), np.diff(used.start))
        stays = PARTS_PER_FLIGHT - ints(
            np.bincount(self.problem.leg_of(used.trajectory), parts, len(self.anchor))
        )
        load = self.scope.load(
            np.append(self.anchor, used.trajectory), np.append(stays, parts), PARTS_PER_FLIGHT
        )
        return (load + PARTS_PER_FLIGHT // 2) // PARTS_PER_FLIGHT

    def _overload(self) -> Floats:
        overload: Floats = self.columns.share @ self._load_change - self.room
        return overload

    def _raise_penalty(self) -> None:
        """Prices that stand for excess grow with the penalty. Those that stand for shift do not."""
        growth = min(PENALTY_GROWTH, self.problem.penalty / self._penalty)
        self.price[self.price > 0.4 * self._penalty] *= growth
        self._penalty = min(self._penalty * PENALTY_GROWTH, self.problem.penalty)

    def _improve(self, steps: int) -> None:
        """Move shares and prices towards the optimum, over the counts that are full or priced."""
        counts = np.flatnonzero((self.price > 0) | (self._overload() > -0.5))
        load_change = self._load_change[:, counts]
        share_step, price_step = step_sizes(load_change, self._balance)
        programme = Programme(
            self._cost,
            *shortest_rows(load_change),
            run_starts(self._rotation),
            self.room[counts],
            self._top_price()[counts],
            share_step,
            price_step,
        )
        share, price = iterate(programme, self.columns.share, self.price[counts], steps)
        if steps >= STEPS_TO_JUDGE_BALANCE:
            # Give the longer steps to the side that has had further to go.
            share_moved = np.sum((share - self.columns.share) ** 2 / share_step) / self._balance
            price_moved = np.sum((price - self.price[counts]) ** 2 / price_step) * self._balance
            ratio = math.sqrt((price_moved + 1e-12) / (share_moved + 1e-12))
            self._balance = min(max(math.sqrt(self._balance * ratio), 1.0), self._penalty)
        self.columns = self.columns._replace(share=share)
        self.price[counts] = price

    def _generate_columns(self) -> float:
        """Add each rotation's cheapest column, drop the dear ones, and certify today's prices."""
        anchor_cost = self._rotation_entries @ self.price
        column_cost = anchor_cost[self._rotation] + self._cost
        column_cost += self._load_change @ self.price
        known_cost = anchor_cost.copy()
        np.minimum.at(known_cost, self._rotation, column_cost)
        near = column_cost < 1.02 * known_cost[self._rotation] + WORTH_KEEPING_MIN
        self._keep(np.flatnonzero(near | (self.columns.share > 0)))

        self.least_cost, chosen = cheapest(self.problem, self.price, known_cost, self.scope.crew)
        improves = self.least_cost < known_cost - WORTH_ADDING_MIN
        legs = np.flatnonzero(improves[self._leg_rotation] & (chosen != self.anchor))
        start = run_starts(self._leg_rotation[legs])
        self._add(Columns(start, chosen[legs], np.zeros(len(start) - 1)))

        total = float(self.least_cost.sum())
        rounding = 1e-6 + TIE_BREAK * len(chosen) + 1e-12 * total
        value = total - dot(self.price, self.problem.capacity) - rounding
        self.certificates.append(Certificate(value, float(self._capacity_price.max(initial=0))))
        return value

    def _add(self, new: Columns) -> None:
        legs, per_column = self.problem.leg_of(new.trajectory), group_sums(new.start)
        change = self.problem.load_changes(
            self.anchor[legs], new.trajectory, new.start, self.scope.crew
        )
        self.columns = joined([self.columns, new])
        self._rotation = np.append(self._rotation, self._leg_rotation[legs[new.start[:-1]]])
        self._cost = np.append(self._cost, per_column @ self.problem.cost(new.trajectory))
        self._load_change = vstack([self._load_change, change], format="csr")
        self._keep(np.argsort(self._rotation, kind="stable"))

    def _keep(self, kept: Ints) -> None:
        self.columns = self.columns.take(kept)
        self._rotation = self._rotation[kept]
        self._cost = self._cost[kept]
        self._load_change = self._load_change[kept]

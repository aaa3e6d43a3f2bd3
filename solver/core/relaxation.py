"""Column generation for the relaxed problem, where a chooser may be split between options.

It gives each row a price, which guides the integer step and proves the lower bound.
"""

import math
from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from scipy.sparse import csr_array, vstack

from airday.system.arrays import Floats, Ints, dot, ints, run_starts
from solver.core.columns import Columns, WarmStart, joined, joined_warm_start
from solver.core.deadline import Deadline
from solver.core.model import COST_DECIMALS, HARD_FIRMNESS, TIE_BREAK, group_sums
from solver.core.primal_dual import Programme, iterate, shortest_form, step_sizes
from solver.core.scope import Scope

AnyScope = TypeVar("AnyScope", bound=Scope)

# Early rounds are short, since the next columns will upset their prices anyway.
STEPS_PER_ROUND = (4, 8, 16, 16, 32, 32, 64, 64, 64, 128, 128, 128, *[256] * 12, *[512] * 36)
# Where only some rows are watched, each of these passes ends by adding the nearly full ones. The
# last adds those with two more places too, since a plan strays further than the next pass would.
WIDENING_PASSES = ((STEPS_PER_ROUND[:5], 0), (STEPS_PER_ROUND[3:9], 0), (STEPS_PER_ROUND[6:], 2))
# Of the cost. Under overlapping rows a plan ends a percent or two above the bound anyway.
TOLERANCE, OVERLAPPING_TOLERANCE = 1e-4, 1e-3
# Fewer steps say too little of whether shares or prices have further to go.
STEPS_TO_JUDGE_BALANCE = 32
# Prices settle far sooner under a low penalty, so it is raised only where excess remains.
FIRST_PENALTY, PENALTY_GROWTH = 128.0, 4.0
# A column that gains less is the method's noise.
WORTH_ADDING = 1e-3
# The median price on an ordinary problem. Columns within it of the cheapest often come back.
USUAL_PRICE = 3.0


class Certificate(NamedTuple):
    """Every plan that keeps the hard rows has  cost + top_price * excess >= value."""

    value: float
    top_price: float


class Relaxation(Generic[AnyScope]):
    """Its `scope` grows, as more rows turn out to matter."""

    def __init__(self, scope: AnyScope, warm_start: WarmStart | None = None) -> None:
        self.anchor, sizes = scope.model.anchor, np.diff(scope.model.chain_start)
        self.least_cost: Floats = np.zeros(len(sizes))
        self.certificates = [Certificate(0.0, 0.0)]
        self.excess = 0.0
        self._chooser_chain = np.repeat(np.arange(len(sizes)), sizes)
        self._anchor_cost = scope.model.cost(self.anchor)
        self._full_penalty = scope.model.penalty
        self._penalty = min(FIRST_PENALTY, self._full_penalty)
        self._balance = 1.0

        start = warm_start or joined_warm_start([])
        strained = scope.strained_rows(self.anchor, np.ones(len(self.anchor)), 0)
        scope = scope.watching(np.append(start.rows, strained))
        self._set_up(scope, start)
        np.minimum(self.soft_price, self._penalty, out=self.soft_price)

    @property
    def warm_start(self) -> WarmStart:
        return WarmStart(self.columns, self.scope.rows, self.price)

    @property
    def soft_price(self) -> Floats:
        return self.price[: self._model.soft_rows]

    def widen(self, scope: AnyScope) -> bool:
        """Returns whether any row is new. It has no price, so all that is certified still holds."""
        if is_wider := scope is not self.scope:
            self._set_up(scope, self.warm_start)
        return is_wider

    def optimise(self, deadline: Deadline) -> None:
        """Afterwards `price`, `least_cost` and the last certificate belong together."""
        if self.scope.is_complete:
            self._converge(STEPS_PER_ROUND, deadline)
            return
        for steps_per_round, more_room in WIDENING_PASSES:
            self._converge(steps_per_round, deadline)
            if deadline.passed:
                break
            option, share = self.columns.option, self.columns.share
            shares = np.repeat(share, np.diff(self.columns.start))
            strained = self.scope.strained_rows(option[shares > 0], shares[shares > 0], more_room)
            breakable = self.scope.breakable_rows(np.append(self.anchor, option))
            self.widen(self.scope.watching(np.append(strained, breakable)))

    def within(self, margin: float | Floats, most: int) -> Ints | None:
        """The options that cost at most the margin more than the cheapest, with the prices.

        If any plan is within the margin of the relaxation's value, an equally good one uses only
        these. None if there are over `most`, not counting one for each chooser.
        """
        budget = self.least_cost + margin + 1e-4
        return self.scope.affordable(self.price, budget, most + len(self.anchor))

    def _converge(self, steps_per_round: Sequence[int], deadline: Deadline) -> None:
        needs_more_penalty = False
        tolerance = OVERLAPPING_TOLERANCE if self.scope.has_overlapping_rows else TOLERANCE
        for steps in steps_per_round:
            if needs_more_penalty:
                self._raise_penalty()
            self._improve(steps)
            value = self._generate_columns()
            excess = np.maximum(self._overload(), 0)
            self.excess = float(excess[: self._model.soft_rows].sum())
            cost = dot(self._cost, self.columns.share) + self._anchor_cost.sum()
            # A little excess is the method's noise, and would cost about its price to remove.
            dearest = np.minimum(2 * self.price + 10 / self._model.load_unit, self._top_price())
            error = cost + dot(excess, dearest) - value
            is_capped = (
                bool((self.soft_price >= self._penalty).any()) and not self.is_at_full_penalty
            )
            needs_more_penalty = is_capped and error < 1 + 0.02 * cost
            # Where excess remains, its noise is dear, and outlasts any gain in the bound.
            has_settled = (
                self.is_at_full_penalty and self.excess > 1 and self._gain() < tolerance * cost
            )
            is_near = not is_capped and error < 0.02 + tolerance * cost
            if deadline.passed or is_near or (has_settled and error < 0.01 * cost):
                break

    def _gain(self) -> float:
        """How far the last three certificates lie apart."""
        return float(np.ptp([value for value, _ in self.certificates[-3:]]))

    def bound(self, excess: int) -> float:
        """No plan with at most this excess costs less."""
        least, unit = (
            max(value - top * excess for value, top in self.certificates),
            self._model.cost_unit,
        )
        return round(math.ceil(least / unit) * unit, COST_DECIMALS)

    @property
    def is_at_full_penalty(self) -> bool:
        return self._penalty == self._full_penalty

    def price_scale(self) -> float:
        """How dear capacity is here: 1 on most problems, and more on very tight ones."""
        price = self.soft_price * self._model.load_unit[: self._model.soft_rows]
        contested = price[(price > 0.01) & (price < self._penalty / 2)]
        return max(float(np.median(contested)) / USUAL_PRICE, 1) if len(contested) else 1

    def used_options(self) -> Ints:
        """Those of the columns in use, and every anchor."""
        used = self.columns.take(np.flatnonzero(self.columns.share > 0.01))
        return np.concatenate([used.option, self.anchor])

    def undecided_count(self) -> int:
        """How many columns are used in part."""
        return int(np.sum(np.abs(self.columns.share - 0.5) < 0.49))

    def rounded(self) -> Ints:
        """The plan that takes each column with over half of its chain's share."""
        taken = self.columns.take(np.flatnonzero(self.columns.share > 0.501)).option
        chosen = self.anchor.copy()
        chosen[self._model.chooser_of(taken)] = taken
        return chosen

    def _top_price(self) -> Floats:
        is_soft = np.arange(len(self.price)) < self._model.soft_rows
        return self._penalty * np.where(is_soft, 1, HARD_FIRMNESS)

    def _set_up(self, scope: AnyScope, start: WarmStart) -> None:
        self.scope, self._model = scope, scope.model
        self.room = (self._model.capacity - self._model.load(self.anchor)).astype(np.float64)
        self.price: Floats = np.zeros(len(self.room))
        self.price[np.searchsorted(scope.rows, start.rows)] = start.price
        self.columns = joined([])
        self._chain_entries = group_sums(self._model.chain_start) @ self._model.entries(self.anchor)
        self._chain = ints([])
        self._cost = np.zeros(0)
        self._load_change = csr_array((0, len(self.room)))
        self._add(start.columns)

    def _overload(self) -> Floats:
        overload: Floats = self.columns.share @ self._load_change - self.room
        return overload

    def _raise_penalty(self) -> None:
        """Prices that stand for excess grow with the penalty. Those that stand for cost do not."""
        growth = min(PENALTY_GROWTH, self._full_penalty / self._penalty)
        self.price[self.price > 0.4 * self._penalty] *= growth
        self._penalty = min(self._penalty * PENALTY_GROWTH, self._full_penalty)

    def _improve(self, steps: int) -> None:
        """Move shares and prices towards the optimum, over the rows that are full or priced."""
        unit = self._model.load_unit
        rows = np.flatnonzero((self.price > 0) | (self._overload() > -0.5 * unit))
        load_change = self._load_change[:, rows]
        share_step, price_step = step_sizes(load_change, unit[rows], self._balance)
        programme = Programme(
            self._cost,
            *shortest_form(load_change),
            run_starts(self._chain),
            self.room[rows],
            self._top_price()[rows],
            share_step,
            price_step,
        )
        share, price = iterate(programme, self.columns.share, self.price[rows], steps)
        if steps >= STEPS_TO_JUDGE_BALANCE:
            # Give the longer steps to the side that has had further to go.
            share_moved = np.sum((share - self.columns.share) ** 2 / share_step) / self._balance
            price_moved = np.sum((price - self.price[rows]) ** 2 / price_step) * self._balance
            ratio = math.sqrt((price_moved + 1e-12) / (share_moved + 1e-12))
            self._balance = min(max(math.sqrt(self._balance * ratio), 1.0), self._penalty)
        self.columns = self.columns._replace(share=share)
        self.price[rows] = price

    def _generate_columns(self) -> float:
        """Add each chain's cheapest column, drop the dear ones, and certify the prices."""
        anchor_cost = self._chain_entries @ self.price
        anchor_cost += np.bincount(self._chooser_chain, self._anchor_cost)
        column_cost = anchor_cost[self._chain] + self._cost
        column_cost += self._load_change @ self.price
        known_cost = anchor_cost.copy()
        np.minimum.at(known_cost, self._chain, column_cost)
        near = column_cost < 1.02 * known_cost[self._chain] + USUAL_PRICE
        self._keep(np.flatnonzero(near | (self.columns.share > 0)))

        self.least_cost, chosen = self.scope.cheapest(self.price, known_cost)
        improves = self.least_cost < known_cost - WORTH_ADDING
        choosers = np.flatnonzero(improves[self._chooser_chain] & (chosen != self.anchor))
        start = run_starts(self._chooser_chain[choosers])
        self._add(Columns(start, chosen[choosers], np.zeros(len(start) - 1)))

        total = float(self.least_cost.sum())
        rounding = 1e-6 + TIE_BREAK * len(chosen) + 1e-12 * total
        value = total - dot(self.price, self._model.capacity) - rounding
        self.certificates.append(Certificate(value, float(self.soft_price.max(initial=0))))
        return value

    def _add(self, new: Columns) -> None:
        choosers, per_column = self._model.chooser_of(new.option), group_sums(new.start)
        change = self._model.load_changes(
            self.anchor[choosers], new.option, new.start, self.scope.crew
        )
        cost_change = self._model.cost(new.option) - self._anchor_cost[choosers]
        self.columns = joined([self.columns, new])
        self._chain = np.append(self._chain, self._chooser_chain[choosers[new.start[:-1]]])
        self._cost = np.append(self._cost, per_column @ cost_change)
        self._load_change = vstack([self._load_change, change], format="csr")
        self._keep(np.argsort(self._chain, kind="stable"))

    def _keep(self, kept: Ints) -> None:
        self.columns = self.columns.take(kept)
        self._chain = self._chain[kept]
        self._cost = self._cost[kept]
        self._load_change = self._load_change[kept]

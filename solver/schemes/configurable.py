"""A day in which the configurations are open to choice, as the flights are."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from airday.system.arrays import Bools, Ints
from airday.units.schemes import Periods
from airday.units.switched_counts import ALWAYS, Switches, holding
from solver.core.model import Score
from solver.day.scope import Scope
from solver.schemes.settling import settled_scheme, steadied_scheme
from solver.schemes.trials import CLOSED, Setting, State, set_up

# A closed sector with a count this far over its capacity is not tried: moving so many flights
# would seldom pay, and its counts then need no watching.
HOPELESS_FLIGHTS = 8
# Counts with at most this much room are watched in the trials, whose few moves rarely fill others.
# Sliding windows overlap, so far more of them are nearly full.
WATCHED_ROOM, SLIDING_WATCHED_ROOM = 4, 1


class Configured(NamedTuple):
    """A scheme with its plan. The score's cost is that of the shift and the open sectors."""

    scheme: Ints
    chosen: Ints
    score: Score


@dataclass(frozen=True, eq=False)
class ConfigurableDay:
    """The scope has every count of any scheme, and watches none."""

    scope: Scope
    periods: Periods
    switches: Switches
    hour_cost: float

    @cached_property
    def penalty(self) -> float:
        """More than any shift or sectors that one flight of excess could be traded for."""
        return self.scope.problem.penalty + 100 * self.hour_cost * int(self.periods.size.max())

    def holding(self, scheme: Ints) -> Bools:
        return holding(self.switches, self.periods.opens, scheme)

    def under(self, scheme: Ints) -> Scope:
        return self.scope.with_capacity(
            np.where(self.holding(scheme), self.scope.limits.capacity, CLOSED)
        )

    def over(self, chosen: Ints) -> Ints:
        """Each count's load less its capacity, whether it holds or not."""
        return self.scope.load(chosen) - self.scope.limits.capacity

    def scored(self, scheme: Ints, chosen: Ints) -> Configured:
        excess = np.maximum(self.over(chosen), 0)[self.holding(scheme)].sum()
        sector_cost = self.hour_cost * self.periods.sector_hours(scheme)
        cost = self.scope.problem.cost(chosen).sum() + sector_cost
        return Configured(scheme, chosen, Score(int(excess), round(float(cost), 2)))

    def best_scheme(self, scheme: Ints, chosen: Ints) -> Ints:
        """For a plan that stays. The least excess comes first."""
        costs = self.hour_cost, self.penalty
        return settled_scheme(self.periods, self.switches, scheme, self.over(chosen), *costs)

    def trials_around(self, now: Configured) -> tuple[Setting, State]:
        """They see only the counts that could matter, so what they find must be scored on all."""
        switches, over, is_held = self.switches, self.over(now.chosen), self.holding(now.scheme)
        is_hopeless = np.zeros((len(now.scheme), self.periods.opens.shape[1]), bool)
        hopeless = np.flatnonzero((over > HOPELESS_FLIGHTS) & ~is_held)
        for period in (switches.first, switches.last):
            is_hopeless[period[hopeless], switches.sector[hopeless]] = True
        is_hopeless &= ~self.periods.opens[now.scheme]
        room = SLIDING_WATCHED_ROOM if self.scope.limits.has_sliding_windows else WATCHED_ROOM
        is_in_reach = (switches.sector == ALWAYS) | ~is_hopeless[switches.first, switches.sector]
        scope = self.scope.watching(np.flatnonzero((over >= -room) & (is_held | is_in_reach)))
        return set_up(
            scope.problem,
            self.periods,
            switches.only(scope.watched),
            is_hopeless,
            now.scheme,
            now.chosen,
            hour_cost=self.hour_cost,
            penalty=self.penalty,
        )

    def tidied(self, found: Configured) -> Configured:
        """No sector could close at no cost, and no flight is changed needlessly."""
        while True:
            scheme = self.best_scheme(found.scheme, found.chosen)
            steady = steadied_scheme(self.periods, self.switches, scheme, self.over(found.chosen))
            scheme = self.best_scheme(steady, found.chosen)
            _, chosen = self.under(scheme).settled(found.chosen)
            is_stable, found = np.array_equal(chosen, found.chosen), self.scored(scheme, chosen)
            if is_stable:
                return found

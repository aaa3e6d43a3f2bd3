"""A problem together with all of its day's counts, of which it watches only those that matter.

A day with rolling and occupancy limits has millions of counts, and about one in a hundred is ever
near its capacity. A bound on some counts holds for all. A plan must be recounted against the rest.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from airday.day.plan import Plan
from airday.limits.limits import Limits
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.plans.trajectories import allowed_trajectories
from airday.system.arrays import Bools, Floats, Ints, ints, union
from airday.system.crew import ALONE, Crew
from solver.core.choices import Choices
from solver.core.scope import Annealed
from solver.day import pricing
from solver.day.annealing import anneal, time_slices
from solver.day.local_search import local_search
from solver.day.problem import Problem
from solver.day.whole_day import whole_day

# A count with room for at most this many more flights is worth watching.
NEARLY_FULL_FLIGHTS = 1
# Split flights are counted in whole parts, so that their loads add up exactly.
PARTS_PER_FLIGHT = 1000


@dataclass(frozen=True, eq=False)
class Scope:
    """Count n of the problem is count `watched[n]` of the limits. The `crew` works on it.

    To the core these are soft rows. The watched `transfer_counts` are hard ones, numbered on.
    """

    problem: Problem
    limits: Limits
    watched: Ints
    crew: Crew = ALONE
    transfer_counts: Ints = field(default_factory=lambda: ints([]))

    @cached_property
    def model(self) -> Problem:
        return self.problem.with_transfer_counts(self.transfer_counts)

    @property
    def rows(self) -> Ints:
        return np.append(self.watched, len(self.limits) + self.transfer_counts)

    @property
    def is_complete(self) -> bool:
        return self.watches_all and len(self.problem.transfers.number) == 0

    @property
    def has_overlapping_rows(self) -> bool:
        return self.limits.has_sliding_windows

    @property
    def watches_all(self) -> bool:
        return len(self.watched) == len(self.limits)

    def journeys(self, trajectories: Ints) -> Plan:
        return self.problem.trajectories.plan(trajectories, self.limits.request)

    def load(self, chosen: Ints, parts: Ints | None = None, whole: int = 1) -> Ints:
        """Of every count, watched or not, in parts of which `whole` make a flight.

        Each chosen trajectory takes its parts of a flight away from that flight's request.
        """
        trajectories = self.problem.trajectories
        requested = trajectories.requested(trajectories.flight_of(chosen))
        moved = chosen != requested
        parts = (np.full(len(chosen), whole) if parts is None else parts)[moved]
        load = whole * self._requested_load
        self.limits.add_load(self.journeys(chosen[moved]), parts, load)
        self.limits.add_load(self.journeys(requested[moved]), -parts, load)
        return load

    @cached_property
    def _requested_load(self) -> Ints:
        flights, request = self.problem.flights, self.limits.request
        if len(flights) == len(request.route):
            return self.limits.requested_load
        return self.limits.load(Plan(request.departure_min[flights], request.route[flights]))

    def overlooks(self, load: Ints) -> bool:
        """Whether a count that is not watched is overloaded."""
        is_over = load > self.limits.capacity
        return bool(np.count_nonzero(is_over) > np.count_nonzero(is_over[self.watched]))

    def watching(self, rows: Ints) -> Self:
        scope, size = self, len(self.limits)
        if len(counts := union(self.transfer_counts, rows[rows >= size] - size)) > len(
            self.transfer_counts
        ):
            scope = replace(scope, transfer_counts=counts)
        if len(watched := union(self.watched, rows[rows < size])) > len(self.watched):
            limits, problem = self.limits.only(watched), self.problem
            trajectories = problem.trajectories.traced(limits, problem.flights, self.crew)
            problem = problem._replace(trajectories=trajectories, capacity=limits.capacity)
            scope = replace(scope, problem=problem, watched=watched)
        return scope

    def nearly_full(self, load: Ints, more_room: int = 0) -> Ints:
        room = NEARLY_FULL_FLIGHTS + more_room
        return np.flatnonzero((load + room >= self.limits.capacity) & (load > 0))

    def strained_rows(self, trajectories: Ints, shares: Floats, more_room: int) -> Ints:
        if self.watches_all:
            return ints([])
        anchor, parts = self.problem.anchor, ints(np.rint(PARTS_PER_FLIGHT * shares))
        moved = ints(np.bincount(self.problem.chooser_of(trajectories), parts, len(anchor)))
        parts = np.append(PARTS_PER_FLIGHT - moved, parts)
        load = self.load(np.append(anchor, trajectories), parts, PARTS_PER_FLIGHT)
        return self.nearly_full((load + PARTS_PER_FLIGHT // 2) // PARTS_PER_FLIGHT, more_room)

    def breakable_rows(self, trajectories: Ints) -> Ints:
        if len(self.problem.transfers.number) == 0:
            return ints([])
        return len(self.limits) + self.problem.breakable_counts(trajectories)

    def cheapest(self, price: Floats, budget: Floats) -> tuple[Floats, Ints]:
        return pricing.cheapest(self.model, price, budget, self.crew)

    def affordable(self, price: Floats, budget: Floats, most: int) -> Ints | None:
        return pricing.affordable(self.model, price, budget, most, self.crew)

    def annealed(self, choices: Choices, price: Floats, **effort: Any) -> Annealed:
        split = partial(time_slices, self.problem.flights[choices.choosers])
        return anneal(choices, price, self.problem.penalty, self.crew, split, **effort)

    def settled(self, chosen: Ints, *, by_rotation: bool = False) -> tuple[Self, Ints]:
        if self.watches_all:
            return self, local_search(self.problem, chosen, by_rotation=by_rotation)
        scope, start_load = self, self.load(chosen)
        if scope.overlooks(start_load):
            scope = scope.watching(scope.nearly_full(start_load))
        while True:
            searched = local_search(scope.problem, chosen, by_rotation=by_rotation)
            if not scope.overlooks(load := scope.load(searched)):
                return scope, searched
            # Some moves took room that was not there, so it starts again with more in sight.
            scope = scope.watching(scope.nearly_full(np.maximum(load, start_load)))

    def first_flight(self) -> "Scope":
        return self.part(np.arange(len(self.problem.flights)) == 0)

    def part(self, inside: Bools) -> "Scope":
        """Some legs against the full capacities, as if the others were not there."""
        return replace(
            self, problem=self.problem.part(inside), crew=ALONE, transfer_counts=ints([])
        )

    def with_capacity(self, capacity: Ints) -> "Scope":
        problem = self.problem._replace(capacity=capacity[self.watched])
        return replace(self, problem=problem, limits=self.limits.with_capacity(capacity))


def day_scope(traffic: Traffic, rules: Rules, crew: Crew = ALONE) -> Scope:
    """Fixed windows alone are few, so then all are watched. Otherwise none is yet."""
    limits = traffic.limits
    return scope_of(
        traffic,
        rules,
        limits,
        ints([]) if limits.has_sliding_windows else np.arange(len(limits)),
        crew,
    )


def scope_of(
    traffic: Traffic, rules: Rules, limits: Limits, watched: Ints, crew: Crew = ALONE
) -> Scope:
    seen = limits.only(watched)
    trajectories = allowed_trajectories(traffic, rules, seen, crew)
    problem = whole_day(traffic, trajectories, rules, traffic.freedom(rules), seen.capacity)
    return Scope(problem, limits, watched, crew)

"""A problem together with all of its day's counts, of which it watches only those that matter.

A day with rolling and occupancy limits has millions of counts, and about one in a hundred is ever
near its capacity. A bound on some counts holds for all. A plan must be recounted against the rest.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from airday.day.plan import Plan
from airday.limits.limits import Limits
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.plans.trajectories import allowed_trajectories
from airday.system.arrays import Bools, Ints, ints, union
from airday.system.crew import ALONE, Crew
from solver.day.problem import Problem, whole_day

# A count with room for at most this many more flights is worth watching.
NEARLY_FULL_FLIGHTS = 1


@dataclass(frozen=True, eq=False)
class Scope:
    """Count n of the problem is count `watched[n]` of the limits. The `crew` works on it."""

    problem: Problem
    limits: Limits
    watched: Ints
    crew: Crew = ALONE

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

    def unwatched(self, is_wanted: Bools) -> Ints:
        is_wanted = is_wanted.copy()
        is_wanted[self.watched] = False
        return np.flatnonzero(is_wanted)

    def overlooks(self, load: Ints) -> bool:
        """Whether a count that is not watched is overloaded."""
        return len(self.unwatched(load > self.limits.capacity)) > 0

    def watching(self, more: Ints) -> "Scope":
        if self.watches_all or len(watched := union(self.watched, more)) == len(self.watched):
            return self
        limits, problem = self.limits.only(watched), self.problem
        trajectories = problem.trajectories.traced(limits, problem.flights, self.crew)
        problem = problem._replace(trajectories=trajectories, capacity=limits.capacity)
        return replace(self, problem=problem, watched=watched)

    def nearly_full(self, load: Ints, more_room: int = 0) -> Ints:
        room = NEARLY_FULL_FLIGHTS + more_room
        return np.flatnonzero((load + room >= self.limits.capacity) & (load > 0))

    def part(self, inside: Bools) -> "Scope":
        """Some legs against the full capacities, as if the others were not there."""
        return replace(self, problem=self.problem.part(inside), crew=ALONE)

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
    problem = whole_day(
        traffic, allowed_trajectories(traffic, rules, seen, crew), rules, seen.capacity
    )
    return Scope(problem, limits, watched, crew)

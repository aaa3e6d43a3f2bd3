"""Find what one more flight really saves, by solving the day again with a limit raised."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from airday.day.day import Day
from airday.day.limit import Limit
from airday.day.plan import Plan
from airday.files.runs import Run
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints
from airday.system.progress import Progress
from airday.what_if.editing import edited_day
from flows.options.groups import Aim
from flows.options.run_options import RunOptions
from flows.planning.planning_run import PlanningRun
from sectorwise_analysis.review.review import Review
from solver.core.deadline import Deadline
from solver.core.search import Solution, solve
from solver.day.anchoring import anchored
from solver.day.scope import Scope


@dataclass(frozen=True)
class Raise:
    """One more flight in each window of a limit. With no period, it holds all day."""

    limit: Limit
    period: tuple[pd.Timestamp, pd.Timestamp] | None = None

    @classmethod
    def around(cls, limit: Limit, start: pd.Timestamp, end: pd.Timestamp) -> "Raise":
        """Over whole fixed windows, since a what-if that cuts one in pieces makes it tighter."""
        length = f"{1 if limit.kind == 'occupancy' else limit.per_min}min"
        return cls(limit, (start.floor(length), end.ceil(length)))

    def applied_to(self, day: Day) -> Day:
        entry: dict[str, Any] = self.limit._asdict() | {"change": 1}
        if self.period is not None:
            entry["start"], entry["end"] = self.period
        return edited_day(day, {"capacity": [entry]}, "one more flight", seed=0)


@dataclass(frozen=True, eq=False)
class Trial:
    """The best plans found without a raise and with it. `plan` is the latter."""

    raised: Raise
    before: Solution
    after: Solution
    plan: Plan

    @property
    def saved_min(self) -> float:
        return round(max(self.before.score.cost - self.after.score.cost, 0), 2)

    @property
    def at_least_min(self) -> float:
        return round(max(self.before.bound - self.after.score.cost, 0), 2)

    @property
    def at_most_min(self) -> float:
        return round(self.before.score.cost - max(self.after.bound, 0), 2)


class Trials:
    """Each solve starts from the best plan without the extra flight, so it can only gain."""

    def __init__(self, review: Review, scope: Scope, deadline: Deadline) -> None:
        self._review, self._scope, self._deadline = review, scope, deadline
        self._search = _least_shift(review.run).search

    @cached_property
    def _before(self) -> Solution:
        start = own_choice(self._review, self._scope)
        return solve(self._scope, self._search, self._deadline, start=start)

    def of(self, raised: Raise) -> Trial | None:
        """None if the deadline comes first."""
        if self._deadline.passed:
            return None
        traffic, scope, before = self._review.traffic, self._scope, self._before
        # The room is read off the edited day, so that the same what-if gives the same room.
        more = Traffic(raised.applied_to(traffic.day)).limits.capacity - traffic.limits.capacity
        roomier = scope.with_capacity(scope.limits.capacity + more)
        after = solve(roomier, self._search, self._deadline, before.warm_start, start=before.chosen)
        if self._deadline.passed:
            return None
        return Trial(raised, before, after, scope.journeys(scope.problem.by_flight(after.chosen)))


def own_choice(review: Review, scope: Scope) -> Ints:
    """The run's plan, as the solver numbers it."""
    return anchored(scope.problem, review.plan, review.traffic.request).anchor


def save_trial(run: Run, trial: Trial, progress: Progress) -> Run:
    """Its very plan, as a run. A new search could end anywhere within its gap."""
    traffic = Traffic(trial.raised.applied_to(run.day))
    planning = PlanningRun(traffic, _least_shift(run), progress)
    problem = planning.problem
    chosen = problem.trajectories.numbers(trial.plan, traffic.request)[problem.flights]
    # A run's overloads were given room in the trial, so its bound is not of this day.
    proof = None if run.summary.excess else replace(trial.after, chosen=chosen)
    return planning.finish(planning.save(chosen, proof, None))


def _least_shift(run: Run) -> RunOptions:
    """The run's rules and gap, whatever it aimed at."""
    options = RunOptions.of_run(run.summary.options)
    return RunOptions(
        rules=options.rules, search=replace(options.search, time_limit_s=None), aim=Aim()
    )

"""Split a day into clusters that are solved alone, and bring their results back together."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from airday.system.arrays import Ints
from solver.core.columns import WarmStart, joined_warm_start
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.search import Solution, solve
from solver.day.problem import Problem
from solver.day.scope import Scope


def cluster_problem(day: Scope, cluster: Ints, number: int) -> Scope:
    """A cluster that is the whole day keeps the day's crew."""
    return day.part(cluster[day.problem.flights] == number) if cluster.any() else day


class TimedSolution:
    """Not a tuple or a dataclass, because Prefect would walk through every array of one."""

    def __init__(self, solution: Solution, seconds: float) -> None:
        self.solution, self.seconds = solution, seconds


class Started(Protocol):
    """A future, of a thread here or of a Prefect task."""

    def result(self) -> TimedSolution: ...


def solve_cluster(
    day: Scope, cluster: Ints, number: int, search: Search, deadline: Deadline
) -> TimedSolution:
    started_s = time.perf_counter()
    solution = solve(cluster_problem(day, cluster, number), search, deadline)
    return TimedSolution(solution, time.perf_counter() - started_s)


def solve_each(
    start: Callable[[int, Search, Deadline], Started],
    count: int,
    search: Search,
    deadline: Deadline,
    report: Callable[[int], None] = lambda _: None,
) -> tuple[list[Solution], float]:
    """Every cluster's solution, and the seconds that the slowest took.

    `start` sets `solve_cluster` going for a cluster's number. `report` hears how many are done.
    """
    if count > 1:
        # One of several clusters must not go on using time that the others are waiting for.
        search = replace(search, time_limit_s=None)
    done: list[TimedSolution] = []
    try:
        for started in [start(number, search, deadline) for number in range(count)]:
            done.append(started.result())
            report(len(done))
    finally:
        deadline.cancel()  # after a failure or Ctrl-C, this stops the other solves
    return [timed.solution for timed in done], max(timed.seconds for timed in done)


def joined_plan(day: Problem, solutions: Sequence[Solution]) -> Ints:
    """The clusters' plans side by side. Only the counts that they share may not hold."""
    chosen = day.anchor.copy()
    for solution in solutions:
        chosen[day.chooser_of(solution.chosen)] = solution.chosen
    return day.mended(chosen)


def reconciling_start(solutions: Sequence[Solution]) -> WarmStart:
    return joined_warm_start([solution.warm_start for solution in solutions])

"""Split a day into clusters that are solved alone, and bring their results back together."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from airday.system.arrays import Ints
from solver.columns import joined
from solver.deadline import Deadline
from solver.options import Search
from solver.problem import Problem
from solver.relaxation import WarmStart
from solver.search import Solution, solve


def cluster_problem(day: Problem, cluster: Ints, number: int) -> Problem:
    """One cluster against the full capacities, as if the other flights were not there."""
    return day.part(cluster[day.flights] == number, day.capacity)


def solve_each(
    day: Problem, cluster: Ints, search: Search, workers: int
) -> tuple[list[Solution], float]:
    """Every cluster's solution, and the seconds that the slowest took."""
    deadline = Deadline()

    def timed(number: int) -> tuple[Solution, float]:
        started_s = time.perf_counter()
        solution = solve(cluster_problem(day, cluster, number), search, deadline)
        return solution, time.perf_counter() - started_s

    with ThreadPoolExecutor(workers) as pool:
        try:
            solutions, seconds = zip(*pool.map(timed, np.unique(cluster)), strict=True)
        finally:
            deadline.cancel()  # after a failure or Ctrl-C, this stops the other solves
    return list(solutions), max(seconds)


def joined_plan(day: Problem, solutions: Sequence[Solution]) -> Ints:
    """The clusters' plans side by side. Turnarounds hold, but shared hours may overload."""
    chosen = day.anchor.copy()
    for solution in solutions:
        chosen[day.leg_of(solution.chosen)] = solution.chosen
    return chosen


def joined_warm_start(solutions: Sequence[Solution]) -> WarmStart:
    """Where reconciliation starts: every cluster's columns, and each hour's highest price."""
    return WarmStart(
        joined([solution.warm_start.columns for solution in solutions]),
        np.maximum.reduce([solution.warm_start.price for solution in solutions]),
    )

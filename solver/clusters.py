"""Split a day into clusters that are solved alone, and bring their results back together."""

from collections.abc import Sequence

import numpy as np

from airday.arrays import Ints
from solver.columns import joined
from solver.problem import Problem
from solver.relaxation import HeadStart
from solver.search import Solution


def cluster_problem(day: Problem, cluster: Ints, number: int) -> Problem:
    """One cluster against the full capacities, as if the other flights were not there."""
    return day.part(cluster[day.flights] == number, day.capacity)


def joined_plan(day: Problem, solutions: Sequence[Solution]) -> Ints:
    """The clusters' plans side by side. Turnarounds hold, but shared hours may overload."""
    chosen = day.request
    for solution in solutions:
        chosen[day.leg_of(solution.chosen)] = solution.chosen
    return chosen


def joined_head_start(solutions: Sequence[Solution]) -> HeadStart:
    """Where reconciliation starts: every cluster's columns, and each hour's highest price."""
    return HeadStart(
        joined([solution.head_start.columns for solution in solutions]),
        np.maximum.reduce([solution.head_start.price for solution in solutions]),
    )

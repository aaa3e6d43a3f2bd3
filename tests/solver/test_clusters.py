import numpy as np
import pytest

from sectorwise import Rules, Search, day_from_frames
from solver.core.deadline import Deadline
from solver.core.model import Score
from solver.core.search import solve
from solver.day.clusters import cluster_problem, joined_plan, reconciling_start
from tests.solver.test_search import scope_of
from tests.support.days import random_frames, tiny_day

EXACT = Search(gap=0)


def solve_alone(day, cluster):
    return [
        solve(cluster_problem(day, cluster, number), EXACT, Deadline())
        for number in np.unique(cluster)
    ]


def test_clusters_alone_miss_what_they_overload_together():
    day = scope_of(tiny_day())
    solutions = solve_alone(day, np.array([0, 0, 1, 1]))
    assert [solution.score for solution in solutions] == [Score(0, 0)] * 2
    assert day.problem.score(joined_plan(day.problem, solutions)) == Score(excess=1, cost=0)


def test_a_turnaround_with_another_cluster_is_not_relaxed():
    day = scope_of(tiny_day())
    solutions = solve_alone(day, np.array([0, 0, 0, 1]))
    # C cannot push D, so A leaves 11 minutes early.
    assert day.problem.score(joined_plan(day.problem, solutions)) == Score(excess=0, cost=22)


@pytest.mark.parametrize("seed", range(15))
def test_any_partition_keeps_turnarounds_and_reconciles_to_the_optimum(seed):
    frames = random_frames(seed, flights=30)
    day = scope_of(day_from_frames(**frames), Rules(window_min=8, turnaround_min=3))
    solutions = solve_alone(day, np.random.default_rng(seed).integers(3, size=30))
    assert not day.problem.clashing_legs(joined_plan(day.problem, solutions)).size
    reconciled = solve(day, EXACT, Deadline(), reconciling_start(solutions))
    assert reconciled.score == solve(day, EXACT, Deadline()).score
    assert not day.problem.clashing_legs(reconciled.chosen).size

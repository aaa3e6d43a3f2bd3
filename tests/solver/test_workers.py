"""Work is shared among threads, and the result does not depend on how many."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.sparse import csr_array

from airday.plans.traffic import Traffic
from airday.plans.trajectories import routing_of, trajectory_of
from airday.system import crew
from airday.system.crew import Crew
from sectorwise import Rules, check, day_from_frames, example_day, solve
from solver.core import search
from solver.core.primal_dual import Programme, iterate, plain_form, shortest_form, step_sizes
from solver.day import annealing, scope
from solver.day.scope import day_scope
from tests.support.days import random_frames_with_real_limits


def test_a_day_that_is_swept_in_parts_gets_one_plan_from_any_number_of_workers(monkeypatch):
    monkeypatch.setattr(crew, "LEAST_BLOCK", 100)
    monkeypatch.setattr(annealing, "SPLIT_AT_WORK", (1, 2))
    monkeypatch.setattr(annealing, "MOST_WORK_PER_COUNT", 10**9)
    monkeypatch.setattr(search, "CBC_SPLIT_COLUMNS", -1)
    sliced, time_slices = [], annealing.time_slices
    monkeypatch.setattr(
        scope, "time_slices", lambda *given: sliced.append(time_slices(*given)) or sliced[-1]
    )
    day = example_day(1000, real_limits=True, transfers=True)
    alone, *others = (solve(day, workers=workers) for workers in (1, 2, 5))
    assert len(sliced[0]) == 4
    assert all(other.plan.equals(alone.plan) for other in others)
    verdict = check(day, alone.plan)
    assert (verdict.feasible, verdict.needless_changes) == (True, 0)


def test_annealing_cools_alike_whatever_the_processor_offers():
    code = "from solver.day.annealing import _schedule; print(_schedule(999, 1.3, 7e3).tolist())"
    plainest = {"NPY_DISABLE_CPU_FEATURES": " ".join(np._core._multiarray_umath.__cpu_dispatch__)}
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | plainest)
    assert json.loads(printed) == annealing._schedule(999, 1.3, 7e3).tolist()


def test_a_crew_keeps_the_order_and_passes_a_failure_on():
    blocks = Crew(3).each_block(range, 100_001)
    assert [number for block in blocks for number in block] == list(range(100_001))
    with pytest.raises(ZeroDivisionError):
        Crew(3).map(lambda number: 1 / number, range(-20, 20))


@pytest.mark.parametrize("seed", range(5))
def test_load_changes_are_the_differences_of_the_entries(seed):
    day = day_from_frames(**random_frames_with_real_limits(seed, 12))
    whole = day_scope(Traffic(day), Rules(window_min=9))
    problem = whole.watching(np.arange(len(whole.limits))).problem
    old, new = np.random.default_rng(seed).choice(problem.trajectories.every(), size=(2, 90))
    new[::2] = trajectory_of(routing_of(old[::2]), -6)
    changes = problem.load_changes(old, new, np.arange(0, 91, 3), Crew())
    expected = (
        (problem.entries(new) - problem.entries(old)).toarray().reshape(30, 3, -1).sum(axis=1)
    )
    assert np.array_equal(changes.toarray(), expected)
    assert changes.nnz == np.count_nonzero(expected) > 0


def test_runs_of_windows_give_the_same_prices_in_steps():
    random, counts = np.random.default_rng(0), np.arange(200)
    left, entered = (counts - random.integers(180, size=(300, 1)) for _ in range(2))
    change = csr_array(1.0 * ((entered >= 0) & (entered < 20)) - ((left >= 0) & (left < 20)))
    rest = (np.arange(0, 301, 3), random.integers(-2, 3, 200) * 1.0, np.full(200, 50.0))
    cost, forms = random.uniform(1, 9, 300), [(plain_form(change), False), shortest_form(change)]
    plain, in_steps = (
        iterate(
            Programme(cost, *form, *rest, *step_sizes(change, np.ones(len(counts)), 1)),
            np.zeros(300),
            counts * 0.0,
            50,
        )
        for form in forms
    )
    assert forms[1][1]
    assert plain[1].max() > 0
    assert np.allclose(np.concatenate(plain), np.concatenate(in_steps))

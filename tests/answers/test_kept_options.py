"""A run does what its options say, and records what it did."""

import threading

import numpy as np
import pytest

from airday.plans.traffic import Traffic
from airday.system.crew import Crew
from flows.planning import hardening, planning_run
from sectorwise import (
    Aim,
    Clustering,
    Pipeline,
    Rules,
    Search,
    SectorwiseError,
    example_day,
    plan,
    solve,
)
from solver.core.deadline import Deadline
from solver.day.clusters import cluster_problem
from solver.day.scope import day_scope
from tests.support.days import tiny_day

ROBUST = Aim(robust=True)


@pytest.fixture(scope="module")
def day():
    return example_day(500)


@pytest.fixture
def searches(monkeypatch):
    """The search and the seconds that each solve of a whole day was given."""
    seen, real = [], planning_run.solve

    def spy(scope, search, deadline, *rest, **named):
        seen.append((search, deadline.seconds_left))
        return real(scope, search, deadline, *rest, **named)

    monkeypatch.setattr(planning_run, "solve", spy)
    return seen


def test_a_replan_keeps_the_margins_that_it_has_and_adds_those_that_it_lacks(day):
    first = solve(day, aim=ROBUST)
    again = solve(day, aim=Aim(robust=True, earlier=first.folder))
    assert again.summary.changed_from_earlier == 0
    third = solve(day, aim=Aim(robust=True, earlier=again.folder))
    assert third.summary.changed_from_earlier == 0
    wider = solve(day, aim=Aim(robust=True, robust_share=0.3, earlier=first.folder)).summary
    assert wider.changed_from_earlier > 0
    assert wider.overload_share_left <= 0.3 < first.summary.overload_share_left <= 0.5


@pytest.mark.parametrize(
    ("given", "gap"),
    [({"gap": 0}, 0), ({"gap": 0.01}, 0.01), ({}, 0.05), ({"time_limit_s": 9}, 0.05)],
)
def test_a_replan_searches_to_the_gap_that_it_records(given, gap, searches):
    first = solve(tiny_day())
    again = solve(tiny_day(), search=Search(**given), aim=Aim(earlier=first.folder))
    assert searches[-1][0].gap == again.summary.options["gap"] == gap


def test_a_time_limit_lowers_only_a_gap_that_is_not_given():
    assert Search(time_limit_s=9).gap == 0.001
    assert Search(time_limit_s=9, gap=0.01).gap == Search().gap == 0.01


@pytest.mark.parametrize("configure", [False, True])
def test_the_search_and_the_margins_share_one_time_limit(configure, monkeypatch):
    """Each look at the clock takes a millisecond, and the search ends 40 s late."""
    now_s, left_s, real = [0.0], [], hardening.harden

    def clock():
        now_s[0] += 0.001
        return now_s[0]

    def late(step):
        return lambda *given, **named: [step(*given, **named), now_s.append(now_s.pop() + 40)][0]

    def harden(*given):
        left_s.extend(d.seconds_left for d in given if isinstance(d, Deadline))
        return real(*given)

    from flows.planning import configuring

    monkeypatch.setattr("solver.core.deadline.time", type("Clock", (), {"monotonic": clock}))
    monkeypatch.setattr(planning_run, "solve", late(planning_run.solve))
    monkeypatch.setattr(configuring, "configure", late(configuring.configure))
    monkeypatch.setattr(hardening, "harden", harden)
    from tests.units.test_configuring import paper_day

    solve(paper_day(), search=Search(time_limit_s=100), aim=Aim(robust=True, configure=configure))
    assert 50 < left_s[0] < 60


def test_a_run_with_no_time_for_margins_says_so(day):
    summary = solve(day, search=Search(time_limit_s=1e-6), aim=ROBUST).summary
    assert (summary.objective, summary.overload_share_left) == ("the least shift", 1)
    assert "None were added. Give a longer --time-limit." in str(summary)


def test_one_worker_starts_no_thread(day, monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda it: [started.append(it), start(it)])
    solve(day, workers=1)
    assert started == []


def test_a_single_cluster_has_all_the_workers():
    scope = day_scope(Traffic(tiny_day()), Rules(), Crew(3))
    assert cluster_problem(scope, np.zeros(4, int), 0).crew.workers == 3
    assert cluster_problem(scope, np.array([0, 0, 1, 1]), 0).crew.workers == 1


@pytest.fixture
def miscounting(monkeypatch):
    """Makes the check find one flight of excess more than there is."""
    real = planning_run.judge

    def judge(*given):
        verdict = real(*given)
        object.__setattr__(verdict, "excess", verdict.excess + 1)
        return verdict

    return lambda: monkeypatch.setattr(planning_run, "judge", judge)


@pytest.mark.parametrize("aim", [{}, {"method": "fcfs"}, {"robust": True}, {"earlier": ...}])
def test_the_check_of_the_excess_can_fail(aim, miscounting):
    if "earlier" in aim:
        aim = {"earlier": solve(tiny_day()).folder}
    miscounting()
    with pytest.raises(SectorwiseError, match="The solver and the check disagree"):
        solve(tiny_day(), aim=Aim(**aim))


@pytest.mark.usefixtures("shared_servers")
def test_the_check_of_the_excess_can_fail_for_unreconciled_clusters(day, miscounting):
    apart = {"clustering": Clustering(min_cluster=20), "pipeline": Pipeline(reconcile=False)}
    assert plan(day, **apart).summary.clusters > 1
    miscounting()
    with pytest.raises(SectorwiseError, match="The solver and the check disagree"):
        plan(day, **apart)

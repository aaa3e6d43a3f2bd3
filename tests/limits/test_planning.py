"""Plans under rolling, short and occupancy limits, against brute force."""

import numpy as np
import pytest

from airday.plans.traffic import Traffic
from sectorwise import Aim, Rules, Search, solve
from solver.core import search
from solver.core.deadline import Deadline
from solver.core.relaxation import Relaxation
from solver.day.clusters import cluster_problem, joined_plan, reconciling_start
from solver.day.scope import day_scope
from tests.solver.test_search import changes
from tests.support.days import tiny_with
from tests.support.oracle import as_plan

EXACT = Search(gap=0)
BRUTE_FORCE = {}


@pytest.fixture(params=[1, -1], ids=["nearly full", "overloaded"])
def _watching(request, monkeypatch):
    """Small days have few counts that are not nearly full, so a stingier rule is tried too."""
    monkeypatch.setattr("solver.day.scope.NEARLY_FULL_FLIGHTS", request.param)


def test_occupancy_on_paper():
    """007 leaves NORTH at 09:00, five minutes after C would enter."""
    run = solve(tiny_with(("NORTH", "occupancy", 1, None, None)), search=EXACT)
    assert (changes(run), run.summary.gap) == ({"007": ("08:25", "R1")}, 0)


@pytest.mark.usefixtures("_watching")
@pytest.mark.parametrize("seed", range(16))
def test_gap_zero_finds_and_proves_what_brute_force_finds(seeded, seed):
    day, rules, oracle = seeded(4, window_min=3)
    if seed not in BRUTE_FORCE:
        BRUTE_FORCE[seed] = oracle.least_shift_by_excess()
    run, least = solve(day, rules=rules, search=EXACT), BRUTE_FORCE[seed]
    plan, best = as_plan(run.plan), min(least.items())
    assert oracle.score(plan) == (run.summary.excess, run.summary.total_shift_min) == best
    assert run.summary.lower_bound == best[1]
    assert not oracle.broken_turnarounds(plan)
    relaxation = Relaxation(day_scope(Traffic(day, rules.every_min), rules))
    relaxation.optimise(Deadline())
    assert all(relaxation.bound(excess) <= shift_min for excess, shift_min in least.items())


@pytest.mark.usefixtures("_watching")
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("hurry", [Search(gap=0.05), Search(time_limit_s=1e-6)])
def test_any_search_counts_truly_and_changes_nothing_needlessly(seeded, hurry):
    day, rules, oracle = seeded(24)
    run = solve(day, rules=rules, search=hurry)
    plan = as_plan(run.plan)
    assert oracle.score(plan) == (run.summary.excess, run.summary.total_shift_min)
    assert run.summary.hotspots == len(run.hotspots) == len(oracle.hotspots(plan))
    assert not oracle.broken_turnarounds(plan)
    assert not oracle.needless_changes(plan)


@pytest.mark.parametrize("seed", range(8))
def test_clusters_reconcile_to_the_optimum(seeded, seed):
    day, rules, _ = seeded(12)
    scope = day_scope(Traffic(day, rules.every_min), rules)
    cluster = np.random.default_rng(seed).permutation(12) % 3
    alone = [search.solve(cluster_problem(scope, cluster, n), EXACT, Deadline()) for n in range(3)]
    assert not scope.problem.clashing_legs(joined_plan(scope.problem, alone)).size
    reconciled = search.solve(scope, EXACT, Deadline(), reconciling_start(alone))
    assert reconciled.score == search.solve(scope, EXACT, Deadline()).score


@pytest.mark.parametrize("seed", range(15))
def test_first_planned_first_served_holds_every_limit(seeded):
    day, rules, oracle = seeded(20)
    plan = as_plan(solve(day, rules=rules, aim=Aim(method="fcfs")).plan)
    assert (oracle.score(plan)[0], oracle.broken_turnarounds(plan)) == (0, 0)
    assert all(
        plan[k][0] >= at and plan[k][1] == route for k, (at, route) in oracle.request.items()
    )
    assert not oracle.needless_changes(plan)


def test_the_later_flight_waits_until_the_sector_has_room():
    run = solve(
        tiny_with(("NORTH", "occupancy", 1, None, None)),
        rules=Rules(turnaround_min=0),
        aim=Aim(method="fcfs"),
    )
    assert changes(run) == {"C": ("08:40", "R2")}


@pytest.mark.usefixtures("_watching")
@pytest.mark.parametrize("seed", range(6))
def test_margins_and_replanning_add_no_excess(seeded):
    day, rules, oracle = seeded(14)
    plain = solve(day, rules=rules, search=EXACT)
    robust = solve(day, rules=rules, search=EXACT, aim=Aim(robust=True))
    assert oracle.score(as_plan(robust.plan))[0] == plain.summary.excess
    again = solve(day, rules=rules, aim=Aim(earlier=robust.folder))
    assert again.summary.changed_from_earlier == 0

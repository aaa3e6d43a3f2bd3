from dataclasses import replace

import numpy as np
import pytest

from airday.plans.traffic import Traffic
from sectorwise import Rules, Search, check, day_from_frames, example_day, solve
from solver.core import search
from solver.core.deadline import Deadline
from solver.core.relaxation import Relaxation
from solver.day.scope import day_scope
from tests.support.days import random_frames, tiny_day, tiny_frames
from tests.support.oracle import Oracle, as_plan


def scope_of(day, rules=Rules()):
    return day_scope(Traffic(day), rules)


def small_rules(seed):
    return Rules(
        window_min=(4, 6, 3)[seed % 3],
        turnaround_min=(5, 40, 5, 0)[seed % 4],
        shift="early-late" if seed % 5 == 0 else "absolute",
    )


def changes(run):
    plan = run.plan
    changed = plan[
        (plan.departure != plan.requested_departure) | (plan.route_id != plan.requested_route_id)
    ]
    return {row.flight_id: (f"{row.departure:%H:%M}", row.route_id) for row in changed.itertuples()}


@pytest.mark.parametrize(
    ("rules", "expected", "shift_min"),
    [
        (Rules(), {"C": ("08:40", "R2"), "D": ("10:30", "R4")}, 20),
        (Rules(turnaround_min=0), {"C": ("08:40", "R2")}, 10),
        (Rules(turnaround_min=0, window_min=0), {"C": ("08:35", "R3")}, 25),
        (Rules(turnaround_min=0, shift="early-late"), {"C": ("08:40", "R2")}, 5),
        (Rules(window_min=0), {}, 0),
    ],
)
def test_tiny_day(rules, expected, shift_min):
    run = solve(tiny_day(), rules=rules, search=Search(gap=0))
    assert (run.summary.total_shift_min, run.summary.gap) == (shift_min, 0)
    assert changes(run) == expected


def test_day_that_cannot_be_met_gets_the_least_excess():
    run = solve(tiny_day(capacities=tiny_frames()["capacities"].replace("2", "0")))
    assert not run.feasible
    assert run.overloads[["location", "planned_load"]].to_numpy().tolist() == [["NORTH", 2]]
    assert changes(run)["C"][1] == "R3"


@pytest.mark.parametrize("table", ["capacities", "crossings"])
def test_day_with_nothing_to_resolve(table):
    summary = solve(tiny_day(**{table: tiny_frames()[table].head(0)})).summary
    assert (summary.changed, summary.lower_bound, summary.gap) == (0, 0, 0)


@pytest.mark.parametrize("seed", range(120))
def test_gap_zero_finds_and_proves_what_brute_force_finds(seed):
    frames, rules = random_frames(seed, flights=6), small_rules(seed)
    oracle = Oracle(frames, rules)
    run = solve(day_from_frames(**frames), rules=rules, search=Search(gap=0))
    plan = as_plan(run.plan)
    best = min(oracle.least_shift_by_excess().items())
    assert oracle.score(plan) == (run.summary.excess, run.summary.total_shift_min) == best
    assert run.summary.lower_bound == best[1]
    assert not oracle.broken_turnarounds(plan)
    assert not oracle.needless_changes(plan)


@pytest.mark.parametrize("seed", range(200, 240))
def test_bound_holds_for_every_amount_of_excess(seed):
    frames, rules = random_frames(seed, flights=6), small_rules(seed)
    relaxation = Relaxation(scope_of(day_from_frames(**frames), rules))
    relaxation.optimise(Deadline())
    least = Oracle(frames, rules).least_shift_by_excess()
    assert all(relaxation.bound(excess) <= shift_min for excess, shift_min in least.items())


@pytest.mark.parametrize("seed", range(300, 312))
def test_annealing_keeps_the_rules_and_reaches_the_proven_excess(seed, monkeypatch):
    frames, rules = random_frames(seed, flights=60), replace(small_rules(seed), window_min=10)
    day, oracle = day_from_frames(**frames), Oracle(frames, rules)
    proven = solve(day, rules=rules, search=Search(gap=0)).summary
    monkeypatch.setattr(search, "CBC_SPLIT_COLUMNS", -1)
    run = solve(day, rules=rules, search=Search(gap=0.05))
    plan = as_plan(run.plan)
    assert (proven.gap, run.summary.excess) == (0, proven.excess)
    assert run.summary.lower_bound <= proven.total_shift_min <= oracle.score(plan)[1]
    assert not oracle.broken_turnarounds(plan)
    assert not oracle.needless_changes(plan)


def test_a_long_window_for_one_flight_gives_the_others_nothing_more(monkeypatch):
    traffic = Traffic(example_day(200))
    usual = day_scope(traffic, Rules()).problem.trajectories
    freedom = traffic.freedom(Rules())
    freedom.latest_min[-1] = 600
    monkeypatch.setattr(Traffic, "freedom", lambda *_: freedom)
    wider = day_scope(Traffic(traffic.day), Rules()).problem.trajectories
    assert len(wider.every()) == len(usual.every()) + 570 * np.diff(usual.routing_start)[-1]
    assert np.array_equal(*(all_.spans.start[: all_.routing_start[-2]] for all_ in (usual, wider)))


def test_order_of_rows_changes_nothing():
    day = example_day(2000, seed=2)
    tables = ("flights", "routes", "crossings", "capacities")
    shuffled = {name: getattr(day, name).sample(frac=1, random_state=1) for name in tables}
    assert solve(day).plan.equals(solve(day_from_frames(**shuffled)).plan)


def test_no_time_at_all_still_gives_a_lawful_plan_and_bound():
    day = example_day(2000, seed=2)
    hurried = solve(day, search=Search(time_limit_s=1e-6))
    verdict = check(day, hurried.plan)
    assert (verdict.broken_turnarounds, verdict.needless_changes) == (0, 0)
    assert verdict.excess < hurried.summary.requested_excess
    assert hurried.summary.lower_bound <= solve(day).summary.total_shift_min


def test_search_that_has_time_left_stops_when_cancelled():
    """With a time limit and a gap that it cannot prove, only the deadline ends the search."""
    scope = scope_of(example_day(800, seed=2))
    scope = scope.with_capacity((0.6 * scope.limits.capacity).astype(np.int64))
    deadline, scores = Deadline(3600), []

    def cancel_at_second_plan(best):
        scores.append(best.score)
        if len(scores) == 2:
            deadline.cancel()

    solution = search.solve(
        scope, Search(gap=0, time_limit_s=3600), deadline, None, cancel_at_second_plan
    )
    assert solution.score == scores[1] < scores[0]

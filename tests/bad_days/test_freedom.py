"""Each flight's own window, cancellations, equity and the cost of a reroute."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from airday.plans.traffic import Traffic
from sectorwise import (
    Aim,
    InputError,
    Rules,
    Search,
    check,
    day_from_frames,
    example_day,
    open_run,
    solve,
)
from solver.core import search
from solver.core.deadline import Deadline
from solver.core.relaxation import Relaxation
from solver.day.clusters import joined_plan, reconciling_start, solve_cluster
from solver.day.scope import day_scope
from tests.support.bad_days import CANCELLED, BadDayOracle, plan_of, random_bad_frames
from tests.support.flows import shared_verdict, with_random_flows
from tests.support.priced_days import random_priced_frames

EXACT = Search(gap=0)
NOON = pd.Timestamp("2017-09-01T12:00Z")


def bad_rules(seed):
    return Rules(
        window_min=2,
        turnaround_min=(5, 40, 5, 0, 12)[seed % 5],
        delay_only=seed % 4 == 1,
        max_late_min=(None, 3)[seed % 2],
        cancel_cost_min=(7, None, 2.25, 3)[seed % 4],
        equity=(0, 0, 7)[seed % 3],
        reroute_cost_min=(0, 1.5)[seed % 7 > 4],
    )


def minimised(summary):
    return summary.objective_value or summary.weighted_shift_min or summary.total_shift_min


def shuttle(*legs, closed=(20, 400), capacity=0, other_limits=(), **columns):
    """Legs are (id, origin, destination, minutes after noon, aircraft), and take an hour.

    Arrivals at B are limited in the closed minutes, to the capacity in any ten.
    """

    def at(minutes):
        return NOON + pd.to_timedelta(minutes, "min")

    flights = pd.DataFrame(
        legs, columns=["flight_id", "origin", "destination", "at", "registration"]
    )
    flights = flights.assign(
        aircraft_type="A320",
        departure=at(flights.pop("at")),
        route_id=flights["origin"] + flights["destination"],
    ).assign(**columns)
    routes = flights[["route_id", "origin", "destination", "aircraft_type"]].drop_duplicates()
    periods = [(-900, closed[0], 99), (*closed, capacity), (closed[1], 2000, 99)]
    rows = [*(("B", "arrival", *period) for period in periods), *other_limits]
    capacities = pd.DataFrame(
        [(place, kind, at(start), at(end), most, 10) for place, kind, start, end, most in rows],
        columns=["location", "kind", "start", "end", "capacity", "per_min"],
    )
    return day_from_frames(
        flights=flights,
        routes=routes.assign(duration_min=60),
        crossings=pd.DataFrame(columns=["route_id", "sector", "entry_min"]),
        capacities=capacities,
    )


THERE_AND_BACK = (
    ("out", "A", "B", 0, "N1"),
    ("back", "B", "A", 120, "N1"),
    ("on", "A", "C", 240, "N1"),
)


def cancelled(run):
    return run.plan.query("cancelled == 1")["flight_id"].tolist()


@pytest.mark.parametrize("seed", range(80))
def test_gap_zero_finds_and_proves_what_brute_force_finds(seed):
    frames, rules = random_bad_frames(seed), bad_rules(seed)
    if seed % 4 > 1:
        frames = with_random_flows(frames, seed)
    oracle, day = BadDayOracle(frames, rules), day_from_frames(**frames)
    run, best = solve(day, rules=rules, search=EXACT), oracle.best_score()
    plan, summary = plan_of(run.plan), run.summary
    assert oracle.is_lawful(plan)
    assert oracle.score(plan) == pytest.approx(best, abs=1e-3)
    assert (summary.excess, minimised(summary), summary.gap) == pytest.approx((*best, 0), abs=0.01)
    assert check(day, run.plan, rules=rules).objective_min == pytest.approx(best[1], abs=0.01)
    assert summary.cancelled == list(plan.values()).count(CANCELLED)
    relaxation = Relaxation(day_scope(Traffic(day), rules))
    relaxation.optimise(Deadline())
    assert relaxation.bound(best[0]) <= best[1] + 1e-6


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_every_kind_of_plan_is_lawful(seed, monkeypatch):
    frames, rules = random_bad_frames(seed, 40), replace(bad_rules(seed), window_min=8)
    oracle, day = BadDayOracle(frames, rules), day_from_frames(**frames)
    proven = solve(day, rules=rules, search=EXACT)
    again = solve(day, rules=rules, aim=Aim(earlier=proven.folder))
    assert proven.summary.cancelled > 0 == again.summary.changed_from_earlier
    robust = solve(day, rules=rules, aim=Aim(robust=True))

    scope, cluster = (
        day_scope(Traffic(day), rules),
        np.random.default_rng(seed).integers(3, size=40),
    )
    alone = [solve_cluster(scope, cluster, n, EXACT, Deadline()).solution for n in range(3)]
    assert not scope.problem.clashing_legs(joined_plan(scope.problem, alone)).size
    reconciled = search.solve(scope, EXACT, Deadline(), reconciling_start(alone))
    assert reconciled.score.cost == pytest.approx(minimised(proven.summary), abs=0.01)

    monkeypatch.setattr(search, "CBC_SPLIT_COLUMNS", -1)
    annealed = solve(day, rules=rules, search=Search(gap=0.05))
    assert annealed.summary.excess == proven.summary.excess
    assert annealed.summary.lower_bound <= proven.summary.lower_bound
    assert check(day, annealed.plan, rules=rules).needless_changes == 0
    assert all(oracle.is_lawful(plan_of(run.plan)) for run in (proven, again, robust, annealed))


@pytest.mark.parametrize("seed", range(4))
def test_the_independent_checker_agrees(seed):
    day = day_from_frames(**with_random_flows(random_bad_frames(seed, 40), seed))
    run = solve(day, rules=Rules(max_early_min=3, max_late_min=20, cancel_cost_min=30))
    found = shared_verdict(run, "--max-early", 3, "--max-late", 20, "--cancel-cost", 30)
    for figure in ("total_shift_min", "changed", "excess", "cancelled", "cancel_cost_min"):
        assert found[figure] == getattr(run.summary, figure)
    assert (
        found["stranded_aircraft"] == found["broken_turnarounds"] == found["needless_changes"] == 0
    )


def test_a_flight_into_a_closed_airport_is_cancelled_with_its_return():
    day, rules = shuttle(*THERE_AND_BACK), Rules(cancel_cost_min=100)
    run = open_run(solve(day, rules=rules).folder)
    assert cancelled(run) == ["out", "back"]
    summary = run.summary
    assert (summary.cancelled, summary.changed, summary.overloads) == (2, 0, 0)
    assert (summary.objective_value, summary.lower_bound, summary.format_version) == (200, 200, 3)
    assert "Cancelled    2 flights, worth 200 min of shift" in str(run)
    assert (run.folder / "plan.csv").read_text().splitlines()[1].startswith("out,,,")
    assert check(day, run.folder / "plan.csv", rules=rules).feasible
    with pytest.raises(InputError, match=r"(?s)'out' is cancelled.*--cancel-cost"):
        check(day, run.plan)


def test_the_check_sees_a_stranded_aircraft_and_an_empty_row():
    day, rules = shuttle(*THERE_AND_BACK), Rules(cancel_cost_min=100)
    plan = day.flights[["flight_id", "departure", "route_id"]].assign(cancelled=[1, 0, 0])
    verdict = check(day, plan, rules=rules)
    assert (verdict.stranded_aircraft, verdict.overloads, verdict.feasible) == (1, 0, False)
    with pytest.raises(InputError, match=r"row 2.*route_id is empty"):
        check(day, plan.assign(route_id=["", "", "AC"]), rules=rules)


def test_the_flights_around_a_cancelled_run_keep_their_turnaround():
    """The first lands 330 minutes late, and 300 were planned before the last leaves."""
    legs = ("first", "C", "B", 0, "N1"), ("out", "B", "A", 120, "N1"), ("back", "A", "B", 240, "N1")
    day = shuttle(
        *legs, ("last", "B", "C", 360, "N1"), closed=(50, 390), cancel_cost_min=[None, 5, 5, None]
    )
    run = solve(day, rules=Rules(delay_only=True, max_late_min=600), search=EXACT)
    assert (cancelled(run), run.plan["shift_min"].tolist()) == (["out", "back"], [660, 0, 0, 140])


@pytest.mark.parametrize("seed", range(0, 8, 2))
def test_transfers_of_a_cancelled_flight_are_lost_and_not_broken(seed):
    frames = random_priced_frames(seed, 30)
    rules = Rules(window_min=4, turnaround_min=3, cancel_cost_min=5)
    run = solve(day_from_frames(**frames), rules=rules, aim=Aim(objective="cost"), search=EXACT)
    is_lost = frames["transfers"][["inbound", "outbound"]].isin(cancelled(run)).any(axis=1)
    assert (run.summary.lost_transfers, run.summary.broken_transfers) == (is_lost.sum(), 0)
    assert is_lost.any()
    assert run.summary.lower_bound == pytest.approx(
        run.summary.cost_eur
        + 17.78 / 2 * 5 * run.day.flights["weight"].fillna(1) @ run.plan["cancelled"],
        abs=0.02,
    )


def test_sectors_can_be_chosen_together_with_cancellations():
    day, rules = example_day(100, units=True), Rules(window_min=2, cancel_cost_min=20, equity=1)
    run = solve(day, rules=rules, aim=Aim(configure=True))
    verdict = check(run.day, run.plan, rules=rules)
    assert verdict.feasible
    assert verdict.cancelled > 0
    together = verdict.objective_min + 10 * run.summary.open_sector_hours
    assert (
        run.summary.lower_bound
        <= run.summary.shift_and_sectors_min
        == pytest.approx(together, abs=0.02)
    )


def test_equity_keeps_a_queue_in_order_even_in_a_hurry():
    legs = [(f"F{n:02}", "AC"[n % 2], "B", n, "") for n in range(20)]
    rules = Rules(delay_only=True, max_late_min=400, equity=1)
    for hurry in (Search(), Search(time_limit_s=1e-6)):
        run = solve(shuttle(*legs, capacity=1), rules=rules, search=hurry)
        assert run.feasible
        assert run.plan["departure"].is_monotonic_increasing


def test_first_served_spares_an_exempt_flight_and_cancels_none():
    legs = ("early", "A", "B", 0, ""), ("exempt", "A", "B", 1, "")
    own = {"max_late_min": [None, 0], "max_early_min": [30, 0], "cancel_cost_min": [1, 1]}
    run = solve(shuttle(*legs, capacity=1, **own), aim=Aim(method="fcfs"))
    assert (run.plan["departure"] - run.plan["requested_departure"]).dt.seconds.tolist() == [600, 0]
    assert run.summary.cancelled == 0


def test_each_remedy_for_an_overload_does_what_it_says():
    day = shuttle(*THERE_AND_BACK)
    run = solve(day, rules=Rules(delay_only=True))
    waiting, cancelling, capacity = run.summary.remedies
    assert waiting == "A longer wait: --max-late 340 clears them all."
    assert cancelling == "Cancelling 2 flights: --cancel-cost 360 clears them all."
    assert capacity.startswith("More capacity")
    assert waiting in str(run)
    assert "--time-limit" not in str(run)
    assert solve(day, rules=Rules(delay_only=True, max_late_min=340)).feasible
    assert not solve(day, rules=Rules(delay_only=True, max_late_min=339)).feasible
    pinned = solve(shuttle(*THERE_AND_BACK, pinned=1))
    assert pinned.summary.remedies == [capacity]


def test_a_plan_that_moves_flights_past_the_last_limit_says_so():
    day = shuttle(("late", "A", "B", 330, ""))
    assert solve(day).summary.warnings == []
    cut = day_from_frames(
        flights=day.flights,
        routes=day.routes,
        crossings=day.crossings,
        capacities=day.capacities.head(2),
    )
    run = solve(cut)
    [warning] = json.loads(run.summary.to_json())["warnings"]
    assert "1 flight past the end of the limits of B (2017-09-01T18:40Z)" in warning
    assert warning in str(run)

"""Weights, narrower rules, the baseline and margins."""

import random

import pandas as pd
import pytest

from sectorwise import (
    Aim,
    Rules,
    Sampling,
    Search,
    check,
    day_from_frames,
    example_day,
    explain,
    simulate,
    solve,
    what_if,
)
from tests.solver.test_search import changes, small_rules
from tests.support.days import random_frames, tiny_day, tiny_frames
from tests.support.oracle import Oracle, as_plan

EXACT, FCFS = Search(gap=0), Aim(method="fcfs")


class WeighingOracle(Oracle):
    def shift(self, key, trajectory):
        return self.flights[key].weight * super().shift(key, trajectory)


@pytest.mark.parametrize("seed", range(60))
def test_weights_pins_and_limits_give_what_brute_force_gives(seed):
    frames, draw = random_frames(seed, flights=6), random.Random(seed)
    frames["flights"]["weight"] = draw.choices([0.25, 1, 1.5, 7], k=6)
    frames["flights"]["pinned"] = draw.choices([0, 0, 0, 1], k=6)
    limits = {"delay_only": seed % 2 == 0, "reroute": seed % 7 > 1}
    rules = Rules(**vars(small_rules(seed)) | limits)
    oracle, run = (
        WeighingOracle(frames, rules),
        solve(day_from_frames(**frames), rules=rules, search=EXACT),
    )
    plan, best = as_plan(run.plan), min(oracle.least_shift_by_excess().items())
    assert all(plan[key] in oracle.trajectories(key) for key in plan)
    assert oracle.score(plan) == (run.summary.excess, run.summary.weighted_shift_min) == best
    assert run.summary.lower_bound == best[1]
    assert not oracle.broken_turnarounds(plan) + len(oracle.needless_changes(plan))


def test_a_weight_makes_a_flight_dearer_to_move():
    flights = tiny_frames()["flights"].assign(weight=["1,1", "", "2", ""])
    summary = solve(tiny_day(flights=flights), search=EXACT).summary
    assert (summary.total_shift_min, summary.weighted_shift_min, summary.lower_bound) == (
        22,
        24.2,
        24.2,
    )


def test_first_planned_is_first_served_and_the_aircraft_waits_too():
    one_an_hour = what_if(tiny_day(), {"capacity": [{"location": "NORTH", "set": 1}]})
    run = solve(one_an_hour, aim=FCFS)
    assert changes(run) == {"007": ("08:50", "R1"), "C": ("09:40", "R2"), "D": ("11:30", "R4")}
    assert (run.feasible, run.summary.gap, run.summary.options["window"]) == (True, None, 65)


def test_a_flight_takes_its_worst_regulations_delay():
    closed = {
        "location": "EDDF",
        "start": "2017-09-01T09:00Z",
        "end": "2017-09-01T10:10Z",
        "set": 0,
    }
    run = solve(what_if(tiny_day(), {"capacity": [closed]}), aim=FCFS)
    assert changes(run) == {"007": ("09:20", "R1"), "C": ("09:00", "R2"), "D": ("10:50", "R4")}


@pytest.mark.parametrize("seed", range(20))
def test_the_baseline_only_delays_and_leaves_no_overload(seed):
    frames = random_frames(seed, flights=20)
    run, oracle = solve(day_from_frames(**frames), aim=FCFS), Oracle(frames, Rules())
    plan = as_plan(run.plan)
    assert (oracle.score(plan)[0], oracle.broken_turnarounds(plan)) == (0, 0)
    assert all(
        plan[k][0] >= asked and plan[k][1] == route for k, (asked, route) in oracle.request.items()
    )


def test_a_margin_on_paper():
    """NORTH is full from 09:00, and a flight that is late by 5 minutes would enter it then."""
    flights = tiny_frames()["flights"].head(3)
    flights["departure"] = ["2017-09-01T09:10Z", "2017-09-01T09:20Z", "2017-09-01T08:38Z"]
    day = tiny_day(flights=flights, delays=pd.DataFrame({"delay_min": [0, 5], "weight": [4, 1]}))
    run = solve(day, aim=Aim(robust=True))
    assert changes(run) == {"C": ("08:34", "R2")}
    first, *_, last = run.summary.robustness
    assert (first["tactical_overloads"], last["tactical_overloads"]) == (
        pytest.approx(0.2, abs=0.04),
        0,
    )
    assert (run.summary.gap, run.summary.lower_bound) == (None, None)
    assert "aimed at few overloads under tactical delay" in explain(run, "C").reason


def test_margins_halve_the_overloads_under_unseen_draws():
    day, unseen = example_day(900, seed=3), Sampling(draws=2000, seed=99)
    plain, robust = solve(day), solve(day, aim=Aim(robust=True))
    before, after = (simulate(day, run.plan, sampling=unseen).tactical for run in (plain, robust))
    assert check(day, robust.plan).feasible
    assert after.sector_overloads + after.airport_overloads < 0.55 * (
        before.sector_overloads + before.airport_overloads
    )

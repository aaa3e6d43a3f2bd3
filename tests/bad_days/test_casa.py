"""The imitation of the Network Manager's slot allocation."""

import random
from itertools import islice

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from airday.plans.casa import casa, slots
from airday.plans.traffic import Traffic
from sectorwise import Aim, Rules, check, day_from_frames, open_run, solve
from tests.bad_days.test_freedom import THERE_AND_BACK, shuttle
from tests.support.bad_days import random_bad_frames
from tests.support.flows import with_random_flows


def allocated(day):
    found = casa(Traffic(day), Rules())
    return dict(zip(day.flights["flight_id"], found.delay_min.tolist(), strict=True)), found


def test_slots_start_afresh_where_the_limit_changes_and_a_closure_has_none():
    rates = [(-60, 20, 7), (20, 50, 0), (50, 52, 90)]
    expected = [(0, 8), (8, 17), (17, 20), (50, 51), (50, 51), (51, 52)]
    *limited, (free_from_min, _) = islice(slots(rates, 60, 0), 7)
    assert (limited, free_from_min) == (expected, 52)


@pytest.mark.parametrize("seed", range(12))
def test_one_regulation_keeps_the_order_and_has_the_least_delay_that_its_slots_allow(seed):
    draw = random.Random(seed)
    capacity, leaves = draw.randint(1, 4), sorted([0] * 5 + draw.choices(range(12), k=15))
    legs = [(f"F{n:02}", "A", "B", at, "") for n, at in enumerate(leaves)]
    _, found = allocated(shuttle(*legs, capacity=capacity))
    assert found.regulations[["location", "capacity"]].to_numpy().tolist() == [["B", capacity]]
    assert (np.diff(leaves + found.delay_min) >= 0).all()

    edges, entry = np.arange(201) * 10 // capacity, np.array(leaves)[:, None]
    wait_min = np.where(edges[1:] > entry, np.maximum(edges[:-1] - entry, 0), 10**6)
    assert found.delay_min.sum() == wait_min[linear_sum_assignment(wait_min)].sum()


def test_an_exempt_flight_takes_its_slot_first():
    legs = ("first", "A", "B", 0, ""), ("exempt", "A", "B", 4, "")
    assert allocated(shuttle(*legs, capacity=1, max_late_min=[None, 0]))[0] == {
        "first": 10,
        "exempt": 0,
    }


def test_the_longest_wait_counts_and_is_passed_on_and_can_cause_a_regulation():
    closures = ("A", "departure", 0, 20, 0), ("C", "arrival", 320, 380, 0)
    day = shuttle(*THERE_AND_BACK, closed=(20, 130), other_limits=closures)
    delay_min, found = allocated(day)
    assert delay_min == {"out": 70, "back": 50, "on": 80}
    assert found.regulations["location"][found.regulation].tolist() == ["B", "B", "C"]
    run = open_run(solve(day, aim=Aim(method="casa")).folder)
    assert (run.summary.total_shift_min, run.summary.gap, run.feasible) == (400, None, True)


def test_a_flight_that_a_wait_pushes_into_a_closure_waits_for_its_end():
    legs = ("held", "A", "B", 0, ""), ("caught", "C", "B", 30, "")
    day = shuttle(*legs, closed=(70, 130), other_limits=[("A", "departure", 0, 20, 0)])
    assert allocated(day)[0] == {"held": 70, "caught": 40}


@pytest.mark.parametrize("seed", range(12))
def test_it_only_delays_and_keeps_every_rule(seed):
    day = day_from_frames(**with_random_flows(random_bad_frames(seed, 40), seed))
    run = solve(day, aim=Aim(method="casa"))
    verdict = check(day, run.plan, rules=Rules(window_min=1440, reroute=False))
    assert (verdict.forbidden_changes, verdict.broken_turnarounds, verdict.cancelled) == (0, 0, 0)
    assert (run.plan["departure"] >= run.plan["requested_departure"]).all()
    found = casa(Traffic(day), Rules())
    assert np.array_equal(found.regulation >= 0, run.plan["shift_min"] > 0)

import random

import pandas as pd
import pytest

from airday.day.plan import Plan
from airday.plans.plan_checks import judge, load_table
from airday.plans.traffic import Traffic
from sectorwise import InputError, Rules, check, day_from_frames
from tests.support.commands import sectorwise
from tests.support.days import random_frames, tiny_day, tiny_frames
from tests.support.oracle import Oracle, minute


def tiny_plan(**changes):
    plan = tiny_frames()["flights"].set_index("flight_id")[["departure", "route_id"]]
    for flight_id, (time, route_id) in changes.items():
        plan.loc[flight_id] = [f"2017-09-01T{time}Z", route_id]
    return plan


def test_request_of_the_tiny_day():
    verdict = check(tiny_day())
    assert (verdict.overloads, verdict.excess, verdict.changed, verdict.feasible) == (
        1,
        1,
        0,
        False,
    )


def test_delay_that_breaks_a_turnaround():
    plan = tiny_plan(C=("08:40", "R2"))
    verdict = check(tiny_day(), plan)
    assert (verdict.overloads, verdict.total_shift_min, verdict.broken_turnarounds) == (0, 10, 1)
    assert check(tiny_day(), plan, rules=Rules(turnaround_min=0)).feasible


def test_only_the_change_that_nothing_forces_is_needless():
    verdict = check(tiny_day(), tiny_plan(A=("08:01", "R1"), C=("08:40", "R2"), D=("10:30", "R4")))
    assert (verdict.changed, verdict.needless_changes, verdict.feasible) == (3, 1, True)


def test_part_of_an_hour_gets_its_share_rounded_up():
    capacities = tiny_frames()["capacities"].head(1)
    capacities.loc[0, ["start", "end", "capacity"]] = [
        "2017-09-01T08:35Z",
        "2017-09-01T09:10Z",
        "5",
    ]
    traffic = Traffic(tiny_day(capacities=capacities))
    assert traffic.hours.capacity.tolist() == [3, 1]
    assert traffic.hours.requested_load.tolist() == [2, 0]


def test_capacity_for_a_whole_century_is_cut_to_the_day():
    capacities = tiny_frames()["capacities"].assign(start="1990-01-01", end="2090-01-01")
    assert len(Traffic(tiny_day(capacities=capacities)).hours) < 3 * 60


@pytest.mark.parametrize("seed", range(25))
def test_loads_and_verdict_equal_the_oracles(seed):
    frames = random_frames(seed, flights=14)
    rules = Rules(window_min=8, turnaround_min=5, shift=("absolute", "early-late")[seed % 2])
    oracle, day, draw = Oracle(frames, rules), day_from_frames(**frames), random.Random(seed)
    plan = {key: draw.choice(oracle.trajectories(key)) for key in oracle.flights}
    rows = [(key, pd.Timestamp(at, unit="m"), route) for key, (at, route) in plan.items()]

    verdict = check(
        day, pd.DataFrame(rows, columns=["flight_id", "departure", "route_id"]), rules=rules
    )
    assert (verdict.excess, verdict.total_shift_min) == oracle.score(plan)
    assert verdict.broken_turnarounds == oracle.broken_turnarounds(plan)
    traffic = Traffic(day)
    assert oracle.loads(oracle.request) == {
        (
            row.kind,
            row.location,
            minute(row.start),
            row.capacity,
            minute(row.end),
            60,
        ): row.requested_load
        for row in load_table(traffic, traffic.request).itertuples()
    }


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        (
            tiny_plan(C=("09:06", "R2")),
            "row 3: flight 'C' leaves at 2017-09-01T09:06Z, over 30 min",
        ),
        (tiny_plan(C=("08:35", "R1")), "row 3: route 'R1' is for EHAM EDDF A320"),
        (tiny_plan(C=("08:35", "R9")), "row 3: unknown route_id 'R9'"),
        (tiny_plan(E=("08:35", "R1")), "row 5: the day has no flight 'E'"),
        (tiny_plan().drop("007"), "leaves out 1 of the day's flights, such as '007'"),
        (tiny_plan().iloc[[0, 1, 2, 3, 0]], "row 5: duplicate flight_id 'A'"),
    ],
)
def test_plan_that_is_not_of_this_day(plan, expected):
    with pytest.raises(InputError, match=expected):
        check(tiny_day(), plan)


@pytest.mark.parametrize(
    ("limits", "flags", "forbidden"),
    [
        ({}, [], 0),
        ({"delay_only": True}, ["--delay-only"], 1),
        ({"reroute": False}, ["--no-reroute"], 1),
        ({"delay_only": True, "reroute": False}, ["--delay-only", "--no-reroute"], 2),
    ],
)
def test_the_check_and_its_command_judge_early_departures_and_reroutes(
    limits, flags, forbidden, tiny, tmp_path
):
    plan = tiny_plan(A=("07:49", "R1"), C=("08:35", "R3"), D=("10:50", "R4"))
    verdict = check(tiny, plan, rules=Rules(**limits))
    assert (verdict.forbidden_changes, verdict.feasible) == (forbidden, not forbidden)
    plan.to_csv(tmp_path / "plan.csv")
    said = sectorwise("check", tiny, tmp_path / "plan.csv", *flags, status=3 if forbidden else 0)
    flights = "1 flight" if forbidden == 1 else f"{forbidden} flights"
    assert (f"It changes {flights} in a way that" in said.stdout) == bool(forbidden)


@pytest.mark.parametrize(("minutes", "route"), [(1, 1), (-1, 1), (0, 2)])
def test_any_change_to_a_pinned_flight_is_forbidden(minutes, route):
    traffic = Traffic(tiny_day(flights=tiny_frames()["flights"].assign(pinned=[0, 0, 1, 0])))
    plan = Plan(*(column.copy() for column in traffic.request))
    plan.departure_min[2] += minutes
    plan.route[2] = route
    assert judge(traffic, plan, Rules()).forbidden_changes == 1

"""Explanations, slack, simulation, worth, comparison and what-ifs under the real limits."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from airday.plans.traffic import Traffic
from sectorwise import (
    InputError,
    Rules,
    Sampling,
    check,
    compare,
    explain,
    open_run,
    simulate,
    solve,
    value_capacity,
    what_if,
)
from sectorwise_analysis.violations import exposure_of, tally
from tests.support.days import tiny_day, tiny_frames, tiny_with
from tests.support.oracle import as_plan, minute

ONE_AT_A_TIME = ("NORTH", "occupancy", 1, None, None)
SEVERAL = (("NORTH", "sector", 4, 60, 20), ("NORTH", "sector", 2, 15, None), ONE_AT_A_TIME)


def rows_of(day):
    return [
        (
            r.location,
            r.kind,
            f"{r.start:%H:%M}",
            r.capacity,
            *(None if pd.isna(v) else v for v in (r.per_min, r.every_min)),
        )
        for r in day.capacities.itertuples()
    ]


@pytest.mark.parametrize("seed", range(12))
def test_an_explanation_names_each_limit_once_and_slack_is_exact(seeded):
    day, rules, oracle = seeded(8)
    run = solve(day, rules=rules)
    plan = as_plan(run.plan)
    loads = oracle.loads(plan)

    def worsened(key, trajectory):
        return [
            c for c, n in oracle.loads(plan | {key: trajectory}).items() if n > max(loads[c], c[3])
        ]

    for row in run.plan.itertuples():
        key, found = row.flight_id, explain(run, row.flight_id)
        for t in (found.requested, *found.alternatives):
            worse = worsened(key, (minute(t.departure), t.route_id))
            assert sum(full.windows for full in t.full_hours) == len(worse)
            for kind, place, start, _, end, per in worse:
                assert [
                    len(full.flights) >= full.capacity
                    for full in t.full_hours
                    if (full.kind, full.location, full.per_min) == (kind, place, per)
                    and minute(full.start) <= start < end <= minute(full.end)
                ] == [True]
        free = {
            leaves
            for leaves, route in oracle.trajectories(key)
            if route == row.route_id
            and not worsened(key, (leaves, route))
            and not oracle.broken_turnarounds(plan | {key: (leaves, route)})
        }
        earliest, latest = minute(row.earliest_departure), minute(row.latest_departure)
        assert {*range(earliest, latest + 1)} <= free
        assert not {earliest - 1, latest + 1} & free


def test_five_full_minutes_are_one_reason_and_one_period_of_worth():
    run = solve(tiny_with(ONE_AT_A_TIME))
    assert explain(run, "007").reason == (
        "Its request is ruled out: NORTH occupancy is full from 08:55 to 09:00 "
        "(1 of 1, where up to 2 were requested)."
    )
    best = value_capacity(run, verify=1).hours.iloc[0]
    assert (best["kind"], f"{best['start']:%H:%M}", f"{best['end']:%H:%M}", best["saved_min"]) == (
        "occupancy",
        "08:55",
        "09:00",
        10,
    )


def test_additions_come_by_hotspot_and_make_the_day_fit():
    day, rules = tiny_with(ONE_AT_A_TIME), Rules(window_min=0, reroute=False)
    [row] = value_capacity(solve(day, rules=rules)).additions.itertuples()
    entry = {
        "location": "NORTH",
        "start": row.start,
        "end": row.end,
        "set": row.capacity + row.add_flights,
    }
    assert (row.add_flights, check(what_if(day, {"capacity": [entry]})).feasible) == (1, True)


@pytest.mark.parametrize("seed", range(15))
def test_delayed_days_are_counted_as_the_oracle_counts_them(seeded, seed):
    day, rules, oracle = seeded(14)
    traffic, ids = Traffic(day, rules.every_min), day.flights["flight_id"]
    delay_min = (
        np.random.default_rng(seed).choice([0, 0, 0, 1, 4, 17, 70], (14, 6)).astype(np.int16)
    )
    times_over = np.zeros(len(traffic.limits), np.int64)
    tallies = tally(exposure_of(traffic.limits, traffic.request), delay_min, times_over)
    for found, late in zip(tallies, delay_min.T.tolist(), strict=True):
        plan = {
            k: (oracle.request[k][0] + n, oracle.request[k][1])
            for k, n in zip(ids, late, strict=True)
        }
        over = [
            (c[0] in ("sector", "occupancy"), n - c[3])
            for c, n in oracle.loads(plan).items()
            if n > c[3]
        ]
        kinds, sizes = (
            Counter(is_sector for is_sector, _ in over),
            [n for is_sector, n in over if is_sector],
        )
        assert found[:3].tolist() == pytest.approx(
            [kinds[True], kinds[False], np.mean(sizes or [0])]
        )
    assert times_over.sum() == tallies[:, :2].sum()


def test_a_simulation_lists_one_window_of_a_peak():
    day = tiny_with(ONE_AT_A_TIME)
    result = simulate(day, day.flights, sampling=Sampling(draws=200))
    [hotspot] = result.hotspots.itertuples()
    assert result.strategic.sector_overloads == 5
    assert (hotspot.start.hour, hotspot.planned_load, hotspot.probability > 0.8) == (8, 2, True)


def test_a_comparison_has_a_row_per_hotspot():
    day = tiny_with(ONE_AT_A_TIME)
    found = compare(solve(day, rules=Rules(window_min=0, reroute=False)), solve(day))
    [row] = found.hotspots.itertuples()
    assert (f"{row.start:%H:%M}-{row.end:%H:%M}", row.planned_load_a, row.planned_load_b) == (
        "08:55-09:00",
        2,
        1,
    )
    assert found.totals.set_index("figure").loc["hotspots"].tolist() == [1, 0, -1]


def test_a_what_if_chooses_among_a_places_limits():
    entries = [
        {"location": "NORTH", "per_min": 15, "set": 1, "every_min": 5},
        {"location": "NORTH", "kind": "occupancy", "start": "2017-09-01T08:07Z", "scale": 3},
    ]
    assert rows_of(what_if(tiny_with(*SEVERAL), {"capacity": entries})) == [
        ("NORTH", "occupancy", "00:00", 1, None, None),
        ("NORTH", "occupancy", "08:07", 3, None, None),
        ("NORTH", "sector", "00:00", 1, 15, 5),
        ("NORTH", "sector", "00:00", 4, 60, 20),
    ]


def test_a_regulation_adds_a_limit_and_never_lifts_one():
    capacities = (
        tiny_frames()["capacities"]
        .head(1)
        .assign(start="2017-09-01T08:00Z", end="2017-09-01T09:00Z")
    )
    period = {"start": "2017-09-01T07:00Z", "end": "2017-09-01T11:00Z", "every_min": 20}
    entries = [{"location": "*TH", "kind": "sector", "limit": 3} | period]
    day = what_if(tiny_day(capacities=capacities), {"capacity": entries})
    assert rows_of(day) == [
        ("NORTH", "sector", "07:00", 3, None, 20),
        ("NORTH", "sector", "08:00", 2, None, 20),
        ("NORTH", "sector", "09:00", 3, None, 20),
        ("SOUTH", "sector", "07:00", 3, None, 20),
    ]
    assert open_run(solve(day).folder).day.day_id == day.day_id
    empty = what_if(
        tiny_with(), {"capacity": [{"location": "NORTH", "kind": "occupancy", "limit": 1}]}
    )
    assert solve(empty).summary.total_shift_min == 10


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"set": 3}, "its kind and length: occupancy per 1 min, sector per 15"),
        ({"per_min": 30, "scale": 1}, "no limit per 30 min, only"),
        ({"kind": "sector", "every_min": 20}, "every_min 20 does not divide 15 minutes"),
        ({"limit": 3}, "a new limit needs a kind"),
        (
            {"limit": 3, "kind": "arrival"},
            "no route uses, for a limit of kind arrival, the location",
        ),
        ({"limit": 3, "kind": "sector", "per_min": 50}, "per_min 50 does not divide a day"),
        ({"limit": 2.5, "kind": "sector"}, "limit is 2.5"),
        ({"limit": 3, "kind": "sector", "start": "2071-09-01"}, "days from every flight"),
    ],
)
def test_a_what_if_that_is_unclear_is_refused(entry, message):
    with pytest.raises(InputError, match=f"capacity entry 1: .*{message}"):
        what_if(tiny_with(*SEVERAL), {"capacity": [{"location": "NORTH"} | entry]})


def test_occupancy_cannot_be_imposed_without_exits():
    with pytest.raises(InputError, match="crossings of 'NORTH' have no exit_min"):
        what_if(tiny_day(), {"capacity": [{"location": "NORTH", "kind": "occupancy", "limit": 1}]})


def test_a_limit_that_one_run_lacks_has_no_difference():
    found = compare(solve(tiny_day()), solve(tiny_with(ONE_AT_A_TIME))).hotspots
    [row] = found[found["kind"] == "occupancy"].to_dict("records")
    assert row["planned_load_b"] == 1
    assert (row["planned_load_a"], row["difference"]) == (None, None)

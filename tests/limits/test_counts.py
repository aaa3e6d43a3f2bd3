"""What counts there are, who is in them, and the input that is refused."""

import json
import random

import pandas as pd
import pytest

from airday.files.day_files import write_day
from airday.limits.hotspots import hotspot_sentence, hotspots_in
from airday.plans.plan_checks import load_table
from airday.plans.traffic import Traffic
from sectorwise import InputError, Rules, check, open_run, read_day, solve
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day, tiny_frames, tiny_with, write_tiny
from tests.support.oracle import minute

DAY = "2017-09-01T00:00Z,2017-09-02T00:00Z"
HEADINGS = "location,kind,start,end,capacity,per_min,every_min\n"
EXITS = "route_id,sector,entry_min,exit_min\nR1,NORTH,10,30\nR2,NORTH,20,{}\n"


def key(row):
    return row.kind, row.location, minute(row.start), row.capacity, minute(row.end), row.per_min


@pytest.mark.parametrize("seed", range(40))
def test_loads_hotspots_and_verdict_equal_the_oracles(seeded, seed):
    day, rules, oracle = seeded(14)
    draw, traffic = random.Random(seed), Traffic(day, rules.every_min)
    plan = {flight: draw.choice(oracle.trajectories(flight)) for flight in oracle.flights}
    rows = [(flight, pd.Timestamp(at, unit="m"), route) for flight, (at, route) in plan.items()]
    verdict = check(
        day, pd.DataFrame(rows, columns=["flight_id", "departure", "route_id"]), rules=rules
    )
    assert (verdict.excess, verdict.total_shift_min) == oracle.score(plan)
    assert verdict.hotspots == len(oracle.hotspots(plan))

    load, requested = traffic.limits.requested_load, oracle.loads(oracle.request)
    used = traffic.limits.table(load.nonzero()[0], load=load)
    assert sorted((key(row), row.load) for row in used.itertuples()) == sorted(requested.items())
    listed = load_table(traffic, traffic.request)
    assert set(map(key, listed.itertuples())) >= {c for c, n in requested.items() if n >= c[3]}
    assert oracle.hotspots(oracle.request) == {
        (row.kind, row.location, row.per_min, minute(row.start), minute(row.end))
        for row in hotspots_in(listed, "requested_load").itertuples()
    }


def test_a_rolling_window_has_the_mean_capacity_and_needs_the_whole_series():
    periods = [("08:00", "09:00", 10), ("09:00", "09:30", 5), ("09:40", "11:00", 6)]
    rows = [("NORTH", "sector", f"2017-09-01T{a}Z", f"2017-09-01T{b}Z", c) for a, b, c in periods]
    capacities = pd.DataFrame(rows, columns=tiny_frames()["capacities"].columns)
    limits = Traffic(tiny_day(capacities=capacities), 20).limits
    table = limits.table(limits.is_sliding.nonzero()[0])
    assert [(f"{row.start:%H:%M}", row.capacity) for row in table.itertuples()] == [
        ("08:20", 9),
        ("09:40", 6),
    ]


def test_hotspots_read_as_a_flow_manager_says_them():
    day = tiny_with(
        ("NORTH", "sector", 1, 60, 20),
        ("NORTH", "occupancy", 1, None, None),
        ("EDDF", "arrival", 0, 15, None),
    )
    assert list(map(hotspot_sentence, solve(day).requested_hotspots.to_dict("records"))) == [
        "NORTH is overloaded from 08:00 to 09:40 (peak 3, limit 1)",
        "NORTH occupancy is overloaded from 08:55 to 09:00 (peak 2, limit 1)",
        "EDDF arrivals per 15 min are overloaded from 08:45 to 09:00 (peak 1, limit 0)",
        "EDDF arrivals per 15 min are overloaded from 09:15 to 09:30 (peak 1, limit 0)",
        "EDDF arrivals per 15 min are overloaded from 09:45 to 10:00 (peak 1, limit 0)",
    ]


@pytest.mark.parametrize(
    ("rows", "exit_min", "message"),
    [
        (
            "NORTH,sector,{},2,60,25",
            40,
            "capacities.csv, row 2: every_min 25 does not divide the window of 60",
        ),
        ("NORTH,sector,{},2,,120", 40, "row 2: every_min 120 does not divide the window of 60"),
        ("NORTH,sector,{},2,50,", 40, "row 2: per_min 50 does not divide a day"),
        ("NORTH,sector,{},2,0,", 40, "row 2: per_min '0' is out of range"),
        ("NORTH,sector,{},2,7.5,", 40, "row 2: per_min '7.5' is not a whole number"),
        ("NORTH,occupancy,{},2,7,7", 40, "row 2: every_min 7 does not divide a day"),
        (
            "NORTH,occupancy,{},2,,",
            "",
            r"crossings.csv, row 3: there is no exit_min, .*capacities.csv, row 2",
        ),
        ("NORTH,sector,{},2,,", 19, "crossings.csv, row 3: exit_min 19 is before entry_min 20"),
        (
            "NORTH,sector,{0},2,,\nNORTH,sector,{0},1,15,\nNORTH,sector,{0},3,60,20",
            40,
            "row 4: .* overlaps row 2",
        ),
    ],
)
def test_bad_limits_get_their_row_and_a_remedy(tmp_path, rows, exit_min, message):
    write_tiny(tmp_path, capacities=HEADINGS + rows.format(DAY), crossings=EXITS.format(exit_min))
    with pytest.raises(InputError, match=rf"{message}.*\n(Give|Shorten|Write)"):
        read_day(tmp_path)


def test_too_many_counts_are_refused(monkeypatch):
    monkeypatch.setattr("airday.limits.counts.MAX_COUNTS", 1000)
    assert check(tiny_day(), rules=Rules(every_min=20)).overloads == 1
    with pytest.raises(InputError, match=r"about 4,\d\d\d counts, and a day may have 1,000"):
        check(tiny_day(), rules=Rules(every_min=1))


def test_a_step_that_fits_no_limit_is_told(tiny):
    with pytest.raises(InputError, match="The step is 7"):
        Rules(every_min=7)
    with pytest.warns(UserWarning, match="--every 45 changes nothing"):
        check(tiny, rules=Rules(every_min=45))


def test_only_the_new_columns_raise_the_format(tmp_path):
    plain, rolling = solve(tiny_day()), solve(tiny_day(), rules=Rules(every_min=20))
    assert (plain.summary.format_version, rolling.summary.format_version) == (1, 2)
    assert not (plain.folder / "day" / "sectorwise.json").exists()
    assert json.loads((rolling.folder / "day" / "sectorwise.json").read_text()) == {
        "format_version": 2
    }
    reopened = open_run(rolling.folder)
    assert reopened.day.day_id == rolling.summary.day_id != plain.summary.day_id
    assert reopened.loads.equals(rolling.loads)
    write_day(tiny_with(("NORTH", "occupancy", 1, None, None)), tmp_path)
    assert (tmp_path / "sectorwise.json").exists()


def test_exits_are_part_of_a_days_id_only_where_occupancy_is_limited():
    crossings = tiny_frames()["crossings"]
    assert tiny_day(crossings=crossings.assign(exit_min=45)).day_id == tiny_day().day_id
    capacities = tiny_with(("NORTH", "occupancy", 1, None, None)).capacities
    days = [
        tiny_day(crossings=crossings.assign(exit_min=at), capacities=capacities) for at in (45, 46)
    ]
    assert days[0].day_id != days[1].day_id


def test_the_commands_tell_the_truth_about_a_clock_hour_plan(tmp_path):
    """By the clock, C at 09:00 fits. In the hour from 08:20 it is the third, after A and 007."""
    day = write_tiny(tmp_path / "day", flights=("T08:00Z", "T08:25Z"))
    said = sectorwise("solve", day, "--out", tmp_path / "run").stdout
    assert "2 overloads requested, 1 planned" in said
    assert "Plan with --every 20 to clear them." in said
    plan = tmp_path / "run" / "plan.csv"
    assert "rolling hours (--every 20), it has 1." in sectorwise("check", day, plan).stdout
    said = sectorwise("check", day, plan, "--every", 20, status=3).stdout
    assert "NORTH is overloaded from 08:20 to 09:20 (peak 3, limit 2)" in said
    for step, left in ((20, 0), (60, 1)):
        summary = sectorwise_json("solve", day, "--every", step)
        assert (summary["requested_rolling_overloads"], summary["rolling_overloads"]) == (2, left)
    assert (
        sectorwise_json("simulate", day, plan, "--every", 20)["strategic"]["sector_overloads"] == 1
    )

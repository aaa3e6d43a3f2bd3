"""Openings chosen with the flights: against brute force, and on a day that is solved on paper."""

import pandas as pd
import pytest

from airday.plans.traffic import Traffic
from flows.planning.configuring import configurable_day
from sectorwise import (
    Aim,
    InputError,
    Rules,
    Search,
    day_from_frames,
    open_run,
    plan,
    sector_curve,
    solve,
    value_capacity,
)
from solver.core.deadline import Deadline
from solver.schemes.bound import scheme_bound
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day
from tests.support.oracle import Oracle, as_plan
from tests.support.units import every_scheme, random_frames_with_a_unit, without_units

pytestmark = pytest.mark.slow

CONFIGURE = Aim(configure=True)


def small_rules(seed):
    return Rules(window_min=2 + seed % 2, turnaround_min=5, every_min=(None, 20, 5)[seed % 3])


@pytest.mark.parametrize("seed", range(12))
def test_gap_zero_finds_and_proves_what_brute_force_finds(seed):
    frames, rules = random_frames_with_a_unit(seed, 3), small_rules(seed)
    hour_cost, least = (3, 12, 60)[seed % 3], {}
    for openings, hours in every_scheme(frames):
        oracle = Oracle(without_units(frames, openings), rules)
        for excess, shift in oracle.least_shift_by_excess().items():
            least[excess] = min(least.get(excess, 1e9), round(shift + hour_cost * hours, 2))
    day, aim = day_from_frames(**frames), Aim(configure=True, sector_hour_cost=hour_cost)
    summary = solve(day, rules=rules, search=Search(gap=0), aim=aim).summary
    assert (summary.excess, summary.shift_and_sectors_min) == min(least.items())
    assert (summary.lower_bound, summary.gap) == (summary.shift_and_sectors_min, 0)
    configurable = configurable_day(Traffic(day, rules.every_min), rules, hour_cost)
    for excess in sorted(least)[:2]:
        assert scheme_bound(configurable, excess, Deadline()) <= least[excess] + 0.01


@pytest.mark.parametrize("seed", range(4))
def test_the_search_alone_counts_truly_and_leaves_nothing_needless(seed, monkeypatch):
    monkeypatch.setattr("solver.schemes.proof.MOST_FLIGHTS", 0)
    frames, rules = random_frames_with_a_unit(seed, 16), small_rules(seed)
    day = day_from_frames(**frames)
    run = solve(day, rules=rules, aim=CONFIGURE)
    summary, flown = run.summary, as_plan(run.plan)
    oracle = Oracle(without_units(frames, run.day.openings), rules)
    assert oracle.score(flown) == (summary.excess, summary.total_shift_min)
    assert not oracle.broken_turnarounds(flown)
    assert not oracle.needless_changes(flown)
    assert summary.lower_bound <= summary.shift_and_sectors_min
    chosen = run.day.openings
    for openings, hours in every_scheme(frames):
        differing = sum(
            name
            != chosen["configuration"][(chosen["start"] <= start) & (start < chosen["end"])].item()
            for start, _, name in openings.to_numpy()
        )
        if differing == 1 and hours < summary.open_sector_hours:
            assert Oracle(without_units(frames, openings), rules).score(flown)[0] > summary.excess
    again = solve(day, rules=rules, aim=CONFIGURE)
    assert (again.plan.equals(run.plan), again.summary.day_id) == (True, summary.day_id)
    if frames["staffing"]["max_sectors"].min() == 2:
        own = solve(day, rules=rules).summary
        own_min = own.total_shift_min + 10 * own.open_sector_hours
        assert (summary.excess, summary.shift_and_sectors_min) <= (own.excess, own_min + 0.01)


def paper_day(max_sectors=2):
    """Three flights enter between 08:00 and 09:00, and the collapsed sector takes two.

    Splitting it for that hour lets all fly as they asked. Otherwise C waits, a shift of 10.
    """
    hours = {"start": "2017-09-01T07:00Z", "end": "2017-09-01T10:00Z"}
    flights = {
        "flight_id": list("ABC"),
        "route_id": ["W", "E", "W"],
        "aircraft_type": ["1", "2", "1"],
    }
    ends = {"origin": "EHAM", "destination": "EDDF"}
    departures = [f"2017-09-01T08:{minute}Z" for minute in ("00", "20", "45")]
    sectors = {"configuration": ["1", "2", "2"], "sector": ["ALL", "WEST", "EAST"]}
    limits = {"location": ["ALL", "WEST", "EAST"], "kind": "sector", "capacity": 2}
    return day_from_frames(
        flights=pd.DataFrame(flights | ends | {"departure": departures}),
        routes=pd.DataFrame(
            {"route_id": ["W", "E"], "aircraft_type": ["1", "2"], "duration_min": 50} | ends
        ),
        crossings=pd.DataFrame(
            {"route_id": ["W", "E"], "sector": ["WEST", "EAST"], "entry_min": 10, "exit_min": 20}
        ),
        capacities=pd.DataFrame(limits | hours),
        parts=pd.DataFrame({"sector": "ALL", "part": ["WEST", "EAST"]}),
        configurations=pd.DataFrame({"unit": "ACC"} | sectors),
        openings=pd.DataFrame([{"unit": "ACC", "configuration": "1"} | hours]),
        staffing=pd.DataFrame([{"unit": "ACC", "max_sectors": max_sectors} | hours]),
    )


def test_a_sector_opens_only_where_it_costs_less_than_waiting():
    curve = sector_curve(paper_day(), costs=[11, 9])
    assert curve.iloc[:, :3].to_numpy().tolist() == [[9, 4, 0], [11, 3, 10]]
    run = open_run(curve["run_id"][0])
    assert (run.folder / "openings.csv").read_text().splitlines()[1:] == [
        "ACC,2017-09-01T07:00Z,2017-09-01T08:00Z,1",
        "ACC,2017-09-01T08:00Z,2017-09-01T09:00Z,2",
        "ACC,2017-09-01T09:00Z,2017-09-01T10:00Z,1",
    ]
    assert "0.00% (lower bound 36 min), over all opening schemes" in str(run)


def test_one_more_staffed_sector_is_valued():
    [row] = value_capacity(solve(paper_day(max_sectors=1), aim=CONFIGURE)).staffing.to_dict(
        "records"
    )
    assert (f"{row['start']:%H:%M}", row["configuration"], row["saved_min"]) == ("08:00", "2", 10)
    assert value_capacity(solve(paper_day())).staffing.empty  # it has the staff already
    assert value_capacity(solve(tiny_day())).staffing is None


def test_the_commands(tmp_path):
    day = solve(paper_day(max_sectors=1)).folder / "day"
    found = sectorwise_json(
        "solve", day, "--configure", "--sector-hour-cost", 1, "--time-limit", 60
    )
    assert (found["open_sector_hours"], found["shift_and_sectors_min"]) == (3, 13)
    assert "one more sector would save" in sectorwise("explain", found["run_id"]).stdout
    rows = sectorwise_json("curve", day, "--cost", 1, "--chart", tmp_path / "curve.svg")["runs"]
    assert [row["total_shift_min"] for row in rows] == [10]
    assert "Open sector-hours" in (tmp_path / "curve.svg").read_text()


@pytest.mark.usefixtures("shared_servers")
def test_the_pipeline_plans_on_the_chosen_openings():
    summary = plan(paper_day(), aim=Aim(configure=True, sector_hour_cost=9)).summary
    assert (summary.options["clustering"], "cluster" in summary.seconds) == ("none", False)
    assert (summary.total_shift_min, summary.open_sector_hours) == (0, 4)
    assert (summary.lower_bound, summary.shift_bound_for_openings) == (36, 0)


def test_margins_claim_no_bound():
    summary = solve(paper_day(), aim=Aim(configure=True, robust=True)).summary
    assert (summary.excess, summary.lower_bound) == (0, None)


def test_what_cannot_be_configured_says_why():
    with pytest.raises(InputError, match="has no staffing"):
        solve(tiny_day(), aim=CONFIGURE)
    with pytest.raises(InputError, match="Re-plan the earlier run's day/"):
        Aim(configure=True, earlier="run")
    with pytest.raises(InputError, match="takes no --configure"):
        Aim(configure=True, method="fcfs")

"""Limits on flows: who is counted, the plans, the answers, and the input that is refused."""

import json
from dataclasses import replace

import pandas as pd
import pytest

import sectorwise
from airday.files.day_files import format_of, write_day
from airday.limits.hotspots import hotspot_sentence
from airday.plans.traffic import Traffic
from sectorwise import Aim, InputError, Search, check, day_from_frames, read_day, solve
from sectorwise_analysis.review.flights import hotspots_met, timeline
from sectorwise_analysis.review.loads import own_loads
from sectorwise_analysis.review.place import Period, period_flights, place_curves
from sectorwise_analysis.review.review import Review
from tests.solver.test_search import changes, small_rules
from tests.support.days import TINY, random_frames_with_real_limits, tiny_day, write_tiny
from tests.support.flows import ALL_DAY, DUTCH, shared_verdict, with_random_flows, write_dutch
from tests.support.oracle import Oracle, as_plan, counted_at, minute
from tests.support.units import every_scheme, random_frames_with_a_unit, without_units

EXACT = Search(gap=0)


def seeded_day(seed, flights, **changes):
    frames = with_random_flows(random_frames_with_real_limits(seed, flights), seed)
    rules = replace(small_rules(seed), every_min=(None, 20, 5)[seed % 3], **changes)
    return day_from_frames(**frames), rules, Oracle(frames, rules)


def counts_of(limits):
    load = limits.requested_load
    return {
        (r.kind, counted_at(r), minute(r.start), r.capacity, minute(r.end), r.per_min): r.load
        for r in limits.table(load.nonzero()[0], load=load).itertuples()
    }


@pytest.mark.parametrize("seed", range(24))
def test_loads_equal_the_oracles_and_the_papers_hours_have_no_flow(seed):
    day, rules, oracle = seeded_day(seed, 14)
    traffic, expected = Traffic(day, rules.every_min), oracle.loads(oracle.request)
    assert any(" / " in count[1] for count in expected)
    assert counts_of(traffic.limits) == expected
    assert counts_of(traffic.rolling_limits()) == counts_of(Traffic(day, 20).limits)
    plain = replace(day, capacities=day.capacities.query("flow == ''"), flows=None)
    assert counts_of(traffic.hours) == counts_of(Traffic(plain).hours)


@pytest.mark.parametrize("seed", range(16))
def test_gap_zero_finds_and_proves_what_brute_force_finds(seed):
    day, rules, oracle = seeded_day(seed, 4, window_min=3)
    run, best = solve(day, rules=rules, search=EXACT), min(oracle.least_shift_by_excess().items())
    summary = run.summary
    assert oracle.score(as_plan(run.plan)) == (summary.excess, summary.total_shift_min) == best
    assert summary.lower_bound == best[1]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("make", [random_frames_with_real_limits, random_frames_with_a_unit])
def test_the_independent_checker_agrees(make, seed):
    day = day_from_frames(**with_random_flows(make(seed, 20), seed))
    run = solve(day, rules=sectorwise.Rules(window_min=6, every_min=(None, 5)[seed % 2]))
    found = shared_verdict(run, "--window", 6)
    for name in ("total_shift_min", "changed", "overloads", "excess"):
        assert found[name] == getattr(run.summary, name)
    assert (found["broken_turnarounds"], found["needless_changes"]) == (0, 0)


@pytest.mark.parametrize("seed", range(6))
def test_first_planned_first_served_holds_limits_on_flows(seed):
    day, rules, oracle = seeded_day(seed, 20, window_min=30)
    plan = as_plan(solve(day, rules=rules, aim=Aim(method="fcfs")).plan)
    assert (oracle.score(plan)[0], oracle.broken_turnarounds(plan)) == (0, 0)
    assert not oracle.needless_changes(plan)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_configuring_finds_what_brute_force_finds(seed):
    frames, rules = with_random_flows(random_frames_with_a_unit(seed, 3), seed), small_rules(seed)
    best = min(
        (excess, round(shift + 10 * hours, 2))
        for openings, hours in every_scheme(frames)
        for excess, shift in Oracle(without_units(frames, openings), rules)
        .least_shift_by_excess()
        .items()
    )
    run = solve(day_from_frames(**frames), rules=rules, search=EXACT, aim=Aim(configure=True))
    assert (run.summary.excess, run.summary.shift_and_sectors_min) == best


def test_only_the_flow_is_counted_and_every_answer_names_it(tmp_path):
    run, name = solve(write_dutch(tmp_path / "day"), search=EXACT), "NORTH (flow DUTCH)"
    assert changes(run) == {"A": ("07:49", "R1")}
    loads = pd.read_csv(run.folder / "loads.csv").query("start == '2017-09-01T08:00Z'").fillna("")
    assert loads[["flow", "requested_load"]].to_numpy().tolist() == [["", 3], ["DUTCH", 2]]
    hotspot = f"{name} is overloaded from 08:00 to 09:00 (peak 2, limit 1)"
    assert list(map(hotspot_sentence, run.requested_hotspots.to_dict("records"))) == [hotspot]
    why = sectorwise.explain(run, "A")
    assert f"{name} 08:00-09:00 is full (1 of 1)" in why.reason
    assert why.rivals()[["flight_id", "flow"]].to_numpy().tolist() == [["007", "DUTCH"]]
    assert sectorwise.value_capacity(run).places["flow"].tolist() == ["DUTCH"]
    tried = sectorwise.simulate(run.day, run.day.flights, sampling=sectorwise.Sampling(draws=20))
    assert (tried.strategic.sector_overloads, set(tried.hotspots["flow"])) == (1, {"DUTCH"})
    other = solve(run.day, aim=Aim(method="fcfs"))
    free = solve(
        sectorwise.what_if(run.day, {"capacity": [{"location": "*", "flow": "*", "set": 2}]})
    )
    assert changes(other) == {"007": ("08:50", "R1")}
    assert "DUTCH" in sectorwise.compare(run, free).hotspots["flow"].tolist()

    review = Review(run)
    met = {key: hotspots_met(timeline(review, review.flight_number(key))) for key in ("A", "C")}
    assert met == {"A": [f"As requested, {hotspot}."], "C": []}
    curves = place_curves("NORTH", own_loads(review))
    assert [curve.limit for curve in curves] == ["NORTH", name]
    hour = Period(*run.requested_hotspots[["start", "end"]].iloc[0])
    assert period_flights(review, curves[1:], hour)["flight_id"].tolist() == ["A", "007"]


def test_a_reroute_takes_a_flight_out_of_a_flow(tmp_path):
    closed = f"location,kind,start,end,capacity,flow\nEDDF,arrival,{ALL_DAY},0,DUTCH\n"
    flows = "flow,role,origin,via\nDUTCH,,,NORTH\nDUTCH,Exclude,EHAM,\n"
    run = solve(write_dutch(tmp_path, capacities=closed, flows=flows), search=EXACT)
    assert (run.feasible, changes(run)["C"][1]) == (True, "R3")
    assert not changes(run).keys() & {"A", "007"}


def test_flows_are_part_of_a_day_however_it_is_saved(tmp_path):
    day = read_day(write_dutch(tmp_path / "day"))
    assert (day.warnings, format_of(day)) == ((), 3)
    write_day(day, tmp_path / "copy")
    assert json.loads((tmp_path / "copy" / "sectorwise.json").read_text())["format_version"] == 3
    frames = {
        name: pd.read_csv(tmp_path / "day" / f"{name}.csv", dtype=str, keep_default_na=False)
        for name in TINY | DUTCH
    }
    with pd.ExcelWriter(tmp_path / "day.xlsx") as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name.title(), index=False)
    spelt_out = day_from_frames(**frames | {"flows": frames["flows"].assign(role="include")})
    copies = [read_day(tmp_path / "copy"), read_day(tmp_path / "day.xlsx"), spelt_out]
    assert {copy.day_id for copy in copies} == {day.day_id}
    assert read_day(write_dutch(tmp_path / "other", flows=("EH*", "EG*"))).day_id != day.day_id


def test_a_template_with_no_flow_is_the_day_that_it_was(tmp_path):
    empty = TINY["capacities"].replace("\n", ",\n").replace("capacity,", "capacity,flow")
    day = read_day(write_tiny(tmp_path, flows="flow,origin\n", capacities=empty))
    assert (day.day_id, day.flows, format_of(day)) == (tiny_day().day_id, None, 1)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"flows": ("DUTCH", "DUCH")},
            r"capacities.csv, row 3: .* flow 'DUTCH'. The nearest is 'DUCH'.\nCorrect",
        ),
        ({"flows": "flow\n"}, r"capacities.csv, row 3: .* no flows table.\nAdd a flows table"),
        ({"flows": ("DUTCH", "")}, r"flows.csv, row 2: flow is empty.\nFill"),
        ({"flows": "origin\nEHAM\n"}, r"flows.csv: missing column flow"),
        (
            {"flows": "flow,role\nDUTCH,EX\n"},
            r"flows.csv, row 2: role 'EX' .*\nUse .*include, exclude",
        ),
        (
            {"capacities": ("3,\n", "3,DUTCH\n")},
            r"capacities.csv, row 3: .* overlaps row 2.*\nShorten",
        ),
    ],
)
def test_bad_flows_get_their_row_and_a_remedy(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        read_day(write_dutch(tmp_path, **tables))


@pytest.mark.parametrize(
    ("rows", "doubts"),
    [
        (
            "DUTCH,,eham,",
            [
                "flows.csv, row 2: no route is in",
                "origin 'eham' matches no route. The nearest is 'EHAM'",
            ],
        ),
        ("DUTCH,,EHAM,SOUTH", ["flows.csv, row 2: no route is in the flow 'DUTCH'"]),
        ("DUTCH,exclude,,", ["flows.csv, row 2: no route is in the flow 'DUTCH'"]),
        (
            "DUTCH,,E*,\nDUTCH,exclude,EGLL EDDF,",
            ["flows.csv, row 3: origin 'EGLL EDDF' matches no"],
        ),
        ("DUTCH,,EDDF,", ["capacities.csv, row 3: no route of the flow 'DUTCH' uses 'NORTH'"]),
    ],
)
def test_what_catches_nothing_is_warned_of(tmp_path, rows, doubts):
    day = read_day(write_dutch(tmp_path, flows=f"flow,role,origin,via\n{rows}\n"))
    assert all(doubt in said for doubt, said in zip(doubts, day.warnings, strict=True))


def test_a_name_that_looks_like_a_glob_or_has_an_accent_is_found(tmp_path):
    for real, given in (("N[1]", "N[1]"), ("Zu\u0308rich", "Z\u00fcr*")):
        tables = dict.fromkeys(("crossings", "capacities"), ("NORTH", real))
        day = read_day(write_dutch(tmp_path, flows=f"flow,via\nDUTCH,{given}\n", **tables))
        assert (check(day).excess, day.warnings) == (2, ())

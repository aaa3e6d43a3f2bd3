"""A what-if's flows, spread_min and freedom entries."""

import pandas as pd
import pytest

from airday.day.limit import Limit
from airday.files.day_files import format_of, write_day
from sectorwise import InputError, check, read_day, solve, what_if
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day, tiny_with
from tests.support.flows import write_dutch

NORTH = {"location": "NORTH", "kind": "sector"}
MORNING = {"start": "2017-09-01T08:00Z", "end": "2017-09-01T10:00Z"}


@pytest.fixture
def dutch(tmp_path):
    return read_day(write_dutch(tmp_path / "dutch"))


def limits_after(day, *entries, at="08:30"):
    rows, moment = what_if(day, {"capacity": list(entries)}).capacities, f"2017-09-01T{at}Z"
    rows = rows[(rows["start"] <= moment) & (rows["end"] > moment)]
    assert not Limit.table(rows).duplicated().any()
    return dict(zip(Limit.names(rows), rows["capacity"], strict=True))


@pytest.mark.parametrize(
    ("entry", "whole", "of_flow"),
    [
        ({"set": 0}, 0, 1),
        ({"flow": "", "limit": 0}, 0, 1),
        ({"flow": "DUTCH", "scale": 2}, 3, 2),
        ({"flow": "*", "set": 5}, 3, 5),
        ({"flow": {"origin": "EH*"}, "set": 5}, 3, 5),
        ({"flow": "DUTCH", "limit": 2}, 3, 1),
        ({"flow": "DUTCH", "limit": 0}, 3, 0),
    ],
)
def test_an_entry_changes_its_own_flow_alone(dutch, entry, whole, of_flow):
    assert limits_after(dutch, NORTH | entry) == {"NORTH": whole, "NORTH (flow DUTCH)": of_flow}


@pytest.mark.parametrize(
    ("flow", "name", "flights"),
    [
        ({"origin": "EGLL"}, "from EGLL", 1),
        ({"role": "exclude", "origin": "EGLL"}, "not from EGLL", 2),
        ([{"origin": "EHAM"}, {"aircraft_type": "B7*"}], "from EHAM or of type B7*", 3),
    ],
)
def test_an_inline_flow_is_named_by_what_it_says(tmp_path, flow, name, flights):
    closed = {"location": "*", "kind": "arrival", "flow": flow, "limit": 0} | MORNING
    day = what_if(tiny_with(("SOUTH", "sector", 5, None, None)), {"capacity": [closed]})
    assert (set(day.flows["flow"]), check(day).excess, format_of(day)) == ({name}, flights, 3)
    write_day(day, tmp_path)
    assert (read_day(tmp_path).day_id, read_day(tmp_path).warnings) == (day.day_id, ())


def test_an_inline_flow_never_takes_over_a_name(tmp_path):
    tables = dict.fromkeys(("flows", "capacities"), ("DUTCH", "from EGLL"))
    entry = NORTH | {"flow": {"origin": "EGLL"}, "limit": 0}
    assert limits_after(read_day(write_dutch(tmp_path, **tables)), entry) == {
        "NORTH": 3,
        "NORTH (flow from EGLL)": 1,
        "NORTH (flow from EGLL #2)": 0,
    }


@pytest.mark.parametrize(
    ("change", "hourly", "spread"),
    [
        ({"set": 25}, 25, 5),
        ({"scale": 0.5}, 20, 4),
        ({"limit": 30}, 30, 5),
        ({}, 40, 7),
        ({"set": 0}, 0, 0),
    ],
)
def test_spread_limits_each_piece_of_the_period_to_its_share(change, hourly, spread):
    day, entry = tiny_with(("NORTH", "sector", 40, None, None)), NORTH | MORNING | change
    entry["spread_min"] = 10
    assert limits_after(day, entry) == {"NORTH": hourly, "NORTH per 10 min": spread}
    assert limits_after(day, entry, at="10:00") == {"NORTH": 40}


@pytest.mark.parametrize(("own", "lowest"), [(2, 2), (9, 4)])
def test_the_lowest_of_several_rates_is_spread(own, lowest):
    rates = [(60, 60), (7, 20), (own, 10)]
    day = tiny_with(
        *[("NORTH", "sector", *rate, None) for rate in rates], ("NORTH", "occupancy", 1, 20, None)
    )
    entry = {"location": "NORTH", "spread_min": 10} | MORNING
    found = limits_after(day, entry)
    assert (len(found), found["NORTH per 10 min"]) == (4, lowest)
    assert limits_after(day, entry, at="10:00")["NORTH per 10 min"] == own


def test_spread_parts_the_flights_of_a_flow(tmp_path):
    day = read_day(write_dutch(tmp_path, flights=("08:30Z", "08:00Z")))
    entry = NORTH | {"flow": "DUTCH", "set": 6}
    assert check(what_if(day, {"capacity": [entry]})).overloads == 0
    run = solve(what_if(day, {"capacity": [entry | {"spread_min": 10}]}))
    assert Limit.names(run.requested_hotspots) == ["NORTH per 10 min (flow DUTCH)"]
    assert (run.feasible, run.summary.total_shift_min) == (True, 2)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"flow": "DUCH"}, "no flow 'DUCH'. The nearest is 'DUTCH'"),
        ({"flow": 7}, "flow is 7. Give a flow's name"),
        ({"flow": {}}, "flow is {}. Give a flow's name"),
        ({"flow": []}, r"flow is \[\]. Give a flow's name"),
        ({"flow": {"to": "EDDF"}}, "flow: there is no key 'to'"),
        ({"flow": {"origin": ["EHAM"]}}, "list a table for each"),
        ({"flow": {"origin": "EHAM", "role": "out"}}, "Give include or exclude"),
        ({"flow": {"origin": "EHAN"}}, "origin 'EHAN' matches no route. The nearest is 'EHAM'"),
        ({"flow": {"origin": "EDDF"}}, "no route of the flow 'from EDDF' uses 'NORTH'"),
        ({"spread_min": 7}, "spread_min 7 does not divide a day"),
        ({"spread_min": 0}, "spread_min is 0. Give a whole number, 1 or more"),
        ({"spread_min": 60}, "only sector per 60 min. Give a shorter spread_min"),
    ],
)
def test_a_bad_capacity_entry_is_named(dutch, entry, message):
    with pytest.raises(InputError, match=f"capacity entry 1.*{message}"):
        what_if(dutch, {"capacity": [NORTH | {"limit": 1} | entry]})


def test_a_change_needs_a_limit_on_its_flow(dutch):
    with pytest.raises(InputError, match=r"only on all traffic, the flow 'DUTCH'.*use limit"):
        what_if(dutch, {"capacity": [NORTH | {"flow": {"origin": "EGLL"}, "scale": 0.5}]})
    with pytest.raises(InputError, match="the day has no flows"):
        what_if(tiny_day(), {"capacity": [NORTH | {"flow": "DUTCH", "limit": 1}]})


def test_freedom_entries_apply_in_order_and_copies_inherit_them(tmp_path):
    entries = [
        {"max_early_min": 0},
        {"destination": "ED*", "max_late_min": 240, "cancel_cost_min": 360.5},
        {"destination": "EDDF", "flight_id": ["00?", "D"], "max_late_min": 0, "weight": 2},
    ]
    day = what_if(tiny_day(), {"flights": {"growth": 1}, "freedom": entries})
    columns = ["max_early_min", "max_late_min", "cancel_cost_min", "weight"]
    found = day.flights.set_index("flight_id")[columns].fillna(-1)
    assert found.loc[["A", "007", "007+1", "D"]].to_numpy().tolist() == [
        [0, 240, 360.5, -1],
        [0, 0, 360.5, 2],
        [0, 0, 360.5, 2],
        [0, -1, -1, -1],
    ]
    write_day(day, tmp_path)
    pd.testing.assert_frame_equal(read_day(tmp_path).flights, day.flights)
    assert (read_day(tmp_path).day_id, format_of(day)) == (day.day_id, 3)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"origin": "EHAM"}, "changes nothing. Give any of"),
        ({"max_delay": 5}, "no key 'max_delay'"),
        ({"max_late_min": 1441}, "from 0 to 1,440"),
        ({"max_early_min": 2.5}, "Give a whole number"),
        ({"cancel_cost_min": "360"}, "without quotes"),
        ({"weight": 0}, "Give 0.01 or more"),
        ({"weight": 2, "flight_id": 7}, "flight_id is 7. Give a name"),
        ({"weight": 2, "origin": "EHAN"}, "no flight has the origin 'EHAN'. The nearest is 'EHAM'"),
        ({"weight": 2, "origin": "EHAM", "destination": "EGLL"}, "'EGLL' together"),
    ],
)
def test_a_bad_freedom_entry_is_named(entry, message):
    with pytest.raises(InputError, match=f"freedom entry 1.*{message}"):
        what_if(tiny_day(), {"freedom": [entry]})


def test_check_takes_the_what_if_that_a_plan_was_made_with(tiny, tmp_path):
    (storm := tmp_path / "storm.toml").write_text(
        '[[capacity]]\nlocation = "NORTH"\nkind = "sector"\nflow = { origin = "EHAM" }\nlimit = 1\n'
    )
    said = sectorwise("check", tiny, "--what-if", storm).stdout
    assert "NORTH (flow from EHAM) is overloaded from 08:00 to 09:00 (peak 2, limit 1)" in said
    sectorwise("check", tiny, solve(tiny).folder / "plan.csv", "--what-if", storm, status=3)
    storm.write_text("[flights]\ngrowth = 0.25\n")
    run = solve(what_if(tiny, storm, seed=5))
    assert run.summary.day_id != what_if(tiny, storm).day_id
    found = sectorwise_json("check", tiny, run.folder / "plan.csv", "--what-if", storm, "--seed", 5)
    assert found["day_id"] == run.summary.day_id

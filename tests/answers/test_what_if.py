from collections import Counter

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sectorwise import Aim, InputError, Rules, Search, check, compare, open_run, solve, what_if
from tests.solver.test_search import changes
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day
from tests.support.oracle import minute

EXACT = Search(gap=0)


def test_entries_apply_in_order_and_split_the_periods(tiny, tmp_path):
    (tmp_path / "cut.toml").write_text("""
[[capacity]]
location = "*TH"
start = 2017-09-01T10:00:00+02:00
end = "2017-09-01 10:00"
set = 10

[[capacity]]
location = "SOUTH"
kind = "sector"
start = 2017-09-01T09:00:00
scale = 0.7
""")
    rows = what_if(tiny, tmp_path / "cut.toml").capacities
    assert [(r.location, r.start.hour, r.end.hour, r.capacity) for r in rows.itertuples()] == [
        ("EDDF", 0, 0, 4),
        *[("NORTH", 0, 8, 2), ("NORTH", 8, 10, 10), ("NORTH", 10, 0, 2)],
        *[("SOUTH", 0, 8, 5), ("SOUTH", 8, 9, 10), ("SOUTH", 9, 10, 7), ("SOUTH", 10, 0, 3)],
    ]


def flights_allowed(day):
    """By clock hour, where each part of an hour gets its share, rounded up."""
    allowed = Counter()
    for row in day.capacities.itertuples():
        start, end = minute(row.start), minute(row.end)
        for top in range(start // 60 * 60, end, 60):
            share = row.capacity * (min(end, top + 60) - max(start, top))
            allowed[row.location, top] += -(-share // 60)
    return allowed


def test_a_cut_within_an_hour_does_not_loosen_it():
    day = what_if(tiny_day(), {"capacity": [{"location": "NORTH", "set": 10}]})
    cut = {"location": "NORTH", "start": "2017-09-01T08:07Z", "end": "2017-09-01T08:53Z"}
    edited = what_if(day, {"capacity": [cut | {"scale": 0.9}]})
    rows = edited.capacities.query("location == 'NORTH'")
    assert [(f"{row.start:%H:%M}", row.capacity) for row in rows.itertuples()] == [
        ("00:00", 10),
        ("08:00", 8),
        ("08:07", 9),
        ("08:53", 10),
    ]
    assert flights_allowed(edited) == flights_allowed(day)
    assert what_if(day, {"capacity": [cut | {"scale": 1}]}).day_id == day.day_id


@given(
    st.integers(0, 40),
    st.lists(st.tuples(st.integers(0, 200), st.integers(1, 150), st.floats(0, 1)), max_size=4),
)
def test_no_cut_lets_more_flights_into_any_hour_or_touches_another(capacity, cuts):
    day = what_if(tiny_day(), {"capacity": [{"location": "NORTH", "set": capacity}]})
    for first_min, minutes, scale in cuts:
        start = pd.Timestamp("2017-09-01T07:00Z") + pd.Timedelta(minutes=first_min)
        end = start + pd.Timedelta(minutes=minutes)
        entry = {"location": "NORTH", "start": start, "end": end, "scale": scale}
        before, day = flights_allowed(day), what_if(day, {"capacity": [entry]})
        for (place, top), allowed in flights_allowed(day).items():
            inside_min = max(min(minute(end), top + 60) - max(minute(start), top), 0)
            assert allowed <= before[place, top]
            assert inside_min or allowed == before[place, top]


@pytest.mark.parametrize(
    ("flights", "expected"),
    [
        ({"cancel": ["007"]}, {}),
        ({"cancel": ["D"]}, {"C": ("08:40", "R2")}),
        ({"pin": ["D"]}, {"A": ("07:49", "R1")}),
        ({"pin": ["A", "C"]}, {"007": ("08:50", "R1")}),
    ],
)
def test_cancelled_and_pinned_flights(flights, expected):
    run = solve(what_if(tiny_day(), {"flights": flights}), search=EXACT)
    assert (changes(run), run.summary.gap) == (expected, 0)
    assert solve(run.folder / "day", search=EXACT).plan.equals(run.plan)


def test_the_check_refuses_a_plan_that_moves_a_pinned_flight():
    with pytest.raises(InputError, match="flight 'D' is pinned"):
        check(what_if(tiny_day(), {"flights": {"pin": ["D"]}}), solve(tiny_day()).plan)


def test_growth_is_seeded_and_the_grown_day_reads_back():
    grown = [what_if(tiny_day(), {"flights": {"growth": 1.5}}, seed=seed) for seed in (0, 0, 2)]
    assert grown[0].day_id == grown[1].day_id != grown[2].day_id
    assert grown[0].flights["flight_id"].nunique() == 10
    assert open_run(solve(grown[0]).folder).day.day_id == grown[0].day_id


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[[capacity]]\nlocation="NROTH"\nset=1',
            "capacity entry 1: .* 'NROTH'. The nearest is 'NORTH'",
        ),
        (
            '[[capacity]]\nlocation="NORTH"\nscal=1',
            "entry 1: there is no key 'scal'. The nearest is 'scale'",
        ),
        ('[[capacity]]\nlocation="EDDF"\nkind="arival"\nset=1', "The nearest is 'arrival'"),
        ('[[capacity]]\nlocation="EDDF"\nkind="sector"\nset=1', "no sector capacity, only arrival"),
        ('[[capacity]]\nlocation="*"\nstart=2071-09-01\nset=1', "its period matches nothing"),
        ('[[capacity]]\nlocation="*"\nstart="25:00"\nset=1', "start is 25:00. Write it like"),
        ('[[capacity]]\nlocation="*"\nscale="80%"', "scale is '80%'"),
        ('[[capacity]]\nlocation="*"\nscale=1\nset=1', "one of scale, set and change"),
        ('[capacity]\nlocation="*"', r"with \[\[capacity\]\]"),
        ('[flight]\npin=["A"]', "The nearest is 'flights'"),
        (
            '[flights]\ncancel=["07"]',
            r"\[flights\] cancel: there is no flight '07'. The nearest is '007'",
        ),
        ('[flights]\ncancel=["A"]\npin=["A"]', "pin: flight 'A' is cancelled too"),
        ("[flights]\npin=[7]", "ids in quotes"),
        ("[flights]\ngrowth=", "is not TOML.*line 2|is not TOML.*end of document"),
        ("", "changes nothing"),
    ],
)
def test_a_mistake_names_its_entry(tmp_path, text, message):
    (tmp_path / "w.toml").write_text(text)
    with pytest.raises(InputError, match=rf"w\.toml.*({message})"):
        what_if(tiny_day(), tmp_path / "w.toml")


def test_replanning_keeps_an_earlier_change_that_is_no_longer_needed():
    earlier, eased = solve(tiny_day()), what_if(tiny_day(), {"flights": {"cancel": ["007"]}})
    again = solve(eased, aim=Aim(earlier=earlier.folder))
    assert changes(again) == changes(earlier)
    summary = again.summary
    assert (summary.changed_from_earlier, summary.gap, summary.lower_bound) == (0, None, None)
    assert "few changes to an earlier plan" in str(again)


def test_replanning_prefers_one_change_to_two_smaller_ones():
    earlier = solve(what_if(tiny_day(), {"capacity": [{"location": "NORTH", "set": 3}]}))
    assert changes(solve(tiny_day(), aim=Aim(earlier=earlier.folder))) == {"A": ("07:49", "R1")}


def test_a_flight_that_is_pinned_in_a_replan_stays_as_it_was_planned():
    first = solve(tiny_day())
    cut = {"capacity": [{"location": "NORTH", "scale": 0.5}], "flights": {"pin": ["C"]}}
    run = solve(what_if(tiny_day(), cut), aim=Aim(earlier=first.folder))
    assert changes(run)["C"] == changes(first)["C"] == ("08:40", "R2")
    assert check(run.day, run.plan).forbidden_changes == 0


def test_replanning_drops_what_the_rules_no_longer_allow():
    day, aim, rules = tiny_day(), Aim(earlier=solve(tiny_day()).folder), Rules(window_min=4)
    run = solve(day, rules=rules, aim=aim)
    assert check(day, run.plan, rules=rules).broken_turnarounds == 0
    assert not {"C", "D"} & set(changes(run))


def test_the_command_replans_and_compares(tiny, tmp_path):
    first = sectorwise_json("solve", tiny)["run_id"]
    (tmp_path / "cut.toml").write_text('[[capacity]]\nlocation = "NORTH"\nscale = 0.5')
    second = sectorwise_json("solve", tiny, "--what-if", tmp_path / "cut.toml", "--from", first)
    assert (second["day_name"], second["changed_from_earlier"]) == ("tiny + cut", 1)
    found = sectorwise_json("compare", first, second["run_id"])
    assert found["totals"][-1] == {"figure": "total_shift_min", "a": 20, "b": 42, "difference": 22}
    assert [(row["flight_id"], row["departure_b"]) for row in found["flights"]] == [
        ("A", "2017-09-01T07:49:00Z")
    ]
    assert [row["difference"] for row in found["hotspots"]] == [-1]
    assert "Flights that differ:" in sectorwise("compare", first, second["run_id"]).stdout


def test_a_comparison_shows_cancelled_flights_and_nothing_for_equal_runs():
    run = solve(tiny_day())
    same = compare(run, run.folder)
    assert [len(table) for table in (same.flights, same.hotspots, same.operators)] == [0, 0, 0]
    fewer = compare(run, solve(what_if(tiny_day(), {"flights": {"cancel": ["A"]}}))).flights
    assert fewer["flight_id"].tolist() == ["C", "D", "A"]
    assert fewer["departure_b"].isna().tolist() == [False, False, True]

"""A saving that is promised is given, a cost adds up, and a comparison says what it means."""

from dataclasses import replace
from datetime import datetime, time

import pandas as pd
import pytest

from airday.system.progress import Progress
from airday.tables.writing import spreadsheet_csv
from airday.what_if.preview import capacity_changes
from flows.planning import capacity_value
from flows.planning.capacity_trials import save_trial
from graphdb.query.named_queries import NAMED_QUERIES
from graphdb.query.questions import typed_value
from graphdb.query.read_only import flat_rows
from sectorwise import (
    Aim,
    InputError,
    Rules,
    Search,
    check,
    compare,
    day_from_frames,
    example_day,
    explain,
    fairness,
    solve,
    value_capacity,
    what_if,
)
from sectorwise_analysis.review.kinship import nearest_relative
from sectorwise_analysis.review.review import Review
from tests.solver.test_search import small_rules
from tests.support.changing_day import REROUTING, changing_day, changing_frames
from tests.support.commands import sectorwise
from tests.support.days import tiny_day, tiny_frames, tiny_on_next_date
from tests.support.priced_days import random_priced_frames
from ui.option_form import in_form_words

EXACT = Search(gap=0)


@pytest.fixture(scope="module")
def units_run():
    return solve(example_day(100, units=True), search=EXACT)


def test_the_best_savings_are_verified_unasked(units_run):
    value = value_capacity(units_run)
    best = value.places.iloc[0]
    assert (best["location"], best["estimated_saving_min"]) == ("U006C1", 42)
    for ranking in (value.hours, value.places):
        assert ranking["basis"].tolist()[:4] == [*["solved again"] * 3, "upper estimate"]
        assert ranking["estimated_saving_min"][:3].is_monotonic_decreasing
    assert value.hours.query("location == 'U006C1'")["estimated_saving_min"].max() <= 42


@pytest.mark.parametrize("bar", ["USUAL_TRIALS_S", "USUAL_TRIALS_MOST_FLIGHTS"])
def test_a_slow_day_gets_upper_estimates_that_are_possible(units_run, monkeypatch, bar):
    monkeypatch.setattr(capacity_value, bar, 0)
    places = value_capacity(units_run).places
    assert set(places["basis"]) == {"upper estimate"}
    assert places["estimated_saving_min"].max() == units_run.summary.total_shift_min == 136
    assert value_capacity(units_run, verify=1).places["saved_min"][0] == 42


@pytest.mark.parametrize("kinds", [{"units": True}, {"real_limits": True}])
def test_a_verified_saving_is_what_its_what_if_gives(kinds):
    run = solve(example_day(100, **kinds), search=EXACT)
    value, *trials, _ = capacity_value.valuation_of(Review(run), 1, Progress())
    for ranking, [trial] in zip((value.hours, value.places), trials, strict=True):
        [row] = ranking.head(1).to_dict("records")
        entry = {key: row[key] for key in ("location", "kind", "start", "end") if key in row}
        day = what_if(run.day, {"capacity": [entry | {"change": 1}]})
        tried = save_trial(run, trial, Progress())
        left_min = run.summary.total_shift_min - row["saved_min"]
        assert tried.summary.total_shift_min == left_min < run.summary.total_shift_min
        assert solve(day, search=EXACT).summary.total_shift_min == left_min
        assert (tried.summary.day_id, check(day, tried.plan).overloads) == (day.day_id, 0)


@pytest.mark.parametrize(
    "how", [{"aim": Aim(method="fcfs")}, {"rules": Rules(window_min=15, reroute=False)}]
)
def test_a_trial_of_a_run_with_overloads_or_another_aim_is_saved(how):
    closed = {"location": "EDDF", "start": "08:00", "end": "12:00", "set": 1}
    day = what_if(tiny_day(), {"capacity": [closed]})
    run = solve(day, **how)
    trial = capacity_value.valuation_of(Review(run), 1, Progress()).limit_trials[0]
    tried = save_trial(run, trial, Progress()).summary
    assert tried.total_shift_min == trial.after.score.cost < run.summary.total_shift_min
    assert tried.excess <= run.summary.excess


def test_a_saving_counts_the_cancellation_that_it_avoids():
    run = solve(changing_day(), rules=Rules(window_min=0, reroute=False, cancel_cost_min=90))
    value, [trial], _, own_min = capacity_value.valuation_of(Review(run), 1, Progress())
    assert (run.summary.cancelled, own_min, value.hours["saved_min"][0]) == (1, 90, 90)
    assert fairness(run).cost_parts["cost_eur"].tolist() == [0] * 5
    assert save_trial(run, trial, Progress()).summary.cancelled == 0
    assert compare(run, run).verdict.endswith("The two plans are the same.")


def test_a_weighted_cost_on_paper():
    flights = changing_frames()["flights"].assign(weight=["1", "1", "1000", "1"])
    run = solve(changing_day(flights=flights), rules=REROUTING)
    assert fairness(run).cost_parts.to_numpy().tolist() == [
        ["Time", "25 min of shift / 2 x 17.78 EUR", 222.25],
        ["Fuel", "500 kg x 0.8 EUR", 400],
        ["CO2", "1.575 t x 80 EUR", 126],
        ["Route charges", "plan minus request", 0],
        ["Total without weights", "", 748.25],
        ["Weights", "+24,975 min / 2 x 17.78 EUR", 222_027.75],
        ["Total", "", 222_776],
    ]
    assert (run.summary.cost_eur, run.summary.unweighted_cost_eur) == (222_776, 748.25)
    assert "748 EUR without the weights" in str(run)
    assert "for its weight. Without its weight it costs 748.25 EUR." in explain(run, "C").cost
    found = compare(solve(changing_day(), rules=REROUTING), run)
    assert found.totals.iloc[-1].tolist() == ["unweighted_cost_eur", 748, 748, 0]
    assert found.verdict == "The two plans are the same."


@pytest.mark.parametrize("seed", range(8))
def test_the_parts_of_a_cost_add_up(seed):
    run = solve(day_from_frames(**random_priced_frames(seed)), rules=small_rules(seed))
    parts = fairness(run).cost_parts.set_index("part")["cost_eur"]
    total = pytest.approx(run.summary.cost_eur, abs=0.011)
    assert parts[~parts.index.str.startswith("Total")].sum() == pytest.approx(parts["Total"])
    assert parts["Total"] == total
    assert parts["Fuel"] == pytest.approx(0.8 * run.summary.extra_fuel_kg, abs=0.1)
    assert parts["Time"] == pytest.approx(8.89 * run.summary.total_shift_min, abs=0.1)


def test_an_entry_that_changes_nothing_is_warned_of():
    entries = [{"location": "SOUTH", "change": -1}, {"location": "NORTH", "scale": 1.05}]
    assert what_if(tiny_day(), {"capacity": entries}).warnings == (
        "what-if, capacity entry 2 changes nothing: 105% of the limit, rounded down, is what it "
        "was.",
    )
    loose = {"location": "NORTH", "kind": "sector", "limit": 20}
    assert "as low already" in what_if(tiny_day(), {"capacity": [loose]}).warnings[0]


@pytest.mark.slow
def test_the_command_warns_of_it_too(tiny, tmp_path):
    (tmp_path / "w.toml").write_text('[[capacity]]\nlocation = "NORTH"\nset = 2')
    done = sectorwise("solve", tiny, "--what-if", tmp_path / "w.toml")
    assert "entry 1 changes nothing: the limit is that already" in done.stderr


@pytest.mark.parametrize(
    ("entry", "line"),
    [
        ({"scale": 1.05}, "NORTH: now 2, which stays as it is"),
        ({"kind": "sector", "limit": 20}, "NORTH: now 2, which stays as it is"),
        ({"change": -5}, "NORTH: now 2, then 0"),
        ({"kind": "sector", "limit": 1, "per_min": 20}, "NORTH per 20 min: now no limit, then 1"),
    ],
)
def test_the_preview_has_the_present_limit(entry, line):
    assert list(map(str, capacity_changes(tiny_day(), {"location": "NORTH"} | entry))) == [line]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("8:00", "15:00", ("01 08:00", "01 15:00")),
        (time(8), "24:00", ("01 08:00", "02 00:00")),
        ("1 Sep 08:00", "01 Sep 2017 09:00 UTC", ("01 08:00", "01 09:00")),
        ("22:00", "02:00", ("01 22:00", "02 02:00")),
    ],
)
def test_times_are_read_as_the_tables_print_them(start, end, expected):
    entry = {"location": "NORTH", "kind": "sector", "limit": 1, "per_min": 20}
    rows = what_if(tiny_day(), {"capacity": [entry | {"start": start, "end": end}]}).capacities
    [row] = rows.query("capacity == 1").itertuples()
    assert (f"{row.start:%d %H:%M}", f"{row.end:%d %H:%M}") == expected


def test_a_time_of_day_falls_on_the_date_on_which_flights_leave_then():
    flights = tiny_frames()["flights"].replace("2017-09-01T10:25Z", "2017-09-02T03:00Z")
    entry = {"location": "NORTH", "kind": "sector", "limit": 1, "start": "01:00", "end": "02:00"}
    rows = what_if(tiny_day(flights=flights), {"capacity": [entry]}).capacities
    assert rows.query("capacity == 1")["start"].tolist() == [pd.Timestamp("2017-09-02T01:00Z")]
    with pytest.raises(InputError, match="end is not after start"):
        what_if(tiny_day(), {"capacity": [entry | {"start": "15:00", "end": "14:00"}]})


def test_equally_good_plans_are_told_apart_from_a_gain():
    twins = tiny_frames()["flights"].head(2).assign(departure="2017-09-01T08:00Z")
    day = what_if(tiny_day(flights=twins), {"capacity": [{"location": "NORTH", "set": 1}]})
    a, b = (solve(what_if(day, {"flights": {"pin": [key]}})) for key in ("A", "007"))
    assert compare(a, b).verdict.startswith(
        "The plans are equally good at what they aimed at: each has 22 min of shift."
    )
    same = "Nothing changed in the day or the rules. The two plans are the same."
    assert compare(a, solve(a.day)).verdict == same
    roomier = what_if(day, {"capacity": [{"location": "NORTH", "change": 1}]})
    assert compare(a, solve(roomier)).verdict is None
    assert "keeps shift" in compare(a, solve(roomier, aim=Aim(earlier=a.folder))).verdict


def test_flights_are_compared_only_where_both_runs_have_them():
    run = solve(tiny_day())
    later = compare(run, solve(tiny_on_next_date()))
    assert (len(later.flights), "different dates" in later.verdict) == (0, True)
    fewer = compare(run, solve(what_if(tiny_day(), {"flights": {"cancel": ["A"]}})))
    assert fewer.verdict == "The runs share 3 flights. Only a has 1, and only b has 0."


def test_a_runs_nearest_relative_is_the_one_that_it_came_from():
    first = solve(tiny_day()).summary
    cut = what_if(tiny_day(), {"flights": {"cancel": ["A"]}})
    sibling, own = solve(cut).summary, solve(cut).summary
    stranger = replace(first, run_id="stranger", day_id="x", day_name="other")
    assert nearest_relative(own, [stranger, sibling, first]) == first.run_id
    assert nearest_relative(own, [stranger]) is None
    made = replace(own, source_run_id=sibling.run_id)
    assert nearest_relative(made, [first, sibling]) == sibling.run_id


def test_a_querys_values_keep_their_meaning_on_the_way_in_and_out():
    assert [typed_value("RETURN $n", "n", text) for text in ("5", "2.50", "007")] == [5, 2.5, "007"]
    assert typed_value(NAMED_QUERIES["most-shifted"].cypher, "operator", "5") == "5"
    at = datetime.fromisoformat("2025-06-27T10:00:45+02:00")
    rows = pd.DataFrame([[at, {"id": "A", "on": True, "at": at}]], columns=["at", "node"])
    assert spreadsheet_csv(flat_rows(rows).infer_objects()).splitlines()[1] == (
        '2025-06-27 10:00:45+02:00,"{""id"": ""A"", ""on"": true, '
        '""at"": ""2025-06-27 10:00:45+02:00""}"'
    )


def test_a_message_in_the_viewer_names_fields_and_not_flags():
    assert in_form_words("Give --level-unit ft, --date-order or --airports, not '--date'.") == (
        "Give “Level unit” ft, “Dates like 01/09/2017” or the command line's --airports, not "
        "'--date'."
    )

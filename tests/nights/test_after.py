"""A day that follows the run of the day before."""

import json
import subprocess
import sys

import pandas as pd
import pytest

import sectorwise
from airday.files.day_files import write_day
from sectorwise import Aim, InputError, Rules, Search, day_from_frames, solve
from tests.support.commands import sectorwise as command
from tests.support.days import SHARED, random_frames_with_real_limits
from tests.support.weeks import FRIDAY, busiest_hour, night_day, usual_day

EXACT = Search(gap=0)


def after(run, day, rules=Rules(), **aim):
    search = Search() if "method" in aim else EXACT
    return solve(day, rules=rules, search=search, aim=Aim(after=run.folder, **aim))


def times(run):
    return run.plan.set_index("flight_id")["departure"].dt.strftime("%d %H:%M").to_dict()


@pytest.fixture(scope="module")
def friday():
    return solve(usual_day(0))


def test_two_plans_hold_together_only_if_one_follows_the_other(friday):
    assert busiest_hour([friday, solve(usual_day(1))]) == 2
    run = after(friday, usual_day(1))
    assert busiest_hour([friday, run]) == 1
    assert times(run) == {
        "F3~before": "01 23:50",
        "F1": "02 00:20",
        "F2": "02 12:00",
        "F3": "02 23:50",
    }
    summary = run.summary
    assert (summary.flights, summary.carried, summary.changed) == (3, 1, 1)
    assert (summary.date, summary.after_run_id) == ("2017-09-02", friday.summary.run_id)
    assert summary.edits == [
        {"kind": "after", "entry": friday.summary.run_id, "matched": "1 flight carried over"}
    ]
    stored = sectorwise.open_run(run.folder)
    assert (stored.day.day_id, summary.format_version) == (summary.day_id, 3)
    assert sectorwise.fairness(stored).operators["flights"].tolist() == [3]
    assert "day before" in str(sectorwise.explain(stored, "F3~before"))


def test_following_again_replaces_what_was_carried(friday):
    run = after(friday, usual_day(1))
    assert after(friday, run.day).summary.day_id == run.summary.day_id
    quiet = after(solve(usual_day(0, last="20:00")), run.day)
    assert (quiet.summary.carried, quiet.summary.changed, len(quiet.summary.edits)) == (0, 0, 1)


def test_a_flight_cannot_escape_into_the_full_last_hour_of_the_day_before():
    direct = pd.DataFrame({"route_id": ["out", "back"], "sector": "NORTH", "entry_min": 0})
    friday = solve(night_day(0, ("A", "23:10", "out", ""), crossings=direct))
    saturday = night_day(1, ("B", "00:01", "out", ""), ("C", "00:45", "out", ""), crossings=direct)
    assert times(solve(saturday, search=EXACT))["B"] == "01 23:59"
    assert times(after(friday, saturday)) == {"A": "01 23:10", "B": "02 00:01", "C": "02 01:00"}


def test_a_late_aircraft_holds_back_its_next_flights():
    friday = solve(night_day(0, ("A", "23:15", "out", "PH1"), ("X", "22:55", "out", "")))
    assert times(friday)["A"] == "01 23:20"
    legs = (
        ("B", "00:45", "back", "PH1"),
        ("C", "02:25", "out", "PH1"),
        ("D", "09:00", "back", "PH1"),
    )
    run = after(friday, night_day(1, *legs, capacity=5))
    assert times(run) == {"A": "01 23:20", "B": "02 00:50", "C": "02 02:30", "D": "02 09:00"}
    assert run.day.flights["max_early_min"].notna().tolist() == [False, True, True, False]
    assert "hold back 2 by 10 min" in run.summary.edits[0]["matched"]
    assert after(friday, night_day(1, *legs), Rules(turnaround_min=0)).summary.changed == 0


def test_a_route_of_the_day_before_is_kept_apart_and_is_no_alternative():
    south = pd.DataFrame({"route_id": ["out", "back"], "sector": "SOUTH", "entry_min": 40})
    friday = solve(night_day(0, ("A", "22:00", "out", "PH1"), crossings=south))
    flights = ("B", "10:00", "out", ""), ("C", "10:01", "out", ""), ("D", "15:00", "back", "PH1")
    run = after(friday, night_day(1, *flights))
    assert run.plan["route_id"].tolist() == ["out~before", "out", "out", "back"]
    assert run.summary.total_shift_min == 38


def test_an_aircraft_that_a_cancellation_left_elsewhere_is_warned_of():
    legs = ("A", "10:00", "out", "PH1"), ("B", "20:00", "back", "PH1")
    closed = {"location": "NORTH", "set": 0, "start": "18:00", "end": "23:00"}
    day = sectorwise.what_if(night_day(0, *legs), {"capacity": [closed]})
    friday = solve(day, rules=Rules(cancel_cost_min=100))
    assert friday.summary.cancelled == 1
    [warning] = after(friday, night_day(1, ("C", "08:00", "out", "PH1"))).summary.warnings
    assert "'C' at EHAM" in warning


@pytest.mark.parametrize(
    "aim",
    [{"method": "fcfs"}, {"method": "casa"}, {"robust": True}, {"now": "2017-09-02T00:05Z"}],
    ids=str,
)
def test_it_goes_with_the_other_aims(friday, aim):
    run = after(friday, usual_day(1), **aim)
    assert (busiest_hour([friday, run]), run.summary.flights, run.summary.carried) == (1, 3, 1)
    assert not run.summary.departed


def test_a_replan_takes_the_carried_flights_from_the_new_day_before(friday):
    first, later = after(friday, usual_day(1)), solve(usual_day(0, last="23:55"))
    run = after(later, usual_day(1), earlier=first.folder, only_operator="XB")
    assert (times(run)["F3~before"], run.summary.changed_from_earlier) == ("01 23:55", 0)


@pytest.mark.parametrize(("number", "said"), [(0, "use --from"), (-1, "is of"), (5, "is of")])
def test_a_run_of_another_day_than_the_one_before_is_refused(friday, number, said):
    with pytest.raises(InputError, match=said):
        after(friday, usual_day(number))


@pytest.mark.parametrize("seed", range(8))
def test_the_two_plans_together_add_no_overload(seed):
    """One day is cut in two, so that the second half's counts are those of the whole."""
    frames, rules = random_frames_with_real_limits(seed, 16), Rules(window_min=8, turnaround_min=0)
    flights = frames["flights"].sort_values("departure")
    first, second = (day_from_frames(**frames | {"flights": f}) for f in (flights[:8], flights[8:]))
    before = solve(first, rules=rules)
    run = after(before, second, rules)
    plan = pd.concat([before.plan, run.plan]).drop_duplicates("flight_id")
    together = sectorwise.check(day_from_frames(**frames), plan, rules=rules)
    assert together.excess - before.summary.excess == (
        run.summary.excess - run.summary.committed_excess
    )


def test_the_command_says_which_later_run_a_correction_leaves_behind(home, tmp_path):
    for name, day in (("friday", usual_day(0)), ("saturday", usual_day(1))):
        write_day(day, tmp_path / name, ".csv")
    first = solve(tmp_path / "friday", name="first try")
    said = command("solve", "saturday", "--after", first.folder, "--out", "sat", cwd=tmp_path)
    assert f"After        {first.summary.run_id}, with 1 flight carried over" in said.stdout
    write_day(usual_day(0, last="23:55"), tmp_path / "friday", ".csv")
    assert "of 2017-09-02 follows an older run" in command("solve", tmp_path / "friday").stderr
    listed = command("runs").stdout
    assert "first try" in listed
    assert "2017-09-02" in listed
    if not (checker := SHARED / "tools" / "check_plan.py").exists():
        pytest.skip("The independent checker is not here.")
    paths = (tmp_path / "sat" / name for name in ("day", "plan.csv"))
    found = subprocess.run([sys.executable, checker, *paths], capture_output=True, check=True)
    assert json.loads(found.stdout)["total_shift_min"] == 20


def test_check_dates_the_hotspots_of_a_day_that_spans_several(tmp_path):
    flights = ("A", "23:50", "out", ""), ("B", "23:55", "out", "")
    write_day(night_day(0, *flights), tmp_path)
    next_day = f"{FRIDAY + pd.Timedelta(days=1):%Y-%m-%d}"
    assert f"overloaded on {next_day} from 00:00" in command("check", tmp_path).stdout

"""Planning from now onwards, and for one airline."""

import random

import pandas as pd
import pytest

from sectorwise import Aim, InputError, Rules, Search, check, day_from_frames, load_chart, solve
from tests.bad_days.test_freedom import EXACT, NOON, THERE_AND_BACK, shuttle
from tests.support.bad_days import BadDayOracle, plan_of, random_bad_frames
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import random_frames, tiny_day, tiny_frames

MIDNIGHT, RULES = pd.Timestamp("2017-09-02T00:00Z"), Rules(window_min=8, turnaround_min=5)


def minutes(values):
    return pd.to_timedelta(values, "min")


def after_noon(run, column="departure"):
    since = (run.plan.set_index("flight_id")[column] - NOON).dt.total_seconds() // 60
    return since.to_dict()


def flown(*actual_min, **options):
    actual = NOON + minutes(list(actual_min))
    return shuttle(*THERE_AND_BACK, capacity=9, actual_departure=actual, **options)


@pytest.mark.parametrize("method", ["optimise", "fcfs", "casa"])
@pytest.mark.parametrize("seed", range(12))
def test_the_past_stays_and_the_future_is_not_read(seed, method):
    frames, draw = random_frames(seed, 30), random.Random(seed)
    flights, now = frames["flights"], MIDNIGHT + minutes(draw.randint(-15, 10))
    late = minutes([draw.choice([-2, 0, 3, 9, 25, None]) for _ in range(30)])
    actual = flights["departure"] + late
    rules = RULES if method == "optimise" else Rules(turnaround_min=5)

    def planned(actual):
        day = day_from_frames(**frames | {"flights": flights.assign(actual_departure=actual)})
        return solve(day, rules=rules, aim=Aim(now=now, method=method))

    run = planned(actual)
    other = planned(actual.mask(actual > now, now + minutes(500)))
    assert other.plan.equals(run.plan)
    assert other.day.day_id == run.day.day_id
    departure = run.plan.set_index("flight_id")["departure"]
    left = actual.set_axis(flights["flight_id"])[lambda times: times <= now]
    assert (departure[left.index] == left).all()
    assert (departure.drop(left.index) >= now).all()
    summary = run.summary
    assert (summary.departed, summary.flights + summary.dropped) == (len(left), 30)
    assert summary.committed_excess <= summary.excess
    assert summary.broken_turnarounds == 0


def test_an_aircraft_that_is_already_late_holds_up_its_next_flights():
    run = solve(flown(90, None, None), aim=Aim(now=NOON + minutes(100)))
    assert (
        after_noon(run)
        == after_noon(run, "requested_departure")
        == {"out": 90, "back": 190, "on": 290}
    )
    assert run.day.flights["max_early_min"].tolist()[1:] == [0, 0]


def test_a_leg_that_was_skipped_or_is_long_overdue_is_dropped():
    skipped = solve(flown(None, 125, None), aim=Aim(now=NOON + minutes(130)))
    assert (after_noon(skipped), skipped.summary.dropped) == ({"back": 125, "on": 240}, 1)
    overdue = solve(flown(0, None, 999), aim=Aim(now=NOON + minutes(301)))
    assert after_noon(overdue) == {"out": 0, "on": 301}
    with pytest.raises(InputError, match="Check the date of --now"):
        solve(flown(None, None, 1200), aim=Aim(now=NOON + minutes(999)))


def test_without_actual_times_the_standing_plan_is_what_flew():
    day, rules = shuttle(*THERE_AND_BACK, closed=(20, 90)), Rules(delay_only=True)
    morning = solve(day, rules=rules)
    assert after_noon(morning) == {"out": 30, "back": 130, "on": 240}
    runs = [
        solve(day, rules=rules, aim=Aim(earlier=morning.folder, now=NOON + minutes(now)))
        for now in (30, 31)
    ]
    assert [run.summary.departed for run in runs] == [0, 1]
    assert all(after_noon(run) == after_noon(morning) for run in runs)
    assert all(run.summary.changed_from_earlier == 0 for run in runs)


def test_a_cancelled_run_that_has_begun_is_not_flown_after_all():
    day, rules = shuttle(*THERE_AND_BACK), Rules(cancel_cost_min=100)
    aim = Aim(earlier=solve(day, rules=rules).folder, now=NOON + minutes(10))
    assert after_noon(solve(day, rules=rules, aim=aim)) == {"on": 240}


def test_overloads_that_nobody_can_prevent_are_shown_apart_and_are_no_failure(tmp_path):
    legs = ("gone", "A", "B", 0, ""), ("to come", "A", "B", 200, "")
    day = solve(shuttle(*legs, closed=(20, 270))).folder / "day"
    said = sectorwise("solve", day, "--now", "2017-09-01T14:05+02:00").stdout
    assert "Now          2017-09-01T12:05Z, with 1 flight gone and 0 dropped" in said
    assert "Hotspots that nobody can now prevent, in UTC:\n  B arrivals" in said
    assert "that the plan leaves" not in said
    stuck = sectorwise("solve", day, "--now", "2017-09-01T12:05Z", "--window", 5, status=3).stdout
    assert (
        "that the plan leaves, in UTC:\n  B arrivals per 10 min are overloaded from 16:20" in stuck
    )
    assert "--max-late 10 clears all that can be cleared" in stuck
    assert sectorwise_json("solve", day, "--now", "2017-09-01 12:05")["committed_excess"] == 1
    assert (
        "Check its date" in sectorwise("solve", day, "--now", "2016-09-01T12:05Z", status=2).stderr
    )
    assert "such as 2008-04-18T16:00Z" in sectorwise("solve", day, "--now", "noon", status=2).stderr


def test_a_chart_draws_the_line_at_now():
    day = shuttle(*THERE_AND_BACK, capacity=9)
    assert '"label": "now"' not in load_chart(solve(day), "B").to_json()
    assert (
        '"label": "now"' in load_chart(solve(day, aim=Aim(now=NOON + minutes(65))), "B").to_json()
    )


def test_an_airline_swaps_its_own_delays_and_nobody_else_pays():
    legs = [(name, "A", "B", n, "") for n, name in enumerate(["X1", "Y1", "X2"])]
    rules = Rules(delay_only=True, max_late_min=60, equity=0.1)
    first = solve(shuttle(*legs, capacity=1, operator=list("XYX")), rules=rules)
    assert after_noon(first) == {"X1": 0, "Y1": 10, "X2": 20}
    keen = shuttle(*legs, capacity=1, operator=list("XYX"), weight=[1, 1, 50])
    aim = Aim(earlier=first.folder, only_operator="X")
    assert after_noon(solve(keen, rules=rules, aim=aim)) == {"X1": 20, "Y1": 10, "X2": 2}
    with pytest.raises(InputError, match=r"'Y1' cannot stay.*--options"):
        solve(keen, rules=Rules(window_min=5), aim=aim)
    with pytest.raises(InputError, match="no operator 'Z'"):
        solve(keen, rules=rules, aim=Aim(earlier=first.folder, only_operator="Z"))
    with pytest.raises(InputError, match="Name it with --from"):
        Aim(only_operator="X")


@pytest.mark.parametrize("seed", range(24))
def test_one_airline_gets_what_brute_force_gives_it_around_the_others(seed):
    frames, draw = random_bad_frames(seed, 8), random.Random(seed)
    frames["flights"]["operator"] = ["X", *draw.choices("XY", k=7)]
    rules = Rules(window_min=3, turnaround_min=5, cancel_cost_min=(None, 9)[seed % 2])
    first = solve(day_from_frames(**frames), rules=rules, search=Search(gap=0))
    frames["flights"]["weight"] = draw.choices([0.1, 1, 9], k=8)
    aim = Aim(earlier=first.folder, only_operator="X")
    run = solve(day_from_frames(**frames), rules=rules, aim=aim, search=EXACT)

    class AroundTheOthers(BadDayOracle):
        def ways(self, key):
            return super().ways(key) if self.flights[key].operator == "X" else [before[key]]

    before, oracle = plan_of(first.plan), AroundTheOthers(frames, rules)
    assert oracle.is_lawful(plan_of(run.plan))
    assert oracle.score(plan_of(run.plan)) == pytest.approx(oracle.best_score(before))
    assert check(run.day, run.plan, rules=rules).excess <= first.summary.excess


def test_from_now_narrower_rules_cannot_move_another_airlines_flights_in_silence():
    day = tiny_day(flights=tiny_frames()["flights"].assign(operator=["XA", "XA", "XB", "XB"]))
    earlier = solve(day, search=EXACT)
    aim = Aim(earlier=earlier.folder, only_operator="XA", now="2017-09-01T08:10Z")
    assert solve(day, aim=aim).summary.changed_from_earlier == 0
    with pytest.raises(InputError, match="'C' cannot stay"):
        solve(day, rules=Rules(window_min=2), aim=aim)

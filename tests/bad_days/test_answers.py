"""What explain, fairness, simulate and compare say of cancellations, windows and charges."""

from itertools import permutations

import pandas as pd
import pytest

from sectorwise import (
    Rules,
    Sampling,
    compare,
    day_from_frames,
    explain,
    fairness,
    simulate,
    solve,
    value_capacity,
    what_if,
)
from sectorwise_analysis.review.flights import rotation
from sectorwise_analysis.review.review import Review
from tests.bad_days.test_freedom import EXACT, THERE_AND_BACK, bad_rules, cancelled, shuttle
from tests.support.bad_days import random_bad_frames
from tests.support.priced_days import random_priced_frames

CANCELLING = Rules(cancel_cost_min=100)
CLOSED = "B is closed to arrivals and the next place is 340 minutes away."


def test_a_cancellation_names_the_closure_and_the_return_names_its_other_leg():
    run = solve(shuttle(*THERE_AND_BACK), rules=CANCELLING)
    out, back = explain(run, "out"), explain(run, "back")
    assert out.reason == (
        f"It is cancelled, with its return, because {CLOSED} It may wait 30 minutes at most. "
        "Its return is flight back."
    )
    assert back.reason == (
        "It is cancelled, with its aircraft's flight out, because flight out cannot fly as "
        f"requested: {CLOSED} That flight may wait 30 minutes at most."
    )
    assert (out.cancelled, out.cancelled_with, out.assigned.route_id) == (True, ("back",), "")
    assert out.assigned.departure is out.latest_departure is pd.NaT
    assert out.table()["trajectory"].tolist()[:2] == ["requested", "cancelled"]
    assert not explain(run, "on").cancelled


def test_a_cancellation_names_the_flow_that_is_closed():
    stop = {"location": "B", "kind": "arrival", "flow": {"origin": "A"}, "limit": 0}
    run = solve(
        what_if(shuttle(*THERE_AND_BACK, capacity=9), {"capacity": [stop]}), rules=CANCELLING
    )
    said = "B is closed to arrivals (flow from A) and there is no place within 24 hours."
    assert said in explain(run, "out").reason


def test_a_cancellation_within_the_window_gives_both_prices():
    rules = Rules(cancel_cost_min=100, max_late_min=400, equity=0.3)
    why = explain(solve(shuttle(THERE_AND_BACK[0]), rules=rules), "out")
    assert why.reason == (
        f"It is cancelled because {CLOSED} Cancelling it counts as 100 min of shift. "
        "The wait would count as 1,836, before what it passes on to other flights."
    )


def test_legs_cancelled_for_a_late_aircraft_and_the_turnaround_across_them():
    legs = ("first", "C", "B", 0, "N1"), ("out", "B", "A", 120, "N1"), ("back", "A", "B", 240, "N1")
    day = shuttle(
        *legs, ("last", "B", "C", 360, "N1"), closed=(50, 390), cancel_cost_min=[None, 5, 5, None]
    )
    run = solve(day, rules=Rules(delay_only=True, max_late_min=600), search=EXACT)
    assert (
        "because its aircraft is late from flight first and the next place is 310 minutes away"
        in explain(run, "out").reason
    )
    assert explain(run, "last").reason == (
        "Its request is ruled out: the turnaround after flight first would be -30 min, "
        "and needs 40."
    )
    assert explain(run, "first").assigned.blocked_by == ""
    assert rotation(Review(run), 0)["ground_before_min"].fillna(-1).tolist() == [-1, -1, -1, 40]
    late = pd.DataFrame({"delay_min": [10]})
    passed_on = Sampling(draws=3, reactionary=True)
    tried = simulate(day, run.plan, delays=late, sampling=passed_on)
    knock_on = tried.knock_on
    assert (knock_on.connections, knock_on.primary_min, knock_on.knock_on_min) == (1, 20, 10)
    assert (tried.cancelled, tried.tactical.airport_overloads) == (2, 0)


def test_an_exempt_flight_and_an_own_window_are_named():
    legs = ("waits", "A", "B", 0, ""), ("exempt", "A", "B", 1, "")
    day = shuttle(*legs, capacity=1, max_late_min=[240, 0], max_early_min=[0, 0])
    run = solve(day, rules=Rules(window_min=2))
    assert explain(run, "exempt").reason == "It flies as requested. It is exempt from delay."
    waits = explain(run, "waits")
    assert waits.reason.endswith("Its own window is from 0 min early to 240 min late.")
    assert (waits.assigned.shift_min, explain(run, "exempt").alternatives) == (20, ())
    assert (waits.latest_departure - waits.requested.departure) == pd.Timedelta(minutes=240)


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_every_flight_is_explained_and_overtakings_are_those_counted_pair_by_pair(seed):
    day = day_from_frames(**random_bad_frames(seed, 40))
    run = solve(day, rules=(rules := bad_rules(seed)), search=EXACT)
    weight = day.flights.set_index("flight_id")["weight"].fillna(1)
    assert cancelled(run)
    for flight_id in run.plan["flight_id"]:
        why = explain(run, flight_id)
        assert why.cancelled == (flight_id in cancelled(run)) == ("cancelled" in why.reason)
        assert "would fit" not in why.reason or run.summary.overloads
        assert set(why.cancelled_with) <= set(cancelled(run))
        assert why.assigned.turnarounds == ()
        charged = [
            round(weight[flight_id] * of.shift_min * (1 + rules.equity * of.shift_min / 120), 6)
            + rules.reroute_cost_min * (of.route_id != why.requested.route_id)
            for of in why.alternatives
        ]
        assert charged == sorted(charged)
    duration = pd.to_timedelta(day.routes.set_index("route_id")["duration_min"], "min")
    flown = run.plan.assign(airport=day.flights["destination"]).query("cancelled == 0")
    landings = [
        (f.airport, f.requested_departure + duration[f.requested_route_id], lands)
        for f in flown.itertuples()
        for lands in [f.departure + duration[f.route_id]]
    ]
    pairs = [a[0] == b[0] and a[1] < b[1] and a[2] > b[2] for a, b in permutations(landings, 2)]
    assert fairness(run).overtakings == sum(pairs)


def test_fairness_counts_an_operator_whose_flights_are_all_cancelled():
    legs = ("gone", "A", "B", 0, ""), ("held", "A", "B", 1, ""), ("exempt", "A", "B", 2, "")
    own = {"max_late_min": [0, 30, 0], "cancel_cost_min": [1, None, None], "operator": list("XYY")}
    found = fairness(solve(shuttle(*legs, capacity=1, **own), rules=Rules(delay_only=True)))
    assert found.operators.fillna(-1).to_numpy().tolist() == [
        ["Y", 2, 1, 0, 18, 9],
        ["X", 1, 0, 1, 0, -1],
    ]
    assert (found.cancelled, found.longest_wait_min, found.overtakings) == (1, 9, 1)
    assert (found.least_min, found.most_min, found.mean_min, found.gini) == (9, 9, 9, 0)
    assert fairness(solve(shuttle(legs[0]), rules=CANCELLING)).mean_min == 0


def test_compare_counts_a_cancellation_as_a_change_unless_both_runs_make_it():
    day = shuttle(*THERE_AND_BACK)
    flying, cancelling = solve(day), solve(day, rules=CANCELLING)
    found = compare(flying, cancelling)
    assert found.totals.set_index("figure").loc["cancelled"].tolist() == [0, 2, 2]
    assert found.flights.set_index("flight_id")["cancelled_b"].to_dict() == {"out": 1, "back": 1}
    assert found.operators["cancelled_b"].tolist() == [2]
    assert compare(cancelling, solve(day, rules=Rules(cancel_cost_min=90))).flights.empty


def test_a_place_that_would_spare_two_cancellations_is_worth_them():
    run = solve(
        shuttle(*THERE_AND_BACK, closed=(60, 70)), rules=Rules(window_min=0, cancel_cost_min=100)
    )
    assert value_capacity(run, verify=1).hours["saved_min"].tolist() == [200]


def test_the_simulation_has_lost_transfers_apart_from_missed_ones():
    frames = random_priced_frames(0, 30)
    day = day_from_frames(**frames)
    run = solve(day, rules=Rules(window_min=4, turnaround_min=3, cancel_cost_min=5), search=EXACT)
    missed = simulate(day, run.plan, sampling=Sampling(draws=5)).missed_transfers
    assert missed.lost.transfers == run.summary.lost_transfers > 0 == missed.strategic.transfers

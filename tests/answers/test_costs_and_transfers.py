"""Every answer follows a day's costs and transfers."""

from dataclasses import astuple, replace

import pandas as pd
import pytest

from sectorwise import (
    Aim,
    Rules,
    Sampling,
    compare,
    day_from_frames,
    explain,
    fairness,
    simulate,
    solve,
)
from tests.solver.test_search import small_rules
from tests.support.changing_day import REROUTING, changing_day, changing_frames
from tests.support.commands import sectorwise
from tests.support.days import tiny_day, tiny_frames
from tests.support.oracle import as_plan, minute
from tests.support.priced_days import PricedOracle, random_priced_frames, transfer_table

PRICES = "17.78 EUR a minute moved, 0.8 a kg of fuel and 80 a tonne of CO2"


@pytest.fixture(scope="module")
def held():
    return solve(changing_day())


@pytest.fixture(scope="module")
def rerouted():
    return solve(changing_day(estimated=True), rules=REROUTING)


def tracks(**ends):
    """Along the equator, where a degree is 111.2 km. A route has its last longitude and level."""
    rows = [
        (route_id, minute, 0, share * longitude, (share == 0.5) * level)
        for route_id, (longitude, level) in ends.items()
        for minute, share in enumerate((0, 0.5, 1))
    ]
    return pd.DataFrame(
        rows, columns=["route_id", "minute", "latitude", "longitude", "flight_level"]
    )


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({}, ""),
        ({"tracks": tracks(R2=(6, 370))}, ""),
        ({"tracks": tracks(R2=(6, 370), R3=(5, 390))}, "111 km shorter, 2,000 ft higher, "),
        ({"tracks": tracks(R2=(6, 370), R3=(6, 372))}, ""),
        (
            {"tracks": tracks(R2=(6, 370), R3=(7, 330)), "routes": changing_frames()["routes"]},
            "300 km longer, 4,000 ft lower, ",
        ),
    ],
)
def test_a_reroute_is_described_by_what_the_day_knows(tables, words):
    run = solve(tiny_day(**tables), rules=Rules(window_min=0, turnaround_min=0))
    assert explain(run, "C").reroute == f"{words}takes 25 min more, avoids NORTH"
    assert explain(run, "D").reroute is None


def test_a_sector_that_is_entered_later_is_not_avoided():
    crossings = tiny_frames()["crossings"]
    crossings.loc[4] = ["R3", "NORTH", "40"]
    run = solve(tiny_day(crossings=crossings), rules=Rules(window_min=0, turnaround_min=0))
    assert explain(run, "C").reroute == "takes 25 min more"


def test_a_change_has_its_cost_with_the_prices(held, rerouted):
    assert explain(rerouted, "C").cost == (
        "The reroute means +300 km, +500 kg of fuel, +1,575 kg of CO2. The change costs "
        "748.25 EUR: 222.25 for time, 400.00 for fuel and 126.00 for CO2. "
        f"Costs are at {PRICES}. {rerouted.day.estimated_fuel}"
    )
    assert explain(held, "D").cost == f"The change costs 88.90 EUR. Costs are at {PRICES}."
    plain = explain(solve(tiny_day()), "D")
    assert plain.cost is plain.assigned.cost_eur is None
    assert list(plain.table()) == ["trajectory", "route_id", "departure", "shift_min", "blocked_by"]


def test_a_flight_is_held_for_its_passengers_unless_transfers_are_not_kept(held, rerouted):
    assert explain(held, "D").reason == (
        "Its request is ruled out: 23 passengers from flight C would have 35 min to change, "
        "and need 40."
    )
    assert explain(held, "C").alternatives[0].blocked_by.startswith("23 passengers for flight D")
    assert explain(rerouted, "D").assigned.blocked_by == ""
    uncounted = solve(changing_day(transfers=transfer_table(("C", "D", 45, None))))
    assert "out: passengers from flight C" in explain(uncounted, "D").reason


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_a_trajectory_costs_and_breaks_what_is_said(seed):
    frames, rules = random_priced_frames(seed, flights=8), small_rules(seed)
    oracle = PricedOracle(frames, rules, "cost")
    run = solve(day_from_frames(**frames), rules=rules, aim=Aim(objective="cost"))
    plan = as_plan(run.plan)
    for key in plan:
        found = explain(run, key)
        assert found.requested.blocked_by or plan[key] == oracle.request[key]
        costs_eur = [other.cost_eur for other in found.alternatives]
        assert costs_eur == sorted(costs_eur)
        for t in (found.requested, found.assigned, *found.alternatives):
            way = (minute(t.departure), t.route_id)
            assert t.cost_eur == pytest.approx(oracle.cost(key, way), abs=0.0051)
            named = [
                (tie.flight_id, key) if tie.is_before else (key, tie.flight_id)
                for tie in t.transfers
            ]
            assert sorted(named) == sorted(oracle.broken(plan | {key: way}, oracle.transfers))


def test_operators_bear_the_costs_of_their_flights_and_the_transfers_to_them(rerouted):
    found = fairness(rerouted)
    assert found.operators.set_index("operator").iloc[:, 4:].T.to_dict("list") == {
        "BA": [300, 500, 1575, 748.25, 0],
        "KL": [0, 0, 0, 0, 0],
        "LH": [0, 0, 0, 0, 1],
    }
    assert found.cost_note == f"Costs are at {PRICES}. {rerouted.day.estimated_fuel}"


def test_a_comparison_has_the_costs_and_the_broken_transfers(held, rerouted):
    found = compare(rerouted, held)
    assert found.totals.set_index("figure").tail(5).T.to_dict("list") == {
        "broken_transfers": [1, 0, -1],
        "extra_distance_km": [300, 0, -300],
        "extra_fuel_kg": [500, 0, -500],
        "extra_co2_kg": [1575, 0, -1575],
        "cost_eur": [748, 178, -570],
    }
    assert found.flights[["flight_id", "cost_eur_a", "cost_eur_b"]].to_numpy().tolist() == [
        ["C", 748.25, 88.9],
        ["D", 0, 88.9],
    ]
    assert found.notes == (f"Costs are at {PRICES}.", f"Run a: {rerouted.day.estimated_fuel}")


def test_one_plan_at_two_prices_does_not_differ(rerouted):
    found = compare(rerouted, solve(rerouted.day, rules=replace(REROUTING, fuel_price=2.8)))
    assert found.totals.set_index("figure").loc["cost_eur"].tolist() == [1748, 1748, 0]
    assert (len(found.flights), len(found.operators)) == (0, 0)
    assert found.notes[-1].endswith(f"At its own, {PRICES}, it costs 748 EUR.")


def test_costs_that_one_run_lacks_are_not_compared(held):
    found = compare(solve(tiny_day()), held)
    assert not {"cost_eur", "broken_transfers"} & set(found.totals["figure"])
    assert "costs are not compared" in found.notes[-1]


def delays(*delay_min):
    return pd.DataFrame({"delay_min": delay_min})


def test_passengers_miss_a_transfer_if_only_their_first_flight_is_late():
    """C's have no time to spare, and A's 65 minutes. Each flight is late on every other day."""
    day = changing_day()
    plan = day.flights.assign(cluster=[0, 0, 1, 0])
    found = simulate(day, plan, delays=delays(0, 66), sampling=Sampling(draws=20_000))
    missed = found.missed_transfers
    assert (missed.passengers, astuple(missed.strategic), missed.actual) == (27, (0, 0, 0), None)
    assert astuple(missed.tactical) == pytest.approx((2 / 4, 27 / 4, 23 / 4), rel=0.04)
    just_in_time = simulate(day, plan, delays=delays(0, 65)).missed_transfers.tactical
    assert just_in_time.passengers == just_in_time.across_clusters > 0


def test_passengers_who_stay_with_a_late_aircraft_miss_nothing():
    flights = tiny_frames()["flights"]
    day = changing_day(flights=flights, transfers=transfer_table(("C", "D", 45, 23)))
    alone, passed_on = (
        simulate(day, flights, sampling=Sampling(reactionary=passes_on)).missed_transfers.tactical
        for passes_on in (False, True)
    )
    assert alone.passengers > passed_on.passengers == 0
    assert alone.across_clusters is None


def test_transfers_are_missed_as_planned_and_as_flown(rerouted):
    """A has no actual time, so its passengers are not judged. C flew round by SOUTH."""
    flights = changing_frames()["flights"].assign(
        actual_departure=["", "", "2017-09-01T06:51Z", "2017-09-01T09:05Z"],
        actual_route_id=["", "", "R3", ""],
    )
    missed = simulate(changing_day(flights=flights), rerouted.plan).missed_transfers
    assert astuple(missed.strategic) == astuple(missed.actual) == (1, 23, None)


def test_transfers_change_no_other_result_of_a_seed():
    plain, changing = (simulate(day, day.flights) for day in (tiny_day(), changing_day()))
    assert (plain.tactical, plain.missed_transfers) == (changing.tactical, None)


def test_the_commands(rerouted):
    said = " ".join(sectorwise("explain", rerouted.folder, "--flight", "C").stdout.split())
    assert "Its new route: 300 km longer, takes 25 min more, avoids NORTH." in said
    assert f"126.00 for CO2. Costs are at {PRICES}. Fuel is estimated" in said
    simulated = sectorwise("simulate", rerouted.folder / "day", rerouted.folder / "plan.csv")
    assert "their passengers 23 " in " ".join(simulated.stdout.split())

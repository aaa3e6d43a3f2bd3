"""Plans in euros, on a day that can be worked out on paper and against brute force."""

import pytest

from sectorwise import Aim, InputError, Rules, Search, check, co2_curve, day_from_frames, solve
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import write_tiny
from tests.support.oracle import as_plan
from tests.support.priced_days import PricedOracle, priced_tiny_frames, random_priced_frames

EXACT, BY_COST = Search(gap=0), Aim(objective="cost")


def quick_detour(fuel_kg=3500):
    """C goes round NORTH in 2 more minutes. With the default fuel that costs 500 * 1.052 euros."""
    frames = priced_tiny_frames()
    frames["routes"].loc[2, ["duration_min", "fuel_kg"]] = "72", fuel_kg
    frames["flights"]["registration"] = ""
    return frames


def figures(summary):
    names = ("total_shift_min", "extra_distance_km", "extra_fuel_kg", "extra_co2_kg", "cost_eur")
    return tuple(getattr(summary, name) for name in names)


def test_the_least_shift_reroutes_and_the_least_cost_waits():
    day = day_from_frames(**quick_detour())
    by_shift, by_cost = (solve(day, search=EXACT, aim=aim).summary for aim in (Aim(), BY_COST))
    assert figures(by_shift) == (2, 300, 500, 1575, 17.78 + 526)
    assert figures(by_cost) == (10, 0, 0, 0, 88.9)
    assert (by_shift.lower_bound, by_cost.lower_bound, by_cost.gap) == (2, 88.9, 0)
    assert "544 EUR, at 17.78 EUR a minute moved, 0.8 a kg of fuel and 80 a" in str(by_shift)
    assert "(lower bound 88 EUR)" in str(by_cost)


def test_a_cheaper_route_earns_nothing_but_its_fuel_is_reported():
    summary = solve(day_from_frames(**quick_detour(2900)), aim=BY_COST).summary
    assert figures(summary) == (2, 300, -100, -315, 17.78)
    assert summary.changed == 1


def test_the_prices_decide():
    dear_time = Rules(delay_cost=200, fuel_price=1, co2_price=0)
    summary = solve(day_from_frames(**quick_detour()), rules=dear_time, aim=BY_COST).summary
    assert (summary.total_shift_min, summary.cost_eur) == (2, 200 + 500)


def test_a_day_without_fuel_has_no_cost_and_is_not_planned_by_it():
    frames = quick_detour()
    frames["routes"]["fuel_kg"] = [2000, 3000, None, 3100]
    day = day_from_frames(**frames)
    assert "row 3: fuel_kg is empty, though other routes have it" in day.warnings[0]
    assert figures(solve(day).summary) == (2, 300, None, None, None)
    with pytest.raises(InputError, match="1 of the 4 routes of day have none, such as 'R3'"):
        solve(day, aim=BY_COST)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Aim(objective="cost", configure=True), "Configure first"),
        (lambda: Aim(objective="cost", method="fcfs"), "takes no --objective"),
        (lambda: Aim(objective="euros"), "Choose shift or cost"),
        (lambda: Rules(delay_cost=0), "cost of a minute is 0"),
        (lambda: Rules(co2_price=float("nan")), "price of a tonne of CO2 is nan"),
    ],
)
def test_what_cannot_be_done_says_why(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_replanning_and_margins_heed_the_cost():
    day = day_from_frames(**quick_detour())
    for aim in (
        {"robust": True},
        {"earlier": solve(day, rules=Rules(window_min=0, reroute=False)).folder},
    ):
        by_shift, by_cost = (
            solve(day, aim=Aim(objective=objective, **aim)).summary
            for objective in ("shift", "cost")
        )
        assert (by_shift.extra_fuel_kg, by_cost.extra_fuel_kg, by_cost.overloads) == (500, 0, 0)
        assert by_cost.objective.endswith("and little cost")
        assert by_cost.lower_bound is None


@pytest.mark.parametrize("seed", range(24))
def test_gap_zero_finds_and_proves_the_least_cost(seed):
    frames = random_priced_frames(seed)
    rules = Rules(window_min=3, turnaround_min=5, delay_cost=(17.78, 9.99)[seed % 4 > 1])
    oracle, day = PricedOracle(frames, rules, "cost"), day_from_frames(**frames)
    excess, cost_eur = oracle.best_score()
    run = solve(day, rules=rules, search=EXACT, aim=BY_COST)
    assert oracle.score(as_plan(run.plan)) == (excess, pytest.approx(cost_eur, abs=1e-3))
    assert run.summary.cost_eur == run.summary.lower_bound == pytest.approx(cost_eur, abs=0.0051)
    assert check(day, run.plan, rules=rules).needless_changes == 0
    hurried = solve(day, rules=rules, search=Search(time_limit_s=1e-6), aim=BY_COST).summary
    assert hurried.lower_bound <= cost_eur + 0.005


def test_the_curve_trades_shift_for_co2_and_prices_every_row_alike():
    rules = Rules(delay_cost=200, fuel_price=1)
    curve = co2_curve(day_from_frames(**quick_detour()), prices=[500, 0], rules=rules)
    assert curve[
        ["objective", "total_shift_min", "extra_co2_kg", "cost_eur"]
    ].to_numpy().tolist() == [
        ["shift", 2, 1575, 826],
        ["cost", 2, 1575, 826],
        ["cost", 10, 0, 1000],
    ]


def test_the_commands_give_costs_and_draw_the_curve(tmp_path):
    tables = {name: table.to_csv(index=False) for name, table in quick_detour().items()}
    day, out, chart = write_tiny(tmp_path / "day", **tables), tmp_path / "run", tmp_path / "c.svg"
    assert sectorwise_json("solve", day, "--objective", "cost", "--out", out)["cost_eur"] == 88.9
    assert (
        "costs 50 EUR at 10 EUR a"
        in sectorwise("check", day, out / "plan.csv", "--delay-cost", 10).stdout
    )
    curve = sectorwise_json("curve", day, "--co2", "--cost", 80, "--chart", chart)
    assert [(run["co2_price"], run["extra_co2_kg"]) for run in curve["runs"]] == [
        (None, 1575),
        (80, 0),
    ]
    assert "least shift" in chart.read_text()

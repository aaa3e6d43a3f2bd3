"""Allocations, held to an exact integer program and to the independent checker."""

import json
import subprocess
import sys

import pytest

import sectorwise
from benchmarks import seasons
from sectorwise import Search, SeasonRules, check_season, example_season, solve_season
from tests.support.days import SHARED
from tests.support.seasons import (
    CLASSES,
    TINY,
    SeasonOracle,
    answers_of,
    random_tables,
    shared_season,
    write_season,
    write_tables,
)

EXACT = Search(gap=0)
pytestmark = pytest.mark.filterwarnings("ignore:.*meet on no date")


def assert_checker_agrees(run, *flags):
    if not (checker := SHARED / "tools" / "check_season.py").exists():
        pytest.skip("The independent checker is not here.")
    command = [
        sys.executable,
        checker,
        run.folder / "season",
        run.folder / "allocation.csv",
        *flags,
    ]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert found == {name: getattr(run.summary, name) for name in found}


@pytest.mark.parametrize("seed", range(30))
def test_every_class_equals_an_exact_integer_program(seed, tmp_path):
    tables, rules = random_tables(seed), SeasonRules(window_min=20, priorities=seed % 4 < 3)
    run = solve_season(write_tables(tables, tmp_path), rules=rules, search=EXACT)
    oracle, answers = SeasonOracle(tables, 20, rules.priorities), answers_of(run.allocation)
    for name in CLASSES[1:]:
        assert oracle.holds(name, answers)
        assert run.summary.cost[name] == oracle.least_cost(name, answers)
        assert (run.summary.lower_bound[name], run.summary.gap[name]) == (run.summary.cost[name], 0)
    assert check_season(run.season, run.allocation, rules=rules).feasible


@pytest.mark.parametrize("seed", range(12))
def test_a_rough_search_keeps_a_true_bound_and_displaces_nobody_needlessly(seed, tmp_path):
    tables = random_tables(seed, 18)
    search = Search(gap=0.9, time_limit_s=1e-6 if seed % 2 else None)
    run = solve_season(write_tables(tables, tmp_path), search=search)
    oracle, answers = SeasonOracle(tables), answers_of(run.allocation)
    for name in CLASSES[1:]:
        assert oracle.holds(name, answers)
        assert run.summary.lower_bound[name] <= oracle.least_cost(name, answers)
    for key in [key for key, moved in answers.items() if moved != 0]:
        assert not oracle.holds(oracle.priority[key], answers | {key: 0})
    assert ((run.allocation["reason"] == "") == [moved == 0 for moved in answers.values()]).all()


def test_the_tiny_season_and_its_reason(tmp_path):
    run = solve_season(write_season(tmp_path), search=EXACT)
    assert answers_of(run.allocation) == {"A": 0, "B": 15, "C": 0, "IN": 0}
    why = sectorwise.explain(run.summary.run_id, "B")
    assert why.reason == (
        "moved by 15 minutes, later, because 14:00 to 15:00 at JFK is full on 4 of its 9 Fridays "
        "(limit: 2 departures)"
    )
    assert why.full_dates == ["2024-05-10", "2024-05-17", "2024-05-24", "2024-05-31"]
    assert why.rivals[["series_id", "dates"]].to_numpy().tolist() == [["A", 4], ["C", 4]]
    assert why.nearest_free_departure == "15:00"
    assert_checker_agrees(run)


def test_a_turnaround_and_a_refusal_have_their_reasons(tmp_path):
    folder = write_season(tmp_path, series=("0000500,\n", "0000500,new_entrant\n"))
    reasons = solve_season(folder).allocation.set_index("series_id")["reason"]
    assert reasons["IN"].endswith("its turnaround with C must hold, which is moved by 25 minutes")
    reasons = solve_season(folder, rules=SeasonRules(window_min=10)).allocation["reason"]
    assert reasons[2].startswith("refused, because 14:00 to 15:00 at JFK is full on 4 of its 4")
    assert reasons[2].endswith("the nearest free time is 13:55")


def test_historic_rights_keep_an_overload_and_let_nobody_else_in(tmp_path):
    series = TINY["series"].replace("0000500,\n", "0000500,historic\n")
    run = solve_season(write_season(tmp_path, series=series, limits=("60,2", "60,1")))
    assert (run.summary.overloads, run.summary.historic_overloads) == (0, 9)
    assert answers_of(run.allocation)["C"] == -25


@pytest.mark.parametrize(("priority", "answer"), [("new_entrant", None), ("historic", 0)])
def test_a_series_that_flies_only_with_one_that_cannot(tmp_path, priority, answer):
    series = TINY["series"].removesuffix("other\n") + priority
    ties = "inbound,outbound,ground_min,min_ground_min,together\nIN,C,40,30,yes\n"
    folder = write_season(tmp_path, series=series, limits=("60,2", "60,1"), turnarounds=ties)
    run = solve_season(folder, rules=SeasonRules(window_min=5))
    assert answers_of(run.allocation)["IN"] == answer
    assert run.summary.feasible == (answer is None) == (not run.summary.warnings)


def test_airports_that_allocate_alone_give_a_series_two_answers(tmp_path):
    limits = "airport,kind,per_min,capacity\nJFK,departure,60,2\nORD,arrival,60,9\n"
    run = solve_season(write_season(tmp_path, limits=limits), method="by-airport")
    summary, rows = run.summary, run.allocation.set_index("series_id")
    assert (summary.mismatched_series, summary.mismatched_flights) == (1, 9)
    assert rows.loc["B", ["departure_answer_min", "arrival_answer_min"]].tolist() == [15, 0]
    assert summary.gap == summary.lower_bound == dict.fromkeys(CLASSES)
    why = sectorwise.explain(run.folder, "B")
    assert why.reason.startswith("Its departure is moved by 15")
    assert len(why.full_dates) == 4


def test_the_result_is_the_same_on_any_number_of_workers():
    season, rules = example_season(5000), SeasonRules(priorities=False)
    one, three = (solve_season(season, rules=rules, workers=count) for count in (1, 3))
    assert one.allocation.equals(three.allocation)
    assert one.summary.feasible
    assert one.summary.displaced_series > 0


@pytest.mark.reference
@pytest.mark.parametrize(("name", "cost"), [("edinburgh-0", 22_365), ("edinburgh-1", 70_570)])
def test_edinburgh_is_proven_optimal(name, cost):
    run = solve_season(shared_season(name), search=EXACT)
    assert (run.summary.cost["other"], run.summary.lower_bound["other"]) == (cost, cost)
    assert_checker_agrees(run)


@pytest.mark.reference
@pytest.mark.parametrize(
    ("name", "flags", "best_known"),
    [
        ("us-2008-five", [], 205_650),
        pytest.param("us-2008-five", ["--no-priorities"], 117_390, marks=pytest.mark.continent),
        pytest.param("us-2008-thirty", [], 2_021_155, marks=pytest.mark.continent),
    ],
)
def test_a_network_is_as_good_as_the_best_known(name, flags, best_known):
    run = solve_season(shared_season(name), rules=SeasonRules(priorities=not flags))
    assert run.summary.cost["other"] <= 1.005 * best_known
    assert max(run.summary.gap.values()) <= 0.02
    assert_checker_agrees(run, *flags)


@pytest.mark.parametrize("peer", [seasons.highs, seasons.cbc])
def test_the_benchmarks_peers_solve_the_same_problem(peer, tmp_path):
    assert seasons.least_cost_min(write_season(tmp_path), peer) == 135

"""Transfers hold in every kind of plan, and the bound stays valid."""

import numpy as np
import pytest

from airday.plans.traffic import Traffic
from sectorwise import Aim, Rules, Search, check, day_from_frames, solve, what_if
from solver.core import search
from solver.core.deadline import Deadline
from solver.core.relaxation import Relaxation
from solver.day.clusters import joined_plan, reconciling_start, solve_cluster
from solver.day.scope import day_scope
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import TINY, tiny_frames, write_tiny
from tests.support.oracle import as_plan
from tests.support.priced_days import PricedOracle, random_priced_frames, transfer_table
from tests.support.unit_days import unit_day

EXACT = Search(gap=0)


def tiny_frames_with(min_connect_min):
    """C lands 40 minutes before D leaves. Without turnarounds, only their passengers tie them."""
    frames = tiny_frames() | {"transfers": transfer_table(("C", "D", min_connect_min, 23))}
    frames["flights"]["registration"] = ""
    return frames


@pytest.mark.parametrize(("min_connect_min", "shift_min"), [(35, 10), (38, 16), (40, 20), (90, 20)])
@pytest.mark.parametrize("method", ["optimise", "fcfs"])
def test_the_outbound_flight_waits_as_long_as_it_must(min_connect_min, shift_min, method):
    run = solve(day_from_frames(**tiny_frames_with(min_connect_min)), aim=Aim(method=method))
    assert (run.summary.total_shift_min, run.summary.broken_transfers) == (shift_min, 0)


def test_slack_stops_at_a_transfer():
    plan = solve(day_from_frames(**tiny_frames_with(38))).plan.set_index("flight_id")
    assert plan.latest_departure["C"] == plan.departure["C"]
    assert plan.earliest_departure["D"] == plan.departure["D"]


def test_a_cancelled_flight_frees_its_transfers():
    day = what_if(day_from_frames(**tiny_frames_with(40)), {"flights": {"cancel": ["D"]}})
    summary = solve(day).summary
    assert (summary.total_shift_min, summary.broken_transfers) == (10, None)


def test_without_transfers_they_are_only_reported(tmp_path):
    tables = {name: table.to_csv(index=False) for name, table in tiny_frames_with(38).items()}
    day, out = write_tiny(tmp_path / "day", **tables), tmp_path / "run"
    assert "1 of 1 broken" in sectorwise("solve", day, "--no-transfers", "--out", out).stdout
    listed = sectorwise("check", day, out / "plan.csv", status=3).stdout
    assert "C to D at EDDF: 35 min, and 23 need 38" in listed
    [broken] = sectorwise_json("check", day, out / "plan.csv", "--no-transfers")["transfer_breaks"]
    assert list(broken.values()) == ["C", "D", "EDDF", 35, 38, 23]


@pytest.mark.parametrize("seed", range(27))
def test_gap_zero_finds_and_proves_what_brute_force_finds(seed):
    frames, rules = (
        random_priced_frames(seed, 6),
        Rules(window_min=3, turnaround_min=5 * (seed % 4)),
    )
    oracle, day = PricedOracle(frames, rules), day_from_frames(**frames)
    run, best = solve(day, rules=rules, search=EXACT), oracle.best_score()
    assert oracle.score(as_plan(run.plan)) == best == (run.summary.excess, run.summary.lower_bound)
    assert not oracle.broken(as_plan(run.plan), oracle.transfers)
    relaxation = Relaxation(day_scope(Traffic(day), rules))
    relaxation.optimise(Deadline())
    assert relaxation.bound(best[0]) <= best[1]


@pytest.mark.parametrize("seed", range(0, 8, 2))
def test_every_kind_of_plan_keeps_the_transfers_that_a_free_one_breaks(seed, monkeypatch):
    frames, rules = random_priced_frames(seed, 40), Rules(window_min=8, turnaround_min=3)
    oracle, day = PricedOracle(frames, rules), day_from_frames(**frames)
    free = solve(day, rules=Rules(window_min=8, turnaround_min=3, transfers=False))
    assert (
        free.summary.broken_transfers
        == len(oracle.broken(as_plan(free.plan), oracle.transfers))
        > 0
    )
    proven = solve(day, rules=rules, search=EXACT)
    runs = [
        solve(day, rules=rules, aim=aim)
        for aim in (Aim(robust=True), Aim(earlier=free.folder), Aim(method="fcfs"))
    ]
    monkeypatch.setattr(search, "CBC_SPLIT_COLUMNS", -1)
    annealed = solve(day, rules=rules, search=Search(gap=0.05))
    assert (proven.summary.gap, annealed.summary.excess) == (0, proven.summary.excess)
    assert annealed.summary.lower_bound <= proven.summary.lower_bound
    assert check(day, annealed.plan, rules=rules).needless_changes == 0
    for run in (proven, annealed, *runs):
        assert not oracle.broken(as_plan(run.plan), oracle.transfers)


@pytest.mark.parametrize("seed", range(0, 8, 2))
def test_clusters_solved_alone_keep_the_transfers_between_them(seed):
    frames, rules = random_priced_frames(seed, 30), Rules(window_min=8, turnaround_min=3)
    day = day_from_frames(**frames)
    scope, cluster = (
        day_scope(Traffic(day), rules),
        np.random.default_rng(seed).integers(3, size=30),
    )
    alone = [solve_cluster(scope, cluster, n, EXACT, Deadline()).solution for n in range(3)]
    plan = scope.journeys(scope.problem.by_flight(joined_plan(scope.problem, alone)))
    ways = zip(plan.departure_min, day.routes["route_id"][plan.route], strict=True)
    oracle = PricedOracle(frames, rules)
    assert not oracle.broken(
        dict(zip(day.flights["flight_id"], ways, strict=True)), oracle.transfers
    )
    reconciled = search.solve(scope, EXACT, Deadline(), reconciling_start(alone))
    assert reconciled.score == search.solve(scope, EXACT, Deadline()).score


@pytest.mark.parametrize("most_flights", [0, 200], ids=["searched", "proven"])
def test_sectors_are_chosen_with_the_transfers_kept(tmp_path, monkeypatch, most_flights):
    """Only BOTH can be staffed, and takes two an hour. C waits 5 minutes, and D 3 for it."""
    monkeypatch.setattr("solver.schemes.proof.MOST_FLIGHTS", most_flights)
    day = unit_day(
        tmp_path,
        flights=TINY["flights"].replace(",NA", ","),
        capacities=("00:00Z,3", "00:00Z,2"),
        staffing=("00:00Z,3", "00:00Z,1"),
        transfers="inbound,outbound,min_connect_min\nC,D,38\n",
    )
    summary = solve(day, aim=Aim(configure=True)).summary
    assert (summary.excess, summary.total_shift_min, summary.broken_transfers) == (0, 16, 0)

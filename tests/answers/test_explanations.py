import pytest

from sectorwise import (
    Rules,
    Search,
    day_from_frames,
    explain,
    fairness,
    solve,
    value_capacity,
    what_if,
)
from tests.solver.test_search import small_rules
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import random_frames, tiny_day, tiny_frames
from tests.support.oracle import Oracle, as_plan, minute


@pytest.fixture(scope="module")
def run():
    return solve(tiny_day())


def test_the_tiny_day_on_paper(run):
    c, d = explain(run, "C"), explain(run, "D")
    assert c.reason == "Its request is ruled out: NORTH 08:00-09:00 is full (2 of 2)."
    assert c.requested.full_hours[0].flights == ("A", "007")
    assert [(t.route_id, f"{t.departure:%H:%M}", t.shift_min) for t in c.alternatives[:3]] == [
        ("R2", "08:41", 12),
        ("R3", "08:35", 25),
        ("R3", "08:15", 25),
    ]
    assert c.alternatives[0].blocked_by.startswith("the turnaround before flight D would be 39 min")
    assert d.reason.endswith("the turnaround after flight C would be 35 min, and needs 40.")
    assert explain(run, "A").reason == "It flies as requested."
    slack = run.plan[["earliest_departure", "latest_departure"]].map("{:%H:%M}".format)
    assert slack.to_numpy().tolist() == [
        ["07:30", "08:30"],
        ["08:00", "09:00"],
        ["08:40", "08:40"],
        ["10:30", "10:55"],
    ]


@pytest.mark.parametrize("seed", range(30))
def test_taking_a_trajectory_breaks_exactly_what_is_named(seed):
    frames, rules = random_frames(seed, flights=8), small_rules(seed)
    oracle, run = Oracle(frames, rules), solve(day_from_frames(**frames), rules=rules)
    plan = as_plan(run.plan)
    loads = oracle.loads(plan)

    def damage(key, trajectory):
        moved = plan | {key: trajectory}
        worse = [h for h, load in oracle.loads(moved).items() if load > max(loads[h], h[3])]
        return sorted(worse), oracle.broken_turnarounds(moved)

    for key, row in zip(plan, run.plan.itertuples(), strict=True):
        if plan[key] != oracle.request[key]:
            found = explain(run, key)
            assert found.requested.blocked_by
            for t in (found.requested, found.assigned, *found.alternatives):
                named = [
                    (h.kind, h.location, minute(h.start), h.capacity, minute(h.end), 60)
                    for h in t.full_hours
                ]
                assert damage(key, (minute(t.departure), t.route_id)) == (
                    sorted(named),
                    len(t.turnarounds),
                )
                assert [len(h.flights) for h in t.full_hours] == [loads[hour] for hour in named]
        free = {
            leaves
            for leaves, route in oracle.trajectories(key)
            if route == row.route_id and damage(key, (leaves, route)) == ([], 0)
        }
        earliest, latest = minute(row.earliest_departure), minute(row.latest_departure)
        assert {plan[key][0], *range(earliest, latest + 1)} <= free
        assert not {earliest - 1, latest + 1} & free


def test_capacity_is_worth_what_solving_again_saves(run):
    [hour] = value_capacity(run, verify=5).hours.itertuples()
    assert (hour.location, hour.start.hour, hour.saved_min, hour.at_least_min) == (
        "NORTH",
        8,
        20,
        20,
    )
    assert (hour.estimated_saving_min, hour.basis) == (20, "solved again")


def test_a_day_that_cannot_be_met_gets_additions_that_make_it_fit():
    closed = what_if(tiny_day(), {"capacity": [{"location": "NORTH", "set": 0}]})
    additions = value_capacity(solve(closed)).additions
    assert additions[["location", "add_flights"]].to_numpy().tolist() == [["NORTH", 2]]
    entries = [
        {"location": row.location, "start": row.start, "end": row.end, "set": row.planned_load}
        for row in additions.itertuples()
    ]
    assert solve(what_if(closed, {"capacity": entries})).feasible


def test_fairness():
    flights = tiny_frames()["flights"].assign(operator=["KL", "KL", "KL", "BA"])
    found = fairness(solve(tiny_day(flights=flights), rules=Rules(), search=Search(gap=0)))
    assert found.operators.to_numpy().tolist() == [["BA", 1, 1, 10, 10], ["KL", 3, 1, 10, 3.333]]
    assert (found.least_min, found.most_min, found.mean_min, found.gini) == (3.333, 10, 5, 0.25)


def test_the_command(run):
    why = sectorwise_json("explain", run.folder, "--flight", "D")
    assert why["requested"]["turnarounds"][0]["flight_id"] == "C"
    value = sectorwise_json("explain", run.summary.run_id, "--verify", 1)
    assert (value["hours"][0]["saved_min"], value["additions"]) == (20, [])
    assert "solved again" in sectorwise("explain", run.folder).stdout
    assert (
        "The nearest is '007'"
        in sectorwise("explain", run.folder, "--flight", "7", status=2).stderr
    )

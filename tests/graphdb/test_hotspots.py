"""Hotspots, their flights and the reasons for changes in the graph, against the oracle."""

from collections import Counter, defaultdict
from functools import cached_property

import pandas as pd
import pytest

import sectorwise
from airday.plans.traffic import Traffic
from airday.system.progress import Progress
from flows.admin.upkeep import restore_runs
from graphdb.query.questions import answer
from graphdb.write import hotspots
from graphdb.write.ingest import ingest_day
from graphdb.write.removal import remove_day
from sectorwise import InputError, Linking, Rules, day_from_frames, explain, solve
from tests.support.days import random_frames, random_frames_with_real_limits, tiny_day, tiny_frames
from tests.support.graphs import exported_links, network_of, rows
from tests.support.oracle import Oracle, as_plan, minute

HOTSPOTS = """
MATCH (h:Hotspot {day_id: $day_id})-[:OVERLOADS {day_id: $day_id}]->(l:Limit {day_id: $day_id})
WITH h, [l.kind, l.location, l.per_min, h.start.epochSeconds / 60, h.end.epochSeconds / 60] AS key
"""
LIMIT_REASONS = """
MATCH (f:Flight {day_id: $day_id})-[r:RULED_OUT_BY {run_id: $run_id}]->(l:Limit)
RETURN f.flight_id, l.kind, l.location, l.per_min, min(r.start).epochSeconds / 60,
    max(r.end).epochSeconds / 60, sum(r.windows)
"""
TURNAROUND_REASONS = """
MATCH (f:Flight {day_id: $day_id})-[r:RULED_OUT_BY {run_id: $run_id}]->(other:Flight)
RETURN f.flight_id, other.flight_id, r.ground_min, r.needed_min
"""
CONTENTS = """
MATCH (n {day_id: $day_id})
RETURN labels(n), properties(n), [(n)-[r]->(m) | [type(r), properties(r), m.number]]
"""
DAYS = {
    "real-limits": (random_frames_with_real_limits, None),
    "every-20": (random_frames, 20),
    "clock-hours": (random_frames, None),
}


class Case:
    """A run in the graph. Hotspots are known by the oracle's (kind, place, per_min, start, end)."""

    def __init__(self, graph, frames, rules):
        self.graph, self.oracle = graph, Oracle(frames, rules)
        self.run = solve(day_from_frames(**frames), rules=rules)
        restore_runs([self.run], Progress())
        self.keys = {"day_id": self.run.summary.day_id, "run_id": self.run.summary.run_id}
        self.request, self.plan = self.oracle.request, as_plan(self.run.plan)
        self.changed = [key for key in self.plan if self.plan[key] != self.request[key]]
        self.ids = {tuple(key): id for key, id in self.rows(HOTSPOTS + "RETURN key, h.hotspot_id")}

    def rows(self, cypher):
        return rows(self.graph, cypher, **self.keys)

    def ask(self, name, columns, **parameters):
        table = answer(self.graph, name, self.keys | parameters)
        return Counter(table[columns.split()].itertuples(index=False, name=None))

    @cached_property
    def windows(self):
        """Each hotspot's overloaded counts, with their requested loads."""
        loads = self.oracle.loads(self.request)
        return {
            (*series, start, end): {
                count: load
                for count, load in loads.items()
                if load > count[3] and [*count[:2], count[5]] == series and start <= count[2] < end
            }
            for *series, start, end in self.oracle.hotspots(self.request)
        }

    def inside(self, hotspot, plan):
        return {key for key in plan if self.oracle.hours(plan[key]) & self.windows[hotspot].keys()}


@pytest.fixture(
    scope="module",
    params=[("real-limits", 0), ("real-limits", 1), ("every-20", 2), ("clock-hours", 3)],
    ids=str,
)
def case(graph, request):
    (make, every_min), seed = DAYS[request.param[0]], request.param[1]
    case = Case(graph, make(seed, flights=14), Rules(window_min=8, every_min=every_min))
    assert len(case.windows) > 1
    assert case.changed
    return case


def test_the_graph_holds_each_hotspot_with_its_figures(case):
    expected = []
    for hotspot, windows in case.windows.items():
        excess = [load - count[3] for count, load in windows.items()]
        flights = len(case.inside(hotspot, case.request))
        expected.append((list(hotspot), len(excess), sum(excess), max(excess), flights))
    figures = "RETURN key, h.overloads, h.excess, h.peak_load - h.capacity, h.flights"
    assert case.rows(HOTSPOTS + figures) == sorted(expected)

    listed = answer(case.graph, "hotspot-list", case.keys)
    assert listed["hotspot_id"].tolist() == [f"H{n + 1}" for n in range(len(expected))]
    assert (listed["peak_load"] - listed["capacity"]).is_monotonic_decreasing


def test_the_graph_holds_each_limit_with_its_step(case):
    expected = [(*key, min(row[3] for row in own)) for key, own in case.oracle.series.items()]
    found = "MATCH (l:Limit {day_id: $day_id}) RETURN l.kind, l.location, l.per_min, l.every_min"
    assert case.rows(found) == sorted(expected)


def test_a_hotspots_flights(case):
    for hotspot, id in case.ids.items():
        requested, planned = (case.inside(hotspot, plan) for plan in (case.request, case.plan))
        assert case.ask("hotspot-flights", "flight_id requested planned", hotspot_id=id) == Counter(
            (key, key in requested, key in planned) for key in requested | planned
        )


def test_a_hotspots_neighbours(case):
    for hotspot, id in case.ids.items():
        own, expected = case.inside(hotspot, case.request), Counter()
        for other in case.ids.keys() - {hotspot}:
            before, after = (own & case.inside(other, plan) for plan in (case.request, case.plan))
            if before | after:
                expected[case.ids[other], len(before), len(before - after), len(after - before)] = 1
        columns = "hotspot_id shared_flights moved_out moved_in"
        assert case.ask("hotspot-neighbours", columns, hotspot_id=id) == expected


def test_where_a_hotspots_flights_went(case):
    def sectors(route_id):
        return {row.sector for row in case.oracle.crossings if row.route_id == route_id}

    for hotspot, id in case.ids.items():
        expected = defaultdict(list)
        for key in sorted(case.inside(hotspot, case.request) & set(case.changed)):
            (asked_min, asked), (given_min, given) = case.request[key], case.plan[key]
            retimed = "later" if given_min > asked_min else "earlier"
            for sector in sectors(given) - sectors(asked) or [None]:
                expected[retimed if given == asked else "rerouted", sector].append(key)
        found = answer(case.graph, "hotspot-moves", case.keys | {"hotspot_id": id}).to_numpy()
        assert Counter((*row[:3], *row[3]) for row in found) == Counter(
            (*move, len(keys), *keys) for move, keys in expected.items()
        )


def test_the_limits_that_ruled_out_each_request(case):
    loads, full = case.oracle.loads(case.plan), defaultdict(list)
    for key in case.changed:
        for count in case.oracle.hours(case.request[key]) - case.oracle.hours(case.plan[key]):
            kind, place, start, capacity, end, per = count
            if loads[count] >= capacity:
                full[key, kind, place, per].append((start, end))
    assert full
    assert case.rows(LIMIT_REASONS) == sorted(
        (*key, min(spans)[0], max(end for _, end in spans), len(spans))
        for key, spans in full.items()
    )


def test_the_turnarounds_that_ruled_out_each_request(case):
    expected = []
    for first, second, needed_min in case.oracle.connections():
        for key, other in ((first, second), (second, first)):
            undone = case.plan | {key: case.request[key]}
            ground_min = undone[second][0] - case.oracle.landing(undone[first])
            if ground_min < needed_min:
                expected.append((key, other, ground_min, needed_min))
    assert case.rows(TURNAROUND_REASONS) == sorted(expected)


def test_why_moved_says_what_explain_says(case):
    hotspot_of = {id: hotspot for hotspot, id in case.ids.items()}
    for key in case.changed:
        requested = explain(case.run, key).requested
        found = answer(case.graph, "why-moved", case.keys | {"flight_id": key})
        limits = {str(full): full for full in requested.full_hours}
        assert sorted(found["reason"]) == sorted([*limits, *map(str, requested.turnarounds)])
        for reason, id in found[["reason", "hotspot_id"]].to_numpy():
            full = limits.get(reason)
            overlapping = {
                hotspot
                for hotspot in case.ids
                if full is not None
                and hotspot[:3] == (full.kind, full.location, full.per_min)
                and max(hotspot[3], minute(full.start)) < min(hotspot[4], minute(full.end))
                and key in case.inside(hotspot, case.request)
            }
            assert hotspot_of.get(id) in (overlapping or {None})


def test_the_run_carries_its_hotspots_and_rolling_overloads(case):
    stored = case.graph.value("MATCH (r:Run {run_id: $run_id}) RETURN r", **case.keys)
    for side, plan in (("requested_", case.request), ("", case.plan)):
        assert stored[f"{side}hotspots"] == len(case.oracle.hotspots(plan))
        name = f"{side}rolling_overloads"
        assert stored[name] == getattr(case.run.summary, name) > 0


def test_a_day_is_removed_whole_and_restored_as_it_was(case):
    def contents():
        def text(value):
            if isinstance(value, dict):
                return str(sorted(value.items()))
            return str(sorted(map(text, value))) if isinstance(value, list) else str(value)

        return sorted(text(list(row)) for row in case.graph.run(CONTENTS, **case.keys))

    before = contents()
    assert remove_day(case.graph, case.keys["day_id"])
    assert contents() == []
    restore_runs([case.run, case.run], Progress())
    assert contents() == before


@pytest.mark.parametrize("criterion", [1, 2, 3, 4])
def test_other_limits_change_no_link(graph, criterion):
    frames, linking = random_frames_with_real_limits(4, flights=14), Linking(criterion=criterion)
    limits = frames["capacities"]
    hourly = limits[limits["per_min"].isna() & (limits["kind"] != "occupancy")]
    plain = frames | {"capacities": hourly.drop(columns=["per_min", "every_min"])}
    links, plain_links = (
        exported_links(network_of(graph, day_from_frames(**of), linking, 8))
        for of in (frames, plain)
    )
    edges = Oracle(frames, Rules(window_min=8)).network(linking).edges(data="weight")
    assert links == plain_links != {}
    assert links == pytest.approx({tuple(sorted(pair)): weight for *pair, weight in edges})


@pytest.mark.parametrize(
    ("columns", "exits", "version"),
    [
        ({}, {}, 1),
        ({}, {"exit_min": "30"}, 1),
        ({"every_min": "20"}, {}, 2),
        ({"per_min": "15"}, {}, 2),
        ({"kind": ["occupancy", "sector", "arrival"]}, {"exit_min": "30"}, 2),
    ],
)
def test_only_a_day_with_more_than_clock_hours_has_the_newer_format(graph, columns, exits, version):
    frames = tiny_frames()
    day = tiny_day(
        flights=frames["flights"].replace("A", f"format {exits}"),
        capacities=frames["capacities"].assign(**columns),
        crossings=frames["crossings"].assign(**exits),
    )
    ingest_day(graph, Traffic(day))
    stored = graph.value("MATCH (d:Day {day_id: $d}) RETURN d.format_version", d=day.day_id)
    assert stored == version


def test_interrupted_hotspots_are_refused_and_then_written_once(graph, monkeypatch):
    day = tiny_day(flights=tiny_frames()["flights"].replace("A", "interrupted hotspots"))

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(hotspots, "relate_to_flights", interrupt)
        with pytest.raises(KeyboardInterrupt):
            ingest_day(graph, Traffic(day))
    with pytest.raises(InputError, match="does not have the hotspots"):
        answer(graph, "hotspot-list", {"day_id": day.day_id})
    ingest_day(graph, Traffic(day))
    flights = "RETURN h.hotspot_id, COUNT { (h)<-[:IN_HOTSPOT]-() }"
    assert rows(graph, HOTSPOTS + flights, day_id=day.day_id) == [("H1", 3)]


@pytest.mark.parametrize("kept", [3, 0], ids=["roomy", "no-limits"])
def test_a_day_with_no_hotspots_says_so(graph, kept):
    frames = tiny_frames()
    run = solve(tiny_day(capacities=frames["capacities"].assign(capacity="9").head(kept)))
    restore_runs([run], Progress())
    keys = {"run_id": run.summary.run_id}
    assert answer(graph, "hotspot-list", keys).empty
    with pytest.raises(InputError, match="its request overloads nothing"):
        answer(graph, "hotspot-flights", keys | {"hotspot_id": "H1"})


@pytest.mark.usefixtures("shared_servers")
def test_plan_and_study_take_a_day_with_no_clock_hours(tmp_path):
    frames = tiny_frames()
    name = "x'}) DETACH DELETE h // `é`"
    day = tiny_day(
        capacities=frames["capacities"].head(1).assign(location=name, per_min="120"),
        crossings=frames["crossings"].replace("NORTH", name),
    )
    rules = Rules(every_min=20)
    run = sectorwise.plan(day, rules=rules)
    assert (run.feasible, run.summary.links, run.summary.changed > 0) == (True, 0, True)
    listed = sectorwise.query("hotspot-list")
    assert listed[["name", "start"]].to_numpy().tolist() == [
        [f"{name} per 120 min", pd.Timestamp("2017-09-01T07:00Z")]
    ]
    study = sectorwise.study(
        day,
        rules=rules,
        experiment=sectorwise.Experiment(runs=1, scenarios=("infomap:1",)),
        sampling=sectorwise.Sampling(draws=5),
        out=tmp_path / "study",
    )
    assert study.runs["reconciled_total_shift_min"].tolist() == [run.summary.total_shift_min]

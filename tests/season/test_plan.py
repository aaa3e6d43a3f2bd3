"""A season through the real Prefect and Neo4j."""

import signal
from itertools import combinations

import numpy as np
import pytest

import sectorwise
from airday.season.schema import OTHER
from airday.season.timetable import Timetable
from flows.season import flow
from graphdb.season.links import series_links
from graphdb.season.store import holding
from sectorwise import InputError, SeasonRules, example_season, plan_season, query, solve_season
from tests.support.commands import sectorwise as command
from tests.support.commands import wait_until
from tests.support.forks import forked
from tests.support.seasons import write_season

ALIKE = SeasonRules(priorities=False)
NODES = "MATCH (n {season_id: $id}) RETURN labels(n)[0] AS label, count(*) AS nodes"

pytestmark = pytest.mark.usefixtures("shared_servers")


def nodes_of(graph, season_id):
    return dict(map(tuple, graph.run(NODES, id=season_id)))


@pytest.mark.parametrize("clustering", ["louvain", "infomap"])
def test_clusters_are_solved_and_reconciled_to_as_good_an_allocation(clustering, monkeypatch):
    season, solved, solve_each = example_season(1500), [], flow.solve_each

    def spy(*arguments):
        solved.extend(solve_each(*arguments)[0])
        return solved[-arguments[1] :], 0

    monkeypatch.setattr(flow, "solve_each", spy)
    run = plan_season(season, clustering=clustering, min_cluster=10)
    assert sum(solution.score.cost > 0 for solution in solved) > 1
    assert sectorwise.check_season(season, run.allocation).feasible
    assert run.summary.clusters >= len(solved)
    assert max(run.summary.gap.values()) <= 0.01
    assert run.summary.cost["other"] <= 1.01 * solve_season(season).summary.cost["other"]
    stored = query(
        "MATCH (s:Series)-[a:ALLOCATED]->(:SeasonRun {run_id: $run_id}) "
        "RETURN s.series_id AS series_id, a.status AS status, a.departure AS departure "
        "ORDER BY series_id"
    )
    assert stored.attrs["run_id"] == run.summary.run_id
    assert (
        stored.fillna("").to_numpy().tolist() == run.allocation[stored.columns].to_numpy().tolist()
    )


def test_links_weigh_the_prices_of_the_windows_that_two_series_share(graph):
    season = example_season(300)
    run = plan_season(season, rules=ALIKE, clustering="none")
    timetable, key = Timetable(season, ALIKE), {"run_id": run.summary.run_id}
    expected = np.zeros((len(timetable.series),) * 2)
    groups = "MATCH (s)-[:COMPETES_FOR]->(w:Window {run_id: $run_id}) "
    for _, price, series in graph.run(groups + "RETURN w, w.price_min, collect(s.number)", **key):
        for pair in combinations(sorted(series), 2):
            expected[pair] += price
    competes = set(graph.value(groups + "RETURN collect(s.number)", **key))
    for pair in zip(*timetable.turnarounds[:2], strict=True):
        if competes & set(pair):
            expected[min(pair), max(pair)] += 5 * timetable.flights[list(pair)].min()
    with holding(graph, timetable, run.summary.run_id) as stored:
        assert expected.any()
        assert series_links(stored, OTHER).toarray() == pytest.approx(expected)


def test_the_named_queries_answer_for_a_restored_run_until_it_is_removed(graph, tmp_path):
    limits = "airport,kind,per_min,capacity\nJFK,departure,60,2\nORD,arrival,60,1\n"
    run = solve_season(write_season(tmp_path, limits=limits))
    command("db", "restore", run.folder)
    rivals = query("series-rivals", {"series_id": "B"})
    assert set(rivals["series_id"]) <= {"C"}
    assert query("knock-on-airports").drop(
        columns=["limit_at", "moves_flights_at"]
    ).to_numpy().tolist() == [[True, 1, 9, 135, 0]]
    assert set(query("knock-on-airports").iloc[0, :2]) == {"JFK", "ORD"}
    with pytest.raises(InputError, match="no series 'BB'"):
        query("series-rivals", {"series_id": "BB"})

    graph.run(
        "MATCH (s:Series {season_id: $id}) WITH s LIMIT 1 CREATE (s)-[:NOTE]->(:Mine)",
        id=run.summary.season_id,
    )
    with pytest.raises(InputError, match="NOTE"):
        sectorwise.remove_run(run)
    graph.run("MATCH (n:Mine) DETACH DELETE n")
    sectorwise.remove_run(run)
    assert nodes_of(graph, run.summary.season_id) == {}


def test_rivals_and_coupled_airports_are_those_that_share_priced_windows(graph):
    run = plan_season(example_season(600, seed=1), rules=ALIKE)
    pairs = graph.run(
        "MATCH (s)-[:COMPETES_FOR]->(w:Window {run_id: $id}) "
        "RETURN s.series_id, elementId(w), w.airport",
        id=run.summary.run_id,
    )
    first = pairs[0][0]
    windows = {window for series, window, _ in pairs if series == first}
    rivals = {series for series, window, _ in pairs if window in windows} - {first}
    assert rivals
    assert set(query("series-rivals", {"series_id": first})["series_id"]) == rivals
    places = {(series, airport) for series, _, airport in pairs}
    at_both_ends = len(places) - len({series for series, _ in places})
    assert query("coupled-airports")["series"].sum() == at_both_ends > 0


def test_killed_at_any_stage_it_leaves_nothing_to_repair(graph, tmp_path):
    folder = write_season(tmp_path / "summer", series=("14:45", "14:40"))
    season_id = sectorwise.read_season(folder).season_id
    for after in ("_write_series", "write_windows"):
        stage = f"graphdb.season.store.StoredSeason.{after}"
        ended = forked("season", "plan", folder, after=stage, fault=signal.SIGKILL, status=-9)
        wait_until(lambda ended=ended: not ended.survivors(), patience_s=60)
    graph.run(
        "CREATE (:SeasonRun {season_id: $id, run_id: 'cut-short', whole: false})", id=season_id
    )
    assert "coupled-airports" in command("season", "plan", folder, "--out", tmp_path / "run").stdout
    nodes = nodes_of(graph, season_id)
    assert nodes.pop("Window") == graph.value(
        "MATCH (w:Window {run_id: $id}) RETURN count(w)",
        id=sectorwise.open_season_run(tmp_path / "run").summary.run_id,
    )
    assert nodes == {"Season": 1, "Series": 4, "Airport": 3, "SeasonRun": 1}

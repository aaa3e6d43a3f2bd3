"""Days, runs, studies and graphs that a release wrote still open, and can be carried on.

Never change a folder under stored/. support/store_release.py writes one for a new format.
"""

import gzip
import json
import shutil
from collections import Counter, defaultdict
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest

import sectorwise
from airday.system.progress import Progress
from graphdb.query.named_queries import NAMED_QUERIES
from graphdb.server.connection import open_graph
from sectorwise_analysis.study.results import finished_studies, open_study
from tests.support.commands import sectorwise_json
from tests.support.store_release import STUDY_FLAGS, answer_as_text, dump_graph
from tests.support.surface import STORED, STORED_STUDY

TINY_RUNS = sorted(Path(__file__).with_name("stored").glob("run-*"))
DAY, DAY_ID = STORED / "day", "a35c50a63b63f672"
[RUN] = (STORED / "home" / "runs").iterdir()
[STUDY] = (STORED / "home" / "studies").iterdir()
ANSWERS = json.loads((STORED / "answers.json").read_bytes())
GRAPH = json.loads(gzip.decompress((STORED / "graph.json.gz").read_bytes()))
SECOND = STORED.with_name("format-2")

# Whatever is written again loses this mark. Ids would not show it, since Neo4j reuses them.
MARK = "MATCH (n) SET n.old = true WITH n MATCH (n)-[r]->() SET r.old = true"
UNMARKED = """
MATCH (n) WHERE n.old IS NULL RETURN labels(n)[0] AS kind
UNION ALL MATCH ()-[r]->() WHERE r.old IS NULL RETURN type(r) AS kind
"""
UNMARK = "MATCH (n) REMOVE n.old WITH n MATCH (n)-[r]->() REMOVE r.old"
UNDATE = "MATCH (n:Day|Run) REMOVE n.date, n.what_if WITH n MATCH (n)-[c:CURRENT]->() DELETE c"
OF_HOTSPOTS = {"Limit", "Hotspot", "OVERLOADS", "IN_HOTSPOT", "Part"}


@pytest.mark.parametrize("folder", TINY_RUNS, ids=lambda folder: folder.name)
def test_a_stored_run_opens_whole(folder):
    run = sectorwise.open_run(folder)
    assert run.day.day_id == run.summary.day_id
    assert sectorwise.check(run.day, run.plan).total_shift_min == run.summary.total_shift_min == 20
    assert run.loads["planned_load"].sum() == 7
    assert "NORTH 08:00-09:00 is full" in sectorwise.explain(run, "C").reason
    assert (
        sectorwise.solve(run.day, aim=sectorwise.Aim(earlier=folder)).summary.changed_from_earlier
        == 0
    )


def test_a_day_from_a_newer_release_is_refused(tmp_path):
    day = shutil.copytree(TINY_RUNS[0] / "day", tmp_path / "day")
    (day / "sectorwise.json").write_text('{"format_version": 1}')
    assert len(sectorwise.read_day(day).flights) == 4
    (day / "sectorwise.json").write_text('{"format_version": 4}')
    with pytest.raises(sectorwise.InputError, match="newer Sectorwise"):
        sectorwise.read_day(day)


@pytest.mark.parametrize("folder", [STORED, RUN, STUDY], ids=["alone", "run", "study"])
def test_the_day_keeps_its_id(folder):
    day = sectorwise.read_day(folder / "day")
    assert (day.day_id, len(day.flights), day.warnings) == (DAY_ID, 100, ())
    assert len(day.airports) == 14
    assert day.sectors == json.loads((DAY / "sectors.geojson").read_bytes())


@pytest.fixture
def old_home(home):
    return shutil.copytree(STORED / "home", home)


def test_a_run_with_clusters_opens_whole(old_home):
    [run] = sectorwise.list_runs()
    stored = json.loads((RUN / "summary.json").read_bytes())
    assert {name: getattr(run.summary, name) for name in stored} == stored
    for name in ("plan", "loads"):
        table, written = getattr(run, name), pd.read_csv(RUN / f"{name}.csv")
        assert set(written) <= set(table)
        numbers = written.select_dtypes("integer")
        assert table[list(numbers)].to_numpy().tolist() == numbers.to_numpy().tolist()
    assert run.plan["cluster"].nunique() == 3

    verdict = sectorwise.check(run.day, run.plan)
    assert (verdict.feasible, verdict.total_shift_min, verdict.changed) == (True, 80, 11)
    assert "is full" in sectorwise.explain(RUN.name, "F000005").reason
    again = sectorwise.solve(DAY, aim=sectorwise.Aim(earlier=RUN.name))
    assert again.summary.changed_from_earlier == 0


def pieces(study):
    """A piece that was made again would have another time."""
    return {f.name: (f.read_bytes(), f.stat().st_mtime_ns) for f in study.glob("finished/*")}


def test_the_study_opens():
    results = open_study(STUDY)
    assert (results.day.day_id, len(results.runs), len(results.similarity)) == (DAY_ID, 4, 4)
    assert {name: len(of) for name, of in results.clusters.items()} == {
        "infomap:1": 100,
        "louvain:3": 100,
    }
    assert results.best_scenario == "louvain:3"
    assert results.delays is not None
    assert results.knock_on is not None


@pytest.mark.slow
@pytest.mark.parametrize("way", ["api", "cli", "out"])
def test_the_study_is_found_and_resumed_with_no_run_redone(old_home, tmp_path, way):
    """Without --out, it is found by its folder's name: the digest of its options."""
    folder = old_home / "studies" / STUDY.name
    if way == "out":
        folder = folder.rename(tmp_path / "study")
    before = pieces(folder)
    (folder / "runs.csv").unlink()
    if way == "cli":
        sectorwise_json("study", DAY, *STUDY_FLAGS)
    else:
        sectorwise.study(DAY, **STORED_STUDY, out=folder if way == "out" else None)
    assert [study.folder for study in finished_studies()] == [folder]
    assert pieces(folder) == before
    written = pd.read_csv(STUDY / "runs.csv")
    pd.testing.assert_frame_equal(pd.read_csv(folder / "runs.csv")[list(written)], written)


@pytest.fixture(scope="module")
def own_server(tmp_path_factory):
    """Not the common graph, which has indexes and days that today's code wrote."""
    home = tmp_path_factory.mktemp("old-home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SECTORWISE_HOME", str(home))
        with open_graph(Progress()) as graph:
            patch.undo()
            yield home, graph


@pytest.fixture
def old_graph(own_server, prefect_url, monkeypatch):
    """The graph as the release left it, in a home that has its run and its study."""
    home, graph = own_server
    monkeypatch.setenv("SECTORWISE_HOME", str(home))
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    for name in ("runs", "studies", "derived"):
        shutil.rmtree(home / name, ignore_errors=True)
    shutil.copytree(STORED / "home", home, dirs_exist_ok=True)
    load_graph(graph)
    assert dump_graph(graph) == GRAPH
    return graph


def load_graph(graph, dump=GRAPH):
    graph.run("MATCH (n) DETACH DELETE n")
    for (name,) in graph.run("SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP' RETURN name"):
        graph.run(f"DROP INDEX `{name}`")
    for statement in dump["indexes"]:
        graph.run(statement)
    graph.run("CALL db.awaitIndexes()")
    nodes = graph.value(
        "UNWIND $rows AS row CREATE (n:$(row[0])) SET n = row[1] RETURN collect(elementId(n))",
        rows=[[labels, typed(values)] for labels, values in dump["nodes"]],
    )
    by_type = defaultdict(list)
    for start, kind, end, values in dump["relationships"]:
        by_type[kind].append([nodes[start], nodes[end], typed(values)])
    for kind, rows in by_type.items():
        graph.run(
            "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] "
            f"MATCH (b) WHERE elementId(b) = row[1] CREATE (a)-[r:{kind}]->(b) SET r = row[2]",
            rows=rows,
        )


def typed(value):
    if isinstance(value, list):
        return [typed(part) for part in value]
    if isinstance(value, dict) and "datetime" in value:
        return datetime.fromisoformat(value["datetime"])
    if isinstance(value, dict):
        return {name: typed(part) for name, part in value.items()}
    return value


def assert_answers_as_before(answers=ANSWERS, **run):
    for name, stored in answers.items():
        answer = answer_as_text(name, stored["parameters"] | run)
        found = {column: answer.get(column) for column in stored["columns"]}
        assert json.dumps(found) == json.dumps(
            stored["columns"]
        )  # as text, since NaN equals nothing


def test_the_old_graph_answers_the_released_queries(old_graph):
    assert_answers_as_before()
    assert sectorwise.network(RUN.name).number_of_edges() == 169
    assert len(sectorwise.subgraph(RUN.name).relationships) == 511


def test_the_old_graph_answers_newer_queries_once_it_is_restored(old_graph):
    known = {key: v for stored in ANSWERS.values() for key, v in stored["parameters"].items()}
    known |= {"hotspot_id": "H1", "regulation": "R1"}
    # The stored day has no units, transfers or costs.
    newer = sorted(n for n in NAMED_QUERIES.keys() - ANSWERS if NAMED_QUERIES[n].suits_any_day)
    assert sectorwise.query(newer.pop(newer.index("cancelled-flights")), known).empty
    assert not sectorwise.query(newer.pop(newer.index("longest-waits")), known).empty
    for name in newer:
        with pytest.raises(sectorwise.InputError, match=r"earlier release.*sectorwise db restore"):
            sectorwise.query(name, known)
    sectorwise_json("db", "restore")
    unanswered = [name for name in newer if sectorwise.query(name, known).empty]
    assert unanswered == ["regulation-neighbours"]  # R1 shares no flight
    assert "is full" in sectorwise.query("why-moved", known)["reason"][0]
    assert_answers_as_before()
    assert old_graph.value("MATCH (d:Day) RETURN d.format_version") == 1


def assert_is_dated_when_first_asked(run):
    found = sectorwise.query("MATCH (d:Day)-[:CURRENT]->(r) RETURN toString(d.date), r.run_id")
    assert found.to_numpy().tolist() == [["2025-06-27", run.summary.run_id]]
    moved = sectorwise.query("moved-operators")
    assert moved["shift_min"].sum() == run.summary.total_shift_min
    assert moved["changed"].sum() == run.summary.changed


def test_the_old_graph_is_given_its_dates(old_graph):
    assert_is_dated_when_first_asked(sectorwise.open_run(RUN.name))
    assert_answers_as_before()
    with pytest.raises(sectorwise.InputError, match=r"hotspots of 1 date.*db restore"):
        sectorwise.query("hotspot-hours")


def test_an_old_what_if_is_not_current(old_graph):
    old_graph.run("MATCH (d:Day) SET d.name = 'day + storm'")
    with pytest.raises(sectorwise.InputError, match="no run that is not a what-if"):
        sectorwise.query("days")


def test_the_old_graph_takes_a_new_plan_of_its_day(old_graph):
    old_graph.run(MARK)
    run = sectorwise.plan(DAY, clustering=sectorwise.Clustering(min_cluster=10))
    assert (run.feasible, run.summary.links) == (True, 169)
    added = Counter(kind for (kind,) in old_graph.run(UNMARKED))
    of_run = {"Run", "ASSIGNED", "RULED_OUT_BY", "Regulation", "HELD_BY", "CURRENT"}
    assert added.keys() - {"ALSO_MEETS"} == {*of_run, *OF_HOTSPOTS}
    assert (added["Run"], added["ASSIGNED"], added["Part"]) == (1, 100, 1)
    assert_answers_as_before(run_id=RUN.name)

    sectorwise.remove_run(run)
    assert {kind for (kind,) in old_graph.run(UNMARKED)} == OF_HOTSPOTS | {"CURRENT"}
    assert old_graph.value("MATCH ()-[:CURRENT]->(r) RETURN collect(r.run_id)") == [RUN.name]
    old_graph.run("MATCH (n) WHERE n.old IS NULL DETACH DELETE n")
    old_graph.run(UNDATE)
    old_graph.run(UNMARK)
    left = dump_graph(old_graph)
    assert (left["nodes"], left["relationships"]) == (GRAPH["nodes"], GRAPH["relationships"])


def test_an_interrupted_old_study_makes_only_its_missing_run(old_graph, own_server):
    folder = own_server[0] / "studies" / STUDY.name
    (folder / "finished" / "louvain-3-seed-1.json").unlink()
    before = pieces(folder)
    runs = sectorwise.study(DAY, **STORED_STUDY).runs
    after = pieces(folder)
    assert after.keys() - before.keys() == {"louvain-3-seed-1.json"}
    assert {name: after[name] for name in before} == before
    written = pd.read_csv(STUDY / "runs.csv")
    assert runs[list(written)].isna().equals(written.isna())
    assert runs["links"].tolist() == written["links"].tolist()


def test_the_old_run_and_day_can_be_removed(old_graph):
    sectorwise.remove_run(RUN.name)
    assert sectorwise.list_runs() == []
    old_graph.run(UNDATE)
    left = dump_graph(old_graph)
    assert left["nodes"] == [node for node in GRAPH["nodes"] if node[0] != ["Run"]]
    assert len(left["relationships"]) == len(GRAPH["relationships"]) - 100
    sectorwise.remove_day(DAY_ID)
    assert old_graph.value("MATCH (n) RETURN count(n)") == 0


def test_the_second_format_opens_whole(home):
    """A day with rolling, quarter-hour and occupancy limits, with its run and its study."""
    shutil.copytree(SECOND / "home", home)
    day, [run] = sectorwise.read_day(SECOND / "day"), sectorwise.list_runs()
    [study] = (home / "studies").iterdir()
    stored = json.loads((run.folder / "summary.json").read_bytes())
    assert stored["format_version"] == 2
    assert {name: getattr(run.summary, name) for name in stored} == stored
    assert day.day_id == run.day.day_id == open_study(study).day.day_id == stored["day_id"]
    request, verdict = sectorwise.check(day), sectorwise.check(day, run.plan)
    assert request.overloads == stored["requested_overloads"] > 0
    assert request.hotspots == len(run.requested_hotspots) == stored["requested_hotspots"]
    assert (verdict.feasible, verdict.total_shift_min) == (True, stored["total_shift_min"])


def test_a_day_of_the_third_format_opens_whole():
    """With flows, and a flight that has a window and a cost of cancelling of its own."""
    day = sectorwise.read_day(STORED.with_name("format-3") / "day")
    request, free = sectorwise.check(day), day.flights.dropna(subset="max_late_min")
    assert (day.day_id, request.overloads, request.excess) == ("15fbd839c4bc9171", 58, 72)
    assert day.flows["flow"].tolist() == ["007", "ONE", "to *"]
    columns = ["flight_id", "max_early_min", "max_late_min", "cancel_cost_min"]
    assert free[columns].to_numpy().tolist() == [["F1", 0, 120, 90.5]]


def test_a_run_of_the_third_format_opens_whole():
    run = sectorwise.open_run(STORED.with_name("format-3") / "run")
    verdict = sectorwise.check(run.day, run.plan, rules=sectorwise.Rules(cancel_cost_min=60))
    assert (verdict.cancelled, verdict.total_shift_min, verdict.excess) == (6, 88, 0)
    cancelled = run.plan.query("cancelled == 1")["flight_id"]
    assert len(cancelled) == run.summary.cancelled
    assert "cancelled" in sectorwise.explain(run, cancelled.iloc[0]).reason.lower()


@pytest.mark.services
def test_the_graph_of_the_second_format_answers_as_it_did(own_server, monkeypatch):
    home, graph = own_server
    monkeypatch.setenv("SECTORWISE_HOME", str(home))
    shutil.rmtree(home / "runs", ignore_errors=True)
    shutil.copytree(SECOND / "home" / "runs", home / "runs")
    load_graph(graph, json.loads(gzip.decompress((SECOND / "graph.json.gz").read_bytes())))
    answers = json.loads((SECOND / "answers.json").read_bytes())
    # Two sector-hours give equally short chains here, and Neo4j may find either.
    chain = answers["chain"]["columns"]
    answers["chain"]["columns"] = {"flight_id": chain["flight_id"]}
    assert_answers_as_before(answers)
    assert_is_dated_when_first_asked(*sectorwise.list_runs())
    assert set(sectorwise.query("hotspot-hours")["dates"]) == {1}
    with pytest.raises(sectorwise.InputError, match=r"regulations.*earlier release.*db restore"):
        sectorwise.query("regulation-list")
    sectorwise_json("db", "restore")
    [run] = sectorwise.list_runs()
    assert sectorwise.query("regulation-list")["shift_min"].sum() == run.summary.total_shift_min

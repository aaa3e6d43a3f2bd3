"""Users' own clusters, links and study scenarios, on the real Neo4j and Prefect."""

import json
import shutil
from contextlib import nullcontext

import networkx as nx
import pandas as pd
import pytest
from typer.testing import CliRunner

import sectorwise
from airday.files.day_files import write_day
from airday.system.folders import home_folder
from airday.system.progress import Progress
from flows.admin.upkeep import restore_runs
from graphdb.options import OWN_CRITERION
from graphdb.write import removal
from sectorwise import Clustering, Experiment, InputError, Linking, Pipeline, Sampling, Search
from sectorwise.cli.main import app
from sectorwise_analysis.study.results import open_study
from tests.support.days import tiny_day
from tests.support.graphs import stored_links

pytestmark = pytest.mark.usefixtures("shared_servers")

SAME_HOUR = """
MATCH (a:Flight {day_id: $day_id})-[:REQUESTS]->(:SectorHour)<-[:REQUESTS]-(b)
RETURN a.flight_id AS a, b.flight_id AS b
"""


@pytest.fixture(scope="module")
def day():
    return sectorwise.example_day(300, costs=True)


def clusters_in(run):
    return [set(of["flight_id"]) for _, of in run.plan.groupby("cluster")]


def weights(network):
    return {tuple(sorted((a, b))): weight for a, b, weight in network.edges(data="weight")}


def test_a_file_gives_the_clusters_which_are_reconciled(day, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_day(day, tmp_path / "day")
    ids = day.flights["flight_id"].tolist()
    small, large = ids[0::6], ids[1::3]
    rows = [f"{flight},west" for flight in small] + [f"{flight},east" for flight in large]
    (tmp_path / "mine.csv").write_text("\n".join(["flight_id,cluster", *rows]))
    ended = CliRunner().invoke(app, ["plan", "day", "--clusters", "mine.csv", "--out", "run"])
    assert ended.exit_code == 0, ended.output
    run = sectorwise.open_run("run")
    assert clusters_in(run) == [set(large), set(small), set(ids) - {*small, *large}]
    assert run.summary.overloads_before_reconcile > 0
    assert sectorwise.check(day, run.plan).feasible
    assert run.summary.gap <= 0.01
    assert run.summary.format_version >= 3  # an older viewer would look for its links
    assert (run.summary.options["clusters"], run.summary.links) == (
        str(tmp_path / "mine.csv"),
        None,
    )


def test_a_function_gets_the_days_network_and_the_seed(day):
    calls = []

    def by_parity(network, seed):
        calls.append((weights(network), dict(network.nodes(data=True)), seed))
        return {flight: n % 2 if n < 298 else f"alone {n}" for n, flight in enumerate(network)}

    clustering = Clustering(clusters=by_parity, min_cluster=3)
    run = sectorwise.plan(day, clustering=clustering, search=Search(seed=4))
    alone = sectorwise.network(day)
    assert calls == [(weights(alone), dict(alone.nodes(data=True)), 4)]
    assert weights(alone) == weights(sectorwise.network(run))
    assert [len(cluster) for cluster in clusters_in(run)] == [149, 149, 2]
    assert run.feasible
    assert "by_parity" in sectorwise.open_run(run.folder).summary.options["clusters"]
    again = CliRunner().invoke(app, ["plan", str(run.folder / "day"), "--options", str(run.folder)])
    assert "Give its plan.csv as --clusters" in str(again.exception)


def test_a_query_that_restates_criterion_1_gives_its_clusters(day, graph):
    small = Clustering(min_cluster=20)
    usual = sectorwise.plan(day, clustering=small)
    stored = stored_links(graph, day.day_id, 1)
    own = sectorwise.plan(
        day, clustering=small, linking=Linking(links=SAME_HOUR), pipeline=Pipeline(store_links=True)
    )
    assert (own.summary.links, own.summary.warnings) == (
        usual.summary.links,
        usual.summary.warnings,
    )
    assert clusters_in(own) == clusters_in(usual)
    assert own.summary.clusters > 1
    assert own.summary.options["links"] == SAME_HOUR
    assert stored_links(graph, day.day_id, OWN_CRITERION) == stored
    assert stored_links(graph, day.day_id, 1) == stored


def test_a_graph_gives_the_links_to_louvain_and_to_later_readers(graph):
    links = nx.Graph([("A", "D", {"weight": 2.5}), ("007", "C")])
    clustering = Clustering(algorithm="louvain", min_cluster=1)
    own = {"linking": Linking(links=links), "pipeline": Pipeline(store_links=True)}
    run = sectorwise.plan(tiny_day(), clustering=clustering, **own)
    assert sorted(map(sorted, clusters_in(run))) == [["007", "C"], ["A", "D"]]
    assert weights(sectorwise.network(run.folder)) == {("A", "D"): 2.5, ("007", "C"): 1}
    removal.remove_day(graph, run.summary.day_id)
    restore_runs([sectorwise.open_run(run.folder)], Progress())
    assert stored_links(graph, run.summary.day_id, OWN_CRITERION) == weights(
        sectorwise.network(run)
    )
    shutil.rmtree(home_folder() / "derived" / run.summary.day_id)
    restore_runs([sectorwise.open_run(run.folder)], Progress())
    with pytest.raises(InputError, match="came from <graph of 2 links"):
        sectorwise.network(run.folder)


@pytest.mark.parametrize(
    ("through", "pairs"),
    [
        ("[:CONNECTS]-", {("C", "D")}),
        ("[:MAY_ENTER]->({sector: 'SOUTH'})<-[:MAY_ENTER]-", set()),
        ("[:MAY_ENTER]->()<-[:MAY_ENTER]-", {("007", "A"), ("007", "C"), ("A", "C")}),
        ("[:COMPETES_FOR]->()<-[:COMPETES_FOR]-", {("007", "A"), ("007", "C"), ("A", "C")}),
    ],
)
def test_a_query_finds_the_parts_of_the_graph_that_it_names(through, pairs):
    cypher = (
        f"MATCH (a:Flight {{day_id: $day_id}})-{through}(b) "
        "RETURN DISTINCT a.flight_id AS a, b.flight_id AS b, 3 AS weight"
    )
    with nullcontext() if pairs else pytest.warns(UserWarning, match="join no two flights"):
        network = sectorwise.network(tiny_day(), linking=Linking(links=cypher))
    assert weights(network) == dict.fromkeys(pairs, 3)


@pytest.mark.parametrize(
    ("cypher", "refusal"),
    [
        ("MATCH (f:Flight {day_id: $day_id}) SET f.x = 1 RETURN 'A' AS a, 'C' AS b", "read-only"),
        ("RETURN 'A' AS one, 'C' AS b", "returns one, b"),
        ("RETURN 'A' AS a, 'C' AS b, 1 AS wieght", "returns a, b, wieght"),
        ("MATCH (a:Flight {day_id: $day_id}) RETURN a, 'C' AS b", "a node or a map as a"),
        ("RETURN 'A' AS a, 'Z' AS b", "'Z', which is no flight"),
        ("RETURN 'A' AS a, 'C' AS b, -1 AS weight", "the weight -1"),
        ("RETURN 'A' AS a, 'C' AS b, null AS weight", "the weight None"),
    ],
)
def test_a_bad_query_is_refused(cypher, refusal):
    with pytest.raises(InputError, match=refusal):
        sectorwise.network(tiny_day(), linking=Linking(links=cypher))


def test_networkx_writes_a_runs_network_with_its_costs(day, tiny, tmp_path):
    run = sectorwise.solve(day)
    nx.write_graphml(network := sectorwise.network(run), tmp_path / "run.graphml")
    read = nx.read_graphml(tmp_path / "run.graphml")
    assert weights(read) == weights(network)
    costs = nx.get_node_attributes(read, "cost_eur")
    assert sum(costs.values()) == pytest.approx(run.summary.cost_eur, abs=1)
    flight, departure = run.plan.iloc[0][["flight_id", "departure"]]
    assert network.nodes[flight]["departure"] == departure
    assert pd.Timestamp(read.nodes[flight]["departure"]) == departure
    assert set(sectorwise.network(tiny, flight_id="A")) == {"A", "007", "C"}
    with pytest.raises(InputError, match="A day has no clusters"):
        sectorwise.network(tiny, cluster=0)


def test_a_study_tries_a_function_and_makes_its_runs_again_only_if_it_changes(day, tmp_path):
    seeds = []

    def studied(parts, runs):
        def dealt(network, seed):
            seeds.append(seed)
            return [list(network)[start::parts] for start in range(parts)]

        experiment = Experiment(runs=runs, scenarios=(), algorithms={"dealt": dealt})
        options = {"sampling": Sampling(draws=5), "min_cluster": 20, "out": tmp_path}
        return sectorwise.study(day, experiment=experiment, **options)

    assert studied(2, runs=1).runs["clusters"].tolist() == [2]
    assert studied(2, runs=2).runs["clusters"].tolist() == [2, 2]
    done = studied(3, runs=1)
    assert seeds == [0, 1, 0]
    assert done.runs[["scenario", "cluster_sizes"]].to_numpy().tolist() == [
        ["dealt:1", "100 100 100"]
    ]
    assert set(done.findings["verdict"]) == {"for scale", "not tested"}
    assert "Dealt is your own: &lt;function" in done.report.read_text()
    assert (tmp_path / "figures" / "figure-4-dealt-1.png").exists()
    assert list(open_study(tmp_path).clusters) == ["dealt:1"]
    assert "dealt" not in json.dumps(open_study(tmp_path).options)

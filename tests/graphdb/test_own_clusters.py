"""What may stand for a user's clusters, and how it is recorded. No server is needed."""

import subprocess
import sys
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import networkx as nx
import pandas as pd
import pytest
from scipy.sparse import csr_array
from streamlit.testing.v1 import AppTest

import sectorwise
from airday.system.given import Given, fingerprint
from flows.options.run_options import RunOptions
from graphdb.network.communities import clusters_of
from graphdb.network.own_clusters import listed_communities, own_communities
from sectorwise import Clustering, Experiment, InputError, Linking
from sectorwise_analysis.study.options import PAPERS_SCENARIOS, planned_runs
from tests.support.days import tiny_day

DAY = tiny_day()
IDS = DAY.flights["flight_id"].tolist()


def by_flight(communities):
    return dict(zip(IDS, clusters_of(communities, 1).tolist(), strict=True))


def listed(clusters, day=DAY):
    return listed_communities(Clustering(clusters=clusters).clusters, day)


@pytest.mark.parametrize(
    "clusters",
    [
        [{"D"}, {"007", "C"}],
        iter([frozenset("D"), ("007", "C")]),
        {"D": 0, "007": (1, 2), "C": (1, 2), "A": None},
        {"x": ["D"], "y": ["007", "C"]},
        pd.Series({"D": 5, "007": -1, "C": -1}),
        pd.DataFrame({"flight_id": ["D", "007", "C", "A"], "community": ["x", "y", "y", None]}),
    ],
)
def test_every_form_gives_the_same_clusters(clusters):
    assert by_flight(listed(clusters)[0]) == {"007": 0, "C": 0, "D": 1, "A": 2}


@pytest.mark.parametrize(
    ("clusters", "refusal"),
    [
        ([{"A", "C"}, {"C"}], "'C' into two clusters"),
        (["A", "C"], "'A' in the place of a cluster"),
        (3, "of the type int"),
        ([[0, 1]], "no flight '0'"),
        ({}, "gives no flight a cluster"),
        ("missing.csv", "There is no file missing.csv"),
    ],
)
def test_a_bad_partition_is_refused(clusters, refusal):
    with pytest.raises(InputError, match=refusal):
        listed(clusters)


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("flight_id,cluster\nA,1\nZ,2\n", "mine.csv, row 3: the day has no flight 'Z'"),
        ("flight_id,cluster\nA,1\nA,2\n", "mine.csv, row 3: duplicate flight_id 'A'"),
        ("flight_id,part\nA,1\n", "mine.csv.*cluster"),
    ],
)
def test_a_bad_file_is_refused_before_any_server_starts(text, refusal, tmp_path, monkeypatch):
    monkeypatch.setattr("flows.launch.starting_prefect", None)
    (tmp_path / "mine.csv").write_text(text)
    with pytest.raises(InputError, match=refusal):
        sectorwise.plan(DAY, clustering=Clustering(clusters=tmp_path / "mine.csv"))


def test_a_flight_that_an_edit_took_out_is_passed_over():
    edited = replace(DAY, _edits=({"kind": "now"},))
    communities, [warning] = listed([{"A", "gone"}], edited)
    assert by_flight(communities) == {"A": 0, "007": 1, "C": 1, "D": 1}
    assert "1 flight that the edited day lacks, such as 'gone'" in warning


@pytest.mark.parametrize(
    "function",
    [
        nx.community.louvain_communities,
        nx.community.asyn_lpa_communities,
        nx.community.greedy_modularity_communities,
        nx.connected_components,
        partial(nx.community.louvain_communities, resolution=0.5),
        lambda network, n: nx.connected_components(network) if n == 7 else [],
        lambda network, *, random_state: nx.connected_components(network) if random_state else [],
    ],
)
def test_functions_are_taken_as_they_are(function):
    links = csr_array(([1, 1], ([0, 1], [2, 3])), shape=(4, 4))
    found = own_communities(Clustering(clusters=function).clusters, DAY, links, 7)
    assert clusters_of(found, 1).tolist() == [0, 1, 0, 1]


def test_a_functions_record_follows_its_code_and_settings():
    def made(source, **variables):
        return fingerprint(eval(f"lambda g: {source}", variables))

    assert made("f(g, r)", r=1) == made("f(g, r)", r=1, unread=2)
    assert made("log.append(g)", log=[]) == made("log.append(g)", log=[1])
    different = [
        made("f(g, r)", r=1),
        made("f(g, r)", r=2),
        made("f(g, r)", r={"resolution": 2}),
        made("f(g, r)", r=1, f=lambda: 1),
        made("f(g, 1)"),
        made("f(g, 2)"),
        made("h(g, 2)"),
        *(fingerprint(partial(nx.community.louvain_communities, resolution=n)) for n in (1, 2)),
    ]
    assert len(set(different)) == len(different)


@pytest.mark.slow
def test_a_functions_record_is_the_same_in_another_process():
    nx.community.louvain_communities(nx.path_graph(3))
    code = (
        "import networkx as nx; from airday.system.given import Given; "
        "print(Given.function(nx.community.louvain_communities))"
    )
    there = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert there.stdout.strip() == Given.function(nx.community.louvain_communities)


def test_own_algorithms_join_the_papers_scenarios():
    experiment = Experiment(runs=1, algorithms={"a": len, "b": len})
    assert [of.name for of, _ in planned_runs(experiment, 0)] == [*PAPERS_SCENARIOS, "a:1", "b:1"]
    chosen = replace(experiment, scenarios=("b:5", "infomap:2"))
    assert [of.name for of, _ in planned_runs(chosen, 0)] == ["infomap:2", "a:1", "b:5"]
    for algorithms in ({"Louvain": len}, {"a/b": len}, {"a": 1}, {"a": len, "A": len}, [len]):
        with pytest.raises(InputError):
            Experiment(algorithms=algorithms)


@pytest.mark.parametrize(
    ("values", "idle"),
    [
        ({"clusters": "f.csv", "clustering": "none"}, ["algorithm"]),
        ({"clusters": "f.csv", "min_cluster": 5, "criterion": 2}, ["criterion", "min_cluster"]),
        ({"clusters": "f.csv", "criterion": 2, "store_links": True}, []),
        ({"clusters": "f.csv", "links": "RETURN 1"}, ["links"]),
        ({"clusters": "f.csv", "configure": True}, ["clusters"]),
        ({"clusters": len, "min_cluster": 5, "criterion": 2, "reconcile": False}, []),
        ({"links": nx.Graph(), "criterion": 2, "min_shared": 2}, ["criterion", "min_shared"]),
    ],
)
def test_an_option_that_they_displace_is_warned_of(values, idle):
    warnings = RunOptions.from_record(values).warnings("plan", None, in_python=True)
    assert [warning.split()[0] for warning in warnings] == idle


def test_links_that_are_no_query_or_graph_are_refused():
    with pytest.raises(InputError, match="Give Cypher or a NetworkX graph"):
        Linking(links=[("A", "C")])


def new_run():
    from ui.pages.new_run import show

    show()


def test_new_run_takes_links_and_an_uploaded_table(home, monkeypatch):
    started = []
    monkeypatch.setattr("ui.pages.new_run.start_run", lambda _, of, **__: started.append(of))
    monkeypatch.setattr("ui.pages.new_run._day", lambda _: lambda: DAY)
    page = AppTest.from_function(new_run, default_timeout=60).run()
    page.text_input("new-links").set_value("RETURN 1").run()
    assert "new-criterion" not in [box.key for box in page.selectbox]
    page.button[0].click().run()
    assert started[0].linking == Linking(links="RETURN 1")

    upload = SimpleNamespace(name="mine.csv", getvalue=lambda: b"flight_id;cluster\n007;x\n")
    monkeypatch.setattr("ui.pages.new_run._clusters_file", lambda: upload)
    page.run()
    assert "new-min_cluster" not in [field.key for field in page.number_input]
    page.button[0].click().run()
    assert started[1].record("plan")["clusters"] == "<upload mine.csv>"
    found, _ = listed_communities(started[1].clustering.clusters, DAY)
    assert by_flight(found) == {"007": 0, "A": 1, "C": 1, "D": 1}

"""The named queries, the notebook objects and removal, on a day that fits on paper."""

import json
import re
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import sectorwise
from graphdb.query.named_queries import NAMED_QUERIES
from graphdb.query.questions import typed_parameters
from sectorwise import Clustering, InputError, Linking, example_day, plan, query, solve
from tests.graphdb.test_over_days import ANSWERS as OVER_DAYS
from tests.support.commands import sectorwise as command
from tests.support.commands import sectorwise_json
from tests.support.days import tiny_day, tiny_frames


def at(clock):
    return pd.Timestamp(f"2017-09-01T{clock}Z")


def linked_day(**names):
    """The tiny day, where C goes on through WEST, and meets E there."""
    frames = tiny_frames()
    frames["flights"].loc[4] = ["E", "EDDF", "EHAM", "A320", "2017-09-01T09:10Z", "R5", ""]
    frames["flights"]["operator"] = ["KL", "KL", "BA", "BA", "KL"]
    frames["routes"].loc[4] = ["R5", "EDDF", "EHAM", "A320", "50"]
    frames["crossings"].loc[4], frames["crossings"].loc[5] = (
        ["R5", "WEST", "5"],
        ["R2", "WEST", "40"],
    )
    frames["capacities"].loc[3] = ["WEST", *frames["capacities"].iloc[1, 1:]]
    return tiny_day(**{name: frame.replace(names) for name, frame in frames.items()})


@pytest.fixture(scope="module", autouse=True)
def _own_prefect(graph, prefect_url):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_API_URL", prefect_url)
        yield


@pytest.fixture(scope="module")
def run():
    return plan(linked_day())


ANSWERS = [
    (
        "most-shifted",
        {},
        [
            ["C", "EGLL", "EDDF", at("08:35"), at("08:40"), 10],
            ["D", "EDDF", "EGLL", at("10:25"), at("10:30"), 10],
        ],
    ),
    (
        "interactions",
        {"flight_id": "C"},
        [
            ["007", "NORTH", at("08:00"), True],
            ["A", "NORTH", at("08:00"), True],
            ["E", "WEST", at("09:00"), False],
        ],
    ),
    (
        "longest-waits",
        {},
        [
            ["C", "BA", "EGLL", "EDDF", at("08:35"), at("08:40"), 5],
            ["D", "BA", "EDDF", "EGLL", at("10:25"), at("10:30"), 5],
        ],
    ),
    ("cancelled-flights", {}, []),
    ("hotspots", {}, [["NORTH", at("08:00"), 2, 3]]),
    ("hotspot-list", {}, [["H1", "NORTH", at("08:00"), at("09:00"), 3, 2, 3]]),
    (
        "hotspot-flights",
        {"hotspot_id": "H1"},
        [
            ["C", "EGLL", "EDDF", True, False, "later", at("08:35"), at("08:40"), 10],
            ["007", "EHAM", "EDDF", True, True, "unchanged", at("08:30"), at("08:30"), 0],
            ["A", "EHAM", "EDDF", True, True, "unchanged", at("08:00"), at("08:00"), 0],
        ],
    ),
    ("hotspot-neighbours", {"hotspot_id": "H1"}, []),
    ("hotspot-moves", {"hotspot_id": "H1"}, [["later", None, 1, ["C"]]]),
    ("why-moved", {"flight_id": "C"}, [["later", 10, "NORTH 08:00-09:00 is full (2 of 2)", "H1"]]),
    (
        "why-moved",
        {"flight_id": "D"},
        [["later", 10, "the turnaround after flight C would be 35 min, and needs 40", None]],
    ),
    ("why-moved", {"flight_id": "A"}, [["unchanged", 0, "It flies as requested.", None]]),
    (
        "sector-hour",
        {"sector": "NORTH", "hour": "2017-09-01T10:30+02:00"},
        [["007", True, True], ["A", True, True], ["C", True, False]],
    ),
    ("sector-hour", {"sector": "NORTH", "hour": "2017-09-01T09:00"}, [["C", False, True]]),
    ("entangled", {}, [["007", 1, 2], ["A", 1, 2], ["C", 1, 2]]),
    ("cluster-links", {}, []),
    (
        "operator-changes",
        {"operator": "BA"},
        [
            ["C", at("08:35"), at("08:40"), "R2", "R2", 10],
            ["D", at("10:25"), at("10:30"), "R4", "R4", 10],
        ],
    ),
    (
        "chain",
        {"flight_id": "A", "other_id": "E"},
        [["A", "NORTH", at("08:00"), "C"], ["C", "WEST", at("09:00"), "E"]],
    ),
    ("chain", {"flight_id": "A", "other_id": "D"}, []),
    ("chain", {"flight_id": "A", "other_id": "A"}, []),
]


@pytest.mark.parametrize(("name", "parameters", "rows"), ANSWERS)
def test_named_query(run, name, parameters, rows):
    assert query(name, parameters | {"run_id": run.summary.run_id}).to_numpy().tolist() == rows


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("hotspot-flights", {"hotspot_id": "NORTH"}, "no hotspot 'NORTH'.*query hotspot-list"),
        ("why-moved", {"flight_id": "0007"}, "no flight '0007'. The nearest is '007'"),
        ("why-moved", {"flight_id": "C", "run_id": "gone"}, "no run 'gone'.*db restore"),
    ],
)
def test_a_question_about_what_is_not_there_is_refused(run, name, parameters, message):
    keys = {"run_id": run.summary.run_id, "day_id": run.summary.day_id}
    with pytest.raises(InputError, match=message):
        query(name, keys | parameters)


def test_every_named_query_is_tested_and_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "queries.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `([a-z-]+)` \|", manual, re.MULTILINE))
    tested = {name for name, _, _ in ANSWERS} | {"unit-openings"}  # in test_units.py
    tested |= {"tight-transfers", "broken-transfers", "costliest-changes"}  # in test_transfers.py
    tested |= {"lost-transfers"}  # in ui/test_bad_days.py
    tested |= {"flow-limits"}  # in test_flows.py
    tested |= {f"regulation-{of}" for of in ("list", "flights", "neighbours")}  # test_measures.py
    tested |= set(OVER_DAYS)
    tested |= {"series-rivals", "coupled-airports", "knock-on-airports"}  # season/test_plan.py
    assert listed == tested == set(NAMED_QUERIES)


def test_cluster_links_count_the_meetings_in_the_graph():
    clustered = plan(example_day(900, seed=3), clustering=Clustering(min_cluster=40))
    counted = query(
        "MATCH (r:Run {run_id: $run_id})<-[a:ASSIGNED]-()-[:REQUESTS]->()<-[:REQUESTS]-(g) "
        "MATCH (g)-[b:ASSIGNED]->(r) WHERE a.cluster < b.cluster "
        "RETURN a.cluster AS cluster, b.cluster AS other, count(*) AS meetings "
        "ORDER BY meetings DESC, cluster, other"
    )
    assert len(counted) > 0
    assert query("cluster-links").equals(counted)
    assert sectorwise.network(clustered).number_of_edges() == clustered.summary.links
    first = set(clustered.plan.query("cluster == 0")["flight_id"])
    assert set(sectorwise.network(clustered, cluster=0)) == first


def test_the_command_takes_parameters_and_defaults_to_the_newest_run():
    plan(linked_day(A="1E5"))
    rows = sectorwise_json("query", "interactions", "--param", "flight_id=007")["rows"]
    assert [row["flight_id"] for row in rows] == ["1E5", "C"]
    assert "--param flight_id=VALUE" in command("query", "interactions", status=2).stderr
    assert "The nearest is 'hotspots'" in command("query", "hotspot", status=2).stderr


def test_a_parameter_is_a_number_only_if_it_is_spelt_as_one():
    settings = ["n=5", "a=007", "b=1E5", "flight_id=12", "l=[1, 2]", 't="5"', "e=", "q=a=b"]
    assert list(typed_parameters("RETURN 1", settings).values()) == [
        5,
        "007",
        "1E5",
        "12",
        [1, 2],
        "5",
        "",
        "a=b",
    ]


def test_networkx_and_py2neo_objects(run):
    around = sectorwise.network(run, flight_id="A")
    assert sorted(map(sorted, around.edges)) == [["007", "A"], ["007", "C"], ["A", "C"]]
    assert around.nodes["C"]["shift_min"] == 10
    assert sectorwise.network(run).number_of_edges() == 4
    assert sectorwise.network(run, linking=Linking(criterion=2)).number_of_edges() == 3
    requests = sectorwise.subgraph(run, flight_id="C").relationships
    ends = sorted(
        (r.start_node["flight_id"], r.end_node["sector"], r.end_node["start"]) for r in requests
    )
    assert ends == [("C", "NORTH", at("08:00")), ("C", "WEST", at("09:00"))]


def test_exports_read_back(tmp_path):
    run = solve(linked_day(C="=1+1\x01<"))
    for ending in ("graphml", "parquet", "xlsx"):
        sectorwise.export(run, tmp_path / f"run.{ending}")
    network = nx.read_graphml(tmp_path / "run.graphml")
    assert (network.number_of_edges(), network.nodes["D"]["departure"]) == (4, "2017-09-01T10:30Z")
    assert pd.read_parquet(tmp_path / "run.parquet")["shift_min"].tolist() == [0, 0, 10, 0, 10]
    ids = list(openpyxl.load_workbook(tmp_path / "run.xlsx")["flights"]["A"])[2:4]
    assert [(cell.value, cell.data_type) for cell in ids] == [("007", "s"), ("=1+1\\x01<", "s")]
    with pytest.raises(InputError, match="exists"):
        sectorwise.export(run, tmp_path / "run.xlsx")

    example = solve(example_day(100))
    assert (
        sectorwise_json("export", "--out", tmp_path / "a.geojson")["run_id"]
        == example.summary.run_id
    )
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    lines = [f["properties"] for f in features if f["geometry"]["type"] == "LineString"]
    assert (len(lines), len(features) > 100) == (100, True)
    assert sum(line["shift_min"] for line in lines) == example.summary.total_shift_min


def test_removal_and_restoring_touch_nothing_else(graph, tmp_path):
    def sizes():
        return tuple(graph.run("RETURN COUNT { () }, COUNT { ()-->() }")[0])

    day = linked_day(A="removed")
    graph.run("CREATE (:Flight {flight_id: 'removed'})-[:REQUESTS]->(:Run {run_id: 'mine'})")
    before, first = sizes(), plan(day)
    with_one, second = sizes(), plan(day, out=tmp_path / "second")
    sectorwise_json("remove", tmp_path / "second")
    assert (sizes(), second.folder.exists()) == (with_one, False)

    graph.run(
        "MATCH (f:Flight {flight_id: 'D', day_id: $d}) CREATE (f)-[:NOTED]->(f)", d=day.day_id
    )
    with pytest.raises(InputError, match="has NOTED relationships that Sectorwise did not create"):
        sectorwise.remove_day(day.day_id)
    graph.run("MATCH (:Flight {day_id: $d})-[r:NOTED]->() DELETE r", d=day.day_id)
    assert sizes() == with_one

    kept = first.folder.rename(tmp_path / "kept")
    sectorwise.remove_day(day.day_id)
    assert sizes() == before
    sectorwise_json("db", "restore", kept, kept)
    assert sizes() == with_one
    with pytest.raises(InputError, match="no run 'mine'"):
        sectorwise.remove_run("mine")
    assert (
        graph.value("MATCH (f)-->(r:Run {run_id: 'mine'}) DETACH DELETE f, r RETURN count(*)") == 1
    )

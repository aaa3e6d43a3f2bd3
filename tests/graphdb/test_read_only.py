from datetime import UTC, datetime

import pytest

from graphdb.read_only import read_only_query
from sectorwise import InputError


def test_values_come_back_plain(graph):
    found = read_only_query(
        graph,
        "RETURN $text AS t, null AS n, [1, {a: 2.5}] AS l, duration('PT5M') AS d, "
        "datetime.truncate('day', datetime('2017-09-01T08:00Z')) AS at",
        {"text": "apoc.load('x')"},
    )
    midnight = datetime(2017, 9, 1, tzinfo=UTC)
    assert found.to_dict("records") == [
        {"t": "apoc.load('x')", "n": None, "l": [1, {"a": 2.5}], "d": "PT5M", "at": midnight}
    ]


@pytest.mark.parametrize(
    "cypher",
    [
        "RETURN 'CREATE (n) gds.graph.drop(1)' AS text",
        "CALL db.propertyKeys() YIELD propertyKey RETURN count(*)",
        "SHOW INDEXES YIELD name RETURN count(*)",
    ],
)
def test_harmless_query_is_allowed(graph, cypher):
    assert len(read_only_query(graph, cypher)) == 1


@pytest.mark.parametrize(
    "cypher",
    [
        "CREATE (:Intruder)",
        "/* RETURN */ MERGE (n:Intruder) RETURN n",
        "CALL () { CREATE (:Intruder) } RETURN 1",
        "CREATE INDEX intruder FOR (n:Intruder) ON (n.x)",
        "CREATE USER intruder SET PASSWORD 'intruder'",
        "LOAD CSV FROM 'file:///absent.csv' AS row RETURN row",
        "RETURN COUNT { LOAD CSV FROM 'file:///absent.csv' AS row RETURN row }",
        "CALL gds.graph.project('intruder', '*', '*')",
        "RETURN gds.graph.project('intruder', 1, 2)",
        "RETURN `gds` . graph . `project` ('intruder', 1, 2)",
        "TERMINATE TRANSACTIONS 'neo4j-transaction-0'",
    ],
)
def test_query_that_could_do_harm_is_refused(graph, cypher):
    with pytest.raises(InputError, match="read-only"):
        read_only_query(graph, cypher)
    assert graph.value("MATCH (n:Intruder) RETURN count(n)") == 0
    assert not graph.value("RETURN gds.graph.exists('intruder')")


def test_endless_query_is_stopped(graph):
    endless = "UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b RETURN sum(a % b)"
    with pytest.raises(InputError, match=r"stopped after 0\.5 s"):
        read_only_query(graph, endless, time_limit_s=0.5)


@pytest.mark.parametrize("cypher", ["", "MATCH (n RETURN n", "RETURN $absent", "RETURN 1 / 0"])
def test_mistake_is_an_input_error(graph, cypher):
    with pytest.raises(InputError, match="query"):
        read_only_query(graph, cypher)

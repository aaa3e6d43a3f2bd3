from datetime import UTC, datetime

import pytest

from airday.system.progress import Progress
from graphdb.query.read_only import read_only_query
from graphdb.server.connection import open_graph
from graphdb.server.embedded.settings import HEAP_VARIABLE, heap_mb
from sectorwise import InputError
from tests.support.commands import wait_until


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


def test_a_query_that_neo4j_cannot_stop_is_left_at_the_deadline(graph):
    cypher = "RETURN reduce(sum = 0, n IN range(1, $last) | sum + n % 7)"
    running = "SHOW TRANSACTIONS YIELD currentQuery WHERE currentQuery = $text RETURN count(*)"
    read_only_query(graph, cypher, {"last": 1})  # so that the time does not go on planning
    with pytest.raises(InputError, match=r"stopped after 0\.5 s"):
        read_only_query(graph, cypher, {"last": 40_000_000}, time_limit_s=0.5)
    wait_until(lambda: graph.value(running, text=cypher), 10)
    assert read_only_query(graph, "RETURN 1 AS n")["n"].tolist() == [1]
    wait_until(lambda: not graph.value(running, text=cypher))


def test_a_query_may_not_hold_most_of_the_heap(graph):
    # Neo4j counts the one text each time that it is collected, so the test needs little memory.
    cypher = "UNWIND range(1, $megabytes) AS n RETURN size(collect($text)) AS held"
    values = {"text": "x" * 2**20}
    with pytest.raises(InputError, match=r"more memory .* SECTORWISE_NEO4J_HEAP_MB"):
        read_only_query(graph, cypher, values | {"megabytes": heap_mb() * 55 // 100})
    assert read_only_query(graph, cypher, values | {"megabytes": 50})["held"].tolist() == [50]


@pytest.mark.thorough
@pytest.mark.services
def test_a_query_that_fills_the_heap_fails_alone(home, monkeypatch):
    monkeypatch.setenv(HEAP_VARIABLE, "300")
    with open_graph(Progress()) as graph:
        for huge in (
            "range(1, 200000 * 10000)",
            "size([x IN range(1, 20000 * 10000) | x])",
            "size(reduce(text = 'ab', x IN range(1, 40) | text + text))",
            "size([x IN range(1, 100000) | [y IN range(1, 100000) | x + y]])",
        ):
            with pytest.raises(InputError, match="more memory"):
                read_only_query(graph, f"RETURN {huge}", time_limit_s=600)
            graph.run("CREATE (:Written)")
        assert graph.value("MATCH (n:Written) RETURN count(n)") == 4


@pytest.mark.parametrize(
    "value",
    [
        "date('+10000-01-01')",
        "[{at: datetime('0000-01-01T00:00Z')}]",
        "localdatetime('+999999999-01-01T00:00')",
    ],
)
def test_a_date_that_python_cannot_hold_is_named(graph, value):
    with pytest.raises(InputError, match=r"column 'far' .* years 1 to 9999.* toString"):
        read_only_query(graph, f"RETURN 1 AS near, {value} AS far")

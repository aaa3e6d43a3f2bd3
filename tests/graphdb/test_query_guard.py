"""What a query may and may not do, judged by its tokens and on the real server."""

import socketserver
import threading
from http.server import BaseHTTPRequestHandler

import pytest
from neo4j.exceptions import Neo4jError

from graphdb.query import read_only
from graphdb.query.named_queries import NAMED_QUERIES
from graphdb.query.read_only import check_text, read_only_query
from sectorwise import InputError
from tests.support.commands import sectorwise

NESTED = "RETURN [x IN [1] | COLLECT { %s }]"


@pytest.fixture
def site():
    """The address of a CSV file on loopback. The test fails if anything connects to it."""
    callers = []

    class Handler(BaseHTTPRequestHandler):
        timeout = 1

        def setup(self):
            callers.append(self.client_address)
            super().setup()

        def do_GET(self):
            self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\na,b\n")

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"127.0.0.1:{server.server_address[1]}/own.csv"
        server.shutdown()
    assert callers == []


@pytest.mark.parametrize(
    "load",
    [
        "LOAD CSV",
        "load /* ' */ csv WITH HEADERS",
        "LOAD // `\rCSV",
        "LOAD\u2003CSV",
        r"\u004cOAD\u0020CS\u0056",
        "WITH 1 AS `'` LOAD CSV",
        r"WITH '\\' AS a LOAD CSV",
        r"WITH 'a\u0027 AS a LOAD CSV",
        r"WITH 1 AS `a\` LOAD CSV",
        "WITH 1 AS a WHERE a IN [1]LOAD CSV",
        "/* /* */ LOAD CSV",
        r"/* \u002a/ LOAD // \u000a CSV /* */",
    ],
)
def test_a_nested_load_is_refused_however_it_is_spelt(graph, site, load):
    cypher = NESTED % f"{load} FROM 'http://{site}' AS r RETURN r"
    with pytest.raises(InputError, match="read-only, and may not load"):
        read_only_query(graph, cypher)
    # It is a real load, which the server refuses too.
    with graph.driver.session() as session, pytest.raises(Neo4jError, match="is blocked"):
        session.run(cypher).data()


@pytest.mark.parametrize("scheme", ["http", "https", "ftp"])
def test_the_embedded_server_loads_no_url(graph, site, scheme):
    with graph.driver.session() as session, pytest.raises(Neo4jError, match="is blocked"):
        session.run("LOAD CSV FROM $url AS r RETURN r", url=f"{scheme}://{site}").data()


def test_the_embedded_server_loads_no_file(graph, tmp_path):
    (file := tmp_path / "own.csv").write_text("a,b\n")
    with graph.driver.session() as session, pytest.raises(Neo4jError, match="from_file_urls"):
        session.run("LOAD CSV FROM $url AS r RETURN r", url=file.as_uri()).data()


@pytest.mark.parametrize(
    "cypher",
    [
        NESTED % "CALL gds.graph.list() YIELD graphName RETURN graphName",
        NESTED % "CALL db.info() YIELD name RETURN name",
        NESTED % "OPTIONAL CALL `dbms`./**/listConfig() YIELD name RETURN name",
        NESTED % r"C\u0041LL db.ping() YIELD success RETURN success",
        NESTED % "RETURN gds.version()",
        'WITH 1 AS `"` RETURN [`"`, gds.version(), "a"]',
        "RETURN [0, 1][0..gds.util.infinity()]",
        r"RETURN gds\u002eversion\u0028)",
    ],
)
def test_a_hidden_call_is_refused(graph, cypher):
    with pytest.raises(InputError, match=r"read-only, and may not call (gds|db)"):
        read_only_query(graph, cypher)


@pytest.mark.parametrize(
    "cypher",
    [
        NESTED % "CALL plugin() YIELD a RETURN a",
        NESTED % "CALL db.labels.more() YIELD a RETURN a",
        NESTED % "TERMINATE TRANSACTION 'a' YIELD message RETURN message",
        NESTED % "WITH 1 AS a WHERE a > 0CALL plugin.run() RETURN a",
        "RETURN plugin.date.truncate()",
        "RETURN `gds.version`()",
    ],
)
def test_what_another_server_might_run_is_refused(cypher):
    with pytest.raises(InputError, match="read-only"):
        check_text(cypher, {})


@pytest.mark.parametrize(
    "cypher",
    [
        "RETURN 'a",
        "RETURN 1 AS `a",
        "RETURN 1 /* a",
        r"RETURN 1 \u+02c 2",
        "// only a comment",
    ],
)
def test_text_that_cannot_be_read_for_sure_is_refused(cypher):
    with pytest.raises(InputError, match=r"does not close|\\u|empty"):
        check_text(cypher, {})


@pytest.mark.parametrize(
    "cypher", ["LOAD CSV FROM 'file:///absent.csv' AS r RETURN r", "CALL db.ping()"]
)
def test_the_plan_is_judged_too(graph, monkeypatch, cypher):
    monkeypatch.setattr(read_only, "check_tokens", lambda _: None)
    with pytest.raises(InputError, match="read-only"):
        read_only_query(graph, cypher)


@pytest.mark.parametrize(
    "cypher",
    [
        r"""RETURN 'LOAD CSV \' CALL a.b()', "gds.version() \" LOAD CSV", 'C:\\users \u00e9'""",
        "RETURN 1 AS `LOAD CSV `` CALL a.b()` // LOAD CSV's\n/* CALL a.b() \\u00e9 */",
        "WITH {load: 1, csv: 2, call: 3} AS gds RETURN gds.load, gds.csv, gds.call AS terminate",
        "OPTIONAL MATCH (call:Call:LOAD)-[load:CALL]->(csv:CSV) WHERE call.call IN (['a']) "
        "RETURN call, load, csv ORDER BY call DESC",
        "WITH true AS call WHERE call AND (call) CALL (call) { RETURN call AS b } "
        "RETURN CASE WHEN call THEN call ELSE call END",
        "WITH 0 AS a RETURN [1, 2][a..size([1])], Duration.inDays(date(), date()).days",
        NESTED % "CALL db.labels() YIELD label RETURN label",
    ],
)
def test_ordinary_query_runs(graph, cypher):
    assert len(read_only_query(graph, cypher)) == 1


def test_named_queries_and_the_functions_of_cypher_25_pass():
    newer = "CYPHER 25 RETURN coll.sort([2, 1]), string.join(['a'], ''), string.indexOf('a', 'a')"
    for cypher in (newer, *(query.cypher for query in NAMED_QUERIES.values())):
        check_text(cypher, {})
        with pytest.raises(InputError, match=r"may not call apoc\.coll\.sort"):
            check_text(f"{cypher}, apoc.coll.sort([])", {})


@pytest.mark.parametrize(
    "listed",
    ["range(1, 200000000)", "[x IN RANGE(1, $n) | x]", "range(-1, -400_000_000, -2)"],
)
def test_a_huge_range_is_refused_unless_it_is_streamed(listed):
    streamed = "UNWIND range(1, $n) AS a RETURN reduce(s = size([]), x IN range(1, $n) | s + x)"
    check_text(f"{streamed}, range(0, $n, 1000), range(1, a), range(1, 2, 0)", {"n": 200_000_000})
    with pytest.raises(InputError, match="list of 200,000,000 numbers"):
        check_text(f"{streamed}, {listed}", {"n": 200_000_000})


def test_the_command_refuses_before_it_starts_a_server(home, site):
    cypher = NESTED % f"LOAD CSV FROM 'http://{site}' AS r RETURN r"
    assert "may not load" in sectorwise("query", cypher, status=2).stderr
    assert not (home / "graph").exists()

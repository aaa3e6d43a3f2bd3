"""Bookmarks, and the wording of the driver's and the server's failures."""

import socket
from contextlib import closing
from dataclasses import replace

import neo4j
import pytest
from neo4j.exceptions import Neo4jError

from airday.system.errors import InputError, PassingError
from graphdb.query.read_only import read_only_query
from graphdb.server import connection
from graphdb.server.address import Address
from graphdb.server.connection import Graph
from graphdb.server.failures import explained_failure
from tests.support.relay import relayed


def test_a_query_asks_for_the_write_of_an_earlier_connection(graph):
    with relayed(graph.address) as relay:
        with closing(Graph(relay.address)) as writer, writer.session() as session:
            session.run("CREATE (n:Passing) DELETE n").consume()
            [bookmark] = session.last_bookmarks().raw_values
        relay.sent.clear()
        with closing(Graph(relay.address)) as reader:
            read_only_query(reader, "RETURN 1")
    assert bookmark.encode() in relay.sent


def test_a_bookmark_that_the_server_refuses_fails_only_once(graph, monkeypatch):
    foreign = neo4j.GraphDatabase.bookmark_manager(neo4j.Bookmarks.from_raw_values(["foreign"]))
    monkeypatch.setattr(connection, "_bookmarks", {graph.address.uri: foreign})
    with pytest.raises(PassingError, match="restored from a backup"):
        graph.run("RETURN 1")
    assert graph.value("RETURN 1") == 1


def test_a_date_that_python_cannot_hold_is_not_blamed_on_the_server(graph):
    for ask in (graph.value, lambda cypher: read_only_query(graph, cypher)):
        with pytest.raises(InputError, match=r"out of range.*toString"):
            ask("RETURN date('+99999-01-01')")


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_tls_to_a_server_without_it_names_the_scheme_to_use(graph, scheme):
    uri = graph.address.uri.replace("bolt", f"{scheme}+s")
    with (
        closing(Graph(replace(graph.address, uri=uri, log=None))) as secured,
        pytest.raises(PassingError, match=rf"TLS failed.*EOF.*with {scheme}://"),
    ):
        secured.run("RETURN 1")


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_closed_port_gives_the_systems_reason(scheme):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = Address(f"{scheme}://127.0.0.1:{closed.getsockname()[1]}", "neo4j", None, None)
        with closing(Graph(address)) as graph, pytest.raises(PassingError, match="refused"):
            graph.run("RETURN 1")


@pytest.mark.parametrize(
    ("code", "message", "remedy"),
    [
        # What Neo4j 5.26 said when it was stopped during Louvain. GDS takes 10 s to notice that.
        (
            "Neo.ClientError.Procedure.ProcedureCallFailed",
            "Failed to invoke procedure `gds.louvain.mutate`: Caused by: "
            "org.neo4j.gds.termination.TerminatedException: The execution has been terminated.",
            "Run the command again",
        ),
        ("Neo.ClientError.Cluster.NotALeader", "No write operations are allowed.", "neo4j://"),
        ("Neo.TransientError.General.MemoryPoolOutOfMemoryError", "Over 2 GiB.", "more heap"),
    ],
)
def test_faults_that_may_pass_keep_the_servers_words(code, message, remedy):
    error = Neo4jError._hydrate_neo4j(code=code, message=message)
    told = explained_failure(error, Address("bolt://127.0.0.1:1", "neo4j", None, None))
    assert isinstance(told, PassingError)
    assert message in str(told)
    assert remedy in str(told)

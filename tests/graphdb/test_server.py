import os
import socket
from dataclasses import replace

import psutil
import pytest

from graphdb.server.connection import Graph
from graphdb.server.embedded import settings
from graphdb.server.embedded.server import EmbeddedServer
from sectorwise import SectorwiseError
from tests.support.commands import sectorwise, sectorwise_json


def test_listens_on_loopback_alone(graph):
    sockets = psutil.Process(EmbeddedServer().status().pid).net_connections()
    listening = [s.laddr for s in sockets if s.status == psutil.CONN_LISTEN]
    assert [(ip.removeprefix("::ffff:"), port) for ip, port in listening] == [
        ("127.0.0.1", int(graph.address.uri.rpartition(":")[2]))
    ]


def test_password_is_generated_and_private(graph):
    file = EmbeddedServer().status().password_file
    assert len(file.read_text()) == 32
    assert os.name == "nt" or file.stat().st_mode & 0o077 == 0
    with pytest.raises(SectorwiseError, match="refused the sign-in"):
        Graph(replace(graph.address, password="neo4j", log=None)).run("RETURN 1")


def test_command_shares_a_running_server_and_leaves_it_running(graph):
    pid = EmbeddedServer().status().pid
    assert sectorwise_json("query", "RETURN 1 AS n") == {"rows": [{"n": 1}]}
    assert "in use by process" in sectorwise("db", "stop").stderr
    assert (graph.value("RETURN 2"), EmbeddedServer().status().pid) == (2, pid)


def test_neo4j_uri_names_the_server(graph, home):
    own = {"NEO4J_URI": graph.address.uri, "NEO4J_PASSWORD": graph.address.password}
    assert sectorwise("query", "RETURN '=1' AS a, 2 AS b", "--csv", **own).stdout == "a,b\n'=1,2\n"
    assert (
        "NEO4J_DATABASE"
        in sectorwise("query", "RETURN 1", status=1, NEO4J_DATABASE="absent", **own).stderr
    )
    assert not (home / "graph").exists()


def test_unreachable_server_is_named(home):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{closed.getsockname()[1]}"
        assert (
            f"Cannot reach Neo4j at {uri}"
            in sectorwise("query", "RETURN 1", status=1, NEO4J_URI=uri).stderr
        )


def test_neo4j_sends_no_usage_data(graph):
    names = ["dbms.usage_report.enabled", "server.bolt.telemetry.enabled"]
    shown = graph.value(
        "SHOW SETTINGS YIELD name, value WHERE name IN $n RETURN collect(value)", n=names
    )
    assert shown == ["false", "false"]


@pytest.mark.parametrize(("memory_gb", "heap_mb"), [(1, 512), (8, 2730), (64, 21845)])
def test_the_heap_follows_the_machine_unless_it_is_set(monkeypatch, memory_gb, heap_mb):
    monkeypatch.setattr(settings, "memory_bytes", lambda: memory_gb << 30)
    monkeypatch.delenv(settings.HEAP_VARIABLE, raising=False)
    assert (settings.heap_mb(), settings.working_heap_mb()) == (heap_mb, min(heap_mb, 2048))
    monkeypatch.setenv(settings.HEAP_VARIABLE, "700")
    assert settings.heap_mb() == settings.working_heap_mb() == 700


def test_a_taken_port_gets_a_message(home):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = sectorwise("db", "serve", "--port", port, status=1, NEO4J_PASSWORD="long enough")
    assert f"Port {port} is taken" in done.stderr

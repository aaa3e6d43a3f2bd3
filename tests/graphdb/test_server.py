import os
import socket
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest

from graphdb.connection import Graph
from graphdb.embedded.server import EmbeddedServer
from sectorwise import SectorwiseError
from tests.support.commands import processes_in, sectorwise, sectorwise_json, wait_until

HOLD_A_LEASE = """
from airday.progress import Progress
from graphdb.connection import open_graph
with open_graph(Progress()):
    print("held", flush=True)
    input()
"""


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


@pytest.mark.services
def test_db_start_status_and_stop(home):
    assert not sectorwise_json("db", "status")["running"]
    try:
        started = sectorwise_json("db", "start")
        sectorwise("query", "RETURN 1")
        assert sectorwise_json("db", "status") == started
        assert started["running"]
    finally:
        assert not sectorwise_json("db", "stop")["running"]
    wait_until(lambda: not processes_in(home))


@pytest.mark.services
def test_server_does_not_outlive_a_killed_command(home):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOLD_A_LEASE], **pipes) as command:
        assert command.stdout.readline() == "held\n"
        assert len(processes_in(home)) == 2
        command.kill()
    wait_until(lambda: not processes_in(home))

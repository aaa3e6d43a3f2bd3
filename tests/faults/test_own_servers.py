"""Faults of the servers that a command starts for itself, in a new home folder."""

import json
import os
import signal
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

from airday.system.folders import home_folder
from graphdb.server.embedded.layout import Layout, Running
from graphdb.server.embedded.processes import ProcessId
from graphdb.server.embedded.server import EmbeddedServer
from sectorwise import list_runs, open_run
from tests.support.commands import processes_in, sectorwise_json, wait_until
from tests.support.forks import forked
from tests.support.spy import sitecustomize

pytestmark = pytest.mark.slow

ASSIGNED = "MATCH ()-[a:ASSIGNED]->(r) RETURN r.run_id AS run, count(a) AS flights ORDER BY run"


def kill_neo4j():
    os.kill(EmbeddedServer().status().pid, signal.SIGKILL)
    wait_until(lambda: not EmbeddedServer().status().running)


def kill_prefect():
    [server] = [
        p for p in psutil.Process().children() if "flows.runtime.prefect_process" in p.cmdline()
    ]
    server.kill()


def die_while_prefect_sets_up():
    def has_tables():
        file = home_folder() / "prefect" / "1" / "prefect.db"
        with (
            suppress(sqlite3.Error),
            closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as db,
        ):
            return db.execute("SELECT count(*) > 5 FROM sqlite_master").fetchone()[0]

    wait_until(has_tables)
    os.killpg(0, signal.SIGKILL)


def assigned():
    return [
        tuple(row.values())
        for row in json.loads(forked("query", ASSIGNED, "--json").stdout)["rows"]
    ]


@pytest.mark.services
@pytest.mark.thorough
def test_after_a_killed_first_start_two_commands_plan_one_day_at_once(home, tiny, monkeypatch):
    calls = home.with_name("calls.txt")
    monkeypatch.setenv("PYTHONPATH", str(Path(sitecustomize.__file__).parent), prepend=os.pathsep)
    monkeypatch.setenv(sitecustomize.LOG_VARIABLE, str(calls))
    killed = forked(
        "plan",
        tiny,
        after="flows.planning.planning_run.compile_search",
        fault=die_while_prefect_sets_up,
        status=-9,
    )
    wait_until(lambda: not killed.survivors(), patience_s=60)

    with socket.socket() as dead_proxy, ThreadPoolExecutor(2) as pool:
        dead_proxy.bind(("127.0.0.1", 0))
        bare = {"PATH": "", "http_proxy": f"http://127.0.0.1:{dead_proxy.getsockname()[1]}"}
        ended = pool.map(
            lambda algorithm: sectorwise_json("plan", tiny, "--clustering", algorithm, **bare),
            ("infomap", "louvain"),
        )
        assert [(run["links"], run["total_shift_min"]) for run in ended] == [(3, 20), (3, 20)]
    wait_until(lambda: not processes_in(home), patience_s=20)
    assert len(list_runs()) == 2

    # No library called home, in the command or in the processes that it started.
    assert sitecustomize.COMPLAINT not in calls.read_text()
    assert "watching -Pm flows.runtime.prefect_process" in calls.read_text()


@pytest.mark.thorough
def test_neo4j_dies_in_the_ingest_and_then_in_the_write_back(home, tiny, prefect_url, monkeypatch):
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    dying = {"fault": kill_neo4j, "status": 1}
    said = forked("plan", tiny, after="graphdb.write.ingest.write_rows", **dying).stderr
    assert "The embedded Neo4j stopped" in said
    assert "Run the command again" in said
    assert list_runs() == []

    said = forked("plan", tiny, after="graphdb.write.write_back.row_batches", **dying).stderr
    [run] = list_runs()
    assert f"`sectorwise db restore {run.summary.run_id}` finishes it" in said
    assert run.summary.total_shift_min == 20

    try:
        started = json.loads(forked("db", "start", "--json").stdout)
        assert assigned() == []
        forked("db", "restore", run.summary.run_id)
        assert assigned() == [(run.summary.run_id, 4)]
        assert json.loads(forked("db", "status", "--json").stdout) == started
    finally:
        assert not sectorwise_json("db", "stop")["running"]
    wait_until(lambda: not processes_in(home), patience_s=20)


@pytest.mark.thorough
def test_prefect_dies_and_the_plan_is_kept(graph, tiny, tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_CLIENT_MAX_RETRIES", "0")
    out = tmp_path / "run"
    after = "flows.tasks.write_run"
    ended = forked("plan", tiny, "--out", out, after=after, fault=kill_prefect, status=1)
    assert "Prefect stopped answering" in ended.stderr
    assert open_run(out).summary.total_shift_min == 20


@pytest.mark.services
def test_sigterm_stops_the_commands_own_servers(home, tiny):
    ended = forked(
        "plan",
        tiny,
        after="flows.planning.planning_run.compile_search",
        fault=signal.SIGTERM,
        status=130,
    )
    wait_until(lambda: not ended.survivors(), patience_s=20)
    assert (home / "graph" / "logs").exists()


@pytest.mark.parametrize("stale", ["another program's id", "an ended id", "a damaged record"])
def test_stale_records_are_not_believed(home, stale):
    layout, own = Layout(home / "graph"), ProcessId.of(os.getpid())
    ended = own._replace(birth=own.birth - 100)
    layout.record(Running(own, ended if stale == "an ended id" else own, 1))
    if stale == "a damaged record":
        (layout.folder / "server.json").write_text("[[1, 2")
    layout.take_lease().rename(lease := layout.folder / "leases" / f"{ended.pid}_{ended.birth}_0")
    layout.pinned.touch()

    assert not json.loads(forked("db", "status", "--json").stdout)["running"]
    assert forked("db", "stop").stderr == ""  # and this process is still alive
    assert not lease.exists()

"""The embedded server's store and processes: killed first starts, damage, and stopping."""

import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from airday.system.errors import PassingError
from airday.system.processes import free_port
from airday.system.progress import Progress
from graphdb.server.connection import open_graph
from graphdb.server.embedded import processes
from graphdb.server.embedded.layout import Layout
from graphdb.server.embedded.logs import Logs
from graphdb.server.embedded.server import EmbeddedServer
from graphdb.server.embedded.store import CREATION_LOG_BYTES, Store
from sectorwise import solve
from tests.support.commands import processes_in, sectorwise, sectorwise_json, wait_until
from tests.support.days import tiny_day

pytestmark = pytest.mark.slow

LOG = "transactions/neo4j/neostore.transaction.db.0"
SYSTEM = "databases/system/neostore"
NODES = "databases/neo4j/neostore.nodestore.db"


@pytest.fixture
def layout(home):
    yield Layout(home / "graph")
    EmbeddedServer().stop()


def contents(folder):
    return {f.relative_to(folder): f.read_bytes() for f in folder.rglob("*") if f.is_file()}


def kill_java_as_it_makes_the_store(layout):
    with ThreadPoolExecutor(1) as pool:
        command = pool.submit(sectorwise, "db", "start", status=1)
        java = psutil.Process(wait_until(layout.running).java.pid)
        while not (layout.store.folder / SYSTEM).exists() and not command.done():
            time.sleep(0.001)
        java.kill()
        return command.result().stderr


@pytest.mark.services
@pytest.mark.thorough
def test_a_killed_first_start_mends_itself_and_later_damage_is_repaired(layout, tmp_path):
    data, logs = layout.store.folder, layout.log.parent
    said = kill_java_as_it_makes_the_store(layout)
    assert f"Java ended by signal 9.\nSee {layout.log}" in said
    assert "repair" not in said
    (data / "making-system").unlink()  # release 0.1 left no note

    with open_graph(Progress()) as graph:
        assert (data / LOG).stat().st_size == CREATION_LOG_BYTES
        assert not (data / "making-system").exists()
        graph.run("CREATE (:Mine)")
        assert f"in use by process {os.getpid()}" in sectorwise("db", "repair", status=1).stderr
    assert processes_in(layout.folder) == []

    server_id = (data / "server_id").read_bytes()
    (data / "server_id").write_bytes(b"")
    said = sectorwise("db", "start", status=1).stderr
    assert f"EOFException.\nSee {logs / 'neo4j.log'}. `sectorwise db repair`" in said
    (data / "server_id").write_bytes(server_id)

    # With this damage the server listens, but has no graph to offer.
    (data / "databases/neo4j/neostore").write_bytes(b"damaged!" * 1024)
    said = sectorwise("db", "start", status=1).stderr
    assert "metadata store" in said
    assert f"See {logs / 'debug.log'}. `sectorwise db repair`" in said
    assert "memory" not in said

    edited, kept = (solve(tiny_day(), out=tmp_path / name) for name in ("edited", "kept"))
    shutil.rmtree(edited.folder / "day")
    damaged = contents(data)
    assert damaged[Path(NODES)]
    # Pinned as it launches, which spares the query below another start.
    with EmbeddedServer().leased(Progress()):
        layout.pinned.touch()
    repaired = sectorwise_json("db", "repair")
    assert repaired["runs"] == [kept.summary.run_id]
    assert list(repaired["left_out"]) == [edited.summary.run_id]
    assert contents(Path(repaired["set_aside"]))[Path(NODES)] == damaged[Path(NODES)]
    assert EmbeddedServer().is_pinned()
    counted = "RETURN COUNT { ()-[:ASSIGNED]->() } AS flights, COUNT { (:Mine) } AS mine"
    assert sectorwise_json("query", counted)["rows"] == [{"flights": 4, "mine": 0}]


def store_of(folder, sizes):
    for name, size_bytes in sizes.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(b"x" * size_bytes)
    return Store(folder)


@pytest.mark.parametrize(
    "sizes",
    [
        {"server_id": 0},
        {SYSTEM: 8192},
        {SYSTEM: 8192, NODES: 0},
        {SYSTEM: 8192, NODES: 0, LOG: CREATION_LOG_BYTES - 1},
    ],
)
def test_a_half_made_store_is_cleared(tmp_path, sizes):
    store_of(tmp_path, sizes).clear_unfinished()
    assert list(contents(tmp_path)) == [Path("making-system")]


@pytest.mark.parametrize(
    "sizes",
    [
        {NODES: 0, LOG: CREATION_LOG_BYTES},
        {LOG: CREATION_LOG_BYTES + 1},
        {NODES: 8192},
        {NODES: 8192, "transactions/neo4j/neostore.transaction.db.7": 128},
        {"databases/neo4j/neostore.relationshipstore.db": 8192},
        {"databases/neo4j/neostore.propertystore.db": 16384},
    ],
)
def test_a_store_that_is_whole_or_holds_data_is_left_alone(tmp_path, sizes):
    store = store_of(tmp_path, sizes | {SYSTEM: 8192})
    before = contents(tmp_path)
    store.clear_unfinished()
    assert contents(tmp_path) == before


def test_users_that_were_half_made_anew_are_cleared_and_the_graph_is_kept(tmp_path):
    store_of(tmp_path, {NODES: 8192}).forget_users()
    store_of(tmp_path, {SYSTEM: 8192}).clear_unfinished()
    assert set(contents(tmp_path)) == {Path(NODES), Path("making-system")}


def test_repair_says_where_the_store_went_and_overwrites_none(layout):
    assert sectorwise_json("db", "repair") == {"set_aside": None, "runs": [], "left_out": {}}
    for size_bytes in (1, 2):
        store_of(layout.store.folder, {NODES: size_bytes})
        place = sectorwise("db", "repair").stderr.partition("is kept in ")[2].strip()
        assert Path(place, NODES).stat().st_size == size_bytes
    assert len(list(layout.folder.glob("set-aside-*"))) == 2


def test_repair_refuses_while_the_users_own_server_is_named(layout):
    store_of(layout.store.folder, {NODES: 1})
    said = sectorwise("db", "repair", status=2, NEO4J_URI=f"bolt://127.0.0.1:{free_port()}").stderr
    assert "only the embedded one" in said
    assert (layout.store.folder / NODES).exists()


@pytest.mark.parametrize("command", ["start", "serve"])
def test_java_that_cannot_run_gives_its_own_reason(layout, command):
    port = ["--port", free_port()] if command == "serve" else []
    options = {"JAVA_TOOL_OPTIONS": "-XX:+NoSuchOption", "NEO4J_PASSWORD": "long enough"}
    said = sectorwise("db", command, *port, status=1, **options).stderr
    assert "Unrecognized VM option 'NoSuchOption'" in said
    assert (str(layout.log) in said) == (command == "start")
    assert "memory" not in said


def test_a_full_disk_is_not_taken_for_damage_nor_held_against_the_next_start(tmp_path):
    logs = Logs(tmp_path)
    logs.mark_start()
    (tmp_path / "debug.log").write_text(
        "2026-01-01 00:00:00.000+0000 ERROR [o.n.d.d.DatabaseLifecycles] Failed to start "
        "DatabaseId{6f29eddd[neo4j]}\njava.lang.RuntimeException: wrapped\n\tat a.B.c(B.java:1)\n"
        "Caused by: java.io.IOException: No space left on device\n"
        "2026-01-01 00:00:01.000+0000 WARN  later\njava.lang.Exception: another matter\n"
    )
    error = logs.failure().error("Neo4j", "Repair it.")
    assert isinstance(error, PassingError)
    assert "No space left on device" in str(error)
    assert str(error).endswith("Make room on the disk, and run it again.")
    logs.mark_start()
    assert logs.failure() is None


@pytest.mark.parametrize("is_recorded", [True, False])
def test_stop_leaves_neither_java_nor_the_keeper(layout, is_recorded):
    with EmbeddedServer().leased(Progress()):
        layout.pinned.touch()
        psutil.Process(layout.running().keeper.pid).suspend()  # as on a very busy machine
    if not is_recorded:
        (layout.folder / "server.json").unlink()
    assert len(processes_in(layout.folder)) == 2
    sectorwise("db", "stop")
    assert processes_in(layout.folder) == []


def test_a_launch_first_ends_a_server_that_was_never_recorded(layout):
    with EmbeddedServer().leased(Progress()):
        first = set(processes_in(layout.folder))
        (layout.folder / "server.json").unlink()
        with EmbeddedServer().leased(Progress()):
            assert len(first) == 2
            assert not first & set(processes_in(layout.folder))


@pytest.mark.parametrize(
    ("system", "boot_step_s", "start_step_s"),
    [("Linux", 3600, 3600), ("Windows", 3600, 0), ("macOS", -3600, 3600)],
)
def test_a_step_of_the_clock_loses_no_server_and_no_lease(
    layout, monkeypatch, system, boot_step_s, start_step_s
):
    monkeypatch.setattr(processes, "COUNTS_FROM_BOOT", system == "Linux")
    boot_s, started_s = psutil.boot_time(), psutil.Process.create_time
    # Pinned, because the keeper is not part of this act and would not know the lease.
    with EmbeddedServer().leased(Progress()):
        layout.pinned.touch()
        monkeypatch.setattr(psutil, "boot_time", lambda: boot_s + boot_step_s)
        monkeypatch.setattr(psutil.Process, "create_time", lambda p: started_s(p) + start_step_s)
        assert EmbeddedServer().status().running
        assert layout.lease_holders() == {os.getpid()}

import os
import subprocess
import sys
from contextlib import ExitStack, suppress

import httpx
import pytest
from hypothesis import settings

from airday.system.processes import free_port, sweep_garbage_rarely
from airday.system.progress import Progress
from flows.runtime.prefect_servers import QUIET
from graphdb.server.connection import open_graph
from tests.support.commands import wait_until
from tests.support.days import write_tiny

sweep_garbage_rarely()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


# What `make quick-test` leaves out, besides the servers and the reference days.
SLOW = (
    *("faults/", "cli/", "importers/", "command", "benchmarks", "compiling", "docs", "any_id"),
    *("deployments", "place_charts", "test_configuring", "test_staffing", "test_example", "openap"),
    *("only_reported", "when_cancelled", "margins", "no_cut_lets", "a_costly_round"),
)
QUICK_SEEDS = 1
# What `make test` leaves to `make thorough-test`: further seeds, variants of a tested fault, and
# the scenes that cannot share the tests' servers because they kill or set up their own.
USUAL_SEEDS = 8
THOROUGH = (
    *("test_plan[SIGTERM]", "test_study[SIGTERM]", "test_study[SIGKILL]"),
    "test_after_a_killed_first_start_two_commands_plan_one_day_at_once",
    "test_neo4j_dies_in_the_ingest_and_then_in_the_write_back",
    "test_prefect_dies_and_the_plan_is_kept",
    "test_a_killed_first_start_mends_itself_and_later_damage_is_repaired",
    "test_with_the_graph_down_the_folder_still_answers",
    "test_the_services_plan_a_day_from_the_inbox",
    *("test_a_study_on_dask_equals_the_local_one", "test_solve[europe-30k-tight]"),
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    first_seeds = {}
    for item in items:
        seed = item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0
        first_seed = first_seeds.setdefault(item.nodeid.partition("[")[0], seed)
        if seed >= first_seed + USUAL_SEEDS or item.name in THOROUGH:
            item.add_marker(pytest.mark.thorough)
        if seed >= QUICK_SEEDS or any(part in item.nodeid for part in SLOW):
            item.add_marker(pytest.mark.slow)
        if {"graph", "prefect_url"} & set(item.fixturenames):
            item.add_marker(pytest.mark.services)
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.services)


@pytest.fixture(scope="session", autouse=True)
def _away_from_the_users_servers(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("NEO4J_", "PREFECT_")):
                patch.delenv(name)
        patch.setenv("SECTORWISE_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        # On small days, Java's optimising compiler takes longer than all that it could speed up.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
        yield


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home folder, for this test alone."""
    monkeypatch.setenv("SECTORWISE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def tiny(tmp_path):
    return write_tiny(tmp_path / "tiny")


@pytest.fixture(scope="session")
def graph(_away_from_the_users_servers):
    """The embedded server of the tests' common home, which commands share while it is held."""
    with open_graph(Progress()) as graph:
        yield graph


@pytest.fixture
def shared_servers(graph, prefect_url, monkeypatch):
    """Commands use the tests' Neo4j and Prefect, and start neither."""
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)


@pytest.fixture(scope="session")
def prefect_url(tmp_path_factory):
    """A full Prefect server, as a team would run it."""
    port, folder = free_port(), tmp_path_factory.mktemp("prefect-server")
    url = f"http://127.0.0.1:{port}/api"
    command = [sys.executable, "-m", "uvicorn", "--factory", "prefect.server.api.server:create_app"]
    environment = os.environ | QUIET | {"PREFECT_HOME": str(folder), "PREFECT_UI_ENABLED": "false"}

    def is_up():
        assert server.poll() is None
        with suppress(httpx.TransportError):
            return httpx.get(f"{url}/health").is_success

    with ExitStack() as stack:
        log = stack.enter_context((folder / "server.log").open("wb"))
        server = stack.enter_context(
            subprocess.Popen(
                [*command, "--port", str(port)], env=environment, stdout=log, stderr=log
            )
        )
        stack.callback(server.kill)
        wait_until(is_up)
        yield url

import os
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress
from itertools import chain
from pathlib import Path

import httpx
import pytest
from hypothesis import settings

from airday.system.processes import free_port, killed_after, sweep_garbage_rarely
from airday.system.progress import Progress
from flows.runtime.prefect_servers import QUIET
from graphdb.server.connection import open_graph
from tests.support.commands import wait_until
from tests.support.days import write_tiny

sweep_garbage_rarely()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


# Further seeds are left to `make test`, and to `make thorough-test`.
QUICK_SEEDS, USUAL_SEEDS = 1, 4
BROWSER_FOLDER = Path(__file__).with_name("ui")
UNUSED_OF_PREFECT = (
    "PREFECT_UI_ENABLED",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START",
    *(
        f"PREFECT_SERVER_SERVICES_{service}_ENABLED"
        for service in (
            *("EVENT_PERSISTER", "TRIGGERS", "LATE_RUNS", "PAUSE_EXPIRATIONS", "FOREMAN"),
            *("REPOSSESSOR", "CLEANUP_RECONCILER", "CANCELLATION_CLEANUP"),
        )
    ),
)
# On small days, optimising and verifying Neo4j's code take longer than running it. Java would also
# sweep its whole heap each time that the room for classes or for compiled code has to grow.
QUICK_JAVA = (
    "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote "
    "-XX:MetaspaceSize=512m -XX:ReservedCodeCacheSize=240m"
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    mark_by_seeds_and_fixtures(items)
    share_out(items)


def mark_by_seeds_and_fixtures(items):
    first_seeds = {}
    for item in items:
        seed = item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0
        first_seed = first_seeds.setdefault(item.nodeid.partition("[")[0], seed)
        if seed >= first_seed + USUAL_SEEDS:
            item.add_marker(pytest.mark.thorough)
        if seed >= QUICK_SEEDS:
            item.add_marker(pytest.mark.slow)
        if {"graph", "prefect_url", "browser"} & set(item.fixturenames):
            item.add_marker(pytest.mark.services)
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


def share_out(items):
    """A worker takes a file at a time, or all of the viewer's, so that their fixtures start once.

    The long ones go first, so that neither worker is left alone with one at the end.
    """
    groups = defaultdict(list)
    for item in items:
        group = BROWSER_FOLDER if item.path.is_relative_to(BROWSER_FOLDER) else item.path
        item.add_marker(pytest.mark.xdist_group(str(group)))
        groups[group].append(item)

    def is_long(group):
        marks = {mark.name for item in group for mark in item.iter_markers()}
        return [name in marks for name in ("installation", "browser", "services", "reference")]

    items[:] = chain.from_iterable(sorted(groups.values(), key=is_long, reverse=True))


@pytest.fixture(scope="session", autouse=True)
def _away_from_the_users_servers(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("NEO4J_", "PREFECT_")):
                patch.delenv(name)
        patch.setenv("SECTORWISE_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        # Or each of the tests' many processes would parse the product's source anew.
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        patch.setenv("JAVA_TOOL_OPTIONS", QUICK_JAVA)
        yield


@pytest.fixture(autouse=True)
def _keep_the_main_module(monkeypatch):
    """Streamlit's AppTest leaves its script in its place, which every later fork would then run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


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
    """A Prefect server as a team would run it, less the services that no test looks at."""
    port, folder = free_port(), tmp_path_factory.mktemp("prefect-server")
    url = f"http://127.0.0.1:{port}/api"
    command = [sys.executable, "-m", "flows.runtime.prefect_process", str(port), "open"]
    environment = os.environ | QUIET | dict.fromkeys(UNUSED_OF_PREFECT, "false")
    environment["PREFECT_HOME"] = str(folder)

    def is_up():
        assert server.poll() is None
        with suppress(httpx.TransportError):
            return client.get(f"{url}/health").is_success

    with (
        (folder / "server.log").open("wb") as log,
        killed_after(
            subprocess.Popen(
                command, env=environment, stdin=subprocess.PIPE, stdout=log, stderr=log
            )
        ) as server,
        httpx.Client() as client,
    ):
        wait_until(is_up)
        yield url

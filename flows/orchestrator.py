"""Give flows a Prefect API: the user's, or a private one that starts and stops unseen."""

import os
import secrets
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import httpx
from filelock import FileLock, Timeout

from airday.errors import SectorwiseError
from airday.folders import home_folder
from airday.processes import DETACHED, free_port, listening

START_PATIENCE_S = 300
USUAL_PORTS = range(4200, 4300)
# Prefect reads these when it is first imported. Logs still go to its API.
QUIET = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
}


@contextmanager
def starting_prefect() -> Iterator[Callable[[], None]]:
    """Set the API starting. Call what this yields, after any other work, before running a flow."""
    for name, value in QUIET.items():
        os.environ.setdefault(name, value)
    with ExitStack() as stack:
        own_url = os.environ.get("PREFECT_API_URL")
        local = None if own_url else stack.enter_context(_local_server())
        if local is not None:
            _bypass_proxy_for_loopback()

        def connect() -> None:
            from prefect import settings

            updates: dict[Any, Any] = {settings.PREFECT_API_URL: own_url}
            if local is not None:
                updates = {
                    settings.PREFECT_API_URL: local.url,
                    settings.PREFECT_API_AUTH_STRING: local.auth,
                    settings.PREFECT_API_KEY: None,
                    settings.PREFECT_HOME: local.folder,
                }
            stack.enter_context(settings.temporary_settings(updates))
            if local is not None:
                local.wait()
            else:
                _check_own_server()
            stack.callback(_flush_reports)

        yield connect


class _LocalServer:
    """A private one has a password of its own, and no pages or schedules."""

    def __init__(self, folder: Path, port: int, *, is_private: bool) -> None:
        self.folder, self.url = folder, f"http://127.0.0.1:{port}/api"
        self.auth = f"sectorwise:{secrets.token_hex(16)}"
        # The user's Prefect settings are for their own servers, and must not steer this one.
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        own = {"PREFECT_SERVER_API_AUTH_STRING": self.auth, "PREFECT_UI_ENABLED": "false"}
        if not is_private:
            own = {
                "PREFECT_UI_API_URL": "/api",
                "PREFECT_UI_STATIC_DIRECTORY": str(folder / "pages"),
                "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
                # By default, any web page that the user opens could start flows here.
                "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": self.url.removesuffix("/api"),
            }
        own["PREFECT_HOME"] = str(folder)
        with (folder / "server.log").open("wb") as log:
            self.process = subprocess.Popen(
                [
                    sys.executable,
                    "-Pm",
                    "flows.local_server",
                    str(port),
                    "private" if is_private else "open",
                ],
                cwd=folder,
                env=inherited | QUIET | own,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                **DETACHED,
            )

    def wait(self) -> None:
        give_up_s = time.monotonic() + START_PATIENCE_S
        with httpx.Client(trust_env=False) as client:
            while self.process.poll() is None and time.monotonic() < give_up_s:
                try:
                    if client.get(f"{self.url}/health").is_success:
                        return
                except httpx.TransportError:
                    pass
                time.sleep(0.1)
        raise SectorwiseError(
            f"Prefect did not start. Its reason is in {self.folder / 'server.log'}. That folder "
            "holds no plans, and may be deleted."
        )


@contextmanager
def _local_server() -> Iterator[_LocalServer]:
    """Commands that run at once each get a folder, as two servers cannot set up one database."""
    for number in count(1):
        folder = home_folder() / "prefect" / str(number)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            held = FileLock(folder / "server.lock").acquire(blocking=False)
        except Timeout:
            continue
        with held, _running(_LocalServer(folder, free_port(), is_private=True)) as server:
            yield server
        return


@contextmanager
def open_server(port: int | None) -> Iterator[str]:
    """A whole Prefect server on loopback, which keeps its history. Yields its API's address."""
    folder = home_folder() / "prefect" / "served"
    folder.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(folder / "server.lock").acquire(blocking=False)
    except Timeout as error:
        raise SectorwiseError(
            "Another `serve` is running here. Stop it, or set PREFECT_API_URL to its address."
        ) from error
    with held:
        with listening("127.0.0.1", USUAL_PORTS if port is None else [port]) as probe:
            port = probe.getsockname()[1]
        _bypass_proxy_for_loopback()
        with _running(_LocalServer(folder, port, is_private=False)) as server:
            server.wait()
            yield server.url


@contextmanager
def _running(server: _LocalServer) -> Iterator[_LocalServer]:
    with server.process:
        try:
            yield server
        finally:
            server.process.kill()


def _bypass_proxy_for_loopback() -> None:
    """Prefect's client obeys HTTP_PROXY, and a company's proxy cannot reach this machine."""
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    if not {"127.0.0.1", "*"} & set(exempt.split(",")):
        os.environ["no_proxy"] = f"{exempt},127.0.0.1".lstrip(",")


def _check_own_server() -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        try:
            client.hello().raise_for_status()
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise SectorwiseError(
                f"Cannot use Prefect at {client.api_url.copy_with(userinfo=b'')}: "
                f"{type(error).__name__}. Check PREFECT_API_URL and its key, or unset it."
            ) from error


def _flush_reports() -> None:
    """Prefect sends logs and events in the background, and complains if the API has gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    # In a thread with an event loop, such as a notebook's, draining would only return a coroutine.
    with ThreadPoolExecutor(1) as pool:
        for worker in (APILogWorker, EventsWorker):
            pool.submit(worker.drain_all, timeout=10).result()

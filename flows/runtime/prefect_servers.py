"""Start a Prefect server on loopback: a private one for a command, or an open one for `serve`."""

import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import httpx

from airday.system.errors import SectorwiseError
from airday.system.folders import home_folder
from airday.system.locks import taken_if_free
from airday.system.processes import free_port, killed_after, listening, start_detached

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


def keep_quiet() -> None:
    for name, value in QUIET.items():
        os.environ.setdefault(name, value)


class LocalServer:
    """A private one has a password of its own, and no pages or schedules."""

    def __init__(self, folder: Path, port: int, *, is_private: bool) -> None:
        self.folder, self.url = folder, f"http://127.0.0.1:{port}/api"
        self.log, self.auth = folder / "server.log", f"sectorwise:{secrets.token_hex(16)}"
        self._disposable = folder / "disposable"
        self._clear_unfinished_start(is_private)
        _bypass_proxy_for_loopback()
        kind = "private" if is_private else "open"
        with self.log.open("wb") as log:
            self.process = start_detached(
                [sys.executable, "-Pm", "flows.runtime.prefect_process", str(port), kind],
                cwd=folder,
                env=self._environment(is_private),
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
            )

    def wait(self) -> None:
        give_up_s = time.monotonic() + START_PATIENCE_S
        with httpx.Client(trust_env=False) as client:
            while self.process.poll() is None and time.monotonic() < give_up_s:
                with suppress(httpx.TransportError):
                    if client.get(f"{self.url}/health").is_success:
                        self._disposable.unlink(missing_ok=True)
                        return
                time.sleep(0.1)
        raise SectorwiseError(
            f"Prefect did not start. Its reason is in {self.log}. Run the command again. If that "
            "fails too, delete that folder, which holds no plans."
        )

    def _clear_unfinished_start(self, is_private: bool) -> None:
        """A server that is stopped while it sets up its database can never open that again.

        A private server's history is never shown, and a new one has none, so nothing is lost.
        """
        if self._disposable.exists():
            for file in self.folder.glob("prefect.db*"):
                file.unlink()
            # It says that the database has been filled.
            (self.folder / "memo_store.toml").unlink(missing_ok=True)
        if is_private or not (self.folder / "prefect.db").exists():
            self._disposable.touch()

    def _environment(self, is_private: bool) -> dict[str, str]:
        # The user's Prefect settings are for their own servers, and must not steer this one.
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        own = {"PREFECT_SERVER_API_AUTH_STRING": self.auth, "PREFECT_UI_ENABLED": "false"}
        if not is_private:
            own = {
                "PREFECT_UI_API_URL": "/api",
                "PREFECT_UI_STATIC_DIRECTORY": str(self.folder / "pages"),
                "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
                # By default, any web page that the user opens could start flows here.
                "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": self.url.removesuffix("/api"),
            }
        return inherited | QUIET | own | {"PREFECT_HOME": str(self.folder)}


@contextmanager
def private_server() -> Iterator[LocalServer]:
    """Commands that run at once each get a folder, as two servers cannot set up one database."""
    for number in count(1):
        folder = home_folder() / "prefect" / str(number)
        if (held := taken_if_free(folder / "server.lock")) is not None:
            with held:
                server = LocalServer(folder, free_port(), is_private=True)
                with killed_after(server.process):
                    yield server
            return


@contextmanager
def open_server(port: int | None) -> Iterator[str]:
    """A whole Prefect server, which keeps its history. Yields its API's address."""
    folder = home_folder() / "prefect" / "served"
    if (held := taken_if_free(folder / "server.lock")) is None:
        raise SectorwiseError(
            "Another `serve` is running here. Stop it, or set PREFECT_API_URL to its address."
        )
    with held:
        with listening("127.0.0.1", USUAL_PORTS if port is None else [port]) as probe:
            port = probe.getsockname()[1]
        server = LocalServer(folder, port, is_private=False)
        with killed_after(server.process):
            server.wait()
            yield server.url


def _bypass_proxy_for_loopback() -> None:
    """Prefect's client obeys HTTP_PROXY, and a company's proxy cannot reach this machine."""
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    if not {"127.0.0.1", "*"} & set(exempt.split(",")):
        os.environ["no_proxy"] = f"{exempt},127.0.0.1".lstrip(",")

"""Start, share and stop the embedded server."""

import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from airday.system.errors import PassingError
from airday.system.folders import home_folder
from airday.system.processes import free_port, start_detached
from airday.system.progress import Progress
from graphdb.address import Address
from graphdb.embedded.jars import fetch_jars, jar_folder, locked_jars
from graphdb.embedded.layout import Layout
from graphdb.embedded.settings import USERNAME, prepare

START_PATIENCE_S = 300


@dataclass(frozen=True)
class Status:
    running: bool
    uri: str | None
    pid: int | None
    username: str
    password_file: Path
    folder: Path


class EmbeddedServer:
    def __init__(self) -> None:
        self._layout = Layout(home_folder() / "graph")

    @contextmanager
    def leased(self, progress: Progress) -> Iterator[None]:
        """Have the server starting or running. The last user to leave stops it, unless pinned."""
        layout = self._layout
        layout.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        with layout.lock:
            lease = layout.take_lease()
        try:
            with layout.lock:
                if layout.running() is None:
                    self._launch(progress)
            yield
        finally:
            with layout.lock:
                lease.unlink(missing_ok=True)
                if not layout.is_wanted():
                    layout.stop_server()

    def address(self) -> Address:
        """Wait until the leased server listens."""
        give_up_s = time.monotonic() + START_PATIENCE_S
        while (record := self._layout.running()) and time.monotonic() < give_up_s:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", record.port)) == 0:
                    password = self._layout.password.read_text(encoding="utf-8")
                    return Address(_uri(record.port), USERNAME, password, "neo4j", self._layout.log)
            time.sleep(0.1)
        raise self._failure()

    def start(self, progress: Progress) -> None:
        """Keep the server running until `stop`."""
        with self.leased(progress), progress.stage("start"):
            self.address()
            self._layout.pinned.touch()

    def stop(self) -> set[int]:
        """Returns the commands that still use the server. The last of them will stop it."""
        if not self._layout.folder.exists():
            return set()
        with self._layout.lock:
            self._layout.pinned.unlink(missing_ok=True)
            if not (holders := self._layout.lease_holders()):
                self._layout.stop_server()
        return holders

    def status(self) -> Status:
        record = self._layout.running()
        return Status(
            running=record is not None,
            uri=_uri(record.port) if record else None,
            pid=record.java.pid if record else None,
            username=USERNAME,
            password_file=self._layout.password,
            folder=self._layout.folder,
        )

    def _launch(self, progress: Progress) -> None:
        layout, jars = self._layout, jar_folder()
        # A pin left from before a crash or a restart must not keep this new server up.
        layout.pinned.unlink(missing_ok=True)
        fetch_jars(locked_jars(), jars, progress)
        port = free_port()
        java = prepare(layout, jars, port)
        layout.log.parent.mkdir(exist_ok=True)
        with layout.log.open("wb") as log:
            keeper = start_detached(
                [sys.executable, "-Pm", "graphdb.embedded.keeper", layout.folder, str(port), *java],
                cwd=layout.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        threading.Thread(target=keeper.wait, daemon=True).start()
        while layout.running() is None:
            if keeper.returncode is not None:
                raise self._failure()
            time.sleep(0.02)

    def _failure(self) -> PassingError:
        return PassingError(
            f"The embedded Neo4j did not start. Its reason is in {self._layout.log}. "
            "Check that memory and disk have room, and run the command again."
        )


def _uri(port: int) -> str:
    return f"bolt://127.0.0.1:{port}"

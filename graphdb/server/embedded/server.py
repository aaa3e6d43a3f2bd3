"""Start, share and stop the embedded server."""

import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from airday.system.errors import PassingError, SectorwiseError
from airday.system.folders import home_folder
from airday.system.processes import free_port, start_detached
from airday.system.progress import Progress
from graphdb.server.address import Address
from graphdb.server.embedded.jars import fetch_jars, jar_folder, locked_jars
from graphdb.server.embedded.layout import Layout
from graphdb.server.embedded.logs import Logs
from graphdb.server.embedded.processes import KEEPER, end_server, is_listening
from graphdb.server.embedded.settings import USERNAME, prepare

START_PATIENCE_S = 300
LAST_WORD_PATIENCE_S = 5
REPAIR = "`sectorwise db repair` sets the store aside, and restores the graph from the runs."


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
        self._logs = Logs(self._layout.log.parent)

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
                    end_server(layout.folder)

    def address(self) -> Address:
        """Wait until the leased server listens."""
        give_up_s = time.monotonic() + START_PATIENCE_S
        while record := self._layout.running():
            if is_listening("127.0.0.1", record.port):
                if self._logs.database_failure():
                    raise self._failure()
                self._layout.store.mark_finished()
                password = self._layout.password.read_text(encoding="utf-8")
                return Address(_uri(record.port), USERNAME, password, "neo4j", self._layout.log)
            if time.monotonic() > give_up_s:
                raise PassingError(
                    f"The embedded Neo4j was still starting after {START_PATIENCE_S} s. "
                    f"{self._logs.folder / 'debug.log'} shows how far it got. "
                    "Run the command again."
                )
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
                end_server(self._layout.folder)
        return holders

    def is_pinned(self) -> bool:
        return self._layout.pinned.exists() and self._layout.running() is not None

    def set_store_aside(self) -> Path | None:
        """Stop the server, so that it next starts empty. Returns where the old store is, if any."""
        layout = self._layout
        if not layout.folder.exists():
            return None
        with layout.lock:
            if holders := layout.lease_holders():
                raise SectorwiseError(
                    f"The embedded Neo4j is in use by process {', '.join(map(str, holders))}. "
                    "Stop that, or let it finish, and run the command again."
                )
            end_server(layout.folder)
            return layout.store.set_aside()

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
        # A command that was killed as it launched may have left a server that is not yet recorded.
        end_server(layout.folder)
        fetch_jars(locked_jars(), jars, progress)
        port = free_port()
        java = prepare(layout, jars, port)
        self._logs.mark_start()
        with layout.log.open("wb") as log:
            keeper = start_detached(
                [sys.executable, "-Pm", KEEPER, layout.folder, str(port), *java],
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

    def _failure(self) -> SectorwiseError:
        # The keeper notes how Java ended, a moment after it has.
        give_up_s = time.monotonic() + LAST_WORD_PATIENCE_S
        while not (failure := self._logs.failure()) and time.monotonic() < give_up_s:
            time.sleep(0.1)
        if failure:
            return failure.error("The embedded Neo4j", REPAIR)
        return PassingError(
            f"The embedded Neo4j ended as it was starting, and left no reason in "
            f"{self._logs.folder}. Run the command again."
        )


def _uri(port: int) -> str:
    return f"bolt://127.0.0.1:{port}"

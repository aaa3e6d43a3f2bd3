"""The embedded server's folder, and the processes that its files point to.

password    generated once, and readable by the user alone
server.json the keeper's and Java's process ids, and the port
leases/     a file for each command that is using the server
pinned      present after `db start`, until `db stop`
"""

import json
import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import psutil
from filelock import FileLock

from airday.system.folders import write_whole


class ProcessId(NamedTuple):
    """Ids are reused, so a process is known by its start time too."""

    pid: int
    started_s: float

    @classmethod
    def of(cls, pid: int) -> "ProcessId":
        # Counted from boot, because setting the clock moves both times.
        return cls(pid, psutil.Process(pid).create_time() - psutil.boot_time())

    def process(self) -> psutil.Process | None:
        """None once it has ended."""
        try:
            process = psutil.Process(self.pid)
            is_same = abs(ProcessId.of(self.pid).started_s - self.started_s) < 2
            return process if is_same and process.status() != psutil.STATUS_ZOMBIE else None
        except psutil.Error:
            return None


class Running(NamedTuple):
    keeper: ProcessId
    java: ProcessId
    port: int


@dataclass(frozen=True)
class Layout:
    folder: Path

    @property
    def lock(self) -> FileLock:
        """LocalOpaque to start or stop the server, and to take a lease."""
        return FileLock(self.folder / "server.lock")

    @property
    def pinned(self) -> Path:
        return self.folder / "pinned"

    @property
    def password(self) -> Path:
        return self.folder / "password"

    @property
    def log(self) -> Path:
        return self.folder / "logs" / "console.log"

    def running(self) -> Running | None:
        try:
            keeper_id, java_id, port = json.loads((self.folder / "server.json").read_bytes())
            record = Running(ProcessId(*keeper_id), ProcessId(*java_id), port)
        except (FileNotFoundError, ValueError, TypeError):
            return None
        # After a restart, or in a copy of the folder, the ids may be another program's.
        with suppress(psutil.Error):
            if (java := record.java.process()) and f"--home-dir={self.folder}" in java.cmdline():
                return record
        return None

    def record(self, record: Running) -> None:
        write_whole(self.folder / "server.json", json.dumps(record))

    def take_lease(self) -> Path:
        holder = ProcessId.of(os.getpid())
        lease = self.folder / "leases" / f"{holder.pid}_{holder.started_s}_{os.urandom(4).hex()}"
        lease.parent.mkdir(exist_ok=True)
        lease.touch()
        return lease

    def lease_holders(self) -> set[int]:
        """The commands that use the server. Leases of those that have died are cleared away."""
        holders = set()
        for lease in self.folder.glob("leases/[0-9]*_*_*"):
            pid, started_s, _ = lease.name.split("_")
            if ProcessId(int(pid), float(started_s)).process():
                holders.add(int(pid))
            else:
                lease.unlink(missing_ok=True)
        return holders

    def is_wanted(self) -> bool:
        return self.pinned.exists() or bool(self.lease_holders())

    def stop_server(self) -> None:
        """Call with the lock held."""
        record = self.running()
        if record is None or (java := record.java.process()) is None:
            return
        # Neo4j recovers from its transaction log if it has to be killed.
        for end, patience_s in ((java.terminate, 60), (java.kill, 10)):
            with suppress(psutil.NoSuchProcess):
                end()
            give_up_s = time.monotonic() + patience_s
            while record.java.process() and time.monotonic() < give_up_s:
                time.sleep(0.05)

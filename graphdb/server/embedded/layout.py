"""The embedded server's folder, and the processes that its files point to.

password    generated once, and readable by the user alone
server.json the keeper's and Java's process ids, and the port
leases/     a file for each command that is using the server
pinned      present after `db start`, until `db stop`
data/       the store
set-aside-* stores that `db repair` replaced
"""

import json
import os
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from airday.system.folders import write_whole
from graphdb.server.embedded.processes import ProcessId, is_java_of
from graphdb.server.embedded.store import Store


class Running(NamedTuple):
    keeper: ProcessId
    java: ProcessId
    port: int


class Layout:
    def __init__(self, folder: Path) -> None:
        self.folder, self.store = folder, Store(folder / "data")
        self.pinned, self.password = folder / "pinned", folder / "password"
        self.log = folder / "logs" / "console.log"

    @property
    def lock(self) -> FileLock:
        """Held to start or stop the server, and to take a lease."""
        return FileLock(self.folder / "server.lock")

    def running(self) -> Running | None:
        try:
            keeper_id, java_id, port = json.loads((self.folder / "server.json").read_bytes())
            record = Running(ProcessId(*keeper_id), ProcessId(*java_id), port)
        except (FileNotFoundError, ValueError, TypeError):
            return None
        return record if is_java_of(self.folder, record.java.pid) else None

    def record(self, record: Running) -> None:
        write_whole(self.folder / "server.json", json.dumps(record))

    def take_lease(self) -> Path:
        holder = ProcessId.of(os.getpid())
        lease = self.folder / "leases" / f"{holder.pid}_{holder.birth}_{os.urandom(4).hex()}"
        lease.parent.mkdir(exist_ok=True)
        lease.touch()
        return lease

    def lease_holders(self) -> set[int]:
        """The commands that use the server. Leases of those that have died are cleared away."""
        holders = set()
        for lease in self.folder.glob("leases/[0-9]*_*_*"):
            pid, birth, _ = lease.name.split("_")
            if ProcessId(int(pid), float(birth)).is_alive():
                holders.add(int(pid))
            else:
                lease.unlink(missing_ok=True)
        return holders

    def is_wanted(self) -> bool:
        return self.pinned.exists() or bool(self.lease_holders())

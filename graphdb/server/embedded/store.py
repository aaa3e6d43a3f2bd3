"""The server's data folder: clear what a stopped first start left, and set a damaged one aside.

Neo4j makes two databases in place, `system` for the password and then `neo4j` for the graph, and
cannot open one that it only half made. It takes no connection until it has made both.
Change the folder only while no server is running in it.
"""

import shutil
import time
from itertools import count
from pathlib import Path

# What the locked Neo4j logs as it makes the graph's database. Any later write adds to it.
CREATION_LOG_BYTES = 3238
# The sizes of the record files in a graph that nothing was ever written to.
EMPTY_BYTES = {
    "neostore.nodestore.db": 0,
    "neostore.relationshipstore.db": 0,
    "neostore.propertystore.db": 8192,
}


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder, self._making_system = folder, folder / "making-system"
        # Neo4j reads this whenever it makes `system`.
        self.first_password = folder / "dbms" / "auth.ini"

    def clear_unfinished(self) -> None:
        """Judged by the files themselves, so that it mends what release 0.1 left too."""
        if self._was_never_finished():
            (self.folder / "server_id").unlink(missing_ok=True)
            self._remove("neo4j")
            self.forget_users()
        elif self._making_system.exists() or not (self.folder / "databases" / "system").exists():
            self.forget_users()

    def forget_users(self) -> None:
        """The next start makes `system` anew, and so does each one after until `mark_finished`."""
        self.folder.mkdir(exist_ok=True)
        self._making_system.touch()
        self._remove("system")

    def mark_finished(self) -> None:
        self._making_system.unlink(missing_ok=True)

    def set_aside(self) -> Path | None:
        """Returns where it now is, or None if there was none."""
        if not self.folder.exists():
            return None
        name = time.strftime("set-aside-%Y%m%d-%H%M%S")
        places = (self.folder.with_name(f"{name}-{n}" if n > 1 else name) for n in count(1))
        return self.folder.rename(next(place for place in places if not place.exists()))

    def _was_never_finished(self) -> bool:
        """Data reach the log first, and leave it only once they are in the record files."""
        logs = (self.folder / "transactions" / "neo4j").glob("neostore.transaction.db.*")
        records = [self.folder / "databases" / "neo4j" / name for name in EMPTY_BYTES]
        has_data = any(f.exists() and f.stat().st_size > EMPTY_BYTES[f.name] for f in records)
        return sum(log.stat().st_size for log in logs) < CREATION_LOG_BYTES and not has_data

    def _remove(self, database: str) -> None:
        for part in ("databases", "transactions"):
            if (folder := self.folder / part / database).exists():
                shutil.rmtree(folder)

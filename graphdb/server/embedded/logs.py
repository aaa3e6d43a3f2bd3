"""Find in the server's logs why its latest start failed.

debug.log   why a database did not open; if that is the graph's, the server listens all the same
neo4j.log   why the server gave up, such as a port that is taken
console.log what Java says when it cannot run Neo4j at all, and the keeper on how Java ended
"""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from airday.system.errors import PassingError, SectorwiseError
from airday.system.folders import write_whole
from graphdb.server.embedded.settings import HEAP_VARIABLE

APPENDED = ("debug.log", "neo4j.log")
START_BYTES = 2_000_000  # a start logs about a twentieth of this
CONSOLE_LINES = 4
# An entry runs on, through its stack trace, to the next line that begins with a date.
REST_OF_ENTRY = r".*(?:\n(?!\d{4}-).*)*"
DATABASE_FAILED = re.compile(r" ERROR \S+ (Failed to start DatabaseId" + REST_OF_ENTRY + ")")
SERVER_FAILED = re.compile(r" ERROR (" + REST_OF_ENTRY + ")")
CAUSE = re.compile(r"^(?:Caused by: )?(?:\w+\.)+([\w$]+)(?:: (.*))?$", re.MULTILINE)
# The parts of Neo4j that read the store while no database is starting.
STORE_READERS = ("IdentityModule", "SystemGraph")
# A new store would cure none of these.
REMEDIES = {
    "OutOfMemoryError|heap space": f"Raise {HEAP_VARIABLE}, and run the command again.",
    "insufficient memory|reserve enough space": f"Free some memory, or lower {HEAP_VARIABLE}.",
    "No space left|quota exceeded|not enough space": "Make room on the disk, and run it again.",
    "AccessDenied|Permission denied|Read-only file": "Check that you may write in that folder.",
    "FileLockException": "End the other program that has the store open, and run it again.",
    "Too many open files": "Raise the limit with `ulimit -n`, and run the command again.",
}


class Failure(NamedTuple):
    reason: str
    log: Path
    is_of_store: bool = False

    def error(self, server: str, store_remedy: str) -> SectorwiseError:
        said = f"{server} did not start: {self.reason.rstrip('.')}.\nSee {self.log}."
        for signs, remedy in REMEDIES.items():
            if re.search(signs, self.reason):
                return PassingError(f"{said} {remedy}")
        if self.is_of_store:
            return SectorwiseError(f"{said} {store_remedy}")
        return PassingError(f"{said} Run the command again.")


@dataclass(frozen=True)
class Logs:
    folder: Path

    def mark_start(self) -> None:
        """Neo4j appends to its logs, and an earlier start's failure is not this one's."""
        logs = [self.folder / name for name in APPENDED]
        sizes = {log.name: log.stat().st_size for log in logs if log.exists()}
        write_whole(self.folder / "start.json", json.dumps(sizes))

    def database_failure(self) -> Failure | None:
        if found := DATABASE_FAILED.search(self._since_start("debug.log")):
            return Failure(_root_cause(found[1]), self.folder / "debug.log", is_of_store=True)
        return None

    def failure(self) -> Failure | None:
        """Of a server that has ended. None if it left no reason."""
        if failure := self.database_failure():
            return failure
        if found := SERVER_FAILED.search(self._since_start("neo4j.log")):
            is_of_store = any(part in found[1] for part in STORE_READERS)
            return Failure(_root_cause(found[1]), self.folder / "neo4j.log", is_of_store)
        lines = [line.strip("#\x06 .\r") for line in self._since_start("console.log").split("\n")]
        if said := [line for line in lines if line and not line.startswith(("Picked up", "\t"))]:
            return Failure(". ".join(said[:CONSOLE_LINES]), self.folder / "console.log")
        return None

    def _since_start(self, name: str) -> str:
        # Without the mark, release 0.1 started this server, and nothing says which lines are its.
        with suppress(FileNotFoundError, ValueError), (self.folder / name).open("rb") as log:
            start = json.loads((self.folder / "start.json").read_bytes()).get(name, 0)
            is_rotated = (self.folder / name).stat().st_size < start
            log.seek(0 if is_rotated else start)
            return log.read(START_BYTES).decode(errors="replace").replace("\r\n", "\n")
        return ""


def _root_cause(entry: str) -> str:
    if causes := CAUSE.findall(entry):
        kind, message = causes[-1]
        # Some messages are only a path, and the kind then says what is wrong with it.
        return f"{message} ({kind})".replace(". (", " (") if message else str(kind)
    return entry.partition("\n")[0]

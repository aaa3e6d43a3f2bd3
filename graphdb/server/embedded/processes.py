"""Recognise and end a server's processes, whatever has happened to the clock or to its records."""

import os
import socket
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from airday.system.errors import SectorwiseError

ENTRY_POINT = "org.neo4j.server.CommunityEntryPoint"
KEEPER = "graphdb.server.embedded.keeper"
# A server that an earlier release started may still run, under its keeper's name of then.
KEEPERS = {KEEPER, "graphdb.embedded.keeper"}
COUNTS_FROM_BOOT = psutil.LINUX
STOP_PATIENCE_S = 60
KILL_PATIENCE_S = 30
# On macOS, psutil lets the last two through for a process that is protected, or is just ending.
UNREADABLE = (psutil.Error, OSError, SystemError)


class ProcessId(NamedTuple):
    """Ids are reused, so a process is known by a number that stands for its start too."""

    pid: int
    birth: float

    @classmethod
    def of(cls, pid: int) -> "ProcessId":
        process = psutil.Process(pid)
        if COUNTS_FROM_BOOT:
            # Here a step of the clock moves both times.
            return cls(pid, process.create_time() - psutil.boot_time())
        # Elsewhere it moves the boot time, and on macOS `create_time` in the programs that were
        # running then. psutil hashes the id with the start time as the system first noted it.
        return cls(pid, hash(process) % 10**12)

    def is_alive(self) -> bool:
        try:
            is_same = abs(ProcessId.of(self.pid).birth - self.birth) < 2
            return is_same and psutil.Process(self.pid).status() != psutil.STATUS_ZOMBIE
        except UNREADABLE:
            return False


def is_java_of(folder: Path, pid: int) -> bool:
    """After a restart, or in a copy of the folder, a recorded id may be another program's."""
    with suppress(*UNREADABLE):
        words = psutil.Process(pid).cmdline()
        return _serves(folder, words) and KEEPERS.isdisjoint(words)
    return False


def is_listening(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False


def end_server(folder: Path) -> None:
    """Returns once no Java and no keeper of this folder is left, besides the caller.

    They are found by their command lines, since a kill can come before they are recorded.
    """
    while found := _processes_of(folder):
        javas = [process for process in found if is_java_of(folder, process.pid)]
        for java in javas:
            with suppress(psutil.NoSuchProcess):
                java.terminate()
        _wait_for(javas, STOP_PATIENCE_S)
        # Neo4j recovers from its transaction log if it has to be killed, and a keeper has no more
        # to do. One may just have started Java, which the next round finds.
        for process in found:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        if left := _wait_for(found, KILL_PATIENCE_S):
            raise SectorwiseError(
                f"Process {left[0].pid} of the Neo4j in {folder} was killed, but has not ended. "
                "Check that its disk answers, and run the command again."
            )


def _serves(folder: Path, words: list[str]) -> bool:
    """True of the keeper too, whose arguments end with the Java command."""
    return ENTRY_POINT in words and f"--home-dir={folder}" in words


def _processes_of(folder: Path) -> list[psutil.Process]:
    found = []
    for pid in set(psutil.pids()) - {os.getpid()}:
        with suppress(*UNREADABLE):
            if _serves(folder, (process := psutil.Process(pid)).cmdline()):
                found.append(process)
    return found


def _wait_for(processes: list[psutil.Process], patience_s: float) -> list[psutil.Process]:
    """Returns those that have not ended."""
    give_up_s = time.monotonic() + patience_s
    while (left := list(filter(_can_write, processes))) and time.monotonic() < give_up_s:
        time.sleep(0.02)
    return left


def _can_write(process: psutil.Process) -> bool:
    with suppress(*UNREADABLE):
        # Linux shows a zombie once the first thread has ended, while others may still be writing.
        is_zombie = process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
        return process.is_running() and not is_zombie
    return False

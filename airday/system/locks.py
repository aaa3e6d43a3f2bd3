"""Locks between commands. The system frees one when its process ends, so none is ever stale."""

from contextlib import AbstractContextManager
from pathlib import Path

from filelock import FileLock, Timeout

from airday.system.folders import home_folder


def home_lock(name: str) -> FileLock:
    return FileLock(locks_folder() / f"{name}.lock", thread_local=False)


def locks_folder() -> Path:
    folder = home_folder() / "locks"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def taken_if_free(path: Path) -> AbstractContextManager[object] | None:
    """Hold it with `with`. None if someone else has it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        return FileLock(path).acquire(blocking=False)
    except Timeout:
        return None

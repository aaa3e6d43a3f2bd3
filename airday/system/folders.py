"""Where Sectorwise keeps things, and how a folder appears whole or not at all."""

import hashlib
import os
import re
import secrets
import shutil
import socket
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs
import psutil

from airday.system.errors import InputError, SectorwiseError

# A file manager's own notes, which do not make a folder the user's.
LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}
ABANDONED_AFTER_S = 24 * 3600
DRAFT_SUFFIX = ".sectorwise-draft"
DRAFT_OWNER = re.compile(r"\.(?P<process>\d{1,9})-(?P<machine>\w+)$")
IN_USE_REMEDY = "If a program such as Excel has one of its files open, close that first."


def home_folder() -> Path:
    """The folder of the embedded graph and the runs."""
    chosen = os.environ.get("SECTORWISE_HOME")
    default = platformdirs.user_data_path("sectorwise", appauthor=False)
    return Path(chosen or default).expanduser().resolve()


def cache_folder() -> Path:
    """The folder of downloads, which several homes share."""
    return platformdirs.user_cache_path("sectorwise", appauthor=False)


def is_vacant(folder: Path) -> bool:
    return not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))


def foreign_entries(folder: Path, own: set[str]) -> set[str]:
    """What replacing the folder would lose, besides its own files."""
    return {entry.name for entry in folder.iterdir() if entry.suffix != DRAFT_SUFFIX} - own - LITTER


def nearest_existing(path: Path) -> Path:
    return next(folder for folder in (path, *path.parents) if folder.exists())


def check_writable(folder: Path) -> None:
    """Refuse, before any work is done, a destination that could not be written afterwards."""
    folder = folder.resolve()
    if Path.cwd().is_relative_to(folder):
        raise InputError(f"{folder} is the working folder, or holds it. Name a folder inside it.")
    parent = nearest_existing(folder.parent)
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"Cannot create {folder}: {parent} is not a folder you may write in.")


class KeptAsideError(SectorwiseError):
    """Finished work could not take its place, and is in the folder `kept`."""

    def __init__(self, message: str, kept: Path | None = None) -> None:
        super().__init__(message)
        self.kept = kept


def taken_meanwhile(place: Path) -> InputError:
    return InputError(
        f"Another command wrote {place} meanwhile, and that is left alone. "
        "Give each command its own --out."
    )


@contextmanager
def whole_folder(folder: Path, check_place: Callable[[], None] | None = None) -> Iterator[Path]:
    """Yield a draft folder that takes the place of `folder` once the block has succeeded.

    Only what `check_place` then lets pass is replaced, and without one only an empty folder.
    Otherwise, or if the old folder cannot be moved, the work is kept beside it.
    """
    folder = folder.resolve()
    draft = _draft_beside(folder)
    replaced = draft.with_suffix(".replaced")
    draft.mkdir()
    try:
        yield draft
        try:
            checked = None
            if check_place is not None:
                checked = _identity(folder)
                check_place()
            _take_place(draft, folder, checked, replaced)
        except (InputError, OSError) as error:
            kept = draft.rename(folder.with_name(f"{folder.name}-{secrets.token_hex(4)}"))
            why = str(error)
            if isinstance(error, OSError):
                why = f"{folder} could not be replaced ({error.strerror}). {IN_USE_REMEDY}"
            raise KeptAsideError(f"{why}\nThe new results are kept in {kept}.", kept) from error
    finally:
        if replaced.exists() and not folder.exists():
            replaced.rename(folder)
        shutil.rmtree(draft, ignore_errors=True)
        shutil.rmtree(replaced, ignore_errors=True)


@contextmanager
def whole_file(path: Path, *, replace: bool = True) -> Iterator[Path]:
    """Yield a draft's path. No reader sees half of the file."""
    draft = _draft_beside(path)
    try:
        yield draft
        try:
            draft.replace(path) if replace else _put_as_new(draft, path)
        except PermissionError as error:
            reason = f"{error.strerror}. If it is open in a program such as Excel, close it first"
            raise PermissionError(error.errno, reason, str(path)) from error
    finally:
        draft.unlink(missing_ok=True)


def write_whole(path: Path, text: str, *, secret: bool = False) -> None:
    """A secret is for the user alone."""
    with whole_file(path) as draft:
        draft.touch(mode=0o600 if secret else 0o666)
        draft.write_text(text, encoding="utf-8")


def write_files(contents: Mapping[str, bytes], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        (folder / name).write_bytes(content)


def _identity(folder: Path) -> int | None:
    """It tells a folder from another that has taken its name. None if the place is vacant."""
    with suppress(FileNotFoundError):
        return None if is_vacant(folder) else folder.stat().st_ino
    return None


def _take_place(draft: Path, folder: Path, checked: int | None, replaced: Path) -> None:
    """Each step fails if another command came first, so no lock is needed."""
    try:
        if checked is None:
            with suppress(FileNotFoundError):
                folder.rmdir()
        elif _identity(folder) != checked or _identity(folder.rename(replaced)) != checked:
            raise taken_meanwhile(folder)
        draft.rename(folder)
    except OSError as error:
        if isinstance(error, FileNotFoundError) or _identity(folder) not in (None, checked):
            raise taken_meanwhile(folder) from error
        raise


def _put_as_new(draft: Path, path: Path) -> None:
    """Of several commands, only one can make the name."""
    try:
        try:
            path.hardlink_to(draft)
        except OSError:  # some disks have no hard links
            path.touch(exist_ok=False)
            draft.replace(path)
    except FileExistsError as error:
        raise taken_meanwhile(path) from error


def _draft_beside(place: Path) -> Path:
    """Its name says whose it is, since a command that is killed leaves its draft behind."""
    place.parent.mkdir(parents=True, exist_ok=True)
    for draft in place.parent.glob(f".*{DRAFT_SUFFIX}"):
        with suppress(OSError):
            if _is_abandoned(draft):
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()
    owner = f"{os.getpid()}-{_machine()}"
    return place.with_name(f".{place.name[:40]}.{secrets.token_hex(4)}.{owner}{DRAFT_SUFFIX}")


def _is_abandoned(draft: Path) -> bool:
    owner = DRAFT_OWNER.search(draft.stem)
    if owner and owner["machine"] == _machine() and not psutil.pid_exists(int(owner["process"])):
        return True
    return time.time() - draft.stat().st_mtime > ABANDONED_AFTER_S


def _machine() -> str:
    """Where a process id means something. Each container numbers its processes anew."""
    name = socket.gethostname()
    with suppress(OSError):
        name += str(Path("/proc/self/ns/pid").readlink())
    return hashlib.sha256(name.encode()).hexdigest()[:8]

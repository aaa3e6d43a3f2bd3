"""Where Sectorwise keeps things, and how a folder appears whole or not at all."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from airday.system.errors import InputError, SectorwiseError

# A file manager's own notes, which do not make a folder the user's.
LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}
ABANDONED_AFTER_S = 24 * 3600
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
    return {entry.name for entry in folder.iterdir()} - own - LITTER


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


@contextmanager
def whole_folder(folder: Path, check_place: Callable[[], None] = lambda: None) -> Iterator[Path]:
    """Yield a draft folder that takes the place of `folder` once the block has succeeded.

    If `check_place` then refuses, or the old folder cannot be moved, the work is kept beside it.
    """
    folder, token = folder.resolve(), secrets.token_hex(4)
    draft = folder.with_name(f".{folder.name}.{token}.sectorwise-draft")
    replaced = draft.with_suffix(".replaced")
    _clear_abandoned_drafts(folder.parent)
    draft.mkdir(parents=True)
    try:
        yield draft
        try:
            check_place()
            if folder.exists():
                folder.rename(replaced)
            draft.rename(folder)
        except (InputError, OSError) as error:
            kept = draft.rename(folder.with_name(f"{folder.name}-{token}"))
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
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a draft's path. No reader sees half of the file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        yield draft
        try:
            draft.replace(path)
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


def _clear_abandoned_drafts(parent: Path) -> None:
    """A command that is killed leaves its draft behind."""
    for draft in parent.glob(".*.sectorwise-draft"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > ABANDONED_AFTER_S:
                shutil.rmtree(draft)

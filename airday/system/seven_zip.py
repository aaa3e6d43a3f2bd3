"""Extract a 7z archive to files of our own choosing."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import py7zr
from py7zr.io import WriterFactory

from airday.system.errors import InputError


def extract(archive_path: Path, create: Callable[[int], Path]) -> dict[str, Path]:
    """Each member's name and file. `create` is told a member's size, and says where it goes.

    Raises ValueError for a damaged archive, and RuntimeError for one with a password.
    """
    try:
        # Given an open file, py7zr starts no threads, and so reports every failure.
        with archive_path.open("rb") as file, py7zr.SevenZipFile(file) as archive:
            members = [member for member in archive.list() if not member.is_directory]
            # py7zr stops at a member's stated size, so the sizes can be trusted.
            paths = {member.filename: create(member.uncompressed) for member in members}
            if len(paths) < len(members):
                raise ValueError("two of its files have one name")
            with ExitStack() as opened:
                archive.extractall(factory=_Files(paths, opened))
    except py7zr.PasswordRequired as error:
        raise RuntimeError from error
    except (InputError, OSError):
        raise
    except Exception as error:  # a damaged header can fail in nearly any way
        raise ValueError(str(error) or type(error).__name__) from error
    return {name: path for name, path in paths.items() if path.exists()}


class _Files(WriterFactory):
    def __init__(self, paths: dict[str, Path], opened: ExitStack) -> None:
        self._paths, self._opened = paths, opened

    def create(self, filename: str) -> Any:
        return self._opened.enter_context(self._paths[filename].open("w+b"))

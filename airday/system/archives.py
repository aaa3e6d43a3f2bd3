"""Unpack users' files, whatever they are called: gzip, bzip2, zip and 7z, one inside another too.

A member's own path is never used, so no archive can write outside the temporary folder.
"""

import bz2
import gzip
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path, PureWindowsPath
from typing import IO

from airday.system.errors import InputError, require

MAX_UNPACKED_BYTES = 16 * 1024**3
MAX_FILES = 10_000
MAX_DEPTH = 3
SIGNATURES = {
    b"\x1f\x8b": ".gz",
    b"PK\x03\x04": ".zip",
    b"PK\x05\x06": ".zip",
    b"7z\xbc\xaf\x27\x1c": ".7z",
    **{b"BZh%d1AY&SY" % level: ".bz2" for level in range(1, 10)},
}
CHUNK_BYTES = 1024**2


@dataclass(frozen=True)
class InputFile:
    """`name` has no folder and no ending of compression. `label` is what messages call it."""

    path: Path
    name: str
    label: str

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()


def packing(path: Path) -> str | None:
    """The usual ending of the file's kind of compression. A workbook is a zip, but not packed."""
    with path.open("rb") as file:
        start = file.read(10)
    kind = next((kind for mark, kind in SIGNATURES.items() if start.startswith(mark)), None)
    return None if kind == ".zip" and is_workbook(path) else kind


def is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


class Unpacker:
    """All that one unpacker unpacks counts towards one limit."""

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        self._folder, self._limit_bytes = folder, limit_bytes
        self._count = self._size_bytes = 0

    def files(self, paths: Iterable[Path]) -> list[InputFile]:
        """The plain files in these files, folders and archives."""
        found = []
        for path in paths:
            require(path.exists(), f"There is no file {path}. Check its name.")
            inside = sorted(path.rglob("*")) if path.is_dir() else [path]
            for file in inside:
                if file.is_file() and (file == path or not _is_litter(file.relative_to(path))):
                    found += self.opened(InputFile(file, file.name, str(file)))
        return found

    def opened(self, file: InputFile, depth: int = 0) -> list[InputFile]:
        try:
            kind = packing(file.path)
        except PermissionError as error:
            raise InputError(f"Cannot read {file.label}. Check its permissions.") from error
        if kind is None:
            require(
                file.suffix not in (".zip", ".7z") or is_workbook(file.path),
                f"{file.label} is damaged, or is no {file.suffix[1:]} archive. Copy it again.",
            )
            return [file]
        require(depth < MAX_DEPTH, f"{file.label} is packed too many times over. Unpack it first.")
        try:
            members = list(self._members(file, kind))
        except (EOFError, OSError, ValueError, zlib.error, zipfile.BadZipFile) as error:
            if getattr(error, "errno", None):  # such as a full disk, which is no fault of the file
                raise
            raise InputError(
                f"{file.label} is damaged or cut short ({error}). Copy it again."
            ) from error
        except (RuntimeError, lzma.LZMAError) as error:
            raise InputError(
                f"{file.label} has a password, or is packed in an unknown way. Unpack it first."
            ) from error
        return [plain for member in members for plain in self.opened(member, depth + 1)]

    def _members(self, file: InputFile, kind: str) -> Iterator[InputFile]:
        if kind == ".zip":
            with zipfile.ZipFile(file.path) as archive:
                for member in archive.infolist():
                    if not member.is_dir() and not _is_litter(PureWindowsPath(member.filename)):
                        with archive.open(member) as stream:
                            yield _member(file, member.filename, self._copy(stream, file))
        elif kind == ".7z":
            yield from self._seven_zip_members(file)
        else:
            name = file.name[: -len(kind)] if file.suffix == kind else file.name
            with (gzip.open if kind == ".gz" else bz2.open)(file.path) as stream:
                yield InputFile(self._copy(stream, file), name, file.label)

    def _seven_zip_members(self, file: InputFile) -> Iterator[InputFile]:
        from airday.system.seven_zip import extract  # py7zr is slow to import

        def create(size_bytes: int) -> Path:
            self._spend(size_bytes, file)
            return self._new_path(file)

        for name, path in extract(file.path, create).items():
            if not _is_litter(PureWindowsPath(name)):
                yield _member(file, name, path)

    def _copy(self, stream: IO[bytes] | BufferedIOBase, source: InputFile) -> Path:
        path = self._new_path(source)
        with path.open("wb") as copy:
            while chunk := stream.read(CHUNK_BYTES):
                self._spend(len(chunk), source)
                copy.write(chunk)
        return path

    def _new_path(self, source: InputFile) -> Path:
        self._count += 1
        require(
            self._count <= MAX_FILES,
            f"{source.label} holds over {MAX_FILES:,} files. Pack one day's files alone.",
        )
        return self._folder / str(self._count)

    def _spend(self, size_bytes: int, source: InputFile) -> None:
        self._size_bytes += size_bytes
        require(
            self._size_bytes <= self._limit_bytes,
            f"{source.label} unpacks to over {self._limit_bytes / 1024**3:.3g} GB. "
            "Pack one day's files alone.",
        )


@contextmanager
def unpacking(limit_bytes: int = MAX_UNPACKED_BYTES) -> Iterator[Unpacker]:
    """What it unpacks lasts until the block ends."""
    with tempfile.TemporaryDirectory(
        prefix="sectorwise-unpacked-", ignore_cleanup_errors=True
    ) as folder:
        yield Unpacker(Path(folder), limit_bytes)


def _member(archive: InputFile, name: str, path: Path) -> InputFile:
    # A Windows path splits at both kinds of slash.
    return InputFile(path, PureWindowsPath(name).name, f"{name} in {archive.label}")


def _is_litter(path: Path | PureWindowsPath) -> bool:
    """What file managers and Excel leave beside a user's files."""
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$"))

"""Read a day or a season from uploaded files: its tables, a workbook, or an archive of either."""

import os
import shutil
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import TypeVar

from airday.day.day import Day
from airday.files.day_files import FORMAT_FILE, SECTORS_FILE, read_day
from airday.files.season_files import read_season
from airday.season.season import Season
from airday.system.archives import InputFile, unpacking
from airday.system.errors import InputError, require
from airday.tables.schema import DateOrder
from airday.tables.sources import TABLE_SUFFIXES

MAX_UPLOAD_UNPACKED_BYTES = 2 * 1024**3
Read = TypeVar("Read", Day, Season)


def read_uploaded_day(
    uploads: Sequence[tuple[str, bytes]], date_order: DateOrder | None = None
) -> Day:
    day = _read_uploads(uploads, "day", lambda folder: read_day(folder, date_order=date_order))
    return replace(day, _source=None)


def read_uploaded_season(
    uploads: Sequence[tuple[str, bytes]], date_order: DateOrder | None = None
) -> Season:
    return _read_uploads(uploads, "season", lambda at: read_season(at, date_order=date_order))


def _read_uploads(
    uploads: Sequence[tuple[str, bytes]], noun: str, read: Callable[[Path], Read]
) -> Read:
    """From each file's name and content. Messages name the files as the user knows them."""
    require(len(uploads) > 0, f"Choose the {noun}'s files first.")
    with (
        tempfile.TemporaryDirectory(prefix="sectorwise-upload-") as scratch,
        unpacking(MAX_UPLOAD_UNPACKED_BYTES) as unpacker,
    ):
        folder = Path(scratch, noun)
        folder.mkdir()
        for number, (name, content) in enumerate(uploads):
            upload = InputFile(Path(scratch, str(number)), PureWindowsPath(name).name, name)
            upload.path.write_bytes(content)
            for file in unpacker.opened(upload):
                _put_in(folder, file)

        def as_uploaded(message: str) -> str:
            return message.replace(f"{folder}{os.sep}", "").replace(str(folder), "The upload")

        try:
            found = read(folder)
        except InputError as error:
            raise InputError(as_uploaded(str(error))) from error
    name = PureWindowsPath(uploads[0][0]).stem if len(uploads) == 1 else "upload"
    return replace(found, name=name, warnings=tuple(map(as_uploaded, found.warnings)))


def read_day_or_archive(path: Path) -> Day:
    if path.is_file() and path.suffix.lower() != ".xlsx":
        day = read_uploaded_day([(path.name, path.read_bytes())])
        return replace(day, _source=str(path.resolve()))
    return read_day(path)


def _put_in(folder: Path, file: InputFile) -> None:
    if file.name.lower().endswith((*TABLE_SUFFIXES, SECTORS_FILE, FORMAT_FILE)):
        target = folder / file.name
        twice = f"The upload has {file.name} twice. Upload one {folder.name} alone."
        require(not target.exists(), twice)
        shutil.move(file.path, target)

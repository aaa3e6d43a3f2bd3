"""Read a day from uploaded files: its tables, a workbook, or an archive of either."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from airday.day.day import Day
from airday.files.day_files import FORMAT_FILE, SECTORS_FILE, read_day
from airday.system.archives import InputFile, unpacking
from airday.system.errors import InputError, require
from airday.tables.schema import DateOrder
from airday.tables.sources import TABLE_SUFFIXES

MAX_UPLOAD_UNPACKED_BYTES = 2 * 1024**3


def read_uploaded_day(
    uploads: Sequence[tuple[str, bytes]], date_order: DateOrder | None = None
) -> Day:
    """From each file's name and content. Messages name the files as the user knows them."""
    require(len(uploads) > 0, "Choose the day's files first.")
    with (
        tempfile.TemporaryDirectory(prefix="sectorwise-upload-") as scratch,
        unpacking(MAX_UPLOAD_UNPACKED_BYTES) as unpacker,
    ):
        folder = Path(scratch, "day")
        folder.mkdir()
        for number, (name, content) in enumerate(uploads):
            upload = InputFile(Path(scratch, str(number)), PureWindowsPath(name).name, name)
            upload.path.write_bytes(content)
            for file in unpacker.opened(upload):
                _put_in(folder, file)

        def as_uploaded(message: str) -> str:
            return message.replace(f"{folder}{os.sep}", "").replace(str(folder), "The upload")

        try:
            day = read_day(folder, date_order=date_order)
        except InputError as error:
            raise InputError(as_uploaded(str(error))) from error
    name = PureWindowsPath(uploads[0][0]).stem if len(uploads) == 1 else "upload"
    return replace(day, name=name, warnings=tuple(map(as_uploaded, day.warnings)), _source=None)


def read_day_or_archive(path: Path) -> Day:
    if path.is_file() and path.suffix.lower() != ".xlsx":
        day = read_uploaded_day([(path.name, path.read_bytes())])
        return replace(day, _source=str(path.resolve()))
    return read_day(path)


def _put_in(folder: Path, file: InputFile) -> None:
    if file.name.lower().endswith((*TABLE_SUFFIXES, SECTORS_FILE, FORMAT_FILE)):
        target = folder / file.name
        require(not target.exists(), f"The upload has {file.name} twice. Upload one day alone.")
        shutil.move(file.path, target)

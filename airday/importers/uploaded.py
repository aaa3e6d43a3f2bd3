"""Import a schedule from uploaded files, of which nothing stays on disk."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from airday.importers.importer import Imported, import_files
from airday.importers.options import Importing
from airday.system.errors import InputError, require
from airday.system.progress import Progress

# A file's name and its content.
Upload = tuple[str, bytes]


def import_uploads(
    schedules: Sequence[Upload],
    airspace: Sequence[Upload],
    capacities: Upload | None,
    options: Importing,
    flows: Upload | None = None,
) -> Imported:
    """The account and any error name the files as the user knows them."""
    require(len(schedules) > 0, "Choose the schedule's file first.")
    with tempfile.TemporaryDirectory(prefix="sectorwise-upload-") as scratch:
        folder, out = Path(scratch, "files").resolve(), Path(scratch, "day")
        folder.mkdir()

        def saved(upload: Upload) -> Path:
            path = folder / PureWindowsPath(upload[0]).name
            require(not path.exists(), f"Two files are called {upload[0]}. Rename one.")
            path.write_bytes(upload[1])
            return path

        def as_uploaded(text: str) -> str:
            return text.replace(f"{folder}{os.sep}", "")

        files = [saved(upload) for upload in schedules]
        options = replace(
            options,
            airspace=[saved(upload) for upload in airspace],
            capacities=None if capacities is None else saved(capacities),
            flows=None if flows is None else saved(flows),
        )
        try:
            done = import_files("schedule", files, out, options, Progress(), replace=False)
        except InputError as error:
            raise InputError(as_uploaded(str(error))) from error
    account = replace(
        done.account,
        rows_read={as_uploaded(file): rows for file, rows in done.account.rows_read.items()},
        warnings=tuple(map(as_uploaded, done.account.warnings)),
        assumed=tuple(map(as_uploaded, done.account.assumed)),
    )
    notes = done.notes.assign(source=done.notes["source"].map(as_uploaded))
    return replace(done, day=replace(done.day, name=files[0].stem), account=account, notes=notes)

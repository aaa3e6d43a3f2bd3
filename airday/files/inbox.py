"""An inbox of days, and the record of which of them have been dealt with as they now are."""

import hashlib
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, Literal

from airday.system.errors import require
from airday.system.folders import home_folder, write_whole
from airday.system.locks import taken_if_free

DAY_FILE_ENDINGS = (".xlsx", ".zip", ".7z")
# What browsers and copying tools call a file until it is whole.
UNFINISHED_ENDINGS = (".part", ".partial", ".filepart", ".tmp", ".crdownload")

State = Literal["due", "copying", "unchanged"]


class Inbox:
    """Nothing is written into it. Other `options` make every day due again."""

    def __init__(self, folder: Path, options: str, settle_s: float) -> None:
        require(folder.is_dir(), f"The inbox {folder} is not a folder. Create it first.")
        self._folder, self._options, self._settle_s = folder.resolve(), options, settle_s
        self._file = home_folder() / "inboxes" / f"{_digest(str(self._folder))}.json"

    @contextmanager
    def round(self) -> Iterator[bool]:
        """False while another round is under way."""
        held = taken_if_free(self._file.with_suffix(".lock"))
        with held or nullcontext():
            yield held is not None

    def days(self) -> list[Path]:
        return [
            entry
            for entry in sorted(self._folder.iterdir())
            if not entry.name.startswith((".", "~$"))
            and (entry.is_dir() or entry.suffix.lower() in DAY_FILE_ENDINGS)
        ]

    def look_at(self, day: Path) -> tuple[State, str]:
        """The day's state, and a stamp that changes when any of its files does."""
        try:
            files = {file: file.stat() for file in [day, *sorted(day.glob("*"))]}
        except FileNotFoundError:
            return "copying", ""
        facts = [(file.name, of.st_size, of.st_mtime_ns) for file, of in files.items()]
        stamp = _digest(repr([self._options, facts]))
        if self._record().get(day.name, {}).get("stamp") == stamp:
            return "unchanged", stamp
        # A copy may be given its original's time of change, but not its time of status change.
        moments = [moment for of in files.values() for moment in (of.st_mtime, of.st_ctime)]
        is_fresh = any(abs(time.time() - moment) < self._settle_s for moment in moments)
        is_unfinished = any(file.suffix.lower() in UNFINISHED_ENDINGS for file in files)
        return "copying" if is_fresh or is_unfinished else "due", stamp

    def planned_with(self, day: Path, day_id: str | None) -> str | None:
        """The options that the day was last planned with, if its files still hold the same."""
        planned_id, options = self._record().get(day.name, {}).get("planned", (None, None))
        return options if day_id is not None and planned_id == day_id else None

    def close(self, day: Path, stamp: str, day_id: str | None) -> None:
        """Leave the day alone until it changes. It has no id if it was refused."""
        record = self._record() | {day.name: {"stamp": stamp, "planned": [day_id, self._options]}}
        write_whole(self._file, json.dumps(record, indent=1))

    def _record(self) -> dict[str, Any]:
        return dict(json.loads(self._file.read_bytes())) if self._file.exists() else {}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]

"""An inbox of days, and the record of which of them have been dealt with as they now are."""

import hashlib
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, Literal, NamedTuple

from airday.system.errors import require
from airday.system.folders import home_folder, write_whole
from airday.system.locks import taken_if_free

DAY_FILE_ENDINGS = (".xlsx", ".zip", ".7z")
# What browsers and copying tools call a file until it is whole.
UNFINISHED_ENDINGS = (".part", ".partial", ".filepart", ".tmp", ".crdownload")

State = Literal["due", "copying", "unchanged"]


class Dealt(NamedTuple):
    """A day that was refused has no id. Earlier releases recorded only the id and the options."""

    day_id: str | None
    options: str
    date: str | None = None
    run_id: str | None = None
    after_run_id: str | None = None
    verdict: str | None = None
    reason: str = ""


class Inbox:
    """Nothing is written into it. Other `options` make every day due again."""

    def __init__(self, folder: Path, options: str, settle_s: float) -> None:
        require(folder.is_dir(), f"The inbox {folder} is not a folder. Create it first.")
        self.folder, self._options, self._settle_s = folder.resolve(), options, settle_s
        self._file = home_folder() / "inboxes" / f"{_digest(str(self.folder))}.json"

    @contextmanager
    def round(self) -> Iterator[bool]:
        """False while another round is under way."""
        held = taken_if_free(self._file.with_suffix(".lock"))
        with held or nullcontext():
            yield held is not None

    def days(self) -> list[Path]:
        return [
            entry
            for entry in sorted(self.folder.iterdir())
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

    def dealt_with(self, day: Path) -> Dealt | None:
        """What became of the day when it was last dealt with, even if it has changed since."""
        if (entry := self._record().get(day.name)) is None:
            return None
        known = {name: entry[name] for name in Dealt._field_defaults if name in entry}
        return Dealt(*entry["planned"], **known)

    def close(self, day: Path, stamp: str, dealt: Dealt) -> None:
        """Leave the day alone until it changes."""
        entry = {"stamp": stamp, "planned": [dealt.day_id, self._options]}
        entry |= {name: getattr(dealt, name) for name in Dealt._field_defaults}
        write_whole(self._file, json.dumps(self._record() | {day.name: entry}, indent=1))

    def _record(self) -> dict[str, Any]:
        return dict(json.loads(self._file.read_bytes())) if self._file.exists() else {}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]

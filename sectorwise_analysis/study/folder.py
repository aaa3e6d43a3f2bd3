"""A study's folder. Each finished piece is a file of its own, so a study can resume anywhere."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from airday.day.day import Day
from airday.files.day_files import format_of, write_day
from airday.system.errors import InputError, require
from airday.system.folders import check_writable, home_folder, is_vacant, whole_folder, write_whole
from airday.system.locks import home_lock, taken_if_free
from airday.system.progress import Progress
from sectorwise_analysis.study.options import Scenario

FORMAT_VERSION = 3
STUDY_FILE = "study.json"
BASELINE, KNOCK_ON = "baseline", "knock-on"

RESTRICTIONS, FUNCTION = "restrictions", "function"
Record = dict[str, Any]


def run_name(scenario: Scenario, seed: int) -> str:
    return f"{scenario.algorithm}-{scenario.criterion}-seed-{seed}"


class StudyFolder:
    """`options` holds all that shapes a run. Seeds and scenarios do not, so may be added."""

    def __init__(self, day: Day, options: Record, out: Path | None) -> None:
        self.day, self.options = day, {"day_id": day.day_id} | options
        digest = hashlib.sha256(json.dumps(self.options, sort_keys=True).encode()).hexdigest()
        self.path = (out or home_folder() / "studies" / digest[:12]).resolve()
        check_writable(self.path)
        if not is_vacant(self.path):
            self._check_is_same_study()

    @contextmanager
    def held(self, progress: Progress) -> Iterator[None]:
        """Create the folder if it is new. A second command waits, then finds the runs finished."""
        with home_lock("new-study"):
            if is_vacant(self.path):
                with whole_folder(self.path) as draft:
                    write_day(self.day, draft / "day")
                    header = {"format_version": format_of(self.day), "day_name": self.day.name}
                    text = json.dumps(header | {"options": self.options}, indent=2)
                    write_whole(draft / STUDY_FILE, text)
        self._check_is_same_study()
        if (lock := taken_if_free(self.path / ".lock")) is None:
            with progress.stage("wait"):
                progress.advanced("wait", f"it is working on {self.path}", 0)
                lock = FileLock(self.path / ".lock").acquire()
        with lock:
            yield

    def has(self, name: str) -> bool:
        return self._file(name).exists()

    def has_run(self, name: str, restrictions: list[str], function: str | None = None) -> bool:
        """Not if its links were made under other restrictions, as an earlier release's may have
        been, or if the user's function of that name was another.
        """
        if not self.has(name):
            return False
        record = self.load(name)
        return (record.get(RESTRICTIONS, []), record.get(FUNCTION)) == (restrictions, function)

    def save(self, name: str, record: Record) -> None:
        write_whole(self._file(name), json.dumps(record))

    def load(self, name: str) -> Record:
        try:
            return dict(json.loads(self._file(name).read_bytes()))
        except ValueError as error:
            raise InputError(
                f"{self._file(name)} is damaged. Delete it, and it is redone."
            ) from error

    def _file(self, name: str) -> Path:
        return self.path / "finished" / f"{name}.json"

    def _check_is_same_study(self) -> None:
        try:
            stored = json.loads((self.path / STUDY_FILE).read_bytes())
            version, options = stored["format_version"], stored["options"]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{self.path} is neither empty nor a study, so it is left alone. "
                "Name another --out."
            ) from error
        require(version <= FORMAT_VERSION, f"{self.path} is from a newer Sectorwise. Upgrade it.")
        differences = [
            f"{name} is {options.get(name, 'not set')} there "
            f"and {self.options.get(name, 'not set')} here"
            for name in self.options | options
            if options.get(name) != self.options.get(name)
        ]
        require(
            not differences,
            f"{self.path} holds a study made with other options: {'; '.join(differences)}. "
            "Give the same options to resume it, or name another --out.",
        )

"""Read and write a run's summary.json, which also holds the fingerprints of the run's files."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import MISSING, asdict, fields
from datetime import datetime
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from airday.files.fingerprints import Fingerprints, changes_in, record_fingerprint
from airday.files.season_summary import SEASON_RUN_FORMAT
from airday.files.summary import FORMAT_VERSION, SUMMARY_FILE, Summary
from airday.plans.rules import Rules
from airday.system.errors import InputError, require
from airday.system.folders import write_whole
from airday.system.options import group_from

# Earlier releases pass over a key that they do not know, but not over a file.
FINGERPRINTS = "fingerprints"
# No figure depends on these.
LABELS = ("name", "created", "seconds", "source_run_id")
Record = dict[str, Any]


class NewerRunError(InputError):
    """It is not damaged, and this release cannot tell which of its files are the user's."""


def summary_in(folder: Path, record: Record) -> Summary:
    require(
        not is_of_season(record),
        f"Run {record['run_id']} is of a season, and this needs a day's run. `explain`, `compare`, "
        "`export` and `remove` take a season's.",
    )
    try:
        summary = Summary(**typed_fields(Summary, record))
    except ValueError as error:
        raise damage(folder, [f"in {SUMMARY_FILE}, {error}"]) from error
    try:
        # Values of the right types can still be out of range, or lack others that go with them.
        datetime.fromisoformat(summary.created)
        group_from(Rules, summary.options)
        str(summary)
    except (InputError, ArithmeticError, ValueError, LookupError, TypeError) as error:
        fault = f"{SUMMARY_FILE} has a date, an option or a figure that no run has"
        raise damage(folder, [fault]) from error
    return summary


def read_record(folder: Path) -> Record:
    """It is known to be a run's, and to have its ids. Anything else in it may be damaged."""
    try:
        record: Record = json.loads((folder / SUMMARY_FILE).read_bytes())
        is_season = is_of_season(record)
        if record["format_version"] > (SEASON_RUN_FORMAT if is_season else FORMAT_VERSION):
            raise NewerRunError(f"{folder} was written by a newer Sectorwise. Upgrade to open it.")
        if not re.fullmatch(
            r"[\w-]+", record["run_id"] + record["season_id" if is_season else "day_id"]
        ):
            raise ValueError("Both ids become parts of file names.")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{folder} is not a run's folder: its {SUMMARY_FILE} is missing or damaged. "
            "`sectorwise runs` lists the runs."
        ) from error
    return record


def is_of_season(record: Record) -> bool:
    return "kind" in record and record["kind"] == "season"


def typed_fields(kind: type, record: Record) -> Record:
    """The record's values for a dataclass. Raises ValueError, with a clause, if one is unfit."""
    values = {}
    for field in fields(kind):
        if field.name in record:
            value = values[field.name] = record[field.name]
            if not _fits(value, _types_of(kind)[field.name]):
                raise ValueError(f"{field.name} cannot be {json.dumps(value)[:60]}")
        elif field.default is MISSING and field.default_factory is MISSING:
            raise ValueError(f"{field.name} is missing")
    return values


def summary_text(summary: Any, files: Mapping[str, str] | None) -> str:
    """For any dataclass of figures. `files` are the fingerprints of the run's other files."""
    record = asdict(summary)
    if files is not None:
        record[FINGERPRINTS] = {**files, SUMMARY_FILE: _fingerprint(record)}
    return json.dumps(record, indent=2) + "\n"


def write_summary(folder: Path, summary: Any, files: Mapping[str, str] | None) -> None:
    write_whole(folder / SUMMARY_FILE, summary_text(summary, files))


def recorded_files(folder: Path, record: Record) -> Fingerprints | None:
    """The fingerprints of the files beside summary.json. None if an earlier release wrote it."""
    if FINGERPRINTS not in record:
        return None
    if not _fits(record[FINGERPRINTS], Fingerprints):
        raise damage(folder, [f"{SUMMARY_FILE} has been changed"])
    return {name: mark for name, mark in record[FINGERPRINTS].items() if name != SUMMARY_FILE}


def changes_since_saved(folder: Path, record: Record) -> list[str]:
    """A clause for each file that has changed, the summary among them."""
    if (files := recorded_files(folder, record)) is None:
        return []
    is_edited = record[FINGERPRINTS].get(SUMMARY_FILE) != _fingerprint(record)
    return changes_in(folder, files) + [f"{SUMMARY_FILE} has been changed"] * is_edited


def damage(folder: Path, faults: list[str], remedy: str = "") -> InputError:
    return InputError(
        f"The run in {folder} is not as it was saved: {'; '.join(faults)}. Restore it from a copy, "
        f"or plan again. `sectorwise remove` deletes it. {remedy}".rstrip()
    )


def _fingerprint(record: Record) -> str:
    left_out = (*LABELS, FINGERPRINTS)
    return record_fingerprint({key: value for key, value in record.items() if key not in left_out})


_types_of = cache(get_type_hints)


def _fits(value: Any, kind: Any) -> bool:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return any(_fits(value, part) for part in parts)
    if origin is list:
        return isinstance(value, list) and all(_fits(item, parts[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_fits(item, parts[1]) for item in value.values())
    if kind is float:
        return type(value) is int or (type(value) is float and not math.isnan(value))
    return kind is Any or type(value) is kind

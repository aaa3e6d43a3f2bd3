"""Read a run's summary.json."""

import json
import re
from dataclasses import fields
from pathlib import Path

from airday.files.summary import FORMAT_VERSION, SUMMARY_FILE, Summary
from airday.system.errors import InputError


def read_summary(folder: Path) -> Summary:
    path = folder / SUMMARY_FILE
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(f"{folder} was written by a newer Sectorwise. Upgrade to open it.")
        if not re.fullmatch(r"[\w-]+", stored["run_id"] + stored["day_id"]):
            raise ValueError("Both ids become parts of file names.")
        return Summary(**{f.name: stored[f.name] for f in fields(Summary) if f.name in stored})
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{folder} is not a run's folder: its {SUMMARY_FILE} is missing or damaged. "
            "`sectorwise runs` lists the runs."
        ) from error

"""Read the lists of records in a JSON file, or in one with a record on each line."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airday.system.errors import InputError, require
from airday.tables.delimited import decode_start, read_text

# Enough for the days of a week, without spelling out a whole track.
ITEMS_KEPT = 7
BEGINNING = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')


def is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json" or BEGINNING.match(decode_start(path)) is not None


def json_lists(path: Path, label: str) -> dict[str, pd.DataFrame]:
    """By the keys that lead to each. A nested value's heading is like departure.iata."""
    text = read_text(path, label, [])
    try:
        lists = {key: pd.json_normalize(records) for key, records in _lists(_parsed(text), "")}
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{label} is not readable JSON ({error}). Save it again, or as a CSV table."
        ) from error
    require(
        len(lists) > 0,
        f"{label} holds no list of records, so it is no table. Give a list with an object for "
        "each row, or a CSV table.",
    )
    return {key: records.astype(object).map(flat_cell) for key, records in lists.items()}


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]


def _lists(value: Any, key: str) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _lists(inner, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        yield key, [item if isinstance(item, dict) else {} for item in value]


def flat_cell(value: Any) -> Any:
    """Text for what pandas cannot count, and for True, which it takes for 1."""
    if isinstance(value, list | np.ndarray):
        return " ".join(map(str, value[:ITEMS_KEPT]))
    return str(value) if isinstance(value, bool | dict) else value

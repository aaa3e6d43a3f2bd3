"""Take values from a what-if's entries. `place` names the entry in messages."""

import math
from collections.abc import Collection, Mapping
from datetime import date
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from airday.day.units import within
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from airday.tables.spelling import composed
from airday.tables.times import parse_epoch_seconds, time_text, utc_times

Entry = Mapping[str, Any]


def check_keys(entry: object, known: Collection[str], place: str) -> None:
    if not isinstance(entry, Mapping):
        raise InputError(f"{place}: this should be a table with the keys {', '.join(known)}.")
    for key in entry:
        require(key in known, f"{place}: there is no key {key!r}.{did_you_mean(str(key), known)}")


def number(value: object, place: str, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= most:
        raise InputError(f"{place} is {value!r}. Give a number from 0 to {most:,}, without quotes.")
    return value


def moment(entry: Entry, key: str, place: str) -> pd.Timestamp | None:
    if (value := entry.get(key)) is None:
        return None
    text = value.isoformat() if isinstance(value, date) else str(value)
    try:
        # Year first, since nothing here could tell 01/09 from 09/01.
        seconds = parse_epoch_seconds(text, None, key) if text[:4].isdigit() else math.nan
    except ValueError:
        seconds = math.nan
    require(
        not math.isnan(seconds),
        f"{place}: {key} is {text}. Write it like 18:00, 18 Apr 18:00 or 2008-04-18T18:00:00Z.",
    )
    return utc_times([seconds // 60])[0]


def period(entry: Entry, place: str) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
    start, end = moment(entry, "start", place), moment(entry, "end", place)
    require(start is None or end is None or start < end, f"{place}: end is not after start.")
    return start, end


def matching_names(names: Collection[str], pattern: str, refusal: str) -> list[str]:
    """A real name is taken as it is, even if it looks like a glob."""
    pattern = composed(pattern)
    found = [name for name in names if composed(name) == pattern] or [
        name for name in names if fnmatchcase(composed(name), pattern)
    ]
    if not found:
        raise InputError(f"{refusal} {pattern!r}.{did_you_mean(pattern, names)}")
    return found


def whole(entry: Entry, key: str, place: str, least: int, most: int) -> int | None:
    if key not in entry:
        return None
    value = number(entry[key], f"{place}: {key}", most)
    require(
        value % 1 == 0 and value >= least,
        f"{place}: {key} is {value}. Give a whole number, {least} or more.",
    )
    return int(value)


def signed(entry: Entry, key: str, place: str, noun: str, most: int) -> int:
    value = entry[key]
    if isinstance(value, bool) or value not in range(-most, most + 1):
        raise InputError(
            f"{place}: {key} is {value!r}. Give a whole number of {noun} such as -1, "
            "without quotes."
        )
    return int(value)


def matched_periods(rows: pd.DataFrame, entry: Entry, place: str, runs: str) -> pd.DataFrame:
    """The parts of the rows in the entry's period. `runs` begins the sentence on their span."""
    matched = within(rows, *period(entry, place))
    require(
        len(matched) > 0,
        f"{place}: its period matches nothing. {runs} from "
        f"{time_text(rows['start'].min())} to {time_text(rows['end'].max())}.",
    )
    return matched

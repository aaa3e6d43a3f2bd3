"""Put periods that have only times of day, such as 05:00 to 21:00, on dates."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from airday.tables.clocks import CLOCK, DOTTED, clock_time
from airday.tables.schema import DAY_MIN
from airday.tables.table import Table
from airday.tables.times import time_text


def has_times_of_day(texts: Table) -> bool:
    return bool(_minutes(texts.rows["start"]).notna().any())


def on_dates(texts: Table, dates: Sequence[datetime.date]) -> Table:
    """A period that runs over midnight holds at both ends of a date. Rows keep their numbers."""
    if not has_times_of_day(texts):
        return texts
    rows = texts.rows
    start, end = _minutes(rows["start"]), _minutes(rows["end"])
    texts.refuse(
        start.isna() != end.isna(),
        lambda row: f"of {row['start']!r} and {row['end']!r}, only one is a time of day",
        "Write both like 06:30, or both like 2017-09-01T06:30Z.",
    )
    # A period that ends at 05:59 counts that minute in.
    end += end % 60 == 59
    texts.refuse(
        (start == end) & (start % DAY_MIN != 0),
        lambda row: f"the period starts and ends at {row['start']}",
        "Correct it. A whole day is 00:00 to 24:00.",
    )
    start, end = start % DAY_MIN, (end - 1) % DAY_MIN + 1
    wraps = end <= start
    spans = ((start.notna(), start, end.mask(wraps, DAY_MIN)), (wraps, 0 * start, end))
    parts = [rows[start.isna()]]
    for date in dates:
        for is_in, first, last in spans:
            edges = {"start": _texts(date, first[is_in]), "end": _texts(date, last[is_in])}
            parts.append(rows[is_in].assign(**edges))
    return replace(texts, rows=pd.concat(parts).astype("str").sort_index(kind="stable"))


def _minutes(texts: pd.Series) -> pd.Series:
    """From midnight in UTC, or NaN for what is not a time of day."""
    return texts.map({text: _minute(text) for text in texts.unique()}).astype(float)


def _minute(text: str) -> float:
    found = CLOCK.fullmatch(DOTTED.sub(r"\1:\2", text))
    if found is None or found["day"]:
        return np.nan
    written = clock_time(found)
    wall_s = written.wall_s
    # In a timetable 6 is 00:06, but a period starts on the hour.
    if text.isdigit() and len(text) <= 2:
        wall_s = 3600 * int(text) if int(text) <= 24 else np.nan
    return float(wall_s - np.nan_to_num(written.offset_s)) / 60


def _texts(date: datetime.date, minutes: pd.Series) -> list[str]:
    midnight = datetime.datetime.combine(date, datetime.time(), datetime.UTC)
    return [time_text(midnight + datetime.timedelta(minutes=minute)) for minute in minutes]

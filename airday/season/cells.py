"""Bring a season's times, dates, days and words into one spelling, and read that as numbers."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from airday.season.schema import CLASSES
from airday.system.arrays import Ints, ints
from airday.tables.clocks import CLOCK, DOTTED, clock_time
from airday.tables.schema import DAY_MIN, name_key
from airday.tables.spelling import composed
from airday.tables.table import Table
from airday.tables.weekdays import WEEK, days_of_operation

Spell = Callable[[str], str | None]
# A spreadsheet holds a time as a moment of its first day, and 24:00 as one whole day.
SPREADSHEET_DAY = re.compile(r"^(1899-12-3[01]|0 days) ")
WHOLE_DAY = re.compile(r"1 days?,? 0?0:00:00|1900-01-01 00:00:00")
YES_OR_NO = dict.fromkeys(["1", "10", "true", "yes", "y", "x"], "1") | dict.fromkeys(
    ["0", "00", "false", "no", "n"], "0"
)
CLASS_NAMES = {name_key(name): name for name in CLASSES}


def respelt(table: Table) -> Table:
    """Refuses a cell that cannot be read."""
    rows = table.rows.copy()
    for name in rows.columns:
        if name in ("departure", "historic_departure", "start_time", "end_time"):
            rows[name] = _clocks(table, name)
        elif name in ("first_date", "last_date"):
            rows[name] = _dates(table, name)
        elif name == "days":
            remedy = "Give the days with Monday as 1, such as 1234500 for Monday to Friday."
            rows[name] = _each(table, name, _days, "names no day of the week", remedy)
        elif name == "priority":
            remedy = f"Use one of: {', '.join(CLASSES)}."
            rows[name] = _each(table, name, _by_key(CLASS_NAMES), "is unknown", remedy)
        elif name == "together":
            rows[name] = _each(table, name, _by_key(YES_OR_NO), "is not yes or no", "Give 1 or 0.")
        elif rows[name].dtype == "str":  # the two Unicode forms of an accent are one name
            rows[name] = _each(table, name, composed, "", "")
    return replace(table, rows=rows)


def clock_text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def clock_texts(minutes: Ints) -> pd.Series:
    """Times of day, whichever day they fall on."""
    return pd.Series(np.array([*map(clock_text, range(DAY_MIN))])[minutes % DAY_MIN], dtype="str")


def clock_minutes(texts: pd.Series, empty: int = 0) -> Ints:
    return _numbers(texts, lambda text: 60 * int(text[:2]) + int(text[3:]), empty)


def day_numbers(texts: pd.Series, empty: int = 0) -> Ints:
    """Days since 1970."""
    return _numbers(texts, lambda text: int(np.datetime64(text, "D").astype(int)), empty)


def date_texts(numbers: Ints) -> list[str]:
    return list(map(str, numbers.astype("datetime64[D]")))


def weekday_bits(texts: pd.Series) -> Ints:
    """With 1 << 1 for Monday. An empty text means every day."""
    return _numbers(texts, days_of_operation, days_of_operation("daily"))


def weekdays(day_number: Ints) -> Ints:
    """1 January 1970 was a Thursday."""
    return (day_number + 3) % 7 + 1


def _numbers(texts: pd.Series, read: Callable[[str], int], empty: int) -> Ints:
    codes, distinct = pd.factorize(texts)
    return ints([read(text) if text else empty for text in distinct])[codes]


def _each(table: Table, name: str, spell: Spell, fault: str, remedy: str) -> pd.Series:
    codes, distinct = pd.factorize(table.rows[name])
    spelt = pd.array([text and spell(text) for text in distinct], dtype="str").take(codes)
    table.refuse(pd.isna(spelt), lambda row: f"{name} {row[name]!r} {fault}", remedy)
    return pd.Series(spelt, table.rows.index)


def _by_key(known: dict[str, str]) -> Spell:
    return lambda text: known.get(name_key(text))


def _days(text: str) -> str | None:
    bits = days_of_operation(text) if not re.search(r"[89]", text) else 0
    return "".join(str(day * (bits >> day & 1)) for day in WEEK) if bits else None


def _clocks(table: Table, name: str) -> pd.Series:
    # 5 is five past midnight only beside times such as 1540, and may otherwise be five o'clock.
    is_hhmm = bool(table.rows[name].str.match(r"[0-9]{3}").any())

    def spell(text: str) -> str | None:
        text = "24:00" if WHOLE_DAY.fullmatch(text) else SPREADSHEET_DAY.sub("", text)
        match = CLOCK.fullmatch(text if is_hhmm else DOTTED.sub(r"\1:\2", text))
        if match is None or (match["hhmm"] and not is_hhmm and not match["half"]):
            return None
        time = clock_time(match)
        # An offset would move the dates too.
        is_plain = not np.nan_to_num([time.offset_s, time.days_later, time.day]).any()
        return clock_text(int(time.wall_s) // 60) if is_plain and time.is_clock else None

    return _each(table, name, spell, "is not a time of day in UTC", "Write it like 06:30.")


def _dates(table: Table, name: str) -> pd.Series:
    moments = table.rows[name]
    table.refuse(
        moments.notna() & (moments != moments.dt.floor("D")),
        lambda row: f"{name} has a time of day, {row[name]:%H:%M} in UTC",
        "Give the date alone, like 2020-03-29.",
    )
    codes, distinct = pd.factorize(moments)
    # A missing date has code -1, which picks the empty text at the end.
    texts = pd.array([*(f"{date:%Y-%m-%d}" for date in distinct), ""], dtype="str")
    return pd.Series(texts.take(codes), moments.index)

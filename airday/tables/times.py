"""Read times as people spell them. One with no offset is UTC."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone

import dateutil.parser
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from airday.system.arrays import Ints, ints
from airday.system.errors import InputError
from airday.tables.schema import DateOrder
from airday.tables.table import Table

YEARS = range(1970, 2200)
# What a period with no start or no end is given. Every release can read both.
OPEN_EDGES = {
    "start": datetime(YEARS[0], 1, 1, tzinfo=UTC),
    "end": datetime(YEARS[-1], 12, 31, tzinfo=UTC),
}
YEAR_LAST = re.compile(r"(\d{1,2})[./-] ?(\d{1,2})[./-] ?(\d{4}|\d{2})(?!\d),?(.*)")
END_OF_DAY = re.compile(r"(?<=[T ])24:00(?::00)?")
UTC_BEFORE_OFFSET = re.compile(r"(?:UTC|GMT) ?(?=[+-])", re.IGNORECASE)


def decide_date_order(tables: Sequence[Table], usual: DateOrder | None = None) -> DateOrder | None:
    """Whether 01/09/2017 starts with the day, judged once from all the tables.

    A number above 12 settles it, and so does a date written both this way and year first. Failing
    that it is the `usual` order, if there is one.
    """
    evidence: dict[DateOrder, str] = {}
    open_dates: dict[str, str] = {}
    plain_days = set()
    for table, texts in _time_columns(tables):
        for row, text in texts.drop_duplicates().items():
            place = f"{table.source}, row {row}: {text!r}"
            if (match := YEAR_LAST.fullmatch(text)) is None:
                plain_days.add(text[:10])
            elif int(match[1]) > 12 >= int(match[2]):
                evidence.setdefault("dmy", place)
            elif int(match[2]) > 12 >= int(match[1]):
                evidence.setdefault("mdy", place)
            elif int(match[1]) != int(match[2]):
                open_dates.setdefault(text, place)
    if len(evidence) > 1:
        raise InputError(
            f"{evidence['dmy']} has the day first, but {evidence['mdy']} has the month first. "
            "Write all dates in one way, best as 2017-09-01T06:30Z."
        )
    if evidence or not open_dates:
        return next(iter(evidence), None)
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    fitting = [
        order
        for order in orders
        if any(_year_first(text, order)[:10] in plain_days for text in open_dates)
    ]
    if len(fitting) != 1 and usual is not None:
        return usual
    if len(fitting) != 1:
        raise InputError(
            f"{next(iter(open_dates.values()))} could have the day or the month first. "
            "Say which with --date-order dmy or --date-order mdy."
        )
    return fitting[0]


def parse_epoch_seconds(text: str, order: DateOrder | None, edge: str | None = None) -> float:
    """Raises ValueError for anything but a whole date with an optional time and offset.

    As a period's `edge`, "start" or "end", a date beyond all believable ones means it has none.
    """
    text = _year_first(" ".join(text.split()), order)
    text, next_days = END_OF_DAY.subn("00:00", text)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = _parse_freely(text)
    if moment.year not in YEARS:
        if edge == ("start" if moment.year < YEARS[0] else "end"):
            return OPEN_EDGES[edge].timestamp()
        raise ValueError(text)
    moment = moment.replace(tzinfo=moment.tzinfo or UTC) + timedelta(days=next_days)
    # Spreadsheets hold times as fractions of a day, so 06:03 can come back as 06:02:59.999.
    return round(moment.timestamp())


def epoch_minutes(times: pd.Series) -> Ints:
    return ints(times.to_numpy(dtype="datetime64[s]").astype("datetime64[m]").astype(np.int64))


def seconds_since_1970(moments: pd.Series) -> pd.Series:
    """NaN where a moment is missing, or in no believable year."""
    seconds = (moments - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    return pd.Series(seconds.where(moments.dt.year.isin(YEARS)))


def utc_times(epoch_min: ArrayLike) -> pd.DatetimeIndex:
    """NaN becomes NaT."""
    seconds = (np.asarray(epoch_min) * 60).astype("datetime64[s]")
    return pd.DatetimeIndex(seconds).tz_localize(UTC)


def time_text(moment: datetime) -> str:
    return f"{moment:%Y-%m-%dT%H:%MZ}"


def _time_columns(tables: Sequence[Table]) -> list[tuple[Table, pd.Series]]:
    return [
        (table, table.rows[column.name])
        for table in tables
        for column in table.schema.columns
        if column.type == "time" and column.name in table.rows
    ]


def _year_first(text: str, order: DateOrder | None) -> str:
    if (match := YEAR_LAST.fullmatch(text)) is None:
        return text
    month, day = (match[1], match[2]) if order == "mdy" else (match[2], match[1])
    year = match[3] if len(match[3]) == 4 else f"{19 if match[3] >= '70' else 20}{match[3]}"
    if int(month) > 12:
        return ""
    return f"{year}-{month:0>2}-{day:0>2}{match[4]}"


def _parse_freely(text: str) -> datetime:
    # With digits alone, dateutil would guess which of them are the month.
    if not re.search(r"^\d{4}[./-](0?\d|1[0-2])[./-]|[A-Za-z]{3}", text):
        raise ValueError(text)
    # dateutil reads UTC+2 the POSIX way, as two hours behind.
    text = UTC_BEFORE_OFFSET.sub("", text)
    # It also fills in a missing part of the date, which two different defaults expose.
    defaults = [datetime(2000 + n, n, n, tzinfo=UTC) for n in (1, 3)]
    try:
        one, other = (dateutil.parser.parse(text, default=d, tzinfos=_zone) for d in defaults)
    except OverflowError as error:
        raise ValueError(text) from error
    if one.date() != other.date():
        raise ValueError(text)
    return one


def _zone(name: str | None, offset_s: int | None) -> timezone:
    """Abbreviations such as CST mean different offsets in different places, so none is taken."""
    if name and offset_s is None:
        raise ValueError(name)
    return timezone(timedelta(seconds=offset_s or 0))

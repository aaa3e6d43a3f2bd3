"""A schedule's times: whole, or a clock time beside a date; with an offset, local or UTC."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from airday.tables.date_order import DateOrder
from airday.tables.table import Table
from airday.tables.times import parse_epoch_seconds

# 0905, 905, 905.0 and 5 are hhmm. A spreadsheet's time cell comes as 09:05:00.
HHMM = re.compile(r"([0-9]{1,4})(?:[.,]0*)?")
CLOCK = re.compile(
    r"([0-9]{1,2})[:h]([0-5][0-9])(?::[0-5][0-9])? ?(?:([ap])\.?m\.?)?(z| utc)?", re.I
)
HAS_OFFSET = re.compile(r"(z|utc|gmt)$|[0-9]:?[0-9]{2}.*[+-][0-9]{1,2}(:?[0-9]{2})?$", re.I)
DATE_ALONE = re.compile(r"[0-9]{1,4}[./-][0-9]{1,2}[./-][0-9]{1,4}")


def clock_minutes(text: str) -> int | None:
    """Minutes after midnight, up to 24:00. None if the text is not a clock time alone."""
    if match := HHMM.fullmatch(text):
        hours, minutes = divmod(int(match[1]), 100)
    elif match := CLOCK.fullmatch(text):
        hours, minutes = int(match[1]), int(match[2])
        if match[3] and hours <= 12:
            hours = hours % 12 + 12 * (match[3].lower() == "p")
    else:
        return None
    return 60 * hours + minutes if minutes < 60 and 60 * hours + minutes <= 24 * 60 else None


def wall_seconds(
    table: Table, name: str, date_s: pd.Series, order: DateOrder | None
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """The column read as if it were UTC, which times had an offset, and which took `date_s`."""
    texts = table.rows[name]

    def read(text: str) -> tuple[float, bool, bool]:
        has_offset = HAS_OFFSET.search(text) is not None and not DATE_ALONE.fullmatch(text)
        if (minutes := clock_minutes(text)) is not None:
            return 60.0 * minutes, has_offset, True
        try:
            return parse_epoch_seconds(text, order), has_offset, False
        except ValueError:
            return np.nan, False, False

    codes, distinct = pd.factorize(texts)
    values = pd.DataFrame(map(read, distinct), columns=["s", "has_offset", "is_clock"])
    found = (
        values.astype({"s": float, "has_offset": bool, "is_clock": bool})
        .take(codes)
        .set_axis(texts.index)
    )
    table.refuse(
        found["s"].isna() & (texts != ""),
        lambda row: f"{name} {row[name]!r} is not a time",
        "Write it like 2017-09-01T06:30Z, or like 0630 beside a date column.",
    )
    table.refuse(
        found["is_clock"] & date_s.isna(),
        lambda row: f"{name} {row[name]!r} has no date",
        "Add a date column, or give --date.",
    )
    return found["s"] + date_s.where(found["is_clock"], 0), found["has_offset"], found["is_clock"]


def from_local(wall_s: pd.Series, zones: Sequence[str]) -> tuple[pd.Series, pd.Series]:
    """The times in UTC, and which of them fall in a change of the clocks.

    Those are read by the clock as it was before the change. An empty zone is UTC.
    """
    offsets = [_offsets(s, zone) for s, zone in zip(wall_s.tolist(), zones, strict=True)]
    before, after = np.array(offsets, dtype=float).reshape(-1, 2).T
    return wall_s - before, pd.Series(before != after, wall_s.index)


@cache
def _zone(name: str) -> ZoneInfo:
    return ZoneInfo(name)


def _offsets(wall_s: float, zone: str) -> list[float]:
    if not zone or np.isnan(wall_s):
        return [0, 0]
    wall = datetime.fromtimestamp(wall_s, UTC).replace(tzinfo=_zone(zone))
    return [(wall.replace(fold=fold).utcoffset() or timedelta()).total_seconds() for fold in (0, 1)]

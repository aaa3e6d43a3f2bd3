"""A schedule's times: whole, or a clock time beside a date; with an offset, local or UTC."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from airday.importers.records.journeys import DAY_S
from airday.importers.schedule.sheets import Sheet
from airday.tables.clocks import CLOCK, DOTTED, Written, clock_time
from airday.tables.schema import DateOrder
from airday.tables.times import parse_epoch_seconds

HAS_OFFSET = re.compile(r"(z|utc|gmt)$|[0-9]:?[0-9]{2}.*[+-][0-9]{1,2}(:?[0-9]{2})?$", re.I)
HAS_TIME = re.compile(
    r"[0-9][:h][0-9]{2}|[0-9]T[0-9]{2}|[0-9] ?[ap]\.?m|[-/.].*[0-9] [0-9]{4}|^[0-9]{8} [0-9]{4}",
    re.I,
)
EPOCH = re.compile(r"([0-9]{10})(?:[0-9]{3})?(?:\.[0-9]*)?")


def written_times(sheet: Sheet, name: str, order: DateOrder | None) -> pd.DataFrame:
    """A row of Written for each of the table's."""
    table, texts = sheet.table, sheet.table.rows[name]
    codes, distinct = pd.factorize(texts)
    spelt = [str(text) for text in distinct]
    # 15.00 is a quarter past midnight only where the other times are numbers such as 1951.00.
    if any(map(DOTTED.match, spelt)) and not any(re.match(r"[0-9]{3}", text) for text in spelt):
        sheet.assumed.append(f"In {name}, a dot separates hours from minutes: 15.30 is 15:30.")
        spelt = [DOTTED.sub(r"\1:\2", text) if not text.isdigit() else "?" for text in spelt]
    is_epoch = sheet.layout.spelling == "epoch"
    values = pd.DataFrame([_read(text, order, is_epoch) for text in spelt], columns=Written._fields)
    types = dict.fromkeys(Written._fields, float) | {"is_clock": bool, "lacks_time": bool}
    found = values.astype(types).take(codes).set_axis(texts.index)
    table.refuse(
        found["wall_s"].isna() & (texts != ""),
        lambda row: f"{name} {row[name]!r} is not a time",
        "Write it like 2017-09-01T06:30Z, or like 06:30 or 0630 beside a date column.",
    )
    at_midnight = ~found["is_clock"] & (found["wall_s"] % DAY_S == 0)
    # A spreadsheet's date cell comes with the time 00:00.
    are_date_cells = at_midnight.sum() == (texts != "").sum() > 2
    table.refuse(
        found["lacks_time"] | (at_midnight & are_date_cells),
        lambda row: f"{name} {row[name]!r} has no time of day",
        f"Add the time. If it is in another column, give --column {name}=HEADING "
        "and --column date=HEADING.",
    )
    if name == "departure" and spelt and all(re.fullmatch(r"[0-9]{1,2}([.,]0)?", t) for t in spelt):
        table.warn(
            texts != "",
            lambda row: f"{name} {row[name]!r} is read as minutes past midnight",
            "If these are hours, write them like 06:00.",
        )
    return found


def names_its_clock(text: str) -> bool:
    return bool(match["offset"] if (match := CLOCK.fullmatch(text)) else HAS_OFFSET.search(text))


def _read(text: str, order: DateOrder | None, is_epoch: bool) -> Written:
    if match := CLOCK.fullmatch(text):
        return clock_time(match)
    if is_epoch and (match := EPOCH.fullmatch(text)):
        return Written(float(match[1]), 0)
    try:
        epoch_s = parse_epoch_seconds(text, order)
    except ValueError:
        return Written()
    if not HAS_TIME.search(text):
        return Written(epoch_s, lacks_time=True)
    return Written(epoch_s, 0 if HAS_OFFSET.search(text) else np.nan)


def in_utc(
    written: pd.DataFrame, date_s: pd.Series, zones: pd.Series
) -> tuple[pd.Series, pd.Series]:
    """With clock times on these dates. Also which of them fall in a change of the clocks."""
    wall_s = written["wall_s"] + date_s.where(written["is_clock"], 0)
    has_offset = written["offset_s"].notna()
    return from_local(wall_s - written["offset_s"].fillna(0), zones.mask(has_offset, "").tolist())


def zone_offsets_s(moments_s: pd.Series, zones: pd.Series) -> pd.Series:
    """How far each zone is ahead of UTC at about that moment. An empty zone is UTC."""
    return moments_s - from_local(moments_s, zones.tolist())[0]


def from_local(wall_s: pd.Series, zones: Sequence[str]) -> tuple[pd.Series, pd.Series]:
    """The times in UTC, and which of them fall in a change of the clocks.

    Those are read by the clock as it was before the change. An empty zone is UTC.
    """
    # Clocks change on a quarter hour, so few look-ups differ.
    quarters = (wall_s // 900 * 900).tolist()
    offsets = [
        _offsets(s, zone) if zone and not math.isnan(s) else (0, 0)
        for s, zone in zip(quarters, zones, strict=True)
    ]
    before, after = np.array(offsets, dtype=float).reshape(-1, 2).T
    return wall_s - before, pd.Series(before != after, wall_s.index)


@lru_cache(maxsize=2**16)
def _offsets(wall_s: float, zone: str) -> list[float]:
    wall = datetime.fromtimestamp(wall_s, UTC).replace(tzinfo=ZoneInfo(zone))
    return [(wall.replace(fold=fold).utcoffset() or timedelta()).total_seconds() for fold in (0, 1)]

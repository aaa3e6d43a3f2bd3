"""A schedule's times: whole, or a clock time beside a date; with an offset, local or UTC."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache

import numpy as np
import pandas as pd

from airday.importers.records.account import Ledger
from airday.importers.records.journeys import DAY_S
from airday.importers.schedule.layouts import YES
from airday.importers.schedule.sheets import Sheet
from airday.tables.clocks import CLOCK, DOTTED, Written, clock_time, zone_named
from airday.tables.schema import DateOrder
from airday.tables.times import parse_epoch_seconds

HAS_OFFSET = re.compile(r"(z|utc|gmt)$|[0-9]:?[0-9]{2}.*[+-][0-9]{1,2}(:?[0-9]{2})?$", re.I)
HAS_TIME = re.compile(
    r"[0-9][:h][0-9]{2}|[0-9]T[0-9]{2}|[0-9] ?[ap]\.?m|[-/.].*[0-9] [0-9]{4}|^[0-9]{8} [0-9]{4}",
    re.I,
)
# A clock time this far before the scheduled one is on the next day.
EARLIEST_S = 3 * 3600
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


def timed(
    flights: pd.DataFrame, sheet: Sheet, order: DateOrder | None, ledger: Ledger
) -> pd.DataFrame:
    """In UTC, and at the gate if the table's times are."""
    rows = sheet.table.rows

    def zones(name: str, end: str = "origin") -> pd.Series:
        return clock_zones(flights, sheet, name, end)

    def after(name: str, end: str, earliest_s: pd.Series) -> pd.Series:
        """A clock time is on the first day that is not too early. Days are not all as long."""
        if not sheet.has(name):
            return pd.Series(np.nan, flights.index)
        written = written_times(sheet, name, order)
        is_open = written["is_clock"] & written["days_later"].isna()
        dates_s = [
            flights["date_s"] + DAY_S * written["days_later"].fillna(n) for n in range(-1, 3)
        ]
        days = [in_utc(written, date_s, zones(name, end))[0] for date_s in dates_s]
        return pd.concat([s.mask(is_open & (s < earliest_s)) for s in days], axis=1).min(axis=1)

    date_s = flights["date_s"] + DAY_S * flights["days_later"].fillna(0)
    departure_s, is_odd = in_utc(flights, date_s, zones("departure"))
    if sheet.clocks["date"].clock != sheet.clocks["departure"].clock:
        # The date is by the other clock, so the departure may be on the day before or after.
        days_off = (departure_s + zone_offsets_s(departure_s, zones("date")) - date_s) // DAY_S
        departure_s, is_odd = in_utc(flights, date_s - DAY_S * days_off, zones("departure"))
    clock = pd.to_datetime(flights["wall_s"] // 60 * 60 % DAY_S, unit="s")
    hhmm = (100 * clock.dt.hour + clock.dt.minute).astype("str").str.zfill(4)
    leg = flights["written_origin"] + "-" + hhmm
    ids = flights["flight_id"].mask(flights["needs_leg"], flights["flight_id"] + "-" + leg)
    flights = flights.assign(flight_id=ids, leg=leg)
    ledger.note(flights[is_odd], "repaired", "it leaves as the clocks change; the earlier is used")

    written_s = after("actual_departure", "origin", departure_s - EARLIEST_S)
    actual_s = (departure_s + 60 * rows["delay_min"]).fillna(written_s)
    actual_s = actual_s.mask(rows["cancelled"].str.fullmatch(YES, case=False))
    is_far = (actual_s - departure_s).abs() > 2 * DAY_S
    repair = "its actual time is days from its schedule, and is dropped"
    ledger.note(flights[is_far], "repaired", repair)
    lands_s = after("arrival", "destination", departure_s)
    flown_s = lands_s - departure_s
    # Common sense compares UTC with local time, and has nothing to say of one zone.
    kind = sheet.clocks["departure"].clock
    kind = kind if kind in ("utc", "local") else ""
    has_no_offset = flights["offset_s"].isna()
    return flights.assign(
        departure_s=departure_s,
        lands_s=lands_s,
        actual_s=actual_s.mask(is_far),
        duration_s=(60 * rows["duration_min"]).fillna(flown_s),
        is_timed_by_arrival=rows["duration_min"].isna() & flown_s.notna(),
        clock=pd.Series(kind, flights.index).where(has_no_offset, ""),
        is_clock_stated=sheet.clocks["departure"].is_stated | ~has_no_offset,
    )


def clock_zones(flights: pd.DataFrame, sheet: Sheet, name: str, end: str) -> pd.Series:
    """The zone of each flight's time in this column. An empty zone is UTC."""
    if (clock := sheet.clocks[name].clock) == "local":
        return flights[f"{end}_zone"]
    return pd.Series("" if clock == "utc" else clock, flights.index, dtype="str")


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
    wall = datetime.fromtimestamp(wall_s, UTC).replace(tzinfo=zone_named(zone))
    return [(wall.replace(fold=fold).utcoffset() or timedelta()).total_seconds() for fold in (0, 1)]

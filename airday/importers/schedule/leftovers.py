"""Look at the columns that are not read, for any that decides which flights fly, or when.

The import stops where every row would be put on a date that the table itself contradicts. It
warns where there is only a doubt. Giving a field an empty heading says that the doubt is idle.
"""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from airday.importers.options import Importing
from airday.importers.records.airports import Airports
from airday.importers.records.journeys import DAY_S
from airday.importers.schedule.codeshares import HEADING, sets_twins_apart, take_offs
from airday.importers.schedule.columns import column_option, heading_parts, keys_of, names_of
from airday.importers.schedule.dates import ORDER_NAMES, PARTS, PERIOD
from airday.importers.schedule.layouts import FIELDS
from airday.importers.schedule.looks import (
    FAINT_CALENDAR,
    ZONE_ABBREVIATIONS,
    Look,
    look_of,
    mostly,
    usual_values,
)
from airday.importers.schedule.sheets import Sheet, clock_name
from airday.importers.schedule.times import HAS_OFFSET
from airday.system.errors import InputError
from airday.tables.clocks import CLOCK, DOTTED, MARKED_AS_UTC
from airday.tables.schema import name_key
from airday.tables.times import parse_epoch_seconds
from airday.tables.weekdays import names_a_weekday

CALENDAR_HEADING = re.compile(
    r"date|dat[au]m?$|fecha|days?$|^(dia|jour|tag|dag|giorno|month|mes|mois|monat)|tage?$|week|"
    r"freq|period|valid|season|saison"
)
ZONE_HEADING = re.compile(r"timezone|^tz|tz$|offset|^utc|^gmt|zeitzone|fuso|fuseau|time(mode|base)")
NOT_FLOWN = re.compile(r"cancel.*|cnl|cnx|annul.*|deleted|suspended|inactive|withdrawn", re.I)
SHARED = re.compile(r"code.?shar|operated by|marketing", re.I)
FEWEST_DAY_COLUMNS = 5
ROWS_COMPARED = 200
ENDS = ("origin", "destination")


class Leftover(NamedTuple):
    heading: str
    cells: pd.Series
    values: dict[str, int]
    look: Look | None


class Doubt(NamedTuple):
    """`field` is the one that the columns may hold."""

    columns: list[Leftover]
    held: str
    field: str | None
    remedy: str
    is_fatal: bool = False


def doubt_leftovers(sheet: Sheet, options: Importing, airports: Airports) -> None:
    waived = [name for name, heading in options.columns.items() if not heading]
    known = {key for name in waived for key in names_of(sheet.layout, name)}
    for name in (name for name, own in sheet.layout.headings.items() if own is None):
        known.update(keys_of(f"{name}, {FIELDS[name]}"))
    columns = [
        Leftover(heading, cells, values := usual_values(cells), look_of(values))
        for heading, cells in sheet.unread.items()
        if heading_parts(heading)[0] not in known
    ]
    calendar = _without_dates(sheet, columns, options.date)
    if _is_dated(sheet):
        calendar = _beside_dates(sheet, columns)
    doubts = (*calendar, *_zones(sheet, columns, airports), *_marks(sheet, columns))
    named: set[str] = set()
    for doubt in doubts:
        headings = [column.heading for column in doubt.columns]
        is_new = not named.issuperset(headings)
        named.update(headings)
        if is_new and doubt.field not in waived:
            if doubt.is_fatal:
                raise InputError(_message(sheet, doubt))
            sheet.table.warnings.append(_message(sheet, doubt))
    _doubt_read_columns(sheet)


def _message(sheet: Sheet, doubt: Doubt) -> str:
    headings = ", ".join(repr(column.heading) for column in doubt.columns)
    example = next(text for column in doubt.columns for text in column.values)
    subject = f"column {headings} is not read, but seems"
    if len(doubt.columns) > 1:
        subject = f"columns {headings} are not read, but seem"
    waiver = f" If that does not matter, give --column {doubt.field}=." if doubt.field else ""
    return (
        f"{sheet.table.source}: the {subject} to hold {doubt.held}, such as {example!r}. "
        f"{doubt.remedy}{waiver}"
    )


def _is_dated(sheet: Sheet) -> bool:
    if sheet.has("date") or (sheet.has("month") and sheet.has("day")):
        return True
    return any(
        mostly(
            usual_values(sheet.table.rows[name]),
            lambda text: not CLOCK.fullmatch(DOTTED.sub(r"\1:\2", text)),
        )
        for name in filter(sheet.has, ("departure", "off_block"))
    )


def _without_dates(
    sheet: Sheet, columns: list[Leftover], date: datetime.date | None
) -> Iterator[Doubt]:
    has_days, has_period = sheet.has("days") or sheet.has("weekday"), any(map(sheet.has, PERIOD))
    if not has_days:
        yield from _weeks(columns)
    dates = [column for column in columns if column.look == "dates"]
    if len(dates) == 2 and not has_period:
        options = map(column_option, PERIOD, (column.heading for column in dates))
        remedy = f"If each row flies from one to the other, give {' '.join(options)}."
        is_fatal = any(len(column.values) > 1 for column in dates)
        yield Doubt(dates, "a period", "date", remedy, is_fatal)
    for column in columns:
        varies, look = len(column.values) > 1, column.look
        if look == "periods":
            remedy = "Split it into the columns valid_from and valid_until."
            yield Doubt([column], "periods", "date", remedy, varies and not has_period)
        elif look in ("dates", "moments"):
            lacking = [name for name in PERIOD if not sheet.has(name)]
            if has_days or has_period:
                remedy = "A timetable's dates are read from valid_from, valid_until and days alone."
                if lacking:
                    remedy = f"To use it, give {column_option(lacking[0], column.heading)}."
                yield Doubt([column], "dates", "date", remedy)
            else:
                remedy = f"To use it, give {column_option('date', column.heading)}."
                yield Doubt([column], "dates", "date", remedy, varies and look == "dates")
        elif look == "weekdays":
            remedy = f"To use it, give {column_option('days', column.heading)}."
            yield Doubt([column], "days of the week", "days", remedy, varies and not has_days)
        elif look is None and not (has_days and has_period) and _may_be_calendar(column, date):
            remedy = "If it says when a row flies, name it with --column as date, day or days."
            yield Doubt([column], "dates or days", "date", remedy)


def _may_be_calendar(column: Leftover, date: datetime.date | None) -> bool:
    values = column.values
    if values and CALENDAR_HEADING.search(name_key(column.heading)):
        return True
    if len(values) < 2:
        return False
    days = {int(text) if text.isdecimal() and len(text) < 3 else 0 for text in values}
    are_days_of_month = date is not None and date.day in days and days <= set(range(1, 32))
    return are_days_of_month or mostly(values, FAINT_CALENDAR.fullmatch)


def _weeks(columns: list[Leftover]) -> Iterator[Doubt]:
    for is_week, run in groupby(columns, _may_mark_a_day):
        week = list(run)
        if is_week and len(week) >= FEWEST_DAY_COLUMNS and any(of.values for of in week):
            remedy = "Name each, as with --column monday=HEADING."
            is_fatal = len(week) == 7 and any(of.cells.nunique() > 1 for of in week)
            yield Doubt(week, "a day of the week each", "days", remedy, is_fatal)


def _may_mark_a_day(column: Leftover) -> bool:
    is_short = all(len(text) <= 3 for text in column.values)
    return column.look == "marks" or (is_short and len(column.values) <= 2)


def _beside_dates(sheet: Sheet, columns: list[Leftover]) -> Iterator[Doubt]:
    """Each row is one flight, so a weekday or a date near its own adds nothing."""
    remedy = "Each row is taken for one flight, on its own date. A timetable has no date column."
    for column in columns:
        if column.look == "periods" or (column.look == "dates" and _is_far(sheet, column.cells)):
            yield Doubt([column], "other dates", "valid_until", remedy)
        elif column.look == "weekdays" and not mostly(column.values, _is_one_day):
            yield Doubt([column], "days of operation", "days", remedy)


def _is_one_day(text: str) -> bool:
    return names_a_weekday(text.lower().removesuffix("-feira"))


def _is_far(sheet: Sheet, cells: pd.Series) -> bool:
    cells, rows = cells[cells != ""], sheet.table.rows
    cells = cells.iloc[:: len(cells) // ROWS_COMPARED + 1]
    rows = rows.loc[cells.index]
    if sheet.has("date"):
        own = rows["date"].str.replace(r"^([0-9]{6})$", r"20\1", regex=True)
    elif all(map(sheet.has, PARTS)):
        own = rows["year"] + "/" + rows["month"] + "/" + rows["day"]
    else:
        own = rows["departure"]
    return any(
        not any(abs(one - other) <= 2 * DAY_S for one in _readings_s(text) for other in known)
        for text, known in zip(cells, map(_readings_s, own), strict=True)
        if known
    )


def _readings_s(text: str) -> list[float]:
    readings = []
    for order in ORDER_NAMES:
        with suppress(ValueError):
            readings.append(parse_epoch_seconds(text, order))
    return readings


def _zones(sheet: Sheet, columns: list[Leftover], airports: Airports) -> Iterator[Doubt]:
    rows, (clock, why, _) = sheet.table.rows, sheet.clocks["departure"]
    times = usual_values(rows["departure"])
    if mostly(times, HAS_OFFSET.search) and not all(map(MARKED_AS_UTC.search, times)):
        return
    for column in columns:
        is_named = ZONE_HEADING.search(name_key(column.heading)) and column.look != "clocks"
        if not column.values or not (column.look == "zones" or (is_named and not column.look)):
            continue
        same = {"utc": "utc|gmt|z|zulu|[+]?0[0:]*", "local": "l|lt|local.*"}.get(clock)
        fits = all(re.fullmatch(same or re.escape(clock), of, re.I) for of in column.values)
        if clock == "local":
            fits |= any(_are_zones_of(column.cells, rows[end], airports) for end in ENDS)
        elif why == "by --times":  # which says that the airports' zones do not count
            fits |= mostly(column.values, lambda text: "/" in text)
        if not fits:
            remedy = (
                f"The times are read as {clock_name(clock)}. If that is wrong, give --times local "
                "or --times ZONE, or write each time with its offset."
            )
            yield Doubt([column], "time zones", None, remedy)


def _are_zones_of(cells: pd.Series, codes: pd.Series, airports: Airports) -> bool:
    pairs = pd.DataFrame({"zone": cells, "code": codes})[cells != ""].drop_duplicates()
    return all(airports.zone(code) in (zone, "") for zone, code in pairs.to_numpy())


def _marks(sheet: Sheet, columns: list[Leftover]) -> Iterator[Doubt]:
    take_off = take_offs(sheet)
    is_alone = ~take_off.duplicated(keep=False)
    # A few rows rule out most columns, and all rows have to confirm the others.
    trials = (take_off[~is_alone | (is_alone.cumsum() <= ROWS_COMPARED)], take_off)
    for column in columns:
        heading, key, cells = column.heading, name_key(column.heading), column.cells
        if not column.values or (len(column.values) == 1 and (cells != "").all()):
            continue
        if stopped := {text: 1 for text in column.values if NOT_FLOWN.fullmatch(text)}:
            remedy = "They stay in the request. Delete the rows that should not."
            yield Doubt([column._replace(values=stopped)], "cancellations", "cancelled", remedy)
        # The US tables have a flag, or a figure, for each rare mishap.
        elif sheet.layout.is_american and _are_numbers(column) and not HEADING.search(key):
            continue
        elif (
            column.look == "marks"
            or any(map(SHARED.search, column.values))
            or all(sets_twins_apart(heading, cells[of.index], sheet, of) for of in trials)
        ):
            remedy = (
                "To leave such rows out, write yes in them and give "
                f"{column_option('codeshare', heading)}."
            )
            yield Doubt([column], "marks of codeshares or other rows to omit", "codeshare", remedy)


def _are_numbers(column: Leftover) -> bool:
    return all(text.lstrip("-")[:1].isdigit() for text in column.values)


def _doubt_read_columns(sheet: Sheet) -> None:
    source, heading = sheet.table.source, sheet.headings["departure"]
    zone = re.search(rf"\b({ZONE_ABBREVIATIONS}|(UTC|GMT) ?[+-][0-9]+)\b", heading)
    if zone and sheet.clocks["departure"].why != "by --times":
        sheet.table.warnings.append(
            f"{source}: the zone in the heading {heading!r} is not read. Name it with --times."
        )
    idle = [sheet.headings.get(name, name) for name in ("days", *PERIOD) if sheet.has(name)]
    if idle and _is_dated(sheet):
        sheet.table.warnings.append(
            f"{source}: each row is one flight, on its own date, so {', '.join(map(repr, idle))} "
            "has no effect. For a timetable, give times of day alone, and --column date=."
        )

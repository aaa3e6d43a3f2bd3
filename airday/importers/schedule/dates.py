"""The date of each row of a schedule: its own, or --date if its pattern of days flies then."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from airday.importers.records.journeys import DAY_S
from airday.importers.records.selection import midnight_of
from airday.importers.schedule.layouts import TIMES
from airday.importers.schedule.sheets import Sheet
from airday.system.errors import InputError
from airday.tables.schema import Column, DateOrder, Schema
from airday.tables.table import Table
from airday.tables.times import (
    YEAR_LAST,
    decide_date_order,
    parse_epoch_seconds,
    seconds_since_1970,
)
from airday.tables.typed import epoch_seconds
from airday.tables.weekdays import WEEKDAYS, days_of_operation, weekday_of

PARTS = ("year", "month", "day")
PERIOD = ("valid_from", "valid_until")
# The same table as the choice between 01/09 and 09/01 sees it.
DATED = Schema("schedule", tuple(Column(name, "time") for name in (*TIMES, "date", *PERIOD)))
ORDER_NAMES: dict[DateOrder, str] = {"dmy": "the day first", "mdy": "the month first"}
# As downloaded, an American table has 7/1/2021. A spreadsheet elsewhere pads it, or uses dots.
AMERICAN_DATE = re.compile(r"[1-9][0-9]?/[1-9][0-9]?/")
DAY_OFF = r"0(?:[.,]0*)?|n|no|non|nein|nee|n[aã]o|false|off|[._·\x{2013}\x{2014}-]*"
# The open edge of a period, which may be no date at all, as 9999-99-99 is.
NO_DATE = r"^(9999|2999).*|.*9999$|^[0./-]+( 00:00.*)?$|^00XXX00$"


def with_weekdays_joined(sheet: Sheet) -> Sheet:
    """A column for each day of the week becomes one pattern of days."""
    rows = sheet.table.rows
    if sheet.has("days") or not any(name in rows for name in WEEKDAYS):
        return sheet
    days = pd.Series("", rows.index, dtype="str")
    for number, name in enumerate(WEEKDAYS, start=1):
        marks = rows.get(name, pd.Series("", rows.index, dtype="str"))
        days += marks.str.fullmatch(DAY_OFF, case=False).map({True: "0", False: str(number)})
    return replace(sheet, table=replace(sheet.table, rows=rows.assign(days=days)))


def with_day_understood(sheet: Sheet) -> Sheet:
    """A column called day may hold the day of the month, the day of the week or the date."""
    if not sheet.has("day"):
        return sheet
    days = sheet.table.rows["day"]
    first = days[days != ""].iloc[0]
    name = "weekday" if first[0].isalpha() and first[-1].isalpha() else "date"
    if re.fullmatch(r"[0-9]{1,2}([.,]0*)?", first):
        return sheet
    rows, headings = sheet.table.rows.drop(columns="day"), dict(sheet.headings)
    heading, unread = headings.pop("day"), sheet.unread
    if name in headings:
        unread = {**unread, heading: days}
    else:
        rows[name], headings[name] = days, heading
    return replace(sheet, table=replace(sheet.table, rows=rows), headings=headings, unread=unread)


def date_order_of(
    sheets: Sequence[Sheet], capacities: Table | None, given: DateOrder | None
) -> DateOrder | None:
    """By --date-order, or else by the tables' own evidence."""
    order, why = given, "by --date-order"
    if order is None and len(headed := {*map(_order_by_heading, sheets)} - {None}) == 1:
        order, why = headed.pop(), "as the heading says"
    if order is None and len(fitting := {*map(_order_by_weekdays, sheets)} - {None}) == 1:
        order, why = fitting.pop(), "as the day of the week shows"
    if order is None:
        is_american = all(
            sheet.layout.is_american and all(map(AMERICAN_DATE.match, _year_last_dates(sheet)))
            for sheet in sheets
        )
        dated = [replace(sheet.table, schema=DATED) for sheet in sheets]
        usual: DateOrder | None = "mdy" if is_american else None
        order, why = (
            decide_date_order([*dated, *filter(None, [capacities])], usual),
            "as the dates show",
        )
        if is_american and order == "mdy":
            why = "as in the US, unless you give --date-order"
    for sheet in sheets:
        if order is not None and _year_last_dates(sheet):
            sheet.assumed.append(f"Dates have {ORDER_NAMES[order]}, {why}.")
    return order


def _year_last_dates(sheet: Sheet) -> list[str]:
    rows = sheet.table.rows
    names = [column.name for column in DATED.columns if column.name in rows]
    texts = (text for name in names for text in rows[name].unique()[:1000])
    return list(filter(YEAR_LAST.fullmatch, texts))


def _order_by_heading(sheet: Sheet) -> DateOrder | None:
    """As in Date (MM/DD/YYYY)."""
    spelt = re.search(r"\b(dd.mm|mm.dd).yy", " ".join(sheet.headings.values()), re.I)
    return None if spelt is None else "dmy" if spelt[0][0] in "dD" else "mdy"


def _order_by_weekdays(sheet: Sheet) -> DateOrder | None:
    name = "date" if sheet.has("date") else "departure"
    pairs = pd.DataFrame({"text": sheet.table.rows[name], "weekday": _stated_weekdays(sheet)})
    pairs = pairs.dropna().drop_duplicates()
    dated = [(text, day) for text, day in pairs.head(1000).to_numpy() if YEAR_LAST.fullmatch(text)]

    def fits(order: DateOrder) -> bool:
        try:
            return all(_weekday(parse_epoch_seconds(text, order)) == day for text, day in dated)
        except ValueError:
            return False

    fitting = list(filter(fits, ORDER_NAMES))
    return fitting[0] if len(fitting) == 1 else None


def _stated_weekdays(sheet: Sheet) -> pd.Series:
    """Monday is 1. Numbers count only in American tables, since others begin the week elsewhere."""
    if "weekday" not in (rows := sheet.table.rows):
        return pd.Series(np.nan, rows.index)
    days = {text: weekday_of(text, sheet.layout.is_american) for text in rows["weekday"].unique()}
    return rows["weekday"].map(days).astype(float)


def _weekday(epoch_s: Any) -> Any:
    """1 January 1970 was a Thursday."""
    return (epoch_s // DAY_S + 3) % 7 + 1


def written_dates_s(sheet: Sheet, order: DateOrder | None, date: datetime.date | None) -> pd.Series:
    """The midnight of each row's date columns, or NaN. A part that the table lacks is --date's."""
    table, rows = sheet.table, sheet.table.rows
    parts = rows[list(PARTS)].copy()
    lacking = [part for part in PARTS if parts[part].isna().all()]
    if date is not None and 0 < len(lacking) < len(PARTS) and not sheet.has("date"):
        parts = parts.assign(**{part: getattr(date, part) for part in lacking})
        sheet.assumed.append(f"The table has no {' or '.join(lacking)}, so that of --date is used.")
    date_s = seconds_since_1970(pd.to_datetime(parts.clip(0, 9999), errors="coerce", utc=True))
    if not lacking:
        table.refuse(
            date_s.isna() & parts.notna().all(axis=1),
            lambda row: f"{row['year']:g}-{row['month']:g}-{row['day']:g} is not a date",
            "Correct the year, month or day.",
        )
    else:  # such as the 31st, in a table of several months
        date_s = date_s.mask(date_s.isna() & parts.notna().all(axis=1), 0)
    texts = rows.loc[date_s.isna(), ["date"]]
    if sheet.layout.spelling == "yymmdd":
        texts["date"] = texts["date"].str.replace(r"^([0-9]{6})(\.0)?$", r"20\1", regex=True)
    date_s = date_s.fillna(_midnights_s(replace(table, rows=texts), "date", order))
    stated = _stated_weekdays(sheet)
    table.warn(
        stated.notna() & (date_s > 0) & (stated != _weekday(date_s)),
        lambda row: f"its date does not fall on its day of the week, {row['weekday']}",
        "Check the date, and --date-order.",
    )
    return date_s


def _midnights_s(
    table: Table, name: str, order: DateOrder | None, edge: str | None = None
) -> pd.Series:
    # A date is the one that is written, whatever offset its midnight has.
    texts = table.rows[name].str.replace(r"^([0-9]{4}-[0-9]{2}-[0-9]{2})[T ].*", r"\1", regex=True)
    texts = texts.str.replace(r"^([0-9]{8})\.0$", r"\1", regex=True)  # a number's 20190504.0
    seconds = epoch_seconds(replace(table, rows=texts.to_frame()), name, order, edge)
    return pd.Series(seconds // DAY_S * DAY_S, texts.index)


def is_timetable(sheet: Sheet) -> bool:
    return any(map(sheet.has, ("days", "weekday", *PERIOD)))


def flies_on(sheet: Sheet, order: DateOrder | None, date: datetime.date | None) -> pd.Series:
    """For rows with no date of their own: whether their period and their days hold the date."""
    table, rows = sheet.table, sheet.table.rows
    if date is None:
        raise InputError(
            f"{table.source} is a timetable, whose rows fly on many days. Choose one with --date."
        )
    first_leg_s = midnight_of(date) - DAY_S * rows["days_later"].fillna(0)
    first_s, last_s, patterns = periods_of_rows(sheet, order)
    flies = ~(first_leg_s < first_s) & ~(first_leg_s > last_s)
    flies &= ((first_leg_s - first_s).fillna(0) // (7 * DAY_S)) % rows["every_weeks"].fillna(1) == 0
    flies &= patterns // 2 ** _weekday(first_leg_s).astype(int) % 2 == 1
    sheet.assumed.append(f"It is a timetable, and {date} is a {date:%A}. Monday is day 1.")
    return pd.Series(flies)


def periods_of_rows(
    sheet: Sheet, order: DateOrder | None
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """The midnights of each row's first and last date, and its days of the week as bits."""
    table, rows = sheet.table, sheet.table.rows
    periods = replace(table, rows=rows[list(PERIOD)].replace(NO_DATE, "", regex=True))
    # With no start, there is none to count the weeks from.
    first_s = _midnights_s(periods, "valid_from", order, "start").replace(0, np.nan)
    last_s = _midnights_s(periods, "valid_until", order, "end")
    patterns = pd.Series(days_of_operation("daily"), rows.index)
    if name := next(filter(sheet.has, ("days", "weekday")), None):
        patterns = rows[name].map({text: days_of_operation(text) for text in rows[name].unique()})
        table.refuse(
            patterns == 0,
            lambda row: f"{name} {row[name]!r} names no days of the week",
            "Write them like 1.3.5.. or Mon Wed Fri, where Monday is 1.",
        )
    return first_s, last_s, patterns

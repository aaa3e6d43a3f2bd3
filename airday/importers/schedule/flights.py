"""Turn the rows of a schedule into one day's flights, with their times in UTC."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_COSTS
from airday.importers.options import TAXI_OUT_MIN, Importing
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.records.journeys import DAY_S, flight_table
from airday.importers.records.selection import date_of, midnight_of
from airday.importers.schedule.columns import heading_parts
from airday.importers.schedule.dates import PARTS, flies_on, is_timetable, written_dates_s
from airday.importers.schedule.layouts import FIELDS, LAST_YEAR_OF_MIDWEST, US_REGIONAL_CARRIERS
from airday.importers.schedule.overnight import with_overnight_arrivals
from airday.importers.schedule.real_flights import without_marked_rows, without_untimed_rows
from airday.importers.schedule.sheets import Sheet
from airday.importers.schedule.taxiing import with_taxiing
from airday.importers.schedule.times import timed, written_times
from airday.tables.schema import ROUTES, Column, DateOrder, Schema
from airday.tables.times import seconds_since_1970
from airday.tables.typed import typed_tables

NO_TAIL = r"(?i)unknown?|.?nkno.?|0+|na|nan|none|n/a|null|\\n|-"
NUMBERS: tuple[str, ...] = (*PARTS, "duration_min", "delay_min", "days_later", "every_weeks")
NUMBERS += ("taxi_out_min", "taxi_in_min")
TYPED = Schema(
    "schedule",
    tuple(
        Column(name, "number" if name in NUMBERS else "text", required=False, low=-1e4)
        for name in dict.fromkeys((*FIELDS, *NUMBERS))
        if name not in ROUTE_COSTS
    )
    + tuple(column for column in ROUTES.columns if column.name in ROUTE_COSTS),
)


def read_schedule(
    sheet: Sheet, options: Importing, airports: Airports, ledger: Ledger
) -> pd.DataFrame:
    """A day's flights, with departure_s, actual_s and duration_s. The last two may be NaN."""
    order = options.date_order
    sheet = typed(sheet, order)
    flights = without_untimed_rows(named(sheet), sheet, ledger)
    flights = _of_one_date(flights, only(sheet, flights), order, options.date, ledger)
    flights = without_marked_rows(flights, sheet, ledger)
    if len(flights):
        airports.recall(date_of(flights["date_s"].median()))
    flights = _at_known_airports(flights, sheet, airports, ledger)
    sheet = only(sheet, flights)
    flights = with_overnight_arrivals(flights, sheet, order, ledger)
    return with_taxiing(timed(flights, sheet, order, ledger), sheet, options)


def typed(sheet: Sheet, order: DateOrder | None) -> Sheet:
    [table] = typed_tables([replace(sheet.table, schema=TYPED)], order)
    return replace(sheet, table=table)


def only(sheet: Sheet, flights: pd.DataFrame) -> Sheet:
    return replace(sheet, table=replace(sheet.table, rows=sheet.table.rows.loc[flights.index]))


def named(sheet: Sheet) -> pd.DataFrame:
    """A flight with no id of its own goes by its number, or else by its destination."""
    rows = sheet.table.rows
    number = rows["flight_number"].str.replace(r"\.0$", "", regex=True)
    callsign = number.where(~number.str.isdigit(), rows["operator"] + number)
    made_up = callsign.where(callsign != "", rows["destination"])
    aircraft_type = rows["aircraft_type"]
    is_regional = (aircraft_type == "") & rows["operator"].isin(US_REGIONAL_CARRIERS.split())
    if (is_yx := rows["operator"] == "YX").any():
        year = rows["year"].fillna(rows["date"].str.extract("((?:19|20)[0-9]{2})")[0].astype(float))
        is_regional &= ~(is_yx & (year <= LAST_YEAR_OF_MIDWEST))
    if sheet.layout.is_american and "fuel_kg" in sheet.layout.fields and is_regional.any():
        aircraft_type = aircraft_type.mask(is_regional, "REGIONAL")
        carriers = ", ".join(sorted(rows["operator"][is_regional].unique()))
        sheet.assumed.append(
            f"Flights of {carriers} get the type REGIONAL, whose fuel is that of a CRJ7."
        )
    return flight_table(
        sheet.table.source,
        rows.index,
        flight_id=rows["flight_id"].where(rows["flight_id"] != "", made_up),
        needs_leg=(rows["flight_id"] == "") & ((callsign == "") | sheet.layout.names_legs),
        registration=rows["registration"].mask(rows["registration"].str.fullmatch(NO_TAIL), ""),
        aircraft_type=aircraft_type.replace("", "ZZZZ"),
        **{name: rows[name] for name in ("origin", "destination", "operator", *ROUTE_COSTS)},
    )


def _of_one_date(
    flights: pd.DataFrame,
    sheet: Sheet,
    order: DateOrder | None,
    date: datetime.date | None,
    ledger: Ledger,
) -> pd.DataFrame:
    """By the table's own dates. Without --date they may be two in a row, as a day in UTC is."""
    date_s, texts = written_dates_s(sheet, order, date), sheet.table.rows["departure"]
    if date is not None:
        # A month of flights is thinned before its times are read one by one.
        is_far = (_iso_dates_s(texts) - midnight_of(date)).abs() > DAY_S
        flights = ledger.without(flights, is_far, f"it is not of {date}")
    sheet = only(sheet, flights)
    flights = with_own_dates(flights, sheet, order, date_s)
    flights = _with_dates_filled_in(flights, sheet, order, date, ledger)

    date_s = flights["date_s"]
    if date is not None:
        return ledger.without(flights, date_s != midnight_of(date), f"it is not of {date}")
    if date_s.max() - date_s.min() > DAY_S:
        usual_s = date_s.mode()[0]
        away_s, usual = (date_s - usual_s).abs(), date_of(usual_s)
        only(sheet, flights).table.refuse(
            away_s == away_s.max(),
            lambda row: f"its date is {date_of(date_s[row['row']])}, but most are of {usual}",
            "Correct the date, or choose one day with --date.",
        )
    if date_s.notna().any():
        days = " and ".join(str(date_of(day_s)) for day_s in sorted(date_s.dropna().unique()))
        sheet.assumed.append(f"The date is {days}, as the table says.")
    return flights


def with_own_dates(
    flights: pd.DataFrame, sheet: Sheet, order: DateOrder | None, date_s: pd.Series
) -> pd.DataFrame:
    """With the departure as it is written, and its own date, or else that of the date columns."""
    texts = sheet.table.rows["departure"]
    written = written_times(sheet, "departure", order)
    own_s = (written["wall_s"] // DAY_S * DAY_S).mask(written["is_clock"])
    if sheet.clocks["departure"].clock != "utc":
        # An offset has already made a time UTC, which is not the date that the table means.
        own_s = _iso_dates_s(texts).where(written["offset_s"].notna()).fillna(own_s)
    flights = flights.assign(**written, date_s=own_s.fillna(date_s))
    return _after_off_block(flights, sheet, order)


def _after_off_block(flights: pd.DataFrame, sheet: Sheet, order: DateOrder | None) -> pd.DataFrame:
    """A row's date is its off-block's, so a take-off just after midnight is on the next day."""
    is_open = flights["is_clock"] & flights["days_later"].isna()
    if not sheet.has("off_block"):
        headings = {heading_parts(sheet.headings.get(of, ""))[0] for of in ("date", "departure")}
        if headings in ({"eobd", "etot"}, {"iobd", "etot"}):
            only(sheet, flights).table.warn(
                is_open & (flights["wall_s"] < 60 * TAXI_OUT_MIN),
                lambda row: f"the take-off at {row['departure']} may be on the day after its date",
                "Add the column EOBT.",
            )
        return flights
    off = written_times(only(sheet, flights), "off_block", order).loc[flights.index]
    date_s = flights["date_s"].fillna((off["wall_s"] // DAY_S * DAY_S).mask(off["is_clock"]))
    is_open &= date_s.notna() | flights["day"].isna()
    is_open &= sheet.clocks["off_block"].clock == sheet.clocks["departure"].clock
    nights = ((off["wall_s"] % DAY_S - flights["wall_s"]) / DAY_S + 0.5) // 1
    return flights.assign(date_s=date_s, days_later=flights["days_later"].mask(is_open, nights))


def _iso_dates_s(texts: pd.Series) -> pd.Series:
    dates = pd.to_datetime(texts.str[:10], format="%Y-%m-%d", errors="coerce", utc=True)
    return seconds_since_1970(dates)


def _with_dates_filled_in(
    flights: pd.DataFrame,
    sheet: Sheet,
    order: DateOrder | None,
    date: datetime.date | None,
    ledger: Ledger,
) -> pd.DataFrame:
    """Only from --date, and never for a row whose neighbours have dates of their own."""
    is_undated = flights["date_s"].isna() & flights["is_clock"]
    if date is not None and flights["date_s"].notna().any():
        sheet.assumed.append(f"Its rows of {date} are taken, by --date.")
        return ledger.without(flights, is_undated, "it has no date")
    if flights["date_s"].isna().all() and is_timetable(sheet):
        flies = flies_on(sheet, order, date)
        flights = ledger.without(flights, ~flies, f"it does not operate on {date}")
    elif date is None:
        sheet.table.refuse(
            is_undated,
            lambda row: f"departure {row['departure']!r} has no date",
            "Add a date column, or the year, month and day, or give --date.",
        )
        return flights
    else:
        sheet.assumed.append(
            f"The table has no dates, so its flights are put on {date}, by --date."
        )
    assert date is not None
    is_of_other_day = flights["day"].notna() & (flights["day"] != date.day)
    return flights.assign(date_s=np.where(is_of_other_day, np.nan, midnight_of(date)))


def _at_known_airports(
    flights: pd.DataFrame, sheet: Sheet, airports: Airports, ledger: Ledger
) -> pd.DataFrame:
    """Under their ICAO codes, each with its time zone."""
    needs_zone = any(clock.clock == "local" for clock in sheet.clocks.values())
    flights = flights.assign(written_origin=flights["origin"])
    for end in ("origin", "destination"):
        found = {code: airports.find(code) for code in flights[end].unique()}
        known = {code: a for code, a in found.items() if a and (a.zone or not needs_zone)}
        reason = "the position or time zone of " + flights[end] + " is unknown (--airports)"
        flights = ledger.without(flights, ~flights[end].isin(known), reason)
        zones = flights[end].map({code: airport.zone for code, airport in known.items()})
        codes = flights[end].map({code: airport.code for code, airport in known.items()})
        flights = flights.assign(**{end: codes.astype("str"), f"{end}_zone": zones.astype("str")})
    return flights

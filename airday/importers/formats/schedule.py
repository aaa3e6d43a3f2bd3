"""A plain table of flights, or the US on-time table under its old or its current headings."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.importers.account import Ledger
from airday.importers.airports import Airports
from airday.importers.formats.local_times import from_local, wall_seconds
from airday.importers.journeys import DAY_S, flight_table
from airday.importers.options import Importing
from airday.importers.selection import date_of, midnight_of
from airday.system.archives import InputFile
from airday.system.errors import InputError
from airday.tables.date_order import DateOrder
from airday.tables.schema import Column, Schema
from airday.tables.sources import open_table
from airday.tables.table import Table
from airday.tables.times import seconds_since_1970
from airday.tables.typed import epoch_seconds, typed_tables

# How exports write a missing value. This is never applied to an id.
MISSING = ["NA", "N/A", "NaN", "nan", "NULL", "null", "\\N", "-"]
NO_TAIL = r"(?i)unknown?|.?nkno.?|0+|n/a|null|\\n|-"
# A clock time this far before the scheduled one is on the next day.
EARLIEST_S = 3 * 3600


def _column(name: str, *aliases: str, of: str = "text") -> Column:
    return Column(name, of, required=False, low=-1e4, aliases=aliases)  # type: ignore[arg-type]


SCHEDULE = Schema(
    "schedule",
    (
        Column("origin", aliases=("from", "adep", "departure airport", "origin airport")),
        Column(
            "destination", aliases=("dest", "to", "ades", "arrival airport", "destination airport")
        ),
        _column("flight_id", "flight", "callsign"),
        _column(
            "flight_number",
            "FlightNum",
            "Flight_Number_Reporting_Airline",
            "OP_CARRIER_FL_NUM",
            "Flight_Number_Operating_Airline",
            "FL_NUM",
        ),
        _column(
            "operator",
            "UniqueCarrier",
            "Reporting_Airline",
            "OP_UNIQUE_CARRIER",
            "OP_CARRIER",
            "Operating_Airline",
            "carrier",
            "airline",
        ),
        _column("registration", "TailNum", "Tail_Number", "tail"),
        _column("aircraft_type", "AC type", "type", "aircraft", "equipment"),
        _column("date", "FlightDate", "FL_DATE", "departure date"),
        _column("departure", "departure UTC", "scheduled departure", "STD", "departure time"),
        _column("local_departure", "departure local", "departure local time", "STD local"),
        _column(
            "arrival",
            "arrival UTC",
            "arrival local",
            "local arrival",
            "scheduled arrival",
            "STA",
            "arrival time",
        ),
        _column(
            "actual_departure", "actual departure UTC", "actual departure local", "ATD", "DepTime"
        ),
        _column("CRSDepTime"),
        _column("year", of="number"),
        _column("month", of="number"),
        _column("day", "DayofMonth", of="number"),
        _column("duration_min", "AirTime", of="number"),
        _column("DepDelay", of="number"),
        _column("TaxiOut", of="number"),
        _column("cancelled"),
    ),
)
DEPARTURES = ("CRSDepTime", "departure", "local_departure")
TIMES = (*DEPARTURES, "date", "arrival", "actual_departure")
# The same table as the choice between 01/09 and 09/01 sees it.
SCHEDULE_DATES = Schema("schedule", tuple(Column(name, "time") for name in TIMES))


def open_schedule(file: InputFile, ledger: Ledger) -> Table:
    """Still as text, without the marks for missing values."""
    table = open_table(file.path, SCHEDULE, file.label)
    if not set(DEPARTURES) & set(table.rows):
        raise InputError(
            f"{table.source}: missing column departure. Add it, or give the on-time table's "
            "CRSDepTime."
        )
    ledger.rows_read[file.label] = len(table.rows)
    ledger.warnings += table.warnings
    measures = [c.name for c in SCHEDULE.columns if c.type == "number" or c.name in TIMES]
    blanked = {
        n: table.rows[n].mask(table.rows[n].isin(MISSING), "") for n in measures if n in table.rows
    }
    return replace(table, rows=table.rows.assign(**blanked))


def is_on_time_table(table: Table) -> bool:
    return "CRSDepTime" in table.rows


def read_schedule(
    texts: Table, order: DateOrder | None, options: Importing, airports: Airports, ledger: Ledger
) -> pd.DataFrame:
    """A day's flights, with departure_s, actual_s and duration_s. The last two may be NaN."""
    name = next(name for name in DEPARTURES if name in texts.rows)
    is_local = (options.times or ("utc" if name == "departure" else "local")) == "local"
    [table] = typed_tables([texts], order)
    table.refuse(
        table.rows[name] == "", lambda _: f"{name} is empty", "Fill it in, or delete the row."
    )
    date_s = _dates_s(table, order, options)
    wall_s, has_offset, is_clock = wall_seconds(table, name, date_s, order)
    date_s = date_s.where(is_clock, wall_s // DAY_S * DAY_S)
    if name != "departure" or is_local:
        # An offset has already made a time UTC, which is not the date that the table means.
        written = pd.to_datetime(
            table.rows[name].str[:10], format="%Y-%m-%d", errors="coerce", utc=True
        )
        date_s = seconds_since_1970(written).where(has_offset).fillna(date_s)
    flights = _named(table, wall_s).assign(date_s=date_s)
    flights = _of_one_date(flights, table, options, ledger)
    flights = _at_known_airports(flights, airports, is_local, ledger)
    table = replace(table, rows=table.rows.loc[flights.index])

    def after(column: str, end: str, earliest_s: pd.Series) -> pd.Series:
        """A clock time is on the first day that is not too early. Days are not all as long."""
        seconds, is_utc, is_clock = wall_seconds(table, column, flights["date_s"], order)
        zones = flights[f"{end}_zone"].mask(is_utc, "").tolist()
        days = [from_local(seconds + n * DAY_S * is_clock, zones)[0] for n in (-1, 0, 1, 2)]
        return pd.concat([s.mask(is_clock & (s < earliest_s)) for s in days], axis=1).min(axis=1)

    rows = table.rows
    zones = flights["origin_zone"].mask(has_offset, "").tolist()
    departure_s, is_odd = from_local(wall_s[flights.index], zones)
    ledger.note(flights[is_odd], "repaired", "it leaves as the clocks change; the earlier is used")
    actual_s = (departure_s + 60 * rows["DepDelay"]).fillna(
        after("actual_departure", "origin", departure_s - EARLIEST_S)
    )
    actual_s = actual_s.mask(rows["cancelled"].str.lower().str.fullmatch(r"1([.,]0*)?|true|yes|y"))
    duration_s = (60 * rows["duration_min"]).fillna(
        after("arrival", "destination", departure_s) - departure_s
    )
    # The on-time table has times at the gate, and a day has times of take-off.
    usual_taxi_s = 60 * rows["TaxiOut"].groupby(flights["origin"]).transform(
        "median"
    ).round().fillna(0)
    is_far = (actual_s - departure_s).abs() > 2 * DAY_S
    ledger.note(
        flights[is_far], "repaired", "its actual time is days from its schedule, and is dropped"
    )
    is_odd = duration_s.notna() & ~duration_s.between(60, DAY_S)
    ledger.note(flights[is_odd], "repaired", "its duration is not believable, and is estimated")
    return flights.assign(
        departure_s=departure_s + usual_taxi_s,
        actual_s=(actual_s + (60 * rows["TaxiOut"]).fillna(usual_taxi_s)).mask(is_far),
        duration_s=duration_s.mask(is_odd),
    )


def _dates_s(table: Table, order: DateOrder | None, options: Importing) -> pd.Series:
    rows = table.rows
    parts = pd.to_datetime(rows[["year", "month", "day"]].clip(0, 9999), errors="coerce", utc=True)
    date_s = seconds_since_1970(parts)
    table.refuse(
        date_s.isna() & rows[["year", "month", "day"]].notna().all(axis=1),
        lambda row: f"{row['year']:g}-{row['month']:g}-{row['day']:g} is not a date",
        "Correct the year, month or day.",
    )
    written = replace(table, rows=rows[date_s.isna()])
    date_s = date_s.fillna(
        pd.Series(epoch_seconds(written, "date", order), written.rows.index) // DAY_S * DAY_S
    )
    return date_s.fillna(np.nan if options.date is None else midnight_of(options.date))


def _named(table: Table, wall_s: pd.Series) -> pd.DataFrame:
    """A flight with no id of its own is named like WN609-ABQ-1955."""
    rows = table.rows
    clock = pd.to_datetime(wall_s, unit="s").dt.strftime("%H%M")
    number = rows["flight_number"].str.replace(r"\.0$", "", regex=True)
    callsign = number.where(~number.str.isdigit(), rows["operator"] + number)
    leg = rows["origin"] + "-" + clock
    made_up = callsign.where(callsign != "", rows["destination"]) + "-" + leg
    return flight_table(
        table.source,
        rows.index,
        flight_id=rows["flight_id"].where(rows["flight_id"] != "", made_up),
        leg=leg,
        registration=rows["registration"].mask(rows["registration"].str.fullmatch(NO_TAIL), ""),
        aircraft_type=rows["aircraft_type"].replace("", "ZZZZ"),
        **{name: rows[name] for name in ("origin", "destination", "operator")},
    )


def _of_one_date(
    flights: pd.DataFrame, table: Table, options: Importing, ledger: Ledger
) -> pd.DataFrame:
    """By the table's own dates. Without --date they may be two in a row, as a day in UTC is."""
    date_s = flights["date_s"]
    if options.date is not None:
        return ledger.without(
            flights, date_s != midnight_of(options.date), f"it is not of {options.date}"
        )
    if len(flights) and date_s.max() - date_s.min() > DAY_S:
        usual_s = date_s.mode()[0]
        away_s = (date_s - usual_s).abs()
        table.refuse(
            away_s == away_s.max(),
            lambda row: (
                f"its date is {date_of(date_s[row['row']])}, but most are of {date_of(usual_s)}"
            ),
            "Correct the date, or choose one day with --date.",
        )
    return flights


def _at_known_airports(
    flights: pd.DataFrame, airports: Airports, is_local: bool, ledger: Ledger
) -> pd.DataFrame:
    """Under their ICAO codes, each with the zone that its times are in."""
    for end in ("origin", "destination"):
        found = {code: airports.find(code) for code in flights[end].unique()}
        known = {code: a for code, a in found.items() if a and (a.zone or not is_local)}
        reason = "the position or time zone of " + flights[end] + " is unknown (--airports)"
        flights = ledger.without(flights, ~flights[end].isin(known), reason)
        zones = flights[end].map({code: airport.zone * is_local for code, airport in known.items()})
        codes = flights[end].map({code: airport.code for code, airport in known.items()})
        flights = flights.assign(**{end: codes.astype("str"), f"{end}_zone": zones.astype("str")})
    return flights

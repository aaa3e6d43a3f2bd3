"""A schedule's rows over a whole season: their dates, and their times at the stand in UTC."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.earth import distance_km
from airday.importers.checks.common_sense import with_believable_durations
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.records.journeys import DAY_S
from airday.importers.records.selection import date_of
from airday.importers.schedule.dates import is_timetable, periods_of_rows, written_dates_s
from airday.importers.schedule.flights import named, only, typed, with_own_dates
from airday.importers.schedule.great_circles import estimated_duration_s
from airday.importers.schedule.real_flights import without_marked_rows, without_untimed_rows
from airday.importers.schedule.sheets import Sheet
from airday.importers.schedule.times import timed, written_times, zone_offsets_s
from airday.season.cells import respelt
from airday.season.periods import Days, Period, later
from airday.season.schema import CLASSES, MOST_PASSENGERS
from airday.season.season_checks import MAX_DAYS
from airday.tables.schema import DAY_MIN, Column, DateOrder, Schema
from airday.tables.typed import typed_tables
from airday.tables.weekdays import WEEK

TERMINALS = ("origin_terminal", "destination_terminal")
DETAILS = Schema(
    "schedule",
    (
        Column("seats", "whole", False, high=MOST_PASSENGERS),
        *(Column(name, required=False) for name in ("priority", *TERMINALS)),
    ),
)
CHOOSE_SEASON = "Choose a season, such as --season S25 for a summer or W25 for the winter after it."


def read_legs(
    sheet: Sheet, order: DateOrder | None, span: range | None, airports: Airports, ledger: Ledger
) -> pd.DataFrame:
    """With `minute` and `block_min`. A dated row has a `day`, and a timetable's has `days`.

    A timetable's row comes back once for each stretch between changes of the clocks.
    """
    details, sheet = _details(sheet), typed(sheet, order)
    flights = without_marked_rows(named(sheet), sheet, ledger)
    flights = without_untimed_rows(flights, sheet, ledger)
    flights = with_own_dates(
        flights, only(sheet, flights), order, written_dates_s(sheet, order, None)
    )
    flights = flights.assign(**details.loc[flights.index])
    if is_periodic := bool(flights["date_s"].isna().all()) and is_timetable(sheet):
        flights = _with_periods(flights, only(sheet, flights), order, span, ledger)
    else:
        only(sheet, flights).table.refuse(
            flights["date_s"].isna(),
            lambda row: f"departure {row['departure']!r} has no date",
            "Give each row a date, or else the columns valid_from, valid_until and days.",
        )
        if span is not None:
            is_outside = ~(flights["date_s"] // DAY_S).between(span.start, span.stop - 1)
            flights = ledger.without(flights, is_outside, "it has no date in --season")
    flights = _with_zones(flights, sheet, airports, ledger)
    if flights.empty:
        return flights
    if sheet.has("arrival"):  # now, while a fault can still be given its row
        written_times(only(sheet, flights), "arrival", order)
    flights = _by_stretch(flights, sheet) if is_periodic else flights.reset_index(drop=True)
    rows = sheet.table.rows.loc[flights["row"]].set_axis(flights.index)
    sheet = replace(sheet, table=replace(sheet.table, rows=rows, warnings=[]))
    flights = timed(flights, sheet, order, ledger)
    flights = _following_the_clocks(flights, sheet, order)
    return _in_minutes(_with_durations(flights, airports, ledger), rows)


def _details(sheet: Sheet) -> pd.DataFrame:
    """What a season takes from a row, and a day does not."""
    [table] = typed_tables([replace(sheet.table, schema=DETAILS)], None)
    rows = respelt(table).rows
    ranks = {name: rank for rank, name in enumerate(CLASSES)}
    return rows.assign(
        rank=rows["priority"].replace("", "other").map(ranks),
        seats=rows["seats"].fillna(-1),
        has_local_offsets=sheet.table.rows.get("mode", "") == "L",
    )


def _with_periods(
    flights: pd.DataFrame, sheet: Sheet, order: DateOrder | None, span: range | None, ledger: Ledger
) -> pd.DataFrame:
    first_s, last_s, bits = periods_of_rows(sheet, order)
    first, last = first_s // DAY_S, last_s // DAY_S
    sheet.table.refuse(
        last < first,
        lambda row: f"the period ends on {row['valid_until']}, before {row['valid_from']}",
        "Swap its dates, or check the year and --date-order.",
    )
    if span is None:
        is_open = ~(last - first < MAX_DAYS)
        sheet.table.refuse(is_open, lambda _: "its period is open, or over a year", CHOOSE_SEASON)
        span = range(int(first.min()), int(last.max()) + 1)
    rows = sheet.table.rows
    periods = pd.DataFrame(
        {
            "first": first.fillna(span.start),
            "last": last.fillna(span.stop).clip(upper=span.stop - 1),
            "bits": bits,
            "every_weeks": rows["every_weeks"].fillna(1).clip(lower=1),
            "nights": rows["days_later"].fillna(0),
        }
    ).astype("int64")
    keys = list(periods.itertuples(index=False, name=None))

    def days_of(first: int, last: int, bits: int, every_weeks: int, nights: int) -> Days:
        period = Period(first, last, frozenset(d for d in WEEK if bits >> d & 1), every_weeks)
        return later(frozenset(day for day in period.days() if day >= span.start), nights)

    known = {key: days_of(*key) for key in set(keys)}
    days = pd.Series([known[key] for key in keys], flights.index, dtype=object)
    flights = flights.assign(days=days, date_s=[DAY_S * min(of, default=0) for of in days])
    return ledger.without(flights, days.map(len) == 0, "it flies on no date of the season")


def _with_zones(
    flights: pd.DataFrame, sheet: Sheet, airports: Airports, ledger: Ledger
) -> pd.DataFrame:
    """An airport needs to be known only where its times are local."""
    if len(flights):
        airports.recall(date_of(flights["date_s"].median()))
    needs_zone = any(clock.clock == "local" for clock in sheet.clocks.values())
    for end in ("origin", "destination"):
        zones = flights[end].map({code: airports.zone(code) for code in flights[end].unique()})
        flights = flights.assign(**{f"{end}_zone": zones.astype("str")})
        reason = "the time zone of " + flights[end] + " is unknown (--airports)"
        flights = ledger.without(flights, (zones == "") & needs_zone, reason)
    return flights.assign(written_origin=flights["origin"])


def _by_stretch(flights: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """Each piece of a row is timed on its first date, which stands for its others."""
    clocks = {clock.clock for clock in sheet.clocks.values()} - {"utc"}
    if not clocks and not flights["has_local_offsets"].any():
        return flights.reset_index(drop=True)
    dates = frozenset().union(*flights["days"].unique())
    calendar = np.arange(min(dates) - 3, max(dates) + 4)
    zones = {*flights["origin_zone"], *flights["destination_zone"]}
    near = {zone: _days_near_changes(zone, calendar) for zone in zones}
    of_table = frozenset().union(*(_days_near_changes(of, calendar) for of in clocks - {"local"}))
    known: dict[tuple[Days, Days], list[Days]] = {}
    pieces = []
    for days, here, there in flights[["days", "origin_zone", "destination_zone"]].to_numpy():
        if (key := (days, near[here] | near[there] | of_table)) not in known:
            own = np.array(sorted(days))
            cut = np.split(own, np.searchsorted(own, sorted(key[1])))
            known[key] = [frozenset(part.tolist()) for part in cut if len(part)]
        pieces.append(known[key])
    flights = flights.assign(days=pd.Series(pieces, flights.index, dtype=object))
    flights = flights.explode("days", ignore_index=True)
    return flights.assign(date_s=[DAY_S * min(days) for days in flights["days"]])


def _days_near_changes(zone: str, calendar: np.ndarray) -> Days:
    offsets_s = zone_offsets_s(pd.Series(DAY_S * calendar), pd.Series([zone] * len(calendar)))
    changes = calendar[1:][np.diff(offsets_s) != 0]
    return frozenset(int(day) + away for day in changes for away in range(-3, 3))


def _following_the_clocks(
    flights: pd.DataFrame, sheet: Sheet, order: DateOrder | None
) -> pd.DataFrame:
    """SSIM's local times state one offset. If that is the airport's, it changes with the clocks."""
    if "days" not in flights or not flights["has_local_offsets"].any():
        return flights
    lands_s = flights["departure_s"] + flights["duration_s"]
    moved_s = []
    for end, utc_s, stated_s in (
        ("origin", flights["departure_s"], flights["offset_s"]),
        ("destination", lands_s, written_times(sheet, "arrival", order)["offset_s"]),
    ):
        zones = flights[f"{end}_zone"]
        off_s = stated_s - zone_offsets_s(utc_s + stated_s, zones)
        is_airports = (off_s == 0).groupby(flights["row"]).transform("any") & (zones != "")
        moved_s.append(off_s.where(is_airports & flights["has_local_offsets"], 0))
    return flights.assign(
        departure_s=flights["departure_s"] + moved_s[0],
        duration_s=flights["duration_s"] + moved_s[1] - moved_s[0],
    )


def _with_durations(flights: pd.DataFrame, airports: Airports, ledger: Ledger) -> pd.DataFrame:
    direct_km = pd.Series(distance_km(*airports.ends(flights)), flights.index)
    if len(known := flights[direct_km.notna()]):
        unstated = known[known["duration_s"].isna()]
        ledger.note(unstated, "repaired", "it has no arrival, so its block time is estimated")
        known = with_believable_durations(known, airports, ledger)
        estimate_s = estimated_duration_s(
            known["aircraft_type"], distance_km(*airports.ends(known))
        )
        stated_s = known["duration_s"].fillna(pd.Series(estimate_s, known.index))
        flights = flights.assign(duration_s=stated_s.combine_first(flights["duration_s"]))
    reason = "it has no arrival, and an airport's position is unknown (--airports)"
    return ledger.without(flights, flights["duration_s"].isna(), reason)


def _in_minutes(flights: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.loc[flights.index]
    day, minute = np.divmod((flights["departure_s"] // 60).astype("int64"), DAY_MIN)
    if "days" in flights:
        nights = (day - flights["date_s"] // DAY_S).astype("int64").tolist()
        moved = list(map(later, flights["days"], nights))
        flights = flights.assign(days=pd.Series(moved, flights.index, dtype=object))
    number = rows["flight_number"].str.replace(r"\.0$", "", regex=True)
    return flights.assign(
        day=day,
        minute=minute,
        block_min=(flights["duration_s"] / 60).round().astype("int64"),
        number=rows["flight_id"].where(rows["flight_id"] != "", number),
        aircraft_type=rows["aircraft_type"],
        service=rows["service"],
    )

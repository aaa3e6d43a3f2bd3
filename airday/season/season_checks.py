"""Check that a season's tables agree with themselves and with each other."""

from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from airday.day.day_checks import doubt_near_misses, numbers_among, positions
from airday.season.cells import clock_minutes, day_numbers, respelt
from airday.season.dates import row_dates, series_dates
from airday.season.schema import DATE_COLUMNS, DAY_STEPS, LIMIT_KEY, STEP_MIN
from airday.season.season import Season
from airday.season.timetable import MARGIN_DAYS, historic_min, turnaround_leeway_min
from airday.system.arrays import Ints, ints, ranges
from airday.system.errors import require
from airday.system.wording import did_you_mean
from airday.tables.schema import DAY_MIN, DateOrder
from airday.tables.table import Row, Table
from airday.tables.typed import typed_tables

MAX_SERIES_ROWS, MAX_LIMIT_ROWS, MAX_DAYS = 500_000, 100_000, 400
# Each row's period is laid out day by day, and each limit five minutes at a time.
MAX_ROW_DAYS, MAX_WINDOWS = 50_000_000, 50_000_000


def checked_season(name: str, texts: list[Table], date_order: DateOrder | None) -> Season:
    """From its tables as they were read. Doubts become its warnings."""
    _check_sizes(texts)
    typed = typed_tables([table for table in texts if len(table.rows)], date_order)
    tables = {table.schema.name: respelt(table) for table in typed}
    series, limits = tables["series"], tables["limits"]
    days = _check_periods(series)
    _check_series(series)
    _check_limits(limits, days)
    _doubt_limits(limits, series)
    for end in ("origin", "destination"):
        doubt_near_misses(series, end, limits.rows["airport"])
    if "turnarounds" in tables:
        _check_turnarounds(tables["turnarounds"], series)
    return Season(
        name=name,
        warnings=tuple(warning for table in tables.values() for warning in table.warnings),
        series=_in_order(series.rows),
        limits=_in_order(limits.rows),
        turnarounds=_in_order(tables["turnarounds"].rows) if "turnarounds" in tables else None,
    )


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    """So that the order of a user's rows changes no allocation."""
    keys = ["series_id", *DATE_COLUMNS] if "series_id" in rows else list(rows.columns)
    return rows.sort_values(keys, ignore_index=True)


def _check_sizes(tables: list[Table]) -> None:
    for table in tables:
        most = MAX_LIMIT_ROWS if table.schema.name == "limits" else MAX_SERIES_ROWS
        require(
            len(table.rows) <= most,
            f"{table.source} has {len(table.rows):,} rows, and a season may have {most:,}. "
            "Split the season by airports or by dates.",
        )
        require(
            len(table.rows) > 0 or not table.schema.required,
            f"{table.source} has no rows. A season needs at least one.",
        )


def _check_periods(series: Table) -> int:
    """Returns how many days the season spans."""
    rows = series.rows
    first, last = day_numbers(rows["first_date"]), day_numbers(rows["last_date"])
    _refuse_backward_dates(series)
    if (days := int(last.max() - first.min()) + 1) > MAX_DAYS:
        middle = np.median(first + last) / 2
        away = np.maximum(last - middle, middle - first)
        series.refuse(
            away == away.max(),
            lambda row: (
                f"the period from {row['first_date']} to {row['last_date']} makes the season "
                f"{days:,} days long"
            ),
            f"A season may span {MAX_DAYS} days. Correct the date, or split the season.",
        )
    require(
        np.sum(last - first + 1) <= MAX_ROW_DAYS,
        f"The periods of {series.source} add up to over {MAX_ROW_DAYS:,} days. Split the season.",
    )
    series.refuse(
        np.bincount(row_dates(rows)[0], minlength=len(rows)) == 0,
        lambda row: (
            f"series {row['series_id']!r} has no dates: none from {row['first_date']} to "
            f"{row['last_date']} falls on the days {row['days']}"
        ),
        "Correct the period or the days, in which Monday is 1, or delete the row.",
    )
    return days


def _refuse_backward_dates(table: Table) -> None:
    rows = table.rows
    table.refuse(
        (rows["last_date"] < rows["first_date"]) & (rows["last_date"] != ""),
        lambda row: f"last_date {row['last_date']} is before first_date {row['first_date']}",
        "Swap them, or check the year and --date-order.",
    )


def _check_series(series: Table) -> None:
    rows = series.rows
    first = positions(rows["series_id"], rows["series_id"])
    for name in rows.columns.difference(list(DATE_COLUMNS)):
        code = pd.factorize(rows[name])[0]

        def difference(row: Row, name: str = name) -> str:
            other = rows.index[first[rows.index.get_loc(row["row"])]]
            return (
                f"series {row['series_id']!r} has the {name} '{row[name]}', "
                f"but '{rows[name][other]}' in row {other}"
            )

        remedy = "Rows of one series may differ only in their dates. Give this one its own id."
        series.refuse(code != code[first], difference, remedy)
    series.refuse(
        (rows["origin"] == "") & (rows["destination"] == ""),
        lambda row: f"series {row['series_id']!r} has no airport",
        "Give its origin, its destination, or both.",
    )
    is_changed, is_given = rows["priority"] == "changed", rows["historic_departure"] != ""
    series.refuse(
        is_changed & (historic_min(rows) % STEP_MIN > 0),
        lambda row: (
            f"the historic time {row['historic_departure']} cannot be kept, because it is no "
            f"multiple of {STEP_MIN} minutes from the request, {row['departure']}"
        ),
        f"Round both times to {STEP_MIN} minutes.",
    )
    series.warn(
        is_changed & ~is_given,
        lambda row: f"series {row['series_id']!r} is changed, but has no historic_departure",
        "It keeps its request, as a historic series does. Give the time that it had.",
    )
    series.warn(
        ~is_changed & (historic_min(rows) != 0),
        lambda row: f"the historic_departure of series {row['series_id']!r} is not used",
        "Give it the priority changed, if it may fall back to that time.",
    )


def _check_limits(limits: Table, days: int) -> None:
    rows = limits.rows
    _check_length(limits, "per_min")
    _check_length(limits, "every_min")
    _refuse_backward_dates(limits)
    count = len(rows.drop_duplicates(list(LIMIT_KEY)))
    require(
        count * (days + sum(MARGIN_DAYS)) * DAY_STEPS <= MAX_WINDOWS,
        f"{limits.source} has {count:,} different limits. Over {days} days that is more than "
        f"{MAX_WINDOWS:,} steps of {STEP_MIN} minutes. Split the season by airports or by dates.",
    )


def _check_length(limits: Table, name: str) -> None:
    limits.refuse(
        limits.rows[name].fillna(0) % STEP_MIN > 0,
        lambda row: f"{name} {row[name]} is no multiple of {STEP_MIN}",
        f"Slots go in steps of {STEP_MIN} minutes. Give a length such as 10, 15 or 60.",
    )


def _doubt_limits(limits: Table, series: Table) -> None:
    rows, asked = limits.rows, series.rows
    ends = pd.concat(
        pd.DataFrame(
            {"airport": asked[end], "terminal": asked[f"{end}_terminal"], "kind": kind}
        ).assign(lacks_passengers=asked["passengers"].isna())
        for end, kind in (("origin", "departure"), ("destination", "arrival"))
    ).drop_duplicates()
    at_airport = {airport: here.to_numpy() for airport, here in ends.groupby("airport")}
    counted = [
        [
            lacks
            for _, terminal, side, lacks in at_airport.get(airport, ())
            if kind in (side, "movement") and fnmatchcase(terminal, glob or "*")
        ]
        for airport, kind, glob in rows[["airport", "kind", "terminal"]].to_numpy()
    ]

    def unused(row: Row) -> str:
        if row["airport"] not in at_airport:
            hint = did_you_mean(row["airport"], set(map(str, at_airport)) - {""})
            return f"no series uses the airport {row['airport']!r}.{hint}".rstrip(".")
        terminal = f" in the terminal {row['terminal']!r}" if row["terminal"] else ""
        return f"no series has a {row['kind']} at {row['airport']}{terminal}"

    idle = "Such a row limits nothing."
    limits.warn([not of for of in counted], unused, f"{idle} Check the spelling.")
    limits.warn(
        (rows["unit"] == "passengers") & np.array([any(of) for of in counted]),
        lambda row: f"it counts passengers at {row['airport']}, but some series there state none",
        f"Those count as 0 until you fill in their passengers in {series.source}.",
    )
    is_late, is_early = (
        rows["first_date"] > asked["last_date"].max(),
        (rows["last_date"] != "") & (rows["last_date"] < asked["first_date"].min()),
    )
    limits.warn(is_late | is_early, lambda _: "no series flies on its dates", f"{idle} Check them.")
    start, end = clock_minutes(rows["start_time"]), clock_minutes(rows["end_time"], DAY_MIN)
    step = ints(rows["every_min"].fillna(rows["per_min"]))
    limits.warn(
        (start < end) & (-(-start // step) * step >= end),
        lambda row: f"no window starts from {row['start_time']} until {row['end_time']}",
        f"{idle} Windows start at the multiples of every_min since midnight.",
    )


def _check_turnarounds(turnarounds: Table, series: Table) -> None:
    rows, asked = turnarounds.rows, series.rows.drop_duplicates("series_id")
    inbound, outbound = (
        numbers_among(turnarounds, end, asked, "series") for end in ("inbound", "outbound")
    )
    turnarounds.refuse(
        inbound == outbound,
        lambda row: f"series {row['inbound']!r} is both inbound and outbound",
        "Name the series that the aircraft flies next, or delete the row.",
    )
    lands_min = (clock_minutes(asked["departure"]) + ints(asked["block_min"]))[inbound]
    leaves_min = clock_minutes(asked["departure"])[outbound]
    meeting = rows.assign(
        lands_at=asked["destination"].to_numpy()[inbound],
        leaves_from=asked["origin"].to_numpy()[outbound],
        between_min=(leaves_min - lands_min) % DAY_MIN,
    )
    table = replace(turnarounds, rows=meeting)
    table.refuse(
        (meeting["lands_at"] != meeting["leaves_from"]) | (meeting["lands_at"] == ""),
        lambda row: (
            f"the series do not meet: {row['inbound']!r} lands at {row['lands_at'] or 'no airport'}"
            f", but {row['outbound']!r} leaves from {row['leaves_from'] or 'no airport'}"
        ),
        "A turnaround is at one airport. Correct the series, swap them, or delete the row.",
    )
    is_off = np.abs((meeting["between_min"] - rows["ground_min"] + 720) % DAY_MIN - 720) > STEP_MIN
    table.warn(
        is_off,
        lambda row: (
            f"ground_min is {row['ground_min']}, but {row['outbound']!r} leaves "
            f"{row['between_min']} minutes after {row['inbound']!r} lands"
        ),
        "The turnaround is kept by its ground_min. Check the times.",
    )
    nights = np.rint((lands_min + ints(rows["ground_min"]) - leaves_min) / DAY_MIN)
    table.warn(
        ~is_off & ~_share_a_date(series, inbound, outbound, ints(nights)),
        lambda row: f"{row['inbound']!r} and {row['outbound']!r} meet on no date",
        "The turnaround is kept all the same. Check their dates, or delete the row.",
    )
    _check_historic_times(turnarounds, asked, inbound, outbound)


def _share_a_date(series: Table, inbound: Ints, outbound: Ints, nights: Ints) -> np.ndarray:
    dates = series_dates(series.rows)
    sizes = np.diff(dates.start)
    flights = np.repeat(np.arange(len(sizes)), sizes) << 32 | dates.day
    pair = np.repeat(np.arange(len(inbound)), sizes[inbound])
    day = dates.day[ranges(dates.start[inbound], sizes[inbound])] + nights[pair]
    onward = outbound[pair] << 32 | day
    is_flown = flights[np.searchsorted(flights, onward) % len(flights)] == onward
    return np.bincount(pair[is_flown], minlength=len(inbound)) > 0


def _check_historic_times(table: Table, asked: pd.DataFrame, inbound: Ints, outbound: Ints) -> None:
    held_min = np.where(asked["priority"] == "changed", historic_min(asked), 0)
    is_held = asked["priority"].isin(["historic", "changed"]).to_numpy()
    grown_min, (least_min, most_min) = (
        held_min[outbound] - held_min[inbound],
        turnaround_leeway_min(table.rows),
    )
    replace(table, rows=table.rows.assign(held_min=table.rows["ground_min"] + grown_min)).refuse(
        is_held[inbound] & is_held[outbound] & ((grown_min < least_min) | (grown_min > most_min)),
        lambda row: (
            f"the historic times of {row['inbound']!r} and {row['outbound']!r} cannot be kept, "
            f"because they leave {row['held_min']} minutes on the ground"
        ),
        "Correct historic_departure or the ground times, or delete the row.",
    )

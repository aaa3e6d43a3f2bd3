"""A what-if of a season: other limits, further series, or fewer."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from airday.season.cells import clock_minutes, clock_text, date_texts, day_numbers, respelt
from airday.season.schema import LIMIT_KEY, LIMITS, SEASON_TABLES, SERIES
from airday.season.season import Season
from airday.season.season_checks import checked_season
from airday.system.arrays import ints
from airday.system.errors import require
from airday.system.wording import some_of
from airday.tables.schema import DAY_MIN, Schema
from airday.tables.sources import frame_table
from airday.tables.typed import typed_tables
from airday.what_if.editing import edit_record
from airday.what_if.entries import Entry, check_keys, matching_names, number, signed, whole

ACTIONS = ("set", "scale", "change")
WHEN = ("start_time", "end_time", "first_date", "last_date", "days")
DROPPED_BY = ("series_id", "operator", "origin", "destination")
MOST_CAPACITY, LAST_DAY = 10**7, 2**31
Row = dict[Any, Any]


def edited_season(season: Season, what_if: Entry, source: str) -> Season:
    """Series are dropped first, so that one can be put in with other times under its own id."""
    check_keys(what_if, ("limit", "series", "drop"), source)
    for table, entries in what_if.items():
        require(isinstance(entries, list), f"{source}: begin each {table} entry with [[{table}]].")
    require(
        any(what_if.values()), f"{source} changes nothing. Add [[limit]], [[series]] or [[drop]]."
    )
    series, limits, edits, idle = season.series, season.limits, list(season._edits), []

    def entries_of(table: str) -> Iterator[tuple[Entry, str]]:
        for position, entry in enumerate(what_if.get(table, []), start=1):
            yield entry, f"{source}, {table} entry {position}"

    for entry, place in entries_of("drop"):
        is_dropped = _is_dropped(series, entry, place)
        edits.append(
            edit_record("drop", entry, f"{series['series_id'][is_dropped].nunique():,} series")
        )
        series = series[~is_dropped]
    kept = series["series_id"]
    for entry, place in entries_of("series"):
        added = _row_of(entry, SERIES, place)
        require(
            not kept.isin(added["series_id"]).any(),
            f"{place}: the season has that series_id. Give another, or drop that series too.",
        )
        series = pd.concat([series, added], ignore_index=True)
        edits.append(edit_record("series", entry, "1 series"))
    for entry, place in entries_of("limit"):
        limits, matched, has_changed = _with_limit_entry(limits, entry, place)
        edits.append(edit_record("limit", entry, matched))
        idle += [f"{place} changes nothing: the limit is that already."] * (not has_changed)
    if (ties := season.turnarounds) is not None:
        ties = ties[ties["inbound"].isin(kept) & ties["outbound"].isin(kept)]
    tables = [
        frame_table(rows, schema, f"With {source}, the table of {schema.name}")
        for rows, schema in zip((series, limits, ties), SEASON_TABLES, strict=True)
        if rows is not None
    ]
    edited = checked_season(season.name, tables, None)
    return replace(edited, warnings=(*edited.warnings, *idle), _edits=tuple(edits))


def _is_dropped(series: pd.DataFrame, entry: Entry, place: str) -> np.ndarray:
    check_keys(entry, DROPPED_BY, place)
    require(bool(entry), f"{place} names no series. Give any of {', '.join(DROPPED_BY)}.")
    is_dropped = np.ones(len(series), bool)
    for name, given in entry.items():
        known, refusal = set(series[name]), f"{place}: no series has the {name}"
        patterns = given if isinstance(given, list) else [given]
        names = [of for pattern in patterns for of in matching_names(known, str(pattern), refusal)]
        is_dropped &= series[name].isin(names).to_numpy()
    require(bool(is_dropped.any()), f"{place}: no series matches all of it. Leave a key out.")
    return is_dropped


def _row_of(entry: Entry, schema: Schema, place: str) -> pd.DataFrame:
    """An entry is read as a row of a table would be."""
    check_keys(entry, [column.name for column in schema.columns], place)
    may_be_empty = {column.name: "" for column in schema.columns if column.may_be_empty}
    texts = frame_table(pd.DataFrame([may_be_empty | dict(entry)], dtype=object), schema, place)
    return respelt(typed_tables([texts], None)[0]).rows


def _with_limit_entry(
    limits: pd.DataFrame, entry: Entry, place: str
) -> tuple[pd.DataFrame, str, bool]:
    """With what it matched in words, and whether that has changed."""
    if isinstance(entry, dict) and "capacity" in entry:
        return (
            pd.concat([limits, _row_of(entry, LIMITS, place)], ignore_index=True),
            "a new limit",
            True,
        )
    check_keys(entry, (*LIMIT_KEY, *WHEN, *ACTIONS), place)
    require(
        sum(action in entry for action in ACTIONS) == 1 and "airport" in entry,
        f"{place}: give an airport and one of set, scale and change, or capacity for a new limit.",
    )
    is_matched = np.ones(len(limits), bool)
    for name in (name for name in LIMIT_KEY if name in entry):
        values = limits[name].astype(str)
        refusal = f"{place}: no limit that it could mean has the {name}"
        is_matched &= values.isin(
            matching_names(set(values[is_matched]), str(entry[name]), refusal)
        )
    filler = {"airport": "any", "kind": "movement", "per_min": 60, "capacity": 0}
    [when] = _row_of(filler | {k: entry[k] for k in WHEN if k in entry}, LIMITS, place).to_dict(
        "records"
    )
    pieces = [piece for row in limits[is_matched].to_dict("records") for piece in _cut(row, when)]
    rows = pd.DataFrame([row for row, is_inside in pieces if is_inside], columns=limits.columns)
    require(len(rows) > 0, f"{place}: that limit does not hold at those times, dates or days.")
    require(
        "scale" in entry or entry.get("set") == 0 or len(rows.groupby(["per_min", "unit"])) == 1,
        f"{place}: one number cannot stand for limits of different lengths or units. Choose one "
        "by its kind, per_min and unit.",
    )
    capacity = _capacity(ints(rows["capacity"]), entry, place)
    outside = pd.DataFrame(
        [row for row, is_inside in pieces if not is_inside], columns=limits.columns
    )
    edited = [limits[~is_matched], outside, rows.assign(capacity=capacity)]
    names = sorted(
        {f"{row.airport} {row.kind}s per {row.per_min} min" for row in rows.itertuples()}
    )
    has_changed = bool((capacity != rows["capacity"]).any())
    return (
        pd.concat([of.astype(limits.dtypes) for of in edited], ignore_index=True),
        some_of(names, "limit"),
        has_changed,
    )


def _capacity(old: np.ndarray, entry: Entry, place: str) -> np.ndarray:
    if "scale" in entry:
        new = np.floor(number(entry["scale"], f"{place}: scale", 1000) * old + 1e-9)
    elif "change" in entry:
        new = old + signed(entry, "change", place, "movements or passengers", MOST_CAPACITY)
    else:
        new = np.full(len(old), whole(entry, "set", place, 0, MOST_CAPACITY))
    return ints(np.clip(new, 0, MOST_CAPACITY))


def _cut(row: Row, when: Row) -> Iterator[tuple[Row, bool]]:
    """A limit's row in pieces, each with whether it lies in the entry's times, dates and days."""
    for times, in_times in _time_pieces(row, when):
        for dates, in_dates in _date_pieces(row, when) if in_times else [({}, False)]:
            for days, in_days in _day_pieces(row, when) if in_dates else [({}, False)]:
                yield row | times | dates | days, in_days


def _time_pieces(row: Row, when: Row) -> Iterator[tuple[Row, bool]]:
    if not (when["start_time"] or when["end_time"]):
        yield {}, True
        return
    own, asked = (
        (
            clock_minutes(pd.Series([of["start_time"]]))[0],
            clock_minutes(pd.Series([of["end_time"]]), DAY_MIN)[0],
        )
        for of in (row, when)
    )

    def holds(at: int, start: int, end: int) -> bool:
        return start <= at < end if start < end else at >= start or at < end

    for start, end in pairwise(sorted({0, DAY_MIN, *own, *asked})):
        if holds(start, *own):
            yield (
                {"start_time": clock_text(start), "end_time": clock_text(end)},
                holds(start, *asked),
            )


def _date_pieces(row: Row, when: Row) -> Iterator[tuple[Row, bool]]:
    first, start = day_numbers(pd.Series([row["first_date"], when["first_date"]]))
    end, stop = day_numbers(pd.Series([row["last_date"], when["last_date"]]), LAST_DAY) + 1
    for low, high in pairwise(sorted({first, end, *np.clip([start, stop], first, end)})):
        since, until = date_texts(ints([low, high - 1]))
        dates = {"first_date": since if low else "", "last_date": until if high <= LAST_DAY else ""}
        yield dates, start <= low < stop


def _day_pieces(row: Row, when: Row) -> Iterator[tuple[Row, bool]]:
    if not when["days"]:
        yield {}, True
        return
    for is_inside in (True, False):
        days = [day for day in row["days"] or "1234567" if (day in when["days"]) == is_inside]
        if set(days) - {"0"}:
            yield {"days": "".join(days)}, is_inside

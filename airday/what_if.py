"""Edit a day as a what-if says: change capacities, cancel or pin flights, grow the traffic."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airday.day import SORT_KEYS, Day
from airday.day_checks import MAX_FLIGHTS
from airday.periods import with_changed_periods
from airday.system.errors import InputError, require
from airday.system.suggestions import did_you_mean
from airday.tables.schema import CAPACITY_KINDS
from airday.tables.times import parse_epoch_seconds, time_text, utc_times

MOST_GROWTH, MOST_CAPACITY = 10, 10**9
Entry = Mapping[str, Any]


def edited_day(day: Day, what_if: Entry, source: str, seed: int) -> Day:
    """`source` names the what-if in messages, and in the new day's name."""
    _check_keys(what_if, ("capacity", "flights"), source)
    entries, edits = what_if.get("capacity", []), what_if.get("flights", {})
    require(isinstance(entries, list), f"{source}: begin each capacity entry with [[capacity]].")
    require(bool(entries or edits), f"{source} changes nothing. Add [[capacity]] or [flights].")
    capacities, flights = day.capacities, day.flights
    for number, entry in enumerate(entries, start=1):
        capacities = _edited_capacities(capacities, entry, f"{source}, capacity entry {number}")
    _check_keys(edits, ("cancel", "pin", "growth"), f"{source}, [flights]")
    for action, value in edits.items():
        flights = _edited_flights(flights, action, value, f"{source}, [flights] {action}", seed)
    return replace(
        day,
        name=f"{day.name} + {Path(source).stem}",
        flights=flights.sort_values(SORT_KEYS["flights"], ignore_index=True),
        capacities=capacities.sort_values(SORT_KEYS["capacities"], ignore_index=True),
    )


def _edited_capacities(rows: pd.DataFrame, entry: Entry, place: str) -> pd.DataFrame:
    _check_keys(entry, ("location", "kind", "start", "end", "scale", "set"), place)
    require(("scale" in entry) != ("set" in entry), f"{place}: give either scale or set.")
    matches = _matching_places(rows, entry, place)
    start = _moment(entry, "start", place) or rows["start"].min()
    end = _moment(entry, "end", place) or rows["end"].max()
    require(
        "start" not in entry or "end" not in entry or start < end,
        f"{place}: end is not after start.",
    )
    inside = rows[matches & (rows["start"] < end) & (rows["end"] > start)]
    require(
        len(inside) > 0,
        f"{place}: its period matches nothing. Its capacities run from "
        f"{time_text(rows['start'][matches].min())} to {time_text(rows['end'][matches].max())}.",
    )
    changed = inside.assign(
        start=inside["start"].mask(inside["start"] < start, start),
        end=inside["end"].mask(inside["end"] > end, end),
    )
    if "set" in entry:
        capacity = _number(entry["set"], f"{place}: set", MOST_CAPACITY)
        require(capacity % 1 == 0, f"{place}: set is {capacity}. Give whole flights per hour.")
        changed = changed.assign(capacity=int(capacity), derived_share=np.nan)
    else:
        scaled = _number(entry["scale"], f"{place}: scale", 1000) * changed["capacity"]
        changed["capacity"] = np.floor(scaled + 1e-9).clip(upper=MOST_CAPACITY).astype(np.int64)
    return with_changed_periods(rows, changed)


def _matching_places(rows: pd.DataFrame, entry: Entry, place: str) -> pd.Series:
    """A real name is taken as it is, even if it looks like a glob."""
    pattern, names = entry.get("location"), rows["location"].unique().tolist()
    if not isinstance(pattern, str):
        raise InputError(f'{place}: give a name or a glob in quotes, such as location = "ZNY*".')
    found = (
        [pattern] if pattern in names else [name for name in names if fnmatchcase(name, pattern)]
    )
    if not found:
        raise InputError(
            f"{place}: no capacity has the location {pattern!r}.{did_you_mean(pattern, names)}"
        )
    matches = rows["location"].isin(found)
    if "kind" not in entry:
        return matches
    kind, kinds = str(entry["kind"]), sorted(set(rows["kind"][matches]))
    require(
        kind in CAPACITY_KINDS,
        f"{place}: there is no kind {kind!r}.{did_you_mean(kind, CAPACITY_KINDS)}",
    )
    require(kind in kinds, f"{place}: {pattern!r} has no {kind} capacity, only {', '.join(kinds)}.")
    return matches & (rows["kind"] == kind)


def _edited_flights(
    flights: pd.DataFrame, action: str, value: Any, place: str, seed: int
) -> pd.DataFrame:
    if action == "growth":
        return _grown(flights, _number(value, place, MOST_GROWTH), place, seed)
    require(
        isinstance(value, list) and all(isinstance(flight_id, str) for flight_id in value),
        f'{place}: give a list of ids in quotes, such as ["F000123"].',
    )
    known = set(flights["flight_id"])
    for flight_id in value:
        if flight_id not in known:
            raise InputError(
                f"{place}: there is no flight {flight_id!r}.{did_you_mean(flight_id, known)}"
            )
    is_named = flights["flight_id"].isin(value)
    if action == "pin":
        return flights.assign(pinned=flights["pinned"].mask(is_named, 1))
    require(not is_named.all(), f"{place}: that is every flight. Leave at least one.")
    return flights[~is_named]


def _grown(flights: pd.DataFrame, share: float, place: str, seed: int) -> pd.DataFrame:
    """A copy is flown by another aircraft, has not been flown yet, and is not pinned."""
    count = round(share * len(flights))
    require(
        count > 0 or share == 0, f"{place}: {share} of {len(flights)} flights is none. Give more."
    )
    require(
        len(flights) + count <= MAX_FLIGHTS,
        f"{place}: a day holds {MAX_FLIGHTS:,} flights at most.",
    )
    copies = flights.iloc[np.resize(np.random.default_rng(seed).permutation(len(flights)), count)]
    taken, ids = set(flights["flight_id"]), []
    for original in copies["flight_id"]:
        number = 1
        while (flight_id := f"{original}+{number}") in taken:
            number += 1
        taken.add(flight_id)
        ids.append(flight_id)
    copies = copies.assign(
        flight_id=ids,
        registration="",
        actual_departure=utc_times(np.full(count, np.nan)),
        actual_route_id="",
        pinned=np.nan,
    )
    return pd.concat([flights, copies.astype(flights.dtypes)], ignore_index=True)


def _check_keys(entry: object, known: Collection[str], place: str) -> None:
    if not isinstance(entry, Mapping):
        raise InputError(f"{place}: this should be a table with the keys {', '.join(known)}.")
    for key in entry:
        require(key in known, f"{place}: there is no key {key!r}.{did_you_mean(str(key), known)}")


def _number(value: object, place: str, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= most:
        raise InputError(f"{place} is {value!r}. Give a number from 0 to {most:,}, without quotes.")
    return value


def _moment(entry: Entry, key: str, place: str) -> pd.Timestamp | None:
    if (value := entry.get(key)) is None:
        return None
    text = value.isoformat() if isinstance(value, date) else str(value)
    try:
        # Year first, since nothing here could tell 01/09 from 09/01.
        seconds = parse_epoch_seconds(text, None) if text[:4].isdigit() else math.nan
    except ValueError:
        seconds = math.nan
    require(
        not math.isnan(seconds), f"{place}: {key} is {text}. Write it like 2008-04-18T18:00:00Z."
    )
    return utc_times([seconds // 60])[0]

"""Apply a what-if's entries in order, and its edits of the flights."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date, time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airday.day.day import LABEL_COLUMNS, SORT_KEYS, Day, is_carried, with_flights
from airday.day.day_checks import MAX_FLIGHTS
from airday.day.unit_checks import understaffing
from airday.system.errors import InputError, require
from airday.system.wording import counted, did_you_mean, some_of
from airday.tables.spelling import as_spelt_in
from airday.tables.times import utc_times
from airday.what_if.capacities import with_capacity_entry
from airday.what_if.entries import Entry, check_keys, number
from airday.what_if.freedom import with_freedom
from airday.what_if.preview import in_period
from airday.what_if.short_times import with_whole_times
from airday.what_if.staffing import edited_staffing

MOST_GROWTH = 10
# What messages call an entry, given its table, and its position or key there.
PlaceOf = Callable[[str, int | str], str]


def edited_day(day: Day, what_if: Entry, source: str, seed: int) -> Day:
    """`source` names the what-if in messages and the new day's name. Idle entries are warned of."""
    check_keys(what_if, ("capacity", "staffing", "freedom", "flights"), source)
    for table in ("capacity", "staffing", "freedom"):
        require(
            isinstance(what_if.get(table, []), list),
            f"{source}: begin each {table} entry with [[{table}]].",
        )
    check_keys(what_if.get("flights", {}), ("cancel", "pin", "growth"), f"{source}, [flights]")
    require(
        any(what_if.values()),
        f"{source} changes nothing. Add [[capacity]], [[staffing]], [[freedom]] or [flights].",
    )
    edited, idle = applied(day, what_if, lambda table, which: _place(source, table, which), seed)
    name = f"{day.name} + {Path(source).stem}"
    return replace(edited, name=name, warnings=(*edited.warnings, *idle))


def applied(day: Day, what_if: Entry, place_of: PlaceOf, seed: int) -> tuple[Day, list[str]]:
    """The edited day, and a sentence for each entry that changed nothing."""
    idle, departures, edits = [], day.flights["departure"], list(day._edits)

    def entries_of(table: str) -> Iterator[tuple[Entry, str]]:
        for position, entry in enumerate(what_if.get(table, []), start=1):
            whole = with_whole_times(entry, departures) if isinstance(entry, Mapping) else entry
            yield whole, place_of(table, position)

    for entry, place in entries_of("staffing"):
        before, (staffing, units) = day.staffing, edited_staffing(day, entry, place)
        day = _restaffed(day, staffing)
        edits.append(edit_record("staffing", entry, some_of(units, "unit")))
        if _are_equal(before, day.staffing):
            idle.append(f"{place} changes nothing: {_why_idle(entry, 'the staffing')}.")
    for entry, place in entries_of("capacity"):
        before, (day, limits) = day.capacities, with_capacity_entry(day, entry, place)
        edits.append(edit_record("capacity", entry, some_of(limits, "limit")))
        compared = [before, day.capacities]
        if "limit" in entry and not {"start", "end"} & set(entry):
            # It also fills the days around this one, which limits nobody.
            compared = [in_period(day, rows, entry) for rows in compared]
        if _are_equal(*compared):
            idle.append(f"{place} changes nothing: {_why_idle(entry, 'the limit')}.")
    flights = day.flights
    # Before the growth, so that a copy is as free as its original.
    for entry, place in entries_of("freedom"):
        before, (flights, count) = flights, with_freedom(flights, entry, place)
        edits.append(edit_record("freedom", entry, counted(count, "flight")))
        if _are_equal(before, flights):
            idle.append(f"{place} changes nothing: those flights have these values already.")
    for action, value in what_if.get("flights", {}).items():
        place = place_of("flights", action)
        before, flights = flights, _edited_flights(day, flights, action, value, place, seed)
        count = len(flights) - len(before) if action == "growth" else len(set(value))
        edits.append(edit_record("flights", {action: value}, counted(count, "flight")))
        if action == "pin" and value and _are_equal(before, flights):
            idle.append(f"{place} changes nothing: those flights are pinned already.")
    return replace(with_flights(day, flights), _edits=tuple(edits)), idle


def edit_record(table: str, entry: Entry, matched: str) -> dict[str, Any]:
    plain = json.loads(json.dumps(dict(entry), default=_plain))
    return {"kind": "what-if", "table": table, "entry": plain, "matched": matched}


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _place(source: str, table: str, which: int | str) -> str:
    entry = f"{table} entry {which}" if isinstance(which, int) else f"[{table}] {which}"
    return f"{source}, {entry}"


def _are_equal(one: pd.DataFrame | None, other: pd.DataFrame | None) -> bool:
    """Where a capacity came from is only a label."""
    if one is None or other is None:
        return one is other
    return one.drop(columns=LABEL_COLUMNS, errors="ignore").equals(
        other.drop(columns=LABEL_COLUMNS, errors="ignore")
    )


def _why_idle(entry: Entry, what: str) -> str:
    if "scale" in entry:
        return f"{100 * entry['scale']:g}% of {what}, rounded down, is what it was"
    return f"{what} is {'as low' if 'limit' in entry else 'that'} already"


def _restaffed(day: Day, staffing: pd.DataFrame) -> Day:
    """What the day said of its old staffing may no longer be true."""
    outdated = understaffing(day.configurations, day.openings, day.staffing)
    staffing = staffing.sort_values(SORT_KEYS["staffing"], ignore_index=True)
    warnings = [warning for warning in day.warnings if warning not in outdated]
    warnings += understaffing(day.configurations, day.openings, staffing)
    return replace(day, staffing=staffing, warnings=tuple(warnings))


def _edited_flights(
    day: Day, flights: pd.DataFrame, action: str, value: Any, place: str, seed: int
) -> pd.DataFrame:
    if action == "growth":
        return _grown(flights, number(value, place, MOST_GROWTH), place, seed)
    require(
        isinstance(value, list) and all(isinstance(flight_id, str) for flight_id in value),
        f'{place}: give a list of ids in quotes, such as ["F000123"].',
    )
    known = set(flights["flight_id"])
    cancelled = set(day.flights["flight_id"]) - known
    value = as_spelt_in(value, known | cancelled)
    for flight_id in value:
        require(
            flight_id not in cancelled,
            f"{place}: flight {flight_id!r} is cancelled too. Cancel it or pin it, not both.",
        )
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
    own = flights[~is_carried(flights)]
    count = round(share * len(own))
    require(count > 0 or share == 0, f"{place}: {share} of {len(own)} flights is none. Give more.")
    require(
        len(flights) + count <= MAX_FLIGHTS,
        f"{place}: a day holds {MAX_FLIGHTS:,} flights at most.",
    )
    copies = own.iloc[np.resize(np.random.default_rng(seed).permutation(len(own)), count)]
    taken, ids = set(flights["flight_id"]), []
    for original in copies["flight_id"]:
        copy = 1
        while (flight_id := f"{original}+{copy}") in taken:
            copy += 1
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

"""Apply a what-if's entries in order, and its edits of the flights."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airday.day.day import SORT_KEYS, Day
from airday.day.day_checks import MAX_FLIGHTS
from airday.day.unit_checks import understaffing
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from airday.tables.spelling import as_spelt_in
from airday.tables.times import utc_times
from airday.what_if.capacities import edited_capacities
from airday.what_if.entries import Entry, check_keys, number
from airday.what_if.staffing import edited_staffing

MOST_GROWTH = 10


def edited_day(day: Day, what_if: Entry, source: str, seed: int) -> Day:
    """`source` names the what-if in messages, and in the new day's name."""
    check_keys(what_if, ("capacity", "staffing", "flights"), source)
    entries, edits = what_if.get("capacity", []), what_if.get("flights", {})
    require(isinstance(entries, list), f"{source}: begin each capacity entry with [[capacity]].")
    duties = what_if.get("staffing", [])
    require(isinstance(duties, list), f"{source}: begin each staffing entry with [[staffing]].")
    require(
        bool(entries or duties or edits),
        f"{source} changes nothing. Add [[capacity]], [[staffing]] or [flights].",
    )
    for position, entry in enumerate(duties, start=1):
        day = _restaffed(day, edited_staffing(day, entry, f"{source}, staffing entry {position}"))
    capacities, flights = day.capacities, day.flights
    for position, entry in enumerate(entries, start=1):
        capacities = edited_capacities(
            day, capacities, entry, f"{source}, capacity entry {position}"
        )
    check_keys(edits, ("cancel", "pin", "growth"), f"{source}, [flights]")
    for action, value in edits.items():
        flights = _edited_flights(flights, action, value, f"{source}, [flights] {action}", seed)
    return replace(
        day,
        name=f"{day.name} + {Path(source).stem}",
        flights=flights.sort_values(SORT_KEYS["flights"], ignore_index=True),
        capacities=capacities.sort_values(SORT_KEYS["capacities"], ignore_index=True),
        transfers=_transfers_among(day.transfers, flights),
    )


def _transfers_among(transfers: pd.DataFrame | None, flights: pd.DataFrame) -> pd.DataFrame | None:
    """A cancelled flight takes its transfers with it."""
    if transfers is None:
        return None
    is_flown = transfers[["inbound", "outbound"]].isin(set(flights["flight_id"])).all(axis=1)
    return transfers[is_flown].reset_index(drop=True) if is_flown.any() else None


def _restaffed(day: Day, staffing: pd.DataFrame) -> Day:
    """What the day said of its old staffing may no longer be true."""
    outdated = understaffing(day.configurations, day.openings, day.staffing)
    staffing = staffing.sort_values(SORT_KEYS["staffing"], ignore_index=True)
    warnings = [warning for warning in day.warnings if warning not in outdated]
    warnings += understaffing(day.configurations, day.openings, staffing)
    return replace(day, staffing=staffing, warnings=tuple(warnings))


def _edited_flights(
    flights: pd.DataFrame, action: str, value: Any, place: str, seed: int
) -> pd.DataFrame:
    if action == "growth":
        return _grown(flights, number(value, place, MOST_GROWTH), place, seed)
    require(
        isinstance(value, list) and all(isinstance(flight_id, str) for flight_id in value),
        f'{place}: give a list of ids in quotes, such as ["F000123"].',
    )
    known = set(flights["flight_id"])
    value = as_spelt_in(value, known)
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

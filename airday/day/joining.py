"""Put some flights of an earlier day into a day's tables, with their routes and their limits."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_GROUP, SORT_KEYS, Day, is_carried, with_flights
from airday.day.day_checks import places_in_use
from airday.day.limit import Limit, is_occupancy, window_lengths_min
from airday.day.units import CONFIGURATION, within
from airday.system.errors import InputError
from airday.tables.schema import FREEDOM
from airday.tables.times import utc_times

SUFFIX = "~before"
OF_A_ROUTE = ("routes", "crossings", "tracks")


def without_guests(day: Day) -> Day:
    if not is_carried(day.flights).any():
        return day
    gone = day.routes["route_id"][is_carried(day.routes)]
    tables: dict[str, Any] = {
        name: rows[~rows["route_id"].isin(gone)].reset_index(drop=True)
        for name in OF_A_ROUTE
        if (rows := getattr(day, name)) is not None
    }
    return replace(with_flights(day, day.flights[~is_carried(day.flights)]), **tables)


def with_guests(day: Day, earlier: Day, flights: pd.DataFrame) -> Day:
    """`flights` are rows of the earlier day. An id that the day has too gets a suffix."""
    if flights.empty:
        return day
    flown = flights["route_id"].drop_duplicates()
    route_ids = _free_ids(flown[~flown.isin(_same_routes(day, earlier, flown))], day.routes)
    tables: dict[str, Any] = {}
    for name in OF_A_ROUTE:
        if (rows := getattr(earlier, name)) is not None and getattr(day, name) is not None:
            rows = rows[rows["route_id"].isin(route_ids)]
            rows = rows.assign(route_id=rows["route_id"].map(route_ids))
            tables[name] = _stacked(
                day, name, _guest_routes(rows, day) if name == "routes" else rows
            )
    if day.airports is not None and earlier.airports is not None:
        is_new = ~earlier.airports["airport"].isin(day.airports["airport"])
        is_used = earlier.airports["airport"].isin({*flights["origin"], *flights["destination"]})
        tables["airports"] = _stacked(day, "airports", earlier.airports[is_new & is_used])
    _check_exits(tables["crossings"], day, earlier)

    guests = flights.assign(
        flight_id=flights["flight_id"].map(_free_ids(flights["flight_id"], day.flights)),
        route_id=[route_ids.get(name, name) for name in flights["route_id"]],
        actual_departure=utc_times(np.full(len(flights), np.nan)),
        actual_route_id="",
        pinned=1,
        carried=1,
        **dict.fromkeys(["weight", *(column.name for column in FREEDOM)], np.nan),
    )
    return replace(day, flights=_stacked(day, "flights", guests), **tables)


def with_earlier_limits(day: Day, earlier: Day, first_min: int) -> Day:
    """Until a limit's own rows begin, the earlier day's hold, as far back as a flight can count.

    Or a flight that leaves early would overload the last hour of the day before, and a rolling
    window across midnight would be counted on neither day.
    """
    own, rows = day.capacities, earlier.capacities
    if own.empty or rows.empty:
        return day
    flows = {""} | (set() if day.flows is None else set(day.flows["flow"]))
    lacks_exits = day.crossings["sector"][day.crossings["exit_min"].isna()].unique()
    is_countable = rows["flow"].isin(flows) & ~(
        is_occupancy(rows) & rows["location"].isin(lacks_exits)
    )
    used = places_in_use(day.routes, day.crossings, day.parts)
    places = zip(rows["location"].tolist(), rows["kind"].tolist(), strict=True)
    rows = rows[is_countable & np.array([place in used[kind] for place, kind in places], bool)]
    per_min = window_lengths_min(rows)
    since = pd.Series(utc_times((first_min // per_min - 1) * per_min), rows.index)
    rows = within(rows, since, _first_starts(Limit.table(rows), Limit.table(own), own["start"]))
    tables: dict[str, Any] = {"capacities": _stacked(day, "capacities", rows)}
    if day.openings is not None and earlier.openings is not None and len(rows):
        assert day.configurations is not None
        opened = earlier.openings.merge(day.configurations[CONFIGURATION].drop_duplicates())
        until = _first_starts(opened[["unit"]], day.openings[["unit"]], day.openings["start"])
        tables["openings"] = _stacked(day, "openings", within(opened, rows["start"].min(), until))
    return replace(day, **tables) if len(rows) else day


def _first_starts(keys: pd.DataFrame, own_keys: pd.DataFrame, starts: pd.Series) -> pd.Series:
    """For each key, when the day's own rows of it begin. If it has none, when any do."""
    first = own_keys.assign(first=starts).groupby(list(own_keys), as_index=False)["first"].min()
    return keys.merge(first, how="left")["first"].fillna(starts.min()).set_axis(keys.index)


def _same_routes(day: Day, earlier: Day, route_ids: pd.Series) -> set[str]:
    """Those that both days have, with the same airports, type, duration and crossings."""
    differing: set[str] = set()
    for name, columns in (
        ("routes", ["route_id", *ROUTE_GROUP, "duration_min"]),
        ("crossings", SORT_KEYS["crossings"]),
    ):
        tables = [getattr(of, name)[columns] for of in (day, earlier)]
        both = pd.concat(
            rows[rows["route_id"].isin(route_ids)].drop_duplicates() for rows in tables
        )
        differing.update(both.drop_duplicates(keep=False)["route_id"])
    return set(route_ids) - differing


def _guest_routes(routes: pd.DataFrame, day: Day) -> pd.DataFrame:
    """A day has totals of fuel only if all its routes have it. A guest's changes no total."""
    is_given = day.routes[["distance_km", "fuel_kg"]].notna().all()
    return routes.assign(carried=1).fillna(dict.fromkeys(is_given.index[is_given], 0))


def _free_ids(ids: pd.Series, table: pd.DataFrame) -> dict[str, str]:
    own: Collection[str] = set(table[str(ids.name)])
    taken, free = {*own, *ids}, {}
    for given in ids:
        name = given
        while given in own and name in taken:
            name += SUFFIX
        taken.add(name)
        free[given] = name
    return free


def _stacked(day: Day, name: str, more: pd.DataFrame) -> pd.DataFrame:
    own: pd.DataFrame = getattr(day, name)
    rows = pd.concat([own, more.astype(own.dtypes)], ignore_index=True)
    return rows.sort_values(SORT_KEYS[name], ignore_index=True)


def _check_exits(crossings: pd.DataFrame, day: Day, earlier: Day) -> None:
    needing = set(day.capacities["location"][is_occupancy(day.capacities)])
    needing |= set() if day.parts is None else set(day.parts["part"])
    lacking = crossings[crossings["exit_min"].isna() & crossings["sector"].isin(needing)]
    if len(lacking):
        raise InputError(
            f"{day.name} counts how long flights stay in {lacking['sector'].iloc[0]!r}, but the "
            f"crossings of {earlier.name} have no exit_min there. Add the exits to that day and "
            "plan it again, or plan this one alone."
        )

"""A day: its flights, their possible routes, and the capacities they must fit."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from airday.tables.times import time_text
from airday.units import capacities_while_open, collapsed_crossings

# These change no plan, so they are no part of a day's id.
LABEL_COLUMNS = ["callsign", "derived_share", "fuel_estimated_as"]
ROUTE_COSTS = ["distance_km", "fuel_kg", "charges_eur"]
ROUTE_GROUP = ["origin", "destination", "aircraft_type"]
SORT_KEYS = {
    "flights": ["departure", "flight_id"],
    "routes": ["route_id"],
    "crossings": ["route_id", "entry_min", "sector", "exit_min"],
    "capacities": ["kind", "location", "per_min", "start"],
    "airports": ["airport"],
    "delays": ["delay_min", "weight"],
    "parts": ["sector", "part"],
    "configurations": ["unit", "configuration", "sector"],
    "openings": ["unit", "start"],
    "staffing": ["unit", "start"],
    "tracks": ["route_id", "minute"],
    "transfers": ["inbound", "outbound", "min_connect_min", "passengers"],
}
# The derived_share of an occupancy limit that is the FAA's alert value, and no share of a peak.
FAA_ALERT_SHARE = 0


def is_faa_alert(capacities: pd.DataFrame) -> pd.Series:
    return (capacities["kind"] == "occupancy") & (capacities["derived_share"] == FAA_ALERT_SHARE)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Day:
    """A checked day. Get one from `read_day`, `day_from_frames` or `example_day`.

    The tables are sorted, so nothing depends on the order in which the rows came.
    Times are UTC, and an optional text that was not given is empty. Treat the tables as
    read-only: to change a day, edit copies and pass them to `day_from_frames`.
    """

    name: str
    flights: pd.DataFrame
    routes: pd.DataFrame
    crossings: pd.DataFrame
    capacities: pd.DataFrame
    airports: pd.DataFrame | None = None
    delays: pd.DataFrame | None = None
    parts: pd.DataFrame | None = None
    configurations: pd.DataFrame | None = None
    openings: pd.DataFrame | None = None
    staffing: pd.DataFrame | None = None
    tracks: pd.DataFrame | None = None
    transfers: pd.DataFrame | None = None
    sectors: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    # For each table whose names were brought into one Unicode form: it, and what was read.
    _respelt: dict[str, tuple[pd.DataFrame, pd.DataFrame]] = field(default_factory=dict)

    @cached_property
    def day_id(self) -> str:
        """The same for the same tables, however saved. Airports, delays and tracks do not count.

        Stored graphs are keyed by it, so the recipe must never change.
        """
        digest = hashlib.sha256()
        flights, routes, crossings, capacities = (
            as_written(self, name) for name in ("flights", "routes", "crossings", "capacities")
        )
        # Only occupancy and collapsed sectors need exits, so other days keep their id with them.
        needs_exits = (self.capacities["kind"] == "occupancy").any() or self.parts is not None
        crossings = crossings if needs_exits else crossings.drop(columns="exit_min")
        units = (self.parts, self.configurations, self.openings, self.staffing)
        for table in (flights, routes, crossings, capacities, *units, self.transfers):
            if table is None:
                continue
            for name, values in table.drop(columns=LABEL_COLUMNS, errors="ignore").items():
                codes, distinct = pd.factorize(values)
                is_time = isinstance(values.dtype, pd.DatetimeTZDtype)
                texts = list(map(time_text if is_time else str, distinct.tolist()))
                # An empty optional column is left out, so that new ones change no id.
                if any(texts):
                    digest.update("\0".join([str(name), *texts, ""]).encode())
                    digest.update(codes.astype(np.dtype("<i4")).tobytes())
        return digest.hexdigest()[:16]

    @property
    def derived_capacities(self) -> str | None:
        """What to tell the reader of any result, if capacities were derived from the traffic.

        It says "hour" of rolling limits too: --every gives a step to those of the clock hour.
        """
        rows = self.capacities.dropna(subset="derived_share")
        if rows.empty:
            return None
        shared, origins = rows[~is_faa_alert(rows)], []
        is_occupancy = shared["kind"] == "occupancy"
        for of_kind, label, usual_min in (
            (shared[~is_occupancy], "", 60),
            (shared[is_occupancy], "for occupancy, ", 1),
        ):
            for per_min, shares in of_kind["derived_share"].groupby(
                of_kind["per_min"].fillna(usual_min)
            ):
                of = " or ".join(f"{share:.4g}" for share in sorted(shares.unique())[:3])
                window = "hour" if per_min == 60 else f"{per_min} minutes"
                if per_min == 1:
                    window = "minute"
                origins.append(f"{label}{of} of the busiest requested {window}")
        if len(shared) < len(rows):
            origins.append("for occupancy, the FAA's 2014 alert values, which are starting values")
        which = "All" if len(rows) == len(self.capacities) else "Some"
        return f"{which} capacities are derived, not real: {'; '.join(origins)}."

    @property
    def estimated_fuel(self) -> str | None:
        """What to tell the reader of any fuel, CO2 or euros, if a model gave the fuel."""
        flown_as = self.routes["fuel_estimated_as"]
        is_estimated = (flown_as != "") & self.routes["fuel_kg"].notna()
        if not is_estimated.any():
            return None
        which = "Fuel is" if is_estimated.all() else "Some fuel is"
        return f"{which} estimated from tracks and aircraft types, and so are CO2 and euros."

    def __repr__(self) -> str:
        return f"<Day {self.name}: {len(self.flights):,} flights, {len(self.routes):,} routes>"


def as_written(day: Day, name: str) -> pd.DataFrame:
    """One of the day's tables in its own spelling, by which the day is saved and known."""
    table: pd.DataFrame = getattr(day, name)
    respelt, written = day._respelt.get(name, (table, table))
    return written if respelt is table else table


_with_collapsed: WeakKeyDictionary[Day, pd.DataFrame] = WeakKeyDictionary()


def counted_crossings(day: Day) -> pd.DataFrame:
    """The day's crossings, and after them those of its collapsed sectors."""
    if day.parts is None:
        return day.crossings
    if day not in _with_collapsed:
        # The same day with other capacities or openings has the same tables.
        known = (
            found
            for other, found in list(_with_collapsed.items())
            if other.crossings is day.crossings and other.parts is day.parts
        )
        if (crossings := next(known, None)) is None:
            collapsed = collapsed_crossings(day.crossings, day.parts)
            crossings = pd.concat([day.crossings, collapsed], ignore_index=True)
        _with_collapsed[day] = crossings
    return _with_collapsed[day]


def capacities_in_force(day: Day) -> pd.DataFrame:
    """The day's capacities, with those of a unit's sectors cut to the times when they are open."""
    if day.configurations is None:
        return day.capacities
    return capacities_while_open(day.capacities, day.configurations, day.openings)

"""A day: its flights, their possible routes, and the capacities they must fit."""

import hashlib
import threading
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from airday.day.limit import Limit, is_occupancy, window_lengths_min
from airday.day.units import capacities_while_open, collapsed_crossings
from airday.system.arrays import Bools
from airday.tables.html import html_table
from airday.tables.times import time_text

# These change no plan, so they are no part of a day's id.
LABEL_COLUMNS = ["callsign", "derived_share", "fuel_estimated_as"]
ROUTE_COSTS = ["distance_km", "fuel_kg", "charges_eur"]
ROUTE_GROUP = ["origin", "destination", "aircraft_type"]
SORT_KEYS = {
    "flights": ["departure", "flight_id"],
    "routes": ["route_id"],
    "crossings": ["route_id", "entry_min", "sector", "exit_min"],
    "capacities": [*Limit.sort_columns(), "start"],
    "airports": ["airport"],
    "delays": ["delay_min", "weight"],
    "parts": ["sector", "part"],
    "configurations": ["unit", "configuration", "sector"],
    "openings": ["unit", "start"],
    "staffing": ["unit", "start"],
    "tracks": ["route_id", "minute"],
    "transfers": ["inbound", "outbound", "min_connect_min", "passengers"],
    "flows": ["flow", "role", *ROUTE_GROUP, "via"],
}
# The derived_share of an occupancy limit that is the FAA's alert value, and no share of a peak.
FAA_ALERT_SHARE = 0


def is_faa_alert(capacities: pd.DataFrame) -> pd.Series:
    return (capacities["kind"] == "occupancy") & (capacities["derived_share"] == FAA_ALERT_SHARE)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Day:
    """A day's flights, the routes that they may take, and the capacities that they must fit.

    Get one from `read_day`, `day_from_frames`, `example_day` or `import_day`, which check it. Its
    tables are sorted DataFrames. Do not edit them: use `what_if`, or pass edited copies to
    `day_from_frames`. A table that the day lacks is None, and a text that was not given is empty.

    Attributes:
        name: What reports call the day.
        flights: Each flight, with the departure and the route that it requests.
        routes: The routes that each pair of airports and aircraft type may use.
        crossings: How long after take-off each route enters and leaves each sector.
        capacities: The limits of the sectors and airports, each for a period.
        airports: The airports' positions.
        delays: The delays that `simulate` draws from.
        parts: The sectors that each collapsed sector is made of.
        configurations: The sets of sectors that each control unit can open.
        openings: Which configuration each unit has open, and when.
        staffing: The most sectors that each unit can open, and when.
        tracks: The routes' positions and levels, minute by minute.
        transfers: The pairs of flights that passengers change between.
        flows: The rules that say which routes are in each flow that a capacity may name.
        sectors: The sectors' outlines, as a GeoJSON FeatureCollection.
        warnings: What looked wrong in the tables, a sentence each.

    Examples:
        >>> len(day.flights), len(day.routes), day.warnings
        (500, 1480, ())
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
    flows: pd.DataFrame | None = None
    sectors: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    # Where it was read from and what was done to it since, for the summary of its runs.
    _source: str | None = None
    _edits: tuple[dict[str, Any], ...] = ()
    # For each table whose names were brought into one Unicode form: it, and what was read.
    _respelt: dict[str, tuple[pd.DataFrame, pd.DataFrame]] = field(default_factory=dict)

    @cached_property
    def day_id(self) -> str:
        """An id that is the same for the same tables, however they were saved.

        Airports, delays and tracks do not count.
        """
        # Stored graphs are keyed by it, so the recipe must never change.
        digest = hashlib.sha256()
        flights, routes, crossings, capacities = (
            as_written(self, name) for name in ("flights", "routes", "crossings", "capacities")
        )
        # Only occupancy and collapsed sectors need exits, so other days keep their id with them.
        needs_exits = (self.capacities["kind"] == "occupancy").any() or self.parts is not None
        crossings = crossings if needs_exits else crossings.drop(columns="exit_min")
        units = (self.parts, self.configurations, self.openings, self.staffing)
        for table in (flights, routes, crossings, capacities, *units, self.transfers, self.flows):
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
        """A sentence that says which capacities were derived from the traffic, or None."""
        # It says "hour" of rolling limits too: --every gives a step to those of the clock hour.
        rows = self.capacities.dropna(subset="derived_share")
        if rows.empty:
            return None
        shared, origins = rows[~is_faa_alert(rows)], []
        windows = [is_occupancy(shared), window_lengths_min(shared)]
        for (is_of_occupancy, per_min), shares in shared["derived_share"].groupby(windows):
            label = "for occupancy, " if is_of_occupancy else ""
            of = " or ".join(f"{share:.4g}" for share in sorted(shares.unique())[:3])
            window = "hour" if per_min == 60 else "minute" if per_min == 1 else f"{per_min} minutes"
            origins.append(f"{label}{of} of the busiest requested {window}")
        if len(shared) < len(rows):
            origins.append("for occupancy, the FAA's 2014 alert values, which are starting values")
        which = "All" if len(rows) == len(self.capacities) else "Some"
        return f"{which} capacities are derived, not real: {'; '.join(origins)}."

    @property
    def estimated_fuel(self) -> str | None:
        """A sentence that says that the routes' fuel is estimated, or None if it is not."""
        flown_as = self.routes["fuel_estimated_as"]
        is_estimated = (flown_as != "") & self.routes["fuel_kg"].notna()
        if not is_estimated.any():
            return None
        which = "Fuel is" if is_estimated.all() else "Some fuel is"
        return f"{which} estimated from tracks and aircraft types, and so are CO2 and euros."

    def __repr__(self) -> str:
        return f"<Day {self.name}: {len(self.flights):,} flights, {len(self.routes):,} routes>"

    def _repr_html_(self) -> str:
        first, last = self.flights["departure"].agg(["min", "max"])
        airports = pd.concat([self.flights["origin"], self.flights["destination"]])
        counts = {
            "Flights": len(self.flights),
            "Routes": len(self.routes),
            "Airports": airports.nunique(),
            "Sectors crossed": self.crossings["sector"].nunique(),
            "Places with a limit": self.capacities["location"].nunique(),
        }
        if self.configurations is not None:
            counts["Control units"] = self.configurations["unit"].nunique()
        if self.transfers is not None:
            counts["Transfers"] = len(self.transfers)
        if self.flows is not None:
            counts["Flows"] = self.flows["flow"].nunique()
        rows = [("Departures", f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC")]
        rows += [(name, f"{count:,}") for name, count in counts.items()]
        notes = [self.derived_capacities, self.estimated_fuel, *self.warnings]
        return html_table(f"Day {self.name}", rows, notes=notes)


def is_carried(rows: pd.DataFrame) -> Bools:
    """For flights or routes: did they join from the day before?"""
    return (rows["carried"] > 0).to_numpy(dtype=bool)


def date_of(day: Day) -> str:
    """The UTC date on which most of its flights leave. Of two such dates, the first."""
    departures = day.flights["departure"][~is_carried(day.flights)]
    return f"{departures.dt.floor('D').mode().iloc[0]:%Y-%m-%d}"


def as_written(day: Day, name: str) -> pd.DataFrame:
    """One of the day's tables in its own spelling, by which the day is saved and known."""
    table: pd.DataFrame = getattr(day, name)
    respelt, written = day._respelt.get(name, (table, table))
    return written if respelt is table else table


def with_flights(day: Day, flights: pd.DataFrame) -> Day:
    """A flight that is gone takes its transfers with it."""
    transfers = day.transfers
    if transfers is not None:
        is_flown = transfers[["inbound", "outbound"]].isin(set(flights["flight_id"])).all(axis=1)
        transfers = transfers[is_flown].reset_index(drop=True) if is_flown.any() else None
    flights = flights.sort_values(SORT_KEYS["flights"], ignore_index=True)
    return replace(day, flights=flights, transfers=transfers)


_with_collapsed: WeakKeyDictionary[Day, pd.DataFrame] = WeakKeyDictionary()
# A sweep's threads would otherwise add a day while another looks through them.
_collapsing = threading.Lock()


def counted_crossings(day: Day) -> pd.DataFrame:
    """The day's crossings, and after them those of its collapsed sectors."""
    if day.parts is None:
        return day.crossings
    with _collapsing:
        if day in _with_collapsed:
            return _with_collapsed[day]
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
        return crossings


def capacities_in_force(day: Day) -> pd.DataFrame:
    """The day's capacities, with those of a unit's sectors cut to the times when they are open."""
    if day.configurations is None:
        return day.capacities
    return capacities_while_open(day.capacities, day.configurations, day.openings)

"""A day as arrays, which the graph, the solver and the checks all work from."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.day import ROUTE_GROUP, Day
from airday.day_checks import positions
from airday.footprints import NEVER_MIN, Events, Footprints, footprints
from airday.hours import Hours, cut_hours
from airday.system.arrays import Bools, Floats, Ints, ints, offsets
from airday.tables.times import epoch_minutes, utc_times

# Capacity-hours are kept this far beyond the flights, which covers any window or delay.
HORIZON_MIN = 24 * 60


class Plan(NamedTuple):
    """A departure (minutes since 1970) and a route number for each flight, in the day's order."""

    departure_min: Ints
    route: Ints


class Connections(NamedTuple):
    """Pairs of flights that one aircraft flies in a row, with their requested ground time."""

    inbound: Ints
    outbound: Ints
    ground_min: Ints

    def slack_min(self, turnaround_min: int) -> Ints:
        """By how much each ground time may shrink."""
        return np.maximum(self.ground_min - turnaround_min, 0)


class Traffic:
    """Flights and routes are numbered by their position in the day's sorted tables."""

    def __init__(self, day: Day) -> None:
        self.day = day
        self.duration_min = ints(day.routes["duration_min"])
        self.request = Plan(
            epoch_minutes(day.flights["departure"]), self.route_numbers(day.flights["route_id"])
        )
        self.places = day.capacities[["location", "kind"]].drop_duplicates(ignore_index=True)

    @cached_property
    def hours(self) -> Hours:
        day = self.day
        flown_min = epoch_minutes(day.flights["actual_departure"].dropna())
        departures_min = np.concatenate([self.request.departure_min, flown_min])
        longest_min = max(self.duration_min.max(), self.events.offset_min.max(initial=0))
        return cut_hours(
            day.capacities,
            ints(day.capacities.groupby(["kind", "location"], sort=False).ngroup()),
            int(departures_min.min()) - HORIZON_MIN,
            int(departures_min.max() + longest_min) + HORIZON_MIN,
        )

    @property
    def flight_count(self) -> int:
        return len(self.request.route)

    def route_numbers(self, route_ids: pd.Series) -> Ints:
        return positions(route_ids, self.day.routes["route_id"])

    def arrival_min(self, plan: Plan) -> Ints:
        return plan.departure_min + self.duration_min[plan.route]

    def entries(self, plan: Plan) -> Footprints:
        """The capacity-hours that each flight of a plan enters."""
        return footprints(self.hours, self.events, plan.route, plan.departure_min, 0)

    def entry_matrix(self, plan: Plan) -> csr_array:
        """Flights by capacity-hours, with a 1 for each entry."""
        start, hour, *_ = self.entries(plan)
        shape = (len(plan.route), len(self.hours.place))
        return csr_array((np.ones_like(hour), hour, start), shape=shape)

    def load(self, plan: Plan) -> Ints:
        return np.bincount(self.entries(plan).hour, minlength=len(self.hours.place))

    @cached_property
    def requested_load(self) -> Ints:
        return self.load(self.request)

    @cached_property
    def is_pinned(self) -> Bools:
        return (self.day.flights["pinned"] > 0).to_numpy(dtype=bool)

    @cached_property
    def weight(self) -> Floats:
        """To two decimals, so that two plans' weighted shifts are equal or clearly not."""
        return self.day.flights["weight"].fillna(1).round(2).to_numpy(dtype=float)

    @cached_property
    def is_sector_hour(self) -> Bools:
        return (self.places["kind"] == "sector").to_numpy(dtype=bool)[self.hours.place]

    def hour_table(self, chosen: Ints) -> pd.DataFrame:
        """Some capacity-hours as users know them: location, kind, start, end and capacity."""
        table = self.places.iloc[self.hours.place[chosen]].reset_index(drop=True)
        return table.assign(
            start=utc_times(self.hours.start_min[chosen]),
            end=utc_times(self.hours.end_min[chosen]),
            capacity=self.hours.capacity[chosen],
        )

    @cached_property
    def route_group(self) -> Ints:
        """Routes with the same number are alternatives to each other."""
        return ints(self.day.routes.groupby(ROUTE_GROUP, sort=False).ngroup())

    @cached_property
    def connections(self) -> Connections:
        flights = self.day.flights
        aircraft = pd.factorize(flights["registration"])[0]
        # Flights are in order of departure already, and a stable sort keeps that.
        legs = np.argsort(aircraft, kind="stable")
        legs = legs[(flights["registration"] != "").to_numpy()[legs]]
        inbound, outbound = legs[:-1], legs[1:]
        ground_min = self.request.departure_min[outbound] - self.arrival_min(self.request)[inbound]
        connects = (
            (aircraft[inbound] == aircraft[outbound])
            & (flights["destination"].to_numpy()[inbound] == flights["origin"].to_numpy()[outbound])
            & (ground_min >= 0)
        )
        return Connections(inbound[connects], outbound[connects], ground_min[connects])

    @cached_property
    def events(self) -> Events:
        routes, crossings = self.day.routes, self.day.crossings
        every_route, take_off = np.arange(len(routes)), np.zeros(len(routes), np.int64)
        crossed = self.route_numbers(crossings["route_id"])
        parts = [
            (crossed, self._place("sector", crossings["sector"]), ints(crossings["entry_min"])),
            (every_route, self._place("departure", routes["origin"]), take_off),
            (every_route, self._place("movement", routes["origin"]), take_off),
            (every_route, self._place("arrival", routes["destination"]), self.duration_min),
            (every_route, self._place("movement", routes["destination"]), self.duration_min),
        ]
        route, place, offset_min = (np.concatenate(part) for part in zip(*parts, strict=True))
        visit = route * len(self.places) + place
        # Crossings are sorted by entry, so the visits to one place stay in order of time.
        limited = np.flatnonzero(place >= 0)
        order = limited[np.argsort(visit[limited], kind="stable")]
        visit, offset_min = visit[order], offset_min[order]
        previous_min = np.full(len(order), NEVER_MIN)
        previous_min[1:] = np.where(visit[1:] == visit[:-1], offset_min[:-1], NEVER_MIN)
        start = offsets(np.bincount(route[order], minlength=len(routes)))
        return Events(start, place[order], offset_min, previous_min)

    def _place(self, kind: str, locations: pd.Series) -> Ints:
        """The number of each location's place of this kind, or -1 where it has no capacity."""
        known = self.places["location"][self.places["kind"] == kind]
        return np.append(ints(known.index), -1)[positions(locations, known)]

"""Every trajectory that a day's flights may take, without listing them one by one."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array

from airday.day.plan import Plan
from airday.limits.footprints import Footprints
from airday.limits.limits import Limits
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Ints, offsets, ranges
from airday.system.crew import ALONE, Crew


class Trajectories(NamedTuple):
    """An option is a flight on one of its routes, and a slot is one minute of the window.

    Flight f has the options from `option_start[f]` to `option_start[f + 1]`, the requested one
    first. Slot `window_min` is the requested minute. A trajectory's number is
    option * slot_count + slot. `extra_min` is how much longer an option flies than the request.
    """

    window_min: int
    slot_count: int
    option_start: Ints
    flight: Ints
    route: Ints
    extra_min: Ints
    spans: Footprints

    def requested(self, flights: Ints) -> Ints:
        return self.option_start[flights] * self.slot_count + self.window_min

    def departure_delay_min(self, chosen: Ints) -> Ints:
        return chosen % self.slot_count - self.window_min

    def arrival_delay_min(self, chosen: Ints) -> Ints:
        return self.departure_delay_min(chosen) + self.extra_min[chosen // self.slot_count]

    def plan(self, chosen: Ints, request: Plan) -> Plan:
        """The departure and the route of each of these trajectories."""
        option = chosen // self.slot_count
        departure_min = request.departure_min[self.flight[option]] + self.departure_delay_min(
            chosen
        )
        return Plan(departure_min, self.route[option])

    def numbers(self, plan: Plan, request: Plan) -> Ints:
        """The trajectory of each flight of a plan that keeps to the window and the routes."""
        option = np.flatnonzero(self.route == plan.route[self.flight])
        slot = plan.departure_min - request.departure_min + self.window_min
        return option * self.slot_count + slot

    def spans_in(
        self, limits: Limits, flights: Ints | None = None, late_min: int = 0, crew: Crew = ALONE
    ) -> Footprints:
        """For all flights or for some, and run on past the window by `late_min`."""
        earliest_min = limits.request.departure_min[self.flight] - self.window_min
        route = (
            self.route
            if flights is None
            else np.where(np.isin(self.flight, flights), self.route, -1)
        )
        return limits.footprints(Plan(earliest_min, route), 2 * self.window_min + late_min, crew)

    def traced(
        self, limits: Limits, flights: Ints | None = None, crew: Crew = ALONE
    ) -> "Trajectories":
        return self._replace(spans=self.spans_in(limits, flights, crew=crew))

    def entry_shares(self, hour_count: int) -> csr_array:
        """Flights by capacity-hours: the share of a flight's trajectories that enter the hour."""
        flight = np.repeat(self.flight, np.diff(self.spans.start))
        minutes = self.spans.last.astype(np.int64) - self.spans.first + 1
        shape = (len(self.option_start) - 1, hour_count)
        entering = csr_array((minutes, (flight, self.spans.count)), shape=shape)
        totals = np.repeat(np.diff(self.option_start) * self.slot_count, np.diff(entering.indptr))
        return csr_array((entering.data / totals, entering.indices, entering.indptr), shape=shape)


_traced: WeakKeyDictionary[Traffic, Trajectories] = WeakKeyDictionary()


def allowed_trajectories(
    traffic: Traffic, rules: Rules, limits: Limits, crew: Crew
) -> Trajectories:
    """In these limits, and without the other routes of flights that must keep theirs."""
    keeps_route = traffic.is_pinned | (not rules.reroute)
    if not keeps_route.any() and not traffic.limits.has_sliding_windows and limits is traffic.hours:
        return all_trajectories(traffic, rules.window_min, crew)
    return _untraced(traffic, rules.window_min, keeps_route).traced(limits, crew=crew)


def all_trajectories(traffic: Traffic, window_min: int, crew: Crew = ALONE) -> Trajectories:
    """In the fixed hours. Traced once, for the memory guard, the graph and the solver alike."""
    if traffic not in _traced or _traced[traffic].window_min != window_min:
        _traced[traffic] = _untraced(traffic, window_min, None).traced(traffic.hours, crew=crew)
    return _traced[traffic]


def _untraced(traffic: Traffic, window_min: int, keeps_route: Bools | None) -> Trajectories:
    group, request = traffic.route_group, traffic.request
    group_sizes = np.bincount(group)
    flight_group = group[request.route]
    option_counts = group_sizes[flight_group]

    by_group = np.argsort(group, kind="stable")
    route = by_group[ranges(offsets(group_sizes)[flight_group], option_counts)]
    flight = np.repeat(np.arange(traffic.flight_count), option_counts)
    route = route[np.argsort(2 * flight + (route != request.route[flight]), kind="stable")]
    if keeps_route is not None:
        kept = ~keeps_route[flight] | (route == request.route[flight])
        flight, route, option_counts = (
            flight[kept],
            route[kept],
            np.where(keeps_route, 1, option_counts),
        )

    window_min = int(window_min)
    return Trajectories(
        window_min=window_min,
        slot_count=2 * window_min + 1,
        option_start=offsets(option_counts),
        flight=flight,
        route=route,
        extra_min=traffic.duration_min[route] - traffic.duration_min[request.route[flight]],
        spans=traffic.limits.footprints(Plan(route[:0], route[:0])),
    )

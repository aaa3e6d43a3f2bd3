"""Every trajectory that a day's flights may take, without listing them one by one.

A routing is a flight on one of its routes. A trajectory is a routing with a delay, which is
negative for a flight that leaves early. It is known by one number.
"""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numba.extending import register_jitable
from scipy.sparse import csr_array

from airday.day.plan import CANCELLED, Plan
from airday.limits.footprints import Footprints
from airday.limits.limits import Limits
from airday.plans.cancellations import cancellings
from airday.plans.rules import Rules
from airday.plans.traffic import Freedom, Traffic
from airday.system.arrays import Bools, Ints, ints, offsets, ranges
from airday.system.crew import ALONE, Crew

# Room for a delay of more than a day either way.
DELAY_BITS, ON_TIME = 12, 2**11


# These three serve arrays, and single numbers in compiled code.
@register_jitable  # type: ignore[untyped-decorator]
def trajectory_of(routing: Any, delay_min: Any) -> Any:
    return (routing << DELAY_BITS) + ON_TIME + delay_min


@register_jitable  # type: ignore[untyped-decorator]
def routing_of(trajectory: Any) -> Any:
    return trajectory >> DELAY_BITS


@register_jitable  # type: ignore[untyped-decorator]
def delay_of(trajectory: Any) -> Any:
    return (trajectory & (2 * ON_TIME - 1)) - ON_TIME


class Trajectories(NamedTuple):
    """Flight f's delay may be from `earliest_min[f]` to `latest_min[f]`.

    It has the routings from `routing_start[f]` to `routing_start[f + 1]`, the requested one first.
    `extra_min` is how much longer a routing flies than the request. Those from `flown_end[f]` on
    are the Cancellings of the flight: their route is CANCELLED, and their only delay is 0.
    `previous` is the flight that each is tied to by its aircraft, or -1.
    """

    earliest_min: Ints
    latest_min: Ints
    routing_start: Ints
    flown_end: Ints
    previous: Ints
    flight: Ints
    route: Ints
    extra_min: Ints
    parked_before: Ints
    parked_after: Ints
    spans: Footprints

    def requested(self, flights: Ints) -> Ints:
        requested: Ints = trajectory_of(self.routing_start[flights], 0)
        return requested

    def flight_of(self, chosen: Ints) -> Ints:
        flight: Ints = self.flight[routing_of(chosen)]
        return flight

    def is_cancelled(self, chosen: Ints) -> Bools:
        is_cancelled: Bools = self.route[routing_of(chosen)] == CANCELLED
        return is_cancelled

    def departure_delay_min(self, chosen: Ints) -> Ints:
        delay_min: Ints = delay_of(chosen)
        return delay_min

    def arrival_delay_min(self, chosen: Ints) -> Ints:
        delay_min: Ints = delay_of(chosen) + self.extra_min[routing_of(chosen)]
        return delay_min

    def plan(self, chosen: Ints, request: Plan) -> Plan:
        """The departure and the route of each of these trajectories."""
        departure_min = request.departure_min[self.flight_of(chosen)] + delay_of(chosen)
        return Plan(departure_min, self.route[routing_of(chosen)])

    def numbers(self, plan: Plan, request: Plan) -> Ints:
        """Each flight's trajectory in the plan, or -1 if it may not take that one."""
        routing = np.full(len(plan.route), -1)
        is_planned = (self.route == plan.route[self.flight]) & (self.route != CANCELLED)
        routing[self.flight[is_planned]] = np.flatnonzero(is_planned)
        for flight in np.flatnonzero(plan.is_cancelled).tolist():
            before = routing[self.previous[flight]] if self.previous[flight] >= 0 else -1
            own = np.arange(self.flown_end[flight], self.routing_start[flight + 1])
            own = own[self.parked_before[own] == (self.parked_after[before] if before >= 0 else 0)]
            routing[flight] = own[0] if len(own) else -1
        delay_min = plan.departure_min - request.departure_min
        is_allowed = (self.earliest_min <= delay_min) & (delay_min <= self.latest_min)
        return np.where(is_allowed & (routing >= 0), trajectory_of(routing, delay_min), -1)

    def every(self) -> Ints:
        """All of them, which only a small day has the memory for."""
        is_flown = self.route != CANCELLED
        first = trajectory_of(np.arange(len(is_flown)), is_flown * self.earliest_min[self.flight])
        return ranges(first, is_flown * (self.latest_min - self.earliest_min)[self.flight] + 1)

    def spans_in(
        self, limits: Limits, flights: Ints | None = None, late_min: int = 0, crew: Crew = ALONE
    ) -> Footprints:
        """For all flights or for some, and run on past each window by `late_min`."""
        flight, route = self.flight, self.route
        if flights is not None:
            route = np.where(np.isin(flight, flights), route, CANCELLED)
        window = self.earliest_min[flight], self.latest_min[flight] + late_min
        return limits.footprints(Plan(limits.request.departure_min[flight], route), window, crew)

    def traced(
        self, limits: Limits, flights: Ints | None = None, crew: Crew = ALONE
    ) -> "Trajectories":
        return self._replace(spans=self.spans_in(limits, flights, crew=crew))

    def entry_shares(self, hour_count: int) -> csr_array:
        """Flights by capacity-hours: the share of a flight's trajectories that enter the hour."""
        flight = np.repeat(self.flight, np.diff(self.spans.start))
        minutes = self.spans.last.astype(np.int64) - self.spans.first + 1
        shape = (len(self.routing_start) - 1, hour_count)
        entering = csr_array((minutes, (flight, self.spans.count)), shape=shape)
        totals = (self.flown_end - self.routing_start[:-1]) * (
            self.latest_min - self.earliest_min + 1
        )
        shares = entering.data / np.repeat(totals, np.diff(entering.indptr))
        return csr_array((shares, entering.indices, entering.indptr), shape=shape)


_hourly: WeakKeyDictionary[Traffic, tuple[Rules, Trajectories]] = WeakKeyDictionary()


def allowed_trajectories(
    traffic: Traffic, rules: Rules, limits: Limits, crew: Crew
) -> Trajectories:
    if not traffic.limits.has_sliding_windows and limits is traffic.hours:
        return hourly_trajectories(traffic, rules, crew)
    return untraced(traffic, traffic.freedom(rules), rules.turnaround_min).traced(limits, crew=crew)


def hourly_trajectories(traffic: Traffic, rules: Rules, crew: Crew = ALONE) -> Trajectories:
    """In the fixed hours. Traced once, for the memory guard, the graph and the solver alike."""
    if traffic not in _hourly or _hourly[traffic][0] != rules:
        all_ = untraced(traffic, traffic.freedom(rules), rules.turnaround_min)
        _hourly[traffic] = rules, all_.traced(traffic.hours, crew=crew)
    return _hourly[traffic][1]


def untraced(traffic: Traffic, freedom: Freedom, turnaround_min: int) -> Trajectories:
    """In no counts yet."""
    group, request = traffic.route_group, traffic.request
    group_sizes = np.bincount(group)
    flight_group = group[request.route]
    routing_counts = group_sizes[flight_group]

    by_group = np.argsort(group, kind="stable")
    route = by_group[ranges(offsets(group_sizes)[flight_group], routing_counts)]
    flight = np.repeat(np.arange(traffic.flight_count), routing_counts)
    route = route[np.argsort(2 * flight + (route != request.route[flight]), kind="stable")]
    kept = ~freedom.keeps_route[flight] | (route == request.route[flight])
    flight, route = flight[kept], route[kept]
    extra_min = traffic.duration_min[route] - traffic.duration_min[request.route[flight]]

    cancelled = cancellings(traffic, turnaround_min, freedom.may_cancel)
    order = np.argsort(np.append(flight, cancelled.flight), kind="stable")

    def merged(of_flown: Ints | int, of_cancelled: Ints | int) -> Ints:
        both = (
            np.broadcast_to(of_flown, len(flight)),
            np.broadcast_to(of_cancelled, len(cancelled.flight)),
        )
        return ints(np.concatenate(both)[order])

    routing_start = offsets(np.bincount(merged(flight, cancelled.flight)))
    return Trajectories(
        earliest_min=freedom.earliest_min,
        latest_min=freedom.latest_min,
        routing_start=routing_start,
        flown_end=routing_start[:-1] + np.bincount(flight),
        previous=traffic.neighbours(turnaround_min)[0],
        flight=merged(flight, cancelled.flight),
        route=merged(route, CANCELLED),
        extra_min=merged(extra_min, 0),
        parked_before=merged(0, cancelled.parked_before),
        parked_after=merged(0, cancelled.parked_after),
        spans=traffic.limits.footprints(Plan(route[:0], route[:0])),
    )

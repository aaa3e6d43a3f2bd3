"""Why a flight did not get what it asked for, and what stands in the way of its other choices."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from airday.hotspots import run_table
from airday.plan import Plan
from airday.series import limit_name
from airday.shift import shift_min
from airday.slack import free_departures
from airday.system.arrays import Ints, ints
from airday.tables.times import utc_times
from sectorwise_analysis.review.review import UNCHANGED, Review

ALTERNATIVES_LISTED = 5


@dataclass(frozen=True, kw_only=True)
class FullHour:
    """A limit that has no room for the flight. `flights` are those that the plan puts in it.

    A rolling or occupancy limit is named once, from the start of the first of its full `windows`
    that the flight would be in to the end of the last. The other figures are then those of the
    window that the request overloads most.
    """

    location: str
    kind: str
    start: datetime
    end: datetime
    capacity: int
    flights: tuple[str, ...]
    per_min: int = 60
    windows: int = 1
    requested_load: int = 0

    def __str__(self) -> str:
        name = limit_name(self.location, self.kind, self.per_min)
        load = f"{len(self.flights)} of {self.capacity}"
        if self.windows == 1:
            return f"{name} {self.start:%H:%M}-{self.end:%H:%M} is full ({load})"
        if self.requested_load > self.capacity:
            load += f", where up to {self.requested_load} were requested"
        return f"{name} is full from {self.start:%H:%M} to {self.end:%H:%M} ({load})"


@dataclass(frozen=True, kw_only=True)
class Turnaround:
    """The same aircraft's flight before or after, which would be left too little ground time."""

    flight_id: str
    is_before: bool
    ground_min: int
    needed_min: int

    def __str__(self) -> str:
        side = "after" if self.is_before else "before"
        return (
            f"the turnaround {side} flight {self.flight_id} would be {self.ground_min} min, "
            f"and needs {self.needed_min}"
        )


@dataclass(frozen=True, kw_only=True)
class Trajectory:
    """A route and a departure, with what rules it out while every other flight stays put."""

    route_id: str
    departure: datetime
    shift_min: int
    full_hours: tuple[FullHour, ...]
    turnarounds: tuple[Turnaround, ...]

    @property
    def blocked_by(self) -> str:
        return "; ".join(map(str, (*self.full_hours, *self.turnarounds)))


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Times are UTC.

    `alternatives` are the flight's next best trajectories, the least shifted first. Of a route's
    departures that the same things block, only the best is listed.
    """

    flight_id: str
    reason: str
    requested: Trajectory
    assigned: Trajectory
    alternatives: tuple[Trajectory, ...]
    earliest_departure: datetime
    latest_departure: datetime

    def rivals(self) -> pd.DataFrame:
        """The flights in the hours that rule out the request."""
        hours = self.requested.full_hours
        rows = [(h.location, h.kind, h.start, flight) for h in hours for flight in h.flights]
        return pd.DataFrame(rows, columns=["location", "kind", "start", "flight_id"])

    def table(self) -> pd.DataFrame:
        named = [("requested", self.requested), ("assigned", self.assigned)]
        named += [("alternative", other) for other in self.alternatives]
        rows = [
            (name, t.route_id, t.departure, t.shift_min, t.blocked_by or "nothing")
            for name, t in named
        ]
        return pd.DataFrame(
            rows, columns=["trajectory", "route_id", "departure", "shift_min", "blocked_by"]
        )


def explain_flight(review: Review, flight_id: str) -> Explanation:
    flight, traffic = review.flight_number(flight_id), review.traffic
    candidates = _candidates(review, flight)
    judge = _Judge(review, flight, candidates)
    seen = {judge.signature(0), judge.signature(1)}
    alternatives = []
    for number in np.argsort(judge.shift_min, kind="stable"):
        if (signature := judge.signature(number)) not in seen:
            seen.add(signature)
            alternatives.append(judge.trajectory(number))
        if len(alternatives) == ALTERNATIVES_LISTED:
            break
    earliest, latest = utc_times(
        [of[flight] for of in free_departures(traffic, review.plan, review.rules)]
    )
    requested = judge.trajectory(0)
    return Explanation(
        flight_id=flight_id,
        reason=_reason(review, flight, requested),
        requested=requested,
        assigned=judge.trajectory(1),
        alternatives=tuple(alternatives),
        earliest_departure=earliest,
        latest_departure=latest,
    )


def _reason(review: Review, flight: int, requested: Trajectory) -> str:
    if review.flights["change"][flight] == UNCHANGED:
        return (
            "It is pinned to its request."
            if review.traffic.is_pinned[flight]
            else "It flies as requested."
        )
    if requested.blocked_by:
        return f"Its request is ruled out: {requested.blocked_by}."
    if review.summary.options.get("reconcile") is False:
        return "Its request would fit, but its cluster was solved alone and not reconciled."
    return f"Its request would fit. This run aimed at {review.summary.objective}."


def _candidates(review: Review, flight: int) -> Plan:
    """The request, the assigned trajectory, and then all that the rules allow."""
    traffic, rules = review.traffic, review.rules
    route, departure_min = traffic.request.route[flight], traffic.request.departure_min[flight]
    routes = (
        np.flatnonzero(traffic.route_group == traffic.route_group[route])
        if rules.reroute
        else ints([route])
    )
    delays_min = np.arange(0 if rules.delay_only else -rules.window_min, rules.window_min + 1)
    delays_min = delays_min[np.argsort(np.abs(delays_min), kind="stable")]
    if traffic.is_pinned[flight]:
        routes = ints([])
    others_min = np.tile(departure_min + delays_min, len(routes))
    return Plan(
        np.append([departure_min, review.plan.departure_min[flight]], others_min),
        np.append([route, review.plan.route[flight]], np.repeat(routes, len(delays_min))),
    )


class _Judge:
    """What would block each of one flight's candidate trajectories."""

    def __init__(self, review: Review, flight: int, candidates: Plan) -> None:
        self._review, self._flight, self._candidates = review, flight, candidates
        traffic = review.traffic
        self._arrival_min = traffic.arrival_min(candidates)
        leaves_min, lands_min = (
            times - times[0] for times in (candidates.departure_min, self._arrival_min)
        )
        self.shift_min = shift_min(leaves_min, lands_min, review.rules.shift == "early-late")
        self._entries = review.full.footprints(candidates)
        self._own = review.full_entries[[flight]].indices
        inbound, outbound, _ = traffic.connections
        self._connections = np.flatnonzero(
            ((inbound == flight) | (outbound == flight)) & (review.rules.turnaround_min > 0)
        )

    def signature(self, number: int) -> tuple[object, ...]:
        ties = [tie.flight_id for tie in self._turnarounds(number)]
        obstacles = np.unique(self._obstacles(self._full_counts(number))).tolist()
        return (self._candidates.route[number], *obstacles, *ties)

    def trajectory(self, number: int) -> Trajectory:
        review, counts = self._review, self._full_counts(number)
        table = review.full.table(counts, requested_load=review.full.requested_load).assign(
            count=counts
        )
        _, obstacle, windows = np.unique(
            self._obstacles(counts), return_inverse=True, return_counts=True
        )
        named = run_table(table, obstacle, table["requested_load"] - table["capacity"])
        ids, entering = (
            review.flights["flight_id"],
            review.full_entries[:, ints(named.pop("count"))].T.tocsr(),
        )
        full_hours = [
            FullHour(
                **{str(k): v for k, v in row.items()},
                flights=tuple(ids.iloc[np.sort(entering[[n]].indices)]),
            )
            for n, row in enumerate(named.assign(windows=windows).to_dict("records"))
        ]
        return Trajectory(
            route_id=review.run.day.routes["route_id"][self._candidates.route[number]],
            departure=utc_times([self._candidates.departure_min[number]])[0],
            shift_min=int(self.shift_min[number]),
            full_hours=tuple(sorted(full_hours, key=lambda hour: hour.start)),
            turnarounds=tuple(self._turnarounds(number)),
        )

    def _full_counts(self, number: int) -> Ints:
        start, count, *_ = self._entries
        return ints(np.setdiff1d(count[start[number] : start[number + 1]], self._own))

    def _obstacles(self, counts: Ints) -> Ints:
        """The same number for all windows of one rolling or occupancy limit."""
        full = self._review.full
        return np.where(full.is_of_sliding_series[counts], len(full) + full.series(counts), counts)

    def _turnarounds(self, number: int) -> list[Turnaround]:
        review, plan, found = self._review, self._review.plan, []
        for connection in self._connections:
            inbound, outbound, requested_min = (
                part[connection] for part in review.traffic.connections
            )
            if is_before := outbound == self._flight:
                lands_min = (
                    plan.departure_min[inbound] + review.traffic.duration_min[plan.route[inbound]]
                )
                ground_min = self._candidates.departure_min[number] - lands_min
            else:
                ground_min = plan.departure_min[outbound] - self._arrival_min[number]
            if ground_min < (needed_min := min(requested_min, review.rules.turnaround_min)):
                found.append(
                    Turnaround(
                        flight_id=review.flights["flight_id"][inbound if is_before else outbound],
                        is_before=bool(is_before),
                        ground_min=int(ground_min),
                        needed_min=int(needed_min),
                    )
                )
        return found

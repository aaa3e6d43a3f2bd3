"""What stands in a flight's way: a full limit, a turnaround or a transfer."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from airday.day.limit import Limit
from airday.day.plan import CANCELLED, Plan
from airday.limits.hotspots import run_table
from airday.limits.limits import Limits
from airday.plans.traffic import Ties
from airday.system.arrays import Bools, Ints, ints
from sectorwise_analysis.review.review import Review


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
    flow: str = ""
    windows: int = 1
    requested_load: int = 0

    def __str__(self) -> str:
        name = Limit.of(vars(self))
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
class Transfer:
    """A flight that passengers change from or to, who would be left too little time for that.

    `passengers` is None if the day counts none.
    """

    flight_id: str
    is_before: bool
    ground_min: int
    needed_min: int
    passengers: int | None

    def __str__(self) -> str:
        count = "" if self.passengers is None else f"{self.passengers:,} "
        who, need = ("passenger", "needs") if self.passengers == 1 else ("passengers", "need")
        return (
            f"{count}{who} {'from' if self.is_before else 'for'} flight {self.flight_id} would "
            f"have {self.ground_min} min to change, and {need} {self.needed_min}"
        )


class KeptTies:
    """From each `inbound` flight's landing to its `outbound`'s take-off there is `needed_min`.

    The turnarounds come first. A tie binds a flight only if the other one flies.
    """

    def __init__(self, review: Review) -> None:
        traffic, request = review.traffic, review.traffic.request
        turnarounds, transfers = _turnarounds(review), traffic.transfer_ties(review.rules.transfers)
        self.inbound, self.outbound, slack_min = map(
            np.concatenate, zip(turnarounds, transfers, strict=True)
        )
        self._is_flown = ~review.plan.is_cancelled
        self.needed_min = (
            self.ground_min(traffic.arrival_min(request), request.departure_min) - slack_min
        )
        self._first_transfer = len(turnarounds.inbound)
        self._ids = traffic.day.flights["flight_id"].array
        rows = traffic.day.transfers
        is_counted = rows is not None and rows["passengers"].notna().any()
        self._passengers = traffic.transfers.passengers if is_counted else None

    def ground_min(self, lands_min: Ints, leaves_min: Ints) -> Ints:
        """Of each tie, given every flight's times."""
        return leaves_min[self.outbound] - lands_min[self.inbound]

    def of_flight(self, flight: int) -> Ints:
        own = np.flatnonzero((self.inbound == flight) | (self.outbound == flight))
        return own[self._is_flown[self.inbound[own] + self.outbound[own] - flight]]

    def obstacle(self, tie: int, flight: int, ground_min: int) -> Turnaround | Transfer:
        """The tie as one of its two flights meets it."""
        is_before = bool(self.outbound[tie] == flight)
        other_id = self._ids[(self.inbound if is_before else self.outbound)[tie]]
        times = {"ground_min": int(ground_min), "needed_min": int(self.needed_min[tie])}
        if (transfer := tie - self._first_transfer) < 0:
            return Turnaround(flight_id=other_id, is_before=is_before, **times)
        passengers = None if self._passengers is None else int(self._passengers[transfer])
        return Transfer(flight_id=other_id, is_before=is_before, passengers=passengers, **times)


def _turnarounds(review: Review) -> Ties:
    """Of each flight with its aircraft's nearest ones that fly, where those are at its airport."""
    traffic, is_cancelled = review.traffic, review.plan.is_cancelled
    turnaround_min = review.rules.turnaround_min
    if not is_cancelled.any():
        return traffic.turnaround_ties(turnaround_min)
    before, after = traffic.neighbours(turnaround_min)
    for nearest in (before, after):
        while (skips := (nearest >= 0) & is_cancelled[nearest]).any():
            nearest[skips] = nearest[nearest[skips]]
    flight = np.arange(traffic.flight_count)
    pairs = np.hstack([(before, flight), (flight, after)])
    inbound, outbound = np.unique(pairs[:, (pairs >= 0).all(axis=0)], axis=1)
    origin, destination = (traffic.day.flights[end].to_numpy() for end in ("origin", "destination"))
    meets = destination[inbound] == origin[outbound]
    return traffic.connecting(inbound[meets], outbound[meets]).ties(turnaround_min)


class LimitObstacle(NamedTuple):
    flight: int
    series: int
    full: FullHour


class TieObstacle(NamedTuple):
    flight: int
    other: int
    tie: Turnaround | Transfer


def limit_obstacles(review: Review, is_asked: Bools | bool = True) -> list[LimitObstacle]:
    """The full counts that a flight requested, and that the plan does not put it in."""
    full = review.full
    request = Plan(full.request.departure_min, np.where(is_asked, full.request.route, CANCELLED))
    left = (full.entry_matrix(request) > review.full_entries).sorted_indices().tocoo()
    flight, count = ints(left.row), ints(left.col)
    obstacle = flight << 32 | obstacle_numbers(full, count)
    _, first = np.unique(obstacle, return_index=True)
    flights, series = flight[first].tolist(), full.series(count[first]).tolist()
    return list(map(LimitObstacle, flights, series, full_hours(review, count, obstacle)))


def obstacle_numbers(full: Limits, counts: Ints) -> Ints:
    """All windows of one rolling or occupancy limit are one obstacle to a flight."""
    return np.where(full.is_of_sliding_series[counts], len(full) + full.series(counts), counts)


def full_hours(review: Review, counts: Ints, obstacle: Ints) -> list[FullHour]:
    """One for each number in `obstacle`, in rising order. `counts` are of `review.full`."""
    _, number, windows = np.unique(obstacle, return_inverse=True, return_counts=True)
    table = review.full.table(counts, requested_load=review.full.requested_load)
    named = run_table(
        table.assign(count=counts), number, table["requested_load"] - table["capacity"]
    )
    worst, which = np.unique(named.pop("count"), return_inverse=True)
    ids, entering = review.flights["flight_id"], review.full_entries[:, worst].tocsc()
    inside = np.split(ids.iloc[entering.indices].to_numpy(), entering.indptr[1:-1])
    rivals = list(map(tuple, inside))
    rows: list[Any] = named.assign(windows=windows).to_dict("records")
    return [FullHour(**row, flights=rivals[n]) for row, n in zip(rows, which, strict=True)]


def tie_obstacles(review: Review) -> list[TieObstacle]:
    """The turnarounds and transfers that a changed flight would break, if it alone went back."""
    traffic, plan, request = review.traffic, review.plan, review.traffic.request
    is_changed = plan.differs_from(request)
    ties, found = KeptTies(review), []
    for flight, other, lands, leaves in (
        (ties.outbound, ties.inbound, plan, request),
        (ties.inbound, ties.outbound, request, plan),
    ):
        ground_min = ties.ground_min(traffic.arrival_min(lands), leaves.departure_min)
        breaks = is_changed[flight] & ~plan.is_cancelled[other] & (ground_min < ties.needed_min)
        found += [
            TieObstacle(int(flight[n]), int(other[n]), ties.obstacle(n, flight[n], ground_min[n]))
            for n in np.flatnonzero(breaks).tolist()
        ]
    return found

"""The turnarounds and transfers that a run keeps, as obstacles to moving one flight."""

from dataclasses import dataclass

import numpy as np

from airday.system.arrays import Ints
from sectorwise_analysis.review.review import Review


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

    The turnarounds come first.
    """

    def __init__(self, review: Review) -> None:
        traffic, request = review.traffic, review.traffic.request
        self.inbound, self.outbound, slack_min = traffic.ties(review.rules)
        self.needed_min = (
            self.ground_min(traffic.arrival_min(request), request.departure_min) - slack_min
        )
        self._first_transfer = len(traffic.turnaround_ties(review.rules.turnaround_min).inbound)
        self._ids = traffic.day.flights["flight_id"].array
        rows = traffic.day.transfers
        is_counted = rows is not None and rows["passengers"].notna().any()
        self._passengers = traffic.transfers.passengers if is_counted else None

    def ground_min(self, lands_min: Ints, leaves_min: Ints) -> Ints:
        """Of each tie, given every flight's times."""
        return leaves_min[self.outbound] - lands_min[self.inbound]

    def of_flight(self, flight: int) -> Ints:
        return np.flatnonzero((self.inbound == flight) | (self.outbound == flight))

    def obstacle(self, tie: int, flight: int, ground_min: int) -> Turnaround | Transfer:
        """The tie as one of its two flights meets it."""
        is_before = bool(self.outbound[tie] == flight)
        other_id = self._ids[(self.inbound if is_before else self.outbound)[tie]]
        times = {"ground_min": int(ground_min), "needed_min": int(self.needed_min[tie])}
        if (transfer := tie - self._first_transfer) < 0:
            return Turnaround(flight_id=other_id, is_before=is_before, **times)
        passengers = None if self._passengers is None else int(self._passengers[transfer])
        return Transfer(flight_id=other_id, is_before=is_before, passengers=passengers, **times)

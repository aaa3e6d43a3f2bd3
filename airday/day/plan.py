"""A plan as arrays."""

from typing import NamedTuple

from airday.system.arrays import Bools, Ints

CANCELLED = -1


class Plan(NamedTuple):
    """A departure (minutes since 1970) and a route number for each flight, in the day's order.

    A cancelled flight has the route CANCELLED, and keeps its requested departure.
    """

    departure_min: Ints
    route: Ints

    @property
    def is_cancelled(self) -> Bools:
        is_cancelled: Bools = self.route == CANCELLED
        return is_cancelled

    def differs_from(self, other: "Plan") -> Bools:
        """For each flight: does it have another departure or route there?"""
        differs: Bools = (self.departure_min != other.departure_min) | (self.route != other.route)
        return differs

"""A plan as arrays."""

from typing import NamedTuple

from airday.system.arrays import Ints


class Plan(NamedTuple):
    """A departure (minutes since 1970) and a route number for each flight, in the day's order."""

    departure_min: Ints
    route: Ints

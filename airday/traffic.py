"""A day as arrays, which the graph, the solver and the checks all work from."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.counts import cut_counts, strands_of
from airday.day import ROUTE_GROUP, Day, capacities_in_force
from airday.day_checks import positions
from airday.limits import Limits
from airday.plan import Plan
from airday.route_stays import route_stays
from airday.series import USUAL_STEP_MIN, with_step
from airday.system.arrays import Bools, Floats, Ints, ints
from airday.tables.times import epoch_minutes

# Counts are kept this far beyond the flights, which covers any window or delay.
HORIZON_MIN = 24 * 60


class Connections(NamedTuple):
    """Pairs of flights that one aircraft flies in a row, with their requested ground time."""

    inbound: Ints
    outbound: Ints
    ground_min: Ints

    def slack_min(self, turnaround_min: int) -> Ints:
        """By how much each ground time may shrink."""
        return np.maximum(self.ground_min - turnaround_min, 0)


class Traffic:
    """Flights and routes are numbered by their position in the day's sorted tables.

    With `every_min`, `day` is the given one with that step filled in.
    """

    def __init__(self, day: Day, every_min: int | None = None) -> None:
        self.given_day, self.day = day, with_step(day, every_min)
        self.duration_min = ints(day.routes["duration_min"])
        self.request = Plan(
            epoch_minutes(day.flights["departure"]), self.route_numbers(day.flights["route_id"])
        )

    @cached_property
    def limits(self) -> Limits:
        """Every count."""
        return self._limits_of(self.day)

    @cached_property
    def hours(self) -> Limits:
        """The paper's sector-hours and airport-hours: the fixed windows of hourly entry limits."""
        strands = self.limits.strands
        return self.limits.only(
            np.flatnonzero(self.limits.where(~strands["is_sliding"] & (strands["per_min"] == 60)))
        )

    def rolling_limits(self) -> Limits:
        """The counts that the day as it was given has at the usual step."""
        rolling = with_step(self.given_day, USUAL_STEP_MIN)
        return (
            self.limits
            if rolling.capacities.equals(self.day.capacities)
            else self._limits_of(rolling)
        )

    @property
    def flight_count(self) -> int:
        return len(self.request.route)

    def route_numbers(self, route_ids: pd.Series) -> Ints:
        return positions(route_ids, self.day.routes["route_id"])

    def arrival_min(self, plan: Plan) -> Ints:
        return plan.departure_min + self.duration_min[plan.route]

    @cached_property
    def is_pinned(self) -> Bools:
        return (self.day.flights["pinned"] > 0).to_numpy(dtype=bool)

    @cached_property
    def weight(self) -> Floats:
        """To two decimals, so that two plans' weighted shifts are equal or clearly not."""
        return self.day.flights["weight"].fillna(1).round(2).to_numpy(dtype=float)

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

    def _limits_of(self, day: Day) -> Limits:
        strands, rows = strands_of(capacities_in_force(day))
        stays = route_stays(day, strands)
        flown_min = epoch_minutes(day.flights["actual_departure"].dropna())
        departures_min = np.concatenate([self.request.departure_min, flown_min])
        longest_min = max(self.duration_min.max(), stays.exit_min.max(initial=1) - 1)
        first_min, last_min = int(departures_min.min()), int(departures_min.max() + longest_min)
        counts = cut_counts(rows, first_min - HORIZON_MIN, last_min + HORIZON_MIN)
        return Limits(strands, counts, stays, self.request)

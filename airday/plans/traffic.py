"""A day as arrays, which the graph, the solver and the checks all work from."""

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_GROUP, Day, capacities_in_force, is_carried
from airday.day.day_checks import positions
from airday.day.plan import Plan
from airday.day.steps import USUAL_STEP_MIN, with_step
from airday.limits.counts import cut_counts, strands_of
from airday.limits.limits import Limits
from airday.limits.route_stays import route_stays, stays_at_other_step
from airday.plans.rules import Rules
from airday.system.arrays import Bools, Floats, Ints, ints
from airday.tables.times import epoch_minutes

# Counts are kept this far beyond the flights, which covers any window or delay.
HORIZON_MIN = 24 * 60
# The slack of a tie that cannot break.
UNLIMITED_MIN = 10**6


class Connections(NamedTuple):
    """Pairs of flights that one aircraft flies in a row, with their requested ground time."""

    inbound: Ints
    outbound: Ints
    ground_min: Ints

    def slack_min(self, turnaround_min: int) -> Ints:
        """By how much each ground time may shrink."""
        return np.maximum(self.ground_min - turnaround_min, 0)

    def ties(self, turnaround_min: int) -> "Ties":
        columns = (self.inbound, self.outbound, self.slack_min(turnaround_min))
        return Ties._make(column[: None if turnaround_min else 0] for column in columns)


class Transfers(NamedTuple):
    """Pairs of flights that passengers change between, with the requested time from landing to
    take-off and the least that a plan must leave. A row without passengers stands for one.
    """

    inbound: Ints
    outbound: Ints
    requested_min: Ints
    needed_min: Ints
    passengers: Ints

    @property
    def slack_min(self) -> Ints:
        return self.requested_min - self.needed_min


class Ties(NamedTuple):
    """The inbound flight's arrival delay may exceed the outbound's departure delay by the slack."""

    inbound: Ints
    outbound: Ints
    slack_min: Ints

    def spare_min(self, leaves_min: Ints, lands_min: Ints) -> Ints:
        """What is left of each slack, given every flight's delays. A broken tie's is negative."""
        return self.slack_min - lands_min[self.inbound] + leaves_min[self.outbound]


class Freedom(NamedTuple):
    """The least and the most delay that each flight may get, and whether it must keep its route.

    `cancel_cost_min` is NaN for a flight that must fly.
    """

    earliest_min: Ints
    latest_min: Ints
    keeps_route: Bools
    cancel_cost_min: Floats

    @property
    def may_cancel(self) -> Bools:
        may: Bools = ~np.isnan(self.cancel_cost_min)
        return may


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
        """The paper's sector-hours and airport-hours: fixed hours of entries, of all traffic."""
        strands = self.limits.strands
        is_hourly = ~strands["is_sliding"] & (strands["per_min"] == 60) & (strands["flow"] == "")
        return self.limits.only(np.flatnonzero(self.limits.where(is_hourly)))

    def rolling_limits(self) -> Limits:
        """The counts that the day as it was given has at the usual step."""
        rolling = with_step(self.given_day, USUAL_STEP_MIN)
        return (
            self.limits
            if rolling.capacities.equals(self.day.capacities)
            else self._limits_of(rolling, self.limits)
        )

    @property
    def flight_count(self) -> int:
        return len(self.request.route)

    def route_numbers(self, route_ids: pd.Series) -> Ints:
        return positions(route_ids, self.day.routes["route_id"])

    def airport_numbers(self, end: Literal["origin", "destination"]) -> Ints:
        """Flights with the same number have the same airport at that end."""
        return ints(pd.factorize(self.day.flights[end])[0])

    def arrival_min(self, plan: Plan) -> Ints:
        """A cancelled flight keeps its requested one."""
        return plan.departure_min + self.duration_min[self.flown_or_requested(plan)]

    def flown_or_requested(self, plan: Plan) -> Ints:
        return np.where(plan.is_cancelled, self.request.route, plan.route)

    @cached_property
    def is_pinned(self) -> Bools:
        return (self.day.flights["pinned"] > 0).to_numpy(dtype=bool) | self.is_carried

    @cached_property
    def is_carried(self) -> Bools:
        """Such a flight is of the day before. It takes room, and is in no figure of flights."""
        return is_carried(self.day.flights)

    def freedom(self, rules: Rules) -> Freedom:
        def own(column: str, *usual: float | None, if_pinned: float = 0) -> Floats:
            default = next(value for value in usual if value is not None)
            values = self.day.flights[column].to_numpy(float, na_value=np.nan)
            return np.where(self.is_pinned, if_pinned, np.nan_to_num(values, nan=default))

        early_min = 0 if rules.delay_only else rules.max_early_min
        return Freedom(
            -ints(own("max_early_min", early_min, rules.window_min)),
            ints(own("max_late_min", rules.max_late_min, rules.window_min)),
            self.is_pinned | (not rules.reroute),
            own("cancel_cost_min", rules.cancel_cost_min, np.nan, if_pinned=np.nan).round(2),
        )

    @cached_property
    def weight(self) -> Floats:
        """To two decimals, so that two plans' weighted shifts are equal or clearly not."""
        return self.day.flights["weight"].fillna(1).round(2).to_numpy(dtype=float)

    @cached_property
    def route_group(self) -> Ints:
        """Routes with the same number are alternatives to each other."""
        routes = self.day.routes.assign(carried=is_carried(self.day.routes))
        return ints(routes.groupby([*ROUTE_GROUP, "carried"], sort=False).ngroup())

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
    def transfers(self) -> Transfers:
        """Without those that the request itself makes impossible."""
        rows, flights = self.day.transfers, self.day.flights["flight_id"]
        if rows is None:
            return Transfers._make([ints([])] * len(Transfers._fields))
        inbound, outbound = (positions(rows[end], flights) for end in ("inbound", "outbound"))
        time_min = self.request.departure_min[outbound] - self.arrival_min(self.request)[inbound]
        needed_min = np.minimum(time_min, ints(rows["min_connect_min"]))
        columns = (inbound, outbound, time_min, needed_min, ints(rows["passengers"].fillna(1)))
        return Transfers._make(column[time_min >= 0] for column in columns)

    def neighbours(self, turnaround_min: int) -> tuple[Ints, Ints]:
        """The flights that each is tied to by its aircraft, before and after. -1 for none."""
        inbound, outbound, _ = self.turnaround_ties(turnaround_min)
        before, after = np.full((2, self.flight_count), -1)
        before[outbound], after[inbound] = inbound, outbound
        return before, after

    def connecting(self, inbound: Ints, outbound: Ints) -> Connections:
        ground_min = self.request.departure_min[outbound] - self.arrival_min(self.request)[inbound]
        return Connections(inbound, outbound, ground_min)

    def connections_in(self, plan: Plan | None) -> Connections:
        """The flights on either side of cancelled ones connect with each other."""
        if plan is None or not (is_cancelled := plan.is_cancelled).any():
            return self.connections
        before = self.neighbours(1)[0]
        outbound = self.connections.outbound[~is_cancelled[self.connections.outbound]]
        inbound = before[outbound]
        while (skips := (inbound >= 0) & is_cancelled[inbound]).any():
            inbound[skips] = before[inbound[skips]]
        return self.connecting(inbound[inbound >= 0], outbound[inbound >= 0])

    def lost_transfers(self, plan: Plan) -> Bools:
        """Those of which a flight is cancelled."""
        is_cancelled = plan.is_cancelled
        is_lost: Bools = (
            is_cancelled[self.transfers.inbound] | is_cancelled[self.transfers.outbound]
        )
        return is_lost

    def turnaround_ties(self, turnaround_min: int, plan: Plan | None = None) -> Ties:
        return self.connections_in(plan).ties(turnaround_min)

    def transfer_ties(self, are_kept: bool = True, plan: Plan | None = None) -> Ties:
        """One that the plan loses cannot break."""
        slack_min = self.transfers.slack_min
        if plan is not None:
            slack_min = np.where(self.lost_transfers(plan), UNLIMITED_MIN, slack_min)
        columns = (self.transfers.inbound, self.transfers.outbound, slack_min)
        return Ties._make(column[: None if are_kept else 0] for column in columns)

    def ties(self, rules: Rules, plan: Plan | None = None) -> Ties:
        """Every turnaround and transfer that must hold, given what the plan cancels."""
        turnarounds = self.turnaround_ties(rules.turnaround_min, plan)
        kinds = turnarounds, self.transfer_ties(rules.transfers, plan)
        return Ties._make(map(np.concatenate, zip(*kinds, strict=True)))

    def _limits_of(self, day: Day, other_step: Limits | None = None) -> Limits:
        strands, rows = strands_of(capacities_in_force(day))
        if other_step is None:
            stays = route_stays(day, strands)
        else:
            stays = stays_at_other_step(other_step.stays, other_step.strands, strands)
        flown_min = epoch_minutes(day.flights["actual_departure"].dropna())
        departures_min = np.concatenate([self.request.departure_min, flown_min])
        longest_min = max(self.duration_min.max(), stays.exit_min.max(initial=1) - 1)
        first_min, last_min = int(departures_min.min()), int(departures_min.max() + longest_min)
        counts = cut_counts(rows, first_min - HORIZON_MIN, last_min + HORIZON_MIN)
        return Limits(strands, counts, stays, self.request)

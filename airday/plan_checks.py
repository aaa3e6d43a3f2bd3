"""Judge a plan by the rules, from the day and the plan alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from airday.rules import Rules
from airday.shift import shift_min
from airday.system.arrays import Bools, Ints
from airday.traffic import Plan, Traffic


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What a check of a plan found. Overloads are counted in hours, and excess in flights.

    `forbidden_changes` counts the flights that are changed in a way that the rules do not allow:
    early under `delay_only`, rerouted without `reroute`, beyond the window, or although pinned.
    """

    flights: int
    total_shift_min: int
    changed: int
    overloads: int
    sector_overloads: int
    airport_overloads: int
    excess: int
    broken_turnarounds: int
    needless_changes: int
    forbidden_changes: int = 0

    @property
    def feasible(self) -> bool:
        return not (self.overloads or self.broken_turnarounds or self.forbidden_changes)


def plan_delays_min(traffic: Traffic, plan: Plan) -> tuple[Ints, Ints]:
    """How much later than requested each flight leaves, and lands."""
    return (
        plan.departure_min - traffic.request.departure_min,
        traffic.arrival_min(plan) - traffic.arrival_min(traffic.request),
    )


def judge(traffic: Traffic, plan: Plan, rules: Rules) -> Verdict:
    load = traffic.load(plan)
    excess = np.maximum(load - traffic.hours.capacity, 0)
    leaves_min, lands_min = plan_delays_min(traffic, plan)
    changed = (leaves_min != 0) | (plan.route != traffic.request.route)
    held = _request_is_full(traffic, plan, load, np.flatnonzero(changed))

    broken = 0
    if rules.turnaround_min:
        inbound, outbound, _ = traffic.connections
        slack_min = traffic.connections.slack_min(rules.turnaround_min)
        broken = int(np.sum(lands_min[inbound] - leaves_min[outbound] > slack_min))
        held[outbound[lands_min[inbound] > slack_min]] = True
        held[inbound[-leaves_min[outbound] > slack_min]] = True

    return Verdict(
        flights=traffic.flight_count,
        total_shift_min=int(shift_min(leaves_min, lands_min, rules.shift == "early-late").sum()),
        changed=int(changed.sum()),
        overloads=int(np.count_nonzero(excess)),
        sector_overloads=int(np.count_nonzero(excess[traffic.is_sector_hour])),
        airport_overloads=int(np.count_nonzero(excess[~traffic.is_sector_hour])),
        excess=int(excess.sum()),
        broken_turnarounds=broken,
        needless_changes=int(np.sum(changed & ~held)),
        forbidden_changes=int(is_forbidden(traffic, plan, rules).sum()),
    )


def is_forbidden(traffic: Traffic, plan: Plan, rules: Rules) -> Bools:
    """For each flight: do the rules deny it the trajectory that the plan gives it?"""
    delay_min = plan.departure_min - traffic.request.departure_min
    earliest_min, latest_min = allowed_delays_min(traffic, rules)
    is_rerouted = plan.route != traffic.request.route
    is_denied: Bools = (delay_min < earliest_min) | (delay_min > latest_min)
    is_denied |= is_rerouted & (traffic.is_pinned | (not rules.reroute))
    return is_denied


def allowed_delays_min(traffic: Traffic, rules: Rules) -> tuple[Ints, Ints]:
    """The least and the most by which the rules let each flight leave later than requested."""
    latest_min = np.where(traffic.is_pinned, 0, int(rules.window_min))
    return np.zeros_like(latest_min) if rules.delay_only else -latest_min, latest_min


def load_table(traffic: Traffic, plan: Plan) -> pd.DataFrame:
    """Every sector-hour and airport-hour that the request or the plan enters."""
    requested, planned = traffic.requested_load, traffic.load(plan)
    used = np.flatnonzero(requested + planned)
    table = traffic.hour_table(used)
    return table.assign(requested_load=requested[used], planned_load=planned[used])


def _request_is_full(traffic: Traffic, plan: Plan, load: Ints, changed: Ints) -> Bools:
    """For each flight: would returning to its request enter an hour that has no room?"""

    def full_hours(of: Plan) -> Ints:
        """One number for each changed flight and full hour that it enters."""
        entries = traffic.entries(Plan(of.departure_min[changed], of.route[changed]))
        flight = np.repeat(changed, np.diff(entries.start))
        return (flight * len(load) + entries.hour)[(load >= traffic.hours.capacity)[entries.hour]]

    left = np.setdiff1d(full_hours(traffic.request), full_hours(plan), assume_unique=True)
    return np.isin(np.arange(traffic.flight_count), left // max(len(load), 1))

"""Judge a plan by the rules, from the day and the plan alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from airday.hotspots import run_numbers
from airday.limits import Limits
from airday.plan import Plan
from airday.rules import Rules
from airday.shift import shift_min
from airday.system.arrays import Bools, Ints
from airday.traffic import Traffic


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What a check of a plan found. Overloads are counted in windows, and excess in flights.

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
    hotspots: int = 0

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
    limits = traffic.limits
    load = limits.requested_load if plan is traffic.request else limits.load(plan)
    over = np.flatnonzero(load > limits.capacity)
    leaves_min, lands_min = plan_delays_min(traffic, plan)
    changed = (leaves_min != 0) | (plan.route != traffic.request.route)
    held = _request_is_full(limits.only(np.flatnonzero(load >= limits.capacity)), plan, changed)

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
        overloads=len(over),
        sector_overloads=int(limits.is_sector[over].sum()),
        airport_overloads=int((~limits.is_sector[over]).sum()),
        excess=int((load[over] - limits.capacity[over]).sum()),
        hotspots=int(run_numbers(limits.table(over)).max(initial=-1)) + 1,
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


def overload_count(limits: Limits, plan: Plan) -> int:
    return int(np.count_nonzero(limits.load(plan) > limits.capacity))


def load_table(traffic: Traffic, plan: Plan) -> pd.DataFrame:
    """Every fixed window that the request or the plan enters, and every other that either fills."""
    limits = traffic.limits
    planned = limits.load(plan)
    most = np.maximum(limits.requested_load, planned)
    listed = np.flatnonzero((most > 0) & (~limits.is_sliding | (most >= limits.capacity)))
    listed = listed[np.lexsort((limits.counts.start_min[listed], limits.series(listed)))]
    return limits.table(listed, requested_load=limits.requested_load, planned_load=planned)


def _request_is_full(full: Limits, plan: Plan, changed: Bools) -> Bools:
    """For each flight: would returning to its request enter one of these counts anew?"""
    requested, planned = (
        full.entry_matrix(Plan(of.departure_min, np.where(changed, of.route, -1)))
        for of in (full.request, plan)
    )
    is_held: Bools = (requested > planned).sum(axis=1) > 0
    return is_held

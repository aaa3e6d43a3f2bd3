"""The problem of a whole day: its flights as legs, their ties, and what each change costs."""

import numpy as np

from airday.day.plan import CANCELLED
from airday.plans.cancellations import ties_across
from airday.plans.rules import Rules
from airday.plans.traffic import UNLIMITED_MIN, Freedom, Ties, Traffic
from airday.plans.trajectories import Trajectories
from airday.system.arrays import Bools, Ints
from solver.day.problem import Problem, Queue, rotation_starts
from solver.day.transfers import LegTransfers, leg_transfers


def whole_day(
    traffic: Traffic, all_: Trajectories, rules: Rules, freedom: Freedom, capacity: Ints
) -> Problem:
    count, request, may_cancel = traffic.flight_count, traffic.request, freedom.may_cancel
    slack_min = np.full(count, UNLIMITED_MIN)
    rotation = np.arange(count)
    ties = traffic.turnaround_ties(rules.turnaround_min)
    # A long time on the ground survives any delay, and leaving it out keeps rotations short.
    kept = _can_break(ties, all_) | may_cancel[ties.inbound] | may_cancel[ties.outbound]
    inbound, outbound = ties.inbound[kept], ties.outbound[kept]
    slack_min[inbound] = ties.slack_min[kept]
    for before, after in zip(inbound.tolist(), outbound.tolist(), strict=True):
        rotation[after] = rotation[before]
    flights = np.argsort(rotation, kind="stable")

    is_rerouted = all_.route != request.route[all_.flight]
    cancel_cost = np.round(traffic.weight * freedom.cancel_cost_min, 4)[all_.flight]
    reroute_cost = is_rerouted * round(float(rules.reroute_cost_min), 2)
    origin, destination = traffic.airport_numbers("origin"), traffic.airport_numbers("destination")
    return Problem(
        trajectories=all_,
        early_late=rules.shift == "early-late",
        capacity=capacity,
        flights=flights,
        slack_min=slack_min[flights],
        earliest_min=np.full(count, -UNLIMITED_MIN),
        latest_min=np.full(count, UNLIMITED_MIN),
        chain_start=rotation_starts(slack_min[flights]),
        anchor=all_.requested(flights),
        free=all_.requested(flights),
        weight=traffic.weight[flights],
        equity=float(rules.equity),
        may_cancel=may_cancel[flights],
        queues=(
            Queue(origin, request.departure_min).of(flights),
            Queue(destination, traffic.arrival_min(request)).of(flights),
        ),
        change_cost=np.zeros(count),
        route_cost=np.where(all_.route == CANCELLED, cancel_cost, reroute_cost),
        transfers=_transfers(traffic, all_, rules, may_cancel, np.argsort(flights)),
        transfer_counts=0,
    )


def _transfers(
    traffic: Traffic, all_: Trajectories, rules: Rules, may_cancel: Bools, leg: Ints
) -> LegTransfers:
    passengers = traffic.transfer_ties(rules.transfers)
    across = ties_across(traffic, rules.turnaround_min, may_cancel)
    skipped = np.append(0 * passengers.inbound, leg[across.outbound] - leg[across.inbound] - 1)
    ties = Ties._make(map(np.append, passengers, across))
    kept = _can_break(ties, all_)
    ties = Ties(leg[ties.inbound[kept]], leg[ties.outbound[kept]], ties.slack_min[kept])
    return leg_transfers(np.arange(len(ties.inbound)), ties, skipped[kept], len(leg))


def _can_break(ties: Ties, all_: Trajectories) -> Bools:
    longest_min = np.maximum.reduceat(all_.extra_min, all_.routing_start[:-1])
    lands_min = (all_.latest_min + longest_min)[ties.inbound]
    can: Bools = ties.slack_min < lands_min - all_.earliest_min[ties.outbound]
    return can

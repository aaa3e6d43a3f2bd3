"""A planning problem: the whole day, a cluster, or a neighbourhood of a plan.

A problem's flights are its legs, laid out rotation by rotation. A plan for it, called `chosen`
throughout, is an array with one trajectory number per leg.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from airday.plans.costs import reroute_eur, shift_eur_per_min
from airday.plans.rules import Rules
from airday.plans.shift import shift_min
from airday.plans.traffic import Ties, Traffic
from airday.plans.trajectories import Trajectories, delay_of, routing_of
from airday.system.arrays import Bools, Floats, Ints, ints, offsets
from airday.system.crew import Crew
from solver.core.model import (
    COST_DECIMALS,
    Ends,
    Score,
    score_of,
)
from solver.day.span_sums import changes_of, entries_of, load_of
from solver.day.transfers import LegTransfers, breakable_counts, leg_transfers, spans_with

UNLIMITED_MIN = 10**6
PENALTY_FLIGHTS = 100
WEIGHT_DECIMALS = 2


class Problem(NamedTuple):
    """A leg's arrival delay may exceed the next leg's departure delay by at most `slack_min`.

    A rotation, which the core calls a chain, is a run of legs that are tied so. Its last leg's
    slack is unlimited. `earliest_min` limits a leg's departure delay and `latest_min` its arrival
    delay. They stand for turnarounds and transfers with flights outside the problem.

    A leg's `anchor` is the trajectory that costs nothing: its request, or its place in an earlier
    plan. Any other costs the leg's `weight` times its shift, plus `change_cost`, plus its routing's
    `route_cost`. All costs are in minutes of shift. The anchors keep every limit, turnaround and
    transfer.

    The last `transfer_counts` counts stand for transfers, and not for capacities.
    """

    trajectories: Trajectories
    early_late: bool
    capacity: Ints
    flights: Ints
    slack_min: Ints
    earliest_min: Ints
    latest_min: Ints
    chain_start: Ints
    anchor: Ints
    weight: Floats
    change_cost: float
    route_cost: Floats
    transfers: LegTransfers
    transfer_counts: int

    @property
    def cost_decimals(self) -> int:
        return COST_DECIMALS if self.route_cost.any() else WEIGHT_DECIMALS

    @property
    def soft_rows(self) -> int:
        return len(self.capacity) - self.transfer_counts

    @property
    def cost_unit(self) -> float:
        """Every plan's cost is a multiple of this."""
        if self.route_cost.any():
            return 10.0**-COST_DECIMALS
        return (
            int(np.gcd.reduce(ints(np.rint(100 * np.append(self.weight, self.change_cost))))) / 100
        )

    @property
    def penalty(self) -> float:
        """The minutes of shift worth spending to remove one flight of excess.

        It is more than PENALTY_FLIGHTS flights could be shifted by in all, so excess comes first.
        """
        all_ = self.trajectories
        widest_min = max(all_.latest_min.max(), -all_.earliest_min.min())
        most_min = 2 * widest_min + 1 + np.abs(all_.extra_min).max()
        dearest = self.weight.max() * most_min + self.change_cost
        return float(np.ceil(PENALTY_FLIGHTS * (dearest + self.route_cost.max())))

    def chooser_of(self, trajectories: Ints) -> Ints:
        """Which leg each of these trajectories belongs to."""
        leg = np.full(len(self.trajectories.routing_start) - 1, -1)
        leg[self.flights] = np.arange(len(self.flights))
        return leg[self.trajectories.flight_of(trajectories)]

    def shift_min(self, chosen: Ints) -> Ints:
        minutes: Ints = shift_min(
            self.trajectories.departure_delay_min(chosen),
            self.trajectories.arrival_delay_min(chosen),
            self.early_late,
        )
        return minutes

    def cost(self, trajectories: Ints) -> Floats:
        legs = self.chooser_of(trajectories)
        moved = self.weight[legs] * self.shift_min(trajectories) + self.change_cost
        moved += self.route_cost[routing_of(trajectories)]
        return np.where(trajectories == self.anchor[legs], 0.0, moved)

    def entries(self, chosen: Ints) -> csr_array:
        """A row per trajectory, with a 1 for each count that it enters."""
        start, count = entries_of(self.trajectories.spans, chosen)
        return csr_array(
            (np.ones_like(count), count, start), shape=(len(chosen), len(self.capacity))
        )

    def load(self, chosen: Ints) -> Ints:
        return load_of(self.trajectories.spans, chosen, len(self.capacity))

    def load_changes(self, old: Ints, new: Ints, start: Ints, crew: Crew) -> csr_array:
        """Row n is of the moves from `start[n]` to `start[n + 1]`, with a column per count."""
        spans, counts = self.trajectories.spans, len(self.capacity)
        blocks = crew.each_block(
            lambda first, end: changes_of(spans, old, new, start[first : end + 1], counts),
            len(start) - 1,
        )
        sizes, count, change = map(np.concatenate, zip(*blocks, strict=True))
        return csr_array(
            (change, count, offsets(sizes).astype(np.int32)), shape=(len(sizes), counts)
        )

    def score(self, chosen: Ints) -> Score:
        return score_of(self, chosen)

    def ends(self, trajectories: Ints) -> Ends:
        """When each leaves, and when its aircraft is ready for the next leg, both as delays."""
        lands_min = self.trajectories.arrival_delay_min(trajectories)
        return Ends(
            delay_of(trajectories), lands_min - self.slack_min[self.chooser_of(trajectories)]
        )

    def spare_min(self, chosen: Ints) -> Ints:
        """By how much the turnaround after each leg could still shrink."""
        leaves_min = self.trajectories.departure_delay_min(chosen)
        return (
            self.slack_min - self.trajectories.arrival_delay_min(chosen) + np.roll(leaves_min, -1)
        )

    def clashing_legs(self, chosen: Ints) -> Ints:
        """Both ends of each broken turnaround and transfer."""
        transfers, before = self.transfers, np.flatnonzero(self.spare_min(chosen) < 0)
        is_broken = transfers.spare_min(self.trajectories, chosen) < 0
        return np.concatenate(
            [before, before + 1, transfers.inbound[is_broken], transfers.outbound[is_broken]]
        )

    def mended(self, chosen: Ints) -> Ints:
        """With legs back at their anchors until every turnaround and transfer holds."""
        chosen = chosen.copy()
        while len(legs := self.clashing_legs(chosen)):
            chosen[legs] = self.anchor[legs]
        return chosen

    def breakable_counts(self, used: Ints) -> Ints:
        """The transfers' counts that a choice among these trajectories could overload."""
        return breakable_counts(self.transfers, self.trajectories, self.chooser_of(used), used)

    def with_transfer_counts(self, counts: Ints) -> "Problem":
        """For a problem that has none yet."""
        if len(counts) == 0:
            return self
        all_ = self.trajectories
        spans = spans_with(self.transfers, all_, self.flights, counts, len(self.capacity))
        return self._replace(
            trajectories=all_._replace(spans=spans),
            capacity=np.append(self.capacity, np.ones_like(counts)),
            transfer_counts=len(counts),
        )

    def with_route_costs(self, traffic: Traffic, rules: Rules) -> "Problem":
        """Its costs are then euros, counted in what a minute of shift costs."""
        all_, parts = self.trajectories, 10**COST_DECIMALS
        route_eur = reroute_eur(traffic, all_.route, traffic.request.route[all_.flight], rules)
        # Rounded down, so that a bound on these costs is one on the euros.
        route_cost = np.floor(parts * route_eur / shift_eur_per_min(rules) + 1e-6) / parts
        return self._replace(route_cost=route_cost)

    def part(self, inside: Bools) -> "Problem":
        """The problem of some legs alone.

        Where a turnaround or a transfer is cut, the two sides get half of the slack each. Whatever
        each side then does, it holds.
        """
        cut = (inside != np.roll(inside, -1)) & (self.slack_min < UNLIMITED_MIN)
        lands_min = (
            self.trajectories.arrival_delay_min(self.anchor) + self.spare_min(self.anchor) // 2
        )
        latest_min = np.minimum(self.latest_min, np.where(cut, lands_min, UNLIMITED_MIN))
        ready_min = np.where(cut, lands_min - self.slack_min, -UNLIMITED_MIN)
        earliest_min = np.maximum(self.earliest_min, np.roll(ready_min, 1))
        slack_min = np.where(cut, UNLIMITED_MIN, self.slack_min)[inside]

        transfers = self.transfers
        cut = inside[transfers.inbound] != inside[transfers.outbound]
        lands_min = self.trajectories.arrival_delay_min(self.anchor[transfers.inbound])
        lands_min += transfers.spare_min(self.trajectories, self.anchor) // 2
        np.minimum.at(latest_min, transfers.inbound[cut], lands_min[cut])
        np.maximum.at(earliest_min, transfers.outbound[cut], (lands_min - transfers.slack_min)[cut])
        return self._replace(
            flights=self.flights[inside],
            slack_min=slack_min,
            earliest_min=earliest_min[inside],
            latest_min=latest_min[inside],
            chain_start=_rotation_starts(slack_min),
            anchor=self.anchor[inside],
            weight=self.weight[inside],
            transfers=transfers.among(inside),
        )

    def by_flight(self, chosen: Ints) -> Ints:
        """A plan of the whole day, back in the day's order of flights."""
        return chosen[np.argsort(self.flights)]


def whole_day(
    traffic: Traffic, trajectories: Trajectories, rules: Rules, capacity: Ints
) -> Problem:
    count = traffic.flight_count
    slack_min = np.full(count, UNLIMITED_MIN)
    rotation = np.arange(count)
    inbound, outbound, slack = _breakable(
        traffic.turnaround_ties(rules.turnaround_min), trajectories
    )
    slack_min[inbound] = slack
    for before, after in zip(inbound.tolist(), outbound.tolist(), strict=True):
        rotation[after] = rotation[before]
    flights = np.argsort(rotation, kind="stable")
    leg = np.argsort(flights)
    inbound, outbound, slack = _breakable(traffic.transfer_ties(rules.transfers), trajectories)
    return Problem(
        trajectories=trajectories,
        early_late=rules.shift == "early-late",
        capacity=capacity,
        flights=flights,
        slack_min=slack_min[flights],
        earliest_min=np.full(count, -UNLIMITED_MIN),
        latest_min=np.full(count, UNLIMITED_MIN),
        chain_start=_rotation_starts(slack_min[flights]),
        anchor=trajectories.requested(flights),
        weight=traffic.weight[flights],
        change_cost=0.0,
        route_cost=np.zeros(len(trajectories.route)),
        transfers=leg_transfers(np.arange(len(slack)), leg[inbound], leg[outbound], slack, count),
        transfer_counts=0,
    )


def _breakable(ties: Ties, trajectories: Trajectories) -> Ties:
    """A long time on the ground survives any change, and leaving it out keeps rotations short."""
    longest_min = np.maximum.reduceat(trajectories.extra_min, trajectories.routing_start[:-1])
    lands_min = (trajectories.latest_min + longest_min)[ties.inbound]
    binds = ties.slack_min < lands_min - trajectories.earliest_min[ties.outbound]
    return Ties._make(column[binds] for column in ties)


def _rotation_starts(slack_min: Ints) -> Ints:
    return ints(np.append(0, np.flatnonzero(slack_min == UNLIMITED_MIN) + 1))

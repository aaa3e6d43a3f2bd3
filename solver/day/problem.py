"""A planning problem: the whole day, a cluster, or a neighbourhood of a plan.

A problem's flights are its legs, laid out rotation by rotation. A plan for it, called `chosen`
throughout, is an array with one trajectory number per leg.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from scipy.sparse import csr_array

from airday.day.plan import CANCELLED
from airday.plans.costs import reroute_eur, shift_eur_per_min
from airday.plans.rules import Rules
from airday.plans.shift import felt_min, shift_min
from airday.plans.traffic import UNLIMITED_MIN, Traffic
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
from solver.day.transfers import LegTransfers, breakable_counts, spans_with

PENALTY_FLIGHTS = 100
COST_PARTS = 10.0**COST_DECIMALS
# Each place where an aircraft can be parked has its own stretch of this length on the line of time,
# so that one comparison tells whether the next leg finds it at the right place and time.
PARKING_MIN = 2**14


@register_jitable  # type: ignore[untyped-decorator]
def moving_cost(weight: Any, moved_min: Any, equity: float) -> Any:
    """For arrays or single numbers. Rounded down, so that a bound on it holds for the exact one."""
    if equity == 0:
        return weight * moved_min
    return np.floor(COST_PARTS * weight * felt_min(moved_min, equity) + 1e-6) / COST_PARTS


class Queue(NamedTuple):
    """For each leg, a number for its airport, and the minute for which it has asked there."""

    airport: Ints
    due_min: Ints

    def of(self, legs: Ints | Bools) -> "Queue":
        return Queue(self.airport[legs], self.due_min[legs])


class Problem(NamedTuple):
    """A leg's arrival delay may exceed the next leg's departure delay by at most `slack_min`.

    A rotation, which the core calls a chain, is a run of legs that are tied so. Its last leg's
    slack is unlimited. `earliest_min` limits a leg's departure delay and `latest_min` its arrival
    delay. They stand for turnarounds and transfers with flights outside the problem.

    A leg's `free` trajectory costs nothing: its request, or its place in an earlier plan. Any other
    costs the leg's `weight` times its shift, made dearer by `equity`, plus its `change_cost`, plus
    its routing's `route_cost`, which may be that of cancelling. All costs are in minutes of shift.
    The `anchor` is a plan that keeps every window, turnaround and transfer.

    The last `transfer_counts` counts stand for transfers, and not for capacities. The `queues` are
    those for taking off and for landing.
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
    free: Ints
    weight: Floats
    equity: float
    may_cancel: Bools
    queues: tuple[Queue, Queue]
    change_cost: Floats
    route_cost: Floats
    transfers: LegTransfers
    transfer_counts: int

    @property
    def soft_rows(self) -> int:
        return len(self.capacity) - self.transfer_counts

    @property
    def load_unit(self) -> Floats:
        return np.ones(len(self.capacity))

    @property
    def leeway(self) -> float:
        return 1

    @property
    def finite_change_costs(self) -> Floats:
        """That of a leg which must stay as it is, is infinite."""
        return self.change_cost[np.isfinite(self.change_cost)]

    @property
    def cost_unit(self) -> float:
        """Every plan's cost is a multiple of this."""
        costs = np.concatenate([self.weight, self.finite_change_costs, self.route_cost])
        parts = 1 if self.equity else int(np.gcd.reduce(ints(np.rint(COST_PARTS * costs))))
        return parts / COST_PARTS

    @property
    def penalty(self) -> float:
        """The minutes of shift worth spending to remove one flight of excess.

        It is more than PENALTY_FLIGHTS flights could be shifted by in all, so excess comes first.
        """
        all_ = self.trajectories
        widest_min = max(all_.latest_min.max(), -all_.earliest_min.min())
        most_min = 2 * widest_min + 1 + np.abs(all_.extra_min).max()
        dearest = moving_cost(
            self.weight.max(), most_min, self.equity
        ) + self.finite_change_costs.max(initial=0)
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
        moved = moving_cost(self.weight[legs], self.shift_min(trajectories), self.equity)
        moved += self.change_cost[legs]
        moved += self.route_cost[routing_of(trajectories)]
        return np.where(trajectories == self.free[legs], 0.0, moved)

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
        """When each leaves, and between when its aircraft's next leg may, all as delays."""
        all_, routing, any_min = self.trajectories, routing_of(trajectories), PARKING_MIN // 4
        slack_min, is_cancelled = (
            self.slack_min[self.chooser_of(trajectories)],
            all_.is_cancelled(trajectories),
        )
        leaves_min = np.where(is_cancelled, any_min, delay_of(trajectories))
        ready_min = np.clip(all_.arrival_delay_min(trajectories) - slack_min, -any_min, any_min)
        parked_min, is_last = PARKING_MIN * all_.parked_after[routing], slack_min == UNLIMITED_MIN
        return Ends(
            PARKING_MIN * all_.parked_before[routing] + leaves_min,
            np.where(is_last, -any_min, parked_min + np.where(is_cancelled, -any_min, ready_min)),
            np.where(is_last, np.iinfo(np.int32).max, parked_min + any_min),
        )

    def clashing_legs(self, chosen: Ints) -> Ints:
        """Those with a part in a broken turnaround or transfer, or in stranding an aircraft."""
        leaves_min, ready_min, latest_min = self.ends(chosen)
        next_min = np.roll(leaves_min, -1)
        before = np.flatnonzero((next_min < ready_min) | (next_min > latest_min))
        return np.concatenate(
            [before, before + 1, self.transfers.broken_legs(self.trajectories, chosen)]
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
        all_, transfer = (
            self.trajectories,
            np.searchsorted(self.transfers.number, routing_of(counts)),
        )
        spans = spans_with(self.transfers, all_, self.flights, counts, len(self.capacity))
        return self._replace(
            trajectories=all_._replace(spans=spans),
            capacity=np.append(self.capacity, 1 + self.transfers.skipped[transfer]),
            transfer_counts=len(counts),
        )

    def with_route_costs(self, traffic: Traffic, rules: Rules) -> "Problem":
        """Its costs are then euros, counted in what a minute of shift costs."""
        all_, requested = self.trajectories, traffic.request.route[self.trajectories.flight]
        route = np.where(all_.route == CANCELLED, requested, all_.route)
        route_min = reroute_eur(traffic, route, requested, rules) / shift_eur_per_min(rules)
        # Rounded down, so that a bound on these costs is one on the euros.
        route_cost = np.floor(COST_PARTS * route_min + 1e-6) / COST_PARTS
        return self._replace(route_cost=self.route_cost + route_cost)

    def part(self, inside: Bools) -> "Problem":
        """The problem of some legs alone.

        Where a turnaround or a transfer is cut, the two sides get half of the slack each. Whatever
        each side then does, it holds. At a cut, an aircraft stays where the anchors have it.
        """
        cut = (inside != np.roll(inside, -1)) & (self.slack_min < UNLIMITED_MIN)
        leaves_min, ready_min, _ = self.ends(self.anchor)
        parked_min = PARKING_MIN * self.trajectories.parked_after[routing_of(self.anchor)]
        between_min = (ready_min + np.roll(leaves_min, -1)) // 2 - parked_min
        latest_min = np.where(cut, between_min + self.slack_min, UNLIMITED_MIN)
        latest_min = np.minimum(self.latest_min, latest_min)
        ready_min = np.where(cut, between_min, -UNLIMITED_MIN)
        earliest_min = np.maximum(self.earliest_min, np.roll(ready_min, 1))
        slack_min = np.where(cut, UNLIMITED_MIN, self.slack_min)[inside]

        transfers = self.transfers
        spare_min = transfers.spare_min(self.trajectories, self.anchor)
        cut = ~transfers.lie_within(inside) & (spare_min >= 0)
        lands_min = self.trajectories.arrival_delay_min(self.anchor[transfers.inbound])
        lands_min += spare_min // 2
        np.minimum.at(latest_min, transfers.inbound[cut], lands_min[cut])
        np.maximum.at(earliest_min, transfers.outbound[cut], (lands_min - transfers.slack_min)[cut])
        return self._replace(
            flights=self.flights[inside],
            slack_min=slack_min,
            earliest_min=earliest_min[inside],
            latest_min=latest_min[inside],
            chain_start=rotation_starts(slack_min),
            anchor=self.anchor[inside],
            free=self.free[inside],
            change_cost=self.change_cost[inside],
            weight=self.weight[inside],
            may_cancel=self.may_cancel[inside],
            queues=(self.queues[0].of(inside), self.queues[1].of(inside)),
            transfers=transfers.among(inside),
        )

    def by_flight(self, chosen: Ints) -> Ints:
        """A plan of the whole day, back in the day's order of flights."""
        return chosen[np.argsort(self.flights)]


def rotation_starts(slack_min: Ints) -> Ints:
    return ints(np.append(0, np.flatnonzero(slack_min == UNLIMITED_MIN) + 1))

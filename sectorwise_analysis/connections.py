"""What a late landing does to the next flight: knock-on delay, and passengers who miss it."""

from dataclasses import dataclass

import numpy as np

from airday.day.plan import Plan
from airday.plans.plan_checks import transfer_spare_min
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Floats, Ints
from airday.system.compiling import compiled
from airday.tables.schema import MAX_DELAY_MIN
from sectorwise_analysis.delays import DelayDraws


@dataclass(frozen=True)
class KnockOn:
    """Means per draw. The share is None if there are no clusters, or nothing was passed on."""

    connections: int
    primary_min: float
    knock_on_min: float
    share_inside_cluster: float | None


class Rotations:
    """Passes delays down a plan's connections, and keeps count of the minutes."""

    def __init__(self, traffic: Traffic, plan: Plan, turnaround_min: int) -> None:
        self._inbound, self._outbound, requested_min = traffic.connections_in(plan)
        self._cancelled = np.flatnonzero(plan.is_cancelled)
        ground_min = plan.departure_min[self._outbound] - traffic.arrival_min(plan)[self._inbound]
        self._spare_min = np.maximum(ground_min - np.minimum(requested_min, turnaround_min), 0)
        self._passed_min = np.zeros(len(self._inbound), np.int64)
        self._primary_min = self._draws = 0

    def pass_on(self, delay_min: DelayDraws) -> None:
        """Add to each flight's own delay what its aircraft brings along."""
        delay_min[self._cancelled] = 0
        self._primary_min += int(delay_min.sum(dtype=np.int64))
        self._draws += delay_min.shape[1]
        _pass_on(self._inbound, self._outbound, self._spare_min, delay_min, self._passed_min)

    def knock_on(self, cluster: Ints | None) -> KnockOn:
        total_min, share = int(self._passed_min.sum()), None
        if cluster is not None and total_min:
            stays = cluster[self._inbound] == cluster[self._outbound]
            share = float(self._passed_min[stays].sum() / total_min)
        return KnockOn(
            len(self._inbound), self._primary_min / self._draws, total_min / self._draws, share
        )


@compiled
def _pass_on(
    inbound: Ints, outbound: Ints, spare_min: Ints, delay_min: DelayDraws, passed_min: Ints
) -> None:
    # An aircraft's connections come in order of time, so one pass reaches its last flight.
    for n in range(len(inbound)):
        landing, leaving = delay_min[inbound[n]], delay_min[outbound[n]]
        for draw in range(len(landing)):
            brought_min = max(min(landing[draw] - spare_min[n], MAX_DELAY_MIN - leaving[draw]), 0)
            leaving[draw] += brought_min
            passed_min[n] += brought_min


@dataclass(frozen=True, kw_only=True)
class Missed:
    """`across_clusters` are those of the passengers whose two flights are in different clusters.

    It is None for a plan without clusters.
    """

    transfers: float
    passengers: float
    across_clusters: float | None


@dataclass(frozen=True, kw_only=True)
class MissedTransfers:
    """Of the day's `passengers` who change flights. A transfer that counts none stands for one.

    The tactical figures are means per draw. `actual` is of the transfers whose two flights have
    actual times, and is None if there is no such transfer. `lost` are those of which the plan
    cancels a flight, or None if it cancels none. They are in neither the strategic nor the tactical
    figures.
    """

    passengers: int
    strategic: Missed
    tactical: Missed
    actual: Missed | None
    lost: Missed | None = None


class TransferTally:
    """Counts how often each of a plan's transfers is missed, over batches of draws."""

    def __init__(self, traffic: Traffic, plan: Plan) -> None:
        self._traffic, self._spare_min = traffic, transfer_spare_min(traffic, plan)
        self._is_lost = traffic.lost_transfers(plan) if plan.is_cancelled.any() else None
        self._times_missed, self._draws = np.zeros_like(self._spare_min), 0

    def add(self, delay_min: DelayDraws) -> None:
        self._draws += delay_min.shape[1]
        inbound, outbound, *_ = self._traffic.transfers
        _count_misses(inbound, outbound, self._spare_min, delay_min, self._times_missed)

    def missed(self, flown: Plan, has_flown: Bools, cluster: Ints | None) -> MissedTransfers:
        """`flown` has every flight, and `has_flown` marks those for which it is true."""
        inbound, outbound, *_, passengers = self._traffic.transfers
        crossing = None if cluster is None else passengers * (cluster[inbound] != cluster[outbound])

        def summed(share: Bools | Floats) -> Missed:
            return Missed(
                transfers=share.sum().item(),
                passengers=(share @ passengers).item(),
                across_clusters=None if crossing is None else (share @ crossing).item(),
            )

        is_known = has_flown[inbound] & has_flown[outbound]
        was_missed = transfer_spare_min(self._traffic, flown) < 0
        return MissedTransfers(
            passengers=int(passengers.sum()),
            strategic=summed(self._spare_min < 0),
            tactical=summed(self._times_missed / self._draws),
            actual=summed(was_missed & is_known) if is_known.any() else None,
            lost=None if self._is_lost is None else summed(self._is_lost),
        )


@compiled
def _count_misses(
    inbound: Ints, outbound: Ints, spare_min: Ints, delay_min: DelayDraws, times_missed: Ints
) -> None:
    for n in range(len(inbound)):
        landing, leaving = delay_min[inbound[n]], delay_min[outbound[n]]
        spare, times = spare_min[n], 0
        for draw in range(len(landing)):
            times += landing[draw] - leaving[draw] > spare
        times_missed[n] += times

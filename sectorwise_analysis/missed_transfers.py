"""The passengers who would miss their transfers: as planned, under delays, and as flown."""

from dataclasses import dataclass

import numpy as np

from airday.day.plan import Plan
from airday.plans.plan_checks import transfer_spare_min
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Floats, Ints
from airday.system.compiling import compiled
from sectorwise_analysis.delays import DelayDraws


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
    actual times, and is None if there is no such transfer.
    """

    passengers: int
    strategic: Missed
    tactical: Missed
    actual: Missed | None


class TransferTally:
    """Counts how often each of a plan's transfers is missed, over batches of draws."""

    def __init__(self, traffic: Traffic, plan: Plan) -> None:
        self._traffic, self._spare_min = traffic, transfer_spare_min(traffic, plan)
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

"""Reactionary delay: an aircraft that lands late leaves late, unless it has time to spare."""

from dataclasses import dataclass

import numpy as np

from airday.day.plan import Plan
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints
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
        self._inbound, self._outbound, requested_min = traffic.connections
        ground_min = plan.departure_min[self._outbound] - traffic.arrival_min(plan)[self._inbound]
        self._spare_min = np.maximum(ground_min - np.minimum(requested_min, turnaround_min), 0)
        self._passed_min = np.zeros(len(self._inbound), np.int64)
        self._primary_min = self._draws = 0

    def pass_on(self, delay_min: DelayDraws) -> None:
        """Add to each flight's own delay what its aircraft brings along."""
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

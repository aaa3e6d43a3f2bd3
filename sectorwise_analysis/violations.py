"""Count the violations of a plan, as it stands or under many draws of delay.

A tally is a row of numbers in the order of Violations' fields.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airday.footprints import Footprints, footprints
from airday.system.arrays import Bools, Floats, Ints
from airday.system.compiling import compiled
from airday.traffic import Plan, Traffic
from sectorwise_analysis.delays import DelayDraws


@dataclass(frozen=True)
class Violations:
    """Sizes are of the sector overloads: in flights, and in percent of max(capacity, 1).

    Variances have the divisor n. With no sector overload, every size is 0.
    """

    sector_overloads: float
    airport_overloads: float
    mean_excess: float
    var_excess: float
    mean_excess_pct: float
    var_excess_pct: float


TALLY_SIZE = len(fields(Violations))


class Exposure(NamedTuple):
    """A plan's loads, and where each flight goes when late. The spans count minutes of delay.

    Only `hours` could overload. The spans refer to those by position, and to any other as -1.
    """

    hours: Ints
    capacity: Ints
    is_sector: Bools
    load: Ints
    spans: Footprints


def exposure_of(traffic: Traffic, plan: Plan, longest_delay_min: int) -> Exposure:
    spans = footprints(
        traffic.hours, traffic.events, plan.route, plan.departure_min, longest_delay_min
    )
    capacity = traffic.hours.capacity
    hours = np.flatnonzero(np.bincount(spans.hour, minlength=len(capacity)) > capacity)
    position = np.full(len(capacity), -1, np.int32)
    position[hours] = np.arange(len(hours))
    return Exposure(
        hours=hours,
        capacity=capacity[hours],
        is_sector=traffic.is_sector_hour[hours],
        load=traffic.load(plan)[hours],
        spans=spans._replace(hour=position[spans.hour]),
    )


def violations_of(traffic: Traffic, plan: Plan) -> Violations:
    """With no delay. The plan may hold any flights."""
    exposure = exposure_of(traffic, plan, 0)
    on_time = np.zeros((len(plan.route), 1), np.int16)
    sectors, airports, *sizes = tally(exposure, on_time, np.zeros_like(exposure.load))[0].tolist()
    return Violations(int(sectors), int(airports), *sizes)


def averaged(tallies: Floats) -> Violations:
    """Sizes are averaged over the draws that have a sector overload, since the rest have none."""
    sized = tallies[tallies[:, 0] > 0, 2:]
    sizes = sized.sum(axis=0) / max(len(sized), 1)
    return Violations(*tallies[:, :2].mean(axis=0).tolist(), *sizes.tolist())


@compiled
def tally(exposure: Exposure, delay_min: DelayDraws, times_over: Ints) -> Floats:
    """A tally for each draw. Adds to each hour's `times_over`.

    Loads start from the plan's, and only the entries that a delay can move are recounted. The
    draws lie side by side, so the processor counts many of them in one instruction.
    """
    start, hour, first, last = exposure.spans
    flights, draws = delay_min.shape
    excess = np.empty((len(exposure.hours), draws), np.int32)
    for at in range(len(excess)):
        excess[at] = exposure.load[at] - exposure.capacity[at]
    for flight in range(flights):
        late_min, latest_min = delay_min[flight], np.int16(0)
        for draw in range(draws):
            latest_min = max(latest_min, late_min[draw])
        for span in range(start[flight], start[flight + 1]):
            low, high, is_planned = first[span], last[span], first[span] == 0
            if hour[span] < 0 or low > latest_min or (is_planned and high >= latest_min):
                continue
            counts = excess[hour[span]]
            for draw in range(draws):
                counts[draw] += ((late_min[draw] >= low) & (late_min[draw] <= high)) - is_planned
    return _sum_up(exposure, excess, times_over)


@compiled
def _sum_up(exposure: Exposure, excess: NDArray[np.int32], times_over: Ints) -> Floats:
    tallies = np.zeros((excess.shape[1], TALLY_SIZE))
    for at in range(len(excess)):
        for draw in range(len(tallies)):
            if excess[at, draw] <= 0:
                continue
            times_over[at] += 1
            tallies[draw, 0 if exposure.is_sector[at] else 1] += 1
            if exposure.is_sector[at]:
                flights = float(excess[at, draw])
                percent = 100 * flights / max(exposure.capacity[at], 1)
                tallies[draw, 2] += flights
                tallies[draw, 3] += flights**2
                tallies[draw, 4] += percent
                tallies[draw, 5] += percent**2
    for row in tallies:
        for mean in (2, 4):
            row[mean] /= max(row[0], 1)
            row[mean + 1] = max(row[mean + 1] / max(row[0], 1) - row[mean] ** 2, 0)
    return tallies

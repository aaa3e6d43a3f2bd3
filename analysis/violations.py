"""Count the violations of a plan, as it stands or under many draws of delay.

A tally is a row of numbers in the order of Violations' fields.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from airday.arrays import Bools, Floats, Ints, compiled, ints
from airday.footprints import Footprints, footprints
from airday.traffic import Plan, Traffic
from analysis.delays import DelayDraws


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
    """A plan's loads, and where each flight goes when late, over the hours that could overload.

    A flight's spans count minutes of delay, and are in order of their first minute.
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
    at_risk = np.bincount(spans.hour, minlength=len(capacity)) > capacity
    hours = np.flatnonzero(at_risk)
    number = np.where(at_risk, np.cumsum(at_risk) - 1, -1)
    ordered = _in_order_of_delay(spans, number, longest_delay_min)
    load = np.bincount(ordered.hour[ordered.first == 0], minlength=len(hours))
    return Exposure(hours, capacity[hours], traffic.is_sector_hour[hours], ints(load), ordered)


def violations_of(traffic: Traffic, plan: Plan) -> Violations:
    """With no delay. The plan may hold any flights."""
    exposure = exposure_of(traffic, plan, 0)
    on_time = np.zeros((1, len(plan.route)), np.int16)
    sectors, airports, *sizes = tally(exposure, on_time, np.zeros_like(exposure.load))[0].tolist()
    return Violations(int(sectors), int(airports), *sizes)


def averaged(tallies: Floats) -> Violations:
    """Sizes are averaged over the draws that have a sector overload, since the rest have none."""
    sized = tallies[tallies[:, 0] > 0, 2:]
    sizes = sized.sum(axis=0) / max(len(sized), 1)
    return Violations(*tallies[:, :2].mean(axis=0).tolist(), *sizes.tolist())


@compiled
def tally(exposure: Exposure, delay_min: DelayDraws, times_over: Ints) -> Floats:
    """A tally for each draw. Only late flights are recounted. Adds to each hour's `times_over`."""
    start, hour, first, last = exposure.spans
    tallies = np.zeros((len(delay_min), TALLY_SIZE))
    planned = (exposure.load - exposure.capacity).astype(np.int32)
    for draw in range(len(delay_min)):
        excess = planned.copy()
        for flight in range(delay_min.shape[1]):
            late_min = delay_min[draw, flight]
            if late_min == 0:
                continue
            for span in range(np.uint64(start[flight]), np.uint64(start[flight + 1])):
                if first[span] > late_min:
                    break
                excess[np.uint32(hour[span])] += (last[span] >= late_min) - (first[span] == 0)
        _sum_up(exposure, excess, times_over, tallies[draw])
    return tallies


@compiled
def _sum_up(exposure: Exposure, excess: np.ndarray, times_over: Ints, row: Floats) -> None:
    for hour in range(len(excess)):
        if excess[hour] <= 0:
            continue
        times_over[hour] += 1
        if exposure.is_sector[hour]:
            flights = float(excess[hour])
            percent = 100 * flights / max(exposure.capacity[hour], 1)
            row[0] += 1
            row[2] += flights
            row[3] += flights**2
            row[4] += percent
            row[5] += percent**2
        else:
            row[1] += 1
    for mean in (2, 4):
        row[mean] /= max(row[0], 1)
        row[mean + 1] = max(row[mean + 1] / max(row[0], 1) - row[mean] ** 2, 0)


@compiled
def _in_order_of_delay(spans: Footprints, number: Ints, longest_min: int) -> Footprints:
    """Each flight's spans, by a counting sort, with hours renumbered and those of -1 left out."""
    start, hour = np.zeros_like(spans.start), np.empty_like(spans.hour)
    first, last = np.empty_like(spans.first), np.empty_like(spans.last)
    place = np.empty(longest_min + 1, np.int64)
    for flight in range(len(start) - 1):
        place[:] = 0
        for span in range(spans.start[flight], spans.start[flight + 1]):
            place[spans.first[span]] += number[spans.hour[span]] >= 0
        end = start[flight]
        for minute in range(len(place)):
            place[minute], end = end, end + place[minute]
        start[flight + 1] = end
        for span in range(spans.start[flight], spans.start[flight + 1]):
            if number[spans.hour[span]] >= 0:
                at = place[spans.first[span]]
                hour[at], first[at], last[at] = (
                    number[spans.hour[span]],
                    spans.first[span],
                    spans.last[span],
                )
                place[spans.first[span]] += 1
    return Footprints(start, hour[: start[-1]], first[: start[-1]], last[: start[-1]])

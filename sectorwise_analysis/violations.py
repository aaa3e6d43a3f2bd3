"""Count the violations of a plan, as it stands or under many draws of delay.

A tally is a row of numbers in the order of Violations' fields.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airday.day.plan import Plan
from airday.limits.limits import Limits, Passages
from airday.system.arrays import Bools, Floats, Ints, ints
from airday.system.compiling import compiled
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
    """A plan's loads and stays. Strand s has the counts from `strand_start[s]` to the next."""

    strand_start: Ints
    start_min: Ints
    end_min: Ints
    capacity: Ints
    is_sector: Bools
    load: Ints
    passages: Passages


def exposure_of(limits: Limits, plan: Plan) -> Exposure:
    counts = limits.counts
    return Exposure(
        strand_start=ints(np.searchsorted(counts.strand, np.arange(len(limits.strands) + 1))),
        start_min=counts.start_min,
        end_min=counts.end_min,
        capacity=counts.capacity,
        is_sector=limits.is_sector,
        load=limits.load(plan),
        passages=limits.passages(plan),
    )


def violations_of(limits: Limits, plan: Plan) -> Violations:
    """With no delay. The plan may hold any flights."""
    exposure = exposure_of(limits, plan)
    on_time = np.zeros((len(plan.route), 1), np.int16)
    sectors, airports, *sizes = tally(exposure, on_time, np.zeros_like(exposure.load))[0].tolist()
    return Violations(int(sectors), int(airports), *sizes)


def averaged(tallies: Floats) -> Violations:
    """Sizes are averaged over the draws that have a sector overload, since the rest have none."""
    sized = tallies[tallies[:, 0] > 0, 2:]
    sizes = sized.sum(axis=0) / max(len(sized), 1)
    return Violations(*tallies[:, :2].mean(axis=0).tolist(), *sizes.tolist())


class Lateness(NamedTuple):
    """Flight f is late in the draws from `start[f]` to `start[f + 1]`, by these minutes."""

    start: Ints
    draw: NDArray[np.int16]
    minutes: NDArray[np.int16]
    longest_min: Ints


@compiled
def tally(exposure: Exposure, delay_min: DelayDraws, times_over: Ints) -> Floats:
    """A tally for each draw. Adds to each count's `times_over`.

    Loads start from the plan's. A late stay leaves one run of a strand's counts and joins another,
    which takes four steps in a running sum however many windows that is.
    """
    late, draws = _lateness(delay_min), delay_min.shape[1]
    tallies, running = np.zeros((draws, TALLY_SIZE)), np.zeros(draws, np.int32)
    steps = np.zeros((_most_counts(exposure.strand_start) + 1, draws), np.int32)
    for strand in range(len(exposure.strand_start) - 1):
        first, end = _add_steps(exposure, strand, late, steps)
        running[:] = 0
        for count in range(first, end):
            room = exposure.capacity[count] - exposure.load[count]
            step, most = steps[count - first], np.int32(0)
            for draw in range(draws):
                running[draw] += step[draw]
                step[draw], most = 0, max(most, running[draw])
            if most > room:
                times_over[count] += _add_overloads(exposure, count, running, tallies)
        steps[end - first] = 0
    for row in tallies:
        for mean in (2, 4):
            row[mean] /= max(row[0], 1)
            row[mean + 1] = max(row[mean + 1] / max(row[0], 1) - row[mean] ** 2, 0)
    return tallies


@compiled
def _most_counts(strand_start: Ints) -> int:
    most = 0
    for strand in range(len(strand_start) - 1):
        most = max(most, strand_start[strand + 1] - strand_start[strand])
    return most


@compiled
def _lateness(delay_min: DelayDraws) -> Lateness:
    flights, size = len(delay_min), 0
    late = Lateness(
        np.zeros(flights + 1, np.int64),
        np.empty(delay_min.size + 1, np.int16),
        np.empty(delay_min.size + 1, np.int16),
        np.zeros(flights, np.int64),
    )
    for flight in range(flights):
        for draw in range(delay_min.shape[1]):
            late.draw[size], late.minutes[size] = draw, delay_min[flight, draw]
            size += delay_min[flight, draw] > 0
        late.start[flight + 1] = size
        for n in range(late.start[flight], size):
            late.longest_min[flight] = max(late.longest_min[flight], late.minutes[n])
    return late


@compiled
def _add_steps(
    exposure: Exposure, strand: int, late: Lateness, steps: NDArray[np.int32]
) -> tuple[int, int]:
    """Returns the counts that the strand's stays can reach. `steps` starts at the first."""
    start, flight, entry_min, exit_min, previous_min = exposure.passages
    first, end = exposure.strand_start[strand], exposure.strand_start[strand + 1]
    if start[strand] == start[strand + 1]:
        return first, first
    origin_min = last_min = entry_min[start[strand]]
    for stay in range(start[strand], start[strand + 1]):
        origin_min = min(origin_min, entry_min[stay])
        last_min = max(
            last_min, max(exit_min[stay], previous_min[stay]) + late.longest_min[flight[stay]]
        )
    while first < end and exposure.end_min[first] <= origin_min:
        first += 1
    # By minute, how many of the counts have ended by then, and how many have started before it.
    ended = _passed_by_minute(exposure.end_min[first:end], origin_min, last_min)
    started = _passed_by_minute(exposure.start_min[first:end], origin_min - 1, last_min)

    for stay in range(start[strand], start[strand + 1]):
        enters, leaves = entry_min[stay] - origin_min, exit_min[stay] - origin_min
        earlier = previous_min[stay] - origin_min
        high = started[leaves]
        # The counts that an earlier stay of the same flight reaches have it already.
        low = min(max(ended[enters], started[earlier] if earlier > 0 else 0), high)
        for n in range(late.start[flight[stay]], late.start[flight[stay] + 1]):
            draw, minutes = late.draw[n], late.minutes[n]
            late_low, late_high = ended[enters + minutes], started[leaves + minutes]
            if earlier > 0:
                late_low = max(late_low, started[earlier + minutes])
            steps[low, draw] -= 1
            steps[high, draw] += 1
            steps[min(late_low, late_high), draw] += 1
            steps[late_high, draw] -= 1
    return first, first + started[last_min - origin_min]


@compiled
def _passed_by_minute(moments_min: Ints, origin_min: int, last_min: int) -> NDArray[np.uint32]:
    """For each minute from the origin on, how many of the rising moments are no later."""
    passed, size = np.empty(last_min - origin_min + 1, np.uint32), 0
    for minute in range(len(passed)):
        while size < len(moments_min) and moments_min[size] <= origin_min + minute:
            size += 1
        passed[minute] = size
    return passed


@compiled
def _add_overloads(
    exposure: Exposure, count: int, change: NDArray[np.int32], tallies: Floats
) -> int:
    """Returns the number of draws in which the count is overloaded."""
    capacity, times = exposure.capacity[count], 0
    for draw in range(len(change)):
        flights = exposure.load[count] + change[draw] - capacity
        if flights <= 0:
            continue
        times += 1
        if not exposure.is_sector[count]:
            tallies[draw, 1] += 1
        else:
            tallies[draw, 0] += 1
            percent = 100 * flights / max(capacity, 1)
            tallies[draw, 2] += flights
            tallies[draw, 3] += flights**2
            tallies[draw, 4] += percent
            tallies[draw, 5] += percent**2
    return times

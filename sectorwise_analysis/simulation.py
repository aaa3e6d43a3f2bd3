"""A plan's violations: as planned, under tactical delays, and as the day was really flown."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from airday.day.plan import Plan
from airday.limits.limits import Limits
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Floats, Ints
from airday.tables.times import epoch_minutes
from sectorwise_analysis.connections import KnockOn, MissedTransfers, Rotations, TransferTally
from sectorwise_analysis.delays import DelayDraws, Delays
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.violations import Violations, averaged, exposure_of, tally, violations_of

BATCH_DRAWS = 128
NORMAL_95 = 1.96

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulation:
    """A plan's overloads as it stands, under random delays, and as the day was really flown.

    Each of the three has sector_overloads and airport_overloads. It also has the mean and the
    variance of a sector overload's size: mean_excess and var_excess in flights, and mean_excess_pct
    and var_excess_pct in percent of the capacity.

    Attributes:
        strategic: The overloads if every flight keeps to the plan.
        tactical: The overloads under random delays, as a mean over the simulated days.
        actual: The overloads at the times that were flown. None if the day has no actual times.
        sector_overloads_interval: The range that holds the tactical mean of sector overloads with
            95% confidence. None after a single draw.
        airport_overloads_interval: The same for airports.
        hotspots: The windows that were overloaded on any simulated day, with their probability, the
            likeliest first. A rolling or occupancy limit has about one row an hour.
        knock_on: The delay that aircraft pass on: connections, primary_min, knock_on_min and
            share_inside_cluster. None unless the `Sampling` is reactionary.
        draws: The number of simulated days.
        delays: Where the delays came from, in words.
        missed_transfers: The transfers and passengers that are missed, as strategic, tactical and
            actual, and those that are lost by cancelling. None if the day has no transfers.
        cancelled: The flights that the plan cancels. They count only in the actual figures.

    Examples:
        >>> tried = sectorwise.simulate(day, day.flights, sampling=sectorwise.Sampling(draws=100))
        >>> tried.strategic.sector_overloads, tried.actual.sector_overloads, tried.draws
        (22, 25, 100)
    """

    strategic: Violations
    tactical: Violations
    actual: Violations | None
    sector_overloads_interval: Interval | None
    airport_overloads_interval: Interval | None
    hotspots: pd.DataFrame
    knock_on: KnockOn | None
    draws: int
    delays: str
    missed_transfers: MissedTransfers | None = None
    cancelled: int = 0


def simulate_plan(
    traffic: Traffic,
    plan: Plan,
    delays: Delays,
    sampling: Sampling,
    turnaround_min: int,
    cluster: Ints | None = None,
) -> Simulation:
    rotations = Rotations(traffic, plan, turnaround_min) if sampling.reactionary else None
    transfers = None if traffic.day.transfers is None else TransferTally(traffic, plan)
    exposure = exposure_of(traffic.limits, plan)
    times_over, batches = np.zeros_like(exposure.load), []
    for delay_min in draw_batches(delays, sampling, traffic.flight_count):
        if rotations:
            rotations.pass_on(delay_min)
        if transfers:
            transfers.add(delay_min)
        batches.append(tally(exposure, delay_min, times_over))
    tallies = np.concatenate(batches)

    likeliest = _likeliest(traffic.limits, times_over)
    return Simulation(
        strategic=violations_of(traffic.limits, plan),
        tactical=averaged(tallies),
        actual=actual_violations(traffic),
        sector_overloads_interval=_interval(tallies[:, 0]),
        airport_overloads_interval=_interval(tallies[:, 1]),
        hotspots=traffic.limits.table(likeliest, planned_load=exposure.load).assign(
            probability=times_over[likeliest] / sampling.draws
        ),
        knock_on=rotations.knock_on(cluster) if rotations else None,
        draws=sampling.draws,
        delays=str(delays),
        missed_transfers=transfers.missed(*_as_flown(traffic), cluster) if transfers else None,
        cancelled=int(plan.is_cancelled.sum()),
    )


def draw_batches(delays: Delays, sampling: Sampling, flights: int) -> Iterator[DelayDraws]:
    """The same seed gives each flight the same delays under any plan, so plans compare fairly."""
    random = np.random.default_rng(sampling.seed)
    for first in range(0, sampling.draws, BATCH_DRAWS):
        yield delays.draw(min(BATCH_DRAWS, sampling.draws - first), flights, random)


def actual_violations(traffic: Traffic) -> Violations | None:
    """Flights with no actual time did not fly."""
    plan, has_flown = _as_flown(traffic)
    if not has_flown.any():
        return None
    return violations_of(traffic.limits, Plan(*(column[has_flown] for column in plan)))


def _as_flown(traffic: Traffic) -> tuple[Plan, Bools]:
    """With which flights have an actual time. The others stand at their requested one."""
    flights = traffic.day.flights
    departures, route_ids = flights["actual_departure"], flights["actual_route_id"]
    plan = Plan(
        epoch_minutes(departures.fillna(flights["departure"])),
        traffic.route_numbers(route_ids.where(route_ids != "", flights["route_id"])),
    )
    return plan, departures.notna().to_numpy()


def _likeliest(limits: Limits, times_over: Ints) -> Ints:
    over = np.flatnonzero(times_over)
    over = over[np.argsort(-times_over[over], kind="stable")]
    moment = (limits.series(over) << 32) + limits.counts.start_min[over]
    slides = limits.is_of_sliding_series[over]
    # Each hour's likeliest goes first, which leaves few to compare with their neighbours.
    _, best = np.unique(moment[slides] // 60, return_index=True)
    best = np.flatnonzero(slides)[best]
    is_near = np.diff(moment[best]) < 60
    is_listed = ~slides
    is_listed[best] = True
    is_listed[np.maximum(best[:-1], best[1:])[is_near]] = False
    return over[is_listed]


def _interval(counts: Floats) -> Interval | None:
    if len(counts) < 2:
        return None
    mean, error = float(counts.mean()), NORMAL_95 * float(counts.std(ddof=1)) / len(counts) ** 0.5
    return max(mean - error, 0), mean + error

"""A day's whole model, with a binary column for every trajectory, for other solvers to read.

Each leg takes one of its columns. Capacities are hard, and one that no plan could overload has no
row. Turnarounds are stated as transfers are, by a count for each minute.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from airday.limits.footprints import Footprints
from airday.limits.limits import Limits
from airday.plans.plan_checks import committed_load
from airday.plans.rules import Rules
from airday.plans.traffic import UNLIMITED_MIN, Ties, Traffic
from airday.plans.trajectories import Trajectories, routing_of, untraced
from airday.system.arrays import Ints, ints
from airday.system.errors import require
from solver.day.problem import Problem
from solver.day.transfers import leg_transfers
from solver.day.whole_day import whole_day

MOST_COLUMNS, MOST_COEFFICIENTS = 2_000_000, 50_000_000
# So many are traced at a time, so that a model which is too large is refused in little memory.
BLOCK_FLIGHTS = 500


class WholeModel(NamedTuple):
    """The rows are the `limits`, the ties' counts, one for each leg, and those of `parking`.

    `parking` is routings by rows that sum to 0: a leg finds its aircraft where it was left.
    """

    problem: Problem
    limits: Limits
    columns: Ints
    parking: csr_array

    def coefficients(self, columns: Ints) -> csr_array:
        """These columns by all rows."""
        problem, each = self.problem, np.arange(len(columns))
        shape = len(columns), len(problem.flights)
        own = csr_array((np.ones_like(each), (each, problem.chooser_of(columns))), shape=shape)
        parts = [problem.entries(columns), own, self.parking[routing_of(columns)]]
        return csr_array(hstack(parts, format="csr"))


def whole_model(traffic: Traffic, rules: Rules) -> WholeModel:
    """What pinned flights overload among themselves is allowed, as it is in the search."""
    freedom = traffic.freedom(rules)
    all_ = untraced(traffic, freedom, rules.turnaround_min)
    flown = (all_.flown_end - all_.routing_start[:-1]) @ (all_.latest_min - all_.earliest_min + 1)
    _check_size(flown + np.sum(all_.routing_start[1:] - all_.flown_end), MOST_COLUMNS, "columns")

    limits = traffic.limits
    limits = limits.with_capacity(np.maximum(limits.capacity, committed_load(traffic)))
    limits = limits.only(np.flatnonzero(_most_load(all_, limits) > limits.capacity))
    size = 0
    for spans in _spans_by_block(all_, limits):
        _check_size(size := size + _coefficient_count(spans), MOST_COEFFICIENTS, "coefficients")

    problem = whole_day(traffic, all_.traced(limits), rules, freedom, limits.capacity)
    problem, columns = _with_turnarounds_as_transfers(problem), all_.every()
    problem = problem.with_transfer_counts(problem.breakable_counts(columns))
    _check_size(_coefficient_count(problem.trajectories.spans), MOST_COEFFICIENTS, "coefficients")
    return WholeModel(problem, limits, columns, _parking(problem))


def _check_size(size: int, most: int, things: str) -> None:
    require(
        size <= most,
        f"The model would have over {most:,} {things}, which is the most that is exported. Plan "
        "with a narrower --window, with --no-reroute, or for fewer flights, and export that run.",
    )


def _spans_by_block(all_: Trajectories, limits: Limits) -> Iterator[Footprints]:
    for first in range(0, len(all_.flown_end), BLOCK_FLIGHTS):
        yield all_.spans_in(limits, np.arange(first, first + BLOCK_FLIGHTS))


def _coefficient_count(spans: Footprints) -> int:
    return int(np.sum(ints(spans.last) - spans.first + 1))


def _most_load(all_: Trajectories, limits: Limits) -> Ints:
    """For each count, how many flights have some trajectory in it."""
    most, shape = np.zeros(len(limits), np.int64), (len(all_.flown_end), len(limits))
    for spans in _spans_by_block(all_, limits):
        flight = np.repeat(all_.flight, np.diff(spans.start))
        meets = csr_array((np.ones(len(flight), bool), (flight, spans.count)), shape=shape)
        most += np.bincount(meets.indices, minlength=len(limits))
    return most


def _with_turnarounds_as_transfers(problem: Problem) -> Problem:
    legs, others = np.flatnonzero(problem.slack_min < UNLIMITED_MIN), problem.transfers
    ties = Ties(
        np.append(others.inbound, legs),
        np.append(others.outbound, legs + 1),
        np.append(others.slack_min, problem.slack_min[legs]),
    )
    number, skipped = np.arange(len(ties.inbound)), np.append(others.skipped, 0 * legs)
    return problem._replace(transfers=leg_transfers(number, ties, skipped, len(problem.flights)))


def _parking(problem: Problem) -> csr_array:
    """A row for each leg and each place, off the schedule, at which its aircraft may be parked."""
    all_ = problem.trajectories
    leg = np.argsort(problem.flights)[all_.flight]
    leaving, finding = np.flatnonzero(all_.parked_after), np.flatnonzero(all_.parked_before)
    next_leg = np.append(leg[leaving] + 1, leg[finding])
    place = np.append(all_.parked_after[leaving], all_.parked_before[finding])
    rows, row = np.unique(next_leg * (place.max(initial=0) + 1) + place, return_inverse=True)
    sign = np.repeat([1, -1], [len(leaving), len(finding)])
    return csr_array((sign, (np.append(leaving, finding), row)), shape=(len(leg), len(rows)))

"""Where more capacity would save the most shift, and what a day that cannot be met lacks."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from airday.day.limit import Limit
from airday.limits.hotspots import run_numbers, run_table
from airday.limits.limits import Limits
from airday.system.arrays import Bools, Floats, Ints
from airday.system.errors import require
from airday.system.progress import Countdown, Progress
from flows.options.run_options import RunOptions
from flows.planning.staffing_value import staffing_value
from sectorwise_analysis.review.review import Review
from solver.core.deadline import Deadline
from solver.core.relaxation import Relaxation
from solver.core.search import solve
from solver.day.anchoring import anchored
from solver.day.scope import Scope, day_scope

LEAST_WORTH_MIN, LEAST_PRICE_MIN = 0.05, 0.005


@dataclass(frozen=True, eq=False, kw_only=True)
class CapacityValue:
    """Where more capacity would help, as `value_capacity` finds it.

    Savings are minutes of shift, weighted if the flights are. The largest come first.

    Attributes:
        hours: Each period in which room for one more flight would save shift, with its
            estimated_saving_min. Those that were verified also have saved_min, and the proven range
            from at_least_min to at_most_min.
        places: The same estimates, summed over the day for each limit.
        additions: If the plan leaves overloads, the extra flights that each period would have to
            take for it to fit. The estimates assume that this room is there.
        staffing: The hours in which a unit would gain from staff for one more sector, with the
            excess and the least shift that this would save. None if the day has no staffing.

    Examples:
        >>> value = sectorwise.value_capacity(run)
        >>> len(value.additions), value.staffing
        (0, None)
    """

    hours: pd.DataFrame
    places: pd.DataFrame
    additions: pd.DataFrame
    staffing: pd.DataFrame | None = None


def capacity_value(review: Review, verify: int, progress: Progress) -> CapacityValue:
    require(verify >= 0, f"Cannot verify {verify} hours. Give 0 or more.")
    traffic, limits = review.traffic, review.traffic.limits
    lacking = np.maximum(review.planned_load - limits.capacity, 0)
    with progress.stage("prices"):
        relaxation = Relaxation(
            day_scope(traffic, review.rules).with_capacity(limits.capacity + lacking)
        )
        relaxation.optimise(Deadline())
    price = np.zeros(len(limits))
    price[relaxation.scope.watched] = relaxation.soft_price
    # A rolling limit's worth is spread thinly over its windows, so it is summed first.
    priced = np.flatnonzero(
        price >= np.where(limits.is_of_sliding_series, LEAST_PRICE_MIN, LEAST_WORTH_MIN)
    )
    hours, number = _periods(review, priced, price[priced])
    saving_min = np.bincount(number, price[priced])
    ranked = np.argsort(-saving_min, kind="stable")[
        : np.count_nonzero(saving_min >= LEAST_WORTH_MIN)
    ]
    hours = (
        hours.assign(estimated_saving_min=saving_min.round(1)).iloc[ranked].reset_index(drop=True)
    )
    places = hours.groupby(Limit.columns(), as_index=False).agg(
        hours=("start", "size"), estimated_saving_min=("estimated_saving_min", "sum")
    )
    if verify and len(ranked):
        with progress.stage("verify"):
            raised = [_stretch(limits, priced[number == n]) for n in ranked[:verify]]
            hours = hours.join(_verified(relaxation.scope, raised, review, progress))
    short = np.flatnonzero(lacking)
    additions, _ = _periods(review, short, lacking[short])
    return CapacityValue(
        staffing=staffing_value(review, progress),
        hours=hours,
        places=places.round(1).sort_values(
            "estimated_saving_min", ascending=False, kind="stable", ignore_index=True
        ),
        additions=additions.assign(add_flights=additions["planned_load"] - additions["capacity"]),
    )


def _periods(review: Review, counts: Ints, severity: Floats | Ints) -> tuple[pd.DataFrame, Ints]:
    """A row for each, and each count's row. Sliding windows that overlap or touch share one."""
    table = review.count_table(counts)
    number = run_numbers(table, review.traffic.limits.is_of_sliding_series[counts])
    return run_table(table, number, severity), number


def _stretch(limits: Limits, counts: Ints) -> Bools:
    """Every window of their limit that lies between the first's start and the last's end."""
    windows = limits.counts
    is_inside: Bools = limits.where(limits.strands["series"] == limits.series(counts)[0])
    is_inside &= windows.start_min >= windows.start_min[counts].min()
    is_inside &= windows.end_min <= windows.end_min[counts].max()
    return is_inside


def _verified(
    scope: Scope, raised: list[Bools], review: Review, progress: Progress
) -> pd.DataFrame:
    """Each solve starts from the best plan without the extra flight, so it can only gain."""
    options = RunOptions.of_run(review.summary.options)
    search = replace(options.search, time_limit_s=None)
    countdown = Countdown(progress, "verify", len(raised))
    start = anchored(scope.problem, review.plan, review.traffic.request).anchor
    before, rows = solve(scope, search, Deadline(), start=start), []
    for is_raised in raised:
        roomier = scope.with_capacity(scope.limits.capacity + is_raised)
        after = solve(roomier, search, Deadline(), before.warm_start, start=before.chosen)
        rows.append(
            {
                "saved_min": before.score.cost - after.score.cost,
                "at_least_min": max(before.bound - after.score.cost, 0),
                "at_most_min": before.score.cost - after.bound,
            }
        )
        countdown.tick("solved again")
    return pd.DataFrame(rows, dtype=float).round(2)

"""Where more capacity would save the most shift, and what a day that cannot be met lacks."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from airday.system.arrays import Ints
from airday.system.errors import require
from airday.system.options import group_from
from airday.system.progress import Countdown, Progress
from airday.trajectories import allowed_trajectories
from sectorwise_analysis.review.review import Review
from solver.anchoring import anchored
from solver.deadline import Deadline
from solver.options import Search
from solver.problem import Problem, whole_day
from solver.relaxation import Relaxation
from solver.search import solve

LEAST_WORTH_MIN = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class CapacityValue:
    """Savings are minutes of shift, weighted if the flights are, and the largest come first.

    hours: each sector-hour and airport-hour where one more flight is estimated to save shift.
        Those that were verified have `saved_min`, and the range that is proven for it.
    places: the same, summed over each place's hours.
    additions: for a day that cannot be met, the extra flights that each hour would have to take
        for this plan to fit. The estimates assume that they are there.
    """

    hours: pd.DataFrame
    places: pd.DataFrame
    additions: pd.DataFrame


def capacity_value(review: Review, verify: int, progress: Progress) -> CapacityValue:
    require(verify >= 0, f"Cannot verify {verify} hours. Give 0 or more.")
    traffic, rules = review.traffic, review.rules
    lacking = np.maximum(review.planned_load - traffic.hours.capacity, 0)
    with progress.stage("prices"):
        problem = whole_day(traffic, allowed_trajectories(traffic, rules), rules)
        problem = problem._replace(capacity=problem.capacity + lacking)
        relaxation = Relaxation(problem)
        relaxation.optimise(Deadline())
    price = relaxation.price
    ranked = np.argsort(-price, kind="stable")[: np.count_nonzero(price >= LEAST_WORTH_MIN)]
    hours = review.hour_table(ranked).assign(estimated_saving_min=price[ranked].round(1))
    places = hours.groupby(["location", "kind"], as_index=False).agg(
        hours=("start", "size"), estimated_saving_min=("estimated_saving_min", "sum")
    )
    if verify and len(ranked):
        with progress.stage("verify"):
            start = anchored(problem, review.plan, traffic.request).anchor
            hours = hours.join(_verified(problem, start, ranked[:verify], review, progress))
    short = np.flatnonzero(lacking)
    return CapacityValue(
        hours=hours,
        places=places.round(1).sort_values(
            "estimated_saving_min", ascending=False, kind="stable", ignore_index=True
        ),
        additions=review.hour_table(short).assign(add_flights=lacking[short]),
    )


def _verified(
    problem: Problem, start: Ints, hours: Ints, review: Review, progress: Progress
) -> pd.DataFrame:
    """Each solve starts from the best plan without the extra flight, so it can only gain."""
    search = replace(group_from(Search, review.summary.options), time_limit_s=None)
    countdown = Countdown(progress, "verify", len(hours))
    before, rows = solve(problem, search, Deadline(), start=start), []
    for hour in hours:
        capacity = problem.capacity + (np.arange(len(problem.capacity)) == hour)
        after = solve(
            problem._replace(capacity=capacity),
            search,
            Deadline(),
            before.warm_start,
            start=before.chosen,
        )
        rows.append(
            {
                "saved_min": before.score.cost - after.score.cost,
                "at_least_min": max(before.bound - after.score.cost, 0),
                "at_most_min": before.score.cost - after.bound,
            }
        )
        countdown.tick("solved again")
    return pd.DataFrame(rows, dtype=float).round(2)

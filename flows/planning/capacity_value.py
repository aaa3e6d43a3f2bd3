"""Where more capacity would save the most shift, and what a day that cannot be met lacks."""

from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.limit import Limit
from airday.limits.hotspots import run_numbers, run_table
from airday.system.arrays import Floats, Ints
from airday.system.errors import require
from airday.system.progress import Countdown, Progress
from flows.planning.capacity_trials import Raise, Trial, Trials, own_choice
from flows.planning.staffing_value import staffing_value
from sectorwise_analysis.review.review import Review
from solver.core.deadline import Deadline
from solver.core.relaxation import Relaxation
from solver.day.scope import Scope, day_scope

LEAST_WORTH_MIN, LEAST_PRICE_MIN = 0.05, 0.005
# So many of each ranking are verified unasked, as long as that keeps nobody waiting.
USUAL_TRIALS, USUAL_TRIALS_S, USUAL_TRIALS_MOST_FLIGHTS = 3, 30, 5000
SAVING, PROVEN = "estimated_saving_min", ["saved_min", "at_least_min", "at_most_min"]
VERIFIED, ESTIMATED = "solved again", "upper estimate"


@dataclass(frozen=True, eq=False, kw_only=True)
class CapacityValue:
    """Where more capacity would help, as `value_capacity` finds it.

    Savings are minutes of shift, with any weights and charges, and never more than the plan has.
    Those that were verified come first, and then the estimates, each with the largest first.

    Attributes:
        hours: Each period in which room for one more flight may save shift, with its
            estimated_saving_min and the basis of that: "solved again" or "upper estimate". Those
            that were solved again also have saved_min, and the proven range from at_least_min to
            at_most_min.
        places: The same for each limit, if it is raised all day.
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


class Valuation(NamedTuple):
    """With the trials behind the first rows of `hours` and of `places`."""

    value: CapacityValue
    period_trials: list[Trial]
    limit_trials: list[Trial]
    own_min: float  # the run's plan, measured as the savings are


def valuation_of(review: Review, verify: int, progress: Progress) -> Valuation:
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
    hours = hours.assign(**{SAVING: saving_min}).iloc[ranked].reset_index(drop=True)
    places = hours.groupby(Limit.columns(), as_index=False).agg(
        hours=("start", "size"), estimated_saving_min=(SAVING, "sum")
    )
    places = places.sort_values(SAVING, ascending=False, kind="stable", ignore_index=True)
    in_periods = list(map(Raise.around, Limit.each(hours), hours["start"], hours["end"]))
    all_day = list(map(Raise, Limit.each(places)))
    trials = _trials(review, relaxation.scope, [in_periods, all_day], verify, progress)
    for row, raised in enumerate(in_periods):
        if raised in trials and raised.period is not None:
            hours.loc[row, "start"], hours.loc[row, "end"] = raised.period
    problem = relaxation.scope.problem
    own_min = round(problem.score(own_choice(review, relaxation.scope)).cost, 2)
    most_min = min([own_min, *(t.before.score.cost for t in trials.values())])
    hours, period_trials = _ranking(hours, in_periods, trials, most_min)
    places, limit_trials = _ranking(places, all_day, trials, most_min)
    short = np.flatnonzero(lacking)
    additions, _ = _periods(review, short, lacking[short])
    value = CapacityValue(
        staffing=staffing_value(review, progress),
        hours=hours,
        places=places,
        additions=additions.assign(add_flights=additions["planned_load"] - additions["capacity"]),
    )
    return Valuation(value, period_trials, limit_trials, own_min)


def for_reading(ranking: pd.DataFrame) -> pd.DataFrame:
    """With one saving in each row, whose basis says what it is."""
    table = ranking.drop(columns=["saved_min", "requested_load", "planned_load"], errors="ignore")
    return table.rename(columns={SAVING: "saving_min", "hours": "periods"})


def _periods(review: Review, counts: Ints, severity: Floats | Ints) -> tuple[pd.DataFrame, Ints]:
    """A row for each, and each count's row. Sliding windows that overlap or touch share one."""
    table = review.count_table(counts)
    number = run_numbers(table, review.traffic.limits.is_of_sliding_series[counts])
    return run_table(table, number, severity), number


def _trials(
    review: Review, scope: Scope, rankings: list[list[Raise]], verify: int, progress: Progress
) -> dict[Raise, Trial]:
    """Of the best of each ranking. The rankings take turns, in case the time runs out."""
    is_small = review.summary.flights <= USUAL_TRIALS_MOST_FLIGHTS
    count = verify or (USUAL_TRIALS if is_small else 0)
    turns = chain.from_iterable(zip_longest(*(ranking[:count] for ranking in rankings)))
    if not (raises := list(dict.fromkeys(filter(None, turns)))):
        return {}
    found = {}
    with progress.stage("verify"):
        trials = Trials(review, scope, Deadline(None if verify else USUAL_TRIALS_S))
        countdown = Countdown(progress, "verify", len(raises))
        for raised in raises:
            if (trial := trials.of(raised)) is not None:
                found[raised] = trial
                countdown.tick(VERIFIED)
    return found


def _ranking(
    table: pd.DataFrame, raises: list[Raise], trials: dict[Raise, Trial], most_min: float
) -> tuple[pd.DataFrame, list[Trial]]:
    """The table has a row for each raise. Its estimates are kept within all that is proven."""
    rows = []
    for raised, estimate_min in zip(raises, table[SAVING], strict=True):
        if (trial := trials.get(raised)) is not None:
            rows.append((trial.saved_min, VERIFIED, *(getattr(trial, name) for name in PROVEN)))
            continue
        # No period can save more than its limit does all day.
        all_day = trials.get(Raise(raised.limit))
        bound_min = most_min if all_day is None else all_day.at_most_min
        rows.append((min(round(estimate_min, 1), bound_min), ESTIMATED, *[np.nan] * len(PROVEN)))
    figures = pd.DataFrame(rows, columns=[SAVING, "basis", *PROVEN])
    figures = figures.astype(dict.fromkeys([SAVING, *PROVEN], float))
    table = table.drop(columns=SAVING).join(figures)
    # Two periods can come to the same whole windows.
    table = table[~pd.Series(raises, dtype=object).duplicated() | table["saved_min"].isna()]
    table = table.sort_values(["saved_min", SAVING], ascending=False, kind="stable")
    tried = [trials[raises[row]] for row in table.index if raises[row] in trials]
    return table.reset_index(drop=True), tried

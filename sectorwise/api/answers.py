"""The public functions that answer a planner's questions about runs."""

from typing import overload

from airday.files.runs import Run
from airday.files.season_runs import SeasonRun, open_any_run, open_season_run
from airday.system.progress import Progress
from flows.planning.capacity_value import CapacityValue, valuation_of
from sectorwise.api.arguments import PathLike, as_review
from sectorwise_analysis.review.comparison import Comparison, compare_runs
from sectorwise_analysis.review.fairness import Fairness, fairness_of
from sectorwise_analysis.review.measures import Measures, measures_of
from sectorwise_analysis.review.reasons import Explanation, explain_flight
from sectorwise_analysis.season.comparison import SeasonComparison, compare_seasons
from sectorwise_analysis.season.explanation import SeriesExplanation, explain_series
from sectorwise_analysis.season.review import SeasonReview


@overload
def explain(run: SeasonRun, flight_id: str) -> SeriesExplanation: ...  # type: ignore[overload-overlap]
@overload
def explain(run: Run | PathLike, flight_id: str) -> Explanation: ...
def explain(run: Run | PathLike, flight_id: str) -> Explanation | SeriesExplanation:
    """Say why a flight was changed or cancelled, and what stands in the way of its other choices.

    Args:
        run: A `Run` or a `SeasonRun`, or its id or folder.
        flight_id: The flight, or a season's series. It need not be one that was changed.

    Returns:
        The `Explanation`, or for a series its `SeriesExplanation`.

    Raises:
        InputError: There is no such run or flight.

    Examples:
        >>> moved = run.plan.nlargest(1, "shift_min")["flight_id"].item()
        >>> why = sectorwise.explain(run, moved)
        >>> bool(why.requested.blocked_by), bool(why.assigned.blocked_by)
        (True, False)
    """
    if isinstance(opened := open_any_run(run), SeasonRun):
        return explain_series(SeasonReview(opened), flight_id)
    return explain_flight(as_review(opened), flight_id)


def measures(run: Run | PathLike, *, operator: str | None = None) -> Measures:
    """List the regulations and slots that would put a run into effect.

    Args:
        run: A `Run` of any method, or its id or folder.
        operator: Take only this operator's flights, and name no other flight.

    Returns:
        The `Measures`.

    Raises:
        InputError: There is no such run or operator.

    Examples:
        >>> slots = sectorwise.measures(run).flights
        >>> print(len(slots) == run.summary.changed, slots["shift_min"].sum())
        True 132
    """
    return measures_of(as_review(run), operator)


def value_capacity(run: Run | PathLike, *, verify: int = 0) -> CapacityValue:
    """Find where and when room for one more flight would save the most shift.

    Args:
        run: A `Run`, or its id or folder.
        verify: How many of the best periods, and of the best limits, to test by planning again with
            the extra room. With 0, a day of up to 5,000 flights has three of each tested, as far as
            30 seconds allow.

    Returns:
        The `CapacityValue`.

    Raises:
        InputError: There is no such run, or `verify` is negative.

    Examples:
        >>> best = sectorwise.value_capacity(run, verify=1).hours.iloc[0]
        >>> print(0 < best["saved_min"] <= best["at_most_min"])
        True
    """
    return valuation_of(as_review(run), verify, Progress()).value


def fairness(run: Run | PathLike) -> Fairness:
    """Find how a run's shift and cancellations are spread over the operators, and who waits.

    Args:
        run: A `Run`, or its id or folder.

    Returns:
        The `Fairness`.

    Raises:
        InputError: There is no such run.

    Examples:
        >>> print(sectorwise.fairness(run).operators["shift_min"].sum())
        132
    """
    return fairness_of(as_review(run))


@overload
def compare(a: SeasonRun, b: PathLike) -> SeasonComparison: ...  # type: ignore[overload-overlap]
@overload
def compare(a: Run | PathLike, b: Run | PathLike) -> Comparison: ...
def compare(a: Run | PathLike, b: Run | PathLike) -> Comparison | SeasonComparison:
    """Find the totals, flights, hotspots, operators and openings that differ between two runs.

    Args:
        a: The first `Run`, or its id or folder.
        b: The second. It may be of the same day, or of a what-if of it.

    Returns:
        The `Comparison`, in which each difference is b minus a. Two runs of a season give a
        `SeasonComparison`.

    Raises:
        InputError: There is no such run, or the two have no flight in common.

    Examples:
        >>> narrow = sectorwise.solve(day, rules=sectorwise.Rules(window_min=20))
        >>> sectorwise.compare(run, narrow).options.query("option == 'window'")
           option   a   b
        0  window  30  20
    """
    if isinstance(first := open_any_run(a), SeasonRun):
        return compare_seasons(first, open_season_run(b))
    return compare_runs(as_review(first), as_review(b))

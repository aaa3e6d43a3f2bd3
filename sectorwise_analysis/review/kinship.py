"""How two runs are related, and so how much their differences mean."""

from collections.abc import Callable, Iterable

import pandas as pd

from airday.files.summary import LEAST_COST, LEAST_SHIFT, Summary
from airday.system.wording import counted
from sectorwise_analysis.review.review import Review

# Flights with the same id that ask to leave this far apart are flights of different dates.
ANOTHER_DATE = pd.Timedelta(hours=12)


def nearest_relative(own: Summary, others: Iterable[Summary]) -> str | None:
    """The run that this one came from, or else one of its day. `others` has the newest first."""
    source_name = own.day_name.rpartition(" + ")[0]

    def is_older(other: Summary) -> bool:
        return other.created <= own.created

    ties: list[Callable[[Summary], bool]] = [
        lambda other: other.run_id == own.source_run_id,
        lambda other: other.run_id == own.earlier_run_id,
        # A what-if adds its name to its day's, and unrelated days can share a name.
        lambda other: (
            is_older(other) and (other.day_name, other.flights) == (source_name, own.flights)
        ),
        lambda other: is_older(other) and other.day_name == source_name,
        lambda other: own.run_id in (other.source_run_id, other.earlier_run_id),
        lambda other: other.day_id == own.day_id,
        # A run that chose its openings, or took a step, has a day of its own under the same name.
        lambda other: (other.day_name, other.flights) == (own.day_name, own.flights),
        lambda other: other.day_name.rpartition(" + ")[0] == own.day_name,
    ]
    runs = list(others)
    return next((other.run_id for is_tied in ties for other in runs if is_tied(other)), None)


def are_of_one_date(a: Review, b: Review) -> bool:
    one, other = (of.flights.set_index("flight_id")["requested_departure"] for of in (a, b))
    return bool((one - other).abs().median() < ANOTHER_DATE)


def verdict(a: Review, b: Review, moved: int) -> str | None:
    """`moved` counts the flights that both runs have, and plan differently."""
    sentences = []
    if is_same_task := a.summary.day_id == b.summary.day_id and a.rules == b.rules:
        sentences.append("Nothing changed in the day or the rules.")
    ids_a, ids_b = (set(of.flights["flight_id"]) for of in (a, b))
    if ids_a != ids_b:
        sentences.append(
            f"The runs share {counted(len(ids_a & ids_b), 'flight')}. Only a has "
            f"{len(ids_a - ids_b):,}, and only b has {len(ids_b - ids_a):,}."
        )
    elif not moved:
        sentences.append("The two plans are the same.")
    elif merit := _merit(a, b, moved):
        sentences.append(merit)
    if b.summary.earlier_run_id == a.summary.run_id and not is_same_task:
        sentences.append(
            "Run b was asked to change few of run a's flights, so it keeps shift that is no longer "
            "needed. To see what a change saves, plan it without that."
        )
    return " ".join(sentences) or None


def _merit(a: Review, b: Review, moved: int) -> str | None:
    """Said only if neither plan is surely the better at what both aimed at."""
    one, other = a.summary, b.summary
    if (one.excess, one.objective) != (other.excess, other.objective):
        return None
    if one.objective == LEAST_SHIFT and a.rules.shift == b.rules.shift:
        reached, unit = (a.weighted_shift_min, b.weighted_shift_min), "min of shift"
        if one.weighted_shift_min is not None:
            unit = "min of weighted shift"
    elif one.objective == LEAST_COST and a.rules.prices_text == b.rules.prices_text:
        reached, unit = (one.cost_eur or 0, other.cost_eur or 0), "EUR"
    else:
        return None
    if one.objective_value is not None or other.objective_value is not None:
        if a.rules != b.rules:
            return None
        reached = one.objective_value or reached[0], other.objective_value or reached[1]
        unit += " with its charges"
    if reached[0] == reached[1]:
        return (
            f"The plans are equally good at what they aimed at: each has {reached[0]:,.10g} "
            f"{unit}. Many plans can be that good, so it may be chance that they differ in "
            f"{counted(moved, 'flight')}, and in any figure that neither aimed at."
        )
    if one.lower_bound is None or other.lower_bound is None:
        return None
    if max(one.lower_bound, other.lower_bound) <= min(reached):
        return (
            f"The plans differ by {round(abs(reached[0] - reached[1]), 2):,.10g} {unit}, which is "
            "within their proven gaps. A longer search might close that difference."
        )
    return None

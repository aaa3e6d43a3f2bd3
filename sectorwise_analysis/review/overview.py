"""A run at a glance: when the day is busy and overloaded, and who bears the changes."""

from dataclasses import replace

import pandas as pd

from airday.files.summary import LEAST_COST, Summary
from airday.limits.hotspots import hotspot_sentence
from airday.plans.plan_checks import overload_count
from airday.system.arrays import ranges
from airday.tables.times import epoch_minutes, utc_times
from sectorwise_analysis.review.review import CHANGES, Review


def full_summary(review: Review) -> Summary:
    """With the hotspots and the rolling overloads, which a run of release 0.1 did not record."""
    if review.summary.hotspots is not None:
        return review.summary
    rolling = review.traffic.rolling_limits()
    return replace(
        review.summary,
        requested_hotspots=len(review.run.requested_hotspots),
        hotspots=len(review.run.hotspots),
        requested_rolling_overloads=overload_count(rolling, review.traffic.request),
        rolling_overloads=overload_count(rolling, review.plan),
    )


def configured_sentences(summary: Summary) -> list[str]:
    """What a run that chose its openings came to, and what each of its bounds holds for."""
    sentences = [
        "This run chose the openings, and the request's hotspots are counted under them. At "
        f"{summary.options['sector_hour_cost']:g} min for an open sector-hour, shift and sectors "
        f"come to {summary.shift_and_sectors_min:,} min."
    ]
    if summary.lower_bound is not None:
        sentences.append(
            "The gap refers to that sum: no opening scheme gets it below "
            f"{summary.lower_bound:,} min."
        )
    if summary.shift_bound_for_openings is not None:
        sentences.append(
            "With the chosen openings alone, the shift is at least "
            f"{summary.shift_bound_for_openings:,} min."
        )
    return sentences


def charged_sentence(summary: Summary) -> str:
    """For a run that has an `objective_value`."""
    what, unit = ("cost", "EUR") if summary.objective == LEAST_COST else ("shift", "min")
    return (
        f"With what cancellations, long waits and reroutes are charged, the {what} comes to "
        f"{summary.objective_value:,.0f} {unit}."
        + " The gap refers to that sum."
        * (summary.gap is not None)
    )


def with_sentences(hotspots: pd.DataFrame) -> pd.DataFrame:
    return hotspots.assign(hotspot=[hotspot_sentence(row) for row in hotspots.to_dict("records")])


def by_hour(review: Review) -> pd.DataFrame:
    """A row per clock hour. A hotspot counts in each hour that it reaches into."""
    run, own = review.run, review.flights[~review.traffic.is_carried]
    hours = {
        "requested_departures": own["requested_departure"].dt.floor("h"),
        "planned_departures": own["departure"].dt.floor("h"),
        "requested_hotspots": _hours_reached(run.requested_hotspots),
        "planned_hotspots": _hours_reached(run.hotspots),
    }
    every = pd.concat(hours.values())
    span = pd.date_range(every.min(), every.max(), freq="h", name="hour")
    counts = {name: of.value_counts().reindex(span, fill_value=0) for name, of in hours.items()}
    return pd.DataFrame(counts).reset_index()


def by_change(review: Review) -> pd.DataFrame:
    table = review.flights.groupby("change")["shift_min"].agg(flights="size", shift_min="sum")
    kinds = CHANGES[1:] if review.summary.cancelled else CHANGES[1:-1]
    return table.reindex(kinds, fill_value=0).reset_index()


def stage_seconds(review: Review) -> pd.DataFrame:
    seconds = {stage: s for stage, s in review.summary.seconds.items() if stage != "total"}
    return pd.DataFrame({"stage": list(seconds), "seconds": list(seconds.values())})


def option_table(review: Review) -> pd.DataFrame:
    """Under the names that the command line gives them."""
    words = {True: "yes", False: "no", None: "none"}
    rows = [
        (name.replace("_", "-"), words[value] if isinstance(value, bool | None) else str(value))
        for name, value in review.summary.options.items()
    ]
    return pd.DataFrame(rows, columns=["option", "value"])


def _hours_reached(hotspots: pd.DataFrame) -> pd.Series:
    first, last = epoch_minutes(hotspots["start"]) // 60, (epoch_minutes(hotspots["end"]) - 1) // 60
    return pd.Series(utc_times(60 * ranges(first, last - first + 1)))

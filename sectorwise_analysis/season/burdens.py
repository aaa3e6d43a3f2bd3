"""Who bears an allocation's changes, and which run it is best compared with."""

from collections.abc import Iterable

import pandas as pd

from airday.files.season_summary import SeasonSummary
from airday.season.options import SeasonRules
from airday.system.options import group_from
from sectorwise_analysis.season.review import totals_by


def burden_by(allocation: pd.DataFrame, column: str) -> pd.DataFrame:
    """With the mean over the flights that are flown, by which large and small compare."""
    table = totals_by(allocation, column)
    flown = table["flights"] - table["refused_flights"]
    return table.assign(mean_displacement_min=(table["displacement_min"] / flown).round(2))


def flights_by_displacement(allocation: pd.DataFrame) -> pd.DataFrame:
    """Of the series that are moved, by class."""
    moved = allocation[allocation["displacement_min"].fillna(0) != 0]
    return moved.groupby(["displacement_min", "priority"], as_index=False)[["flights"]].sum()


def is_by_airport(summary: SeasonSummary) -> bool:
    return summary.mismatched_series is not None


def counterpart(own: SeasonSummary, others: Iterable[SeasonSummary]) -> str | None:
    """The first run of the same season, under the same rules, by the other method."""
    rules = group_from(SeasonRules, own.options)
    for other in others:
        is_alike = other.season_id == own.season_id
        is_alike = is_alike and group_from(SeasonRules, other.options) == rules
        if is_alike and is_by_airport(other) != is_by_airport(own):
            return other.run_id
    return None

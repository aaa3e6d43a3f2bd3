"""Why one series was moved or refused, on which dates, and who has the room."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from airday.season.cells import clock_text, date_texts
from airday.season.reasons import Reasons
from airday.season.schema import CLASSES, STEP_MIN
from airday.season.windows import REFUSED
from airday.system.arrays import Ints, ints, ranges
from airday.system.errors import require
from airday.system.wording import did_you_mean
from airday.tables.schema import DAY_MIN
from sectorwise_analysis.season.review import SeasonReview


@dataclass(frozen=True, eq=False, kw_only=True)
class SeriesExplanation:
    """Why a series was moved or refused. Print it for a sentence.

    Attributes:
        series_id: The series.
        status: "allocated" or "refused".
        displacement_min: How far it is moved, or None if it is refused.
        reason: The limit or the turnaround that rules out its request. Empty if it has that.
        full_dates: The dates on which that limit's window is full.
        rivals: The series that fill it on those dates, the most often there first: series_id,
            operator, priority, and the number of those dates.
        nearest_free_departure: The time nearest to its request at which every limit has room on
            all its dates, whatever its own window and its turnarounds. None if there is none.

    Examples:
        >>> allocated = sectorwise.solve_season(sectorwise.example_season(series=200))
        >>> moved = allocated.allocation.query("reason.str.contains('is full')")["series_id"]
        >>> why = sectorwise.explain(allocated, moved.iloc[0])
        >>> len(why.full_dates) > 0, len(why.rivals) > 0
        (True, True)
    """

    series_id: str
    status: str
    displacement_min: int | None
    reason: str
    full_dates: list[str]
    rivals: pd.DataFrame
    nearest_free_departure: str | None

    def __str__(self) -> str:
        return f"Series {self.series_id}: {self.reason or 'allocated as requested'}."


def explain_series(review: SeasonReview, series_id: str) -> SeriesExplanation:
    ids, reasons = review.timetable.series["series_id"], review.reasons
    require(
        bool((ids == series_id).any()),
        f"Run {review.summary.run_id} has no series {series_id!r}.{did_you_mean(series_id, ids)}",
    )
    [row] = review.run.allocation[review.run.allocation["series_id"] == series_id].to_dict(
        "records"
    )
    series = int(np.argmax(ids == series_id))
    leaves_min, obstacles = int(review.timetable.leaves_min[series]), reasons.obstacles
    if (ends := review.ends) is not None:
        own = [end[series] for end in (ends.departure, ends.arrival) if end[series] >= 0]
        series = max(own, key=lambda end: obstacles.full_dates[end], default=-1)
    is_kept_out = series >= 0 and obstacles.full_dates[series] > 0
    windows = reasons.full_windows(series) if is_kept_out else ints([])
    free_step = int(obstacles.free_step[series]) if is_kept_out else 0
    free_min = (leaves_min + STEP_MIN * free_step) % DAY_MIN
    return SeriesExplanation(
        series_id=series_id,
        status=row["status"],
        displacement_min=row["displacement_min"],
        reason=row["reason"],
        full_dates=date_texts(reasons.timetable.place_of(windows)[1]),
        rivals=_occupants(reasons, windows),
        nearest_free_departure=None if free_step == REFUSED else clock_text(free_min),
    )


def _occupants(reasons: Reasons, windows: Ints) -> pd.DataFrame:
    """Of some windows of one limit, in rising order."""
    timetable, movements = reasons.timetable, reasons.timetable.movements
    user = np.repeat(np.arange(len(reasons.step)), np.diff(movements.use_start))
    limits = windows[:1] // timetable.limit_cells
    is_of_limit = np.isin(movements.use_cell // timetable.limit_cells, limits)
    uses = np.flatnonzero(is_of_limit & (reasons.step[user] != REFUSED))
    sizes = timetable.flights[user[uses]]
    date, use = ranges(movements.date_start[user[uses]], sizes), np.repeat(uses, sizes)
    cell = movements.date_cell[date] + movements.use_cell[use] + reasons.step[user[use]]
    latest = windows[np.searchsorted(windows, cell, "right") - 1]
    is_in = (latest <= cell) & (cell < latest + movements.width[use])
    series, dates = np.unique(user[use[is_in]], return_counts=True)
    table = timetable.series[["series_id", "operator"]].iloc[series]
    table = table.assign(priority=np.array(CLASSES)[timetable.rank[series]], dates=dates)
    return table.sort_values("dates", ascending=False, kind="stable", ignore_index=True)

"""A season's run, with the arrays that questions about it share, and its tables for people."""

from functools import cached_property

import numpy as np
import pandas as pd

from airday.day.day_checks import positions
from airday.files.allocation_files import ANSWERS, steps_in
from airday.files.season_runs import SeasonRun
from airday.season.by_airport import Ends, ends_of
from airday.season.cells import clock_texts
from airday.season.options import SeasonRules
from airday.season.reasons import Reasons
from airday.season.schema import DAY_STEPS, LIMIT_KEY, REFUSAL_MIN, STEP_MIN
from airday.season.timetable import Timetable
from airday.system.errors import require
from airday.system.options import group_from
from airday.system.wording import did_you_mean


class SeasonReview:
    def __init__(self, run: SeasonRun) -> None:
        self.run, self.summary = run, run.summary

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self.run.season, group_from(SeasonRules, self.summary.options))

    @cached_property
    def ends(self) -> Ends | None:
        """None unless each airport allocated alone."""
        return None if self.summary.mismatched_series is None else ends_of(self.timetable)

    @cached_property
    def allocation(self) -> pd.DataFrame:
        """In the order of the timetable's series."""
        rows = self.run.allocation
        order = positions(self.timetable.series["series_id"], rows["series_id"])
        return rows.iloc[order].reset_index(drop=True)

    @cached_property
    def reasons(self) -> Reasons:
        """Of the series, or of their ends if each airport allocated alone."""
        rows = self.allocation
        if (ends := self.ends) is None:
            return Reasons(self.timetable, steps_in(rows["displacement_min"]))
        step = np.zeros(len(ends.timetable.series), np.int64)
        for name, end in zip(ANSWERS, (ends.departure, ends.arrival), strict=True):
            step[end[end >= 0]] = steps_in(rows[name])[end >= 0]
        return Reasons(ends.timetable, step)

    def allocation_of(self, operator: str | None) -> pd.DataFrame:
        rows = self.run.allocation
        if operator is None:
            return rows
        known = set(rows["operator"]) - {""}
        require(
            operator in known,
            f"Run {self.summary.run_id} has no operator {operator!r}."
            + did_you_mean(operator, known),
        )
        return rows[rows["operator"] == operator].reset_index(drop=True)


def totals_by(allocation: pd.DataFrame, column: str) -> pd.DataFrame:
    """What each operator or class bears, the most first."""
    is_refused, away_min = allocation["status"] == "refused", allocation["displacement_min"].abs()
    rows = pd.DataFrame(
        {
            column: allocation[column],
            "series": 1,
            "flights": allocation["flights"],
            "displaced_series": away_min.fillna(0) > 0,
            "displacement_min": allocation["flights"] * away_min.fillna(0),
            "refused_flights": allocation["flights"] * is_refused,
        }
    )
    table = rows.groupby(column).sum().astype("int64")
    table["cost_min"] = table["displacement_min"] + REFUSAL_MIN * table["refused_flights"]
    return table.sort_values("cost_min", ascending=False, kind="stable").reset_index()


def binding_limits(review: SeasonReview) -> pd.DataFrame:
    """The limits and times of day that keep series from their requests, the dearest first."""
    reasons = review.reasons
    timetable, kept_out = reasons.timetable, np.flatnonzero(reasons.obstacles.full_dates)
    limit, cell = np.divmod(reasons.obstacles.window[kept_out], timetable.limit_cells)
    rows = timetable.limits.iloc[limit].reset_index(drop=True)
    rows = rows.assign(
        start=clock_texts(cell % DAY_STEPS * STEP_MIN),
        series=1,
        cost_min=timetable.cost_min(reasons.step)[kept_out],
    )
    table = rows.groupby([*LIMIT_KEY, "start"], as_index=False).sum()
    return table.sort_values("cost_min", ascending=False, kind="stable", ignore_index=True)


def blocking_airports(review: SeasonReview) -> pd.Series:
    """For each series, the airport whose limit rules out its request. Empty if none does."""
    timetable, obstacles = review.reasons.timetable, review.reasons.obstacles
    airport = timetable.limits["airport"].to_numpy()[obstacles.window // timetable.limit_cells]
    airport = np.append(np.where(obstacles.full_dates > 0, airport, ""), "")
    if (ends := review.ends) is None:
        return pd.Series(airport[:-1], dtype="str")
    departs, arrives = airport[ends.departure], airport[ends.arrival]
    return pd.Series(np.where(departs != "", departs, arrives), dtype="str")

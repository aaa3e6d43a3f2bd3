"""The public functions take a day, a run or a table, or else its path. These read the paths."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from airday.day.day import Day
from airday.files.allocation_files import read_allocation
from airday.files.day_files import read_day, read_delays
from airday.files.plan_files import GivenPlan, read_plan
from airday.files.runs import Run, check_destination, open_run
from airday.files.season_files import read_season
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.season.season import Season
from airday.season.timetable import Timetable
from airday.system.arrays import Ints
from flows.options.run_options import RunOptions
from sectorwise_analysis.delays import Delays, delays_from
from sectorwise_analysis.review.review import Review

PathLike = str | os.PathLike[str]


def as_review(run: Run | PathLike) -> Review:
    return Review(run if isinstance(run, Run) else open_run(run))


def as_day(day: Day | PathLike, options: RunOptions = RunOptions(), command: str = "check") -> Day:
    if not isinstance(day, Day):
        day = read_day(day)
        warn_of(day.warnings)
    warn_of(options.warnings(command, day, in_python=True))
    return day


def as_season(season: Season | PathLike) -> Season:
    if not isinstance(season, Season):
        season = read_season(season)
        warn_of(season.warnings)
    return season


def as_allocation(source: pd.DataFrame | PathLike, timetable: Timetable) -> Ints:
    step, doubts = read_allocation(_table(source), timetable)
    warn_of(doubts)
    return step


def as_plan(source: pd.DataFrame | PathLike, traffic: Traffic, rules: Rules | None) -> GivenPlan:
    given = read_plan(_table(source), traffic, rules)
    warn_of(given.warnings)
    return given


def as_delays(day: Day, source: pd.DataFrame | PathLike | None) -> Delays:
    table, doubts = (day.delays, []) if source is None else read_delays(_table(source))
    warn_of(doubts)
    return delays_from(table)


def as_destination(out: PathLike | None) -> Path | None:
    folder = None if out is None else Path(out)
    check_destination(folder)
    return folder


def _table(source: pd.DataFrame | PathLike) -> pd.DataFrame | Path:
    return source if isinstance(source, pd.DataFrame) else Path(source)


def warn_of(doubts: Iterable[str], depth: int = 2) -> None:
    """About input that was read here, which the caller would otherwise never see.

    `depth` counts the calls between the user's and this one.
    """
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=depth + 2)

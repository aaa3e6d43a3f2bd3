"""Count a day's entry limits in rolling windows, as --every asks."""

from dataclasses import replace

import pandas as pd

from airday.day.day import Day
from airday.day.limit import is_occupancy, steps_min, window_lengths_min
from airday.system.arrays import Bools

# Europe's Network Manager commonly watches entries over 60 minutes, every 20.
USUAL_STEP_MIN = 20


def with_step(day: Day, every_min: int | None) -> Day:
    """The day with this step on each entry row that has none, and whose window it divides."""
    if every_min is None:
        return day
    rows = day.capacities
    takes_it = _could_take(rows, every_min) & rows["every_min"].isna().to_numpy()
    if not takes_it.any():
        return day
    return replace(
        day, capacities=rows.assign(every_min=rows["every_min"].mask(takes_it, every_min))
    )


def step_warnings(day: Day, every_min: int | None) -> list[str]:
    rows = day.capacities
    if every_min is None or with_step(day, every_min) is not day:
        return []
    if (_could_take(rows, every_min) & (every_min % steps_min(rows) == 0)).any():
        return []  # the day has these windows already
    return [
        f"--every {every_min} changes nothing. It is for entry limits that state no every_min, "
        "and whose window it divides."
    ]


def _could_take(rows: pd.DataFrame, every_min: int) -> Bools:
    could: Bools = ~is_occupancy(rows) & (window_lengths_min(rows) % every_min == 0)
    return could

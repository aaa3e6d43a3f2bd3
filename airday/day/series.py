"""Capacity rows of one location, kind and window length form a series, which is one limit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.system.arrays import Bools, Ints, ints

SERIES = ["location", "kind", "per_min"]
# Europe's Network Manager commonly watches entries over 60 minutes, every 20.
USUAL_STEP_MIN = 20


def is_occupancy(rows: pd.DataFrame) -> Bools:
    return (rows["kind"] == "occupancy").to_numpy(dtype=bool)


def window_lengths_min(rows: pd.DataFrame) -> Ints:
    """Each row's per_min, or its default."""
    given = ints(rows["per_min"].fillna(0))
    return np.where(given > 0, given, np.where(is_occupancy(rows), 1, 60))


def steps_min(rows: pd.DataFrame) -> Ints:
    """Each row's every_min, or its default."""
    given = ints(rows["every_min"].fillna(0))
    return np.where(given > 0, given, np.where(is_occupancy(rows), 1, window_lengths_min(rows)))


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


def limit_name(location: str, kind: str, per_min: int) -> str:
    """Such as ZNY42, ZNY42 occupancy, or KJFK arrivals per 15 min."""
    name = {"sector": location, "occupancy": f"{location} occupancy"}.get(
        kind, f"{location} {kind}s"
    )
    return name if per_min == (1 if kind == "occupancy" else 60) else f"{name} per {per_min} min"


def _could_take(rows: pd.DataFrame, every_min: int) -> Bools:
    could: Bools = ~is_occupancy(rows) & (window_lengths_min(rows) % every_min == 0)
    return could

"""The day at one time: which sectors are open, how full places are, and where the flights are."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.importers.geometry.airspace import Volume
from airday.system.arrays import Bools, Floats, ints
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import epoch_minutes
from sectorwise_analysis.geography import Tracks
from sectorwise_analysis.openings import is_open, parts_of
from sectorwise_analysis.review.loads import Loads
from sectorwise_analysis.review.review import Review

STEP_MIN = 5
STEP_FL = 10


class Levels(NamedTuple):
    """From one flight level up to another, both included."""

    low_fl: float = -math.inf
    high_fl: float = math.inf

    def meet(self, volume: Volume) -> bool:
        return volume.min_fl <= self.high_fl and self.low_fl < volume.max_fl

    def hold(self, flight_level: Floats) -> Bools:
        nearest = STEP_FL * np.floor(flight_level / STEP_FL + 0.5)
        return (self.low_fl <= nearest) & (nearest <= self.high_fl)


def time_steps(review: Review) -> range:
    """From the first take-off to the last landing, in minutes since 1970."""
    plans = (review.traffic.request, review.plan)
    first_min = min(int(plan.departure_min.min()) for plan in plans)
    last_min = max(int(review.traffic.arrival_min(plan).max()) for plan in plans)
    return range(first_min // 60 * 60, last_min + 60 - last_min % 60 + 1, STEP_MIN)


def worst_step(loads: Loads, steps: range) -> int:
    """The one with the most hotspots: of the plan if it leaves any, or else of the request."""
    start_min = ints(steps)[:, None]
    for side in ("planned", "requested"):
        if len(found := loads.hotspots[side]):
            is_on = (epoch_minutes(found["start"]) < start_min + STEP_MIN) & (
                start_min < epoch_minutes(found["end"])
            )
            return steps[int(is_on.sum(axis=1).argmax())]
    return step_of(steps, int(np.median(loads.limits.request.departure_min)))


def step_of(steps: range, minute: int) -> int:
    """The one that holds the minute, or else the nearest."""
    return steps[min(max((minute - steps.start) // steps.step, 0), len(steps) - 1)]


def fullest_at(loads: Loads, side: str, minute: int, *, airports: bool) -> pd.DataFrame:
    """Up to the next step, so that no short hotspot can hide between two steps."""
    fullest = loads.fullest_between(side, minute, minute + STEP_MIN)
    return fullest[fullest["kind"].isin(SECTOR_KINDS) != airports]


def at_levels(
    hotspots: pd.DataFrame, volumes: Mapping[str, Sequence[Volume]], levels: Levels
) -> pd.DataFrame:
    """An airport is at every level, and so is a sector with no outline."""
    elsewhere = [name for name, own in volumes.items() if not any(map(levels.meet, own))]
    return hotspots[~(hotspots["location"].isin(elsewhere) & hotspots["kind"].isin(SECTOR_KINDS))]


def open_sectors(day: Day, sectors: Collection[str], minute: int) -> list[str]:
    """In the step from this minute. A mere part of a collapsed sector is never open itself."""
    worked = set(day.capacities["location"].unique())
    if day.configurations is not None:
        worked |= set(day.configurations["sector"])
    mere_parts = {part for parts in parts_of(day).values() for part in parts} - worked
    names = pd.Series([name for name in sectors if name not in mere_parts], dtype="str")
    start_min = np.full(len(names), minute)
    return names[is_open(day, names, start_min, start_min + STEP_MIN)].tolist()


def airborne(review: Review, tracks: Tracks, side: str, minute: int) -> pd.DataFrame:
    """By flight number, those that are on their tracks, each with its place and course."""
    plan = review.traffic.request if side == "requested" else review.plan
    flown_min = (minute - plan.departure_min).astype(float)
    flights = np.flatnonzero(~plan.is_cancelled & tracks.covers(plan.route, flown_min))
    where = tracks.at(plan.route[flights], flown_min[flights]).set_axis(flights)
    return where.join(review.flights[["flight_id", "origin", "destination", "change"]])

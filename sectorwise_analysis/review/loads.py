"""Every count's load, as requested and as planned. loads.csv leaves out most sliding windows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from airday.day.day import capacities_in_force
from airday.day.steps import USUAL_STEP_MIN, with_step
from airday.limits.hotspots import hotspots_in
from airday.limits.limits import Limits
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, Ints, ints, ranges
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import utc_times
from sectorwise_analysis.review.review import Review

SIDES = ("requested", "planned")
PLACE = ["location", "kind"]


@dataclass(frozen=True, eq=False)
class Loads:
    capacities: pd.DataFrame
    limits: Limits
    planned_load: Ints

    @cached_property
    def by_side(self) -> dict[str, Ints]:
        return dict(zip(SIDES, (self.limits.requested_load, self.planned_load), strict=True))

    @cached_property
    def used(self) -> Ints:
        """The counts that either side puts a flight in."""
        return np.flatnonzero(self.limits.requested_load + self.planned_load)

    @cached_property
    def hotspots(self) -> dict[str, pd.DataFrame]:
        """Each side's, the worst first."""
        return {
            side: hotspots_in(
                self.table(np.flatnonzero(load > self.limits.capacity)), f"{side}_load"
            )
            for side, load in self.by_side.items()
        }

    def table(self, counts: Ints) -> pd.DataFrame:
        return self.limits.table(
            counts, **{f"{side}_load": of for side, of in self.by_side.items()}
        )

    def at(self, location: str) -> pd.DataFrame:
        """Every window of the place's limits, empty ones included."""
        is_here = self.limits.where(self.limits.strands["location"] == location)
        return self.table(np.flatnonzero(is_here))

    def fullest_by_hour(self, side: str, *, airports: bool) -> pd.DataFrame:
        """For each place and clock `hour` in use, the fullest window that reaches into the hour.

        It may be of any of the place's limits. `share` is its `load` over its capacity.
        """
        limits, load = self.limits, self.by_side[side]
        counts = limits.counts
        used = self.used[limits.is_sector[self.used] != airports]
        first_hour = (counts.start_min[used] - counts.origin_min) // 60
        sizes = (counts.end_min[used] - 1 - counts.origin_min) // 60 - first_hour + 1
        count, hour = np.repeat(used, sizes), ranges(first_hour, sizes)
        place = ints(pd.factorize(limits.strands["location"])[0])[counts.strand[count]]
        hours = hour.max(initial=0) + 1
        cell = place * hours + hour
        share = self._share(side, count)
        most = np.zeros(cell.max(initial=0) + 1)
        np.maximum.at(most, cell, share)
        tied = np.flatnonzero(share == most[cell])
        best = tied[np.unique(cell[tied], return_index=True)[1]]
        return limits.table(count[best], load=load).assign(
            hour=utc_times(counts.origin_min + 60 * hour[best]), share=share[best]
        )

    def fullest_between(self, side: str, start_min: int, end_min: int) -> pd.DataFrame:
        """For each place with a limit then, the fullest window that reaches into the period."""
        counts = self.limits.counts
        count = np.flatnonzero((counts.start_min < end_min) & (counts.end_min > start_min))
        table = self.limits.table(count, load=self.by_side[side])
        table = table.assign(count=count, share=self._share(side, count))
        table = table.sort_values("share", ascending=False, kind="stable")
        return table[~table.assign(kind=table["kind"].isin(SECTOR_KINDS)).duplicated(PLACE)]

    def _share(self, side: str, counts: Ints) -> Floats:
        # A closed place's flights are fuller than any open one's.
        return self.by_side[side][counts] / np.maximum(self.limits.capacity[counts], 0.01)


def own_loads(review: Review) -> Loads:
    """In the counts that the run was planned to."""
    traffic = review.traffic
    return Loads(capacities_in_force(traffic.day), traffic.limits, review.planned_load)


def rolling_loads(review: Review, own: Loads) -> Loads:
    """With the rolling windows that the run's day lacks. `own` itself if it lacks none."""
    limits = review.traffic.rolling_limits()
    if limits is own.limits:
        return own
    capacities = capacities_in_force(with_step(review.run.day, USUAL_STEP_MIN))
    return Loads(capacities, limits, limits.load(review.plan))


def minute_loads(review: Review, location: str) -> Loads:
    """With a window starting each minute. For a whole day, that could be too many counts."""
    day = review.run.day
    rows = day.capacities[day.capacities["location"] == location].reset_index(drop=True)
    rows["every_min"] = pd.Series(1, rows.index, dtype=rows["every_min"].dtype)
    finest = replace(day, capacities=rows)
    limits = Traffic(finest).limits
    return Loads(capacities_in_force(finest), limits, limits.load(review.plan))

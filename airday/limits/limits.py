"""Some or all of a day's counts, and what a plan puts in them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.day.limit import Limit
from airday.day.plan import Plan
from airday.limits.counts import Counts
from airday.limits.footprints import Footprints, Stays, add_loads, footprints
from airday.system.arrays import Bools, Ints, ints, offsets, ranges
from airday.system.crew import ALONE, Crew
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import utc_times


class Passages(NamedTuple):
    """A plan's stays by strand: strand s has those from `start[s]` to `start[s + 1]`.

    The times are those of Stays, but in minutes since 1970.
    """

    start: Ints
    flight: Ints
    entry_min: Ints
    exit_min: Ints
    previous_min: Ints


@dataclass(frozen=True, eq=False)
class Limits:
    """Counts are known by their position here, so `only` numbers them anew."""

    strands: pd.DataFrame
    counts: Counts
    stays: Stays
    request: Plan

    def __len__(self) -> int:
        return len(self.counts.strand)

    @property
    def capacity(self) -> Ints:
        return self.counts.capacity

    @property
    def has_sliding_windows(self) -> bool:
        return bool(self.strands["is_sliding"].any())

    @cached_property
    def requested_load(self) -> Ints:
        return self.load(self.request)

    @cached_property
    def is_sector(self) -> Bools:
        """Of entries or of occupancy. The others are at airports."""
        return self.where(self.strands["kind"].isin(SECTOR_KINDS))

    @cached_property
    def is_sliding(self) -> Bools:
        return self.where(self.strands["is_sliding"])

    @cached_property
    def is_of_sliding_series(self) -> Bools:
        """Such a count has neighbours that hold nearly the same flights."""
        return self.where(self.strands.groupby("series")["is_sliding"].transform("any"))

    def where(self, is_chosen_strand: pd.Series) -> Bools:
        return is_chosen_strand.to_numpy(dtype=bool)[self.counts.strand]

    def series(self, chosen: Ints) -> Ints:
        return ints(self.strands["series"])[self.counts.strand[chosen]]

    def strands_met(self, route: int) -> pd.DataFrame:
        """Those that count the route at some time: it passes their place, and is in their flow."""
        first, end = self.stays.start[route : route + 2]
        return self.strands.iloc[self.stays.strand[first:end]]

    def only(self, chosen: Ints) -> "Limits":
        """`chosen` is in rising order."""
        return self if len(chosen) == len(self) else replace(self, counts=self.counts.only(chosen))

    def with_capacity(self, capacity: Ints) -> "Limits":
        return replace(self, counts=self.counts._replace(capacity=capacity))

    def load(self, plan: Plan) -> Ints:
        load = np.zeros(len(self), np.int64)
        self.add_load(plan, np.ones_like(plan.route), load)
        return load

    def add_load(self, plan: Plan, flights: Ints, load: Ints) -> None:
        """Each of the plan's journeys stands for its number in `flights`."""
        add_loads(self.counts, self.stays, plan.route, plan.departure_min, flights, load)

    def footprints(
        self, plan: Plan, window_min: tuple[Ints, Ints] | None = None, crew: Crew = ALONE
    ) -> Footprints:
        """`window_min` has each journey's least and most delay. By default it has none."""
        earliest_min, latest_min = window_min or [np.zeros_like(plan.route)] * 2
        journeys = np.column_stack([plan.route, plan.departure_min, earliest_min, latest_min])
        return footprints(self.counts, self.stays, journeys, crew)

    def entry_matrix(self, plan: Plan) -> csr_array:
        """Flights by counts, with a 1 where the flight is in the count."""
        start, count, *_ = self.footprints(plan)
        return csr_array((np.ones_like(count), count, start), shape=(len(plan.route), len(self)))

    def passages(self, plan: Plan) -> Passages:
        stays = self.stays
        sizes = np.diff(stays.start)[plan.route] * ~plan.is_cancelled
        stay, flight = (
            ranges(stays.start[plan.route], sizes),
            np.repeat(np.arange(len(sizes)), sizes),
        )
        order = np.argsort(stays.strand[stay], kind="stable")
        stay, flight = stay[order], flight[order]
        start = offsets(np.bincount(stays.strand[stay], minlength=len(self.strands)))
        times = (stays.entry_min, stays.exit_min, stays.previous_min)
        return Passages(start, flight, *(plan.departure_min[flight] + of[stay] for of in times))

    def table(self, chosen: Ints, **loads: Ints) -> pd.DataFrame:
        """Some counts as loads.csv lists them. Each of `loads` has a value for every count."""
        table = (
            self.strands[Limit.columns()].iloc[self.counts.strand[chosen]].reset_index(drop=True)
        )
        return table.assign(
            start=utc_times(self.counts.start_min[chosen]),
            end=utc_times(self.counts.end_min[chosen]),
            capacity=self.capacity[chosen],
            **{name: load[chosen] for name, load in loads.items()},
        )[Limit.window_columns("capacity", *loads)]

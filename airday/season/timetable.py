"""A season as arrays, which the solver, the checks and the reasons all work from."""

from fnmatch import fnmatchcase
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day_checks import positions
from airday.season.cells import clock_minutes, day_numbers, weekday_bits, weekdays
from airday.season.dates import series_dates
from airday.season.options import SeasonRules
from airday.season.schema import (
    CHANGED,
    CLASSES,
    DAY_STEPS,
    LIMIT_KEY,
    OTHER,
    REFUSAL_MIN,
    STEP_MIN,
)
from airday.season.season import Season
from airday.season.windows import REFUSED, UNLIMITED, Movements, window_loads
from airday.system.arrays import Bools, Ints, ints, offsets
from airday.tables.schema import DAY_MIN

# Before the first date and after the last: a day's displacement, a day's window, and two days'
# flight, so that no movement reaches into the next limit's cells.
MARGIN_DAYS = (3, 5)
ENDS = (("origin", "departure"), ("destination", "arrival"))


class Turnarounds(NamedTuple):
    """If both fly, the outbound's steps less the inbound's stay from `least` to `most`."""

    inbound: Ints
    outbound: Ints
    least: Ints
    most: Ints
    together: Bools

    def broken_by(self, step: Ints) -> Bools:
        lands, leaves = step[self.inbound], step[self.outbound]
        is_off = (leaves - lands < self.least) | (leaves - lands > self.most)
        both_fly = (lands != REFUSED) & (leaves != REFUSED)
        is_broken: Bools = (both_fly & is_off) | (
            self.together & ((lands == REFUSED) != (leaves == REFUSED))
        )
        return is_broken


class Timetable:
    """Series and limits are numbered by their position in `series` and `limits`.

    An allocation is an array with each series' displacement in steps, or REFUSED.
    """

    def __init__(self, season: Season, rules: SeasonRules) -> None:
        self.season, self.rules = season, rules
        self.series = series = season.series.drop_duplicates("series_id", ignore_index=True)
        self.limits = season.limits[list(LIMIT_KEY)].drop_duplicates(ignore_index=True)
        self.dates = series_dates(season.series)
        self.flights = np.diff(self.dates.start)
        self.first_day = int(self.dates.day.min()) - MARGIN_DAYS[0]
        self.days = int(self.dates.day.max()) + 1 + MARGIN_DAYS[1] - self.first_day
        self.leaves_min = clock_minutes(series["departure"])
        self.lands_min = self.leaves_min + ints(series["block_min"])

        self.rank = np.full(len(series), OTHER)
        if rules.priorities:
            self.rank = positions(series["priority"].replace("", "other"), pd.Series(CLASSES))
        self.historic = np.where(self.rank == CHANGED, historic_min(series), 0) // STEP_MIN
        early, late = (
            ints(series[name].fillna(rules.window_min)) // STEP_MIN
            for name in ("max_early_min", "max_late_min")
        )
        self.low = np.where(self.is_held, np.minimum(self.historic, 0), -early)
        self.high = np.where(self.is_held, np.maximum(self.historic, 0), late)

    @property
    def is_held(self) -> Bools:
        """Such a series has historic rights, and is never refused."""
        is_held: Bools = self.rank <= CHANGED
        return is_held

    @property
    def limit_cells(self) -> int:
        return self.days * DAY_STEPS

    @cached_property
    def capacity(self) -> Ints:
        """Of the window that starts at each cell."""
        rows = self.season.limits
        capacity = np.full((len(self.limits), self.days, DAY_STEPS), UNLIMITED)
        day, at_min = self.first_day + np.arange(self.days), STEP_MIN * np.arange(DAY_STEPS)
        for limit, start, end, step_min, first, last, bits, value in zip(
            rows.groupby(list(LIMIT_KEY), sort=False).ngroup(),
            clock_minutes(rows["start_time"]),
            clock_minutes(rows["end_time"], DAY_MIN),
            ints(rows["every_min"].fillna(rows["per_min"])),
            day_numbers(rows["first_date"]),
            day_numbers(rows["last_date"], 2**31),
            weekday_bits(rows["days"]),
            rows["capacity"],
            strict=True,
        ):
            wraps = np.logical_and if start < end else np.logical_or
            windows = np.ix_(
                (first <= day) & (day <= last) & (bits >> weekdays(day) & 1 > 0),
                (at_min % step_min == 0) & wraps(start <= at_min, at_min < end),
            )
            capacity[limit][windows] = np.minimum(capacity[limit][windows], value)
        return capacity.ravel()

    @cached_property
    def movements(self) -> Movements:
        limits, uses = self.limits.reset_index(names="limit"), []
        for (end, side), at_min in zip(ENDS, (self.leaves_min, self.lands_min), strict=True):
            ends = pd.DataFrame({"airport": self.series[end], "at": self.series[f"{end}_terminal"]})
            counting = ends.drop_duplicates().merge(limits[limits["kind"].isin([side, "movement"])])
            pairs = counting[["at", "terminal"]].to_numpy()
            counting = counting[np.array([fnmatchcase(at, to or "*") for at, to in pairs], bool)]
            ends = ends.assign(step=at_min // STEP_MIN, passengers=self.series["passengers"])
            uses.append(ends.reset_index(names="series").merge(counting))
        use = pd.concat(uses).sort_values(["series", "limit", "step"])
        size = ints(np.where(use["unit"] == "passengers", ints(use["passengers"].fillna(0)), 1))
        use, size = use[size > 0], size[size > 0]
        return Movements(
            self.dates.start,
            (self.dates.day - self.first_day) * DAY_STEPS,
            offsets(np.bincount(ints(use["series"]), minlength=len(self.series))),
            ints(use["limit"] * self.limit_cells + use["step"]),
            ints(use["per_min"] // STEP_MIN),
            size,
        )

    @cached_property
    def turnarounds(self) -> Turnarounds:
        if (rows := self.season.turnarounds) is None:
            return Turnarounds(ints([]), ints([]), ints([]), ints([]), np.zeros(0, bool))
        least_min, most_min = turnaround_leeway_min(rows)
        return Turnarounds(
            positions(rows["inbound"], self.series["series_id"]),
            positions(rows["outbound"], self.series["series_id"]),
            -(-least_min // STEP_MIN),
            most_min // STEP_MIN,
            np.array(rows["together"] == "1", bool),
        )

    def load(self, step: Ints, among: Bools | None = None) -> Ints:
        """Of every window, from all series or some."""
        flown = np.flatnonzero((step != REFUSED) & (True if among is None else among))
        return window_loads(self.movements, flown, step[flown], step[flown], len(self.capacity))

    @cached_property
    def requested_load(self) -> Ints:
        return self.load(np.zeros_like(self.rank))

    @cached_property
    def historic_load(self) -> Ints:
        """What the first two classes had at their historic times, and so may keep."""
        return self.load(self.historic, self.is_held)

    def cost_min(self, step: Ints) -> Ints:
        return self.flights * np.where(step == REFUSED, REFUSAL_MIN, STEP_MIN * np.abs(step))

    def place_of(self, window: Ints) -> tuple[Ints, Ints, Ints]:
        """Each window's limit, its day since 1970, and the minute of that day when it starts."""
        limit, cell = np.divmod(window, self.limit_cells)
        return limit, self.first_day + cell // DAY_STEPS, cell % DAY_STEPS * STEP_MIN


def historic_min(series: pd.DataFrame) -> Ints:
    """From each request to its historic time, the shorter way round the clock. 0 if it has none."""
    away_min = clock_minutes(series["historic_departure"]) - clock_minutes(series["departure"])
    nearest_min = (away_min + DAY_MIN // 2) % DAY_MIN - DAY_MIN // 2
    return np.where(series["historic_departure"] != "", nearest_min, 0)


def turnaround_leeway_min(rows: pd.DataFrame) -> tuple[Ints, Ints]:
    """The least and the most by which each ground time may grow."""
    ground_min, longest_min = ints(rows["ground_min"]), ints(rows["max_ground_min"].fillna(10**6))
    least_min = np.minimum(ints(rows["min_ground_min"]) - ground_min, 0)
    return least_min, np.maximum(longest_min - ground_min, 0)

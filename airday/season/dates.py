"""The dates on which each series flies."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.season.cells import day_numbers, weekday_bits, weekdays
from airday.system.arrays import Ints, ints, ranges, union


class Dates(NamedTuple):
    """Series s leaves on the days from `start[s]` to `start[s + 1]`, which count from 1970."""

    start: Ints
    day: Ints

    def of(self, series: int) -> Ints:
        return self.day[self.start[series] : self.start[series + 1]]


def row_dates(rows: pd.DataFrame) -> tuple[Ints, Ints]:
    """Each flight's row, by position, and its day."""
    first, last = day_numbers(rows["first_date"]), day_numbers(rows["last_date"])
    sizes = np.maximum(last - first + 1, 0)
    row, day = np.repeat(np.arange(len(rows)), sizes), ranges(first, sizes)
    flies = weekday_bits(rows["days"])[row] >> weekdays(day) & 1 > 0
    if (every_weeks := ints(rows["every_weeks"].fillna(1))).max() > 1:
        flies &= (day - first[row]) // 7 % every_weeks[row] == 0
    return row[flies], day[flies]


def series_dates(rows: pd.DataFrame) -> Dates:
    """Series are numbered as they first appear. A date that two rows give is one flight."""
    series, ids = pd.factorize(rows["series_id"])
    row, day = row_dates(rows)
    flights = union(series[row] << 32 | day, ints([]))
    return Dates(np.searchsorted(flights, np.arange(len(ids) + 1) << 32), flights & 0xFFFFFFFF)

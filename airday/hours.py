"""Sector-hours and airport-hours: the capacity rows, cut at each clock hour."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.system.arrays import Ints, ints, ranges
from airday.tables.times import epoch_minutes


class Hours(NamedTuple):
    """One entry per capacity-hour, sorted by place and start. Times are minutes since 1970.

    A place is a kind with a location. Entry `lookup[place, n]` is the place's first that ends
    after the n-th clock hour from `origin_min` begins, or else the next place's first.
    """

    place: Ints
    start_min: Ints
    end_min: Ints
    capacity: Ints
    origin_min: int
    lookup: Ints


def cut_hours(capacities: pd.DataFrame, place: Ints, first_min: int, last_min: int) -> Hours:
    """Cut sorted capacity rows into the clock hours from `first_min` to `last_min`.

    A row that covers part of an hour gives that part its share of the capacity, rounded up.
    """
    first_hour, end_hour = first_min // 60, last_min // 60 + 1
    row_start = np.maximum(epoch_minutes(capacities["start"]), first_hour * 60)
    row_end = np.minimum(epoch_minutes(capacities["end"]), end_hour * 60)
    hour_counts = np.where(row_end > row_start, (row_end + 59) // 60 - row_start // 60, 0)

    row = np.repeat(np.arange(len(capacities)), hour_counts)
    clock_hour = ranges(row_start // 60, hour_counts)
    start_min = np.maximum(row_start[row], clock_hour * 60)
    end_min = np.minimum(row_end[row], clock_hour * 60 + 60)
    capacity = -(-ints(capacities["capacity"])[row] * (end_min - start_min) // 60)

    shape = (int(place.max(initial=-1)) + 1, end_hour - first_hour)
    position = place[row] * shape[1] + clock_hour - first_hour
    lookup = np.searchsorted(position, np.arange(shape[0] * shape[1])).reshape(shape)
    return Hours(place[row], start_min, end_min, capacity, first_hour * 60, ints(lookup))

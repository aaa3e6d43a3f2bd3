"""Cut capacity rows into counts. A count is one window of one limit, with its capacity.

A series has up to two strands: its fixed windows, and its sliding ones, which are rolling or of
occupancy. Along a strand both the starts and the ends rise, so a stay touches neighbouring counts.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.limit import Limit, is_occupancy, steps_min
from airday.system.arrays import Bools, Ints, ints
from airday.system.compiling import compiled
from airday.system.errors import require
from airday.tables.times import epoch_minutes

MAX_COUNTS = 50_000_000


class Counts(NamedTuple):
    """Sorted by strand and start. Times are minutes since 1970.

    Count `lookup[strand, n]` is the strand's first that ends after the n-th clock hour from
    `origin_min` begins, or else the next strand's first.
    """

    strand: Ints
    start_min: Ints
    end_min: Ints
    capacity: Ints
    origin_min: int
    lookup: Ints

    def only(self, chosen: Ints) -> "Counts":
        """`chosen` is in rising order."""
        columns = (self.strand, self.start_min, self.end_min, self.capacity)
        strand, start_min, end_min, capacity = (column[chosen] for column in columns)
        lookup = ints(np.searchsorted(chosen, self.lookup))
        return Counts(strand, start_min, end_min, capacity, self.origin_min, lookup)


class StrandRows(NamedTuple):
    """Capacity rows by strand and start. A series with two strands has its rows in both."""

    strand: Ints
    start_min: Ints
    end_min: Ints
    capacity: Ints
    per_min: Ints
    step_min: Ints
    is_sliding: Bools
    is_occupancy: Bools


def strands_of(capacities: pd.DataFrame) -> tuple[pd.DataFrame, StrandRows]:
    """The strands' limit, is_sliding and series number, and their rows."""
    rows = Limit.table(capacities).assign(
        capacity=capacities["capacity"],
        start_min=epoch_minutes(capacities["start"]),
        end_min=epoch_minutes(capacities["end"]),
        step_min=steps_min(capacities),
        is_occupancy=is_occupancy(capacities),
    )
    series = ints(rows.groupby(Limit.sort_columns()).ngroup())
    slides = np.isin(series, series[rows["is_occupancy"] | (rows["step_min"] < rows["per_min"])])
    rows = rows.assign(series=series)
    rows = pd.concat(
        [rows[~rows["is_occupancy"]].assign(is_sliding=False), rows[slides].assign(is_sliding=True)]
    ).sort_values(["series", "is_sliding", "start_min"], ignore_index=True)
    is_first = ~rows.duplicated(["series", "is_sliding"])
    rows["strand"] = is_first.cumsum() - 1
    return (
        rows.loc[is_first, [*Limit.columns(), "is_sliding", "series"]].reset_index(drop=True),
        StrandRows._make(
            np.array(rows[name], bool if name.startswith("is_") else np.int64)
            for name in StrandRows._fields
        ),
    )


def cut_counts(rows: StrandRows, first_min: int, last_min: int) -> Counts:
    """The counts that reach into the clock hours from `first_min` to `last_min`."""
    origin_min, end_min = first_min // 60 * 60, last_min // 60 * 60 + 60
    minutes = np.minimum(rows.end_min, end_min) - np.maximum(
        rows.start_min, origin_min - rows.per_min
    )
    step_min = np.where(rows.is_sliding, rows.step_min, rows.per_min)
    most = int(np.sum(minutes // step_min + 2, where=minutes > 0))
    require(
        most <= MAX_COUNTS,
        f"The capacities make about {most:,} counts, and a day may have {MAX_COUNTS:,}. "
        "Give a longer step (every_min, --every), or end the rows nearer to the flights.",
    )
    shape = (int(rows.strand.max(initial=-1)) + 1, (end_min - origin_min) // 60)
    strand, start_min, ends_min, capacity = np.empty((4, most), np.int64)
    counts = Counts(strand, start_min, ends_min, capacity, origin_min, np.empty(shape, np.int64))
    size = _cut(rows, end_min, counts)
    return Counts(
        strand[:size], start_min[:size], ends_min[:size], capacity[:size], origin_min, counts.lookup
    )


@compiled
def _cut(rows: StrandRows, end_min: int, out: Counts) -> int:
    size = 0
    for row in range(len(rows.strand)):
        per_min, is_sliding = rows.per_min[row], rows.is_sliding[row]
        step_min = rows.step_min[row] if is_sliding else per_min
        if is_sliding:
            first_min = (
                -(-max(rows.start_min[row], out.origin_min - per_min + 1) // step_min) * step_min
            )
        else:
            first_min = max(rows.start_min[row], out.origin_min) // step_min * step_min
        if rows.end_min[row] <= out.origin_min and not is_sliding:
            continue
        for start in range(first_min, min(rows.end_min[row], end_min), step_min):
            low, high, capacity = start, start + per_min, rows.capacity[row]
            if not is_sliding:
                low, high = max(low, rows.start_min[row]), min(high, rows.end_min[row])
                capacity = -(-capacity * (high - low) // per_min)
            elif not rows.is_occupancy[row]:
                capacity = _mean_capacity(rows, row, low, high) if start % per_min else -1
            if capacity >= 0 and low < end_min:
                out.strand[size], out.start_min[size] = rows.strand[row], low
                out.end_min[size], out.capacity[size] = high, capacity
                size += 1
    count = 0
    for strand in range(len(out.lookup)):
        for hour in range(out.lookup.shape[1]):
            while count < size and (out.strand[count], out.end_min[count]) <= (
                strand,
                out.origin_min + 60 * hour,
            ):
                count += 1
            out.lookup[strand, hour] = count
    return size


@compiled
def _mean_capacity(rows: StrandRows, row: int, start_min: int, end_min: int) -> int:
    """Over a window that starts in this row, rounded up. -1 if the series leaves a gap in it."""
    total, reached_min = 0, start_min
    for later in range(row, len(rows.strand)):
        if rows.strand[later] != rows.strand[row] or rows.start_min[later] > reached_min:
            break
        total += rows.capacity[later] * (min(rows.end_min[later], end_min) - reached_min)
        reached_min = rows.end_min[later]
        if reached_min >= end_min:
            return int(-(-total // (end_min - start_min)))
    return -1

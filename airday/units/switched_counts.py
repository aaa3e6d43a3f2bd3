"""Every count that some opening scheme has, and which schemes have it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from airday.day.day import Day
from airday.limits.counts import MAX_COUNTS, Counts, strands_of
from airday.limits.limits import Limits
from airday.limits.route_stays import route_stays
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Ints, ints, offsets, ranges
from airday.system.compiling import compiled
from airday.system.errors import require
from airday.tables.schema import SECTOR_KINDS
from airday.units.schemes import Periods, unit_sectors

ALWAYS = -1


class Switches(NamedTuple):
    """A count holds if its sector is open in all the periods from `first` to `last`.

    A piece of a fixed window also needs it closed in the period before, or after. `sector` is its
    number in its unit, or ALWAYS. Period p bears on the counts in `touched`, from
    `touched_start[p]` to `touched_start[p + 1]`.
    """

    sector: Ints
    first: Ints
    last: Ints
    closed_before: Bools
    closed_after: Bools
    touched_start: Ints
    touched: Ints

    def only(self, chosen: Ints) -> "Switches":
        columns = (self.sector, self.first, self.last, self.closed_before, self.closed_after)
        return _indexed(len(self.touched_start) - 1, *(column[chosen] for column in columns))  # type: ignore[arg-type]


def switched_counts(day: Day, periods: Periods) -> tuple[Limits, Switches]:
    assert day.configurations is not None
    limits = Traffic(replace(day, configurations=None)).limits
    counts, strands, sectors = limits.counts, limits.strands, unit_sectors(day.configurations)
    location = strands["location"].where(strands["kind"].isin(SECTOR_KINDS))
    unit, sector = (
        ints(location.map(sectors[column]).fillna(ALWAYS))[counts.strand]
        for column in ("unit", "number")
    )
    first = periods.at(np.maximum(unit, 0), counts.start_min)
    # An occupancy window belongs to the period in which it starts.
    is_whole = (sector == ALWAYS) | limits.where(strands["kind"] == "occupancy")
    last = np.where(is_whole, first, periods.at(np.maximum(unit, 0), counts.end_min - 1))
    window, low, high = _pieces(np.flatnonzero((first < last) & ~limits.is_sliding), first, last)
    if len(window) == 0:
        never = np.zeros(len(sector), bool)
        return limits, _indexed(len(periods.unit), sector, first, last, never, never)

    # Along a strand the counts follow each other, so each shape of piece gets its own.
    shapes = np.stack([counts.strand[window], low - first[window], high - first[window]], axis=1)
    shapes, shape = np.unique(shapes, axis=0, return_inverse=True)
    source = np.append(np.arange(len(strands)), shapes[:, 0])
    by_source = np.argsort(source, kind="stable")
    strand = np.argsort(by_source)[np.append(counts.strand, len(strands) + shape.ravel())]
    strands = strands.iloc[source[by_source]].reset_index(drop=True)

    start_min = np.maximum(counts.start_min[window], periods.start_min[low])
    end_min = np.minimum(counts.end_min[window], periods.end_min[high])
    _, rows = strands_of(day.capacities)
    row = (
        np.searchsorted(
            (rows.strand << 32) + rows.start_min, (counts.strand[window] << 32) + start_min, "right"
        )
        - 1
    )
    capacity = -(-rows.capacity[row] * (end_min - start_min) // rows.per_min[row])
    order = np.lexsort((np.append(counts.start_min, start_min), strand))

    def merged(whole: np.ndarray, pieces: np.ndarray) -> np.ndarray:
        return np.append(whole, pieces)[order]

    strand, end_min = strand[order], merged(counts.end_min, end_min)
    hours_min = counts.origin_min + 60 * np.arange(counts.lookup.shape[1])
    sought = (np.arange(len(strands))[:, None] << 32) + hours_min
    lookup = ints(np.searchsorted((strand << 32) + end_min, sought, "right"))
    never = np.zeros(len(sector), bool)
    switches = _indexed(
        len(periods.unit),
        merged(sector, sector[window]),
        merged(first, low),
        merged(last, high),
        merged(never, low > first[window]),
        merged(never, high < last[window]),
    )
    start_min, capacity = merged(counts.start_min, start_min), merged(counts.capacity, capacity)
    counts = Counts(strand, start_min, end_min, capacity, counts.origin_min, lookup)
    return Limits(strands, counts, route_stays(day, strands), limits.request), switches


def _pieces(windows: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints]:
    """Each run of a window's periods but the whole: the window, and the run's first and last."""
    sizes = last[windows] - first[windows] + 1
    require(
        int((sizes * sizes).sum()) <= MAX_COUNTS,
        "Openings could cut the sectors' long windows in too many ways. Give those limits a "
        "shorter per_min, or plan without --configure.",
    )
    window, low = np.repeat(windows, sizes), ranges(first[windows], sizes)
    sizes = last[window] - low + 1
    window, low, high = np.repeat(window, sizes), np.repeat(low, sizes), ranges(low, sizes)
    is_piece = (low > first[window]) | (high < last[window])
    return window[is_piece], low[is_piece], high[is_piece]


def _indexed(
    period_count: int, sector: Ints, first: Ints, last: Ints, before: Bools, after: Bools
) -> Switches:
    sizes = np.where(sector == ALWAYS, 0, last + after - first + before + 1)
    period = ranges(first - before, sizes)
    touched = np.repeat(np.arange(len(sector)), sizes)[np.argsort(period, kind="stable")]
    touched_start = offsets(np.bincount(period, minlength=period_count))
    return Switches(sector, first, last, before, after, touched_start, touched)


@compiled
def holds(
    switches: Switches, opens: Bools, scheme: Ints, count: int, period: int, is_open: bool
) -> bool:
    """Under the scheme, but with its sector open or not in one period, unless that is -1."""
    sector, first, last = switches.sector[count], switches.first[count], switches.last[count]
    if sector == ALWAYS:
        return True
    for other in range(
        first - switches.closed_before[count], last + switches.closed_after[count] + 1
    ):
        if (is_open if other == period else opens[scheme[other], sector]) != (
            first <= other <= last
        ):
            return False
    return True


@compiled
def holding(switches: Switches, opens: Bools, scheme: Ints) -> Bools:
    """Which counts the scheme has."""
    found = np.empty(len(switches.sector), np.bool_)
    for count in range(len(found)):
        found[count] = holds(switches, opens, scheme, count, -1, False)
    return found

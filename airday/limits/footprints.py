"""Which counts a route is in, for a range of departure minutes at once.

A flight is in a count if one of its stays overlaps the window. An entry is a stay of one minute.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airday.limits.counts import Counts
from airday.system.arrays import Ints, offsets
from airday.system.compiling import compiled, inlined
from airday.system.crew import Crew

NEVER_MIN = -(10**6)
SPANS_PER_STAY = 8


class Stays(NamedTuple):
    """Each route's stays in each strand of a limit, take-off and landing included.

    Route r has the stays from `start[r]` to `start[r + 1]`. Times are minutes after take-off, and
    `exit_min` is the first minute outside. `previous_min` is the latest exit of the route's earlier
    stays in the same strand, or NEVER_MIN.
    """

    start: Ints
    strand: Ints
    entry_min: Ints
    exit_min: Ints
    previous_min: Ints


class Footprints(NamedTuple):
    """Journey j has the spans from `start[j]` to `start[j + 1]`.

    A span says that the journey is in `count` if its delay is from `first` to `last` minutes.
    Spans of one count never overlap, so a re-entry counts once.
    """

    start: Ints
    count: NDArray[np.int32]  # type: ignore[assignment]
    first: NDArray[np.int16]
    last: NDArray[np.int16]


def footprints(counts: Counts, stays: Stays, journeys: Ints, crew: Crew) -> Footprints:
    """A journey is a route, a departure, and its least and most delay. Route -1 has no spans."""

    def trace(first: int, end: int) -> Footprints:
        routes, start = journeys[first:end, 0], np.zeros(end - first + 1, np.int64)
        # Usually room enough. If not, the first pass has counted the spans.
        room = SPANS_PER_STAY * int(
            (stays.start[routes + 1] - stays.start[routes])[routes >= 0].sum()
        )
        while True:
            spans = Footprints(
                start, np.empty(room, np.int32), np.empty(room, np.int16), np.empty(room, np.int16)
            )
            _trace(counts, stays, journeys[first:end], spans)
            if (size := start[-1]) <= room:
                return Footprints._make([start, *(column[:size].copy() for column in spans[1:])])
            room = int(size)

    starts, *columns = zip(*crew.each_block(trace, len(journeys)), strict=True)
    sizes = np.concatenate([np.diff(start) for start in starts])
    return Footprints(offsets(sizes), *map(np.concatenate, columns))


@compiled
def _trace(counts: Counts, stays: Stays, journeys: Ints, out: Footprints) -> None:
    size = 0
    for journey in range(len(journeys)):
        own, departure_min, earliest_min, latest_min = journeys[journey]
        spread_min = latest_min - earliest_min
        for stay in range(stays.start[own], stays.start[own + 1]):
            strand, leaves_min = stays.strand[stay], departure_min + earliest_min
            entry_min, exit_min = (
                leaves_min + stays.entry_min[stay],
                leaves_min + stays.exit_min[stay],
            )
            previous_min = leaves_min + stays.previous_min[stay]
            for count in range(_first_ending_after(counts, strand, entry_min), len(counts.strand)):
                start_min = counts.start_min[count]
                if counts.strand[count] != strand or start_min >= exit_min + spread_min:
                    break
                first = max(start_min - exit_min + 1, 0)
                # From the minute that an earlier stay reaches this window too, that one counts.
                end = min(
                    counts.end_min[count] - entry_min, start_min - previous_min + 1, spread_min + 1
                )
                if first < end:
                    if size < len(out.count):
                        out.count[size], out.first[size] = count, earliest_min + first
                        out.last[size] = earliest_min + end - 1
                    size += 1
        out.start[journey + 1] = size


@compiled
def add_loads(
    counts: Counts, stays: Stays, route: Ints, departure_min: Ints, flights: Ints, load: Ints
) -> None:
    """Add each journey's `flights` to its counts. It lists no spans, so needs no memory."""
    for journey in range(len(route)):
        for stay in range(stays.start[route[journey]], stays.start[route[journey] + 1]):
            strand, leaves_min = stays.strand[stay], departure_min[journey]
            entry_min, exit_min = (
                leaves_min + stays.entry_min[stay],
                leaves_min + stays.exit_min[stay],
            )
            previous_min = leaves_min + stays.previous_min[stay]
            for count in range(_first_ending_after(counts, strand, entry_min), len(counts.strand)):
                if counts.strand[count] != strand or counts.start_min[count] >= exit_min:
                    break
                if counts.end_min[count] > entry_min and counts.start_min[count] >= previous_min:
                    load[count] += flights[journey]


@inlined
def _first_ending_after(counts: Counts, strand: int, minute: int) -> int:
    """Or, in the last hour, an earlier one. Occupancy has sixty an hour, which are bisected."""
    last_hour = counts.lookup.shape[1] - 1
    hour = min(max(minute - counts.origin_min, 0) // 60, last_hour)
    low, high = counts.lookup[strand, hour], counts.lookup[strand, min(hour + 1, last_hour)]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if counts.end_min[middle] <= minute else (low, middle)
    return int(low)

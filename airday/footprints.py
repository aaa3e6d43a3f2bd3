"""Which capacity-hours a route enters, for a range of departure minutes at once.

This is the only place that decides what counts towards a load.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airday.hours import Hours
from airday.system.arrays import Ints
from airday.system.compiling import compiled

NEVER_MIN = -(10**6)


class Events(NamedTuple):
    """Each route's entries into places that have a capacity, take-off and landing included.

    Route r has the events from `start[r]` to `start[r + 1]`. `previous_min` is the route's last
    earlier entry into the same place, or NEVER_MIN.
    """

    start: Ints
    place: Ints
    offset_min: Ints
    previous_min: Ints


class Footprints(NamedTuple):
    """Journey j has the spans from `start[j]` to `start[j + 1]`.

    A span says that the journey enters `hour` if it leaves from `first` to `last` minutes after
    its earliest departure. Spans of one hour never overlap, so a re-entry counts once.
    """

    start: Ints
    hour: NDArray[np.int32]
    first: NDArray[np.int16]
    last: NDArray[np.int16]


def footprints(
    hours: Hours, events: Events, route: Ints, earliest_min: Ints, spread_min: int
) -> Footprints:
    """The footprints of journeys that each leave up to `spread_min` after `earliest_min`."""
    start = np.zeros(len(route) + 1, np.int64)
    # Usually room enough. If not, the first pass has counted the spans.
    room = int(np.diff(events.start)[route].sum()) * min(1 + (spread_min + 59) // 60, 3)
    while True:
        ends = (np.empty(room, np.int16) for _ in range(2))
        spans = Footprints(start, np.empty(room, np.int32), *ends)
        _trace(hours, events, route, earliest_min, spread_min, spans)
        if (count := start[-1]) <= room:
            return Footprints(start, spans.hour[:count], spans.first[:count], spans.last[:count])
        room = int(count)


@compiled
def _trace(
    hours: Hours, events: Events, route: Ints, earliest_min: Ints, spread_min: int, out: Footprints
) -> None:
    count = 0
    for journey in range(len(route)):
        for event in range(events.start[route[journey]], events.start[route[journey] + 1]):
            place = events.place[event]
            entry_min = earliest_min[journey] + events.offset_min[event]
            previous_min = earliest_min[journey] + events.previous_min[event]
            clock_hour = min(max(entry_min - hours.origin_min, 0) // 60, hours.lookup.shape[1] - 1)
            for hour in range(hours.lookup[place, clock_hour], len(hours.place)):
                start_min = hours.start_min[hour]
                if hours.place[hour] != place or start_min > entry_min + spread_min:
                    break
                first = max(start_min - entry_min, 0)
                # From the minute that the previous entry falls in this hour too, that one counts.
                end = min(hours.end_min[hour] - entry_min, start_min - previous_min, spread_min + 1)
                if first < end:
                    if count < len(out.hour):
                        out.hour[count], out.first[count], out.last[count] = hour, first, end - 1
                    count += 1
        out.start[journey + 1] = count

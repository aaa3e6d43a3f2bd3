"""From trajectories to the counts that they are in. Compiled, since there are millions of spans."""

import numpy as np

from airday.limits.footprints import NEVER_MIN, Footprints
from airday.plans.trajectories import delay_of, routing_of
from airday.system.arrays import Ints
from airday.system.compiling import compiled


@compiled
def entries_of(spans: Footprints, chosen: Ints) -> tuple[Ints, Ints]:
    room = 0
    for trajectory in chosen:
        room += spans.start[routing_of(trajectory) + 1] - spans.start[routing_of(trajectory)]
    start, count = np.zeros(len(chosen) + 1, np.int64), np.empty(room, np.int64)
    size = 0
    for row in range(len(chosen)):
        routing, delay_min = routing_of(chosen[row]), delay_of(chosen[row])
        for span in range(spans.start[routing], spans.start[routing + 1]):
            if spans.first[span] <= delay_min <= spans.last[span]:
                count[size] = spans.count[span]
                size += 1
        start[row + 1] = size
    return start, count[:size]


@compiled
def load_of(spans: Footprints, chosen: Ints, count_total: int) -> Ints:
    load = np.zeros(count_total, np.int64)
    for trajectory in chosen:
        routing, delay_min = routing_of(trajectory), delay_of(trajectory)
        for span in range(spans.start[routing], spans.start[routing + 1]):
            load[spans.count[span]] += (spans.first[span] <= delay_min) & (
                delay_min <= spans.last[span]
            )
    return load


@compiled
def changes_of(
    spans: Footprints, old: Ints, new: Ints, start: Ints, count_total: int
) -> tuple[Ints, np.ndarray, np.ndarray]:
    """Each row's size, and the counts and changes of all rows."""
    room = 1
    for move in range(start[0], start[-1]):
        for routing in (routing_of(old[move]), routing_of(new[move])):
            room += spans.start[routing + 1] - spans.start[routing]
    count, change = np.empty(room, np.int32), np.empty(room, np.int32)
    sizes, tally, size = np.zeros(len(start) - 1, np.int64), np.zeros(count_total, np.int32), 0
    for row in range(len(sizes)):
        end = size
        for move in range(start[row], start[row + 1]):
            was, old_min = routing_of(old[move]), delay_of(old[move])
            now, new_min = routing_of(new[move]), delay_of(new[move])
            # On one route, a single pass finds the few counts that differ.
            for turn in range(1 + (was != now)):
                routing = was if turn else now
                entered = new_min if routing == now else NEVER_MIN
                left = old_min if routing == was else NEVER_MIN
                for span in range(spans.start[routing], spans.start[routing + 1]):
                    first, last = spans.first[span], spans.last[span]
                    flights = int((first <= entered) & (entered <= last)) - int(
                        (first <= left) & (left <= last)
                    )
                    if flights:
                        tally[spans.count[span]] += flights
                        count[end] = spans.count[span]
                        end += 1
        first_entry = size
        for entry in range(first_entry, end):
            net = tally[count[entry]]
            if net != 0:
                tally[count[entry]] = 0
                count[size], change[size] = count[entry], net
                size += 1
        sizes[row] = size - first_entry
    return sizes, count[:size].copy(), change[:size].copy()

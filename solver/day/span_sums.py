"""From trajectories to the counts that they are in. Compiled, since there are millions of spans."""

import numpy as np

from airday.limits.footprints import Footprints
from airday.system.arrays import Ints
from airday.system.compiling import compiled


@compiled
def entries_of(spans: Footprints, slot_count: int, chosen: Ints) -> tuple[Ints, Ints]:
    room = 0
    for trajectory in chosen:
        room += spans.start[trajectory // slot_count + 1] - spans.start[trajectory // slot_count]
    start, count = np.zeros(len(chosen) + 1, np.int64), np.empty(room, np.int64)
    size = 0
    for row in range(len(chosen)):
        option, slot = divmod(chosen[row], slot_count)
        for span in range(spans.start[option], spans.start[option + 1]):
            if spans.first[span] <= slot <= spans.last[span]:
                count[size] = spans.count[span]
                size += 1
        start[row + 1] = size
    return start, count[:size]


@compiled
def load_of(spans: Footprints, slot_count: int, chosen: Ints, count_total: int) -> Ints:
    load = np.zeros(count_total, np.int64)
    for trajectory in chosen:
        option, slot = divmod(trajectory, slot_count)
        for span in range(spans.start[option], spans.start[option + 1]):
            load[spans.count[span]] += (spans.first[span] <= slot) & (slot <= spans.last[span])
    return load


@compiled
def changes_of(
    spans: Footprints, slot_count: int, old: Ints, new: Ints, start: Ints, count_total: int
) -> tuple[Ints, np.ndarray, np.ndarray]:
    """Each row's size, and the counts and changes of all rows."""
    room = 1
    for move in range(start[0], start[-1]):
        for option in (old[move] // slot_count, new[move] // slot_count):
            room += spans.start[option + 1] - spans.start[option]
    count, change = np.empty(room, np.int32), np.empty(room, np.int32)
    sizes, tally, size = np.zeros(len(start) - 1, np.int64), np.zeros(count_total, np.int32), 0
    for row in range(len(sizes)):
        end = size
        for move in range(start[row], start[row + 1]):
            was, old_slot = divmod(old[move], slot_count)
            now, new_slot = divmod(new[move], slot_count)
            # On one route, a single pass finds the few counts that differ.
            for turn in range(1 + (was != now)):
                option = was if turn else now
                entered = new_slot if option == now else -1
                left = old_slot if option == was else -1
                for span in range(spans.start[option], spans.start[option + 1]):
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

"""The baseline that flow managers know: ground delay only, first planned, first served.

In an overloaded hour the flights that planned to enter first keep their places, and the others wait
on the ground until they enter after it. A flight that meets several takes the longest wait.
"""

import numpy as np

from airday.footprints import footprints
from airday.rules import MAX_WINDOW_MIN
from airday.system.arrays import Ints, ranges, run_starts
from airday.traffic import Traffic


def slot_delays_min(traffic: Traffic, turnaround_min: int) -> Ints:
    """A flight that is pinned, or would wait over a day, keeps its place, overload or not."""
    hours, request = traffic.hours, traffic.request
    inbound, outbound, _ = (part[: None if turnaround_min else 0] for part in traffic.connections)
    slack_min = traffic.connections.slack_min(turnaround_min)[: len(inbound)]
    longest_min = np.where(traffic.is_pinned, 0, MAX_WINDOW_MIN)
    while (over := longest_min[inbound] > longest_min[outbound] + slack_min).any():
        longest_min[inbound[over]] = (longest_min[outbound] + slack_min)[over]

    delay_min = np.zeros(traffic.flight_count, np.int64)
    last_entry_min = max(int(traffic.events.offset_min.max(initial=0)), 0)
    clock_hour, sweeps_from = hours.start_min // 60, np.iinfo(np.int64).min
    has_moved = False
    # Hour by hour. A wait moves a flight's earlier entries too, so the day is swept until it holds.
    while True:
        load = traffic.load(request._replace(departure_min=request.departure_min + delay_min))
        waiting = clock_hour[(load > hours.capacity) & (clock_hour >= sweeps_from)]
        if len(waiting) == 0 and not has_moved:
            return delay_min
        if len(waiting) == 0:
            sweeps_from, has_moved = np.iinfo(np.int64).min, False
            continue
        now = waiting.min()
        leaves_min = request.departure_min + delay_min
        near = np.flatnonzero(
            (leaves_min < 60 * now + 60) & (leaves_min + last_entry_min >= 60 * now)
        )
        while _hold_back(traffic, near, clock_hour == now, delay_min, longest_min):
            has_moved = True
            while (short := delay_min[outbound] < delay_min[inbound] - slack_min).any():
                delay_min[outbound[short]] = (delay_min[inbound] - slack_min)[short]
        sweeps_from = now + 1


def _hold_back(
    traffic: Traffic, flights: Ints, is_now: np.ndarray, delay_min: Ints, longest_min: Ints
) -> bool:
    """Delay those who come too late for a place in one of these hours. False if there are none."""
    hours, request = traffic.hours, traffic.request
    leaves_min = request.departure_min[flights] + delay_min[flights]
    spans = footprints(hours, traffic.events, request.route[flights], leaves_min, 60)
    entry = np.flatnonzero((spans.first == 0) & is_now[spans.hour])
    flight, hour = flights[np.searchsorted(spans.start, entry, "right") - 1], spans.hour[entry]
    needed_min = delay_min[flight] + spans.last[entry] + 1
    can_wait = needed_min <= longest_min[flight]
    # The longer a flight would have to wait from its request, the earlier it planned to enter.
    order = np.lexsort((flight, -needed_min, can_wait, hour))
    sizes = np.diff(run_starts(hour[order].astype(np.int64)))
    turn = ranges(np.zeros_like(sizes), sizes)
    late = order[(turn >= hours.capacity[hour[order]]) & can_wait[order]]
    np.maximum.at(delay_min, flight[late], needed_min[late])
    return len(late) > 0

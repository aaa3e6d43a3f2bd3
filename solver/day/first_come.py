"""A baseline: ground delay only, first planned, first served.

In an overloaded window the flights that planned to enter first keep their places, and the others
wait on the ground until they enter after it. A flight that meets several takes the longest wait.
"""

from itertools import pairwise

import numpy as np

from airday.day.plan import Plan
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.plans.waits import longest_waits_min, pass_on
from airday.system.arrays import Ints, ranges, run_starts


def slot_delays_min(traffic: Traffic, rules: Rules) -> Ints:
    """A flight that would wait longer than it may, or over a day, keeps its place anyway."""
    limits, queue = traffic.limits, _Queue(traffic, rules)
    # Fixed windows take their turns by the clock hour, and sliding ones by the minute.
    start_min = limits.counts.start_min
    turn = np.where(limits.is_of_sliding_series, start_min, start_min // 60 * 60)
    order = np.argsort(turn, kind="stable")
    turns = [order[first:end] for first, end in pairwise(run_starts(turn[order]).tolist())]
    # A wait moves a flight's earlier entries too, so the day is swept until it holds.
    has_moved = True
    while has_moved:
        has_moved = False
        for counts in turns:
            while queue.hold_back(counts):
                has_moved = True
    return queue.delay_min


class _Queue:
    def __init__(self, traffic: Traffic, rules: Rules) -> None:
        self._limits, self._request = traffic.limits, traffic.request
        self._passages = self._limits.passages(self._request)
        self._load = self._limits.requested_load.copy()
        self.delay_min = np.zeros(traffic.flight_count, np.int64)
        self._ties, self._longest_min = traffic.ties(rules), longest_waits_min(traffic, rules)

    def hold_back(self, counts: Ints) -> bool:
        """Delay those who come too late for a place in one of these. False if there are none."""
        capacity = self._limits.capacity
        if len(overloaded := counts[self._load[counts] > capacity[counts]]) == 0:
            return False
        count, flight, needed_min = self._flights_in(overloaded)
        can_wait = needed_min <= self._longest_min[flight]
        # The longer a flight would have to wait from its request, the earlier it planned to enter.
        order = np.lexsort((flight, -needed_min, can_wait, count))
        sizes = np.diff(run_starts(count[order]))
        place = ranges(np.zeros_like(sizes), sizes)
        late = order[(place >= capacity[count[order]]) & can_wait[order]]
        delay_min = self.delay_min.copy()
        np.maximum.at(delay_min, flight[late], needed_min[late])
        self._take(delay_min)
        return len(late) > 0

    def _flights_in(self, counts: Ints) -> tuple[Ints, Ints, Ints]:
        """Each count and flight in it, with the delay at which that stay is no longer counted."""
        windows, passages = self._limits.counts, self._passages
        sizes = np.diff(passages.start)[windows.strand[counts]]
        stay, count = (
            ranges(passages.start[windows.strand[counts]], sizes),
            np.repeat(counts, sizes),
        )
        flight, start_min = passages.flight[stay], windows.start_min[count]
        needed_min = np.minimum(
            windows.end_min[count] - passages.entry_min[stay],
            start_min - passages.previous_min[stay] + 1,
        )
        delay_min = self.delay_min[flight]
        is_in = (start_min - passages.exit_min[stay] < delay_min) & (delay_min < needed_min)
        return count[is_in], flight[is_in], needed_min[is_in]

    def _take(self, delay_min: Ints) -> None:
        """Pass the new waits on through turnarounds and transfers, and move the loads."""
        pass_on(self._ties, delay_min)
        moved = np.flatnonzero(delay_min != self.delay_min)
        for delays_min, flights in ((self.delay_min, -1), (delay_min, 1)):
            plan = Plan(
                self._request.departure_min[moved] + delays_min[moved], self._request.route[moved]
            )
            self._limits.add_load(plan, np.full(len(moved), flights), self._load)
        self.delay_min = delay_min

"""An imitation of the Network Manager's slot allocation, CASA, whose exact rules are not public.

Each hotspot of entries gets a regulation, which cuts time into slots at its limit's rate. Flights
take them in the order in which they plan to enter, and wait on the ground. A flight in several
regulations takes the longest wait. Hotspots that the waits cause get regulations in turn, and
a flight that they push into a closure takes a slot that is still free. A regulation is not shared
out again otherwise: flights would leave slot after slot unused, and its queue would never clear.
"""

import sys
from bisect import bisect_right
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import capacities_in_force
from airday.day.limit import Limit, is_occupancy
from airday.day.plan import Plan
from airday.limits.hotspots import hotspots_in
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.plans.waits import longest_waits_min, pass_on
from airday.system.arrays import Ints, ints
from airday.tables.times import epoch_minutes, utc_times

# A start, an end and a capacity. Times are minutes since 1970.
Rate = tuple[int, int, int]


class Allocation(NamedTuple):
    """For each flight its delay, and the row of its most penalising regulation, or -1.

    A flight that waits only for another has that one's. `regulations` has the columns of a Limit,
    and start, end and capacity.
    """

    delay_min: Ints
    regulation: Ints
    regulations: pd.DataFrame


def casa(traffic: Traffic, rules: Rules) -> Allocation:
    limits, ties = traffic.limits, traffic.ties(rules)
    strands = {limit: n for n, limit in enumerate(Limit.each(limits.strands))}
    rates, longest_min = _rates(capacities_in_force(traffic.day)), longest_waits_min(traffic, rules)
    queues = {limit: _Queue(limit, rates[limit]) for limit in strands}
    regulations: list[_Regulation] = []
    delay_min, cause = np.zeros_like(longest_min), np.full_like(longest_min, -1)
    waited_min = np.full_like(delay_min, -1)
    while not np.array_equal(delay_min, waited_min):
        plan = Plan(traffic.request.departure_min + delay_min, traffic.request.route)
        passages, waited_min = limits.passages(plan), delay_min.copy()
        hotspots, can_wait_min = _unregulated(traffic, plan, queues), longest_min - waited_min
        for limit, queue in queues.items():
            if limit in hotspots or (queue.regulations and queue.closures):
                stays = slice(*passages.start[strands[limit] : strands[limit] + 2])
                flight, entry_min = passages.flight[stays], passages.entry_min[stays]
                entries = np.column_stack([entry_min, flight, can_wait_min[flight]])
                entries = entries[np.lexsort((flight, entry_min))]
                for own, wait_min, number in queue.waits(
                    entries, hotspots.get(limit, []), regulations
                ):
                    if waited_min[own] + wait_min > delay_min[own]:
                        delay_min[own], cause[own] = waited_min[own] + wait_min, number
        pass_on(ties, delay_min, cause)
    table = pd.DataFrame([found.limit for found in regulations], columns=Limit.columns())
    table = table.assign(
        start=utc_times(ints([found.start_min for found in regulations])),
        end=utc_times(ints([found.end_min for found in regulations])),
        capacity=ints([found.capacity for found in regulations]),
    )
    return Allocation(delay_min, cause, table)


def slots(rates: list[Rate], per_min: int, from_min: int) -> Iterator[tuple[int, int]]:
    """Each slot's start and end. Once no rate holds, there are as many as are needed."""
    for start_min, end_min, capacity in rates:
        if start_min > from_min:
            break
        if end_min <= from_min:
            continue
        first_min, from_min = from_min, end_min
        for k in count() if capacity else ():
            opens_min, next_min = (first_min + n * per_min // capacity for n in (k, k + 1))
            if opens_min >= end_min:
                break
            yield opens_min, min(max(next_min, opens_min + 1), end_min)
    while True:
        yield from_min, sys.maxsize


class _Regulation:
    """It lasts until its queue has cleared, so its end moves as flights take slots."""

    def __init__(self, queue: "_Queue", start_min: int, end_min: int, number: int) -> None:
        self.limit, self.start_min, self.end_min, self.number = (
            queue.limit,
            start_min,
            end_min,
            number,
        )
        self.capacity = next((most for _, end, most in queue.rates if end > start_min), 0)
        self.served: set[int] = set()
        self._unopened = slots(queue.rates, queue.limit.per_min, start_min)
        self._free: list[tuple[int, int]] = []

    def take_slot(self, flight: int, entry_min: int) -> int:
        """The first free one that has not ended by then. Returns its start."""
        while not self._free or self._free[-1][1] <= entry_min:
            self._free.append(next(self._unopened))
        self.served.add(flight)
        return self._free.pop(bisect_right(self._free, entry_min, key=lambda slot: slot[1]))[0]


class _Queue:
    """One limit's regulations, in order of time."""

    def __init__(self, limit: Limit, rates: list[Rate]) -> None:
        self.limit, self.rates, self.regulations = limit, rates, list[_Regulation]()
        self.closures = [(start, end) for start, end, capacity in rates if capacity == 0]

    def waits(
        self, entries: Ints, hotspots: list[tuple[int, int]], every: list[_Regulation]
    ) -> Iterator[tuple[int, int, int]]:
        """Each flight that takes a slot now, its wait, and the regulation's place among `every`.

        `entries` has, in order of time, a minute, a flight, and how long that can still wait.
        """
        earlier, self.regulations = self.regulations, []
        while hotspots or earlier:
            is_new = bool(hotspots) and (not earlier or hotspots[0][0] < earlier[0].start_min)
            if is_new:
                every.append(regulation := _Regulation(self, *hotspots.pop(0), len(every)))
                for entry_min, flight, _ in entries[entries[:, 2] == 0].tolist():
                    if entry_min >= regulation.start_min and not self._is_closed(entry_min):
                        regulation.take_slot(flight, entry_min)
            else:
                regulation = earlier.pop(0)
            self.regulations.append(regulation)
            next_min = earlier[0].start_min if earlier else sys.maxsize
            for row in range(
                int(np.searchsorted(entries[:, 0], regulation.start_min)), len(entries)
            ):
                entry_min, flight, can_wait_min = entries[row].tolist()
                while is_new and hotspots and hotspots[0][0] < regulation.end_min:
                    regulation.end_min = max(regulation.end_min, hotspots.pop(0)[1])
                if entry_min >= regulation.end_min:
                    break
                if can_wait_min and (
                    (is_new and flight not in regulation.served) or self._is_closed(entry_min)
                ):
                    # A queue that reaches the next regulation joins that one's.
                    slot_min = min(regulation.take_slot(flight, entry_min), next_min)
                    wait_min = min(max(slot_min - entry_min, 0), can_wait_min)
                    cleared_min = min(entry_min + wait_min + 1, next_min)
                    regulation.end_min = max(regulation.end_min, cleared_min)
                    yield flight, wait_min, regulation.number

    def _is_closed(self, minute: int) -> bool:
        return any(start <= minute < end for start, end in self.closures)


def _rates(capacities: pd.DataFrame) -> dict[Limit, list[Rate]]:
    """Rows that follow each other at one capacity are one rate."""
    rows, rates = capacities.sort_values("start", kind="stable"), dict[Limit, list[Rate]]()
    columns = epoch_minutes(rows["start"]), epoch_minutes(rows["end"]), ints(rows["capacity"])
    for limit, (start, end, capacity) in zip(
        Limit.each(rows), np.column_stack(columns).tolist(), strict=True
    ):
        own = rates.setdefault(limit, [])
        if own and own[-1][1:] == (start, capacity):
            start = own.pop()[0]
        own.append((start, end, capacity))
    return rates


def _unregulated(
    traffic: Traffic, plan: Plan, queues: dict[Limit, _Queue]
) -> dict[Limit, list[tuple[int, int]]]:
    """Each limit's hotspots of entries in order of time, without what a regulation reaches into."""
    limits, load = traffic.limits, traffic.limits.load(plan)
    over = limits.table(np.flatnonzero(load > limits.capacity), load=load)
    over = over[~is_occupancy(over)]
    is_new = [
        not any(start < old.end_min and old.start_min < end for old in queues[limit].regulations)
        for limit, start, end in _periods(over)
    ]
    found: dict[Limit, list[tuple[int, int]]] = {}
    for limit, start, end in sorted(_periods(hotspots_in(over[np.array(is_new, bool)], "load"))):
        found.setdefault(limit, []).append((start, end))
    return found


def _periods(rows: pd.DataFrame) -> Iterator[tuple[Limit, int, int]]:
    times = (epoch_minutes(rows[edge]).tolist() for edge in ("start", "end"))
    return zip(Limit.each(rows), *times, strict=True)

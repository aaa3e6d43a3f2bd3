"""Which flights can be cancelled together, without leaving an aircraft at the wrong airport.

A cancelled flight leaves its aircraft *parked* where it is, unless that is where the flight would
have taken it. Its next flight can then only be cancelled too. A parking place is numbered within
its chain of connected flights, and 0 means that the aircraft is where the schedule has it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from airday.day.plan import Plan
from airday.plans.traffic import Ties, Traffic
from airday.system.arrays import Bools, Ints, ints


class Cancellings(NamedTuple):
    """Each way to cancel a flight, by where its aircraft is parked before and after."""

    flight: Ints
    parked_before: Ints
    parked_after: Ints


def cancellings(traffic: Traffic, turnaround_min: int, may_cancel: Bools) -> Cancellings:
    rows = []
    for flights, airports in _runs(traffic, turnaround_min, may_cancel):
        number = {airport: airports.index(airport) + 1 for airport in airports}
        for n, flight in enumerate(flights):
            for airport in dict.fromkeys(airports[: n + 1]):
                before, after = (
                    number[airport] * (at not in (airport, -1)) for at in airports[n : n + 2]
                )
                rows.append((flight, before, after))
    return Cancellings._make(ints(rows).reshape(-1, 3).T)


def ties_across(traffic: Traffic, turnaround_min: int, may_cancel: Bools) -> Ties:
    """The turnarounds that arise where all flights between two others are cancelled."""
    before, after = traffic.neighbours(turnaround_min)
    pairs = [
        (before[first], after[flights[end - 1]])
        for flights, airports in _runs(traffic, turnaround_min, may_cancel)
        for start, first in enumerate(flights)
        for end in range(start + 1, len(airports))
        if before[first] >= 0 and airports[start] == airports[end]
    ]
    return traffic.connecting(*ints(pairs).reshape(-1, 2).T).ties(turnaround_min)


def stranding(traffic: Traffic, turnaround_min: int, plan: Plan) -> Ints:
    """The flights that the plan flies, although their aircraft is at another airport."""
    after = traffic.neighbours(turnaround_min)[1]
    runs = _runs(traffic, turnaround_min, plan.is_cancelled)
    return ints([after[run[-1]] for run, airports in runs if airports[-1] not in (airports[0], -1)])


def _runs(
    traffic: Traffic, turnaround_min: int, is_in: Bools
) -> Iterator[tuple[list[int], list[int]]]:
    """Each longest run of connected flights among these, and the airports along it.

    After its last flight an aircraft may be anywhere, which is airport -1.
    """
    if not is_in.any():
        return
    before, after = traffic.neighbours(turnaround_min)
    firsts = np.flatnonzero(is_in & ((before < 0) | ~is_in[before]))
    origin, following = traffic.airport_numbers("origin").tolist(), after.tolist()
    for first in firsts.tolist():
        run = [first]
        while (next_ := following[run[-1]]) >= 0 and is_in[next_]:
            run.append(next_)
        yield run, [*(origin[flight] for flight in run), origin[next_] if next_ >= 0 else -1]

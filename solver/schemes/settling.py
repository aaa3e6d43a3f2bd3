"""The best scheme for a plan that stays as it is."""

import numpy as np

from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled
from airday.units.schemes import Periods
from airday.units.switched_counts import Switches, holds

# Among equal schemes: fewer sectors, then fewer changes along the day, then the day's own.
SECTOR_TIE, CHANGE_TIE, OWN_TIE = 1e-4, 1e-6, 1e-9


def settled_scheme(
    periods: Periods,
    switches: Switches,
    scheme: Ints,
    over: Ints,
    hour_cost: float,
    excess_cost: float,
) -> Ints:
    """No one period gains by another configuration. `over` is load less capacity, by count."""
    scheme, sector_cost = scheme.copy(), hour_cost * periods.staffed_hours + SECTOR_TIE
    while _choose_each(periods, switches, scheme, over, sector_cost, excess_cost):
        pass
    return scheme


@compiled
def touched_by(switches: Switches, period: int) -> Ints:
    """The counts that the period bears on."""
    return switches.touched[switches.touched_start[period] : switches.touched_start[period + 1]]


@compiled
def configuration_excess(
    periods: Periods, switches: Switches, scheme: Ints, over: Ints, period: int
) -> Ints:
    """Under each of the unit's configurations, of the counts that the period bears on."""
    if_open, if_closed = np.zeros(periods.opens.shape[1], np.int64), 0
    for count in touched_by(switches, period):
        if over[count] > 0:
            closed = over[count] * holds(switches, periods.opens, scheme, count, period, False)
            opened = over[count] * holds(switches, periods.opens, scheme, count, period, True)
            if_open[switches.sector[count]] += opened - closed
            if_closed += closed
    first = periods.first_configuration[periods.unit[period]]
    excess = np.full(periods.first_configuration[periods.unit[period] + 1] - first, if_closed)
    for own in range(len(excess)):
        for sector in range(len(if_open)):
            excess[own] += if_open[sector] * periods.opens[first + own, sector]
    return excess


@compiled
def _choose_each(
    periods: Periods,
    switches: Switches,
    scheme: Ints,
    over: Ints,
    sector_cost: Floats,
    excess_cost: float,
) -> bool:
    has_changed = False
    for period in range(len(scheme)):
        if periods.max_sectors[period] == 0:
            continue
        excess = configuration_excess(periods, switches, scheme, over, period)
        first = periods.first_configuration[periods.unit[period]]
        best, least = scheme[period], np.inf
        for other in range(first, first + len(excess)):
            added = excess[other - first] - excess.min()
            cost = excess_cost * added + sector_cost[period] * periods.size[other]
            is_better = cost < least or (cost == least and other == scheme[period])
            if is_better and periods.size[other] <= periods.max_sectors[period]:
                best, least = other, cost
        has_changed |= best != scheme[period]
        scheme[period] = best
    return has_changed


def steadied_scheme(periods: Periods, switches: Switches, scheme: Ints, over: Ints) -> Ints:
    """With as many sectors in each period and no more excess, but with fewer changes."""
    scheme = scheme.copy()
    bounds = np.searchsorted(periods.unit, np.arange(len(periods.first_configuration)))
    for first, end in zip(bounds[:-1].tolist(), bounds[1:].tolist(), strict=True):
        _steady(periods, switches, scheme, over, first, end)
    return scheme


@compiled
def _steady(
    periods: Periods, switches: Switches, scheme: Ints, over: Ints, first: int, end: int
) -> None:
    """The shortest path through one unit's periods. The last column stands for nothing open."""
    lowest = periods.first_configuration[periods.unit[first]]
    width = periods.first_configuration[periods.unit[first] + 1] - lowest
    cost = np.full((end - first + 1, width + 1), np.inf)
    cost[0] = 0.0
    for period in range(first, end):
        before = cost[period - first]
        now = scheme[period] - lowest if scheme[period] >= 0 else width
        excess = configuration_excess(periods, switches, scheme, over, period)
        for own in range(width + 1):
            is_equal = own == now or (
                periods.max_sectors[period] > 0
                and own < width
                and periods.size[lowest + own] == periods.size[lowest + now]
                and excess[own] <= excess[now]
            )
            if is_equal:
                changes = min(before[own], before.min() + CHANGE_TIE)
                is_foreign = lowest + own != periods.own[period]
                cost[period - first + 1, own] = changes + OWN_TIE * is_foreign
    path = np.empty(end - first, np.int64)
    own = int(np.argmin(cost[-1]))
    for step in range(end - first, 0, -1):
        path[step - 1] = lowest + own if own < width else -1
        if cost[step - 1, own] > cost[step - 1].min() + CHANGE_TIE:
            own = int(np.argmin(cost[step - 1]))
    # A window across two periods can make their choices clash, so each run is tried by itself.
    start = 0
    for stop in range(1, end - first + 1):
        if stop == end - first or path[stop] != path[start]:
            taken = path[start]
            _take_if_no_worse(periods, switches, scheme, over, first + start, first + stop, taken)
            start = stop


@compiled
def _take_if_no_worse(
    periods: Periods, switches: Switches, scheme: Ints, over: Ints, first: int, end: int, taken: int
) -> None:
    old, added = scheme[first:end].copy(), 0
    lowest = periods.first_configuration[periods.unit[first]]
    for period in range(first, end):
        if scheme[period] != taken:
            excess = configuration_excess(periods, switches, scheme, over, period)
            added += excess[taken - lowest] - excess[scheme[period] - lowest]
            scheme[period] = taken
    if added > 0:
        scheme[first:end] = old

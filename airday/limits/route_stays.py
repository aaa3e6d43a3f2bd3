"""When each route is at each place that has a limit."""

import numpy as np
import pandas as pd

from airday.day.day import Day, counted_crossings
from airday.day.day_checks import positions
from airday.day.flows import FlowRoutes
from airday.limits.footprints import NEVER_MIN, Stays
from airday.system.arrays import Bools, Ints, ints, offsets, ranges

# More than any time after take-off, so that one running maximum serves every visit.
VISIT_APART_MIN = 2**13


def route_stays(day: Day, strands: pd.DataFrame) -> Stays:
    routes, crossings = day.routes, counted_crossings(day)
    every_route, take_off = np.arange(len(routes)), np.zeros(len(routes), np.int64)
    landing, entry_min = ints(routes["duration_min"]), ints(crossings["entry_min"])
    crossed = positions(crossings["route_id"], routes["route_id"])
    visits = [
        ("sector", crossings["sector"], crossed, entry_min),
        ("occupancy", crossings["sector"], crossed, entry_min),
        ("departure", routes["origin"], every_route, take_off),
        ("movement", routes["origin"], every_route, take_off),
        ("arrival", routes["destination"], every_route, landing),
        ("movement", routes["destination"], every_route, landing),
    ]
    parts = []
    for kind, locations, route, first_min in visits:
        row, strand = _strands_at(strands[strands["kind"] == kind], locations)
        end_min = first_min[row] + 1
        if kind == "occupancy" and len(row):
            end_min = np.maximum(end_min, ints(crossings["exit_min"].fillna(0))[row])
        parts.append((route[row], strand, first_min[row], end_min))
    stays = [np.concatenate(part) for part in zip(*parts, strict=True)]
    if day.flows is not None:
        members = FlowRoutes(day.flows, routes, crossings)
        is_counted = _is_in_its_flow(members, strands["flow"], *stays[:2])
        stays = [column[is_counted] for column in stays]
    route, strand, entry_min, exit_min = stays

    # Crossings are sorted by entry, so a route's stays in one strand stay in order of time.
    visit = route * len(strands) + strand
    order = np.argsort(visit, kind="stable")
    visit, exit_min = visit[order], exit_min[order]
    latest_min = np.maximum.accumulate(visit * VISIT_APART_MIN + exit_min) % VISIT_APART_MIN
    previous_min = np.full(len(order), NEVER_MIN)
    previous_min[1:] = np.where(visit[1:] == visit[:-1], latest_min[:-1], NEVER_MIN)
    start = offsets(np.bincount(route, minlength=len(routes)))
    return Stays(start, strand[order], entry_min[order], exit_min, previous_min)


def stays_at_other_step(stays: Stays, old: pd.DataFrame, new: pd.DataFrame) -> Stays:
    """From the `old` strands to the `new`. All strands of a series have the same stays."""
    series, new_sizes = ints(old["series"]), np.bincount(ints(new["series"]))
    copies = np.where(old["series"].duplicated(), 0, new_sizes[series])[stays.strand]
    strand = ranges(offsets(new_sizes)[series][stays.strand], copies)
    times = (stays.entry_min, stays.exit_min, stays.previous_min)
    return Stays(offsets(copies)[stays.start], strand, *(np.repeat(of, copies) for of in times))


def _is_in_its_flow(members: FlowRoutes, flows: pd.Series, route: Ints, strand: Ints) -> Bools:
    """For each stay. `flows` has each strand's flow, which is empty where every route counts."""
    codes, names = pd.factorize(flows)
    is_in = (flows == "").to_numpy(dtype=bool)[strand]
    on_flows = np.flatnonzero(~is_in)
    on_flows = on_flows[np.argsort(codes[strand[on_flows]], kind="stable")]
    starts = offsets(np.bincount(codes[strand[on_flows]], minlength=len(names)))
    for name, stays in zip(names, np.split(on_flows, starts[1:-1]), strict=False):
        if len(stays):
            is_in[stays] = members.of(name)[route[stays]]
    return is_in


def _strands_at(strands: pd.DataFrame, locations: pd.Series) -> tuple[Ints, Ints]:
    """Pairs of a position in `locations` and one of that location's strands."""
    if strands.empty:
        return ints([]), ints([])
    firsts = strands["location"].drop_duplicates()
    start = np.append(ints(firsts.index), strands.index[-1] + 1)
    place = positions(locations, firsts)
    sizes = np.append(np.diff(start), 0)[place]
    if sizes.max(initial=0) <= 1:
        return np.flatnonzero(sizes), start[place[sizes > 0]]
    return np.repeat(np.arange(len(locations)), sizes), ranges(start[place], sizes)

"""Cut tracks against volumes in three dimensions. Tracks are straight in longitude and latitude."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely.affinity import translate

from airday.importers.geometry.airspace import UNLIMITED_FL, Volume
from airday.system.arrays import Floats, Ints, ints, offsets
from airday.system.compiling import compiled

SEGMENTS_PER_PASS = 50_000
# Two visits this close are one, as when a flight passes between two volumes of a sector.
SAME_VISIT_S = 1.0


class Prisms(NamedTuple):
    """Prism p has the edges from `start[p]` to `start[p + 1]`, each as x, y, x, y."""

    start: Ints
    edges: Floats
    min_fl: Floats
    max_fl: Floats


def cut_tracks(
    segments: pd.DataFrame, volumes: Sequence[Volume], tell_share: Callable[[float], None]
) -> pd.DataFrame:
    """A row per visit: flight, sector, entry_s and exit_s."""
    ends = ["from_lon", "from_lat", "to_lon", "to_lat", "from_fl", "to_fl"]
    lines = segments[ends].to_numpy(copy=True)
    lines[:, 2] = lines[:, 0] + (lines[:, 2] - lines[:, 0] + 180) % 360 - 180  # the short way round
    lines[:, 4:] = np.maximum(lines[:, 4:], 0)  # pressure can put an airport below level 0
    polygons, volume = _polygons(volumes, lines[:, 2].min(initial=0), lines[:, 2].max(initial=0))
    tree, prisms = shapely.STRtree(polygons), _prisms(polygons, [volumes[n] for n in volume])
    sector_code, sectors = pd.factorize(pd.Series([volumes[n].sector for n in volume], dtype="str"))
    flight, from_s, to_s = (segments[name].to_numpy() for name in ("flight", "from_s", "to_s"))

    parts = []
    for first in range(0, max(len(lines), 1), SEGMENTS_PER_PASS):
        some = np.ascontiguousarray(lines[first : first + SEGMENTS_PER_PASS])
        line, prism = map(ints, tree.query(shapely.linestrings(some[:, :4].reshape(-1, 2, 2))))
        found = np.array(_inside(some, prisms, line, prism)).reshape(-1, 3)
        pair = found[:, 0].astype(np.int64)
        at = first + line[pair]
        entry_s, exit_s = (from_s[at] + share * (to_s[at] - from_s[at]) for share in found.T[1:])
        spans = {"flight": flight[at], "sector": sector_code[prism[pair]]}
        parts.append(merged_visits(pd.DataFrame(spans | {"entry_s": entry_s, "exit_s": exit_s})))
        tell_share((first + len(some)) / max(len(lines), 1))
    visits = merged_visits(pd.concat(parts))
    # A track that only touches a boundary has not entered.
    visits = visits[visits["exit_s"] - visits["entry_s"] > 1e-3]
    return visits.assign(sector=sectors.take(visits["sector"].to_numpy()))


def merged_visits(visits: pd.DataFrame) -> pd.DataFrame:
    """Join a flight's visits to one sector that overlap or follow on at once."""
    visits = visits.sort_values(["flight", "sector", "entry_s"], ignore_index=True)
    left_s = visits.groupby(["flight", "sector"])["exit_s"].cummax().shift()
    flight, sector = visits["flight"], visits["sector"]
    is_same = (flight == flight.shift()) & (sector == sector.shift())
    starts = ~is_same | (visits["entry_s"] > left_s + SAME_VISIT_S)
    exit_s = visits["exit_s"].groupby(starts.cumsum()).max().to_numpy()
    return visits[starts].assign(exit_s=exit_s)


def _polygons(
    volumes: Sequence[Volume], westmost_deg: float, eastmost_deg: float
) -> tuple[np.ndarray, Ints]:
    """Each with its volume's number. A track may run on past the date line, so it meets copies."""
    polygons, volume = shapely.get_parts([volume.outline for volume in volumes], return_index=True)
    west, _, east, _ = shapely.bounds(polygons).T
    parts, numbers = [polygons], [volume]
    for turn, is_near in ((360, west + 360 <= eastmost_deg), (-360, east - 360 >= westmost_deg)):
        parts.append(np.array([translate(polygon, turn) for polygon in polygons[is_near]], object))
        numbers.append(volume[is_near])
    return np.concatenate(parts), ints(np.concatenate(numbers))


def _prisms(polygons: np.ndarray, volumes: Sequence[Volume]) -> Prisms:
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    is_edge = ring[:-1] == ring[1:]
    max_fl = np.array([volume.max_fl for volume in volumes], float)
    return Prisms(
        offsets(np.bincount(polygon[ring[1:][is_edge]], minlength=len(polygons))),
        np.hstack([points[:-1], points[1:]])[is_edge],
        np.array([volume.min_fl for volume in volumes], float),
        np.where(max_fl >= UNLIMITED_FL, np.inf, max_fl),
    )


@compiled
def _inside(lines: Floats, prisms: Prisms, line: Ints, prism: Ints) -> Floats:
    """For each stretch inside: its pair's number, and the shares of the segment at its two ends.

    The segment's endless line crosses an outline an even number of times, and is inside between
    the first crossing and the second, the third and the fourth, and so on.
    """
    found = [0.0][:0]
    crossings = np.empty(len(prisms.edges))
    for pair in range(len(line)):
        x, y, to_x, to_y, from_fl, to_fl = lines[line[pair]]
        own = prism[pair]
        first, last = _between_levels(from_fl, to_fl, prisms.min_fl[own], prisms.max_fl[own])
        if first >= last:
            continue
        dx, dy = to_x - x, to_y - y
        if dx == 0 and dy == 0:
            dx = 1e-9
        count = 0
        for edge in range(prisms.start[own], prisms.start[own + 1]):
            ax, ay = prisms.edges[edge, 0] - x, prisms.edges[edge, 1] - y
            bx, by = prisms.edges[edge, 2] - x, prisms.edges[edge, 3] - y
            a_side, b_side = dx * ay - dy * ax, dx * by - dy * bx
            if (a_side > 0) != (b_side > 0):
                share, at = (ax * by - ay * bx) / (b_side - a_side), count
                while at > 0 and crossings[at - 1] > share:
                    crossings[at], at = crossings[at - 1], at - 1
                crossings[at], count = share, count + 1
        for at in range(0, count - 1, 2):
            enters, leaves = max(crossings[at], first), min(crossings[at + 1], last)
            if enters < leaves:
                found.extend([float(pair), enters, leaves])
    return np.array(found)


@compiled
def _between_levels(from_fl: float, to_fl: float, low: float, high: float) -> tuple[float, float]:
    if from_fl == to_fl:
        return 0.0, 1.0 if low <= from_fl < high else 0.0
    one, other = (low - from_fl) / (to_fl - from_fl), (high - from_fl) / (to_fl - from_fl)
    return max(min(one, other), 0.0), min(max(one, other), 1.0)

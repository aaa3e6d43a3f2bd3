"""Where a day's sectors, airports and routes are, as far as the day says."""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from airday.day.day import Day
from airday.day.day_checks import positions
from airday.day.earth import end_points
from airday.importers.geometry.airspace import Volume
from airday.importers.geometry.date_line import valid_area
from airday.system.arrays import Bools, Floats, Ints, offsets
from airday.tables.schema import MAX_FLIGHT_MIN
from sectorwise_analysis.openings import parts_of

POINT = ["longitude", "latitude", "flight_level"]


def flight_ends(day: Day) -> Floats | None:
    """[flight, origin or destination, longitude or latitude]. None if no flight has both ends."""
    ends = end_points(day.airports, day.flights)
    return None if np.isnan(ends).any(axis=(1, 2)).all() else ends


def sector_volumes(day: Day) -> dict[str, list[Volume]]:
    """One with no usable polygon is left out, and one with no levels has them all.

    A collapsed sector with no volume of its own gets those of its parts, if they all have one.
    """
    volumes = defaultdict(list)
    for feature in (day.sectors or {}).get("features", ()):
        with suppress(ShapelyError, ValueError, TypeError, AttributeError, IndexError):
            area, told = valid_area(shape(feature["geometry"])), feature["properties"]
            if area.area > 0:
                levels = _level(told.get("min_fl"), -math.inf), _level(told.get("max_fl"), math.inf)
                volumes[str(told["sector"])].append(Volume(str(told["sector"]), area, *levels))
    for sector, parts in parts_of(day).items():
        if sector not in volumes and all(part in volumes for part in parts):
            volumes[sector] = [volume for part in parts for volume in volumes[part]]
    return dict(volumes)


def seen_from_above(volumes: Iterable[Volume]) -> BaseGeometry:
    return shapely.union_all([volume.outline for volume in volumes])


def sector_outlines(day: Day) -> dict[str, BaseGeometry]:
    return {sector: seen_from_above(own) for sector, own in sector_volumes(day).items()}


def _level(given: Any, unknown: float) -> float:
    with suppress(TypeError, ValueError):
        if math.isfinite(level := float(given)):
            return level
    return unknown


class Tracks:
    """Routes are known by their number. One with fewer than two points has no track.

    Between two points a track is straight, and goes the short way.
    """

    def __init__(self, day: Day) -> None:
        rows = day.tracks
        if rows is None:
            rows = pd.DataFrame(columns=["route_id", "minute", *POINT])
        route = positions(rows["route_id"], day.routes["route_id"])
        sizes = np.bincount(route, minlength=len(day.routes))
        self.has_track: Bools = sizes > 1
        self._start = offsets(sizes)
        self._minute = rows["minute"].to_numpy(dtype=float)
        self._points = rows[POINT].to_numpy(dtype=float)
        self._order = _order(route, self._minute)
        self._ends = end_points(day.airports, day.routes)

    def minutes(self, route: int) -> Floats:
        return self._minute[self._start[route] : self._start[route + 1]]

    def points(self, route: int) -> Floats:
        """Longitude, latitude and flight level."""
        return self._points[self._start[route] : self._start[route + 1]]

    def line(self, route: int) -> Floats | None:
        """Longitudes and latitudes of the track, or else of the airports, if both are known."""
        line = self.points(route)[:, :2] if self.has_track[route] else self._ends[route]
        return None if np.isnan(line).any() else line

    def covers(self, route: Ints, minute: Floats) -> Bools:
        """Whether each route's track has begun and not ended, so long after take-off."""
        is_on = self.has_track[route]
        first, last = self._start[route[is_on]], self._start[route[is_on] + 1] - 1
        is_on[is_on] = (self._minute[first] <= minute[is_on]) & (
            minute[is_on] <= self._minute[last]
        )
        return is_on

    def at(self, route: Ints, minute: Floats) -> pd.DataFrame:
        """The point and `course_deg` at minutes that the tracks cover."""
        after = np.searchsorted(self._order, _order(route, minute), "right")
        after = np.minimum(after, self._start[route + 1] - 1)
        step = self._points[after] - self._points[after - 1]
        step[:, 0] = _wrapped(step[:, 0])
        leg_min = np.maximum(self._minute[after] - self._minute[after - 1], 1e-9)
        share = (minute - self._minute[after - 1]) / leg_min
        points = self._points[after - 1] + share[:, None] * step
        points[:, 0] = _wrapped(points[:, 0])
        course = np.arctan2(step[:, 0] * np.cos(np.radians(points[:, 1])), step[:, 1])
        return pd.DataFrame(points, columns=POINT).assign(course_deg=np.degrees(course) % 360)


def cut_at_date_line(points: Floats) -> list[Floats]:
    """The line in pieces that each stay within -180 to 180. Longitude is the first column."""
    if np.abs(np.diff(points[:, 0])).max() <= 180:
        return [points]
    unwrapped = np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1:]])
    stops = [unwrapped[0]]
    for one, other in pairwise(unwrapped):
        west, east = sorted((one[0], other[0]))
        if (cut_deg := 360 * _turns(west) + 180) < east:
            stops.append(one + (other - one) * (cut_deg - one[0]) / (other[0] - one[0]))
            stops[-1][0] = cut_deg
        stops.append(other)
    line = np.array(stops)
    turns = np.array([_turns((one + other) / 2) for one, other in pairwise(line[:, 0])])
    edges = [0, *(np.flatnonzero(np.diff(turns)) + 1), len(turns)]
    pieces = [line[first : last + 1].copy() for first, last in pairwise(edges)]
    for piece, first in zip(pieces, edges, strict=False):
        piece[:, 0] -= 360 * turns[first]
    return pieces


def _turns(longitude: float) -> int:
    return math.floor((longitude + 180) / 360)


def _wrapped(longitude: Floats) -> Floats:
    return (longitude + 180) % 360 - 180


def _order(route: Ints, minute: Floats) -> Floats:
    """One rising number for all points of all tracks."""
    return route * (MAX_FLIGHT_MIN + 1.0) + minute

"""Bring outlines that cross 180°, or go round a pole, onto the flat map from -180 to 180.

The `antimeridian` package tells inside from outside by a ring's direction, which published
airspace does not keep to. Here an edge goes the short way round, and a cap is the smaller one.
"""

import math

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from airday.system.arrays import Bools, Floats

# With no edge longer than this, an outline reads the same in every program.
PLAIN_EDGE_DEG = 90
POLAR_DEG = 60


def valid_area(geometry: BaseGeometry) -> BaseGeometry:
    """Outlines in the wild cross themselves and the date line, and run in either direction."""
    geometry = shapely.force_2d(geometry)
    if not is_wrapped(geometry):
        return _valid(geometry)
    areas = []
    for polygon in shapely.get_parts(geometry):
        if rings := [_enclosed(points) for points in _rings(polygon)]:
            areas.append(rings[0] - shapely.union_all(rings[1:]))
    return with_plain_edges(shapely.union_all(areas))


def is_wrapped(geometry: BaseGeometry) -> bool:
    """Whether it means something else on the globe than on the flat map."""
    west, _, east, _ = geometry.bounds
    if west < -180 or east > 180:
        return True
    return east - west > 180 and any(_turns(points).any() for points in _rings(geometry))


def has_doubtful_edge(geometry: BaseGeometry) -> bool:
    """Whether an edge is taken across the date line, though it is long that way too."""
    return is_wrapped(geometry) and any(
        (_is_long_both_ways(points) & (_turns(points) != 0)).any() for points in _rings(geometry)
    )


def with_plain_edges(area: BaseGeometry) -> BaseGeometry:
    return shapely.segmentize(area, PLAIN_EDGE_DEG)


def _valid(geometry: BaseGeometry) -> BaseGeometry:
    return shapely.make_valid(geometry, method="structure", keep_collapsed=False)


def _rings(geometry: BaseGeometry) -> list[Floats]:
    lines = map(shapely.LineString, shapely.get_rings(shapely.get_parts(geometry)))
    return [shapely.get_coordinates(shapely.remove_repeated_points(line)) for line in lines]


def _turns(points: Floats) -> Floats:
    """For each edge, the whole turns to add to its end so that it goes the short way round."""
    east_deg, north_deg = np.diff(points, axis=0).T
    turns: Floats = np.where(np.abs(east_deg) > 180, -np.round(east_deg / 360), 0)
    # Down one side of the map, across it and up the other: that is a box round the whole world.
    along_side = np.where(np.abs(east_deg) < 1e-6, north_deg, 0)
    is_across = np.isclose(np.abs(east_deg), 360, rtol=0, atol=1e-6)
    turns[is_across & (np.roll(along_side, 1) * np.roll(along_side, -1) < 0)] = 0
    # One long edge far from the poles is the side of a wide area, and makes no cap.
    if turns.sum() != 0:
        turns[_is_long_both_ways(points)] = 0
    return turns


def _is_long_both_ways(points: Floats) -> Bools:
    east_deg = np.abs(np.diff(points[:, 0]))
    is_long = (east_deg > 180) & (east_deg < 360 - PLAIN_EDGE_DEG)
    return np.asarray(is_long & (np.abs(points[1:, 1]) < POLAR_DEG))


def _enclosed(points: Floats) -> BaseGeometry:
    if len(points) < 4:
        return shapely.Polygon()
    turns = np.append(0, _turns(points).cumsum())
    points = np.column_stack([points[:, 0] + 360 * turns, points[:, 1]])
    if turns[-1] != 0:
        points = _closed_over_pole(points)
    area = _valid(shapely.Polygon(points))
    first, last = (math.floor((x + 180) / 360) for x in (points[:, 0].min(), points[:, 0].max()))
    world = shapely.box(-180, -90, 180, 90)
    turned = [_valid(translate(area, -360 * turn)) for turn in range(first, last + 1)]
    pieces = shapely.get_parts([copy & world for copy in turned])
    # Adding 360 and taking it away leaves an error that would part the two ends of a cap.
    return shapely.union_all(pieces[shapely.area(pieces) > 0], grid_size=1e-9)


def _closed_over_pole(points: Floats) -> Floats:
    """`points` end a whole turn from where they start."""
    east_deg, turn = np.diff(points[:, 0]), points[-1] - points[0]
    mean_deg = (east_deg * (points[1:, 1] + points[:-1, 1]) / 2).sum() / turn[0]
    pole_deg = math.copysign(90, mean_deg)
    # From the point nearest the pole, the way there crosses no edge.
    start = int(np.argmax(points[:-1, 1] * pole_deg))
    points = np.vstack([points[start:-1], points[: start + 1] + turn])
    return np.vstack([points, [points[-1, 0], pole_deg], [points[0, 0], pole_deg]])

"""A day's geography on one Mercator sheet, as SVG paths, for the map that pans and zooms."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from airday.day.day import Day
from airday.day.earth import airport_points
from airday.system.arrays import Floats, Ints
from sectorwise_analysis.figures.maps import SMALLEST_SPAN_DEG, land, middle_meridian, near, pieces
from sectorwise_analysis.geography import Tracks, sector_volumes, seen_from_above
from sectorwise_analysis.review.situation import Levels

# Whole numbers keep the paths short, and one of these is at most 220 m.
UNITS_PER_DEG = 500
# Mercator's sheet would have to be endless to reach the poles.
LAST_LATITUDE = 88
MOST_FRAMING_POINTS = 5_000


class Atlas:
    """Points come as longitude and latitude. On the sheet, x runs east and y south."""

    def __init__(self, day: Day) -> None:
        self.volumes, self.tracks = sector_volumes(day), Tracks(day)
        busiest = pd.concat([day.flights["origin"], day.flights["destination"]]).value_counts()
        positions = airport_points(day.airports, busiest.index.to_series())
        self.airports = pd.DataFrame(positions, index=busiest.index).dropna()
        self._points = self._framing_points(day)
        self.is_empty = len(self._points) == 0
        self._meridian = middle_meridian(self._points)
        self._outlines: dict[tuple[str, tuple[bool, ...]], str] = {}

    @cached_property
    def has_levels(self) -> bool:
        volumes = [volume for own in self.volumes.values() for volume in own]
        return len({(volume.min_fl, volume.max_fl) for volume in volumes}) > 1

    @cached_property
    def land(self) -> str:
        return self._area(land())

    @cached_property
    def whole_frame(self) -> list[int]:
        return self.frame(self._points, outliers=0.03)

    def frame(self, points: Floats, outliers: float = 0) -> list[int]:
        """Left, top, width and height of a box around nearly all of the points."""
        low, high = np.quantile(self.positions(points), [outliers, 1 - outliers], axis=0)
        size = 1.2 * np.maximum(high - low, SMALLEST_SPAN_DEG / 2 * UNITS_PER_DEG)
        return [round(edge) for edge in (*(low + high - size) / 2, *size)]

    def positions(self, points: Floats) -> Ints:
        return _on_sheet(near(points, self._meridian))

    def outline(self, sector: str, levels: Levels) -> str:
        """Of the sector's volumes at these levels. Empty if it has none there."""
        volumes = self.volumes.get(sector, [])
        is_met = tuple(map(levels.meet, volumes))
        if (sector, is_met) not in self._outlines:
            self._outlines[sector, is_met] = self._area(
                seen_from_above(filter(levels.meet, volumes))
            )
        return self._outlines[sector, is_met]

    def line(self, points: Floats) -> str:
        lines = map(shapely.LineString, pieces(points, self._meridian))
        return _path(map(_bent, lines), end="")

    def _area(self, area: BaseGeometry) -> str:
        if area.is_empty:
            return ""
        west, east = self._meridian - 180, self._meridian + 180
        parts = [area]
        if area.bounds[0] < west or area.bounds[2] > east:
            copies = [translate(area, turn) for turn in (-360, 0, 360)]
            parts = list(shapely.clip_by_rect(copies, west, -91, east, 91))
        return _path(map(_bent, shapely.get_rings(shapely.get_parts(parts))), end="z")

    def _framing_points(self, day: Day) -> Floats:
        """The sectors' middles, or else the airports, or else some of the tracks' points."""
        if self.volumes:
            outlines = [volume.outline for own in self.volumes.values() for volume in own]
            return shapely.get_coordinates(shapely.point_on_surface(outlines))
        if len(self.airports) or day.tracks is None:
            return self.airports.to_numpy()
        points = day.tracks[["longitude", "latitude"]].to_numpy(dtype=float)
        return points[:: 1 + len(points) // MOST_FRAMING_POINTS]


def _bent(line: BaseGeometry) -> Floats:
    """What is straight in degrees is curved on the sheet."""
    return shapely.get_coordinates(shapely.segmentize(line.simplify(1 / UNITS_PER_DEG), 2))


def _on_sheet(points: Floats) -> Ints:
    latitude = np.radians(points[:, 1].clip(-LAST_LATITUDE, LAST_LATITUDE))
    degrees = np.column_stack([points[:, 0], -np.degrees(np.arcsinh(np.tan(latitude)))])
    units: Ints = np.rint(UNITS_PER_DEG * degrees).astype(np.int64)
    return units


def _path(lines: Iterable[Floats], end: str) -> str:
    return "".join(
        f"M{sheet[0, 0]} {sheet[0, 1]}l"
        + " ".join(map(str, np.diff(sheet, axis=0).ravel().tolist()))
        + end
        for sheet in map(_on_sheet, lines)
    )

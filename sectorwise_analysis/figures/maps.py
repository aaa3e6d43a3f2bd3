"""Maps that need no tiles: land and outlines are cut to the frame and drawn as shapes."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import altair as alt
import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from airday.system.arrays import Floats
from sectorwise_analysis.figures.style import GREY, Chart
from sectorwise_analysis.geography import cut_at_date_line

SMALLEST_SPAN_DEG = 6


class MapView:
    """A flat map around nearly all of some points, in pixels. Points are longitude, latitude."""

    def __init__(self, points: Floats, width: int, height: int, outliers: float = 0.02) -> None:
        points = points[~np.isnan(points).any(axis=1)]
        self._meridian = middle_meridian(points)
        low, high = np.quantile(near(points, self._meridian), [outliers, 1 - outliers], axis=0)
        self._centre, self._size = (low + high) / 2, np.array([width, height])
        stretch = np.array([max(np.cos(np.radians(self._centre[1])), 0.2), -1])
        span = 1.2 * np.abs(stretch) * np.maximum(high - low, SMALLEST_SPAN_DEG)
        self._scale = stretch * np.min(self._size / span)
        self._frame = shapely.box(0, 0, width, height)
        self._land = self.outline(land())

    def outline(self, area: BaseGeometry) -> BaseGeometry:
        """The part of an area that is in the frame."""
        turns = (0, 360 if self._meridian > 0 else -360)
        copies = [shapely.transform(translate(area, turn), self._pixels) for turn in turns]
        seen = [shapely.clip_by_rect(copy, *self._frame.bounds) for copy in copies]
        parts = [part for part in shapely.get_parts(seen) if part.area > 0.5]
        return shapely.MultiPolygon(parts).simplify(0.3)

    def tracks(self, lines: Iterable[Floats]) -> BaseGeometry:
        """Lines that go from point to point the short way round."""
        pixels = [self._pixels(piece) for line in lines for piece in pieces(line, self._meridian)]
        seen = shapely.clip_by_rect(shapely.MultiLineString(pixels), *self._frame.bounds)
        return seen.simplify(0.2)

    def points(self, points: Floats) -> Floats:
        return self._pixels(near(points, self._meridian))

    def chart(self, *layers: Chart, fixed: bool = False) -> Chart:
        """The layers over the land. Unless fixed, the map scales to the room that it is given."""
        under = [
            shape(self._frame, filled=False, stroke=GREY, strokeWidth=0.5),
            shape(self._land, fill=GREY, fillOpacity=0.22, stroke=GREY, strokeWidth=0.4),
        ]
        width, height = self._size.tolist()
        placing: dict[str, Any] = {"scale": 1, "translate": [0, 0]} if fixed else {}
        chart = alt.layer(*under, *layers, width=width, height=height)
        return chart.project(type="identity", **placing)

    def _pixels(self, degrees: Floats) -> Floats:
        pixels: Floats = (degrees - self._centre) * self._scale + self._size / 2
        return pixels


def middle_meridian(points: Floats) -> float:
    """The mean direction, so that a map may span the date line."""
    return float(np.angle(np.exp(1j * np.radians(points[:, 0])).sum(), deg=True))


def near(points: Floats, meridian: float) -> Floats:
    """With longitudes that are within half a turn of the meridian."""
    moved = points.copy()
    moved[..., 0] = (points[..., 0] - meridian + 180) % 360 + meridian - 180
    return moved


def pieces(line: Floats, meridian: float) -> list[Floats]:
    """The line, cut where it leaves a map of the world that has this meridian in the middle."""
    middle = np.array([meridian, 0])
    return [piece + middle for piece in cut_at_date_line(near(line, meridian) - middle)]


def shape(geometry: BaseGeometry, **style: Any) -> Chart:
    return shapes([(geometry, {})]).mark_geoshape(tooltip=None, **style)


def shapes(features: Iterable[tuple[BaseGeometry, dict[str, Any]]]) -> Chart:
    """A chart whose data are these shapes, each with its own fields."""
    values = [
        {"type": "Feature", "geometry": _rounded(geometry), **fields}
        for geometry, fields in features
    ]
    # As text, which Altair does not copy point by point each time that it combines charts.
    return alt.Chart({"values": json.dumps(values), "format": {"type": "json"}})


def _rounded(geometry: BaseGeometry) -> Any:
    return json.loads(shapely.to_geojson(shapely.transform(geometry, lambda xy: xy.round(1))))


@cache
def land() -> BaseGeometry:
    text = Path(__file__).with_name("land.json").read_text(encoding="utf-8")
    return shapely.make_valid(shapely.from_geojson(text), method="structure", keep_collapsed=False)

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

SMALLEST_SPAN_DEG = 6


class MapView:
    """A flat map around nearly all of some points, in pixels. Points are longitude, latitude."""

    def __init__(self, points: Floats, width: int, height: int, outliers: float = 0.02) -> None:
        points = points[~np.isnan(points).any(axis=1)]
        # The mean direction, so that a map may span the date line.
        self._meridian = float(np.angle(np.exp(1j * np.radians(points[:, 0])).sum(), deg=True))
        low, high = np.quantile(self._near(points), [outliers, 1 - outliers], axis=0)
        self._centre, self._size = (low + high) / 2, np.array([width, height])
        stretch = np.array([max(np.cos(np.radians(self._centre[1])), 0.2), -1])
        span = 1.2 * np.abs(stretch) * np.maximum(high - low, SMALLEST_SPAN_DEG)
        self._scale = stretch * np.min(self._size / span)
        self._frame = shapely.box(0, 0, width, height)
        self._land = self.outline(_land())

    def outline(self, area: BaseGeometry) -> BaseGeometry:
        """The part of an area that is in the frame."""
        turns = (0, 360 if self._meridian > 0 else -360)
        copies = [shapely.transform(translate(area, turn), self._pixels) for turn in turns]
        seen = [shapely.clip_by_rect(copy, *self._frame.bounds) for copy in copies]
        parts = [part for part in shapely.get_parts(seen) if part.area > 0.5]
        return shapely.MultiPolygon(parts).simplify(0.3)

    def tracks(self, ends: Floats) -> BaseGeometry:
        """Straight lines between pairs of points, the short way round."""
        pixels = self._pixels(np.unwrap(self._near(ends), period=360, axis=1))
        return shapely.clip_by_rect(shapely.MultiLineString(pixels.tolist()), *self._frame.bounds)

    def positions(self, points: Floats) -> Floats:
        """NaN for those outside the frame."""
        pixels = self._pixels(self._near(points))
        is_inside = ((pixels >= 0) & (pixels <= self._size)).all(axis=1, keepdims=True)
        return np.where(is_inside, pixels.round(1), np.nan)

    def coast(self) -> list[Chart]:
        """To draw again over areas that would hide it."""
        return [shape(self._land, filled=False, stroke="#444444", strokeWidth=0.5)]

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

    def _near(self, degrees: Floats) -> Floats:
        near = degrees.copy()
        near[..., 0] = (degrees[..., 0] - self._meridian + 180) % 360 + self._meridian - 180
        return near

    def _pixels(self, degrees: Floats) -> Floats:
        pixels: Floats = (degrees - self._centre) * self._scale + self._size / 2
        return pixels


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
def _land() -> BaseGeometry:
    text = Path(__file__).with_name("land.json").read_text(encoding="utf-8")
    return shapely.make_valid(shapely.from_geojson(text), method="structure", keep_collapsed=False)

"""Each cluster's departures over the day and its routes on a map, as one small panel per cluster.

Panels stay readable with twenty clusters, where twenty colours on one map would not.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from airday.arrays import Floats, Ints
from airday.day import Day
from airday.tables.times import epoch_minutes
from analysis.figures.style import BLUE, FAINT, Chart
from analysis.separation import flight_ends

ROUTES_DRAWN = 300
MOST_PANELS = 20
PANEL_WIDTH, MAP_HEIGHT, PANEL_COLUMNS = 200, 150, 4


def cluster_panels(day: Day, cluster: Ints, last_is_left_over: bool) -> Chart:
    """Without airport positions there are no maps."""
    hour = epoch_minutes(day.flights["departure"]) // 60
    hour -= hour.min() // 24 * 24
    counts = pd.DataFrame({"cluster": cluster, "hour": hour}).value_counts().reset_index()
    first, last = int(hour.min()), int(hour.max()) + 1
    ticks = [tick for tick in range(first, last + 1) if tick % (6 * (1 + last // 72)) == 0]
    ends = flight_ends(day)
    view = None if ends is None else _View(ends)

    panels = []
    for number, size in enumerate(np.bincount(cluster)[:MOST_PANELS]):
        axis = alt.Axis(values=ticks or [first], labelExpr="datum.value % 24", grid=False)
        parts = [
            alt.Chart(counts[counts["cluster"] == number], width=PANEL_WIDTH, height=60)
            .transform_calculate(end="datum.hour + 0.9", zero="0")
            .mark_rect(color=BLUE)
            .encode(
                alt.X("hour:Q", title="Departure hour (UTC)", axis=axis).scale(
                    domain=[first, last], nice=False
                ),
                alt.X2("end:Q"),
                alt.Y("count:Q", title="Flights").axis(tickCount=3, minExtent=32),
                alt.Y2("zero:Q"),
            )
        ]
        if view is not None and ends is not None:
            parts.insert(0, view.map_of(ends[cluster == number]))
        name = "Left over" if last_is_left_over and number == cluster.max() else f"Cluster {number}"
        title = alt.Title(f"{name}: {size:,} flights", frame="group")
        panels.append(alt.vconcat(*parts, spacing=6, title=title))
    return alt.concat(*panels, columns=PANEL_COLUMNS, spacing=18)


class _View:
    """A flat map around nearly all of the day's flights, in pixels."""

    def __init__(self, ends: Floats) -> None:
        low, high = np.nanquantile(ends.reshape(-1, 2), [0.02, 0.98], axis=0)
        self._centre = (low + high) / 2
        stretch = np.array([np.cos(np.radians(self._centre[1])), -1])
        size = np.array([PANEL_WIDTH, MAP_HEIGHT])
        self._scale = stretch * np.min(size / (1.2 * np.abs(stretch) * np.maximum(high - low, 2)))
        self._middle = size / 2
        self._frame = shapely.box(0, 0, PANEL_WIDTH, MAP_HEIGHT)
        self._land = shapely.transform(_land(), self._pixels) & self._frame

    def map_of(self, ends: Floats) -> Chart:
        ends = ends[~np.isnan(ends).any(axis=(1, 2))]
        drawn = ends[np.random.default_rng(0).permutation(len(ends))[:ROUTES_DRAWN]]
        # Across the date line, the short way round.
        tracks = self._pixels(np.unwrap(drawn, period=360, axis=1))
        routes = shapely.clip_by_rect(shapely.MultiLineString(tracks.tolist()), *self._frame.bounds)
        layers = [
            _shape(self._frame, fill="white", stroke="#BBBBBB", strokeWidth=0.5),
            _shape(self._land, fill=FAINT, stroke=None),
            _shape(routes, filled=False, stroke=BLUE, strokeWidth=0.35, opacity=0.8),
        ]
        return alt.layer(*layers, width=PANEL_WIDTH, height=MAP_HEIGHT).project(
            type="identity", scale=1, translate=[0, 0]
        )

    def _pixels(self, degrees: Floats) -> Floats:
        pixels: Floats = (degrees - self._centre) * self._scale + self._middle
        return pixels


def _shape(geometry: BaseGeometry, **style: Any) -> Chart:
    rounded = shapely.transform(geometry, lambda points: points.round(1))
    feature = {"type": "Feature", "geometry": json.loads(shapely.to_geojson(rounded))}
    return alt.Chart({"values": [feature]}).mark_geoshape(**style)


@cache
def _land() -> BaseGeometry:
    outline = shapely.from_geojson(
        Path(__file__).with_name("land.json").read_text(encoding="utf-8")
    )
    return shapely.make_valid(outline, method="structure", keep_collapsed=False)

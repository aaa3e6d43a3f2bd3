"""Each place's fullest window in each hour: over the day, and on a map."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import shapely

from airday.day import Day
from sectorwise_analysis.figures.maps import MapView, shapes
from sectorwise_analysis.figures.style import (
    Chart,
    colours,
    hour_text,
    millis,
    period_text,
    time_axis,
)
from sectorwise_analysis.geography import airport_positions, sector_outlines
from sectorwise_analysis.review.hotspots import limit_names

# Blue holds and red does not. The blues darken as the room runs out.
FULLNESS = {
    "Under 50%": "#DCEAF5",
    "50 to 80%": "#A9CCE6",
    "80 to 99%": "#63A3D1",
    "Full": "#1F6FAE",
    "Over": "#F28E4B",
    "Over by 25% or more": "#C8301B",
}
# The same over white, but see-through, so that empty hours stay faint on a dark page too.
SEE_THROUGH = FULLNESS | {
    name: f"rgba(31, 119, 190, {opacity})"
    for name, opacity in zip(FULLNESS, (0.16, 0.38, 0.66, 1), strict=False)
}
PICKED = "picked"
MAP_WIDTH, MAP_HEIGHT = 620, 380


def heat_map(fullest: pd.DataFrame, places: list[str]) -> Chart:
    """Of `Loads.fullest_by_hour`. Clicking a cell selects its `place`, under the name PICKED."""
    rows = fullest[fullest["location"].isin(places)]
    left = millis(rows["hour"])
    cells = described(rows).assign(left=left, right=left + 3_600_000)
    return (
        alt.Chart(cells, height=alt.Step(17))
        .mark_rect(cursor="pointer", strokeWidth=0)
        .encode(
            time_axis("left"),
            alt.X2("right:T"),
            alt.Y("place:N", title=None)
            .scale(domain=places, paddingInner=0.1)
            .axis(labelLimit=160, labelOverlap=False, labelFontSize=11),
            fullness_colour(SEE_THROUGH),
            tooltip=_tooltip(),
        )
        .add_params(alt.selection_point(PICKED, fields=["place"], toggle=False))
    )


class LoadMap:
    """Outlines are cut to the frame once, so that each hour is quick to draw."""

    def __init__(self, day: Day, locations: pd.Series, *, airports: bool) -> None:
        locations = locations.drop_duplicates()
        known = {} if airports else sector_outlines(day)
        outlines = {sector: known[sector] for sector in locations if sector in known}
        points = shapely.get_coordinates(shapely.centroid(list(outlines.values())))
        if airports:
            points = airport_positions(day, locations)
        self.missing = len(locations) - int(np.sum(~np.isnan(points[:, 0])))
        self.is_empty = self.missing == len(locations)
        self._airports = None
        if not self.is_empty:
            self._view = MapView(points, MAP_WIDTH, MAP_HEIGHT, outliers=0.03)
            self._outlines = {sector: self._view.outline(a) for sector, a in outlines.items()}
            if airports:
                pixels = self._view.positions(points)
                self._airports = pd.DataFrame(pixels, index=locations, columns=["x", "y"]).dropna()

    def chart(self, fullest: pd.DataFrame) -> Chart:
        """Of one hour. The fullest places are drawn on top."""
        fullest = fullest.sort_values("share", kind="stable")
        rows = described(fullest).set_index(fullest["location"])
        if self._airports is not None:
            marks = alt.Chart(rows.join(self._airports, how="inner"))
            marks = marks.mark_circle(size=90, opacity=1, stroke="#555555", strokeWidth=0.5)
            marks = marks.encode(longitude="x:Q", latitude="y:Q")
        else:
            fields: dict[Any, Any] = rows.to_dict("index")
            marks = shapes(
                (self._outlines[sector], fields[sector])
                for sector in fields
                if sector in self._outlines and not self._outlines[sector].is_empty
            ).mark_geoshape(stroke="white", strokeWidth=0.3, fillOpacity=0.9)
        coast = self._view.coast() if self._airports is None else []
        return self._view.chart(marks.encode(fullness_colour(FULLNESS), tooltip=_tooltip()), *coast)


def described(rows: pd.DataFrame) -> pd.DataFrame:
    load, capacity = rows["load"], rows["capacity"]
    is_over = load > capacity
    steps = [load >= share * capacity for share in (0.5, 0.8, 1)]
    level = np.sum([*steps, is_over, is_over & (load >= 1.25 * capacity)], axis=0, dtype=int)
    return rows[["load", "capacity"]].assign(
        place=rows["location"],
        hour=hour_text(rows["hour"]),
        limit=limit_names(rows),
        window=period_text(rows["start"], rows["end"]),
        fullness=np.array(list(FULLNESS))[level],
    )


def fullness_colour(shades: dict[str, str]) -> alt.Color:
    return colours("fullness", shades).legend(
        orient="bottom",
        columnPadding=8,
        labelFontSize=11,
        symbolType="square",
        symbolSize=120,
        symbolStrokeWidth=0,
        symbolOpacity=1,
    )


def _tooltip() -> list[alt.Tooltip]:
    fields = ("place:N", "hour:N", "limit:N", "window:N", "load:Q", "capacity:Q")
    return [alt.Tooltip(field, title=field[:-2].capitalize()) for field in fields]

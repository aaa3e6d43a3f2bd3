"""A control unit along the day, and on a map: its configurations, its staff and its loads."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from sectorwise_analysis.figures.heat_map import (
    CELL_FIELDS,
    FULLNESS,
    PICKED,
    SEE_THROUGH,
    cell_period,
    described,
    fullness_colour,
)
from sectorwise_analysis.figures.maps import MapView, shapes
from sectorwise_analysis.figures.style import (
    GREY,
    INK,
    LINE,
    Chart,
    colours,
    millis,
    period_axis,
    period_text,
    spans,
)
from sectorwise_analysis.review.place import Period
from sectorwise_analysis.review.units import load_texts

# Not the blues, which stand for loads in the chart below.
MEANINGS = {"Open sectors": "#8FD3BF", "More than are staffed": "#F28E4B", "Staffed": LINE}
MAP_WIDTH, MAP_HEIGHT = 620, 380
UNCOUNTED = "No flight counted"
# A see-through grey stays faint on a dark page too.
SHADES = {UNCOUNTED: "rgba(128, 128, 128, 0.14)"} | FULLNESS
# On the see-through shades, a label has the colour of the page's text.
INKS = dict.fromkeys(SHADES, LINE) | {"Full": "white", "Over": INK, "Over by 25% or more": "white"}
# The same for both charts, so that their times stand one above the other.
AXIS_WIDTH_PX = 90
AXIS_EXTENT: dict[str, Any] = {"minExtent": AXIS_WIDTH_PX, "maxExtent": AXIS_WIDTH_PX}
# The least room that a chart is expected to have, which decides how much text fits in a bar.
PLOT_WIDTH_PX = 1100
LABEL_LINE_PX = 13


def configuration_chart(
    openings: pd.DataFrame, staffing: pd.DataFrame | None, shown: Period
) -> Chart:
    """Of one unit's `opening_table`, with the sectors' names."""
    rows = shown.overlapping(openings)
    is_over = (rows["sectors"] > rows["max_sectors"]).fillna(False)
    bars = spans(rows["start"], rows["end"], shown).assign(
        meaning=np.where(is_over, "More than are staffed", "Open sectors"),
        Configuration=rows["configuration"],
        Period=period_text(rows["start"], rows["end"]),
        Sectors=rows["sectors"],
        Staffed=rows["max_sectors"].astype("string").fillna("not given"),
        Open=rows["open"],
    )
    staffed = rows.iloc[:0] if staffing is None else shown.overlapping(staffing)
    lines = spans(staffed["start"], staffed["end"], shown).assign(
        meaning="Staffed", Sectors=staffed["max_sectors"].astype(int)
    )
    most = int(max([1, *bars["Sectors"], *lines["Sectors"]]))
    x, colour = period_axis(shown), colours("meaning", MEANINGS)
    colour = colour.legend(orient="top", symbolType="square", symbolOpacity=1, symbolStrokeWidth=0)
    y = (
        alt.Y("Sectors:Q", title=None)
        .scale(domain=[0, 1.08 * most], nice=False)
        .axis(tickMinStep=1, format="d", **AXIS_EXTENT)
    )
    told = ["Configuration:N", "Period:N", "Sectors:Q", "Staffed:N", "Open:N"]
    names = bars[["left", "right"]].assign(text=bars["Configuration"])
    return alt.layer(
        alt.Chart(bars)
        .mark_rect(stroke="white", strokeWidth=1)
        .encode(x, alt.X2("right:T"), y, alt.Y2(datum=0), colour, tooltip=told),
        alt.Chart(lines)
        .mark_rule(strokeWidth=2, strokeDash=[5, 3])
        .encode(x, alt.X2("right:T"), y, colour, tooltip=alt.value(None)),
        _labels(names, shown, color=INK, baseline="bottom", dy=-3).encode(y=alt.datum(0)),
        height=170,
    )


def sector_chart(cells: pd.DataFrame, shown: Period) -> Chart:
    """Of `open_hours`. Clicking a cell selects its CELL_FIELDS."""
    rows = _described(cells).join(spans(cells["opens"], cells["closes"], shown))
    rows = rows.assign(text=load_texts(cells, "/"), **cell_period(cells["opens"], cells["closes"]))
    y = (
        alt.Y("place:N", title=None)
        .scale(domain=rows["place"].unique().tolist(), paddingInner=0.1)
        .axis(labelLimit=AXIS_WIDTH_PX - 10, labelOverlap=False, grid=True, **AXIS_EXTENT)
    )
    x, colour = period_axis(shown), fullness_colour(SHADES | SEE_THROUGH)
    bars = (
        alt.Chart(rows)
        .mark_rect(cursor="pointer", stroke=GREY, strokeWidth=0.3)
        .encode(x, alt.X2("right:T"), y, colour, tooltip=_tooltip())
        .add_params(alt.selection_point(PICKED, fields=CELL_FIELDS, toggle=False))
    )
    labels = [
        _labels(inked, shown, color=ink).encode(y)
        for ink, inked in rows.groupby(rows["fullness"].map(INKS))
    ]
    return alt.layer(bars, *labels, height=20 * rows["place"].nunique())


def unit_map(
    cells: pd.DataFrame, neighbours: list[str], outlines: dict[str, BaseGeometry]
) -> Chart | None:
    """The sectors of one moment's `open_hours`, the fullest on top. None if none has an outline."""
    cells = cells[cells["location"].isin(outlines)]
    if cells.empty:
        return None
    rows = _described(cells.sort_values("share", na_position="first", kind="stable"))
    areas = [outlines[sector] for sector in rows["place"]]
    view = MapView(shapely.get_coordinates(areas), MAP_WIDTH, MAP_HEIGHT, outliers=0)
    seen = [view.outline(area) for area in areas]
    fields: list[Any] = rows.to_dict("records")
    around = [(view.outline(outlines[name]), name) for name in neighbours if name in outlines]
    names = alt.Chart(_names_on_map(rows["place"].tolist(), seen)).encode(
        longitude="x:Q", latitude="y:Q", text="place:N"
    )
    font: dict[str, Any] = {"fontSize": 11, "fontWeight": "bold", "tooltip": None}
    return view.chart(
        shapes((area, {"place": name}) for area, name in around if not area.is_empty)
        .mark_geoshape(fillOpacity=0, stroke=GREY, strokeWidth=0.7)
        .encode(tooltip=[alt.Tooltip("place:N", title="Another unit's sector")]),
        shapes(pair for pair in zip(seen, fields, strict=True) if not pair[0].is_empty)
        .mark_geoshape(stroke=INK, strokeWidth=1, fillOpacity=0.85)
        .encode(fullness_colour(SHADES), tooltip=_tooltip()),
        # A white edge, so that a name can be read on any colour.
        names.mark_text(stroke="white", strokeWidth=3, strokeJoin="round", aria=False, **font),
        names.mark_text(color=INK, **font),
    )


def _names_on_map(names: list[str], areas: list[BaseGeometry]) -> pd.DataFrame:
    """Stacked sectors share a centre, so their names go one below the other."""
    placed: list[tuple[str, float, float]] = []
    for name, area in zip(reversed(names), reversed(areas), strict=True):
        if not area.is_empty:
            x, y = shapely.get_coordinates(area.representative_point())[0]
            while any(abs(x - at) < 50 and abs(y - row) < LABEL_LINE_PX for _, at, row in placed):
                y += LABEL_LINE_PX
            placed.append((name, x, y))
    return pd.DataFrame(placed, columns=["place", "x", "y"])


def _described(cells: pd.DataFrame) -> pd.DataFrame:
    counted = cells.dropna(subset="load").astype({"load": int, "capacity": int})
    known = described(counted)[["limit", "window", "fullness"]].reindex(cells.index)
    return known.fillna({"limit": "", "window": "", "fullness": UNCOUNTED}).assign(
        place=cells["location"],
        open=period_text(cells["opens"], cells["closes"]),
        load=load_texts(cells, " of "),
        parts=cells["parts"],
    )


def _tooltip() -> list[alt.Tooltip]:
    fields = ("place", "open", "load", "limit", "window", "parts")
    return [alt.Tooltip(f"{field}:N", title=field.capitalize()) for field in fields]


def _labels(edges: pd.DataFrame, shown: Period, **style: Any) -> Chart:
    """Each span's `text`, at its middle and cut to its width."""
    first, last = millis(pd.Series(shown))
    room_px = PLOT_WIDTH_PX * (edges["right"] - edges["left"]) / (last - first)
    rows = edges.assign(left=(edges["left"] + edges["right"]) // 2, room_px=room_px)
    fitted: dict[str, Any] = {"limit": alt.expr("datum.room_px"), "tooltip": None, "aria": False}
    chart: Chart = alt.Chart(rows[room_px >= 20])
    return chart.mark_text(fontSize=10, **fitted, **style).encode(period_axis(shown), text="text:N")

"""A limit's load over time, as requested and as planned, with its hotspots."""

from typing import Any

import altair as alt
import pandas as pd

from airday.limits.hotspots import hotspot_sentence
from sectorwise_analysis.figures.style import (
    BLUE,
    LINE,
    ORANGE,
    RED,
    Chart,
    colours,
    now_line,
    period_axis,
    period_text,
    spans,
)
from sectorwise_analysis.review.place import Curve, Period

LINES = {"Requested": ORANGE, "Planned": BLUE, "Limit": LINE}
STRIPS = {"requested": "Hotspot requested", "planned": "Hotspot left"}
MEANINGS = LINES | {STRIPS["requested"]: "#8A5A00", STRIPS["planned"]: RED}
# Hotspots are strips above the lines, so that one side's never hide the other's.
STRIP_PX = 7
# With more than these, a bold line would be a blot.
DENSE_WINDOWS = 300
# The same for every panel, so that their times stand one above the other.
AXIS_WIDTH_PX = 30


def curve_charts(curves: list[Curve], shown: Period, now: str | None = None) -> list[Chart]:
    """A panel for each, to stand one above the other. The first has the legend."""
    height_px = 210 if len(curves) <= 2 else 150
    return [
        _panel(curve, shown, now, height_px=height_px, has_legend=curve is curves[0])
        for curve in curves
    ]


def _panel(
    curve: Curve, shown: Period, now: str | None, *, height_px: int, has_legend: bool
) -> Chart:
    steps = curve.steps(shown)
    windows = pd.DataFrame(
        {
            **spans(steps["start"], steps["until"], shown),
            "Window": period_text(steps["start"], steps["end"]),
            "Requested": steps["requested_load"],
            "Planned": steps["planned_load"],
            "Limit": steps["capacity"],
        }
    )
    x = period_axis(shown)
    highest = windows[list(LINES)].to_numpy().max(initial=1)
    y = (
        alt.Y("flights:Q", title=None)
        .scale(domain=[0, 1.2 * highest], nice=False)
        .axis(tickMinStep=1, tickCount=4, format=",d", minExtent=AXIS_WIDTH_PX)
    )
    colour = colours("meaning", MEANINGS).legend(None)
    if has_legend:
        colour = colour.legend(orient="top", symbolType="square", symbolOpacity=1)
    steps_drawn = (
        alt.Chart(_corners(windows))
        .transform_fold(list(LINES), as_=["meaning", "flights"])
        .encode(x, y.stack(None), colour, detail="stretch:N")
    )
    requested, planned, limit = (
        steps_drawn.transform_filter(alt.datum.meaning == line) for line in LINES
    )
    stepped: dict[str, Any] = {"interpolate": "step-after", "aria": False, "tooltip": None}
    # The stroke keeps a hotspot of one minute in sight on a whole day.
    strips = (
        alt.Chart(_strips(curve, shown))
        .mark_rect(strokeWidth=1.5)
        .encode(
            x,
            alt.X2("right:T"),
            alt.Y("top_px:Q", scale=None, axis=None),
            alt.Y2("bottom_px:Q"),
            colour,
            stroke=alt.Stroke("shade:N", scale=None),
            description="Hotspot:N",
            tooltip="Hotspot:N",
        )
    )
    pointed_at = (
        alt.Chart(windows)
        .mark_rect(opacity=0)
        .encode(x, alt.X2("right:T"), tooltip=["Window:N", *(f"{line}:Q" for line in LINES)])
    )
    title = f"{curve.windows['location'].iloc[0]}: {curve.counting}"
    if not curve.is_planned_to:
        title += ". The plan was not held to this count"
    return alt.layer(
        # Filled, so that the request shows where the plan's line runs along it.
        requested.mark_area(opacity=0.45, **stepped),
        requested.mark_line(strokeWidth=0.8, **stepped),
        planned.mark_line(strokeWidth=1.2 if len(windows) > DENSE_WINDOWS else 2.5, **stepped),
        limit.mark_line(strokeWidth=1.2, strokeDash=[5, 3], **stepped),
        pointed_at,
        strips,
        *now_line(now, shown),
        height=height_px,
        title=alt.Title(title, fontSize=13, anchor="start"),
    )


def _corners(windows: pd.DataFrame) -> pd.DataFrame:
    """Where a line steps or ends. It breaks into stretches where the limit has a gap."""
    begins = windows["left"] != windows["right"].shift()
    points = windows[["left", *LINES]].assign(stretch=begins.cumsum())
    steps = begins | points[list(LINES)].diff().any(axis=1)
    ends = points.assign(left=windows["right"]).drop_duplicates("stretch", keep="last")
    return pd.concat([points[steps], ends])


def _strips(curve: Curve, shown: Period) -> pd.DataFrame:
    strips = []
    for row, (side, meaning) in enumerate(STRIPS.items()):
        found = shown.overlapping(curve.hotspots(side))
        strip = {
            **spans(found["start"], found["end"], shown),
            "top_px": row * STRIP_PX + 1,
            "bottom_px": (row + 1) * STRIP_PX - 2,
            "meaning": meaning,
            "shade": MEANINGS[meaning],
            "Hotspot": [f"As {side}, {hotspot_sentence(one)}" for one in found.to_dict("records")],
        }
        strips.append(pd.DataFrame(strip))
    return pd.concat(strips)

"""Each cluster's departures over the day and its routes on a map, as one small panel per cluster.

Panels stay readable with twenty clusters, where twenty colours on one map would not.
"""

from itertools import islice

import altair as alt
import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.day_checks import positions
from airday.system.arrays import Floats, Ints
from airday.system.wording import counted
from airday.tables.times import epoch_minutes
from sectorwise_analysis.figures.maps import MapView, shape
from sectorwise_analysis.figures.style import BLUE, LINE, Chart
from sectorwise_analysis.geography import Tracks, flight_ends

ROUTES_DRAWN = 300
MOST_PANELS = 20
PANEL_WIDTH, MAP_HEIGHT = 180, 140


def cluster_panels(
    day: Day, cluster: Ints, last_is_left_over: bool = False, columns: int = 4
) -> Chart:
    """Without tracks or airport positions there are no maps."""
    hour = epoch_minutes(day.flights["departure"]) // 60
    hour -= hour.min() // 24 * 24
    counts = pd.DataFrame({"cluster": cluster, "hour": hour}).value_counts().reset_index()
    first, last = int(hour.min()), int(hour.max()) + 1
    ticks = [tick for tick in range(first, last + 1) if tick % (6 * (1 + last // 72)) == 0]
    lines = _drawn_lines(day, cluster)
    every = [line for of_cluster in lines for line in of_cluster]
    view = MapView(np.vstack(every), PANEL_WIDTH, MAP_HEIGHT) if every else None

    panels = []
    for number, size in enumerate(np.bincount(cluster)[:MOST_PANELS]):
        axis = alt.Axis(values=ticks or [first], labelExpr="datum.value % 24", grid=False)
        hours = alt.X("hour:Q", title="Departure hour (UTC)", axis=axis)
        parts = [
            alt.Chart(counts[counts["cluster"] == number], width=PANEL_WIDTH, height=60)
            .transform_calculate(end="datum.hour + 0.9", zero="0")
            .mark_rect(color=BLUE)
            .encode(
                hours.scale(domain=[first, last], nice=False),
                alt.X2("end:Q"),
                alt.Y("count:Q", title="Flights").axis(tickCount=3, minExtent=32),
                alt.Y2("zero:Q"),
                tooltip=[alt.Tooltip("count:Q", title="Flights")],
            )
        ]
        if view is not None:
            routes = view.tracks(lines[number])
            drawn = shape(routes, filled=False, stroke="#1B8AD1", strokeWidth=0.35)
            parts.insert(0, view.chart(drawn, fixed=True))
        name = "Left over" if last_is_left_over and number == cluster.max() else f"Cluster {number}"
        title = alt.Title(f"{name}: {counted(size, 'flight')}", frame="group")
        panels.append(alt.vconcat(*parts, spacing=6, title=title))
    return alt.concat(*panels, columns=columns, spacing=18)


def routes_drawn_as(day: Day) -> str | None:
    """For a caption. None if the panels have no maps."""
    is_tracked = Tracks(day).has_track[_requested_routes(day)]
    if is_tracked.all():
        return "on their requested tracks"
    if is_tracked.any():
        return "on their requested tracks, or as straight lines where they have none"
    return None if flight_ends(day) is None else "as straight lines"


def ties_chart(ties: pd.DataFrame) -> Chart:
    """For the largest clusters."""
    shown = ties[(ties["cluster"] < MOST_PANELS) & (ties["other"] < MOST_PANELS)]
    base = alt.Chart(shown, height=28 * shown["cluster"].nunique()).encode(
        alt.X("other:O", title="are with flights of cluster").axis(labelAngle=0),
        alt.Y("cluster:O", title="Meetings of cluster"),
        tooltip=["cluster:O", "other:O", alt.Tooltip("meetings:Q", format=",")],
    )
    shades = alt.Scale(range=[0, 0.75], domain=[0, 1], type="sqrt")
    numbers = base.transform_filter("datum.share >= 0.005").mark_text(fontSize=11, color=LINE)
    cells = base.mark_rect(color=BLUE).encode(alt.Opacity("share:Q", scale=shades, legend=None))
    return cells + numbers.encode(alt.Text("share:Q", format=".0%"))


def _requested_routes(day: Day) -> Ints:
    return positions(day.flights["route_id"], day.routes["route_id"])


def _drawn_lines(day: Day, cluster: Ints) -> list[list[Floats]]:
    """For each panel, the same sample each time."""
    tracks, route, drawn = Tracks(day), _requested_routes(day), []
    for number in range(min(cluster.max() + 1, MOST_PANELS)):
        lines = map(tracks.line, np.random.default_rng(0).permutation(route[cluster == number]))
        drawn.append(list(islice((line for line in lines if line is not None), ROUTES_DRAWN)))
    return drawn

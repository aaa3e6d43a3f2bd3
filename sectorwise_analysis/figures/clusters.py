"""Each cluster's departures over the day and its routes on a map, as one small panel per cluster.

Panels stay readable with twenty clusters, where twenty colours on one map would not.
"""

import altair as alt
import numpy as np
import pandas as pd

from airday.day import Day
from airday.system.arrays import Floats, Ints
from airday.tables.times import epoch_minutes
from sectorwise_analysis.figures.maps import MapView, shape
from sectorwise_analysis.figures.style import BLUE, LINE, Chart
from sectorwise_analysis.geography import flight_ends

ROUTES_DRAWN = 300
MOST_PANELS = 20
PANEL_WIDTH, MAP_HEIGHT = 180, 140


def cluster_panels(
    day: Day, cluster: Ints, last_is_left_over: bool = False, columns: int = 4
) -> Chart:
    """Without airport positions there are no maps."""
    hour = epoch_minutes(day.flights["departure"]) // 60
    hour -= hour.min() // 24 * 24
    counts = pd.DataFrame({"cluster": cluster, "hour": hour}).value_counts().reset_index()
    first, last = int(hour.min()), int(hour.max()) + 1
    ticks = [tick for tick in range(first, last + 1) if tick % (6 * (1 + last // 72)) == 0]
    ends = flight_ends(day)
    view = None if ends is None else MapView(ends.reshape(-1, 2), PANEL_WIDTH, MAP_HEIGHT)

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
                tooltip=[alt.Tooltip("count:Q", title="Flights")],
            )
        ]
        if view is not None and ends is not None:
            parts.insert(0, _route_map(view, ends[cluster == number]))
        name = "Left over" if last_is_left_over and number == cluster.max() else f"Cluster {number}"
        title = alt.Title(f"{name}: {size:,} flights", frame="group")
        panels.append(alt.vconcat(*parts, spacing=6, title=title))
    return alt.concat(*panels, columns=columns, spacing=18)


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


def _route_map(view: MapView, ends: Floats) -> Chart:
    ends = ends[~np.isnan(ends).any(axis=(1, 2))]
    drawn = ends[np.random.default_rng(0).permutation(len(ends))[:ROUTES_DRAWN]]
    routes = shape(view.tracks(drawn), filled=False, stroke="#1B8AD1", strokeWidth=0.35)
    return view.chart(routes, fixed=True)

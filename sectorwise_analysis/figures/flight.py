"""Charts of one flight: its trajectories, its aircraft's day, and the flights that it meets."""

import altair as alt
import numpy as np
import pandas as pd

from sectorwise_analysis.figures.style import (
    BLUE,
    GREY,
    LINE,
    ORANGE,
    RED,
    Chart,
    colours,
    hour_text,
    millis,
    time_axis,
)
from sectorwise_analysis.review.flights import AVOIDED, AVOIDED_FULL, MET

SIDES = {"Requested": ORANGE, "Assigned": BLUE}
HOTSPOT_ROLES = {MET: "#8E5BB5", AVOIDED_FULL: "#CC79A7", AVOIDED: RED}
IN_HOTSPOT = "In a hotspot"
AT_AIRPORT = {"departure": " take-off", "arrival": " landing", "sector": ""}
NEIGHBOURS_DRAWN = 24


def timeline_chart(timeline: pd.DataFrame) -> Chart:
    side = timeline["trajectory"].str.capitalize()
    bars = pd.DataFrame(
        {
            "name": timeline["location"] + timeline["kind"].map(AT_AIRPORT),
            "side": side,
            "state": side.mask(timeline["hotspots"].map(bool), IN_HOTSPOT),
            "left": millis(timeline["entry"]),
            "right": np.maximum(millis(timeline["exit"]), millis(timeline["entry"]) + 60_000),
            "from": hour_text(timeline["entry"]),
            "until": hour_text(timeline["exit"]),
            "hotspots": timeline["hotspots"].str.join("; ").replace("", "none"),
        }
    )
    return _gantt(bars, SIDES | {IN_HOTSPOT: RED}, "Place", ["from", "until", "hotspots"])


def rotation_chart(rotation: pd.DataFrame) -> Chart:
    name = rotation["flight_id"] + "  " + rotation["origin"] + " to " + rotation["destination"]
    is_flown = rotation["departure"].notna()
    asked_state = np.where(is_flown, "Requested", "Cancelled")
    bars = [
        pd.DataFrame(
            {
                "name": name,
                "side": side,
                "state": state,
                "left": millis(legs[f"{prefix}departure"]),
                "right": millis(legs[f"{prefix}arrival"]),
                "from": hour_text(legs[f"{prefix}departure"]),
            },
            index=legs.index,
        )
        for side, state, prefix, legs in (
            ("Requested", asked_state, "requested_", rotation),
            ("Assigned", "Assigned", "", rotation[is_flown]),
        )
    ]
    states = SIDES if is_flown.all() else SIDES | {"Cancelled": GREY}
    return _gantt(pd.concat(bars), states, "Flight", ["from"])


def profile_chart(profiles: pd.DataFrame, boxes: pd.DataFrame) -> Chart:
    """Of `Journey.profiles`, over its `hotspot_boxes`."""
    top_fl = 50 * (profiles["flight_level"].max() // 50 + 2)
    x = alt.X("minute:Q", title="Minutes after take-off").scale(nice=False).axis(grid=False)
    y = alt.Y("flight_level:Q", title="Flight level").scale(domainMax=top_fl).axis(tickCount=5)
    roles = {role: colour for role, colour in HOTSPOT_ROLES.items() if role in set(boxes["role"])}
    colour = colours("side", SIDES | roles).legend(
        orient="top",
        columns=2,
        direction="horizontal",
        labelLimit=200,
        symbolOpacity=1,
        symbolType="square",
    )
    layers = [
        alt.Chart(profiles[profiles["side"] == side])
        .mark_line(strokeWidth=width, strokeJoin="round")
        .encode(x, y, colour)
        for side, width in zip(SIDES, (5, 2), strict=True)
    ]
    if len(boxes):
        boxes = boxes.assign(
            minute=boxes["entry_min"],
            flight_level=boxes["min_fl"].clip(0, top_fl),
            max_fl=boxes["max_fl"].clip(0, top_fl),
            side=boxes["role"],
        ).drop(columns="min_fl")
        told = [alt.Tooltip("sector:N", title="Sector")]
        areas = alt.Chart(boxes).mark_rect(opacity=0.4)
        highest = boxes.sort_values("max_fl").drop_duplicates("sector", keep="last")
        highest = highest.assign(minute=(highest["entry_min"] + highest["exit_min"]) / 2)
        names = alt.Chart(highest).mark_text(angle=270, align="right", dx=-6, color=LINE)
        layers.insert(0, areas.encode(x, y, colour, x2="exit_min:Q", y2="max_fl:Q", tooltip=told))
        layers.append(names.encode(x, y="max_fl:Q", text="sector:N"))
    return alt.layer(*layers, height=260)


def neighbourhood_chart(flight_id: str, meetings: pd.DataFrame, changed: set[str]) -> Chart:
    """The flight, its sector-hours, and the flights that share the most of them, left to right.

    `meetings` has a row for each other flight in each hour: flight_id, sector, start, congested.
    """
    hour = meetings["sector"] + " " + pd.to_datetime(meetings["start"]).dt.strftime("%H:%M")
    meetings = meetings.assign(hour=hour).sort_values(["start", "sector"])
    hours = meetings.drop_duplicates("hour").set_index("hour")
    hour_y = pd.Series((np.arange(len(hours)) + 0.5) / len(hours), index=hours.index)
    closest = meetings["flight_id"].value_counts().head(NEIGHBOURS_DRAWN).index
    drawn = meetings[meetings["flight_id"].isin(closest)]
    # Each flight stands level with its hours, so that few lines cross.
    order = drawn["hour"].map(hour_y).groupby(drawn["flight_id"]).mean().sort_values().index
    other_y = pd.Series((np.arange(len(order)) + 0.5) / len(order), index=order)

    states = {"Changed flight": BLUE, "Unchanged flight": GREY, "Congested hour": RED}
    states["Other hour"] = ORANGE

    def flight_nodes(ids: pd.Index, x: float, y: object) -> pd.DataFrame:
        state = np.where(ids.isin(changed), "Changed flight", "Unchanged flight")
        return pd.DataFrame({"name": ids, "x": x, "y": y, "state": state})

    hour_state = np.where(hours["congested"], "Congested hour", "Other hour")
    columns = [
        flight_nodes(pd.Index([flight_id]), 0.1, 0.5),
        pd.DataFrame({"name": hours.index, "x": 0.42, "y": hour_y.array, "state": hour_state}),
        flight_nodes(order, 0.86, other_y.array),
    ]
    to_hours = {"x": 0.1, "y": 0.5, "x2": 0.42, "y2": hour_y}
    to_others = {"x": 0.42, "y": drawn["hour"].map(hour_y), "x2": 0.86}
    lines = pd.concat(
        [pd.DataFrame(to_hours), pd.DataFrame(to_others).assign(y2=drawn["flight_id"].map(other_y))]
    )
    x, y = alt.X("x:Q", axis=None).scale(domain=[0, 1]), alt.Y("y:Q", axis=None)
    y = y.scale(domain=[1, 0])

    def labels(nodes: pd.DataFrame, align: str, dx: int, dy: int) -> Chart:
        chart: Chart = alt.Chart(nodes)
        return chart.mark_text(align=align, dx=dx, dy=dy, color=LINE, limit=170).encode(
            x, y, text="name:N"
        )

    return alt.layer(
        alt.Chart(lines).mark_rule(color=GREY, opacity=0.5).encode(x, y, x2="x2:Q", y2="y2:Q"),
        alt.Chart(pd.concat(columns))
        .mark_circle(size=110, opacity=1)
        .encode(x, y, colours("state", states).legend(orient="top")),
        *map(labels, columns, ("right", "center", "left"), (-9, 0, 9), (0, -12, 0)),
        height=max(18 * len(order), 30 * len(hours), 90),
    ).encode(tooltip=alt.value(None))


def _gantt(bars: pd.DataFrame, states: dict[str, str], what: str, told: list[str]) -> Chart:
    """A row per name, with its requested bar above its assigned one."""
    names = bars.sort_values("left", kind="stable")["name"].unique().tolist()
    return (
        alt.Chart(bars, height=26 * len(names))
        .mark_bar()
        .encode(
            time_axis("left"),
            alt.X2("right:T"),
            alt.Y("name:N", title=None)
            .scale(domain=names)
            .axis(labelOverlap=False, labelLimit=220),
            alt.YOffset("side:N", sort=list(SIDES)),
            colours("state", states).legend(orient="top", labelLimit=300),
            tooltip=[
                alt.Tooltip("name:N", title=what),
                *(alt.Tooltip(f"{field}:N", title=field.capitalize()) for field in told),
            ],
        )
    )

"""Each place's fullest window in each hour, and the colours of fullness."""

import altair as alt
import numpy as np
import pandas as pd

from airday.day.limit import Limit
from sectorwise_analysis.figures.style import (
    Chart,
    colours,
    hour_text,
    millis,
    period_text,
    time_axis,
)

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
# What a click on a cell selects, under the name PICKED.
CELL_FIELDS = ["place", "limit", "from", "until"]


def heat_map(fullest: pd.DataFrame, places: list[str]) -> Chart:
    """Of `Loads.fullest_by_hour`. Clicking a cell selects its CELL_FIELDS."""
    rows = fullest[fullest["location"].isin(places)]
    left = millis(rows["hour"])
    cells = described(rows).assign(hour=hour_text(rows["hour"]), left=left, right=left + 3_600_000)
    cells = cells.assign(**cell_period(rows["hour"], rows["hour"] + pd.Timedelta(hours=1)))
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
        .add_params(alt.selection_point(PICKED, fields=CELL_FIELDS, toggle=False))
    )


def cell_period(starts: pd.Series, ends: pd.Series) -> dict[str, pd.Series]:
    edges = {"from": starts, "until": ends}
    return {name: times.dt.strftime("%Y-%m-%dT%H:%MZ") for name, times in edges.items()}


def fullness_of(rows: pd.DataFrame) -> pd.Series:
    load, capacity = rows["load"], rows["capacity"]
    is_over = load > capacity
    steps = [load >= share * capacity for share in (0.5, 0.8, 1)]
    level = np.sum([*steps, is_over, is_over & (load >= 1.25 * capacity)], axis=0, dtype=int)
    return pd.Series(np.array(list(FULLNESS))[level], rows.index)


def described(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[["load", "capacity"]].assign(
        place=rows["location"],
        limit=Limit.names(rows),
        window=period_text(rows["start"], rows["end"]),
        fullness=fullness_of(rows),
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

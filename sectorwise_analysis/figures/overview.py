"""Charts of a run as a whole."""

import altair as alt
import pandas as pd

from airday.system.progress import STAGE_TITLES
from sectorwise_analysis.figures.style import (
    BLUE,
    LINE,
    SIDES,
    Chart,
    colours,
    hour_text,
    millis,
    now_line,
    time_axis,
)


def over_the_day(hours: pd.DataFrame, measure: str, title: str, now: str | None = None) -> Chart:
    """A requested and a planned bar for each `hour`."""
    start, length = millis(hours["hour"]), 3_600_000
    bars = [
        pd.DataFrame(
            {
                "left": start + length * (0.08 + 0.42 * place),
                "right": start + length * (0.5 + 0.42 * place),
                "side": side,
                "hour": hour_text(hours["hour"]),
                "count": hours[f"{side.lower()}_{measure}"],
                "zero": 0,
            }
        )
        for place, side in enumerate(SIDES)
    ]
    chart = (
        alt.Chart(pd.concat(bars), height=170)
        .mark_rect()
        .encode(
            time_axis("left"),
            alt.X2("right:T"),
            alt.Y("count:Q", title=title).axis(tickMinStep=1, format=",d"),
            alt.Y2("zero:Q"),
            colours("side", SIDES).legend(orient="top"),
            tooltip=[
                alt.Tooltip("hour:N", title="Hour"),
                alt.Tooltip("side:N", title="As"),
                alt.Tooltip("count:Q", title=title, format=","),
            ],
        )
    )
    return alt.layer(chart, *line) if (line := now_line(now)) else chart


def ranked_bars(names: pd.Series, values: pd.Series, title: str, digits: int = 0) -> Chart:
    """A labelled bar for each name, in the order given."""
    base = alt.Chart(pd.DataFrame({"name": names, "value": values}), height=24 * len(names)).encode(
        alt.Y("name:N", title=None, sort=None).axis(labelLimit=200, labelOverlap=False),
        alt.X("value:Q", title=title).axis(tickCount=5).scale(domain=[0, 1.15 * values.max() or 1]),
        tooltip=alt.value(None),
    )
    labels = base.mark_text(align="left", dx=4, color=LINE)
    return base.mark_bar(color=BLUE) + labels.encode(alt.Text("value:Q", format=f",.{digits}f"))


def stage_times(stages: pd.DataFrame) -> Chart:
    titles = stages["stage"].map(lambda stage: STAGE_TITLES.get(stage, stage))
    return ranked_bars(titles, stages["seconds"], "Seconds", digits=1)


def robustness_curve(curve: pd.DataFrame) -> Chart:
    return (
        alt.Chart(curve, height=220)
        .mark_line(color=BLUE, point={"color": BLUE, "size": 50})
        .encode(
            alt.X("total_shift_min:Q", title="Total shift (min)")
            .scale(zero=False)
            .axis(tickCount=8),
            alt.Y("tactical_overloads:Q", title="Expected tactical overloads"),
            order="overload_cost_min:Q",
        )
    )

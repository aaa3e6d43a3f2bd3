"""When in the day each limit is overloaded, over many dates."""

import altair as alt
import pandas as pd

from sectorwise_analysis.figures.style import Chart

HOURS = [f"{hour:02}:00" for hour in range(24)]
SHADES = ["#FBE3CF", "#F28E4B", "#C8301B"]


def recurrence_map(hours: pd.DataFrame, names: list[str]) -> Chart:
    """Of the query hotspot-hours, with a row for each of these limits."""
    cells = hours[hours["name"].isin(names)]
    scale = alt.Scale(domain=[1, max(int(hours["of_dates"].max()), 2)], range=SHADES)
    tips = {"name:N": "Limit", "hour:N": "Hour", "dates:Q": "Dates", "most_over:Q": "Most over"}
    return (
        alt.Chart(cells, height=alt.Step(19))
        .mark_rect(strokeWidth=0)
        .encode(
            alt.X("hour:O", title="Hour of the day (UTC)")
            .scale(domain=HOURS, paddingInner=0.05)
            .axis(labelAngle=0, labelOverlap=True),
            alt.Y("name:N", title=None)
            .scale(domain=names, paddingInner=0.1)
            .axis(labelLimit=240, labelOverlap=False, labelFontSize=11),
            alt.Color("dates:Q", title="Dates", scale=scale).legend(
                format="d", tickMinStep=1, gradientLength=90
            ),
            tooltip=[alt.Tooltip(field, title=title) for field, title in tips.items()],
        )
    )

"""Open sector-hours against shift."""

import altair as alt
import pandas as pd

from sectorwise_analysis.figures.style import BLUE


def curve_chart(runs: pd.DataFrame, day_name: str) -> alt.LayerChart | alt.FacetChart:
    labels = [
        f"{row['sector_hour_cost']:g}"
        + (f", with excess {row['excess']:,}" if row["excess"] else "")
        for row in runs.to_dict("records")
    ]
    points = alt.Chart(runs.assign(label=labels)).encode(
        x=alt.X(
            "open_sector_hours:Q",
            title="Open sector-hours",
            scale=alt.Scale(zero=False, padding=30),
        ),
        y=alt.Y("total_shift_min:Q", title="Total shift (min)"),
    )
    title = alt.Title(
        f"Sectors against shift: {day_name}",
        subtitle="Each point is a run, labelled with the minutes that a sector-hour cost in it",
    )
    return alt.layer(
        points.mark_line(point=True, color=BLUE),
        points.mark_text(align="left", dx=6, dy=-8).encode(text="label:N"),
    ).properties(title=title, width=520, height=320)

"""Open sector-hours against shift, and shift against CO2."""

import altair as alt
import pandas as pd

from sectorwise_analysis.figures.style import BLUE

Curve = alt.LayerChart | alt.FacetChart


def sector_chart(runs: pd.DataFrame, day_name: str) -> Curve:
    title = alt.Title(
        f"Sectors against shift: {day_name}",
        subtitle="Each point is a run, labelled with the minutes that a sector-hour cost in it",
    )
    labels = [f"{cost:g}" for cost in runs["sector_hour_cost"]]
    axes = {"open_sector_hours": "Open sector-hours", "total_shift_min": "Total shift (min)"}
    return _curve(runs, labels, axes, title)


def co2_chart(runs: pd.DataFrame, day_name: str, estimated_fuel: str | None) -> Curve:
    notes = ["Each point is a run, labelled with the euros that a tonne of CO2 cost in it"]
    title = alt.Title(
        f"Shift against CO2: {day_name}",
        subtitle=[*notes, estimated_fuel] if estimated_fuel else notes,
    )
    labels = ["least shift" if pd.isna(eur) else f"{eur:,g}" for eur in runs["co2_price"]]
    axes = {"total_shift_min": "Total shift (min)", "extra_co2_t": "CO2 beyond the request (t)"}
    return _curve(runs.assign(extra_co2_t=runs["extra_co2_kg"] / 1000), labels, axes, title)


def _curve(runs: pd.DataFrame, labels: list[str], axes: dict[str, str], title: alt.Title) -> Curve:
    """Runs that came to the same point share a label."""
    (x, x_title), (y, y_title) = axes.items()
    labelled = runs.assign(label=labels).groupby([x, y, "excess"], as_index=False, sort=False)
    points = labelled.agg(label=("label", "; ".join))
    points["label"] += [f", with excess {n:,}" if n else "" for n in points["excess"]]
    chart = alt.Chart(points).encode(
        x=alt.X(f"{x}:Q", title=x_title, scale=alt.Scale(zero=False, padding=30)),
        y=alt.Y(f"{y}:Q", title=y_title),
    )
    return alt.layer(
        chart.mark_line(point=True, color=BLUE),
        chart.mark_text(align="left", dx=6, dy=-8).encode(text="label:N"),
    ).properties(title=title, width=520, height=320)

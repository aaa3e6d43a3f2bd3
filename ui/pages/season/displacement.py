"""What each class and each airline bears."""

import streamlit as st

from sectorwise_analysis.figures.overview import ranked_bars
from sectorwise_analysis.season.burdens import burden_by, flights_by_displacement
from sectorwise_analysis.season.charts import displacement_chart
from ui import address
from ui.address import go_to
from ui.display import draw, table
from ui.navigation import season_heading

MOST_BARS = 12


def show() -> None:
    review = season_heading(
        "Displacement",
        "Displacement is added up over a series' flights, and its mean is over all the flights "
        "that are flown. Click a row to list its series.",
    )
    rows, run_id = review.run.allocation, review.summary.run_id
    operator = address.menu(
        "Operator",
        "operator",
        sorted({"", *rows["operator"].unique()}),
        format_func=lambda name: name or "Any operator",
        width=180,
    )
    operators, rows = burden_by(rows, "operator"), review.allocation_of(operator or None)
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("How far flights are moved", anchor=False)
        if len(moved := flights_by_displacement(rows)):
            draw(displacement_chart(moved))
        else:
            st.info("No flight is moved.")
    with right:
        st.subheader("The airlines that are moved most", anchor=False)
        most = operators.fillna(0).nlargest(MOST_BARS, "mean_displacement_min")
        names = most["operator"].replace("", "(none)")
        draw(ranked_bars(names, most["mean_displacement_min"], "Mean displacement (min)", 2))
    st.subheader("By class", anchor=False)
    table(
        burden_by(rows, "priority").rename(columns={"priority": "class"}),
        "class-totals",
        on_pick=lambda row: go_to("series", run=run_id, operator=operator, **row[["class"]]),
    )
    st.subheader("By airline", anchor=False)
    table(
        operators,
        "operator-totals",
        on_pick=lambda row: go_to("series", run=run_id, operator=row["operator"]),
    )

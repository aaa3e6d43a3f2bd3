"""Where more capacity would be worth most."""

import pandas as pd
import streamlit as st

from airday.day.limit import Limit
from airday.system.progress import Progress
from flows.planning.capacity_value import capacity_value
from sectorwise_analysis.figures.overview import ranked_bars
from ui import address
from ui.display import draw, limit_table, table
from ui.navigation import run_heading, to_place, to_unit
from ui.store import cached

PLACES_DRAWN = 12


def show() -> None:
    review = run_heading(
        "Capacity",
        "How many minutes of shift would be saved if a limit allowed one more flight. These are "
        "estimates, taken from the prices that the solver puts on full windows. For a rolling or "
        "occupancy limit, the extra flight is allowed throughout the period.",
    )
    top = st.container()
    left, right = st.columns([2, 3], gap="large")
    with right:
        st.subheader("By period", anchor=False)
        verify = address.choice(
            st.segmented_control,
            "Best periods to verify by solving again",
            "verify",
            ["0", "3", "10"],
            required=True,
        )
    with st.spinner("Pricing the limits" if verify == "0" else "Solving again for each period"):
        value = cached(
            review, ("value", verify), lambda: capacity_value(review, int(verify), Progress())
        )
    if len(value.additions):
        with top:
            st.warning(
                "The plan leaves overloads. It would fit if these limits were raised as shown."
            )
            limit_table(value.additions, "additions", visible_rows=5, on_pick=to_place(review))
    if value.staffing is not None and len(value.staffing):
        st.subheader("Staff for one more sector", anchor=False)
        st.caption("The units and hours in which it would help most. Click a row to see the unit.")
        table(value.staffing, "staffing-values", visible_rows=6, on_pick=to_unit(review))
    if value.hours.empty:
        left.info("More capacity would save no shift.")
        return
    with left:
        st.subheader("By limit, if it is raised all day", anchor=False)
        best = value.places.head(PLACES_DRAWN)
        names = pd.Series(Limit.names(best))
        draw(ranked_bars(names, best["estimated_saving_min"], "Estimated saving (min)"))
        places = value.places.rename(columns={"hours": "periods"})
        limit_table(places, "place-values", visible_rows=5, on_pick=to_place(review))
    with right:
        hours = value.hours.drop(columns=["requested_load", "planned_load"])
        limit_table(hours, "hour-values", visible_rows=15, on_pick=to_place(review))
        if verify != "0":
            st.caption(
                "Either plan may be slightly above the least possible shift, so only the range of "
                "the saving is proven."
            )

"""An airport's season as dates by time of day, against one of its limits."""

from datetime import date

import pandas as pd
import streamlit as st

from sectorwise_analysis.figures.heat_map import PICKED
from sectorwise_analysis.season.calendar import SIDES, worst_date
from sectorwise_analysis.season.charts import calendar_chart, date_chart
from sectorwise_analysis.season.review import SeasonReview
from ui import address
from ui.display import download, draw, specification, table
from ui.navigation import season_heading, to_series
from ui.store import cached, season_loads_of

HOURS = ["", *(f"{hour:02}" for hour in range(24))]


def show() -> None:
    review = season_heading(
        "Calendar",
        "Each hour of each date is coloured by the fullest window that starts in it, and is blank "
        "if it has no load or no limit. Click a cell to see that date and its series.",
    )
    loads = season_loads_of(review)
    with st.container(horizontal=True):
        airports = loads.airports["airport"].tolist()
        airport = address.menu("Airport", "airport", airports, resets=["limit", "date"], width=180)
        limits = loads.limits_at(airport)
        name = address.menu("Limit", "limit", list(limits), resets=["date"], width=380)
    windows = loads.windows(limit := limits[name])
    if windows.empty:
        st.info("No series counts against this limit.")
        return
    for column, side in zip(st.columns(2), SIDES, strict=True):
        with column:
            _calendar(review, limit, windows, side)
    download(windows.drop(columns="start_min"), "windows")
    _one_date(review, airport, windows)


def _calendar(review: SeasonReview, limit: int, windows: pd.DataFrame, side: str) -> None:
    key = f"calendar-{side}"

    def picked() -> None:
        for cell in st.session_state[key].selection.get(PICKED, ()):
            address.change({"date": cell["date"], "clock": f"{cell['hour']:02}"})

    st.subheader(side.capitalize(), anchor=False)
    st.caption(f"Windows over the limit: {(windows[side] > windows['capacity']).sum():,}")
    chart = cached(review, (key, limit), lambda: specification(calendar_chart(windows, side)))
    draw(chart, key=key, on_select=picked)


def _one_date(review: SeasonReview, airport: str, windows: pd.DataFrame) -> None:
    st.subheader("One date", anchor=False)
    with st.container(horizontal=True):
        chosen = address.menu(
            "Date",
            "date",
            windows["date"].unique().tolist(),
            default=worst_date(windows),
            format_func=lambda text: f"{date.fromisoformat(text):%a %d %b %Y}",
            width=220,
        )
        hour = address.menu(
            "Hour",
            "clock",
            HOURS,
            format_func=lambda hour: f"{hour}:00 to {hour}:59" if hour else "The whole day",
            width=220,
        )
    draw(date_chart(windows[windows["date"] == chosen]))
    rows = season_loads_of(review).series_at(airport, chosen)
    rows = rows[rows["requested"].str.startswith(hour) | rows["allocated"].str.startswith(hour)]
    st.caption(
        "Every series that is requested or allocated at this airport then, whichever limits count "
        "it. Click a row to see its reason and its rivals."
    )
    table(rows, "date-series", on_pick=to_series(review))

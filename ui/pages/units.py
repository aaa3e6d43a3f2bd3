"""Each control unit's configurations along the day, its staffing and its sectors' loads."""

from typing import Any

import pandas as pd
import streamlit as st

from airday.tables.times import time_text
from sectorwise_analysis.figures import units as charts
from sectorwise_analysis.figures.heat_map import PICKED
from sectorwise_analysis.geography import sector_outlines
from sectorwise_analysis.openings import opening_table
from sectorwise_analysis.review import units
from sectorwise_analysis.review.loads import SIDES
from sectorwise_analysis.review.place import Period
from sectorwise_analysis.review.review import Review
from ui import address
from ui.display import download, draw, table
from ui.navigation import open_cell, run_heading
from ui.store import cached, fullest_of, loads_of


def show() -> None:
    review = run_heading(
        "Units",
        "A control unit splits its airspace into more sectors when it is busy, as far as its staff "
        "allows. A sector's limits hold only while it is open. Times are UTC.",
    )
    day, loads = review.run.day, loads_of(review).own
    if (configurations := day.configurations) is None:
        st.info("This day has no units. They come from a configurations table.")
        return
    openings = cached(
        review, "openings", lambda: units.with_sector_names(configurations, opening_table(day))
    )
    ranking = cached(review, "units", lambda: units.unit_ranking(configurations, openings, loads))
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        unit = address.menu("Unit", "unit", ranking["unit"].tolist(), resets=["at"], width=220)
        side = address.segments(
            "Loads as", "side", SIDES, default="planned", format_func=lambda side: f"As {side}"
        )
        is_chosen = review.summary.options.get("configure")
        st.text("This run chose the openings." if is_chosen else "The openings came with the day.")
    _unit(review, unit, side, openings[openings["unit"] == unit])
    st.subheader("All units", anchor=False)
    st.caption("Hours are counted over the staffed periods. Click a unit to see it above.")
    table(ranking, "units", on_pick=_pick)
    download(openings, "openings")


def _pick(row: pd.Series) -> None:
    address.change({"unit": row["unit"]}, resets=["at"])


def _unit(review: Review, unit: str, side: str, openings: pd.DataFrame) -> None:
    day, loads, shown = review.run.day, loads_of(review).own, units.flying_hours(review)
    fullest = fullest_of(review, loads, airports=False)
    cells = cached(
        review,
        ("open hours", unit),
        lambda: {side: units.open_hours(day, unit, fullest[side], shown) for side in SIDES},
    )
    if cells[side].empty:
        st.warning("This unit has nothing open while the day's flights fly, so no limit holds.")
        return
    st.subheader("Configurations and staff", anchor=False)
    draw(charts.configuration_chart(openings, units.unit_staffing(day, unit), shown))
    _loads(review, cells[side], shown)
    download(units.load_table(*cells.values()), "unit-loads")
    _moment(review, unit, side, cells)


def _loads(review: Review, cells: pd.DataFrame, shown: Period) -> None:
    counted = set(cells.dropna(subset="load")["location"])

    def picked() -> None:
        for cell in st.session_state["unit-sectors"].selection.get(PICKED, ()):
            if cell["place"] in counted:
                open_cell(review, cell)

    st.subheader("Its sectors' loads", anchor=False)
    st.caption(
        "Each cell shows the load and the limit of the fullest window that overlaps that hour. A "
        "sector is blank while it is closed. Click a cell to see that hour on Hotspots."
    )
    draw(charts.sector_chart(cells, shown), key="unit-sectors", on_select=picked)


def _moment(review: Review, unit: str, side: str, cells: dict[str, pd.DataFrame]) -> None:
    st.subheader("Sectors open at a chosen time", anchor=False)
    day = review.run.day
    every, fullest = units.moments(cells["requested"])
    times = {time_text(moment): moment for moment in every}
    # A slider needs two ends.
    widget: Any = st.select_slider if len(times) > 1 else st.selectbox
    at = address.choice(
        widget,
        "Time (UTC)",
        "at",
        list(times),
        default=time_text(fullest),
        format_func=lambda name: f"{times[name]:%d %b %H:%M}",
    )
    now = {side: units.open_at(of_side, times[at]) for side, of_side in cells.items()}
    outlines = cached(review, "outlines", lambda: sector_outlines(day))
    left, right = st.columns(2, gap="large")
    with left:
        neighbours = units.neighbours_at(day, unit, times[at])
        if (chart := charts.unit_map(now[side], neighbours, outlines)) is None:
            st.info("There is no map, because these sectors have no outlines in sectors.geojson.")
        else:
            draw(chart)
            note = "Where sectors are stacked, the fullest is on top. Other units are in outline."
            if missing := (~now[side]["location"].isin(outlines)).sum():
                note += f" Open sectors that lack an outline: {missing}."
            st.caption(note)
    with right:
        table(units.load_table(*now.values()), "open-sectors", hidden=["start", "end"])

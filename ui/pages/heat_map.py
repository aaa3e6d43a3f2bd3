"""How full every place is in each hour, before and after the plan."""

import pandas as pd
import streamlit as st

from airday.plans.plan_checks import listed_loads
from sectorwise_analysis.figures.heat_map import PICKED, heat_map
from sectorwise_analysis.review import hotspots
from sectorwise_analysis.review.loads import SIDES, Loads
from sectorwise_analysis.review.review import Review
from ui import address
from ui.counting import chosen_loads, counting_address
from ui.display import download, draw, specification, table
from ui.earlier_addresses import forward_to_map
from ui.navigation import open_cell, run_heading, to_map
from ui.store import cached, fullest_of

ROW_COUNTS = {"Worst 20": 20, "Worst 50": 50, "Worst 200": 200}


def show() -> None:
    forward_to_map()
    review = run_heading(
        "Heat map",
        "Each hour is coloured by the fullest window that overlaps it, among all of the place's "
        "limits. Click a cell to open that place and hour.",
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="large"):
        kind = address.segments("Places", "kind", ["Sectors", "Airports"])
        rows = address.segments("Rows", "rows", list(ROW_COUNTS))
        loads = chosen_loads(review, resets=())
        st.button(
            "See the map", on_click=lambda: to_map(review, None, kind=kind, **counting_address())
        )
    is_airports = kind == "Airports"
    cells = fullest_of(review, loads, airports=is_airports)
    if cells["requested"].empty:
        st.info(f"No flight of this day counts against a limit of {kind.lower()}.")
        return
    ranking = cached(
        review,
        ("ranking", loads, kind),
        lambda: hotspots.place_ranking(loads, cells["requested"], airports=is_airports),
    )
    places = tuple(ranking["place"][: ROW_COUNTS[rows]])
    for column, side in zip(st.columns(2), SIDES, strict=True):
        with column:
            _heat_map(review, (loads, kind, side), cells[side], places)
    st.subheader(f"All {kind.lower()}", anchor=False)
    table(ranking, "places", on_pick=lambda row: _open(review, row["place"]))
    listed = cached(
        review, ("listed", loads), lambda: listed_loads(loads.limits, loads.planned_load)
    )
    download(listed, "loads")


def _open(review: Review, location: str) -> None:
    address.go_to("hotspots", run=review.summary.run_id, place=location, **counting_address())


def _heat_map(
    review: Review, view: tuple[Loads, str, str], cells: pd.DataFrame, places: tuple[str, ...]
) -> None:
    side = view[-1]

    def picked() -> None:
        for cell in st.session_state[f"heat-{side}"].selection.get(PICKED, ()):
            open_cell(review, cell, **counting_address())

    st.subheader(side.capitalize(), anchor=False)
    chart = cached(review, (view, places), lambda: specification(heat_map(cells, list(places))))
    draw(chart, key=f"heat-{side}", on_select=picked)

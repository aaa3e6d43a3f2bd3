"""Where and when the day is overloaded, before and after the plan."""

from typing import Any

import pandas as pd
import streamlit as st

from sectorwise_analysis.figures.hotspots import PICKED, LoadMap, heat_map, place_chart
from sectorwise_analysis.review import hotspots
from sectorwise_analysis.review.review import Review
from ui import address
from ui.display import download, draw, specification, table
from ui.navigation import run_heading, to_flight
from ui.store import cached

SIDES = ("requested", "planned")
ROW_COUNTS = {"Worst 20": 20, "Worst 50": 50, "Worst 200": 200}


def show() -> None:
    review = run_heading(
        "Hotspots", "Each hour's load as a share of its capacity. Click a row to see that place."
    )
    with st.container(horizontal=True, gap="large"):
        plain: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
        kind = address.choice(
            st.segmented_control,
            "Places",
            "kind",
            ["Sectors", "Airports"],
            resets=["place", "hour"],
            **plain,
        )
        rows = address.choice(st.segmented_control, "Rows", "rows", list(ROW_COUNTS), **plain)
    loads = cached(review, kind, lambda: hotspots.place_loads(review, airports=kind == "Airports"))
    if loads.empty:
        st.info(f"No flight of this day meets a capacity of {kind.lower()}.")
        return
    ranking = cached(review, ("ranking", kind), lambda: hotspots.ranked_places(loads))
    for column, side in zip(st.columns(2), SIDES, strict=True):
        with column:
            _heat_map(review, loads, tuple(ranking["place"][: ROW_COUNTS[rows]]), side)
    _place(review, ranking, kind)
    _maps(review, loads, kind)
    st.subheader(f"All {kind.lower()}", anchor=False)
    table(ranking.drop(columns=["location", "kind"]), "places", on_pick=_pick)
    download(review.run.loads, "loads")


def _pick(row: pd.Series) -> None:
    st.query_params["place"] = row["place"]


def _heat_map(review: Review, loads: pd.DataFrame, places: tuple[str, ...], side: str) -> None:
    def picked() -> None:
        for cell in st.session_state[f"heat-{side}"].selection.get(PICKED, ()):
            _pick(cell)

    st.subheader(side.capitalize(), anchor=False)
    chart = cached(
        review, (places, side), lambda: specification(heat_map(loads, list(places), side))
    )
    draw(chart, key=f"heat-{side}", on_select=picked)


def _place(review: Review, ranking: pd.DataFrame, kind: str) -> None:
    left, right = st.columns(2)
    with left:
        st.subheader("Load against capacity", anchor=False)
        places = ranking["place"].tolist()
        place = address.choice(
            st.selectbox, kind[:-1], "place", places, label_visibility="collapsed"
        )
        location, place_kind = ranking[["location", "kind"]].to_numpy()[places.index(place)]
        hours = hotspots.place_hours(review, location, place_kind)
        draw(place_chart(hours))
        download(hours, "place-hours")
    with right:
        st.subheader("Flights moved in and out", anchor=False)
        moved = hotspots.moved_flights(review, location, place_kind)
        counts = moved["moved"].value_counts()
        st.caption(
            f"{counts.get('out', 0):,} moved out of an hour, and {counts.get('in', 0):,} into one. "
            "Click a flight to open it."
        )
        table(moved, "moved-flights", on_pick=to_flight(review))


def _maps(review: Review, loads: pd.DataFrame, kind: str) -> None:
    st.subheader("On the map", anchor=False)
    is_airports = kind == "Airports"
    load_map = cached(
        review, ("map", kind), lambda: LoadMap(review.run.day, loads, airports=is_airports)
    )
    lacking = "positions in an airports table" if is_airports else "outlines in sectors.geojson"
    if load_map.is_empty:
        st.info(f"There is no map, because this day's {kind.lower()} have no {lacking}.")
        return
    every, worst = hotspots.clock_hours(loads)
    hours = {f"{hour:%Y-%m-%dT%H}": hour for hour in every}
    hour = address.choice(
        st.select_slider,
        "Hour (UTC)",
        "hour",
        list(hours),
        default=f"{worst:%Y-%m-%dT%H}",
        format_func=lambda name: f"{hours[name]:%d %b %H:%M}",
    )
    for column, side in zip(st.columns(2), SIDES, strict=True):
        with column:
            st.markdown(f"**{side.capitalize()}**")
            draw(load_map.chart(hotspots.fullest_in_hour(loads, hours[hour], side), side))
    note = "Where sectors are stacked, the fullest is on top."
    if is_airports:
        note = "An airport shows its fullest capacity."
    if load_map.missing:
        note += f" {load_map.missing:,} {kind.lower()} have no {lacking}."
    st.caption(note)

"""The day's hotspots, and each place's load against its limits."""

from typing import Any

import pandas as pd
import streamlit as st

from airday.tables.schema import SECTOR_KINDS
from sectorwise_analysis.figures.place import curve_charts
from sectorwise_analysis.openings import unit_of
from sectorwise_analysis.review import place
from sectorwise_analysis.review.hotspots import place_hotspots
from sectorwise_analysis.review.loads import SIDES, Loads
from sectorwise_analysis.review.place import Curve, Period
from sectorwise_analysis.review.review import UNCHANGED, Review
from ui import address
from ui.counting import chosen_loads, counting_address
from ui.display import download, draw, limit_table, specification, table
from ui.earlier_addresses import forward_to_heat_map, renew_place
from ui.navigation import ZOOM, place_address, run_heading, to_flight, to_map
from ui.store import cached, curves_of, locations_of


def show() -> None:
    forward_to_heat_map()
    review = run_heading(
        "Hotspots",
        "A hotspot is a period in which a sector or airport is over one of its limits. Click one "
        "to zoom to it and see its flights.",
    )
    left, right = st.columns([5, 7], gap="medium")
    with left:
        loads = chosen_loads(review, resets=("side", *ZOOM))
    locations = locations_of(review, loads)
    if not locations:
        st.info("No flight of this day counts against any limit.")
        return
    renew_place(locations)
    with right, st.container(horizontal=True, vertical_alignment="center"):
        location = address.menu("Place", "place", locations, resets=ZOOM)
        is_by_minute = address.switch(
            "Every minute",
            "minutes",
            help="Also counts each limit in a window that starts every minute. A plan keeps only "
            "the windows that it was planned for, so between those its load can be over the "
            "limit.",
        )
        period = address.period()
        st.button("Whole day", on_click=address.drop, args=ZOOM, disabled=period is None)
    with left:
        _lists(loads, location)
    curves = curves_of(review, location, is_by_minute=is_by_minute)
    limit = address.one_of("limit", [curve.limit for curve in curves])
    picked = [curve for curve in curves if curve.limit == limit]
    day = place.whole_day(curves)
    with right:
        if period and limit:
            st.text("\n".join(place.period_sentences(loads, location, limit, period)))
        shown = period.with_margins() if period else day
        _charts(review, picked + [curve for curve in curves if curve not in picked], shown)
        _unit(review, location)
        address.period_slider("Period (UTC)", period, day)
        with st.container(horizontal=True, vertical_alignment="center"):
            download(place.curve_table(curves), "place-loads")
            _map_button(review, curves[0], period)
    _flights(review, picked or curves, period, day)


def _lists(loads: Loads, location: str) -> None:
    def pick(row: pd.Series) -> None:
        address.change(place_address(row))

    found = loads.hotspots
    side = address.segments(
        "Hotspots as",
        "side",
        SIDES,
        default="planned" if len(found["planned"]) else "requested",
        format_func=lambda side: f"{len(found[side]):,} as {side}",
    )
    style: dict[str, Any] = {"on_pick": pick, "hidden": ["overloads", "excess"]}
    limit_table(found[side], "hotspots", visible_rows=8, **style)
    if len(here := place_hotspots(loads, location, side)):
        st.caption(f"At this place, as {side}")
        limit_table(here, "place-hotspots", visible_rows=5, **style)


def _charts(review: Review, curves: list[Curve], shown: Period) -> None:
    panels = cached(
        review,
        (*curves, shown),
        lambda: [specification(chart) for chart in curve_charts(curves, shown, review.summary.now)],
    )
    for panel in panels:
        draw(panel)
    st.caption(
        "Each window's load is drawn at the time when the window starts. A hotspot's strip lasts "
        "until its last window ends. Where a change of limit cuts a window short, that window "
        "gets a proportional share of the limit."
    )


def _map_button(review: Review, curve: Curve, period: Period | None) -> None:
    location, kind = curve.windows[["location", "kind"]].iloc[0]
    selection = {"place": location, "kind": "Sectors" if kind in SECTOR_KINDS else "Airports"}
    time = None if period is None else period.start + (period.end - period.start) / 2
    st.button(
        "See it on the map",
        on_click=lambda: to_map(review, time, **selection, **counting_address()),
    )


def _unit(review: Review, location: str) -> None:
    if (unit := unit_of(review.run.day, location)) is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"This sector of unit {unit} has a load and a limit only while it is open.")
        st.button(
            "See the unit",
            on_click=lambda: address.go_to("units", run=review.summary.run_id, unit=unit),
        )


def _flights(review: Review, curves: list[Curve], period: Period | None, day: Period) -> None:
    flights = place.period_flights(review, curves, period or day)
    outcomes = flights["outcome"].value_counts()
    if period is None:
        st.subheader("Flights here that the plan changed", anchor=False)
        changed = flights[flights["outcome"] != UNCHANGED].drop(columns="outcome")
        st.caption(f"{len(changed):,} of {len(flights):,}. Click a flight to open it.")
        flights = changed
    else:
        st.subheader(f"Flights from {period.start:%H:%M} to {period.end:%H:%M}", anchor=False)
        counts = "; ".join(f"{count:,} {outcome}" for outcome, count in outcomes.items())
        st.caption(f"{counts or 'None'}. Click a flight to open it.")
    hidden = [] if any(flights["operator"]) else ["operator"]
    table(flights, "place-flights", hidden=hidden, on_pick=to_flight(review))

"""Find a flight, and see what the plan did to it."""

import pandas as pd
import streamlit as st

from graphdb.query.named_queries import NAMED_QUERIES
from graphdb.query.questions import holds_day
from graphdb.query.read_only import read_only_query
from sectorwise_analysis.figures import flight as charts
from sectorwise_analysis.figures.scene import Scene, flight_frame
from sectorwise_analysis.review.flights import find_flights, hotspots_met, rotation
from sectorwise_analysis.review.reasons import Explanation
from sectorwise_analysis.review.review import CHANGES, Review
from ui import address, flight_story
from ui.display import download, draw, table, text_table
from ui.graph_link import graph_or_advice
from ui.live_map import live_map
from ui.navigation import operator_menu, run_heading, to_map
from ui.store import atlas_of, journey_in

FILTERS = {
    "All": CHANGES,
    "Changed": CHANGES[1:],
    "Earlier": CHANGES[1:2],
    "Later": CHANGES[2:3],
    "Rerouted": CHANGES[3:5],
    "Cancelled": CHANGES[5:],
}


def show() -> None:
    review = run_heading(
        "Flights", "The flights with the most shift come first. Click a flight to see it below."
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        search = address.words(
            st.text_input,
            "Search",
            "search",
            resets=["flight"],
            placeholder="Search by flight, airport, registration or type",
            label_visibility="collapsed",
        )
        filters = list(FILTERS)[: None if review.summary.cancelled else -1]
        only = address.segments("Show", "only", filters, resets=["flight"])
        found = find_flights(review, search, FILTERS[only])
        if operator := operator_menu(review, resets=["flight"]):
            found = found[found["operator"] == operator]
        carried = int(review.traffic.is_carried[found.index].sum())
        guests = f", and {carried:,} of the day before" if carried else ""
        st.text(f"{len(found) - carried:,} of {review.summary.flights:,} flights{guests}")
    is_filled = (review.flights.notna() & (review.flights != "")).any()
    table(found.loc[:, is_filled], "flights", visible_rows=6, on_pick=_pick)
    if flight_id := address.part("flight") or next(iter(found["flight_id"]), None):
        _flight(review, review.flight_number(flight_id))


def _pick(row: pd.Series) -> None:
    address.change({"flight": row["flight_id"]})


def _flight(review: Review, flight: int) -> None:
    row, day = review.flights.iloc[flight], review.run.day
    with st.container(border=True, key="flight"):
        _why(flight_story.tell(review, flight))
    left, right = st.columns(2, gap="large")
    sectors = journey_in(review, flight).timeline
    with left:
        st.subheader("Sector by sector", anchor=False)
        draw(charts.timeline_chart(sectors))
        if day.crossings["exit_min"].isna().any():
            st.caption(
                "Where the day gives no exit time, a sector is drawn until the flight enters the "
                "next one."
            )
        if day.configurations is not None:
            st.caption("A unit's sectors are those that are open as the flight passes.")
        st.text("\n".join(hotspots_met(sectors)) or "It is in no hotspot.")
        download(sectors.assign(hotspots=sectors["hotspots"].str.join("; ")), "timeline")
    with right:
        st.subheader("On the map", anchor=False)
        _map(review, flight)
    _rotation(review, flight)
    _interactions(review, row["flight_id"])


def _why(found: Explanation) -> None:
    if not found.cancelled:
        st.text(
            f"On its assigned route it could leave from "
            f"{found.earliest_departure:%H:%M} to {found.latest_departure:%H:%M} UTC."
        )
    text_table(found.table(), "trajectories", wrapped=["reroute", "blocked_by"])
    if any(hour.flights for hour in found.requested.full_hours):
        with st.expander("Who is in the full windows"):
            table(found.rivals(), "rivals", on_pick=_pick)


def _map(review: Review, flight: int) -> None:
    row, journey = review.flights.iloc[flight], journey_in(review, flight)
    atlas = atlas_of(review)
    if (frame := flight_frame(atlas, journey)) is None:
        st.info(
            "There is no map: the day gives no track, and no position for its airports or sectors."
        )
        return

    def open_sector(_: str, sector: str) -> None:
        stays = journey.timeline
        entry = stays["entry"][stays["location"] == sector].iloc[0]
        to_map(review, entry, place=sector, flight=row["flight_id"], panel="place")

    scene = Scene(atlas, frame)
    scene.add_crossed(journey, only_hotspots=False)
    scene.add_tracks(journey)
    live_map(scene.data(journey.airports), "flight-live-map", height_px=380, on_pick=open_sector)
    flight_story.draw_profiles(review, flight)
    if not atlas.tracks.has_track[list(journey.routes.values())].all():
        st.caption("Where the day has no track for a route, the line joins the airports.")
    side = "requested" if journey.explanation.cancelled else "planned"
    leaves = row["requested_departure" if journey.explanation.cancelled else "departure"]
    halfway = leaves + (journey.timeline["exit"].iloc[-1] - leaves) / 2
    st.button(
        "Follow it on the day's map",
        on_click=lambda: to_map(review, halfway, flight=row["flight_id"], side=side),
    )


def _rotation(review: Review, flight: int) -> None:
    st.subheader("Its aircraft's day", anchor=False)
    legs = rotation(review, flight)
    if len(legs) == 1:
        st.info("No other flight of this day has the same registration.")
        return
    draw(charts.rotation_chart(legs))
    table(legs, "rotation", on_pick=_pick)


def _interactions(review: Review, flight_id: str) -> None:
    st.subheader("The flights it interacts with", anchor=False)
    if (graph := graph_or_advice()) is None:
        return
    day_id = review.summary.day_id
    if not holds_day(graph, day_id):
        st.info(
            "This day is not in the graph. Plan it there: on New run, or with `sectorwise plan`."
        )
        return
    asked = {"day_id": day_id, "flight_id": flight_id}
    meetings = read_only_query(graph, NAMED_QUERIES["interactions"].cypher, asked).infer_objects()
    if meetings.empty:
        st.info("No other flight requests any of its sector-hours.")
        return
    st.caption(
        f"From Neo4j: {meetings['flight_id'].nunique():,} flights request one of its sector-hours "
        f"(UTC). Up to {charts.NEIGHBOURS_DRAWN} that share the most are drawn."
    )
    changed = set(find_flights(review, "", FILTERS["Changed"])["flight_id"])
    left, right = st.columns([2, 1], gap="large")
    with left:
        draw(charts.neighbourhood_chart(flight_id, meetings, changed))
    with right:
        table(meetings.drop(columns="congested"), "interactions", visible_rows=14, on_pick=_pick)

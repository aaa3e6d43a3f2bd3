"""The day on a map at one time, with the counts of a place or the tracks of a flight beside it."""

from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from airday.day.limit import Limit
from airday.system.arrays import ints
from airday.system.wording import counted
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import time_text, utc_times
from sectorwise_analysis.figures.atlas import Atlas
from sectorwise_analysis.figures.place import curve_charts
from sectorwise_analysis.figures.scene import Scene, flight_frame
from sectorwise_analysis.review import place, situation
from sectorwise_analysis.review.loads import SIDES, Loads
from sectorwise_analysis.review.place import Period
from sectorwise_analysis.review.review import UNCHANGED, Review
from sectorwise_analysis.review.situation import STEP_FL, STEP_MIN, Levels
from ui import address, flight_story
from ui.counting import chosen_loads, counting_address
from ui.display import draw, limit_table, table
from ui.live_map import live_map
from ui.navigation import run_heading
from ui.store import atlas_of, cached, journey_in, loads_of, locations_of

GROUND, UNLIMITED = "GND", "UNL"
LEVELS = [GROUND, *map(str, range(STEP_FL, 460, STEP_FL)), UNLIMITED]
FOLLOWING = ("flight", "panel")
TRAFFIC = ("All flights", "Changed", "None")


class View(NamedTuple):
    loads: Loads
    side: str
    is_airports: bool
    traffic: str
    levels: Levels
    minute: int

    @property
    def step(self) -> Period:
        return Period(*utc_times(ints([self.minute, self.minute + STEP_MIN])))


def show() -> None:
    review = run_heading("Map", "Drag to pan, scroll to zoom, and click a place or a flight.")
    atlas = atlas_of(review)
    if atlas.is_empty:
        st.info(
            "There is no map, because this day has no outlines in sectors.geojson, no positions in "
            "an airports table and no tracks."
        )
        return
    view = _chosen_view(review, atlas)
    flight_id = address.part("flight")
    flight = None if flight_id is None else review.flight_number(flight_id)
    left, right = st.columns([7, 5], gap="medium")
    with right:
        location = _chosen_place(review, atlas, view.loads)
    with left:
        live_map(
            _scene(review, atlas, view, location, flight), "live-map", height_px=520, on_pick=_pick
        )
        st.caption(_notes(review, atlas, view))
    with right:
        if flight is not None and not (location and address.one_of("panel", ["place"])):
            _flight(review, flight)
        elif location:
            if flight_id is not None:
                _still_following(flight_id)
            _place(review, view, location)
        else:
            _hotspots(atlas, view)


def _pick(kind: str, name: str) -> None:
    """A flight that is followed stays so when a place is picked, and the view stays with it."""
    is_beside_flight = kind == "place" and address.part("flight") is not None
    address.change({kind: name} | ({"panel": "place"} if is_beside_flight else {}), ["panel"])


def _follow(row: pd.Series) -> None:
    """From when it gets to the place."""
    entry = row[["requested_entry", "planned_entry"]].dropna().iloc[0]
    address.change({"flight": row["flight_id"], "time": time_text(entry)}, resets=["panel"])


def _chosen_view(review: Review, atlas: Atlas) -> View:
    has_tracks, traffic, levels = atlas.tracks.has_track.any(), TRAFFIC[-1], Levels()
    with st.container(horizontal=True, gap="medium"):
        side = address.segments("Side", "side", SIDES, format_func=str.capitalize)
        kind = address.segments(
            "Places",
            "kind",
            ["Sectors", "Airports"],
            default="Airports" if len(atlas.airports) and not atlas.volumes else None,
        )
        if has_tracks:
            traffic = address.segments("Traffic", "traffic", TRAFFIC)
        loads = chosen_loads(review, resets=())
    left, right = st.columns([7, 5], gap="medium")
    with left:
        steps = situation.time_steps(review)
        worst = cached(review, "worst", lambda: situation.worst_step(loads_of(review).own, steps))
        minute = address.minute_slider("Time (UTC)", "time", steps, worst)
    if has_tracks or atlas.has_levels:
        with right:
            low, high = address.span("Flight levels", "levels", LEVELS)
        levels = Levels(
            levels.low_fl if low == GROUND else float(LEVELS.index(low) * STEP_FL),
            levels.high_fl if high == UNLIMITED else float(LEVELS.index(high) * STEP_FL),
        )
    return View(loads, side, kind == "Airports", traffic, levels, minute)


def _chosen_place(review: Review, atlas: Atlas, loads: Loads) -> str:
    """Empty for none. The list also reaches a sector that lies under a fuller one."""
    return address.menu(
        "Place",
        "place",
        list(
            dict.fromkeys(["", *locations_of(review, loads), *atlas.volumes, *atlas.airports.index])
        ),
        resets=FOLLOWING,
        format_func=lambda name: name or "Find a sector or airport",
    )


def _scene(
    review: Review, atlas: Atlas, view: View, location: str, flight: int | None
) -> dict[str, Any]:
    scene = Scene(atlas, atlas.whole_frame)
    fullest = situation.fullest_at(view.loads, view.side, view.minute, airports=view.is_airports)
    if not view.is_airports:
        sectors = situation.open_sectors(review.run.day, atlas.volumes, view.minute)
        scene.add_sectors(sectors, fullest, view.levels)
    if view.traffic != "None":
        flying = situation.airborne(review, atlas.tracks, view.side, view.minute)
        flying = flying[view.levels.hold(flying["flight_level"].to_numpy())]
        scene.add_traffic(
            flying[flying["change"] != UNCHANGED] if view.traffic == "Changed" else flying
        )
    if view.is_airports:
        scene.add_airports(fullest)
    scene.add_picked(location)
    if flight is None:
        return scene.data([location])
    journey = journey_in(review, flight)
    scene.frame = flight_frame(atlas, journey) or scene.frame
    scene.add_crossed(journey, only_hotspots=True)
    scene.add_tracks(journey)
    for side, name in zip(SIDES, journey.routes, strict=False):  # a cancelled flight has one
        flying = situation.airborne(review, atlas.tracks, side, view.minute)
        scene.add_followed(name, flying[flying.index == flight])
    return scene.data(journey.airports)


def _notes(review: Review, atlas: Atlas, view: View) -> str:
    limits = view.loads.limits
    places = limits.strands["location"][
        limits.strands["kind"].isin(SECTOR_KINDS) != view.is_airports
    ]
    known = atlas.airports.index if view.is_airports else list(atlas.volumes)
    kind = "airports" if view.is_airports else "sectors"
    notes = [
        f"Each place is coloured by its fullest window in these {STEP_MIN} minutes, among all of "
        f"its limits. Where {kind} overlap, the fullest is on top."
    ]
    if not view.is_airports and review.run.day.configurations is not None:
        notes.append("A unit's sectors are drawn only while they are open.")
    if missing := places[~places.isin(known)].nunique():
        lacking = (
            "positions in an airports table" if view.is_airports else "outlines in sectors.geojson"
        )
        notes.append(f"{missing:,} {kind} have no {lacking}.")
    if not atlas.tracks.has_track.any():
        notes.append("The day has no tracks, so no traffic is drawn.")
    elif untracked := (~atlas.tracks.has_track[review.plan.route[~review.plan.is_cancelled]]).sum():
        notes.append(f"{untracked:,} flights have no track, and are not drawn.")
    return " ".join(notes)


def _hotspots(atlas: Atlas, view: View) -> None:
    """Of sectors and airports alike, whichever are drawn."""

    def pick(row: pd.Series) -> None:
        kind = "Sectors" if row["kind"] in SECTOR_KINDS else "Airports"
        is_drawn = row["location"] in (atlas.volumes if kind == "Sectors" else atlas.airports.index)
        address.change({"place": row["location"]} | ({"kind": kind} if is_drawn else {}))

    every = view.step.overlapping(view.loads.hotspots[view.side])
    found = situation.at_levels(every, atlas.volumes, view.levels)
    in_sectors = found["kind"].isin(SECTOR_KINDS)
    sectors, airports = (found["location"][of].nunique() for of in (in_sectors, ~in_sectors))
    text = f"Hotspots at {view.step.start:%H:%M}, as {view.side}: {len(found):,}"
    if len(found):
        text += f", in {counted(sectors, 'sector')} and at {counted(airports, 'airport')}"
    if hidden := len(every) - len(found):
        text += f". At other flight levels: {hidden:,}"
    st.caption(f"{text}.")
    if len(found):
        hidden_columns = ["overloads", "excess"]
        limit_table(found, "hotspots-now", hidden_columns, visible_rows=13, on_pick=pick)


def _still_following(flight_id: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"The map follows flight {flight_id}.")
        st.button("Back to the flight", on_click=address.drop, args=["panel"])


def _place(review: Review, view: View, location: str) -> None:
    """Its counts and flights are those of the window that gives it its colour and its tooltip."""
    fullest = view.loads.fullest_between(view.side, view.minute, view.minute + STEP_MIN)
    here = fullest[fullest["location"] == location]
    # A sector and an airport may share a name.
    drawn = here[here["kind"].isin(SECTOR_KINDS) != view.is_airports]
    if (window := drawn if len(drawn) else here).empty:
        st.text(f"{location} is closed, or has no limit, at {view.step.start:%H:%M}.")
        return
    limit, period = Limit.names(window)[0], Period(*window[["start", "end"]].iloc[0])
    st.text("\n".join(place.window_sentences(view.loads, window, view.side, view.step)))
    curves = place.place_curves(location, view.loads)
    picked = [curve for curve in curves if curve.limit == limit]
    st.caption(
        f"Its flights from {period.start:%H:%M} to {period.end:%H:%M}, the changed ones first. "
        "Click one to follow it."
    )
    flights = place.period_flights(review, picked, period)
    first = ["flight_id", "outcome"]
    table(
        flights[[*first, *flights.columns.drop(first)]],
        "map-flights",
        visible_rows=5,
        hidden=["operator"],
        on_pick=_follow,
    )
    for chart in curve_charts(curves, period.with_margins(), review.summary.now):
        draw(chart)
    selection = {"place": location, "limit": limit, **counting_address()}
    selection |= dict(zip(address.PERIOD, map(time_text, period), strict=True))
    st.button(
        "Open it on Hotspots",
        on_click=lambda: address.go_to("hotspots", run=review.summary.run_id, **selection),
        disabled=location not in locations_of(review, view.loads),
    )


def _flight(review: Review, flight: int) -> None:
    with st.container(key="flight"):
        flight_story.tell(review, flight)
    flight_story.draw_profiles(review, flight)
    with st.container(horizontal=True):
        st.button(
            "Open it on Flights",
            on_click=lambda: address.go_to(
                "flights", run=review.summary.run_id, flight=review.flights["flight_id"][flight]
            ),
        )
        st.button("Stop following", on_click=address.drop, args=FOLLOWING)

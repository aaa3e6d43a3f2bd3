"""Complete recorded tracks from airport to airport, so that their costs can be compared."""

import numpy as np
import pandas as pd

from airday.day.earth import distance_km, points_of, unit_vectors
from airday.fuel.burn import KM_PER_FL, USUAL_CRUISE_FL
from airday.importers.records.airports import Airports
from airday.system.arrays import Bools, Floats, ints

PLACE = ["longitude", "latitude"]
# A stray position shows as a jump that makes the track longer. A wrong airport shows as an end of
# the track that is far from it, and off the way.
JUMP_KM, JUMP_KMH, JUMP_DETOUR_KM = 100, 1500, 300
FAR_KM, FAR_DETOUR = 200, 1.5


def whole_trips(
    points: pd.DataFrame, routes: pd.DataFrame, airports: Airports
) -> tuple[pd.DataFrame, Bools]:
    """The points from ground to ground, and which routes have a believable track of their own.

    What a track lacks is flown along the great circle, and so is a route with no such track.
    """
    known = airports.table([*routes["origin"].unique(), *routes["destination"].unique()])
    origin, destination = (
        known.set_index("airport")[PLACE].reindex(routes[end]).to_numpy()
        for end in ("origin", "destination")
    )
    is_own = _is_believable(points, origin, destination)
    points = points[is_own[points["route"]]]
    tracks = points.groupby("route")
    first, last = (ends.reindex(routes.index) for ends in (tracks.first(), tracks.last()))
    top_fl = tracks["flight_level"].max().reindex(routes.index)
    usual_fl = top_fl.groupby(routes["aircraft_type"]).transform("median").fillna(USUAL_CRUISE_FL)
    cruise_fl = np.fmax(top_fl.to_numpy(), usual_fl.to_numpy())

    def on_ground(airport: Floats, end: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(airport, columns=PLACE).fillna(end).assign(flight_level=0.0)

    start, finish = on_ground(origin, first), on_ground(destination, last)
    before = _leg(start, first.fillna(finish), cruise_fl)
    after = _leg(last, finish, cruise_fl)
    whole = pd.concat([before, points[before.columns], after]).dropna()
    return whole.sort_values("route", kind="stable"), is_own


def _is_believable(points: pd.DataFrame, origin: Floats, destination: Floats) -> Bools:
    route, places, count = ints(points["route"]), points[PLACE].to_numpy(), len(origin)
    is_step = route[1:] == route[:-1]
    step_km = distance_km(places[:-1], places[1:]) * is_step
    is_jump = (step_km > JUMP_KM) & (step_km > JUMP_KMH * np.diff(points["time_s"]) / 3600)
    tracks = points.groupby("route")[PLACE]
    missing_km = sum(
        distance_km(airport, end.reindex(range(count)).to_numpy())
        for airport, end in ((origin, tracks.first()), (destination, tracks.last()))
    )
    whole_km = np.bincount(route[1:], step_km, count) + missing_km
    direct_km = distance_km(origin, destination)
    has_jump = np.bincount(route[1:], is_jump, count) > 0
    is_stray = has_jump & (whole_km > direct_km + JUMP_DETOUR_KM)
    is_elsewhere = (missing_km > FAR_KM) & (whole_km > FAR_DETOUR * direct_km + FAR_KM)
    is_believable: Bools = (np.bincount(route[1:], is_step, count) > 0) & ~is_stray & ~is_elsewhere
    return is_believable


def _leg(start: pd.DataFrame, end: pd.DataFrame, cruise_fl: Floats) -> pd.DataFrame:
    """Four points for each route: it climbs as far as the leg has room for, and descends."""
    from_fl, to_fl = start["flight_level"].to_numpy(), end["flight_level"].to_numpy()
    places = start[PLACE].to_numpy(), end[PLACE].to_numpy()
    room_fl = np.maximum(distance_km(*places) / KM_PER_FL, 1e-9)
    top_fl = np.minimum(cruise_fl, (room_fl + from_fl + to_fl) / 2)
    top_fl = np.maximum(top_fl, np.maximum(from_fl, to_fl))
    shares = [
        0 * top_fl,
        (top_fl - from_fl) / room_fl,
        1 - (top_fl - to_fl) / room_fl,
        0 * top_fl + 1,
    ]
    share = np.clip(shares, 0, 1).T[..., None]
    one, other = (unit_vectors(place)[:, None] for place in places)
    leg = pd.DataFrame(points_of(one + share * (other - one)).reshape(-1, 2), columns=PLACE)
    return leg.assign(
        route=np.arange(len(start)).repeat(4),
        flight_level=np.column_stack([from_fl, top_fl, top_fl, to_fl]).ravel(),
    )

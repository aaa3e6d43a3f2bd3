"""Doubts about a day's tracks. They change no plan, so a wrong one stops nothing."""

import numpy as np
import pandas as pd

from airday.day.earth import airport_points, distance_km
from airday.system.arrays import Ints
from airday.tables.table import Table

# Whole minutes of a route and the seconds of a recording may differ by this much.
LATE_MIN = 2
NEAR_AIRPORT_KM = 100


def doubt_tracks(
    tracks: Table, route: Ints, routes: pd.DataFrame, airports: pd.DataFrame | None
) -> None:
    """`route` is each point's position in `routes`."""
    minute = tracks.rows["minute"].to_numpy()
    tracks.warn(
        minute > routes["duration_min"].to_numpy()[route] + LATE_MIN,
        lambda row: f"minute {row['minute']:g} is after route {row['route_id']!r} has landed",
        "Count a track's minutes from take-off, and check the route's duration_min.",
    )
    tracks.warn(
        np.bincount(route)[route] == 1,
        lambda row: f"this is the only point of route {row['route_id']!r}",
        "A track needs two points to be drawn. Add the others, or delete the row.",
    )
    start = np.flatnonzero(minute == 0)
    origin = airport_points(airports, routes["origin"].iloc[route[start]])
    given = tracks.rows.iloc[start][["longitude", "latitude"]].to_numpy()
    fits, fits_swapped = (distance_km(origin, p) < NEAR_AIRPORT_KM for p in (given, given[:, ::-1]))
    is_swapped = np.zeros(len(minute), bool)
    is_swapped[start] = fits_swapped & ~fits
    tracks.warn(
        is_swapped,
        lambda row: f"route {row['route_id']!r} starts at its origin only if latitude is longitude",
        "Check that the two columns are not swapped, here or in the airports table.",
    )

"""Great circles. A point is a longitude and a latitude in degrees, along the last axis."""

import numpy as np
import pandas as pd

from airday.system.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def unit_vectors(points: Floats) -> Floats:
    longitude, latitude = np.radians(points[..., 0]), np.radians(points[..., 1])
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], -1)


def points_of(vectors: Floats) -> Floats:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.stack([np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))], -1)


def distance_km(one: Floats, other: Floats) -> Floats:
    chord = np.linalg.norm(unit_vectors(one) - unit_vectors(other), axis=-1)
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
    return distance


def airport_points(airports: pd.DataFrame | None, codes: pd.Series) -> Floats:
    """By a day's airports table. NaN where an airport is not listed."""
    if airports is None:
        return np.full((len(codes), 2), np.nan)
    return airports.set_index("airport")[["longitude", "latitude"]].reindex(codes).to_numpy(float)


def end_points(airports: pd.DataFrame | None, trips: pd.DataFrame) -> Floats:
    """[trip, origin or destination, longitude or latitude]"""
    return np.stack([airport_points(airports, trips[end]) for end in ("origin", "destination")], 1)

"""Keep only the points of a track that a map and a vertical profile need."""

import numpy as np
import pandas as pd

from airday.day.earth import EARTH_RADIUS_KM
from airday.system.arrays import Floats, Ints, ints, run_starts

# How far a dropped point may be from where the thinned track is at the same minute.
ASIDE_KM, AHEAD_KM, ABOVE_FL = 3.0, 15.0, 4.0
# So that the short way round is never in doubt.
WIDEST_STEP_DEG = 90


def thinned(points: pd.DataFrame) -> pd.DataFrame:
    """`points` has route, minute, longitude, latitude and flight_level, and each route's minutes
    rise. This is Douglas and Peucker's method, on all tracks at once.
    """
    values = points[["minute", "longitude", "latitude", "flight_level"]].to_numpy(float, copy=True)
    values[:, 1] = np.unwrap(values[:, 1], period=360)
    bounds = run_starts(ints(points["route"]))
    is_kept = np.zeros(len(points), bool)
    is_kept[bounds[:-1]] = is_kept[bounds[1:] - 1] = True
    undecided = np.flatnonzero(~is_kept)
    while len(undecided):
        kept = np.flatnonzero(is_kept)
        span = np.searchsorted(kept, undecided)
        error = _errors(values, undecided, kept[span - 1], kept[span])
        starts = run_starts(span)
        worst = np.repeat(np.maximum.reduceat(error, starts[:-1]), np.diff(starts))
        at_worst = np.flatnonzero((error == worst) & (worst > 1))
        is_kept[undecided[at_worst[run_starts(span[at_worst])[:-1]]]] = True
        undecided = undecided[(worst > 1) & ~is_kept[undecided]]
    return points[is_kept]


def _errors(values: Floats, point: Ints, before: Ints, after: Ints) -> Floats:
    """How far each point is from the line between two others, where 1 is the most allowed."""
    step, gone = values[after] - values[before], values[point] - values[before]
    share = gone[:, 0] / step[:, 0]
    _, east, north, up_fl = (gone - share[:, None] * step).T
    narrowing = np.cos(np.radians(values[point, 2]))
    heading = np.arctan2(step[:, 2], narrowing * step[:, 1])
    east_km, north_km = EARTH_RADIUS_KM * np.radians([narrowing * east, north])
    errors = (
        (north_km * np.cos(heading) - east_km * np.sin(heading)) / ASIDE_KM,
        (east_km * np.cos(heading) + north_km * np.sin(heading)) / AHEAD_KM,
        up_fl / ABOVE_FL,
        (np.abs(step[:, 1]) > WIDEST_STEP_DEG) * (2 - np.abs(share - 0.5)),
    )
    worst: Floats = np.abs(errors).max(axis=0)
    return worst

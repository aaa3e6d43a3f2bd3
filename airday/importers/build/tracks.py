"""Give each route the track of the journey that gave it its times, thinned to what a map needs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from airday.day.earth import EARTH_RADIUS_KM
from airday.importers.records.journeys import Journeys
from airday.system.arrays import Floats, Ints, ints, run_starts
from airday.tables.schema import TRACKS

NAMES = {"s": "time_s", "lon": "longitude", "lat": "latitude", "fl": "flight_level"}
DECIMALS = {"latitude": 3, "longitude": 3, "flight_level": 0}
# How far a dropped point may be from where the thinned track is at the same minute.
ASIDE_KM, AHEAD_KM, ABOVE_FL = 3.0, 15.0, 4.0
# So that the short way round is never in doubt.
WIDEST_STEP_DEG = 90


def route_points(added: Sequence[tuple[Journeys, pd.Series]], routes: pd.DataFrame) -> pd.DataFrame:
    """Every point, in order: route, as a position in `routes`, and the values of NAMES.

    `added` has the journeys with their route ids, in the order in which they made the routes.
    """
    known, is_taken, parts = pd.Index(routes["route_id"]), np.zeros(len(routes), bool), []
    for journeys, route_ids in added:
        route = pd.Series(known.get_indexer(pd.Index(route_ids)), route_ids.index)
        route = route[route.index.isin(journeys.segments["flight"].unique())].drop_duplicates()
        route = route[~is_taken[route]]
        is_taken[route] = True
        segments = journeys.segments[journeys.segments["flight"].isin(route.index)]
        points = {"route": ints(segments["flight"].map(route)).repeat(2)} | {
            name: segments[[f"from_{what}", f"to_{what}"]].to_numpy().ravel()
            for what, name in NAMES.items()
        }
        table = pd.DataFrame(points)
        parts.append(table[(table != table.shift()).any(axis=1)])
    return pd.concat(parts).sort_values("route", kind="stable", ignore_index=True)


def track_rows(points: pd.DataFrame, routes: pd.DataFrame) -> pd.DataFrame:
    """The day's tracks table. Each track is stretched to its route's whole minutes."""
    # Recorded times may step back by some seconds.
    times_s = points.groupby("route")["time_s"].cummax()
    first_s, last_s = (times_s.groupby(points["route"]).transform(end) for end in ("min", "max"))
    flown = ((times_s - first_s) / (last_s - first_s)).fillna(0)
    minute = (flown * routes["duration_min"].to_numpy()[points["route"]]).round(1)
    # Of the points that share a minute, a track keeps the last, but it keeps its start.
    is_first, is_last = (points["route"].diff(step) != 0 for step in (1, -1))
    is_distinct = is_first | ((minute > 0) & (is_last | (minute.diff(-1) != 0)))
    [level] = (column for column in TRACKS.columns if column.name == "flight_level")
    levels_fl = points["flight_level"].clip(level.low, level.high)
    kept = thinned(points.assign(minute=minute, flight_level=levels_fl)[is_distinct])
    kept = kept[kept["route"].duplicated(keep=False)]
    route_id = routes["route_id"].array.take(kept["route"])
    return kept.round(DECIMALS).assign(route_id=route_id)[TRACKS.required_names]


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

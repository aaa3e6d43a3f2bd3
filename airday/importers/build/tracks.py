"""Give each route the track of the journey that gave it its times."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from airday.importers.geometry.thinning import thinned
from airday.importers.records.journeys import Journeys
from airday.system.arrays import ints
from airday.tables.schema import TRACKS

NAMES = {"s": "time_s", "lon": "longitude", "lat": "latitude", "fl": "flight_level"}
DECIMALS = {"latitude": 3, "longitude": 3, "flight_level": 0}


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
    return kept.round(DECIMALS).assign(route_id=routes["route_id"].array.take(kept["route"]))[
        TRACKS.required_names
    ]

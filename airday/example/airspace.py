"""Made-up sectors, smaller where traffic is dense, and the routes that cross them."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from airday.example.schedule import FLEET, flight_time_min
from airday.system.arrays import Floats, Ints

# A degree of longitude is about this share of a degree of latitude in central Europe.
MAP_SCALE = np.array([0.66, 1.0])
LAYERS = {"L": (0, 245), "H": (245, 660)}
# Each alternative's sideways bend as a share of the distance, and whether it stays low.
VARIANTS = ((0.0, False), (0.1, False), (-0.1, False), (0.0, True))
MOST_EXTRA_MIN = 10
CLIMB_MIN = 12
POINTS_PER_ROUTE = 60
ROUTES_PER_PASS = 20_000


class Airspace:
    """Each point belongs to the cell of the nearest centre, and each cell has two layers."""

    def __init__(self, tracks: Floats, cell_count: int, random: np.random.Generator) -> None:
        """`tracks` holds the longitude and latitude of both ends of every flight."""
        ends = tracks[random.integers(len(tracks), size=40 * cell_count)] * MAP_SCALE
        points = ends[:, 0] + random.random((len(ends), 1)) * (ends[:, 1] - ends[:, 0])
        points += random.normal(0, 0.7, points.shape)
        self.centres = points[:cell_count].copy()
        for _ in range(6):  # a few rounds of k-means give cells of like traffic and a tidy shape
            nearest = KDTree(self.centres).query(points)[1]
            means = pd.DataFrame(points).groupby(nearest).mean()
            self.centres[means.index] = means.to_numpy()
        self._tree = KDTree(self.centres)
        self._area = shapely.MultiPoint(np.unique(tracks.reshape(-1, 2), axis=0) * MAP_SCALE)
        self.names = np.array(
            [f"S{n + 1:03}{layer}" for n in range(cell_count) for layer in LAYERS]
        )

    def sector_at(self, position: Floats, is_high: np.ndarray) -> Ints:
        sector: Ints = 2 * self._tree.query(position)[1] + is_high
        return sector

    def outlines(self) -> dict[str, Any]:
        area = self._area.convex_hull.buffer(3, quad_segs=4)
        cells = shapely.voronoi_polygons(
            shapely.MultiPoint(self.centres), extend_to=area, ordered=True
        )
        features = []
        for number, cell in enumerate(cells.geoms):
            ring = shapely.get_coordinates(shapely.orient_polygons(cell & area)) / MAP_SCALE
            for name, (low, high) in zip(self.names[2 * number :], LAYERS.values(), strict=False):
                features.append(
                    {
                        "type": "Feature",
                        "properties": {"sector": str(name), "min_fl": low, "max_fl": high},
                        "geometry": {"type": "Polygon", "coordinates": [ring.round(4).tolist()]},
                    }
                )
        return {"type": "FeatureCollection", "features": features}


def make_routes(groups: pd.DataFrame, distance_km: Floats) -> pd.DataFrame:
    """All variants for each origin, destination and fleet, one after another, the direct first."""
    routes = groups.loc[groups.index.repeat(len(VARIANTS))].reset_index(drop=True)
    bend, stays_low = np.tile(np.array(VARIANTS), (len(groups), 1)).T
    fleet = routes["fleet"].to_numpy()
    direct_min = flight_time_min(distance_km[routes["origin"], routes["destination"]], fleet)
    extra_min = np.ceil(direct_min * (0.25 * np.abs(bend) + 0.04 * stays_low)).astype(np.int64)
    is_turboprop = np.array([name == "AT76" for name, _, _ in FLEET])[fleet]
    # A turboprop is low already, so its last variant bends further instead.
    return routes.assign(
        bend=np.where(is_turboprop & (stays_low > 0), 0.18, bend),
        stays_low=is_turboprop | (stays_low > 0),
        duration_min=direct_min + np.minimum(extra_min, MOST_EXTRA_MIN),
    )


def map_points(routes: pd.DataFrame, positions: Floats, flown: Floats) -> Floats:
    """Where each route is after these shares of its time, on the scaled map."""
    start, end = (positions[routes[side]] * MAP_SCALE for side in ("origin", "destination"))
    sideways = (end - start)[:, ::-1] * [-1, 1] * routes[["bend"]].to_numpy()
    track: Floats = start[:, None] + flown[..., None] * (end - start)[:, None]
    track += np.sin(np.pi * flown)[..., None] * sideways[:, None]
    return track


def make_crossings(routes: pd.DataFrame, positions: Floats, airspace: Airspace) -> pd.DataFrame:
    """A row per entry, with the route's and the sector's number."""
    flown = np.linspace(0.02, 0.98, POINTS_PER_ROUTE)
    parts = []
    for first in range(0, len(routes), ROUTES_PER_PASS):
        part = routes.iloc[first : first + ROUTES_PER_PASS]
        track = map_points(part, positions, flown)
        duration_min = part[["duration_min"]].to_numpy()
        minute = np.rint(flown * duration_min).astype(np.int64)
        at_cruise = (minute >= CLIMB_MIN) & (minute <= duration_min - CLIMB_MIN)
        sector = airspace.sector_at(track, at_cruise & ~part[["stays_low"]].to_numpy())
        route, point = np.nonzero(np.diff(sector, prepend=-1))
        entries = {"route": route + first, "sector": sector[route, point]}
        parts.append(pd.DataFrame(entries).assign(entry_min=minute[route, point]))
    return pd.concat(parts, ignore_index=True)


def exits_min(crossings: pd.DataFrame, routes: pd.DataFrame) -> pd.Series:
    """The sectors fill the sky, so a route leaves one as it enters the next, or lands."""
    landing_min = pd.Series(routes["duration_min"].to_numpy()[crossings["route"]])
    return crossings.groupby("route")["entry_min"].shift(-1).fillna(landing_min)

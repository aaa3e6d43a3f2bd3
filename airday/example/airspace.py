"""Made-up sectors, smaller where traffic is dense, and the routes and tracks that cross them."""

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
CRUISE_FL = {"AT76": 220, "E190": 360, "A320": 360, "B738": 380}
HIGH_FROM_FL, LOW_CRUISE_FL = LAYERS["H"][0], 240
HIGH_FL_PER_MIN = 12
PIECES_OF_A_BEND = 7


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
        numbers = range(1, cell_count + 1)
        self.names = np.array([f"S{n:03}{layer}" for n in numbers for layer in LAYERS])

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
                properties = {"sector": str(name), "min_fl": low, "max_fl": high}
                geometry = {"type": "Polygon", "coordinates": [ring.round(4).tolist()]}
                features.append({"type": "Feature", "properties": properties, "geometry": geometry})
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


def make_tracks(routes: pd.DataFrame, positions: Floats) -> pd.DataFrame:
    """A row per point, with the route's number."""
    duration_min = routes[["duration_min"]].to_numpy()
    # Crossings are rounded to minutes, so the upper layer begins half a minute sooner.
    low_min = CLIMB_MIN - 0.5
    usual_fl = np.array([CRUISE_FL[name] for name, _, _ in FLEET])[routes[["fleet"]]]
    is_eastbound = positions[routes[["destination"]], 0] > positions[routes[["origin"]], 0]
    reach_fl = HIGH_FROM_FL + HIGH_FL_PER_MIN * (duration_min / 2 - low_min)
    top_fl = np.minimum(
        np.where(routes[["stays_low"]], np.minimum(usual_fl, LOW_CRUISE_FL), usual_fl), reach_fl
    )
    # Odd levels eastbound, and even ones westbound.
    cruise_fl = (top_fl - 10 * is_eastbound) // 20 * 20 + 10 * is_eastbound
    cruise_fl = np.where(routes[["stays_low"]], cruise_fl, np.maximum(cruise_fl, HIGH_FROM_FL + 5))

    top_min = np.where(
        cruise_fl > HIGH_FROM_FL,
        low_min + (cruise_fl - HIGH_FROM_FL) / HIGH_FL_PER_MIN,
        low_min * cruise_fl / HIGH_FROM_FL,
    )
    climb_min = np.hstack([np.zeros_like(top_min), np.minimum(low_min, top_min), top_min])
    bend_min = duration_min * np.arange(1, PIECES_OF_A_BEND) / PIECES_OF_A_BEND
    bend_min *= routes[["bend"]].to_numpy() != 0
    minute = np.sort(np.hstack([climb_min, duration_min - climb_min, bend_min]).round(1))

    from_ground_min = np.minimum(minute, duration_min - minute)
    level_fl = np.minimum(
        HIGH_FROM_FL * from_ground_min / low_min,
        HIGH_FROM_FL + HIGH_FL_PER_MIN * (from_ground_min - low_min),
    )
    level_fl = np.where(from_ground_min >= top_min.round(1) - 1e-6, cruise_fl, level_fl)
    places = map_points(routes, positions, minute / duration_min) / MAP_SCALE
    route, point = np.nonzero(np.diff(minute, prepend=-1))
    return pd.DataFrame(
        {
            "route": route,
            "minute": minute[route, point],
            "latitude": places[route, point, 1],
            "longitude": places[route, point, 0],
            "flight_level": level_fl[route, point].round(),
        }
    )

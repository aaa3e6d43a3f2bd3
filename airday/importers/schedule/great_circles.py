"""Made-up routes for flights that have only their airports: direct, to either side, and lower."""

import numpy as np
import pandas as pd

from airday.day.earth import EARTH_RADIUS_KM, distance_km, points_of, unit_vectors
from airday.importers.records.journeys import Journeys, joined_points
from airday.importers.schedule.cruise import cruise_of
from airday.system.arrays import Floats

# Each route's bend to the left as a share of the distance, and by how many levels it stays lower.
VARIANTS = np.array([(0, 0), (0.1, 0), (-0.1, 0), (0, 80)])
WIDEST_BEND_KM = 150
LOWER_IS_SLOWER = 1.03
CLIMB_FL_PER_MIN = 20
MANOEUVRING_MIN = 12
# Closer together near the airports, where levels change and sectors are small.
FLOWN = (1 - np.cos(np.linspace(0, np.pi, 33))) / 2


def estimated_duration_s(aircraft_types: pd.Series, direct_km: Floats) -> Floats:
    speed_kmh, _ = cruise_of(aircraft_types)
    seconds: Floats = 60 * (MANOEUVRING_MIN + 60 * direct_km / speed_kmh)
    return seconds


def made_up_routes(groups: pd.DataFrame, ends: Floats) -> Journeys:
    """The variants of each row of `groups` in turn, the direct one first, all leaving at time 0.

    `ends` is [group, origin or destination, longitude or latitude]. Where a group's duration_s is
    NaN, it is estimated from the distance.
    """
    _, cruise_fl = cruise_of(groups["aircraft_type"])
    direct_km = distance_km(ends[:, 0], ends[:, 1])
    estimate_s = estimated_duration_s(groups["aircraft_type"], direct_km)
    given_s = groups["duration_s"]
    direct_min = np.rint(np.where(given_s.isna(), estimate_s, given_s) / 60)

    bend, lower_fl = VARIANTS.T
    bend_km = np.clip(direct_km[:, None] * bend, -WIDEST_BEND_KM, WIDEST_BEND_KM)
    tracks = _tracks(ends, bend_km)
    flown_km = distance_km(tracks[:, :, :-1], tracks[:, :, 1:]).sum(axis=-1)
    detour = np.maximum(flown_km / np.maximum(flown_km[:, :1], 1), 1)
    slowing = detour * np.where(lower_fl, LOWER_IS_SLOWER, 1)
    duration_min = np.ceil(direct_min[:, None] * slowing - 1e-9)

    # A short flight turns down before it reaches its cruising level.
    top_fl = np.minimum(cruise_fl, 0.4 * direct_min * CLIMB_FL_PER_MIN) // 10 * 10
    top_fl = np.maximum(top_fl[:, None] - lower_fl, top_fl[:, None] / 2)
    from_ground_min = duration_min[..., None] * np.minimum(FLOWN, 1 - FLOWN)
    flights = groups.loc[groups.index.repeat(len(VARIANTS))].reset_index(drop=True)
    points = {
        "flight": np.repeat(flights.index, len(FLOWN)),
        "s": (60 * duration_min[..., None] * FLOWN).ravel(),
        "lon": tracks[..., 0].ravel(),
        "lat": tracks[..., 1].ravel(),
        "fl": np.minimum(CLIMB_FL_PER_MIN * from_ground_min, top_fl[..., None]).ravel(),
    }
    flights = flights.assign(departure_s=0.0, arrival_s=60 * duration_min.ravel())
    return Journeys(flights, joined_points(pd.DataFrame(points)))


def _tracks(ends: Floats, bend_km: Floats) -> Floats:
    """[group, variant, point, longitude or latitude]"""
    start, end = unit_vectors(ends[:, 0]), unit_vectors(ends[:, 1])
    left = np.cross(start, end)
    left /= np.maximum(np.linalg.norm(left, axis=1, keepdims=True), 1e-12)
    angle = (distance_km(ends[:, 0], ends[:, 1]) / EARTH_RADIUS_KM)[:, None, None] * FLOWN[:, None]
    along = np.cos(angle) * start[:, None] + np.sin(angle) * np.cross(left, start)[:, None]
    aside = (bend_km / EARTH_RADIUS_KM)[..., None, None] * np.sin(np.pi * FLOWN)[:, None]
    return points_of(along[:, None] + aside * left[:, None, None])

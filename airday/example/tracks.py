"""The tracks of an example's routes, which climb and descend where their crossings say."""

import numpy as np
import pandas as pd

from airday.example.airspace import CLIMB_MIN, LAYERS, MAP_SCALE, map_points
from airday.example.schedule import FLEET
from airday.system.arrays import Floats

CRUISE_FL = {"AT76": 220, "E190": 360, "A320": 360, "B738": 380}
HIGH_FROM_FL, LOW_CRUISE_FL = LAYERS["H"][0], 240
HIGH_FL_PER_MIN = 12
PIECES_OF_A_BEND = 7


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

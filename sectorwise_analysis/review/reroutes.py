"""Describe a reroute in words, such as "38 km longer, 4,000 ft lower, avoids ZHU38"."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.earth import distance_km
from airday.day.plan import Plan
from airday.system.wording import listed
from sectorwise_analysis.openings import flown_crossings

FEET_PER_FLIGHT_LEVEL = 100
# Half the step between two cruising levels. Less than this is noise in a recorded track.
LEAST_CLIMB_FT = 500
SECTORS_NAMED = 3


def reroute_words(day: Day, trajectories: Plan, full_places: Sequence[str]) -> list[str | None]:
    """For each trajectory, how its route differs from the first's. None if it is the same route.

    It avoids those of `full_places` that are sectors on the first trajectory, and not on its own.
    """
    routes = day.routes.iloc[trajectories.route].reset_index(drop=True)
    if (is_same := trajectories.route == trajectories.route[0]).all():
        return [None] * len(routes)
    measures = _measures(day, routes)
    more = measures - measures.iloc[0]
    journeys = routes[["route_id"]].assign(
        flight=routes.index, departure_min=trajectories.departure_min
    )
    crossed = flown_crossings(day, journeys)
    sectors = [set(crossed["sector"][crossed["flight"] == n]) for n in routes.index]
    full = [place for place in dict.fromkeys(full_places) if place in sectors[0]]
    return [
        None if is_same[n] else _words(more.iloc[n], [s for s in full if s not in sectors[n]])
        for n in routes.index
    ]


def _measures(day: Day, routes: pd.DataFrame) -> pd.DataFrame:
    """What the day does not say is NaN. A route's cruising level is its track's highest."""
    measures = routes[["distance_km", "duration_min"]].astype(float).assign(cruise_ft=np.nan)
    if day.tracks is None:
        return measures
    tracks = day.tracks[day.tracks["route_id"].isin(routes["route_id"])]
    points, by_route = tracks[["longitude", "latitude"]], tracks["route_id"]
    legs_km = distance_km(points.to_numpy(float), points.groupby(by_route).shift().to_numpy(float))
    track_km = pd.Series(legs_km, tracks.index).groupby(by_route).sum(min_count=1)
    # A stated distance and a thinned track's length differ by more than many a detour.
    if measures["distance_km"].isna().any():
        measures["distance_km"] = routes["route_id"].map(track_km).astype(float)
    highest = tracks["flight_level"].groupby(by_route).max()
    measures["cruise_ft"] = FEET_PER_FLIGHT_LEVEL * routes["route_id"].map(highest).astype(float)
    return measures


def _words(more: pd.Series, avoided: list[str]) -> str:
    km, climb_ft, minutes = more["distance_km"], more["cruise_ft"], more["duration_min"]
    words = []
    if abs(km) >= 1:
        words.append(f"{abs(km):,.0f} km {'longer' if km > 0 else 'shorter'}")
    if abs(climb_ft) >= LEAST_CLIMB_FT:
        words.append(f"{abs(round(climb_ft, -2)):,.0f} ft {'higher' if climb_ft > 0 else 'lower'}")
    if minutes:
        words.append(f"takes {abs(minutes):,.0f} min {'more' if minutes > 0 else 'less'}")
    words = words or ["takes as long"]
    if avoided:
        words.append(f"avoids {_listed(avoided)}")
    return ", ".join(words)


def _listed(names: list[str]) -> str:
    if len(names) > SECTORS_NAMED + 1:
        names = [*names[:SECTORS_NAMED], f"{len(names) - SECTORS_NAMED} more"]
    return listed(names)

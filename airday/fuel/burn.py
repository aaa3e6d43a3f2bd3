"""Fuel from take-off to landing, by OpenAP's drag and fuel flow (Sun, Hoekstra and Ellerbroek).

An aircraft flies its usual speed for each level in still air, so a track's times play no part.
Fuel is then a sum over kilometres and levels, and does not depend on how a track is cut up.
"""

import warnings
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from airday.earth import distance_km
from airday.fuel.aircraft_types import model_of
from airday.system.arrays import Floats, ints

LEVELS_FL = np.arange(0.0, 601, 5)
SPEED_LIMIT_KT, SPEED_LIMIT_BELOW_FL = 250, 100
VERTICAL_FT_PER_MIN = 1500
LANDING_MASS_SHARE = 0.9
USUAL_CRUISE_FL = 350
# From ICAO's landing and take-off cycle. They pay for gaining speed, and for flaps and gear.
TAKE_OFF_S, APPROACH_S = 42, 240


class Burn(NamedTuple):
    """For each of LEVELS_FL: level flight, and what climbing to it adds and descending saves."""

    kg_per_km: Floats
    climb_kg: Floats
    descent_kg: Floats

    def along(self, length_km: Floats, from_fl: Floats, to_fl: Floats) -> Floats:
        def at(levels_fl: Floats, table: Floats) -> Floats:
            return np.interp(levels_fl, LEVELS_FL, table)

        # Simpson's rule, since one segment may hold a whole climb.
        kg_per_km = at(from_fl, self.kg_per_km) + at(to_fl, self.kg_per_km)
        kg_per_km = (kg_per_km + 4 * at((from_fl + to_fl) / 2, self.kg_per_km)) / 6
        climb_kg, descent_kg = (
            at(to_fl, table) - at(from_fl, table) for table in (self.climb_kg, self.descent_kg)
        )
        return length_km * kg_per_km + np.where(to_fl > from_fl, climb_kg, descent_kg)


class Performance(NamedTuple):
    """`light` is at the usual landing mass, and `heavy` with `most_fuel_kg` more."""

    light: Burn
    heavy: Burn
    most_fuel_kg: float
    runway_kg: float

    def heaviness(self, trip_km: Floats) -> Floats:
        """From 0 for light to 1 for heavy. On average half the trip's fuel is on board."""
        trip_kg = trip_km * np.interp(USUAL_CRUISE_FL, LEVELS_FL, self.light.kg_per_km)
        share: Floats = np.minimum(trip_kg / 2 / self.most_fuel_kg, 1)
        return share


def route_costs(routes: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """distance_km, fuel_kg and fuel_estimated_as for each route, empty where it has no track.

    `points` has route, as a position in `routes`, longitude, latitude and flight_level, in order.
    Routes between the same airports are flown at one mass, so that they can be compared.
    """
    route, level_fl = ints(points["route"]), points["flight_level"].to_numpy(float)
    places = points[["longitude", "latitude"]].to_numpy()
    start = np.flatnonzero(route[:-1] == route[1:])
    route, length_km = route[start], distance_km(places[:-1], places[1:])[start]
    has_track = np.bincount(route, minlength=len(routes)) > 0
    route_km = pd.Series(np.bincount(route, length_km, len(routes)), routes.index).where(has_track)
    trip_km = route_km.groupby([routes["origin"], routes["destination"]]).transform("min")

    type_number, types = pd.factorize(routes["aircraft_type"])
    models = pd.DataFrame(map(model_of, types), columns=["name", "scale"]).take(type_number)
    model_number, names = pd.factorize(models["name"])
    fuel_kg = np.zeros(len(routes))
    for number, name in enumerate(names):
        performance, own = _performance(name), np.flatnonzero(model_number[route] == number)
        segments = length_km[own], level_fl[start[own]], level_fl[start[own] + 1]
        light_kg, heavy_kg = (
            np.bincount(route[own], burn.along(*segments), len(routes))
            for burn in (performance.light, performance.heavy)
        )
        flown_kg = light_kg + performance.heaviness(trip_km.to_numpy()) * (heavy_kg - light_kg)
        fuel_kg += (model_number == number) * (np.maximum(flown_kg, 0) + performance.runway_kg)
    return pd.DataFrame(
        {
            "distance_km": route_km.round(1),
            "fuel_kg": np.where(has_track, fuel_kg * models["scale"], np.nan).round(1),
            "fuel_estimated_as": np.where(has_track, models["name"], ""),
        }
    )


@cache
def _performance(model: str) -> Performance:
    # OpenAP changes the warning filters on import, and warns of each table that two types share.
    with warnings.catch_warnings():
        from openap import FuelFlow, aero

        warnings.simplefilter("ignore")
        flow = FuelFlow(model, use_synonym=True)
    aircraft, height_m = flow.aircraft, 100 * LEVELS_FL * aero.ft
    indicated_m_s = np.minimum(
        flow.wrap.climb_const_vcas()["default"],
        np.where(LEVELS_FL < SPEED_LIMIT_BELOW_FL, SPEED_LIMIT_KT * aero.kts, np.inf),
    )
    true_m_s = np.minimum(
        aero.cas2tas(indicated_m_s, height_m), aero.mach2tas(aircraft["cruise"]["mach"], height_m)
    )

    def burn(mass_kg: float) -> Burn:
        level, up, down = (
            flow.enroute(mass_kg, true_m_s / aero.kts, 100 * LEVELS_FL, ft_per_min)
            for ft_per_min in (0, VERTICAL_FT_PER_MIN, -VERTICAL_FT_PER_MIN)
        )
        # A descent gives back no more than the climb took, or a wavy track would earn fuel.
        added, saved = (
            cumulative_trapezoid(kg_per_s * 6000 / VERTICAL_FT_PER_MIN, LEVELS_FL, initial=0)
            for kg_per_s in (up - level, np.minimum(up - level, level - down))
        )
        return Burn(1000 * level / true_m_s, added, saved)

    light_kg = LANDING_MASS_SHARE * aircraft["mlw"]
    engine_kg = TAKE_OFF_S * flow.engine["ff_to"] + APPROACH_S * flow.engine["ff_app"]
    return Performance(
        burn(light_kg),
        burn(aircraft["mtow"]),
        most_fuel_kg=aircraft["mtow"] - light_kg,
        runway_kg=aircraft["engine"]["number"] * engine_kg,
    )

"""Fuel from take-off to landing, by OpenAP's drag and fuel flow (Sun, Hoekstra and Ellerbroek).

An aircraft flies its usual speed for each level in still air, so a track's times play no part.
Fuel is then a sum over kilometres and levels, and does not depend on how a track is cut up.
"""

import warnings
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.earth import distance_km
from airday.fuel.aircraft_types import (
    LONG_HAUL_KM,
    LONG_HAUL_STAND_IN,
    TRIPS,
    USUAL_STAND_IN,
    known_as,
)
from airday.system.arrays import Floats, Ints, ints
from airday.system.remembering import remembered

LEVELS_FL = np.arange(0.0, 601, 5)
SPEED_LIMIT_KT, SPEED_LIMIT_BELOW_FL = 250, 100
VERTICAL_FT_PER_MIN = 1500
LANDING_MASS_SHARE = 0.9
USUAL_CRUISE_FL = 350
# From ICAO's landing and take-off cycle. They pay for gaining speed, and for flaps and gear.
TAKE_OFF_S, APPROACH_S = 42, 240
# The slope of a climb or a descent that no track shows.
KM_PER_FL = 0.6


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

    def flown_kg(
        self, route: Ints, length_km: Floats, from_fl: Floats, to_fl: Floats, trip_km: Floats
    ) -> Floats:
        """For each route, from its segments. On average half the fuel for `trip_km` is on board."""
        light_kg, heavy_kg = (
            np.bincount(route, burn.along(length_km, from_fl, to_fl), len(trip_km))
            for burn in (self.light, self.heavy)
        )
        trip_kg = trip_km * np.interp(USUAL_CRUISE_FL, LEVELS_FL, self.light.kg_per_km)
        heaviness = np.minimum(trip_kg / 2 / self.most_fuel_kg, 1)
        fuel_kg: Floats = np.maximum(light_kg + heaviness * (heavy_kg - light_kg), 0)
        return fuel_kg + self.runway_kg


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

    known = routes["aircraft_type"].map({t: known_as(t) for t in routes["aircraft_type"].unique()})
    stand_in = np.where(trip_km > LONG_HAUL_KM, LONG_HAUL_STAND_IN, USUAL_STAND_IN)
    type_number, types = pd.factorize(np.where(known.isna(), stand_in, known))
    models = pd.DataFrame(map(_model_of, types), columns=["name", "scale"]).take(type_number)
    model_number, names = pd.factorize(models["name"])
    fuel_kg = np.zeros(len(routes))
    for number, name in enumerate(names):
        own = np.flatnonzero(model_number[route] == number)
        segments = route[own], length_km[own], level_fl[start[own]], level_fl[start[own] + 1]
        flown_kg = _performance(name).flown_kg(*segments, trip_km.to_numpy())
        fuel_kg = np.where(model_number == number, flown_kg, fuel_kg)
    return pd.DataFrame(
        {
            "distance_km": route_km.round(1),
            "fuel_kg": np.where(has_track, fuel_kg * models["scale"], np.nan).round(1),
            "fuel_estimated_as": np.where(has_track, models["name"], ""),
        }
    )


def _model_of(known_type: str) -> tuple[str, float]:
    """One of OpenAP's aircraft, and how many times as much the type burns."""
    if known_type not in TRIPS:
        return known_type, 1.0
    (model, length_km, cruise_fl), published_kg = TRIPS[known_type]
    slope_km, levels_fl = KM_PER_FL * cruise_fl, np.array([0.0, cruise_fl, cruise_fl, 0])
    lengths_km = np.array([slope_km, length_km - 2 * slope_km, slope_km])
    [model_kg] = _performance(model).flown_kg(
        ints([0, 0, 0]), lengths_km, levels_fl[:-1], levels_fl[1:], np.array([length_km])
    )
    return model, published_kg / model_kg


@cache
def _performance(model: str) -> Performance:
    """OpenAP takes longer to load than a day takes to cost, so its answers are kept."""
    numbers = remembered(f"openap-{model}", _stamp(), partial(_ask_openap, model))
    light, heavy = (Burn(*tables) for tables in numbers[2:].reshape(2, len(Burn._fields), -1))
    return Performance(light, heavy, most_fuel_kg=numbers[0], runway_kg=numbers[1])


@cache
def _stamp() -> bytes:
    return version("openap").encode() + Path(__file__).read_bytes()


def _ask_openap(model: str) -> Floats:
    """A `Performance` in a row: its two numbers, and then the tables of its two burns."""
    from scipy.integrate import cumulative_trapezoid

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
    most_fuel_kg, runway_kg = aircraft["mtow"] - light_kg, aircraft["engine"]["number"] * engine_kg
    return np.hstack([most_fuel_kg, runway_kg, *burn(light_kg), *burn(aircraft["mtow"])])

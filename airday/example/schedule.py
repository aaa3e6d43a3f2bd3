"""European airports, and aircraft that fly out and back in a morning and an evening wave."""

import airportsdata
import numpy as np
import pandas as pd

from airday.day.earth import distance_km
from airday.system.arrays import Floats, Ints, ints

# Roughly the busiest first.
CODES = """
EHAM EGLL LFPG EDDF LEMD LEBL EDDM LIRF LEPA EGKK LOWW LSZH EKCH ENGM EIDW LFPO LPPT LGAV ESSA EDDB
LIMC EBBR EGCC EDDL EGSS EPWA EFHK LSGG LFMN LEMG LKPR EDDH LROP LHBP EDDK EGPH EGGW EDDS LFLL LEAL
LIML LPPR EGBB LFML LIME LIPZ LIRN ENBR LFBO EGPF LICC LEIB LIPE LEVC LYBE EVRA EPKK LFSB EGGD EDDV
LBSF ESGG LFBD LPFR LGIR ELLX LFRS LEZL ENZV ENVA LICJ LGTS LMML EDDP EDDN LEBB EGLC EBCI EPGD LDZA
EYVI EETN EGAA EGNT EGPD EGNX EGGP EHEH LIMF LIRP LIBD LIEE EKBI LDSP LGRP LATI EPKT EPWR LJLJ EDDW
LOWS LZIB EICK LEMH LEST LIRQ LIPX LIEO LDDU LGKR LRCL LFST LFMT LFQQ EHRD ESMS LOWI LWSK LQSA LYPG
""".split()  # noqa: SIM905 - as a list it would take a line for each
# Type, cruise in km per minute, and the longest trip that it is chosen for in km.
FLEET = (("AT76", 8.0, 600), ("E190", 13.0, 1500), ("A320", 13.8, 3200), ("B738", 14.0, 3200))
FLEET_SHARES = (0.1, 0.15, 0.45, 0.3)
CLIMB_AND_DESCENT_MIN = 14
SHORTEST_TRIP_KM = 180
SHORTEST_GROUND_MIN = 45
LAST_OUTBOUND_MIN = 19 * 60
# Share of the aircraft, and the mean and spread of their first take-off in UTC minutes.
WAVES = ((0.55, 6 * 60, 45), (0.1, 10 * 60 + 30, 110), (0.35, 16 * 60 + 15, 60))


def busiest_airports(count: int) -> pd.DataFrame:
    known = airportsdata.load()
    rows = [(code, known[code]["lat"], known[code]["lon"]) for code in CODES[:count]]
    return pd.DataFrame(rows, columns=["airport", "latitude", "longitude"])


def distances_km(airports: pd.DataFrame) -> Floats:
    """Great-circle distances between every two airports."""
    points = airports[["longitude", "latitude"]].to_numpy()
    return distance_km(points[:, None], points)


def flight_time_min(distance_km: Floats, fleet: Ints) -> Ints:
    speed = np.array([km_per_min for _, km_per_min, _ in FLEET])[fleet]
    return ints(np.rint(distance_km / speed)) + CLIMB_AND_DESCENT_MIN


def make_schedule(count: int, distance_km: Floats, random: np.random.Generator) -> pd.DataFrame:
    """A row per flight: aircraft, base, fleet, origin and destination as numbers; departure_min."""
    size = 1 / (np.arange(len(distance_km)) + 8.0)
    aircraft = np.arange(count // 2 + 1)  # enough, since each flies at least one round trip
    base = random.choice(len(size), len(aircraft), p=size / size.sum())
    fleet = random.choice(len(FLEET), len(aircraft), p=FLEET_SHARES)
    shares, mean_min, spread_min = np.array(WAVES).T
    wave = random.choice(len(WAVES), len(aircraft), p=shares)
    clock_min = np.clip(random.normal(mean_min[wave], spread_min[wave]), 60, LAST_OUTBOUND_MIN)
    trips_left = random.integers(1, 4, len(aircraft))

    legs = []
    while len(aircraft):
        away = _destinations(distance_km[base], size, fleet, random)
        for origin, destination in ((base, away), (away, base)):
            departure_min = 5 * np.ceil(clock_min / 5).astype(np.int64)
            leg = {"origin": origin, "destination": destination, "departure_min": departure_min}
            legs.append(pd.DataFrame({"aircraft": aircraft, "base": base, "fleet": fleet} | leg))
            ground_min = SHORTEST_GROUND_MIN + random.exponential(15, len(aircraft))
            clock_min = departure_min + flight_time_min(distance_km[base, away], fleet) + ground_min
        goes_on = (trips_left > 1) & (clock_min < LAST_OUTBOUND_MIN)
        aircraft, base, fleet = aircraft[goes_on], base[goes_on], fleet[goes_on]
        clock_min, trips_left = clock_min[goes_on], trips_left[goes_on] - 1
    return pd.concat(legs).sort_values(["aircraft", "departure_min"], ignore_index=True).head(count)


def _destinations(
    distance_km: Floats, size: Floats, fleet: Ints, random: np.random.Generator
) -> Ints:
    """A gravity model: large, near airports draw the most flights."""
    reach_km = np.array([km for _, _, km in FLEET])[fleet, None]
    pull = size * np.exp(-((distance_km / (0.6 * reach_km)) ** 2)) + 1e-30
    cumulative = np.cumsum(pull * (distance_km > SHORTEST_TRIP_KM), axis=1)
    drawn = random.random((len(fleet), 1)) * cumulative[:, -1:]
    chosen: Ints = np.sum(cumulative <= drawn, axis=1)
    return chosen

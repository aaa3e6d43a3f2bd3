"""How fast and how high a type of aircraft cruises, for routes that have to be made up."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.fuel.aircraft_types import TRIPS, TURBOPROP_TRIP, UNPRESSURISED_TRIP, known_as
from airday.system.arrays import Floats


class Cruise(NamedTuple):
    speed_kmh: float
    level_fl: float


JET, TURBOPROP = Cruise(820, 360), Cruise(480, 230)
UNPRESSURISED, SINGLE_PISTON = Cruise(310, 100), Cruise(230, 80)
SINGLE_PISTONS = ("C172", "P28B")
# For types that the fuel tables lack, or that are spelt out: how their names begin.
FAMILIES = {
    r"AT[4-7RP]|DH[1-8C]|DASH|Q[1-4]00|SF3|SAAB|SB20|E120|B190|BE[129]|JS[34]|D328|F50|PC12|SW4"
    r"|KINGAIR|C130|C30J|C160|C295|CN35|A400|AN12|L188": TURBOPROP,
    r"L410|C208|CESSNA(208|[34]\d\d)|BN2|PA[34]\d": UNPRESSURISED,
    r"(C|CESSNA)(1[5-8][02]|20[5-7]|210)|PIPER|P28|PA[12]\d|SR2[02]|CIRRUSSR|M20|DR[1-4]\d|RV\d"
    r"|ULAC|GLID": SINGLE_PISTON,
}


def cruise_of(aircraft_types: pd.Series) -> Floats:
    """The speeds in km/h, and the levels."""
    number, names = pd.factorize(aircraft_types)
    cruises: Floats = np.array([_cruise(name) for name in names], float).reshape(-1, 2)[number]
    return cruises.T


def _cruise(aircraft_type: str) -> Cruise:
    if (known := known_as(aircraft_type)) is None:
        name = re.sub(r"[\W_]", "", aircraft_type.upper())
        return next((cruise for start, cruise in FAMILIES.items() if re.match(start, name)), JET)
    if known in SINGLE_PISTONS:
        return SINGLE_PISTON
    by_trip = {TURBOPROP_TRIP: TURBOPROP, UNPRESSURISED_TRIP: UNPRESSURISED}
    return by_trip.get(TRIPS[known][0], JET) if known in TRIPS else JET

"""The same made-up flights on many dates, a little different on each."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import Day, with_flights

GROUNDED_SHARE, SPREAD_MIN = 0.05, 10


def varied_day(base: Day, days_later: int, seed: int, spread_min: float = SPREAD_MIN) -> Day:
    """Some aircraft stay on the ground, and each other's flights leave earlier or later together.

    The flights get new ids, and keep the old ones as their callsigns.
    """
    random, later = np.random.default_rng(seed), pd.Timedelta(days=days_later)
    aircraft, names = pd.factorize(base.flights["registration"])
    moved_min = np.rint(random.normal(0, spread_min, len(names)))[aircraft]
    flies = (random.random(len(names)) >= GROUNDED_SHARE)[aircraft]
    flights = base.flights.assign(
        callsign=base.flights["flight_id"], flight_id=f"D{days_later}" + base.flights["flight_id"]
    )
    for name in ("departure", "actual_departure"):
        moved = flights[name] + later + pd.to_timedelta(moved_min, "min")
        flights[name] = moved.astype(flights[name].dtype)
    periods = {name: base.capacities[name] + later for name in ("start", "end")}
    capacities = base.capacities.assign(**periods).astype(base.capacities.dtypes)
    day = replace(base, name=f"day-{days_later}", capacities=capacities)
    return with_flights(day, flights[flies])

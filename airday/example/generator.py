"""Put an example day together, with capacities that it overloads but can be made to fit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.example.airspace import (
    VARIANTS,
    Airspace,
    exits_min,
    make_crossings,
    make_routes,
    make_tracks,
)
from airday.example.limits import with_hourly_limits, with_real_limits
from airday.example.schedule import CODES, FLEET, busiest_airports, distances_km, make_schedule
from airday.example.transfers import make_transfers
from airday.example.units import with_units
from airday.files.day_files import day_from_frames
from airday.fuel.burn import route_costs
from airday.system.arrays import Ints
from airday.system.errors import require
from airday.tables.times import utc_times

FLIGHT_COUNTS = range(100, 300_001)
MIDNIGHT_MIN = int(pd.Timestamp("2025-06-27T00:00Z").timestamp()) // 60
VARIANT_SHARES = (0.7, 0.12, 0.12, 0.06)


def example_day(
    flights: int = 3000,
    seed: int = 0,
    *,
    real_limits: bool = False,
    units: bool = False,
    costs: bool = False,
    transfers: bool = False,
) -> Day:
    """Make up a day between real European airports. It is overloaded, but a plan can fit it.

    Args:
        flights: How many flights, from 100 to 300,000.
        seed: The same seed gives the same day.
        real_limits: Limit rolling hours, quarter hours at airports, and how many flights are in a
            sector at once. Without it, only clock hours are limited.
        units: Group the sectors into control units, with configurations, staffing and openings.
        costs: Give each route its distance and estimated fuel.
        transfers: Add passengers who change flights at the hubs: two transfers for each flight, or
            fewer on a small day.

    Returns:
        The `Day`.

    Raises:
        InputError: `flights` is out of range, or `seed` is negative.

    Examples:
        >>> sectorwise.example_day(flights=500)
        <Day example-500-0: 500 flights, 1,480 routes>
    """
    require(flights in FLIGHT_COUNTS, f"Cannot make {flights} flights. Ask for 100 to 300000.")
    require(seed >= 0, f"The seed is {seed}. Give a whole number, 0 or more.")
    random = np.random.default_rng(seed)
    airports = busiest_airports(min(12 + flights // 50, len(CODES)))
    codes = airports["airport"].to_numpy()
    positions = airports[["longitude", "latitude"]].to_numpy()
    distance_km = distances_km(airports)

    schedule = make_schedule(flights, distance_km, random)
    ends = positions[schedule[["origin", "destination"]].to_numpy()]
    airspace = Airspace(ends, cell_count=int(min(1.5 * flights**0.55, 600)), random=random)
    by_group = schedule.groupby(["origin", "destination", "fleet"])
    routes = make_routes(by_group.size().reset_index(), distance_km)
    crossings = make_crossings(routes, positions, airspace)
    if real_limits or units:
        crossings["exit_min"] = exits_min(crossings, routes)
    route_ids = _ids("R", np.arange(len(routes)))
    variant = random.choice(len(VARIANTS), flights, p=VARIANT_SHARES)
    route = by_group.ngroup().to_numpy() * len(VARIANTS) + variant

    def group_columns(table: pd.DataFrame) -> pd.DataFrame:
        types = np.array([name for name, _, _ in FLEET])[table["fleet"]]
        ends = {side: codes[table[side]] for side in ("origin", "destination")}
        return pd.DataFrame(ends).assign(aircraft_type=types)

    tracks = make_tracks(routes, positions)
    route_rows = group_columns(routes).assign(route_id=route_ids).join(routes["duration_min"])
    if costs:
        # At one pace, or the slower variants would climb in fewer kilometres and gain by it.
        direct_min = routes["duration_min"].to_numpy()[:: len(VARIANTS)].repeat(len(VARIANTS))
        paced = make_tracks(routes.assign(duration_min=direct_min), positions)
        route_rows = route_rows.join(route_costs(route_rows, paced))
    departure_min = MIDNIGHT_MIN + schedule["departure_min"].to_numpy()
    sectors = airspace.names[crossings["sector"].unique()]
    extras = {"real-limits": real_limits, "units": units, "costs": costs, "transfers": transfers}
    unlimited = day_from_frames(
        name="-".join([f"example-{flights}-{seed}", *(name for name, on in extras.items() if on)]),
        flights=group_columns(schedule).assign(
            flight_id=_ids("F", np.argsort(np.argsort(departure_min, kind="stable"))),
            departure=utc_times(departure_min),
            route_id=route_ids[route],
            registration=_ids("AC", schedule["aircraft"].to_numpy()),
            operator=np.char.add("X", np.array(list("ABCDEFGHJKLM"))[schedule["base"] % 12]),
            actual_departure=utc_times(departure_min + np.rint(random.gamma(0.9, 14, flights)) - 3),
        ),
        routes=route_rows,
        crossings=crossings.assign(
            route_id=pd.Categorical.from_codes(crossings["route"], pd.Index(route_ids)),
            sector=pd.Categorical.from_codes(crossings["sector"], pd.Index(airspace.names)),
        ).drop(columns="route"),
        capacities=_places(sectors, schedule, codes),
        airports=airports,
        tracks=tracks.round({"latitude": 3, "longitude": 3}).assign(
            route_id=pd.Categorical.from_codes(tracks["route"], pd.Index(route_ids))
        ),
        sectors=airspace.outlines(),
    )
    day, hidden = (with_real_limits if real_limits else with_hourly_limits)(unlimited, random)
    if units:
        day = with_units(day, airspace, hidden)
    return replace(day, transfers=make_transfers(day, hidden, random)) if transfers else day


def _ids(prefix: str, numbers: Ints) -> np.ndarray:
    return np.array([f"{prefix}{number + 1:06}" for number in numbers.tolist()])


def _places(sectors: np.ndarray, schedule: pd.DataFrame, codes: np.ndarray) -> pd.DataFrame:
    """A capacity row for every sector in use, and three for the busier half of the airports."""
    both_ways = np.intersect1d(schedule["origin"], schedule["destination"])
    coordinated = codes[both_ways[: len(both_ways) // 2]]
    rows = [(sector, "sector") for sector in sectors]
    rows += [(code, kind) for code in coordinated for kind in ("departure", "arrival", "movement")]
    start, end = utc_times([MIDNIGHT_MIN, MIDNIGHT_MIN + 28 * 60])
    return pd.DataFrame(rows, columns=["location", "kind"]).assign(start=start, end=end, capacity=0)

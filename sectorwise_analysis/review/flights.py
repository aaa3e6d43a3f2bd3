"""Find flights, and follow one through its request and its assignment."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from airday.day.plan import Plan
from airday.limits.hotspots import hotspot_sentence
from airday.system.arrays import ints
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import utc_times
from sectorwise_analysis.openings import flown_crossings
from sectorwise_analysis.review.review import CHANGES, NAMES, Review


def find_flights(review: Review, words: str, changes: Collection[str] = CHANGES) -> pd.DataFrame:
    """Those with each word in some column. An exact id comes first, then the most shifted."""
    flights = review.flights[review.flights["change"].isin(changes)]
    for word in words.lower().split():
        found = [flights[name].str.lower().str.contains(word, regex=False) for name in NAMES]
        flights = flights[np.any(found, axis=0)]
    is_other = flights["flight_id"].str.lower() != words.strip().lower()
    return flights.iloc[np.lexsort((-flights["shift_min"], is_other))]


def timeline(review: Review, flight: int) -> pd.DataFrame:
    """The take-off, each sector and the landing, on the requested and on the assigned trajectory.

    A unit's sectors are those that are open as the flight passes. A sector with no exit in the day
    is taken to last until the next entry, or landing. `hotspots` lists those of the request, or of
    the plan, that the flight is in there.
    """
    sides = (
        ("requested", review.traffic.request, review.run.requested_hotspots),
        ("assigned", review.plan, review.run.hotspots),
    )
    parts = []
    for name, plan, hotspots in sides:
        stays = _stays(review, plan, flight)
        near = hotspots[hotspots["location"].isin(stays["location"])].to_dict("records")
        named = [
            [hotspot_sentence(hotspot) for hotspot in near if _is_in(stay, hotspot)]
            for stay in stays.to_dict("records")
        ]
        parts.append(stays.assign(hotspots=pd.Series(named, dtype=object)))
        parts[-1].insert(0, "trajectory", name)
    return pd.concat(parts, ignore_index=True)


def hotspots_met(timeline: pd.DataFrame) -> list[str]:
    """Each once, however often the flight enters its place."""
    met = timeline[["trajectory", "hotspots"]].explode("hotspots").dropna().drop_duplicates()
    return [f"As {trajectory}, {hotspot}." for trajectory, hotspot in met.to_numpy()]


def _stays(review: Review, plan: Plan, flight: int) -> pd.DataFrame:
    day, departure_min = review.traffic.day, plan.departure_min[flight]
    route = day.routes.iloc[plan.route[flight]]
    journey = {"flight": [flight], "route_id": route["route_id"], "departure_min": departure_min}
    crossed = flown_crossings(day, pd.DataFrame(journey))
    entry_min, landing_min = crossed["entry_min"], route["duration_min"]
    next_min = entry_min.shift(-1).fillna(entry_min.clip(lower=landing_min))
    exit_min = crossed["exit_min"].fillna(next_min)
    return pd.DataFrame(
        {
            "route_id": route["route_id"],
            "location": [route["origin"], *crossed["sector"], route["destination"]],
            "kind": ["departure", *["sector"] * len(crossed), "arrival"],
            "entry": utc_times(departure_min + ints([0, *entry_min, landing_min])),
            "exit": utc_times(departure_min + ints([0, *exit_min, landing_min])),
        }
    )


def _is_in(stay: Mapping[Any, Any], hotspot: Mapping[Any, Any]) -> bool:
    kinds = SECTOR_KINDS if stay["kind"] == "sector" else (stay["kind"], "movement")
    if hotspot["location"] != stay["location"] or hotspot["kind"] not in kinds:
        return False
    if hotspot["kind"] == "occupancy" and stay["entry"] < hotspot["start"] < stay["exit"]:
        return True
    return bool(hotspot["start"] <= stay["entry"] < hotspot["end"])


def rotation(review: Review, flight: int) -> pd.DataFrame:
    """The flights of this flight's aircraft, in order. With no registration, the flight alone."""
    flights, traffic = review.flights, review.traffic
    registration = flights["registration"][flight]
    legs = np.flatnonzero(flights["registration"] == registration) if registration else [flight]
    table = flights.iloc[legs].assign(
        requested_arrival=utc_times(traffic.arrival_min(traffic.request)[legs]),
        arrival=utc_times(traffic.arrival_min(review.plan)[legs]),
    )
    ground = table["departure"] - table["arrival"].shift()
    connects = table.index.isin(traffic.connections.outbound)
    table["ground_before_min"] = (ground.dt.total_seconds() // 60).where(connects).astype("Int64")
    times = ["requested_departure", "requested_arrival", "departure", "arrival"]
    return table[["flight_id", "origin", "destination", *times, "ground_before_min", "shift_min"]]

"""Find flights, and follow one through its request and its assignment."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from airday.plan import Plan
from airday.system.arrays import ints
from airday.tables.times import utc_times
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
    """A row per sector on the requested and on the assigned trajectory.

    A day records entries alone, so a sector is taken to last until the next entry, or landing.
    """
    traffic, parts = review.traffic, []
    crossings, route_ids = traffic.day.crossings, traffic.day.routes["route_id"]
    for name, plan in (("requested", traffic.request), ("assigned", review.plan)):
        route, departure_min = plan.route[flight], plan.departure_min[flight]
        crossed = crossings[crossings["route_id"] == route_ids[route]]
        sectors, entry_min = crossed["sector"].tolist(), crossed["entry_min"].tolist()
        if not entry_min or entry_min[0] > 0:
            sectors, entry_min = ["", *sectors], [0, *entry_min]
        exit_min = [*entry_min[1:], max(traffic.duration_min[route], entry_min[-1])]
        part = {
            "trajectory": name,
            "route_id": route_ids[route],
            "sector": sectors,
            "entry": utc_times(departure_min + np.array(entry_min)),
            "exit": utc_times(departure_min + np.array(exit_min)),
        }
        parts.append(pd.DataFrame(part))
    table = pd.concat(parts, ignore_index=True)
    asked = Plan(*(column[[flight]] for column in traffic.request))
    hours = review.count_table(ints(traffic.limits.footprints(asked).count))
    over = hours[(hours["kind"] == "sector") & (hours["requested_load"] > hours["capacity"])]
    is_over = pd.Series(False, index=table.index)
    for sector, start, end in over[["location", "start", "end"]].itertuples(index=False):
        is_over |= (table["sector"] == sector) & table["entry"].between(start, end, "left")
    return table.assign(overloaded_as_requested=is_over & (table["trajectory"] == "requested"))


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

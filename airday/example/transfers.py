"""Passengers who change flights at an example's hubs."""

import numpy as np
import pandas as pd

from airday.day.day import SORT_KEYS, Day
from airday.day.plan import Plan
from airday.plans.traffic import Traffic
from airday.system.arrays import ranges

TRANSFERS_PER_FLIGHT = 2
HUB_SHARE = 0.25
# From landing to take-off, so with both taxi times. Each hub has one of them.
CONNECT_MIN = (45, 50, 60)
LONGEST_WAIT_MIN = 180
# Each such time of waiting makes a transfer less likely by a factor of e.
PATIENCE_MIN = 60
MEAN_PASSENGERS = 4
# Bounds the memory that the largest days take.
MOST_PAIRS_PER_ARRIVAL = 60


def make_transfers(day: Day, hidden: Plan, random: np.random.Generator) -> pd.DataFrame:
    """Both the request and the `hidden` plan leave the time for each, so the day can be met."""
    traffic, flights = Traffic(day), day.flights
    pairs = _pairs_at_hubs(traffic, random)
    inbound, outbound = pairs["inbound"].to_numpy(), pairs["outbound"].to_numpy()
    requested_min, hidden_min = (
        plan.departure_min[outbound] - traffic.arrival_min(plan)[inbound]
        for plan in (traffic.request, hidden)
    )
    origin, destination = (flights[side].array for side in ("origin", "destination"))
    goes_on = origin.take(inbound) != destination.take(outbound)
    is_usable = (hidden_min >= pairs["min_connect_min"]) & goes_on
    # The first to finish in a race of exponential times are a weighted sample.
    race = random.exponential(np.exp(requested_min / PATIENCE_MIN))
    wanted = TRANSFERS_PER_FLIGHT * len(flights)
    chosen = pairs.assign(race=race)[is_usable].nsmallest(wanted, "race")
    ids = {end: flights["flight_id"].array.take(chosen[end]) for end in ("inbound", "outbound")}
    table = pd.DataFrame(ids).assign(
        min_connect_min=chosen["min_connect_min"].to_numpy(),
        passengers=pd.array(random.geometric(1 / MEAN_PASSENGERS, len(chosen)), "Int64"),
    )
    return table.sort_values(SORT_KEYS["transfers"], ignore_index=True)


def _pairs_at_hubs(traffic: Traffic, random: np.random.Generator) -> pd.DataFrame:
    """Arrivals with the departures that they connect to, as flight numbers."""
    flights, landing_min = traffic.day.flights, traffic.arrival_min(traffic.request)
    busiest = flights["origin"].value_counts().sort_index().sort_values(kind="stable").index[::-1]
    parts = []
    for hub in busiest[: round(HUB_SHARE * len(busiest))]:
        arriving = np.flatnonzero(flights["destination"] == hub)
        leaving = np.flatnonzero(flights["origin"] == hub)
        connect_min = random.choice(CONNECT_MIN)
        first, end = (
            np.searchsorted(traffic.request.departure_min[leaving], landing_min[arriving] + wait)
            for wait in (connect_min, LONGEST_WAIT_MIN + 1)
        )
        inbound, outbound = np.repeat(arriving, end - first), leaving[ranges(first, end - first)]
        pairs = pd.DataFrame(
            {"inbound": inbound, "outbound": outbound, "min_connect_min": connect_min}
        )
        count = min(len(pairs), MOST_PAIRS_PER_ARRIVAL * len(arriving))
        parts.append(pairs.sample(count, random_state=random))
    return pd.concat(parts, ignore_index=True)

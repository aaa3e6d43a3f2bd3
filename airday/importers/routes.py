"""Turn journeys into a day's routes and crossings, merging those that are nearly the same."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from airday.day import ROUTE_GROUP
from airday.importers.journeys import Journeys
from airday.system.arrays import ints

# Journeys through the same sectors are one route if none of their times differ by more.
NEAR_MIN = 2
# Marks the type of a route that was only flown, so that it is no flight's alternative.
FLOWN_ONLY = " (actual)"

Times = tuple[int, ...]


class RouteBook:
    """The first journey of its kind gives a route its times, so add the day's own first."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], list[tuple[Times, str]]] = defaultdict(list)
        self._routes: list[tuple[object, ...]] = []
        self._crossings: list[tuple[str, str, int]] = []

    def add(self, journeys: Journeys, *, are_alternatives: bool = True) -> pd.Series:
        """Each journey's route id."""
        flights, visits = journeys.flights, journeys.visits
        assert visits is not None
        position = flights.index.get_indexer(pd.Index(visits["flight"]))
        visits = visits.assign(position=position).sort_values(["position", "entry_s", "sector"])
        # Whole minutes of the clock, so that each entry stays in the hour that it was in.
        departure_min = ints(flights["departure_s"] // 60)
        duration_min = ints(flights["arrival_s"] // 60) - departure_min
        position = ints(visits["position"])
        entry_min = ints((visits["entry_s"] + 1e-3) // 60) - departure_min[position]
        entries_min = np.clip(entry_min, 0, duration_min[position]).tolist()
        sectors = visits["sector"].tolist()
        bounds = pairwise(np.searchsorted(position, np.arange(len(flights) + 1)).tolist())
        groups = flights[ROUTE_GROUP].itertuples(index=False, name=None)
        route_ids = [
            self._route(group, sectors[a:b], (duration, *entries_min[a:b]), are_alternatives)
            for group, duration, (a, b) in zip(groups, duration_min.tolist(), bounds, strict=True)
        ]
        return pd.Series(route_ids, flights.index, dtype="str")

    def routes(self) -> pd.DataFrame:
        return pd.DataFrame(self._routes, columns=["route_id", *ROUTE_GROUP, "duration_min"])

    def crossings(self) -> pd.DataFrame:
        return pd.DataFrame(self._crossings, columns=["route_id", "sector", "entry_min"])

    def _route(
        self, group: tuple[str, ...], sectors: list[str], times: Times, is_alternative: bool
    ) -> str:
        alike = self._known[*group, *sectors]
        for known, route_id in alike:
            if all(abs(a - b) <= NEAR_MIN for a, b in zip(known, times, strict=True)):
                return route_id
        route_id = f"R{len(self._routes) + 1:06}"
        alike.append((times, route_id))
        origin, destination, aircraft_type = group
        aircraft_type += "" if is_alternative else FLOWN_ONLY
        self._routes.append((route_id, origin, destination, aircraft_type, times[0]))
        self._crossings += [(route_id, *entry) for entry in zip(sectors, times[1:], strict=True)]
        return route_id

"""Turn journeys into a day's routes and crossings, merging those that are nearly the same."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_GROUP
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys
from airday.system.arrays import Floats, ints

# Journeys through the same sectors are one route if their entries and landings differ by no more.
# Exits are not compared, since that would change the ids of the days imported without them.
NEAR_MIN = 2
# Marks the type of a route that was only flown, so that it is no flight's alternative.
FLOWN_ONLY = " (actual)"

Times = tuple[int, ...]


def clock_min(times_s: pd.Series) -> pd.Series:
    return (times_s + 1e-3) // 60


class RouteBook:
    """The first journey of its kind gives a route its times, so add the day's own first.

    Where flights have a `family`, those of different families share no route.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], list[tuple[Times, str]]] = defaultdict(list)
        self._routes: list[tuple[object, ...]] = []
        self._crossings: list[tuple[str, str, int]] = []
        self._exits_min: dict[str, Floats] = {}

    def add(
        self, journeys: Journeys, ledger: Ledger | None = None, *, are_alternatives: bool = True
    ) -> pd.Series:
        """Each journey's route id. `ledger` is told of the flights whose exits are in doubt."""
        flights, visits = journeys.flights, journeys.visits
        assert visits is not None
        position = flights.index.get_indexer(pd.Index(visits["flight"]))
        visits = visits.assign(position=position).sort_values(["position", "entry_s", "sector"])
        # Whole minutes of the clock, so that each entry stays in the hour that it was in. Exits
        # are rounded alike, so that a flight leaves one sector in the minute it enters the next.
        departure_min = ints(flights["departure_s"] // 60)
        duration_min = ints(flights["arrival_s"] // 60) - departure_min
        position = ints(visits["position"])
        edges_min = np.array([clock_min(visits[end]) for end in ("entry_s", "exit_s")], float)
        entry_min, exit_min = (edges_min - departure_min[position]).clip(0, duration_min[position])
        exit_min[(visits["exit_s"] < visits["entry_s"]).to_numpy()] = np.nan

        sectors, entries_min = visits["sector"].tolist(), ints(entry_min).tolist()
        bounds = pairwise(np.searchsorted(position, np.arange(len(flights) + 1)).tolist())
        keys = flights[ROUTE_GROUP].assign(family=flights.get("family", ""))
        groups = keys.itertuples(index=False, name=None)
        route_ids, route_exit_min = [], np.empty_like(exit_min)
        for group, duration, (a, b) in zip(groups, duration_min.tolist(), bounds, strict=True):
            times = (duration, *entries_min[a:b])
            route_ids.append(self._route(group, sectors[a:b], times, are_alternatives))
            route_exit_min[a:b] = self._exits(route_ids[-1], exit_min[a:b])

        if ledger is not None:
            is_off = np.abs(route_exit_min - exit_min) > NEAR_MIN
            for is_doubtful, reason in (
                (np.isnan(exit_min), "it leaves a sector before it enters, so that exit is unused"),
                (is_off, f"it leaves a sector over {NEAR_MIN} min off the route that it shares"),
            ):
                ledger.note(flights.iloc[np.unique(position[is_doubtful])], "doubtful", reason)
        return pd.Series(route_ids, flights.index, dtype="str")

    def routes(self) -> pd.DataFrame:
        return pd.DataFrame(self._routes, columns=["route_id", *ROUTE_GROUP, "duration_min"])

    def crossings(self) -> pd.DataFrame:
        """An exit_min is empty where no journey of the route has a usable one."""
        table = pd.DataFrame(self._crossings, columns=["route_id", "sector", "entry_min"])
        # An exit taken from a later journey may lie just before the first one's entry.
        exit_min = np.maximum(np.concatenate(list(self._exits_min.values())), table["entry_min"])
        return table.assign(exit_min=pd.Series(exit_min).astype("Int64"))

    def lacking_exits(self) -> set[str]:
        """The sectors that some route has no usable exit from."""
        crossings = self.crossings()
        return set(crossings["sector"][crossings["exit_min"].isna()])

    def _route(
        self, group: tuple[str, ...], sectors: list[str], times: Times, is_alternative: bool
    ) -> str:
        alike = self._known[*group, *sectors]
        for known, route_id in alike:
            if all(abs(a - b) <= NEAR_MIN for a, b in zip(known, times, strict=True)):
                return route_id
        route_id = f"R{len(self._routes) + 1:06}"
        alike.append((times, route_id))
        origin, destination, aircraft_type, _ = group
        aircraft_type += "" if is_alternative else FLOWN_ONLY
        self._routes.append((route_id, origin, destination, aircraft_type, times[0]))
        self._crossings += [(route_id, *entry) for entry in zip(sectors, times[1:], strict=True)]
        return route_id

    def _exits(self, route_id: str, exit_min: Floats) -> Floats:
        """The route's exits, after this journey has filled in those that it lacked."""
        known = self._exits_min.get(route_id, exit_min)
        self._exits_min[route_id] = np.where(np.isnan(known), exit_min, known)
        return self._exits_min[route_id]

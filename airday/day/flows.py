"""Flows: the parts of the traffic that a limit may count alone, and which routes are in them."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from airday.system.arrays import Bools, Ints, ints, offsets
from airday.tables.spelling import composed

# A rule's cells, each with the word that it is read out with.
CELLS = {"origin": "from", "destination": "to", "via": "via", "aircraft_type": "of type"}
# The cells that name the place of each kind of limit.
PLACE_CELLS = {
    "sector": ["via"],
    "occupancy": ["via"],
    "departure": ["origin"],
    "arrival": ["destination"],
    "movement": ["origin", "destination"],
}

Rule = Mapping[Any, Any]


class _RoutesByName:
    def __init__(self, names: pd.Series, route: Ints) -> None:
        codes, distinct = pd.factorize(names)
        self.names: list[str] = distinct.tolist()
        self._codes: dict[str, list[int]] = {}
        for code, name in enumerate(self.names):
            self._codes.setdefault(composed(name), []).append(code)
        self._start = offsets(np.bincount(codes, minlength=len(distinct)))
        self._route = route[np.argsort(codes, kind="stable")]

    def matching(self, pattern: str) -> Ints:
        """A real name is taken as it is, even if it looks like a glob."""
        pattern = composed(pattern)
        names = (
            [pattern]
            if pattern in self._codes
            else [n for n in self._codes if fnmatchcase(n, pattern)]
        )
        codes = [code for name in names for code in self._codes[name]]
        found = [self._route[self._start[code] : self._start[code + 1]] for code in codes]
        return np.concatenate([ints([]), *found])


class FlowRoutes:
    """Answers with a mark for each route. `crossings` includes those of collapsed sectors."""

    def __init__(self, flows: pd.DataFrame, routes: pd.DataFrame, crossings: pd.DataFrame) -> None:
        self.rules = rules_by_flow(flows)
        self._routes, self._crossings = routes, crossings
        self._by_cell: dict[str, _RoutesByName] = {}

    def of(self, flow: str) -> Bools:
        rules = self.rules[flow]
        is_in = np.full(len(self._routes), all(rule["role"] == "exclude" for rule in rules))
        for role in ("include", "exclude"):
            for rule in rules:
                if rule["role"] == role:
                    is_in[self._matching_all(rule)] = role == "include"
        return is_in

    def meets(self, is_in: Bools, location: str, kind: str) -> bool:
        """Whether a limit of this kind there would count any of the marked routes."""
        return any(is_in[self.matching(cell, location)].any() for cell in PLACE_CELLS[kind])

    def matching(self, cell: str, pattern: str) -> Ints:
        """The routes' numbers. One may come twice."""
        return self._index(cell).matching(pattern)

    def names(self, cell: str) -> list[str]:
        return self._index(cell).names

    def _matching_all(self, rule: Rule) -> Bools:
        matches = np.ones(len(self._routes), bool)
        for cell in CELLS:
            if rule[cell]:
                matches &= np.bincount(self.matching(cell, rule[cell]), minlength=len(matches)) > 0
        return matches

    def _index(self, cell: str) -> _RoutesByName:
        if cell not in self._by_cell:
            if cell == "via":
                route = pd.Index(self._routes["route_id"]).get_indexer(
                    pd.Index(self._crossings["route_id"])
                )
                self._by_cell[cell] = _RoutesByName(self._crossings["sector"], ints(route))
            else:
                every_route = np.arange(len(self._routes))
                self._by_cell[cell] = _RoutesByName(self._routes[cell], every_route)
        return self._by_cell[cell]


def rules_by_flow(flows: pd.DataFrame | None) -> dict[str, list[Rule]]:
    rules: dict[str, list[Rule]] = {}
    for rule in [] if flows is None else flows.to_dict("records"):
        rules.setdefault(rule["flow"], []).append(rule)
    return rules


def in_words(rules: list[Rule]) -> str:
    """Such as: to KEWR or to KJFK, not from KBOS."""
    included, excluded = (
        sorted(
            {
                " ".join(f"{word} {rule[cell]}" for cell, word in CELLS.items() if rule[cell])
                or "any"
                for rule in rules
                if rule["role"] == role
            }
        )
        for role in ("include", "exclude")
    )
    return ", ".join(filter(None, [" or ".join(included), *(f"not {one}" for one in excluded)]))

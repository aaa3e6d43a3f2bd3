"""Links that a user gives: by a read-only query, or as a NetworkX graph."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, triu

from airday.day.day import Day
from airday.day.day_checks import positions
from airday.files.cluster_files import may_have_lost_flights, passed_over
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.errors import InputError, require
from airday.system.given import Given, is_only_recorded
from graphdb.network.communities import Communities, louvain_of_matrix
from graphdb.network.derived import kept_or_exported_links
from graphdb.network.links import Network
from graphdb.network.priced_counts import PricedCounts, ingest_prices
from graphdb.options import OWN_CRITERION, PRICED_CRITERION, Linking
from graphdb.query.read_only import check_text, read_only_query
from graphdb.server.connection import Graph
from graphdb.write.ingest import (
    AIRPORTS,
    SECTORS,
    ingest_airports,
    ingest_alternatives,
    ingest_day,
)
from graphdb.write.schema import day_lock

# A large day has millions of links, which take longer than a question may.
TIME_LIMIT_S = 900.0
COLUMNS = ("a", "b", "weight")
SHAPE = "Return a.flight_id AS a, b.flight_id AS b, and a weight if you like."
# These parts of the graph take long to write, so only a query that names them has them written.
NAMING_ALTERNATIVES = ("MAY_ENTER", "MAY_USE_AIRPORT", "expected_load", "utilisation")
NAMING_PRICES = ("COMPETES_FOR", "PricedCount")


@dataclass(frozen=True, eq=False)
class OwnNetwork(Network):
    """Its links are `linking.links`. `warnings` grows as they are read."""

    warnings: list[str] = field(default_factory=list)

    @property
    def criterion(self) -> int:
        return OWN_CRITERION

    @property
    def is_repeatable(self) -> bool:
        """A query may read anything in the graph, which changes."""
        return not is_query(self.linking.links)

    @property
    def variant(self) -> str:
        return "links=" + hashlib.sha256(str(self.linking.links).encode()).hexdigest()

    @contextmanager
    def derivable(self) -> Iterator[dict[str, Any]]:
        graph, traffic, links = self.graph, self.traffic, self.linking.links
        if is_query(links):
            ingest_day(graph, traffic)
        with day_lock(traffic.day.day_id):
            if is_query(links):
                ingest_airports(graph, traffic)
            if _names_any(links, NAMING_ALTERNATIVES):
                for kind in (SECTORS, AIRPORTS):
                    ingest_alternatives(graph, traffic, self.rules, kind)
            if self.prices is not None:
                ingest_prices(graph, traffic, self.prices)
            yield {"day_id": traffic.day.day_id, "criterion": OWN_CRITERION}

    def store(
        self, exported: csr_array | None = None, report: Callable[[float], None] = lambda _: None
    ) -> None:
        if exported is None and is_only_recorded(self.linking.links):
            try:
                exported = kept_or_exported_links(self)
            except InputError:
                return  # the run is restored all the same, as it does not depend on them
        super().store(exported, report)

    def _export(self, parameters: dict[str, Any]) -> csr_array:
        links, day = self.linking.links, self.traffic.day
        if is_query(links):
            rows = read_only_query(self.graph, str(links), {"day_id": day.day_id}, TIME_LIMIT_S)
            matrix, warnings = _queried_links(str(links), rows, day)
        else:
            matrix, warnings = _given_links(links, day)
        if matrix.nnz == 0:
            warnings.append("Your links join no two flights.")
        self.warnings[:] = warnings
        return matrix


def network_by(
    graph: Graph, traffic: Traffic, rules: Rules, linking: Linking, prices: PricedCounts | None
) -> Network:
    kind = Network if linking.links is None else OwnNetwork
    return kind(graph, traffic, rules, linking, prices)


def seeded_louvain(graph: Graph, links: csr_array, seed: int) -> Communities:
    """GDS's Louvain takes no seed, so the seed orders the flights."""
    order = np.random.default_rng(seed).permutation(links.shape[0])
    found = louvain_of_matrix(graph, links[order][:, order])
    return Communities(found.label[np.argsort(order)])


def is_query(links: object) -> bool:
    return links is not None and not isinstance(links, Given) and not is_only_recorded(links)


def priced_as(linking: Linking) -> Linking:
    """One of the criteria, which needs the counts' prices only if these links do."""
    if linking.links is None:
        return linking
    return Linking(criterion=PRICED_CRITERION if _names_any(linking.links, NAMING_PRICES) else 1)


def check_own_links(links: object, day: Day) -> None:
    """Refuses what it can without a server."""
    if is_query(links):
        check_text(str(links), {"day_id": day.day_id})
    elif links is not None:
        _given_links(links, day)


def _names_any(links: object, words: tuple[str, ...]) -> bool:
    return is_query(links) and any(word in str(links) for word in words)


def _given_links(links: object, day: Day) -> tuple[csr_array, list[str]]:
    if not isinstance(links, Given):
        raise InputError(
            f"That run's links came from {links} in Python, which it does not hold. Give that "
            "graph again, or give the run's plan.csv as --clusters."
        )
    rows = pd.DataFrame(links.content, columns=list(COLUMNS), dtype=object)
    return _matrix(rows, day, "The graph of links", "Name its nodes by this day's flight ids.")


def _queried_links(cypher: str, rows: pd.DataFrame, day: Day) -> tuple[csr_array, list[str]]:
    source = "The query for the links"
    require(
        {"a", "b"} <= set(rows.columns) <= set(COLUMNS),
        f"{source} returns {', '.join(rows.columns)}. {SHAPE}",
    )
    for end in ("a", "b"):
        for value in rows[end]:
            if not isinstance(value, str):
                shown = "a node or a map" if isinstance(value, dict) else repr(value)
                raise InputError(f"{source} returns {shown} as {end}. {SHAPE}")
    remedy = "Match the flights of this day alone, as in (a:Flight {day_id: $day_id})."
    matrix, warnings = _matrix(rows, day, source, remedy)
    if "day_id" not in cypher:
        warnings.append(f"{source} reads every day in the graph. {remedy}")
    return matrix, warnings


def _matrix(rows: pd.DataFrame, day: Day, source: str, remedy: str) -> tuple[csr_array, list[str]]:
    """Each link once, above the diagonal. One that comes both ways round does not count twice."""
    known = day.flights["flight_id"]
    a, b = positions(rows["a"], known), positions(rows["b"], known)
    unknown = pd.concat([rows["a"][a < 0], rows["b"][b < 0]])
    is_known = (a >= 0) & (b >= 0)
    if len(unknown) and not (may_have_lost_flights(day) and is_known.any()):
        raise InputError(f"{source} has {unknown.iloc[0]!r}, which is no flight here. {remedy}")
    weight = _weights(rows, source) if "weight" in rows else np.ones(len(rows))
    one_way = csr_array((weight[is_known], (a[is_known], b[is_known])), shape=(len(known),) * 2)
    matrix = csr_array(triu(one_way.maximum(one_way.T), k=1))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    if "weight" not in rows:
        matrix.data[:] = 1
    return matrix, passed_over(source, unknown)


def _weights(rows: pd.DataFrame, source: str) -> Any:
    weight = np.array([of if isinstance(of, Real) else np.nan for of in rows["weight"]], float)
    if len(faulty := np.flatnonzero(~np.isfinite(weight) | (weight < 0))):
        a, b, given = rows.iloc[faulty[0]][list(COLUMNS)]
        raise InputError(
            f"{source} gives {a!r} and {b!r} the weight {given!r}. Give a number, 0 or more."
        )
    return weight

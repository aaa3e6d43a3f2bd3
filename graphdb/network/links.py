"""Derive the links between flights in Cypher, then export, project or store them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import offsets
from graphdb.network.priced_counts import PricedCounts, ingest_prices
from graphdb.options import Linking, uses_alternatives
from graphdb.server.connection import Graph
from graphdb.write.batches import node_ids, relate_to_flights
from graphdb.write.ingest import (
    AIRPORTS,
    SECTORS,
    alternatives_variant,
    ingest_airports,
    ingest_alternatives,
    ingest_transfers,
)
from graphdb.write.schema import day_lock, has_part, writing_part

# Step 1, by criterion: a row per count that links, with its `group` of flights in order of number
# and the `worth` that it adds to their links' weights.
HOURS = """
MATCH (h:SectorHour|AirportHour {day_id: $day_id})
WHERE (h:SectorHour OR $airport_links)
"""
CONGESTED = """
AND CASE WHEN $expected_load THEN h.expected_load ELSE h.requested_load END
    > $congestion * h.capacity + 1e-9
"""
REQUESTING = """
RETURN 0.0 AS worth, COLLECT {
    MATCH (h)<-[:REQUESTS|REQUESTS_AIRPORT]-(f) RETURN f.number ORDER BY f.number
} AS group
"""
POSSIBLY_ENTERING = """
RETURN h.utilisation AS worth, COLLECT {
    MATCH (h)<-[:MAY_ENTER|MAY_USE_AIRPORT]-(f) RETURN f.number ORDER BY f.number
} AS group
"""
PRICED = """
MATCH (c:PricedCount {day_id: $day_id})
RETURN c.price_min AS worth, COLLECT {
    MATCH (c)<-[:COMPETES_FOR]-(f) RETURN f.number ORDER BY f.number
} AS group
"""
# Flights that an aircraft or passengers connect are a group of two. It is repeated so that it makes
# a link alone, and weighs 1.
WITH_CONNECTIONS = """
CALL () {
    %s
    UNION ALL
    MATCH (f:Flight {day_id: $day_id}) WHERE $airport_links
    MATCH (f)-[:CONNECTS|TRANSFERS_TO]-(next) WHERE f.number < next.number
    WITH DISTINCT f, next
    UNWIND range(1, $min_shared) AS copy
    RETURN CASE copy WHEN 1 THEN 1.0 ELSE 0.0 END AS worth, [f.number, next.number] AS group
}
"""
GROUPS = {
    1: WITH_CONNECTIONS % (HOURS + REQUESTING),
    2: WITH_CONNECTIONS % (HOURS + CONGESTED + REQUESTING),
    3: WITH_CONNECTIONS % (HOURS + POSSIBLY_ENTERING),
    4: WITH_CONNECTIONS % (HOURS + POSSIBLY_ENTERING),
    5: WITH_CONNECTIONS % PRICED,
}
# Step 2: a row per flight, with its position in each group. Its links go to the flights behind
# it, so each pair comes once. Going through lists is four times as fast as matching paths.
GROUP_POSITIONS = """
WITH collect(group) AS groups, collect(coalesce(worth, 0)) AS worths
CALL (groups) {
    UNWIND range(0, size(groups) - 1) AS g
    UNWIND range(1, size(groups[g]) - 1) AS behind
    RETURN groups[g][behind - 1] AS flight, collect([g, behind]) AS positions
}
"""
# Step 3: the numbers of the `others` that the flight is linked to, and the links' `weights`.
ANY_SHARED = """
CALL (groups, positions) {
    UNWIND positions AS position
    UNWIND groups[position[0]][position[1]..] AS other
    RETURN collect(DISTINCT other) AS others, [] AS weights
}
"""
COUNTED_AND_WEIGHTED = """
CALL (groups, worths, positions) {
    UNWIND positions AS position
    WITH groups[position[0]][position[1]..] AS behind, worths[position[0]] AS worth
    UNWIND behind AS other
    WITH other, sum(worth) AS weight, count(*) AS shared WHERE shared >= $min_shared
    RETURN collect(other) AS others, collect(weight) AS weights
}
"""

EXPORT = "RETURN flight, others, weights"
CLEAR = """
MATCH (f:Flight {day_id: $day_id})
CALL (f) {
    MATCH (f)-[link:INTERACTS {criterion: $criterion}]->() DELETE link
} IN TRANSACTIONS OF 200 ROWS
"""
CREATE = """
CREATE (node)-[:INTERACTS {day_id: $day_id, criterion: $criterion, weight: value}]->(flight)
"""


@dataclass(frozen=True, eq=False)
class Network:
    """The interaction network of an ingested day, under one way of linking.

    Criterion 5 needs the `prices`.
    """

    graph: Graph
    traffic: Traffic
    rules: Rules
    linking: Linking
    prices: PricedCounts | None = None

    @property
    def criterion(self) -> int:
        return self.linking.criterion

    @property
    def is_repeatable(self) -> bool:
        """Whether the day and the `variant` alone give the links, which may then be kept."""
        return True

    @property
    def is_weighted(self) -> bool:
        return self.linking.criterion >= 4

    @property
    def derivation(self) -> str:
        """Cypher that ends with a row per linked `flight`, and its `others` and `weights`."""
        is_plain = not self.is_weighted and self.linking.min_shared == 1
        others = ANY_SHARED if is_plain else COUNTED_AND_WEIGHTED
        return GROUPS[self.linking.criterion] + GROUP_POSITIONS + others

    @property
    def variant(self) -> str:
        """The options that shape these links."""
        options = asdict(self.linking)
        del options["links"]
        if self.linking.criterion != 2:
            del options["congestion"], options["expected_load"]
        words = [f"{name}={value}" for name, value in options.items()]
        if uses_alternatives(self.linking):
            words.append(alternatives_variant(self.traffic, self.rules))
        if self.prices is not None:
            words.append(f"prices={self.prices.digest}")
        return " ".join(words)

    @contextmanager
    def derivable(self) -> Iterator[dict[str, Any]]:
        """Within this the graph holds what the derivation reads. Yields its parameters."""
        day_id = self.traffic.day.day_id
        with day_lock(day_id):
            kinds = [SECTORS]
            if self.linking.airport_links:
                ingest_airports(self.graph, self.traffic)
                ingest_transfers(self.graph, self.traffic)
                kinds.append(AIRPORTS)
            if uses_alternatives(self.linking):
                for kind in kinds:
                    ingest_alternatives(self.graph, self.traffic, self.rules, kind)
            if self.prices is not None:
                ingest_prices(self.graph, self.traffic, self.prices)
            yield {"day_id": day_id, **asdict(self.linking)}

    def make_derivable(self) -> None:
        """So that users' queries find what the links were derived from."""
        with self.derivable():
            pass

    def export(self) -> csr_array:
        """The weights as a matrix of flights by flights, with each link above the diagonal."""
        with self.derivable() as parameters:
            return self._export(parameters)

    def store(
        self, exported: csr_array | None = None, report: Callable[[float], None] = lambda _: None
    ) -> None:
        """Keep the links as INTERACTS, in place of any that other options gave this criterion.

        `report` hears of the share that is done.
        """
        day_id = self.traffic.day.day_id
        part = (day_id, f"links {self.criterion}", self.variant)
        with self.derivable() as parameters:
            if self.is_repeatable and has_part(self.graph, *part):
                return
            links = self._export(parameters) if exported is None else exported
            with writing_part(self.graph, *part):
                self.graph.run(CLEAR, **parameters)
                nodes = node_ids(self.graph, "Flight", day_id)
                order = np.arange(len(nodes))
                relate_to_flights(self.graph, CREATE, links, order, nodes, report, **parameters)

    def _export(self, parameters: dict[str, Any]) -> csr_array:
        count, is_weighted = self.traffic.flight_count, self.is_weighted
        return exported_links(
            self.graph, self.derivation, parameters, count, is_weighted=is_weighted
        )


def exported_links(
    graph: Graph, derivation: str, parameters: dict[str, Any], count: int, *, is_weighted: bool
) -> csr_array:
    """Among `count` flights or series, by their numbers."""
    others: list[Any] = [np.zeros(0, np.int32)] * count
    weights: list[Any] = [np.zeros(0)] * count
    for flight, *row in graph.stream(derivation + EXPORT, **parameters):
        others[flight], weights[flight] = np.array(row[0], np.int32), np.array(row[1])
    start = offsets([len(linked) for linked in others])
    weight = np.concatenate(weights) if is_weighted else np.ones(start[-1], np.int32)
    links = csr_array((weight, np.concatenate(others), start), shape=(count, count))
    links.sort_indices()
    return links

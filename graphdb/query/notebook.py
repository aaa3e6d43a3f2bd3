"""Parts of the graph as NetworkX and py2neo objects, for notebooks and exports.

py2neo is no longer maintained, so nothing else uses it, and it is given no connection.
"""

import warnings
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import pandas as pd

from airday.system.arrays import Ints
from airday.system.errors import require
from graphdb.network.as_networkx import networkx_graph, with_neighbours
from graphdb.network.derived import kept_or_exported_links
from graphdb.network.links import Network
from graphdb.network.own_links import OwnNetwork
from graphdb.query.read_only import plain
from graphdb.server.connection import Graph
from graphdb.write.ingest import ingest_if_absent
from sectorwise_analysis.review.review import Review, extras_table, rounded

if TYPE_CHECKING:
    from py2neo import Subgraph

FLIGHTS_AND_HOURS = """
MATCH (f:Flight {day_id: $day_id}) WHERE f.number IN $numbers
RETURN f, [(f)-[:REQUESTS]->(h) | h.number]
"""
HOURS = "MATCH (h:SectorHour {day_id: $day_id}) WHERE h.number IN $numbers RETURN h"


def check_choice(review: Review, flight_id: str | None, cluster: int | None) -> None:
    require(flight_id is None or cluster is None, "Choose a flight or a cluster, not both.")
    if flight_id is not None:
        review.flight_number(flight_id)
    count = review.summary.clusters or 0
    require(
        cluster is None or 0 <= cluster < count,
        f"Run {review.summary.run_id} has no cluster {cluster}. It has {count}, numbered from 0.",
    )


def interaction_network(
    source: Network, review: Review, flight_id: str | None, cluster: int | None
) -> "nx.Graph[str]":
    flights = pd.concat([review.flights, rounded(extras_table(review.extras))], axis=1)
    chosen = _chosen(review, flight_id, cluster)
    return network_around(source, flights, chosen, flight_id, run_id=review.summary.run_id)


def network_around(
    source: Network, flights: pd.DataFrame, chosen: Ints, flight_id: str | None, **about: str
) -> "nx.Graph[str]":
    """Of the chosen flights. With a `flight_id`, also of those that it is linked to."""
    ingest_if_absent(source.graph, source.traffic)
    links = kept_or_exported_links(source)
    if isinstance(source, OwnNetwork):
        for warning in source.warnings:
            warnings.warn(warning, stacklevel=4)
    if flight_id is not None:
        chosen = with_neighbours(links, chosen)
    within = links[chosen][:, chosen]
    return networkx_graph(flights.iloc[chosen], within, criterion=source.criterion, **about)


def flights_and_hours(
    graph: Graph, review: Review, flight_id: str | None, cluster: int | None
) -> "Subgraph":
    from py2neo import Node, Relationship, Subgraph

    ingest_if_absent(graph, review.traffic)
    day_id, numbers = review.summary.day_id, _chosen(review, flight_id, cluster).tolist()
    rows = graph.run(FLIGHTS_AND_HOURS, day_id=day_id, numbers=numbers)
    requested = list({number for _, entered in rows for number in entered})
    hours = {
        hour["number"]: Node("SectorHour", **plain(hour))
        for (hour,) in graph.run(HOURS, day_id=day_id, numbers=requested)
    }
    flights: list[Any] = [Node("Flight", **plain(flight)) for flight, _ in rows]
    requests = [
        Relationship(flight, "REQUESTS", hours[number])
        for flight, (_, entered) in zip(flights, rows, strict=True)
        for number in entered
    ]
    return Subgraph(flights, requests)


def _chosen(review: Review, flight_id: str | None, cluster: int | None) -> Ints:
    if flight_id is not None:
        return np.array([review.flight_number(flight_id)])
    if cluster is not None:
        return np.flatnonzero(review.flights["cluster"] == cluster)
    return np.arange(review.summary.flights)

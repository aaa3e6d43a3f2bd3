"""Parts of the graph as NetworkX and py2neo objects, for notebooks and exports.

py2neo is no longer maintained, so nothing else uses it, and it is given no connection.
"""

from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from pandas import NaT

from airday.system.arrays import Ints
from airday.system.errors import require
from graphdb.network.derived import kept_or_exported_links
from graphdb.network.links import Network
from graphdb.query.read_only import plain
from graphdb.server.connection import Graph
from graphdb.write.ingest import ingest_if_absent
from sectorwise_analysis.review.review import Review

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
    ingest_if_absent(source.graph, review.traffic)
    links, criterion = kept_or_exported_links(source), source.linking.criterion
    chosen = _chosen(review, flight_id, cluster)
    if flight_id is not None:
        chosen = np.union1d(chosen, np.append(links[chosen].indices, links[:, chosen].tocoo().row))
    flights, within = review.flights.iloc[chosen], links[chosen][:, chosen].tocoo()

    network: nx.Graph[str] = nx.Graph(run_id=review.summary.run_id, criterion=criterion)
    for row in flights.to_dict("records"):
        filled = {str(name): value for name, value in row.items() if value not in (None, "", NaT)}
        network.add_node(filled.pop("flight_id"), **filled)
    ids = flights["flight_id"].to_numpy()
    weights = within.data.astype(float).tolist()
    network.add_weighted_edges_from(zip(ids[within.row], ids[within.col], weights, strict=True))
    return network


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

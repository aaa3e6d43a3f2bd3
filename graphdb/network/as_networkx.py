"""A day's links as a NetworkX graph."""

from functools import cache
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from networkx.readwrite.graphml import GraphML
from scipy.sparse import csr_array

from airday.day.day import Day
from airday.system.arrays import Ints
from sectorwise_analysis.review.review import NAMES


def requests_of(day: Day) -> pd.DataFrame:
    """What is known of each flight before there is a plan, under the names that a run has."""
    flights = day.flights
    return flights[NAMES].assign(
        requested_departure=flights["departure"], requested_route_id=flights["route_id"]
    )


def with_neighbours(links: csr_array, flights: Ints) -> Ints:
    return np.union1d(flights, np.append(links[flights].indices, links[:, flights].tocoo().row))


def networkx_graph(flights: pd.DataFrame, links: csr_array, **about: Any) -> "nx.Graph[str]":
    """A node for each row, with its filled cells. `links` has a row and a column for each."""
    _let_graphml_write_times()
    network: nx.Graph[str] = nx.Graph(**about)
    for row in flights.to_dict("records"):
        filled = {str(name): of for name, of in row.items() if not pd.isna(of) and of != ""}
        network.add_node(filled.pop("flight_id"), **filled)
    ids, pairs = flights["flight_id"].to_numpy(), links.tocoo()
    weights = pairs.data.astype(float).tolist()
    network.add_weighted_edges_from(zip(ids[pairs.row], ids[pairs.col], weights, strict=True))
    return network


@cache
def _let_graphml_write_times() -> None:
    """As text. Programs rely on the nodes' times being Timestamps, which NetworkX would refuse."""
    writer: Any = GraphML
    construct_types = writer.construct_types

    def with_times(self: Any) -> None:
        construct_types(self)
        self.xml_type[pd.Timestamp] = "string"

    writer.construct_types = with_times

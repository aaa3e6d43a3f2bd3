"""The interaction network of a stored run, or of a day."""

from typing import TYPE_CHECKING

import numpy as np

from airday.day.day import Day
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.errors import require
from airday.system.options import group_from
from airday.system.progress import Progress
from flows.options.groups import Pipeline, crew_of
from flows.planning.prices import prices_for
from graphdb.network.links import Network
from graphdb.network.own_links import check_own_links, network_by, priced_as
from graphdb.options import Linking
from graphdb.server.connection import Graph, open_graph
from sectorwise_analysis.review.review import Review

if TYPE_CHECKING:
    import networkx as nx


def run_network(
    graph: Graph, review: Review, progress: Progress, linking: Linking | None = None
) -> Network:
    """By default its flights are linked as they were for the run."""
    linking = linking or group_from(Linking, review.summary.options)
    return day_network(graph, review.traffic, review.rules, linking, progress)


def unplanned_network(
    day: Day, flight_id: str | None, linking: Linking, rules: Rules, progress: Progress
) -> "nx.Graph[str]":
    """As `plan` would hand it to a user's function."""
    from graphdb.network.as_networkx import requests_of  # NetworkX is slow to import
    from graphdb.query.notebook import network_around

    traffic = Traffic(day, rules.every_min)
    flights = requests_of(traffic.day)
    chosen = np.flatnonzero([flight_id in (None, own) for own in flights["flight_id"]])
    require(len(chosen) > 0, f"The day has no flight {flight_id!r}.")
    check_own_links(linking.links, traffic.day)
    with open_graph(progress) as graph, progress.stage("links"):
        source = day_network(graph, traffic, rules, linking, progress)
        return network_around(source, flights, chosen, flight_id)


def day_network(
    graph: Graph, traffic: Traffic, rules: Rules, linking: Linking, progress: Progress
) -> Network:
    prices = prices_for(priced_as(linking), traffic, rules, crew_of(Pipeline()), progress)
    return network_by(graph, traffic, rules, linking, prices)

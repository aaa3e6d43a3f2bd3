"""The interaction network of a stored run, or of a day."""

from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.options import group_from
from airday.system.progress import Progress
from flows.options.groups import Pipeline, crew_of
from flows.planning.prices import prices_for
from graphdb.network.links import Network
from graphdb.network.own_links import network_by, priced_as
from graphdb.options import Linking
from graphdb.server.connection import Graph
from sectorwise_analysis.review.review import Review


def run_network(
    graph: Graph, review: Review, progress: Progress, linking: Linking | None = None
) -> Network:
    """By default its flights are linked as they were for the run."""
    linking = linking or group_from(Linking, review.summary.options)
    return day_network(graph, review.traffic, review.rules, linking, progress)


def day_network(
    graph: Graph, traffic: Traffic, rules: Rules, linking: Linking, progress: Progress
) -> Network:
    prices = prices_for(priced_as(linking), traffic, rules, crew_of(Pipeline()), progress)
    return network_by(graph, traffic, rules, linking, prices)

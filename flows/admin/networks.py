"""The interaction network of a stored run."""

from airday.system.options import group_from
from airday.system.progress import Progress
from flows.options.groups import Pipeline, crew_of
from flows.planning.prices import prices_for
from graphdb.network.links import Network
from graphdb.options import Linking
from graphdb.server.connection import Graph
from sectorwise_analysis.review.review import Review


def run_network(
    graph: Graph, review: Review, progress: Progress, linking: Linking | None = None
) -> Network:
    """By default its flights are linked as they were for the run."""
    linking = linking or group_from(Linking, review.summary.options)
    prices = prices_for(linking, review.traffic, review.rules, crew_of(Pipeline()), progress)
    return Network(graph, review.traffic, review.rules, linking, prices)

"""The steps of the pipeline, as Prefect tasks."""

from contextlib import ExitStack
from pathlib import Path
from typing import TypeAlias

import numpy as np
from prefect import get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from scipy.sparse import csr_array

from airday.files.runs import Run
from airday.system.arrays import Ints
from airday.system.given import Given
from flows.planning.planning_run import PlanningRun
from flows.runtime.workers import LocalOnly, Opaque
from graphdb.network.communities import (
    Communities,
    Projection,
    clusters_of,
    communities_in,
    projected,
    require_gds,
)
from graphdb.network.derived import (
    CachedCommunities,
    cache_communities,
    cached_communities,
    links_of,
)
from graphdb.network.own_clusters import own_communities
from graphdb.network.own_links import OwnNetwork, network_by, seeded_louvain
from graphdb.network.priced_counts import PricedCounts
from graphdb.server.connection import Graph
from graphdb.write.ingest import ingest_day, ingest_requests
from graphdb.write.write_back import write_run
from sectorwise_analysis.review.review import Review
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.search import Solution
from solver.day import clusters
from solver.day.clusters import reconciling_start

# Inputs and results are large arrays, which Prefect should neither hash nor store.
step = task(cache_policy=NO_CACHE, persist_result=False)

# For Infomap, for Louvain, or no longer needed, as an earlier run has found their communities.
Links: TypeAlias = csr_array | Projection | Communities


class FlowContext(LocalOnly):
    """What the tasks of one flow run share. `listed` are clusters that the user has given."""

    __slots__ = ("cleanup", "listed", "network", "options", "out", "planning", "warnings")

    def __init__(
        self,
        planning: PlanningRun,
        graph: Graph,
        prices: PricedCounts | None,
        out: Path | None,
        listed: Communities | None,
        warnings: list[str],
    ) -> None:
        self.listed, self.warnings = listed, warnings
        self.planning, self.options, self.out = planning, planning.options, out
        self.network = network_by(
            graph, planning.traffic, planning.rules, self.options.linking, prices
        )
        self.cleanup = ExitStack()

    @property
    def has_own_method(self) -> bool:
        """Its communities are then never kept, as what they depend on is not known."""
        return self.options.clustering.clusters is not None or isinstance(self.network, OwnNetwork)


@step
def ingest(context: FlowContext) -> None:
    planning, graph = context.planning, context.network.graph
    if context.options.clustering.algorithm == "louvain":
        require_gds(graph)
    with planning.progress.stage("ingest"):
        is_new = ingest_requests(graph, planning.traffic)
        note = f"{planning.traffic.flight_count:,} flights" if is_new else "already in the graph"
        _tell(context, "ingest", note)


@step
def derive_links(context: FlowContext) -> tuple[Links, int]:
    """The links where the clustering needs them, and their number."""
    network, algorithm, seed = (
        context.network,
        context.options.clustering.algorithm,
        context.planning.search.seed,
    )
    with context.planning.progress.stage("links"):
        links: Links
        cached = None if context.has_own_method else cached_communities(network, algorithm, seed)
        if cached is not None:
            links, count = cached
        elif algorithm == "louvain" and not context.has_own_method:
            links = context.cleanup.enter_context(projected(network, seed))
            count = links.link_count
        else:
            links = links_of(network)
            count = links.nnz
        note = f"{count:,} by criterion {network.criterion}"
        if isinstance(network, OwnNetwork):
            note = f"{count:,} of your own"
            context.warnings += network.warnings
        _tell(context, "links", note if cached is None else f"{note}, as before")
    return links, count


@step
def store_links(context: FlowContext, links: Links | None) -> None:
    progress = context.planning.progress

    def report(share: float) -> None:
        progress.advanced("store_links", "--no-store-links skips this" if share < 1 else "", share)

    with progress.stage("store_links"):
        context.network.store(links if isinstance(links, csr_array) else None, report)


@step
def find_clusters(context: FlowContext, links: Links | None, link_count: int) -> Ints:
    with context.planning.progress.stage("cluster"):
        if context.listed is not None:
            cluster = clusters_of(context.listed, min_cluster=1)
        else:
            assert links is not None
            communities = _communities(context, links, link_count)
            cluster = clusters_of(communities, context.options.clustering.min_cluster)
        sizes = np.bincount(cluster)
        _tell(context, "cluster", f"{len(sizes)} of {sizes.min():,} to {sizes.max():,} flights")
    return cluster


def _communities(context: FlowContext, links: Links, link_count: int) -> Communities:
    network, clustering = context.network, context.options.clustering
    seed = context.planning.search.seed
    if isinstance(links, Communities):
        return links
    if isinstance(links, csr_array) and isinstance(clustering.clusters, Given):
        return own_communities(clustering.clusters, network.traffic.day, links, seed)
    if isinstance(links, csr_array) and clustering.algorithm == "louvain":
        return seeded_louvain(network.graph, links, seed)
    communities = communities_in(links, seed)
    if not context.has_own_method:
        found = CachedCommunities(communities, link_count)
        cache_communities(network, clustering.algorithm, seed, found)
    return communities


@step
def solve_cluster(
    day: Opaque, number: int, search: Search, deadline: Deadline
) -> clusters.TimedSolution:
    """`day` holds the whole day's scope, and each flight's cluster."""
    whole, cluster = day.content
    timed = clusters.solve_cluster(whole, cluster, number, search, deadline)
    get_run_logger().info("%d flights: %s", len(timed.solution.chosen), timed.solution.score)
    return timed


@step
def reconcile(context: FlowContext, solutions: list[Solution], deadline: Deadline) -> Solution:
    return context.planning.search_whole_day("reconcile", deadline, reconciling_start(solutions))


@step
def write_back(context: FlowContext, run: Run) -> None:
    """With the day's hotspots, units and transfers, which the plan did not have to wait for."""
    with context.planning.progress.stage("write_back"):
        ingest_day(context.network.graph, context.planning.traffic)
        write_run(context.network.graph, Review(run, context.planning.traffic))


def publish(summary: str) -> None:
    """Log it, and keep it as an artifact: indented, so that Markdown leaves it as text."""
    get_run_logger().info("%s", summary)
    create_markdown_artifact(
        "\n".join(f"    {line}" for line in summary.splitlines()), key="summary"
    )


def _tell(context: FlowContext, stage: str, note: str) -> None:
    context.planning.progress.advanced(stage, note)
    get_run_logger().info("%s: %s", stage, note)

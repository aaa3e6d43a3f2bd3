"""The steps of the pipeline, as Prefect tasks."""

from contextlib import ExitStack
from pathlib import Path
from typing import TypeAlias

import numpy as np
from prefect import get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from scipy.sparse import csr_array

from airday.arrays import Ints
from airday.runs import Run
from analysis.review.review import Review
from flows.job import Job
from flows.options import Pipeline
from flows.workers import Homebound, Parcel
from graphdb.communities import (
    Communities,
    Projection,
    clusters_of,
    communities_in,
    projected,
    require_gds,
)
from graphdb.connection import Graph
from graphdb.derived import KeptCommunities, keep_communities, kept_communities, links_of
from graphdb.ingest import ingest_day
from graphdb.links import Network
from graphdb.options import Clustering, Linking
from graphdb.write_back import write_run
from solver.clusters import cluster_problem, joined_head_start
from solver.deadline import Deadline
from solver.options import Search
from solver.search import Solution, solve

# Inputs and results are large arrays, which Prefect should neither hash nor store.
step = task(cache_policy=NO_CACHE, persist_result=False)

# For Infomap, for Louvain, or no longer needed, as an earlier run has found their communities.
Links: TypeAlias = csr_array | Projection | Communities


class Work(Homebound):
    """What the tasks of one flow run share."""

    __slots__ = ("cleanup", "clustering", "job", "network", "out", "pipeline")

    def __init__(
        self,
        job: Job,
        graph: Graph,
        linking: Linking,
        clustering: Clustering,
        pipeline: Pipeline,
        out: Path | None,
    ) -> None:
        self.job, self.clustering, self.pipeline, self.out = job, clustering, pipeline, out
        self.network = Network(graph, job.traffic, job.unrestricted_trajectories(), linking)
        self.cleanup = ExitStack()


@step
def ingest(work: Work) -> None:
    job, graph = work.job, work.network.graph
    if work.clustering.algorithm == "louvain":
        require_gds(graph)
    with job.progress.stage("ingest"):
        is_new = ingest_day(graph, job.traffic)
        note = f"{job.traffic.flight_count:,} flights" if is_new else "already in the graph"
        _tell(work, "ingest", note)


@step
def derive_links(work: Work) -> tuple[Links, int]:
    """The links where the clustering needs them, and their number."""
    network, algorithm, seed = work.network, work.clustering.algorithm, work.job.search.seed
    with work.job.progress.stage("links"):
        links: Links
        if (kept := kept_communities(network, algorithm, seed)) is not None:
            links, count = kept
        elif algorithm == "louvain":
            links = work.cleanup.enter_context(projected(network, seed))
            count = links.link_count
        else:
            links = links_of(network)
            count = links.nnz
        note = f"{count:,} by criterion {network.linking.criterion}"
        _tell(work, "links", note + ", as before" * (kept is not None))
    return links, count


@step
def store_links(work: Work, links: Links | None) -> None:
    progress = work.job.progress

    def report(share: float) -> None:
        progress.advanced("store_links", "--no-store-links skips this" * (share < 1), share)

    with progress.stage("store_links"):
        work.network.store(links if isinstance(links, csr_array) else None, report)


@step
def find_clusters(work: Work, links: Links, link_count: int) -> Ints:
    seed = work.job.search.seed
    with work.job.progress.stage("cluster"):
        if isinstance(links, Communities):
            communities = links
        else:
            communities = communities_in(links, seed)
            found = KeptCommunities(communities, link_count)
            keep_communities(work.network, work.clustering.algorithm, seed, found)
        cluster = clusters_of(communities, work.clustering.min_cluster)
        sizes = np.bincount(cluster)
        _tell(work, "cluster", f"{len(sizes)} of {sizes.min():,} to {sizes.max():,} flights")
    return cluster


@step
def solve_cluster(day: Parcel, number: int, search: Search, deadline: Deadline) -> Solution:
    """The parcel holds the whole day's problem, and each flight's cluster."""
    whole, cluster = day.content
    problem = cluster_problem(whole, cluster, number)
    solution = solve(problem, search, deadline)
    get_run_logger().info("%d flights: %s", len(problem.flights), solution.score)
    return solution


@step
def reconcile(work: Work, solutions: list[Solution], deadline: Deadline) -> Solution:
    return work.job.search_whole_day("reconcile", deadline, joined_head_start(solutions))


@step
def write_back(work: Work, run: Run) -> None:
    with work.job.progress.stage("write_back"):
        write_run(work.network.graph, Review(run, work.job.traffic))


def publish(summary: str) -> None:
    """Log it, and keep it as an artifact: indented, so that Markdown leaves it as text."""
    get_run_logger().info("%s", summary)
    create_markdown_artifact(
        "\n".join(f"    {line}" for line in summary.splitlines()), key="summary"
    )


def _tell(work: Work, stage: str, note: str) -> None:
    work.job.progress.advanced(stage, note)
    get_run_logger().info("%s: %s", stage, note)

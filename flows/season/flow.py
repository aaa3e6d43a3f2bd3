"""The flow that allocates a season by its communities, from ingest to write-back."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from prefect import flow, get_run_logger

from airday.files.season_runs import SeasonRun
from airday.season.schema import CLASSES
from airday.system.arrays import Ints
from airday.system.errors import SectorwiseError
from airday.system.options import record_of
from flows.plan import NotWrittenBackError
from flows.runtime.workers import LocalOnly, Opaque, Workers, open_workers
from flows.season.graph_steps import write_allocation, write_windows
from flows.season.solving import Allocating
from flows.season.splitting import Splitting
from flows.tasks import publish, step
from graphdb.network.communities import clusters_of, require_gds
from graphdb.season.links import series_communities, series_links
from graphdb.season.store import StoredSeason
from sectorwise_analysis.season.review import SeasonReview
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.search import Solution
from solver.day.clusters import TimedSolution, solve_each
from solver.season import clusters
from solver.season.clusters import PricedTurn
from solver.season.turn import Turn

# Of a class's time that is left, so that the steps which follow get some too.
PRICING_TIME_SHARE, CLUSTERS_TIME_SHARE = 0.4, 0.5


class SeasonContext(LocalOnly):
    """What the tasks of one flow run share. `clusters` counts those of all classes."""

    __slots__ = ("allocating", "clusters", "out", "splitting", "stored")

    def __init__(
        self, allocating: Allocating, stored: StoredSeason, splitting: Splitting, out: Path | None
    ) -> None:
        self.allocating, self.stored, self.splitting, self.out = allocating, stored, splitting, out
        self.clusters: dict[int, int] = {}


@flow(flow_run_name="{name}", validate_parameters=False, persist_result=False, retries=0)
def plan_season(name: str, context: SeasonContext) -> SeasonRun:
    allocating, splitting = context.allocating, context.splitting
    ingest_season(context)
    with open_workers(allocating.crew.workers, splitting.dask) as pool:
        found = allocating.allocate(partial(_solve_turn, context, pool))
    count = sum(context.clusters.values())
    run = allocating.save(found, context.out, count, **record_of(splitting))
    allocating.progress.saved(run.summary.run_id, str(run))
    try:
        write_season_back(context, Opaque(run))
    except SectorwiseError as error:
        raise NotWrittenBackError(str(error), run) from error
    publish(str(run))
    return run


def _solve_turn(
    context: SeasonContext,
    pool: Workers,
    turn: Turn,
    deadline: Deadline,
    report: Callable[[Solution], None],
) -> Solution:
    allocating, search = context.allocating, context.allocating.options.search
    priced = PricedTurn(turn, allocating.crew, deadline.share(PRICING_TIME_SHARE))
    with deadline.paused():
        cluster = find_series_clusters(context, Opaque(priced))
    count = context.clusters[turn.rank] = int(cluster.max()) + 1
    solutions: list[Solution] = []
    if count > 1:
        shared = pool.share((turn, priced.likely_step, cluster))

        def start(number: int, search: Search, deadline: Deadline) -> Any:
            parameters = {"turn": shared, "number": number, "search": search, "deadline": deadline}
            return pool.submit(solve_series_cluster, f"{CLASSES[turn.rank]}-{number}", **parameters)

        solutions, _ = solve_each(start, count, search, deadline.share(CLUSTERS_TIME_SHARE))
    return priced.reconciled(cluster, solutions, search, deadline, report)


@step
def ingest_season(context: SeasonContext) -> None:
    progress = context.allocating.progress
    if context.splitting.algorithm == "louvain":
        require_gds(context.stored.graph)
    with progress.stage("ingest"):
        note = f"{len(context.allocating.timetable.series):,} series"
        progress.advanced("ingest", note if context.stored.ingest() else "already in the graph")


@step
def find_series_clusters(context: SeasonContext, priced: Opaque) -> Ints:
    """For each series of the class. Its windows go into the graph, whether it is split or not."""
    stored, splitting, turn = context.stored, context.splitting, priced.content.turn
    write_windows(stored, priced.content)
    if splitting.algorithm == "none":
        return np.zeros(turn.is_own.sum(), np.int64)
    links, seed = series_links(stored, turn.rank), context.allocating.options.search.seed
    communities = series_communities(stored, links, splitting.algorithm, seed)
    cluster = clusters_of(communities, splitting.min_cluster)
    get_run_logger().info("%d links make %d clusters", links.nnz, cluster.max() + 1)
    return cluster


@step
def solve_series_cluster(
    turn: Opaque, number: int, search: Search, deadline: Deadline
) -> TimedSolution:
    """`turn` holds the class's turn, its series' likeliest steps, and each one's cluster."""
    whole, likely_step, cluster = turn.content
    return clusters.solve_cluster(whole, likely_step, cluster, number, search, deadline)


@step
def write_season_back(context: SeasonContext, run: Opaque) -> None:
    with context.allocating.progress.stage("write_back"):
        write_allocation(context.stored, SeasonReview(run.content))

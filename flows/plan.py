"""The flow that plans a day, from ingest to write-back."""

from typing import Any

import numpy as np
from prefect import flow

from airday.files.runs import Run
from airday.plans.plan_checks import overload_count
from airday.system.arrays import Ints
from airday.system.errors import SectorwiseError
from flows import tasks
from flows.options.groups import stores_links, worker_count
from flows.runtime.workers import open_workers
from flows.tasks import FlowContext
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.search import Solution
from solver.day.clusters import joined_plan, solve_each

# Of a time limit, when reconciliation is to follow.
CLUSTERS_TIME_SHARE = 0.3


class NotWrittenBackError(SectorwiseError):
    """`run` is a day's or a season's."""

    def __init__(self, reason: str, run: Any) -> None:
        super().__init__(reason, run)
        self.run = run

    def __str__(self) -> str:
        return (
            f"{self.args[0]}\nThe graph is not finished, but the plan is saved in "
            f"{self.run.folder}. `sectorwise db restore {self.run.summary.run_id}` finishes it."
        )


# Whatever the user's default, a retry after the run is saved would make a second one.
@flow(flow_run_name="{name}", validate_parameters=False, persist_result=False, retries=0)
def plan_day(name: str, context: FlowContext) -> Run:
    tasks.ingest(context)
    is_clustered = context.options.clustering.algorithm != "none"
    is_stored = stores_links(context.options.pipeline, context.network.linking)
    is_linked = is_stored or (is_clustered and context.listed is None)
    with context.cleanup:
        links, link_count = tasks.derive_links(context) if is_linked else (None, None)
        cluster = np.zeros(context.planning.traffic.flight_count, np.int64)
        if is_clustered:
            cluster = tasks.find_clusters(context, links, link_count or 0)
    if not is_stored:
        links = None  # the largest networks are not stored, and the solve needs their memory
    run = _solve_and_save(context, cluster, link_count if context.listed is None else None)
    run.summary.warnings.extend(context.warnings)  # written with the last stages' times
    context.planning.progress.saved(run.summary.run_id, str(run))
    # Beside the steps above, these would slow the plan that the user is waiting for.
    try:
        tasks.write_back(context, run)
        if is_stored:
            tasks.store_links(context, links)
    except SectorwiseError as error:
        raise NotWrittenBackError(str(error), run) from error
    tasks.publish(str(run))
    return run


def _solve_and_save(context: FlowContext, cluster: Ints, link_count: int | None) -> Run:
    planning, count = context.planning, int(cluster.max()) + 1
    deadline = planning.start_clock()
    reconciles = context.options.pipeline.reconcile and count > 1
    solutions = _solve_clusters(
        context, cluster, deadline.share(CLUSTERS_TIME_SHARE if reconciles else 1)
    )
    chosen = joined_plan(planning.problem, solutions)
    overloads_before = overload_count(planning.traffic.limits, planning.plan_of(chosen))

    # A cluster's bound says nothing of the day, unless the cluster is the day.
    proof = solutions[0] if count == 1 else None
    if reconciles:
        proof = tasks.reconcile(context, solutions, deadline)
        chosen = proof.chosen
    return planning.save(
        chosen,
        proof,
        context.out,
        cluster=cluster,
        links=link_count,
        clusters=count,
        overloads_before_reconcile=overloads_before,
    )


def _solve_clusters(context: FlowContext, cluster: Ints, deadline: Deadline) -> list[Solution]:
    planning, pipeline, count = context.planning, context.options.pipeline, int(cluster.max()) + 1

    def report(done: int) -> None:
        planning.progress.advanced("solve", f"{done} of {count} clusters", done / count)

    with (
        planning.progress.stage("solve"),
        open_workers(worker_count(pipeline.workers), pipeline.dask) as pool,
    ):
        day = pool.share((planning.scope, cluster))

        def start(number: int, search: Search, deadline: Deadline) -> Any:
            parameters = {"day": day, "number": number, "search": search, "deadline": deadline}
            return pool.submit(tasks.solve_cluster, f"cluster-{number}", **parameters)

        return solve_each(start, count, planning.search, deadline, report)[0]

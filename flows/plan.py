"""The flow that plans a day, from ingest to write-back."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from prefect import flow

from airday.arrays import Ints
from airday.errors import SectorwiseError
from airday.runs import Run
from flows import tasks
from flows.options import stores_links, worker_count
from flows.tasks import Work
from flows.workers import open_workers
from solver.clusters import joined_plan
from solver.deadline import Deadline
from solver.search import Solution

# Of a time limit, when reconciliation is to follow.
CLUSTERS_TIME_SHARE = 0.3


class NotWrittenBackError(SectorwiseError):
    def __init__(self, reason: str, run: Run) -> None:
        super().__init__(reason, run)
        self.run = run

    def __str__(self) -> str:
        return (
            f"{self.args[0]}\nThe plan is not in the graph, but it is saved in {self.run.folder}. "
            f"`sectorwise db restore {self.run.summary.run_id}` adds it."
        )


@flow(flow_run_name="{name}", validate_parameters=False, persist_result=False)
def plan_day(name: str, work: Work) -> Run:
    tasks.ingest(work)
    is_clustered = work.clustering.algorithm != "none"
    is_stored = stores_links(work.pipeline, work.network.linking)
    try:
        with work.cleanup:
            links, link_count = (
                tasks.derive_links(work) if is_clustered or is_stored else (None, None)
            )
            # Nothing but the write-back waits for this, so it goes on beside the rest.
            storing = tasks.store_links.submit(work, links) if is_stored else None
            cluster = np.zeros(work.job.traffic.flight_count, np.int64)
            if is_clustered and links is not None:
                cluster = tasks.find_clusters(work, links, link_count or 0)
        del links
        run = _solve_and_save(work, cluster, link_count)
        try:
            if storing is not None:
                storing.result()
            tasks.write_back(work, run)
        except SectorwiseError as error:
            raise NotWrittenBackError(str(error), run) from error
    except BaseException:
        # Otherwise Prefect would wait here until the links were stored.
        work.network.graph.interrupt()
        raise
    tasks.publish(str(run))
    return run


def _solve_and_save(work: Work, cluster: Ints, link_count: int | None) -> Run:
    job, count = work.job, int(cluster.max()) + 1
    deadline = Deadline(job.search.time_limit_s)
    reconciles = work.pipeline.reconcile and count > 1
    solutions = _solve_clusters(
        work, cluster, deadline.share(CLUSTERS_TIME_SHARE if reconciles else 1)
    )
    chosen = joined_plan(job.problem, solutions)
    overloads_before = int(np.sum(job.problem.load(chosen) > job.problem.capacity))

    # A cluster's bound says nothing of the day, unless the cluster is the day.
    proof = solutions[0] if count == 1 else None
    if reconciles:
        proof = tasks.reconcile(work, solutions, deadline)
        chosen = proof.chosen
    return job.save(
        chosen,
        proof,
        work.out,
        cluster=cluster,
        options=_options(work),
        links=link_count,
        clusters=count,
        overloads_before_reconcile=overloads_before,
    )


def _solve_clusters(work: Work, cluster: Ints, deadline: Deadline) -> list[Solution]:
    job, count = work.job, int(cluster.max()) + 1
    # One of several clusters must not go on using time that the others are waiting for.
    search = job.search if count == 1 else replace(job.search, time_limit_s=None)
    workers = open_workers(worker_count(work.pipeline.workers), work.pipeline.dask)
    with job.progress.stage("solve"), workers as pool:
        try:
            common = {
                "day": pool.share((job.problem, cluster)),
                "search": search,
                "deadline": deadline,
            }
            futures = [
                pool.submit(tasks.solve_cluster, f"cluster-{number}", number=number, **common)
                for number in range(count)
            ]
            solutions: list[Solution] = []
            for future in futures:
                solutions.append(future.result())
                done = len(solutions)
                job.progress.advanced("solve", f"{done} of {count} clusters", done / count)
        finally:
            deadline.cancel()  # after a failure or Ctrl-C, this stops the other solves
    return solutions


def _options(work: Work) -> dict[str, Any]:
    linking = work.network.linking
    return asdict(linking) | {
        "clustering": work.clustering.algorithm,
        "min_cluster": work.clustering.min_cluster,
        "reconcile": work.pipeline.reconcile,
        "workers": worker_count(work.pipeline.workers),
        "store_links": stores_links(work.pipeline, linking),
    }

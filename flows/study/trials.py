"""What a study measures: the whole-day baseline, one clustering, and knock-on delay."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from airday.plans.plan_checks import judge
from airday.system.arrays import Ints
from flows.options.groups import worker_count
from flows.planning.planning_run import PlanningRun
from graphdb.network.communities import Communities, clusters_of, left_over
from graphdb.options import is_congested, uses_alternatives
from graphdb.write.ingest import restrictions
from sectorwise_analysis.connections import Rotations
from sectorwise_analysis.delays import Delays
from sectorwise_analysis.simulation import actual_violations, draw_batches, simulate_plan
from sectorwise_analysis.study.folder import Record
from sectorwise_analysis.study.options import Scenario
from sectorwise_analysis.study.partitions import region_separation, time_separation
from sectorwise_analysis.violations import Violations
from solver.core.deadline import Deadline
from solver.core.search import solve
from solver.day.clusters import joined_plan, reconciling_start, solve_cluster, solve_each

BASELINE_REPEATS = 3


class Trials:
    def __init__(self, planning: PlanningRun, delays: Delays) -> None:
        self.planning, self.delays, options = planning, delays, planning.options
        self.sampling, self.min_cluster = options.sampling, options.clustering.min_cluster
        self.workers = worker_count(options.pipeline.workers)

    def restrictions(self, scenario: Scenario) -> list[str]:
        """Those that bear on the scenario's links."""
        planning = self.planning
        linking = replace(planning.options.linking, criterion=scenario.criterion)
        return restrictions(planning.traffic, planning.rules) if uses_alternatives(linking) else []

    def baseline(self) -> Record:
        planning, traffic, seconds = self.planning, self.planning.traffic, []
        for _ in range(BASELINE_REPEATS):
            started_s = time.perf_counter()
            solution = solve(planning.scope, planning.search, Deadline())
            seconds.append(time.perf_counter() - started_s)
        load = traffic.hours.requested_load * traffic.hours.is_sector
        congested = is_congested(load, traffic.hours.capacity, planning.options.linking.congestion)
        request = judge(traffic, traffic.request, planning.rules)
        actual = actual_violations(traffic)
        return {
            "sector_hours": int(np.count_nonzero(load)),
            "congested_sector_hours": int(congested.sum()),
            "requested_sector_overloads": request.sector_overloads,
            "requested_airport_overloads": request.airport_overloads,
            "solve_s": statistics.median(seconds),
            "gap": solution.gap,
            **self._outcome(solution.chosen),
            **(_prefixed("actual_", actual) if actual else {}),
        }

    def clustered(self, communities: Communities, link_count: int, seed: int) -> Record:
        """The paper's independent clusters, then the same after reconciliation."""
        planning, search = self.planning, replace(self.planning.search, seed=seed)
        day, count = planning.traffic.day, planning.traffic.flight_count
        cluster = clusters_of(communities, self.min_cluster)
        cluster_count = int(cluster.max()) + 1
        started_s = time.perf_counter()
        with ThreadPoolExecutor(self.workers) as threads:
            solve_one = partial(solve_cluster, planning.scope, cluster)
            solutions, slowest_s = solve_each(
                lambda *task: threads.submit(solve_one, *task), cluster_count, search, Deadline()
            )
        solved_s = time.perf_counter()
        reconciled = solutions[0]
        if len(solutions) > 1:
            reconciled = solve(planning.scope, search, Deadline(), reconciling_start(solutions))
        reconciled_s = time.perf_counter()
        after = self._outcome(reconciled.chosen) | {"gap": reconciled.gap}
        return {
            "clusters": len(solutions),
            "cluster_sizes": " ".join(map(str, np.bincount(cluster))),
            "last_cluster_share": float(left_over(communities, self.min_cluster).mean()),
            "modularity": communities.modularity,
            "code_length_bits": communities.code_length_bits,
            "time_separation": time_separation(day, cluster),
            "region_separation": region_separation(day, cluster),
            "links": link_count,
            "link_density": link_count / max(count * (count - 1) / 2, 1),
            "clustering_s": communities.seconds,
            "solve_s": solved_s - started_s,
            "slowest_cluster_s": slowest_s,
            **self._outcome(joined_plan(planning.problem, solutions)),
            "reconcile_s": reconciled_s - solved_s,
            **{f"reconciled_{name}": value for name, value in after.items()},
            "cluster": cluster.tolist(),
        }

    def knock_on(self, partitions: dict[str, Communities]) -> Record:
        """How much of the whole-day plan's knock-on delay each partition keeps inside a cluster."""
        planning = self.planning
        plan = planning.plan_of(solve(planning.scope, planning.search, Deadline()).chosen)
        rotations = Rotations(planning.traffic, plan, planning.rules.turnaround_min)
        for delay_min in draw_batches(self.delays, self.sampling, planning.traffic.flight_count):
            rotations.pass_on(delay_min)
        clusters = {name: clusters_of(of, self.min_cluster) for name, of in partitions.items()}
        return {
            name: asdict(rotations.knock_on(cluster)) | {"clusters": int(cluster.max()) + 1}
            for name, cluster in clusters.items()
        }

    def _outcome(self, chosen: Ints) -> Record:
        planning, turnaround_min = self.planning, self.planning.rules.turnaround_min
        traffic, plan = planning.traffic, planning.plan_of(chosen)
        simulation = simulate_plan(traffic, plan, self.delays, self.sampling, turnaround_min)
        return {
            "total_shift_min": int(planning.problem.shift_min(chosen).sum()),
            **_prefixed("strategic_", simulation.strategic),
            **_prefixed("tactical_", simulation.tactical),
        }


def _prefixed(prefix: str, violations: Violations) -> Record:
    return {prefix + name: value for name, value in asdict(violations).items()}

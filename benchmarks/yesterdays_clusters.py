"""Would yesterday's clusters serve today? On a made-up week, plan each day with both.

    python -m benchmarks.yesterdays_clusters [FLIGHTS [SPREAD_MIN [DAYS]]]

It works in a temporary home, with `plan`'s default links and Infomap. A flight that did not fly
yesterday joins the cluster of the one that left nearest in time. Clusters of the same sizes, drawn
at random, show what no structure gives.
"""

import os
import sys
import tempfile
import time

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.example.generator import example_day
from airday.plans.plan_checks import judge
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints, ints
from airday.system.progress import Progress
from benchmarks.varied_days import SPREAD_MIN, varied_day
from flows.options.run_options import RunOptions
from flows.planning.planning_run import PlanningRun
from graphdb.network.communities import clusters_of, infomap_communities
from graphdb.network.links import Network
from graphdb.server.connection import Graph, open_graph
from graphdb.write.ingest import ingest_requests
from sectorwise_analysis.study.partitions import similarity
from solver.core.deadline import Deadline
from solver.core.search import solve
from solver.day.clusters import joined_plan, reconciling_start, solve_cluster

OPTIONS = RunOptions()


def own_clusters(graph: Graph, traffic: Traffic) -> tuple[Ints, float]:
    """With the seconds that deriving the links and clustering them took."""
    ingest_requests(graph, traffic)
    started_s = time.perf_counter()
    links = Network(graph, traffic, OPTIONS.rules, OPTIONS.linking).export()
    cluster = clusters_of(infomap_communities(links, 0), OPTIONS.clustering.min_cluster)
    return cluster, time.perf_counter() - started_s


def handed_on(yesterday: Day, cluster: Ints, today: Day) -> Ints:
    """A day's flights are in order of departure."""
    by_callsign = pd.Series(cluster, yesterday.flights["callsign"])
    known = pd.Series(by_callsign.reindex(today.flights["callsign"]).to_numpy())
    return ints(pd.factorize(known.interpolate("nearest").ffill().bfill())[0])


def outcome(planning: PlanningRun, cluster: Ints) -> dict[str, float]:
    started_s, scope, search = time.perf_counter(), planning.scope, planning.search
    parts = [
        solve_cluster(scope, cluster, number, search, Deadline()).solution
        for number in range(cluster.max() + 1)
    ]
    whole = solve(scope, search, Deadline(), reconciling_start(parts))
    seconds = time.perf_counter() - started_s
    before, after = (
        judge(planning.traffic, planning.plan_of(chosen), planning.rules)
        for chosen in (joined_plan(planning.problem, parts), whole.chosen)
    )
    return {
        "clusters": len(parts),
        "overloads_before": before.overloads,
        "overloads": after.overloads,
        "shift_min": after.total_shift_min,
        "solving_s": seconds,
    }


def main(graph: Graph, flights: int = 3000, spread_min: int = SPREAD_MIN, days: int = 7) -> None:
    base, rows = example_day(flights), []
    yesterday = varied_day(base, 0, 0, spread_min)
    earlier, _ = own_clusters(graph, Traffic(yesterday))
    for number in range(1, days):
        traffic = Traffic(today := varied_day(base, number, number, spread_min))
        own, finding_s = own_clusters(graph, traffic)
        planning = PlanningRun(traffic, OPTIONS, Progress())
        tried = {
            "today's": own,
            "yesterday's": handed_on(yesterday, earlier, today),
            "random": np.random.default_rng(number).permutation(own),
        }
        for name, cluster in tried.items():
            figures = {"ari": similarity(own, cluster)[0], **outcome(planning, cluster)}
            rows.append(
                {"day": number, "of": name, **figures, "finding_s": finding_s * (cluster is own)}
            )
        yesterday, earlier = today, own
    table = pd.DataFrame(rows)
    print(table.round(2).to_string(index=False), end="\n\nMeans:\n")
    print(table.drop(columns="day").groupby("of", sort=False).mean().round(2).to_string())


if __name__ == "__main__":
    for variable in [name for name in os.environ if name.startswith("NEO4J_")]:
        del os.environ[variable]
    with tempfile.TemporaryDirectory() as home:
        os.environ["SECTORWISE_HOME"] = home
        with open_graph(Progress()) as opened:
            main(opened, *map(int, sys.argv[1:]))

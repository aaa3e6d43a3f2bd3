"""Would a season's last class be solved sooner in parts? By communities, airports or time of day.

python -m benchmarks.season_parts SEASON [--no-priorities]
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import sectorwise
from airday.season.schema import OTHER, STEP_MIN
from airday.season.timetable import Timetable
from airday.system.arrays import Ints, ints
from airday.system.crew import ALONE
from airday.system.progress import Progress
from flows.season.graph_steps import write_windows
from flows.season.splitting import Splitting
from graphdb.network.communities import clusters_of
from graphdb.options import Algorithm
from graphdb.season.links import series_communities, series_links
from graphdb.season.store import StoredSeason, holding
from graphdb.server.connection import open_graph
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.season.classes import allocate, in_one_piece
from solver.season.clusters import PricedTurn, solve_cluster
from solver.season.turn import turn_of

CORES, HOURS_PER_PART = 16, 2


def since(started_s: float) -> float:
    return time.perf_counter() - started_s


def in_parts(priced: PricedTurn, find: Callable[[], Ints]) -> dict[str, float]:
    """Each part is timed alone on one core. With 16, each goes to the core that is free first."""
    started_s = time.perf_counter()
    cluster = find()
    find_s, count = since(started_s), int(cluster.max()) + 1
    parts = [
        solve_cluster(priced.turn, priced.likely_step, cluster, number, Search(), Deadline())
        for number in range(count)
    ]
    busy_s = np.zeros(CORES)
    for seconds in sorted((part.seconds for part in parts), reverse=True):
        busy_s[busy_s.argmin()] += seconds
    solutions, started_s = [part.solution for part in parts], time.perf_counter()
    best = priced.reconciled(cluster, solutions, Search(), Deadline(), lambda _: None)
    return {
        "parts": count,
        "find_s": find_s,
        "solve_s": busy_s.sum(),
        "solve_on_16_s": busy_s.max(),
        "reconcile_s": since(started_s),
        "cost_min": STEP_MIN * best.score.cost,
    }


def compare(timetable: Timetable, stored: StoredSeason) -> pd.DataFrame:
    step = allocate(timetable, in_one_piece(Search(), ALONE), Deadline(), lambda *_: None).step
    turn, started_s = turn_of(timetable, OTHER, step), time.perf_counter()
    whole = in_one_piece(Search(), ALONE)(turn, Deadline(), lambda _: None)
    rows = {"whole": {"solve_s": since(started_s), "cost_min": STEP_MIN * whole.score.cost}}
    started_s = time.perf_counter()
    priced = PricedTurn(turn, ALONE, Deadline())
    rows["pricing, which all parts need"] = {"solve_s": since(started_s)}
    started_s = time.perf_counter()
    write_windows(stored, priced)
    links = series_links(stored, OTHER)
    rows[f"{links.nnz:,} links, which communities need"] = {"find_s": since(started_s)}

    def communities(algorithm: Algorithm) -> Ints:
        return clusters_of(series_communities(stored, links, algorithm, 0), Splitting.min_cluster)

    series = timetable.series[turn.is_own]
    limited = series["origin"].where(series["origin"].isin(timetable.limits["airport"]))
    hours = timetable.leaves_min[turn.is_own] // (60 * HOURS_PER_PART)
    finders: dict[str, Callable[[], Ints]] = {
        "louvain": lambda: communities("louvain"),
        "infomap": lambda: communities("infomap"),
        "airports": lambda: ints(pd.factorize(limited.fillna(series["destination"]))[0]),
        "time of day": lambda: ints(pd.factorize(hours)[0]),
    }
    return pd.DataFrame(rows | {name: in_parts(priced, of) for name, of in finders.items()}).T


if __name__ == "__main__":
    rules = sectorwise.SeasonRules(priorities="--no-priorities" not in sys.argv)
    table = Timetable(sectorwise.read_season(sys.argv[1]), rules)
    with tempfile.TemporaryDirectory() as home:
        os.environ["SECTORWISE_HOME"] = home
        with open_graph(Progress()) as graph, holding(graph, table, "benchmark") as season:
            season.ingest()
            print(compare(table, season).round(1).to_string(na_rep=""))

"""Do communities make better subproblems or neighbourhoods than other partitions of their sizes?

    python -m benchmarks.clusters DAY...

Subproblems: each part gets the share of every hour that the whole day's relaxation gives it, and is
solved alone. Neighbourhoods: from the default plan, each part is solved again while the rest stay.
Parts are solved one after another, so the slowest one's time is what enough cores would give.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, triu

from airday.files.day_files import read_day
from airday.system.arrays import Ints, ints
from airday.system.progress import Progress
from airday.traffic import Traffic
from flows.planning.planning_run import PlanningRun
from flows.planning.run_options import RunOptions
from graphdb.communities import clusters_of, infomap_communities
from graphdb.options import Clustering
from solver.deadline import Deadline
from solver.options import Search
from solver.problem import Problem
from solver.relaxation import Relaxation
from solver.scope import Scope
from solver.search import solve

NEIGHBOURHOOD_PASS_S = 15.0
Row = dict[str, Any]


def partitions(planning: PlanningRun) -> dict[str, Ints]:
    """Each leg's part. Flights are in order of departure, so sorted labels are slices of time."""
    entries = planning.traffic.hours.entry_matrix(planning.traffic.request)
    entries = entries[:, np.flatnonzero(planning.traffic.hours.is_sector)]
    links = csr_array(triu(entries @ entries.T, 1) > 0, dtype=np.int32)
    cluster = clusters_of(infomap_communities(links, 0), Clustering.min_cluster)
    others = {"random": np.random.default_rng(0).permutation(cluster), "time": np.sort(cluster)}
    return {
        name: of[planning.problem.flights] for name, of in ({"Infomap": cluster} | others).items()
    }


def shared_capacities(day: Problem, relaxation: Relaxation, part: Ints) -> Ints:
    """[part, hour]. Each gets its load under the relaxation, and the rest in proportion."""
    columns, legs = relaxation.columns, day.leg_of(relaxation.columns.trajectory)
    shape, share = (part.max() + 1, len(legs)), np.repeat(columns.share, np.diff(columns.start))
    moved = csr_array((share, (part[legs], np.arange(len(legs)))), shape=shape)
    members = csr_array((np.ones(len(part)), (part, np.arange(len(part)))))
    asked = day.entries(day.anchor)
    load = (members @ asked + moved @ (day.entries(columns.trajectory) - asked[legs])).toarray()
    load = np.maximum(load, 0) + 1e-6
    exact = load * day.capacity / load.sum(axis=0)
    whole = ints(np.floor(exact + 1e-3))
    turn = np.argsort(np.argsort(whole - exact, axis=0), axis=0)
    return ints(whole + (turn < day.capacity - whole.sum(axis=0)))


def as_subproblems(scope: Scope, relaxation: Relaxation, part: Ints) -> Row:
    day = scope.problem
    chosen, seconds = day.anchor.copy(), []
    for number, capacity in enumerate(shared_capacities(day, relaxation, part)):
        started_s = time.perf_counter()
        own = day.part(part == number, capacity)
        chosen[part == number] = solve(
            replace(scope, problem=own), Search(), Deadline(NEIGHBOURHOOD_PASS_S / 5)
        ).chosen
        seconds.append(time.perf_counter() - started_s)
    return _row(day, chosen, seconds)


def as_neighbourhoods(scope: Scope, start: Ints, part: Ints) -> Row:
    day = scope.problem
    chosen, seconds = start.copy(), []
    for number in range(part.max() + 1):
        started_s, inside = time.perf_counter(), part == number
        own = day.part(inside, day.capacity - day.load(chosen[~inside]))
        # Room left by the others can only be used, so a part's plan never harms the day's.
        deadline = Deadline(NEIGHBOURHOOD_PASS_S * inside.mean())
        chosen[inside] = solve(
            replace(scope, problem=own), Search(gap=0), deadline, start=chosen[inside]
        ).chosen
        seconds.append(time.perf_counter() - started_s)
    return _row(day, chosen, seconds)


def trials(path: str) -> Iterator[Row]:
    planning = PlanningRun(Traffic(read_day(path)), RunOptions(), Progress())
    if not planning.scope.watches_all:
        sys.exit("Give a day that counts by the clock hour.")
    if len(planning.traffic.connections.inbound):
        sys.exit("Neighbourhoods would cut rotations. Give a day without registrations.")
    scope, day, started_s = planning.scope, planning.problem, time.perf_counter()
    whole = solve(scope, Search(), Deadline())
    yield {"use": "whole day"} | _row(day, whole.chosen, [time.perf_counter() - started_s])
    started_s, longer = time.perf_counter(), Search(gap=0, time_limit_s=NEIGHBOURHOOD_PASS_S)
    further = solve(
        scope, longer, Deadline(NEIGHBOURHOOD_PASS_S), whole.warm_start, start=whole.chosen
    )
    yield {"use": "whole day, further"} | _row(
        day, further.chosen, [time.perf_counter() - started_s]
    )

    relaxation = Relaxation(scope)
    relaxation.optimise(Deadline())
    for name, part in partitions(planning).items():
        yield {"use": f"subproblems, {name}"} | as_subproblems(scope, relaxation, part)
        yield {"use": f"neighbourhoods, {name}"} | as_neighbourhoods(scope, whole.chosen, part)


def _row(day: Problem, chosen: Ints, seconds: list[float]) -> Row:
    excess, shift_min = day.score(chosen)
    return {
        "excess": excess,
        "shift_min": shift_min,
        "all_s": sum(seconds),
        "slowest_s": max(seconds),
    }


if __name__ == "__main__":
    for path in sys.argv[1:]:
        print(path, pd.DataFrame(trials(path)).round(1).to_string(index=False), sep="\n")

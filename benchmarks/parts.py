"""Which parts should workers anneal side by side: communities, slices of time or random ones?

    python -m benchmarks.parts DAY [EVERY_MIN]

One core does every piece of work in turn, and times it. The seconds on more cores are what those
times give if the longest pieces go first, so they leave out any contention for memory. Links are
derived in SciPy, which is quicker than the graph and so favours the communities.
"""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, triu

from airday.files.day_files import read_day
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, Ints
from airday.system.crew import Crew, Piece, Result
from flows.planning.prices import priced_counts
from graphdb.network.communities import infomap_communities
from solver.core.choices import Choices, choices_around
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.relaxation import Relaxation
from solver.core.rounds import rounds
from solver.core.search import compile_search, solve
from solver.day.annealing import anneal, equal_shares
from solver.day.scope import day_scope

CORES, PART_COUNTS, SEEDS = (1, 2, 16), (2, 16), range(3)
Row = dict[str, Any]
# Given the first flight and the work of each chain.
Split = Callable[[Ints, Floats], list[Ints]]


class TimedCrew(Crew):
    def __init__(self) -> None:
        super().__init__()
        self._saved_s: Counter[int] = Counter()

    def map(self, work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
        results, seconds = [], []
        for piece in pieces:
            started_s = time.perf_counter()
            results.append(work(piece))
            seconds.append(time.perf_counter() - started_s)
        for cores in CORES:
            self._saved_s[cores] += sum(seconds) - packed(np.array(seconds), cores)[1]
        return results

    @contextmanager
    def timing(self, row: Row) -> Iterator[None]:
        self._saved_s.clear()
        started_s = time.perf_counter()
        yield
        total_s = time.perf_counter() - started_s
        row |= {f"on_{cores}_s": total_s - self._saved_s[cores] for cores in CORES}


def packed(sizes: Floats, count: int) -> tuple[Ints, Any]:
    """The bin of each size when the largest go first to the emptiest, and the fullest's total."""
    totals, bins = np.zeros(count), np.zeros(len(sizes), np.int64)
    for n in np.argsort(-sizes):
        bins[n] = totals.argmin()
        totals[bins[n]] += sizes[n]
    return bins, totals.max()


def by_community(label: Ints, count: int, first: Ints, work: Floats) -> list[Ints]:
    """No community is cut, so the parts are only as even as their sizes allow."""
    community = np.unique(label[first], return_inverse=True)[1]
    part = packed(np.bincount(community, work).astype(float), count)[0][community]
    return [np.flatnonzero(part == number) for number in np.unique(part)]


def by_rank(rank: Ints, count: int, first: Ints, work: Floats) -> list[Ints]:
    return equal_shares(np.argsort(rank[first]), work, count)


def splits(traffic: Traffic) -> Iterator[tuple[Row, Split]]:
    in_time = np.arange(traffic.flight_count)
    yield {"parts": "one piece", "count": 1, "finding_s": 0}, partial(by_rank, in_time, 1)
    for name, rank in (
        ("time", in_time),
        ("random", np.random.default_rng(0).permutation(in_time)),
    ):
        for count in PART_COUNTS:
            yield {"parts": name, "count": count, "finding_s": 0}, partial(by_rank, rank, count)

    hours, priced = traffic.hours, priced_counts(traffic, Rules())
    requests = hours.entry_matrix(traffic.request)[:, np.flatnonzero(hours.is_sector)]
    for criterion in (1, 5):
        started_s = time.perf_counter()
        if criterion == 1:
            shared = (requests @ requests.T > 0).astype(np.int32)
        else:
            shared = priced.competing.T @ priced.competing.multiply(priced.price_min[:, None])
        links = csr_array(triu(shared, 1))
        label = infomap_communities(links, 0).label
        found = {"parts": f"criterion {criterion}", "finding_s": time.perf_counter() - started_s}
        for count in PART_COUNTS:
            yield found | {"count": count, "links": links.nnz}, partial(by_community, label, count)


def trials(traffic: Traffic) -> Iterator[Row]:
    """The whole default search, and then its first round of annealing with each kind of part."""
    crew = TimedCrew()
    scope = day_scope(traffic, Rules(), crew)
    compile_search(scope.first_flight())
    with crew.timing(row := {"parts": "the whole search", "count": 0}):
        score = solve(scope, Search(), Deadline()).score
    yield row | score._asdict()

    relaxation = Relaxation(scope)
    relaxation.optimise(Deadline())
    effort = next(rounds(1))
    problem, scale = relaxation.scope.model, relaxation.price_scale()
    candidates = relaxation.within(effort.margin * scale, 10**7)
    assert candidates is not None
    choices = choices_around(problem, problem.mended(relaxation.rounded()), candidates, crew)

    def of_chains(split: Split, choices: Choices, work: Floats) -> list[Ints]:
        return split(problem.flights[choices.choosers][~np.roll(choices.tied, 1)], work)

    for named, split in splits(traffic):
        for seed in SEEDS:
            with crew.timing(row := dict(named)):
                annealed = anneal(
                    choices,
                    relaxation.price,
                    problem.penalty,
                    crew,
                    partial(of_chains, split),
                    scale=scale * effort.heat,
                    sweeps=effort.sweeps,
                    random=np.random.default_rng(seed),
                    deadline=Deadline(),
                )
            recounted, plan = relaxation.scope.settled(problem.mended(annealed.plan))
            yield row | recounted.problem.score(plan)._asdict()


if __name__ == "__main__":
    every_min = int(sys.argv[2]) if len(sys.argv) > 2 else None
    table = pd.DataFrame(trials(Traffic(read_day(sys.argv[1]), every_min)))
    print(table.groupby(["parts", "count"], sort=False).mean().round(2).to_string())

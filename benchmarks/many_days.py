"""Does a graph of many days slow down planning, and how long do the queries over days take?

    python -m benchmarks.many_days [DAYS [FLIGHTS [REPEATS]]]

It works in a temporary home. The same traffic is planned in an empty graph and in the full one, on
a new date each time, and removed again. It exits with 1 if a target is missed.
"""

import os
import statistics
import sys
import tempfile
import time
from itertools import count

import sectorwise
from airday.system.progress import Progress
from benchmarks.varied_days import varied_day
from graphdb.query.named_queries import NAMED_QUERIES
from graphdb.server.connection import open_graph

MOST_RATIO, MOST_QUERY_S = 1.2, 3.0


def main(days: int = 30, flights: int = 3000, repeats: int = 3) -> bool:
    base, spare_dates = sectorwise.example_day(flights), count(days)

    def one_more_s() -> float:
        day = varied_day(base, next(spare_dates), seed=days)
        started_s = time.perf_counter()
        sectorwise.plan(day)
        seconds = time.perf_counter() - started_s
        sectorwise.remove_day(day.day_id)
        return seconds

    one_more_s()  # so that the first is not charged for compiling, here and in Java
    first_s = statistics.median(one_more_s() for _ in range(repeats))
    for number in range(days):
        sectorwise.plan(varied_day(base, number, seed=number))
        print(f"{number + 1} of {days} days are in the graph", file=sys.stderr)
    last_s = statistics.median(one_more_s() for _ in range(repeats))
    ratio = last_s / first_s
    print(f"plan: first {first_s:.1f} s, after {days} days {last_s:.1f} s, ratio {ratio:.2f}")
    slowest_s = max(query_s(name) for name, query in NAMED_QUERIES.items() if query.is_over_days)
    return ratio <= MOST_RATIO and slowest_s <= MOST_QUERY_S


def query_s(name: str) -> float:
    """The slowest of three calls, which is usually the first."""
    seconds = []
    for _ in range(3):
        started_s = time.perf_counter()
        rows = sectorwise.query(name)
        seconds.append(time.perf_counter() - started_s)
    print(f"{name:<21}{len(rows):>6} rows  " + "  ".join(f"{s:.2f} s" for s in seconds))
    return max(seconds)


if __name__ == "__main__":
    for variable in [name for name in os.environ if name.startswith(("NEO4J_", "PREFECT_API"))]:
        del os.environ[variable]
    with tempfile.TemporaryDirectory() as home:
        os.environ["SECTORWISE_HOME"] = home
        with open_graph(Progress()):
            is_met = main(*map(int, sys.argv[1:]))
    print(
        f"The targets, {MOST_RATIO} times and {MOST_QUERY_S:g} s, are",
        "met." if is_met else "missed.",
    )
    sys.exit(not is_met)

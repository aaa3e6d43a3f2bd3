"""Time each named query on a run that is in the graph. Start the graph first.

python -m benchmarks.queries RUN
"""

import statistics
import sys
import time

from airday.files.runs import open_run
from airday.system.progress import Progress
from graphdb.query.named_queries import NAMED_QUERIES, parameter_names
from graphdb.query.questions import answer
from graphdb.server.connection import open_graph
from sectorwise_analysis.review.query_examples import example_values
from sectorwise_analysis.review.review import Review


def main(run: str) -> None:
    review = Review(open_run(run))
    values = example_values(review) | {
        "run_id": review.summary.run_id,
        "day_id": review.summary.day_id,
    }
    with open_graph(Progress()) as graph:
        for name, query in NAMED_QUERIES.items():
            if query.is_over_days or query.is_of_season:
                continue  # they are not about this run
            if missing := set(parameter_names(query.cypher)) - set(values):
                print(f"{name:<21}not run: the day has no {min(missing)}")
                continue
            lacks_transfers = query.reads_transfers and review.summary.transfers is None
            lacks_costs = query.reads_costs and review.summary.cost_eur is None
            if lacks_transfers or lacks_costs or query.reads_flows:
                print(f"{name:<21}not run: the day lacks its data")
                continue
            seconds = []
            for _ in range(4):
                started_s = time.perf_counter()
                rows = answer(graph, name, values)
                seconds.append(time.perf_counter() - started_s)
            later_s = statistics.median(seconds[1:])
            print(f"{name:<21}{len(rows):>5} rows  first {seconds[0]:.2f} s, then {later_s:.2f} s")


if __name__ == "__main__":
    main(sys.argv[1])

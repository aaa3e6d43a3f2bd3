"""The graph stages with the paper's own tools: links and Louvain in NetworkX.

    python -m benchmarks.networkx_peer DAY OUT 1|4

It shares the product's reader and footprints, and makes no plan.
"""

import json
import sys
import time
from collections import defaultdict
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import numpy as np

from airday.files.day_files import read_day
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.plans.trajectories import hourly_trajectories


def main(day: Path, out: Path, criterion: int) -> None:
    traffic = Traffic(read_day(day))
    entries, capacity = traffic.hours.entry_matrix(traffic.request), traffic.hours.capacity
    if criterion == 4:
        entries = hourly_trajectories(traffic, Rules()).entry_shares(len(capacity))
    utilisation = (entries.sum(axis=0) / np.maximum(capacity, 1)).tolist()
    by_hour = entries.T.tocsr()

    started_s = time.perf_counter()
    network: nx.Graph[int] = nx.Graph()
    weights: dict[tuple[int, int], float] = defaultdict(float)
    for hour, (start, end) in enumerate(pairwise(by_hour.indptr)):
        pairs = combinations(by_hour.indices[start:end].tolist(), 2)
        if traffic.hours.is_sector[hour] and criterion == 1:
            network.add_edges_from(pairs)
        elif traffic.hours.is_sector[hour]:
            for pair in pairs:
                weights[pair] += utilisation[hour]
    network.add_weighted_edges_from((*pair, weight) for pair, weight in weights.items())
    del weights
    linked_s = time.perf_counter()
    nx.community.louvain_communities(network, seed=0)

    seconds = {"links": linked_s - started_s, "cluster": time.perf_counter() - linked_s}
    out.mkdir()
    summary = {"links": network.number_of_edges(), "seconds": seconds}
    (out / "summary.json").write_text(json.dumps(summary), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))

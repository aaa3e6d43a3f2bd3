"""Communities that a user gives, or that the user's function finds."""

import inspect
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from airday.day.day import Day
from airday.files.cluster_files import clusters_table, labels_in, read_clusters
from airday.system.errors import InputError, require
from airday.system.given import Given, is_only_recorded
from graphdb.network.communities import Communities

# Each is a task of its own, and every two are compared.
MOST_CLUSTERS = 2000
SEED_NAMES = ("seed", "random_state")


def listed_communities(clusters: str, day: Day) -> tuple[Communities, list[str]]:
    """From a file, or a table that was given. With any warnings."""
    require(
        not is_only_recorded(clusters),
        f"That run's clusters came from {clusters}, which it does not hold. "
        "Give its plan.csv as --clusters.",
    )
    table = clusters.content if isinstance(clusters, Given) else read_clusters(Path(clusters))
    label, warnings = labels_in(table, day)
    count = len(np.unique(label))
    require(
        count <= MOST_CLUSTERS,
        f"{table.source} has {count:,} clusters, and {MOST_CLUSTERS:,} is the most. "
        "Leave out the flights of the smallest, which then form one last cluster.",
    )
    require(
        label.max() >= 0,
        f"{table.source} gives no flight a cluster. Fill that in, or use `sectorwise solve`.",
    )
    return Communities(label), warnings


def own_communities(function: Given, day: Day, links: csr_array, seed: int) -> Communities:
    """Each call has a graph of its own, which the function may change."""
    from graphdb.network.as_networkx import networkx_graph, requests_of  # slow to import

    network = networkx_graph(requests_of(day), links)
    started_s = time.perf_counter()
    partition = _called(function.content, network, seed)
    if isinstance(partition, Iterator):  # it does its work only now
        partition = list(partition)
    seconds = time.perf_counter() - started_s
    label, _ = labels_in(clusters_table(partition, f"The result of {function}"), day)
    return Communities(label, seconds)


def _called(function: Callable[..., Any], network: Any, seed: int) -> Any:
    """NetworkX's functions take a weight second, so an optional place never gets the seed."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # a compiled function need not tell
        return function(network, seed)
    calls: list[tuple[tuple[Any, ...], dict[str, int]]] = [
        ((network,), {name: seed}) for name in SEED_NAMES if name in signature.parameters
    ]
    for arguments, keywords in [*calls, ((network,), {}), ((network, seed), {})]:
        try:
            signature.bind(*arguments, **keywords)
        except TypeError:
            continue
        return function(*arguments, **keywords)
    raise InputError(
        f"The function for the clusters takes {signature}. Let it take a graph and a seed."
    )

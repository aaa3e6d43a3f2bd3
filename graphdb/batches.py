"""The one way that rows and relationships are written: in batches of parameters."""

import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from airday.arrays import Ints, run_starts
from graphdb.connection import Graph

BATCH_ROWS = 10_000
BATCH_RELATIONSHIPS = 25_000
WRITERS = min(os.cpu_count() or 1, 4)

# One row, because the driver takes far longer over many small ones.
FLIGHT_NODES = """
MATCH (f:Flight {day_id: $day_id})
WITH f ORDER BY f.number
RETURN collect(elementId(f))
"""
# A batch names its flights once, and each node then refers to them by position.
FOR_EACH_PAIR = """
UNWIND $flights AS id
MATCH (flight) WHERE elementId(flight) = id
WITH collect(flight) AS flights
UNWIND $rows AS row
MATCH (node) WHERE elementId(node) = row[0]
UNWIND range(0, size(row[1]) - 1) AS n
WITH node, flights[row[1][n]] AS flight, row[2][n] AS value
"""


def flight_nodes(graph: Graph, day_id: str) -> list[str]:
    """The element id of each flight, in the day's order. Seeking by it needs no index."""
    return list(graph.value(FLIGHT_NODES, day_id=day_id))


def row_batches(columns: Sequence[Any]) -> Iterator[list[tuple[Any, ...]]]:
    """Values for `$rows`. A row is a list with one value from each of these arrays."""
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    return (rows[start : start + BATCH_ROWS] for start in range(0, len(rows), BATCH_ROWS))


def write_rows(graph: Graph, cypher: str, columns: Sequence[Any], **parameters: Any) -> None:
    for rows in row_batches(columns):
        graph.run(cypher, rows=rows, **parameters)


def relate_to_flights(
    graph: Graph,
    create: str,
    values: csr_array,
    order: Ints,
    nodes: Mapping[int, str] | Sequence[str],
    report: Callable[[float], None] = lambda _: None,
    **parameters: Any,
) -> None:
    """Run `create` with `node`, `flight` and `value` for each entry of a node-by-flight matrix.

    Give the rows in order of time. A batch then touches few flights and commits much faster, and
    writers that work on different parts of the day seldom wait for each other.
    """
    flights = flight_nodes(graph, parameters["day_id"])
    stopped, written = threading.Event(), count(1)

    def write(stretch: Ints) -> None:
        for number in stretch:
            if stopped.is_set():
                return
            batch = values[batches[number]]
            used, position = np.unique(batch.indices, return_inverse=True)
            positions, data = position.tolist(), batch.data.tolist()
            bounds = zip(batches[number], pairwise(batch.indptr), strict=True)
            graph.write(
                FOR_EACH_PAIR + create,
                flights=[flights[n] for n in used],
                rows=[(nodes[row], positions[a:b], data[a:b]) for row, (a, b) in bounds],
                **parameters,
            )
            report(next(written) / len(batches))

    batch_number = np.cumsum(np.diff(values.indptr)[order]) // BATCH_RELATIONSHIPS
    batches = [order[first:end] for first, end in pairwise(run_starts(batch_number))]
    with ThreadPoolExecutor(WRITERS) as pool:
        try:
            list(pool.map(write, np.array_split(np.arange(len(batches)), WRITERS)))
        finally:
            stopped.set()

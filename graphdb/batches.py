"""The one way that rows and relationships are written: in batches of parameters."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from airday.arrays import Ints, run_starts
from graphdb.connection import Graph

BATCH_ROWS = 10_000
BATCH_RELATIONSHIPS = 40_000

FLIGHT_NODES = "MATCH (f:Flight {day_id: $day_id}) RETURN f.number, elementId(f)"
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
    return [node for _, node in sorted(map(tuple, graph.run(FLIGHT_NODES, day_id=day_id)))]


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
    **parameters: Any,
) -> None:
    """Run `create` with `node`, `flight` and `value`, for each entry of a matrix of nodes by flights.

    Give the rows in order of time: a batch then touches few flights, and commits much faster.
    """
    flights = flight_nodes(graph, parameters["day_id"])
    batch_number = np.cumsum(np.diff(values.indptr)[order]) // BATCH_RELATIONSHIPS
    for first, last in pairwise(run_starts(batch_number)):
        batch = values[order[first:last]]
        used, position = np.unique(batch.indices, return_inverse=True)
        positions, data = position.tolist(), batch.data.tolist()
        rows = [
            (nodes[row], positions[start:end], data[start:end])
            for row, (start, end) in zip(order[first:last], pairwise(batch.indptr), strict=True)
        ]
        graph.run(
            FOR_EACH_PAIR + create, flights=[flights[n] for n in used], rows=rows, **parameters
        )

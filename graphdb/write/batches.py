"""The one way that rows and relationships are written: in batches of parameters."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.system.arrays import Ints
from graphdb.server.connection import Graph

BATCH_ROWS = 10_000
BATCH_RELATIONSHIPS, BAND_NODES = 10_000, 600
# Even on two cores, since a writer often waits for its turn to commit.
WRITERS = 4

NUMBERED = "MATCH (n:%s {day_id: $day_id}) WHERE n.number IS NOT NULL\n"
# One row, because the driver takes far longer over many small ones.
IDS = "WITH n ORDER BY n.number RETURN collect(elementId(n))"
CLEAR = "CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 200 ROWS"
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


def node_ids(graph: Graph, label: str, day_id: str) -> list[str]:
    """The element ids of the day's nodes, by their number. Seeking by one needs no index."""
    return list(graph.value(NUMBERED % label + IDS, day_id=day_id))


def row_batches(columns: Sequence[Any]) -> Iterator[list[tuple[Any, ...]]]:
    """Values for `$rows`. A row is a list with one value from each of these arrays."""
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    return (rows[start : start + BATCH_ROWS] for start in range(0, len(rows), BATCH_ROWS))


def nullable(values: pd.Series) -> pd.Series:
    """A column whose missing values set no property. Neo4j would store a NaN."""
    return values.astype(object).where(values.notna(), None)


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

    Give the rows in order of time. A batch, which is a tile of the matrix, then touches few nodes
    and commits much faster, and writers on different parts of the day seldom wait for each other.
    """
    flights = node_ids(graph, "Flight", parameters["day_id"])
    stopped, total = threading.Event(), int(np.diff(values.indptr)[order].sum())
    written: list[int] = []

    def write(stretch: Ints) -> None:
        for start in stretch:
            band = order[start : start + BAND_NODES]
            for tile in _tiles(values[band]):
                if stopped.is_set():
                    return
                used, position = np.unique(tile.indices, return_inverse=True)
                positions, data = position.tolist(), tile.data.tolist()
                bounds = zip(band.tolist(), pairwise(tile.indptr.tolist()), strict=True)
                graph.write(
                    FOR_EACH_PAIR + create,
                    flights=[flights[n] for n in used.tolist()],
                    rows=[(nodes[n], positions[a:b], data[a:b]) for n, (a, b) in bounds if a < b],
                    **parameters,
                )
                written.append(tile.nnz)
                report(sum(written) / total)

    with ThreadPoolExecutor(WRITERS) as pool:
        try:
            list(pool.map(write, np.array_split(np.arange(0, len(order), BAND_NODES), WRITERS)))
        finally:
            stopped.set()


def _tiles(band: csr_array) -> Iterator[csr_array]:
    """The band cut by flight into batches, each of the band's shape."""
    pairs = band.tocsc().tocoo()
    for start in range(0, pairs.nnz, BATCH_RELATIONSHIPS):
        part = slice(start, start + BATCH_RELATIONSHIPS)
        yield csr_array((pairs.data[part], (pairs.row[part], pairs.col[part])), band.shape)


def clear_nodes(graph: Graph, label: str, day_id: str) -> None:
    graph.run(NUMBERED % label + CLEAR, day_id=day_id)

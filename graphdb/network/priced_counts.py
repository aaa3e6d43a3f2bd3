"""Write the counts that have a price in the relaxation, and the flights that compete for each."""

import hashlib
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from airday.day.limit import Limit
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, Ints
from graphdb.server.connection import Graph
from graphdb.write.batches import clear_nodes, node_ids, relate_to_flights, write_rows
from graphdb.write.schema import PRICES_PART, has_part, writing_part

CREATE_COUNTS = """
UNWIND $rows AS row
CREATE (c:PricedCount {
    day_id: $day_id, number: row[0], start: datetime({epochSeconds: 60 * row[1]}),
    end: datetime({epochSeconds: 60 * row[2]}), capacity: row[3], price_min: row[4]
})
SET c += row[5]
"""
CREATE_COMPETES_FOR = "CREATE (flight)-[:COMPETES_FOR {day_id: $day_id}]->(node)"


class PricedCounts(NamedTuple):
    """Row n of `competing` has a 1 for each flight that competes for count `counts[n]`."""

    counts: Ints
    price_min: Floats
    competing: csr_array

    @property
    def digest(self) -> str:
        arrays = (self.counts, self.price_min, self.competing.indptr, self.competing.indices)
        return hashlib.sha256(np.concatenate(arrays).tobytes()).hexdigest()[:12]


def ingest_prices(graph: Graph, traffic: Traffic, priced: PricedCounts) -> None:
    """In place of those that other rules gave. Hold the day's lock."""
    day_id = traffic.day.day_id
    if has_part(graph, day_id, PRICES_PART, priced.digest):
        return
    table, counts = traffic.limits.table(priced.counts), traffic.limits.counts.only(priced.counts)
    with writing_part(graph, day_id, PRICES_PART, priced.digest):
        clear_nodes(graph, "PricedCount", day_id)
        columns = [priced.counts, counts.start_min, counts.end_min, counts.capacity]
        columns += [priced.price_min, np.array([limit.properties() for limit in Limit.each(table)])]
        write_rows(graph, CREATE_COUNTS, columns, day_id=day_id)
        nodes = node_ids(graph, "PricedCount", day_id)
        by_time = np.argsort(counts.start_min, kind="stable")
        relate_to_flights(
            graph, CREATE_COMPETES_FOR, priced.competing, by_time, nodes, day_id=day_id
        )

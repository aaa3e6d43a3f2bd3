"""Write the transfers of a day's passengers, as relationships between its flights."""

import numpy as np

from airday.plans.traffic import Traffic
from graphdb.server.connection import Graph
from graphdb.write.batches import flight_nodes, write_rows
from graphdb.write.schema import TRANSFERS_PART, has_part, writing_part

CLEAR_TRANSFERS = """
MATCH (:Flight {day_id: $day_id})-[t:TRANSFERS_TO {day_id: $day_id}]->()
CALL (t) { DELETE t } IN TRANSACTIONS OF 20000 ROWS
"""
CREATE_TRANSFERS = """
UNWIND $rows AS row
MATCH (inbound) WHERE elementId(inbound) = row[0]
MATCH (outbound) WHERE elementId(outbound) = row[1]
CREATE (inbound)-[:TRANSFERS_TO {
    day_id: $day_id, passengers: row[2], requested_min: row[3], needed_min: row[4]
}]->(outbound)
"""


def ingest_transfers(graph: Graph, traffic: Traffic) -> None:
    """Hold the day's lock."""
    day_id = traffic.day.day_id
    if traffic.day.transfers is None or has_part(graph, day_id, TRANSFERS_PART, ""):
        return
    inbound, outbound, requested_min, needed_min, passengers = traffic.transfers
    nodes = np.array(flight_nodes(graph, day_id))
    columns = [nodes[inbound], nodes[outbound], passengers, requested_min, needed_min]
    with writing_part(graph, day_id, TRANSFERS_PART, ""):
        graph.run(CLEAR_TRANSFERS, day_id=day_id)
        write_rows(graph, CREATE_TRANSFERS, columns, day_id=day_id)

"""Write a run's regulations, and link each changed flight to its own and to the others it meets."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from neo4j import Transaction

from graphdb.write.batches import nullable, row_batches
from sectorwise_analysis.review.measures import actions
from sectorwise_analysis.review.regulations import NOBODY, other_regulations, regulations_of
from sectorwise_analysis.review.review import Review

RUN_REGULATIONS = "MATCH (n:Regulation {day_id: $day_id, run_id: $run_id})\n"
UNLINK = RUN_REGULATIONS + "MATCH (n)<-[r:HELD_BY|ALSO_MEETS {day_id: $day_id}]-() DELETE r"
# One that a user has linked to is kept, and is written over.
CLEAR = RUN_REGULATIONS + "WHERE NOT EXISTS { (n)--() } DELETE n"
NODE_IDS = RUN_REGULATIONS + "RETURN n.regulation, elementId(n)"
CREATE_REGULATIONS = """
UNWIND $ids AS id CREATE (:Regulation {day_id: $day_id, run_id: $run_id, regulation: id})
"""
SET_PROPERTIES = """
UNWIND $rows AS row
MATCH (n) WHERE elementId(n) = row[0]
SET n += row[1], n.number = row[2], n.start = datetime(row[1].start), n.end = datetime(row[1].end)
"""
FOR_EACH_FLIGHT = """
UNWIND $rows AS row
MATCH (f) WHERE elementId(f) = row[0]
MATCH (n) WHERE elementId(n) = row[1]
"""
CREATE_HELD_BY = "CREATE (f)-[:HELD_BY {day_id: $day_id, action: row[2], follows: row[3]}]->(n)"
CREATE_ALSO_MEETS = "CREATE (f)-[:ALSO_MEETS {day_id: $day_id}]->(n)"


def write_regulations(
    transaction: Transaction, review: Review, key: Mapping[str, Any], flights: list[str]
) -> None:
    """`key` has the run's and the day's id, and `flights` the element ids of the day's flights."""

    def run(cypher: str, **parameters: Any) -> Any:
        return transaction.run(cypher, dict(key), **parameters).values()

    table, row, follows = regulations_of(review)
    run(UNLINK)
    run(CLEAR)
    run(CREATE_REGULATIONS, ids=sorted(set(table["regulation"]) - dict(run(NODE_IDS)).keys()))
    nodes = table["regulation"].map(dict(run(NODE_IDS))).to_numpy()
    times = {edge: table[edge].dt.strftime("%Y-%m-%dT%H:%MZ") for edge in ("start", "end")}
    properties = table.assign(**times).astype(object)
    properties = properties.where(properties.notna() & (properties.fillna("") != ""), None)
    for rows in row_batches([nodes, np.array(properties.to_dict("records")), table.index]):
        run(SET_PROPERTIES, rows=rows)
    held, flight_nodes = np.flatnonzero(row != NOBODY), np.array(flights)
    followed = nullable(review.flights["flight_id"].reindex(follows[held]))
    columns = [flight_nodes[held], nodes[row[held]], actions(review).iloc[held], followed]
    for rows in row_batches(columns):
        run(FOR_EACH_FLIGHT + CREATE_HELD_BY, rows=rows)
    others = other_regulations(review)
    for rows in row_batches([flight_nodes[others["flight"]], nodes[others["row"]]]):
        run(FOR_EACH_FLIGHT + CREATE_ALSO_MEETS, rows=rows)

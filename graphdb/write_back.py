"""Write a run and its assignments to the graph, all in one transaction."""

import numpy as np

from airday.runs import Run
from airday.tables.times import epoch_minutes
from graphdb.batches import flight_nodes, row_batches
from graphdb.connection import Graph
from graphdb.schema import day_lock

RUN_PROPERTIES = (
    *("run_id", "day_id", "flights", "total_shift_min", "changed", "overloads", "excess"),
    *(
        "lower_bound",
        "gap",
        "links",
        "clusters",
        "overloads_before_reconcile",
        "derived_capacities",
    ),
)
CREATE_RUN = """
CREATE (r:Run $properties) SET r.created = datetime($created)
RETURN elementId(r)
"""
CREATE_ASSIGNED = """
MATCH (r) WHERE elementId(r) = $run
UNWIND $rows AS row
MATCH (f) WHERE elementId(f) = row[0]
CREATE (f)-[:ASSIGNED {
    day_id: $day_id, departure: datetime({epochSeconds: 60 * row[1]}), route_id: row[2],
    shift_min: row[3], cluster: row[4]
}]->(r)
"""


def write_run(graph: Graph, run: Run) -> None:
    """The run's day must have been ingested."""
    summary, plan = run.summary, run.plan
    properties = {name: getattr(summary, name) for name in RUN_PROPERTIES} | summary.options
    properties["gap"] = summary.gap  # the proven gap, not the option of the same name
    with day_lock(summary.day_id):
        columns = [
            np.array(flight_nodes(graph, summary.day_id)),
            epoch_minutes(plan["departure"]),
            *(plan[name] for name in ("route_id", "shift_min", "cluster")),
        ]
        with graph.session() as session, session.begin_transaction() as transaction:
            created = transaction.run(CREATE_RUN, properties=properties, created=summary.created)
            node = created.single(strict=True)[0]
            for rows in row_batches(columns):
                transaction.run(CREATE_ASSIGNED, run=node, day_id=summary.day_id, rows=rows)

"""Write a day's limits, the hotspots of its request, and which flights are in each."""

from typing import Any

import numpy as np

from airday.day.day import capacities_in_force
from airday.day.flows import in_words, rules_by_flow
from airday.day.limit import Limit, distinct_steps_min
from airday.plans.traffic import Traffic
from airday.system.arrays import ints
from airday.tables.times import epoch_minutes
from graphdb.server.connection import Graph
from graphdb.write.batches import clear_nodes, node_ids, relate_to_flights, write_rows
from graphdb.write.schema import HOTSPOTS_PART, has_part, writing_part
from sectorwise_analysis.review.hotspots import DayHotspots

CREATE_LIMITS = """
UNWIND $rows AS row
CREATE (l:Limit {day_id: $day_id, number: row[0], every_min: row[1]}) SET l += row[2]
"""
CREATE_HOTSPOTS = """
UNWIND $rows AS row
MATCH (l) WHERE elementId(l) = row[0]
CREATE (h:Hotspot {
    day_id: $day_id, number: row[1], start: datetime({epochSeconds: 60 * row[2]}),
    end: datetime({epochSeconds: 60 * row[3]}), flights: row[4], hotspot_id: row[5],
    peak_load: row[6], capacity: row[7], overloads: row[8], excess: row[9]
})-[:OVERLOADS {day_id: $day_id}]->(l)
SET h += row[10]
"""
CREATE_IN_HOTSPOT = "CREATE (flight)-[:IN_HOTSPOT {day_id: $day_id}]->(node)"


def ingest_hotspots(graph: Graph, traffic: Traffic) -> None:
    """The day's flights must be in the graph. Hold the day's lock."""
    day_id = traffic.day.day_id
    if has_part(graph, day_id, HOTSPOTS_PART, ""):
        return
    limits = Limit.each(traffic.limits.strands.drop_duplicates("series"))
    steps = distinct_steps_min(capacities_in_force(traffic.day))
    every_min = ints([min(steps[limit]) for limit in limits])
    words = {flow: in_words(rules) for flow, rules in rules_by_flow(traffic.day.flows).items()}
    properties = np.array(
        [of.properties() | {"name": str(of), "flow_rules": words.get(of.flow)} for of in limits]
    )
    hotspots = DayHotspots(traffic.limits)
    table = hotspots.table
    numbers = {limit: number for number, limit in enumerate(limits)}
    series = ints([numbers[limit] for limit in Limit.each(table)])
    members = hotspots.entry_matrix(traffic.request).T.tocsr()
    own_flights = ints((members != 0) @ ints(~traffic.is_carried))
    start_min, end_min = epoch_minutes(table["start"]), epoch_minutes(table["end"])
    with writing_part(graph, day_id, HOTSPOTS_PART, ""):
        clear_nodes(graph, "Hotspot|Limit", day_id)
        columns: list[Any] = [np.arange(len(limits)), every_min, properties]
        write_rows(graph, CREATE_LIMITS, columns, day_id=day_id)
        columns = [
            np.array(node_ids(graph, "Limit", day_id))[series],
            *(table.index, start_min, end_min, own_flights, table["hotspot_id"]),
            *(table[name] for name in ("peak_load", "capacity", "overloads", "excess")),
            properties[series],
        ]
        write_rows(graph, CREATE_HOTSPOTS, columns, day_id=day_id)
        nodes = node_ids(graph, "Hotspot", day_id)
        by_time = np.argsort(start_min, kind="stable")
        relate_to_flights(graph, CREATE_IN_HOTSPOT, members, by_time, nodes, day_id=day_id)

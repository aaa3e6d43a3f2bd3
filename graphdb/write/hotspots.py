"""Write a day's limits, the hotspots of its request, and which flights are in each."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from airday.day.day import capacities_in_force
from airday.day.series import SERIES, limit_name, steps_min, window_lengths_min
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints, ints
from airday.tables.times import epoch_minutes
from graphdb.server.connection import Graph
from graphdb.write.batches import relate_to_flights, write_rows
from graphdb.write.schema import HOTSPOTS_PART, has_part, writing_part
from sectorwise_analysis.review.day_hotspots import DayHotspots

CLEAR = """
MATCH (n:Hotspot|Limit {day_id: $day_id}) WHERE n.number IS NOT NULL
CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 200 ROWS
"""
CREATE_LIMITS = """
UNWIND $rows AS row
CREATE (:Limit {
    day_id: $day_id, number: row[0], name: row[1], location: row[2], kind: row[3], per_min: row[4],
    every_min: row[5]
})
"""
CREATE_HOTSPOTS = """
UNWIND $rows AS row
MATCH (l) WHERE elementId(l) = row[0]
CREATE (:Hotspot {
    day_id: $day_id, name: l.name, location: l.location, kind: l.kind, per_min: l.per_min,
    number: row[1], start: datetime({epochSeconds: 60 * row[2]}),
    end: datetime({epochSeconds: 60 * row[3]}), flights: row[4], hotspot_id: row[5],
    peak_load: row[6], capacity: row[7], overloads: row[8], excess: row[9]
})-[:OVERLOADS {day_id: $day_id}]->(l)
"""
CREATE_IN_HOTSPOT = "CREATE (flight)-[:IN_HOTSPOT {day_id: $day_id}]->(node)"
NODES = """
MATCH (n:%s {day_id: $day_id}) WHERE n.number IS NOT NULL
WITH n ORDER BY n.number
RETURN collect(elementId(n))
"""


def ingest_hotspots(graph: Graph, traffic: Traffic) -> None:
    """The day's flights must be in the graph. Hold the day's lock."""
    day_id = traffic.day.day_id
    if has_part(graph, day_id, HOTSPOTS_PART, ""):
        return
    limits = _limit_table(traffic)
    names = np.array([limit_name(*row) for row in limits[SERIES].to_numpy()], object)
    hotspots = DayHotspots(traffic.limits)
    table = hotspots.table
    series = _by_series(limits.set_index(SERIES)["series"].to_dict(), table)
    members = hotspots.entry_matrix(traffic.request).T.tocsr()
    start_min, end_min = epoch_minutes(table["start"]), epoch_minutes(table["end"])
    with writing_part(graph, day_id, HOTSPOTS_PART, ""):
        graph.run(CLEAR, day_id=day_id)
        columns = [limits["series"], names, *(limits[name] for name in (*SERIES, "every_min"))]
        write_rows(graph, CREATE_LIMITS, columns, day_id=day_id)
        columns = [
            np.array(limit_nodes(graph, day_id))[series],
            *(table.index, start_min, end_min, np.diff(members.indptr), table["hotspot_id"]),
            *(table[name] for name in ("peak_load", "capacity", "overloads", "excess")),
        ]
        write_rows(graph, CREATE_HOTSPOTS, columns, day_id=day_id)
        nodes = graph.value(NODES % "Hotspot", day_id=day_id)
        by_time = np.argsort(start_min, kind="stable")
        relate_to_flights(graph, CREATE_IN_HOTSPOT, members, by_time, nodes, day_id=day_id)


def limit_nodes(graph: Graph, day_id: str) -> list[str]:
    """The element id of each limit, by the number of its series."""
    return list(graph.value(NODES % "Limit", day_id=day_id))


def _limit_table(traffic: Traffic) -> pd.DataFrame:
    """A row per series. Its rows may differ in their step, and `every_min` is the shortest."""
    rows = capacities_in_force(traffic.day)
    rows = rows.assign(per_min=window_lengths_min(rows), every_min=steps_min(rows))
    steps = rows.groupby(SERIES)["every_min"].min()
    limits = traffic.limits.strands.drop_duplicates("series")
    return limits.assign(every_min=_by_series(steps.to_dict(), limits))


def _by_series(values: Mapping[Any, int], rows: pd.DataFrame) -> Ints:
    """Not a join, which pandas cannot do with two empty tables of text."""
    return ints([values[series] for series in rows[SERIES].itertuples(index=False, name=None)])

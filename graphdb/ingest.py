"""Write a day's flights and sector-hours, and which of the hours each flight enters.

Flights and hours carry a `number`, their position in the day's arrays. Links travel to and from
Python as these numbers.
"""

import numpy as np
from scipy.sparse import csr_array

from airday.arrays import Ints
from airday.traffic import Traffic
from airday.trajectories import Trajectories
from graphdb.batches import relate_to_flights, write_rows
from graphdb.connection import Graph
from graphdb.options import USUAL_CONGESTION
from graphdb.schema import FORMAT_VERSION, day_lock, has_part, prepare_schema, writing_part

# Sums of multiples of this are exact, so a link's weight never depends on the order of adding.
UTILISATION_UNIT = 2.0**-30

CLEAR_FLIGHTS = """
MATCH (f:Flight {day_id: $day_id})
CALL (f) { DETACH DELETE f } IN TRANSACTIONS OF 200 ROWS
"""
CLEAR_HOURS = """
MATCH (s:SectorHour {day_id: $day_id})
CALL (s) { DETACH DELETE s } IN TRANSACTIONS OF 2000 ROWS
"""
CLEAR_PARTS = "MATCH (n:Part|Day {day_id: $day_id}) DELETE n"
CLEAR_MAY_ENTER = """
MATCH (f:Flight {day_id: $day_id})
CALL (f) { MATCH (f)-[m:MAY_ENTER]->() DELETE m } IN TRANSACTIONS OF 1000 ROWS
"""
CREATE_DAY = """
CREATE (:Day {day_id: $day_id, name: $name, flights: $flights, format_version: $format_version})
"""
CREATE_FLIGHTS = """
UNWIND $rows AS row
CREATE (:Flight {
    day_id: $day_id, number: row[0], flight_id: row[1], origin: row[2], destination: row[3],
    aircraft_type: row[4], route_id: row[5], registration: nullIf(row[6], ''),
    operator: nullIf(row[7], ''), departure: datetime({epochSeconds: 60 * row[8]})
})
"""
CREATE_HOURS = """
UNWIND $rows AS row
CREATE (:SectorHour {
    day_id: $day_id, number: row[0], sector: row[1], start: datetime({epochSeconds: 60 * row[2]}),
    end: datetime({epochSeconds: 60 * row[3]}), capacity: row[4], requested_load: row[5],
    congested: row[5] > $congestion * row[4] + 1e-9
})
"""
HOUR_NODES = "MATCH (s:SectorHour {day_id: $day_id}) RETURN collect([s.number, elementId(s)])"
CREATE_REQUESTS = "CREATE (flight)-[:REQUESTS {day_id: $day_id}]->(node)"
CREATE_MAY_ENTER = "CREATE (flight)-[:MAY_ENTER {day_id: $day_id, share: value}]->(node)"
SET_EXPECTED_LOAD = """
UNWIND $rows AS row
MATCH (s) WHERE elementId(s) = row[0]
SET s.expected_load = row[1], s.utilisation = row[2]
"""


def ingest_day(graph: Graph, traffic: Traffic) -> bool:
    """False if the graph held the day already."""
    prepare_schema(graph)
    with day_lock(traffic.day.day_id):
        if has_part(graph, traffic.day.day_id, "requests", ""):
            return False
        _write_day(graph, traffic)
    return True


def _write_day(graph: Graph, traffic: Traffic) -> None:
    day = traffic.day
    with writing_part(graph, day.day_id, "requests", ""):
        for leftovers in (CLEAR_PARTS, CLEAR_FLIGHTS, CLEAR_HOURS):
            graph.run(leftovers, day_id=day.day_id)
        texts = ["flight_id", "origin", "destination", "aircraft_type", "route_id"]
        columns = [day.flights[name] for name in (*texts, "registration", "operator")]
        numbers = np.arange(traffic.flight_count)
        write_rows(
            graph,
            CREATE_FLIGHTS,
            [numbers, *columns, traffic.request.departure_min],
            day_id=day.day_id,
        )
        entries = traffic.entries(traffic.request)
        shape = (traffic.flight_count, len(traffic.hours.place))
        requests = csr_array((np.ones(len(entries.hour)), entries.hour, entries.start), shape=shape)
        _link_to_hours(graph, traffic, requests, CREATE_REQUESTS)
        graph.run(
            CREATE_DAY,
            day_id=day.day_id,
            name=day.name,
            flights=traffic.flight_count,
            format_version=FORMAT_VERSION,
        )


def ingest_alternatives(graph: Graph, traffic: Traffic, trajectories: Trajectories) -> None:
    """Add MAY_ENTER and the expected loads, in place of any other window's. Hold the day's lock."""
    day_id, variant = traffic.day.day_id, f"window_min={trajectories.window_min}"
    if has_part(graph, day_id, "alternatives", variant):
        return
    with writing_part(graph, day_id, "alternatives", variant):
        graph.run(CLEAR_MAY_ENTER, day_id=day_id)
        shares = trajectories.entry_shares(len(traffic.hours.place))
        nodes = _link_to_hours(graph, traffic, shares, CREATE_MAY_ENTER)
        hours = np.fromiter(nodes, np.int64)
        expected_load = shares.sum(axis=0)[hours]
        utilisation = expected_load / np.maximum(traffic.hours.capacity[hours], 1)
        utilisation = np.rint(utilisation / UTILISATION_UNIT) * UTILISATION_UNIT
        columns = [np.array(list(nodes.values())), expected_load, utilisation]
        write_rows(graph, SET_EXPECTED_LOAD, columns)


def _link_to_hours(
    graph: Graph, traffic: Traffic, shares: csr_array, cypher: str
) -> dict[int, str]:
    """Relate flights to the sector-hours in their rows. Returns all the day's hour nodes."""
    day_id, by_hour = traffic.day.day_id, shares.T.tocsr()
    hours = np.flatnonzero(traffic.is_sector_hour & (np.diff(by_hour.indptr) > 0))
    nodes = _ensure_hours(graph, traffic, hours)
    by_time = hours[np.argsort(traffic.hours.start_min[hours], kind="stable")]
    relate_to_flights(graph, cypher, by_hour, by_time, nodes, day_id=day_id)
    return nodes


def _ensure_hours(graph: Graph, traffic: Traffic, needed: Ints) -> dict[int, str]:
    day_id, hours = traffic.day.day_id, traffic.hours
    present = [number for number, _ in graph.value(HOUR_NODES, day_id=day_id)]
    new = np.setdiff1d(needed, present)
    columns = [
        new,
        traffic.hour_table(new)["location"],
        *(values[new] for values in (hours.start_min, hours.end_min, hours.capacity)),
        traffic.requested_load[new],
    ]
    write_rows(graph, CREATE_HOURS, columns, day_id=day_id, congestion=USUAL_CONGESTION)
    return dict(graph.value(HOUR_NODES, day_id=day_id))

"""Write a day's flights, transfers and sector-hours, and which of the hours each flight enters.

Flights and hours carry a `number`, their position in the day's arrays. Links travel to and from
Python as these numbers.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from airday.day.day import ROUTE_COSTS, ROUTE_GROUP, Day, date_of
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.plans.trajectories import hourly_trajectories
from airday.system.arrays import Ints
from airday.tables.schema import FREEDOM
from graphdb.options import USUAL_CONGESTION
from graphdb.server.connection import Graph
from graphdb.write.batches import (
    NUMBERED,
    clear_nodes,
    node_ids,
    nullable,
    relate_to_flights,
    write_rows,
)
from graphdb.write.current import UNMARK_DAY
from graphdb.write.hotspots import ingest_hotspots
from graphdb.write.schema import (
    TRANSFERS_PART,
    check_format,
    day_lock,
    format_for,
    has_part,
    prepare_schema,
    writing_part,
)
from graphdb.write.units import ingest_units

# Sums of multiples of this are exact, so a link's weight never depends on the order of adding.
UTILISATION_UNIT = 2.0**-30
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


class HourKind(NamedTuple):
    """The names that fill the gaps in the queries below. They never come from a user."""

    label: str
    place: str
    requests: str
    may_enter: str

    def fill(self, cypher: str) -> str:
        return cypher % self._asdict()


# Airports have types of their own, so that loading them changes no query about sectors.
SECTORS = HourKind("SectorHour", "sector", "REQUESTS", "MAY_ENTER")
AIRPORTS = HourKind("AirportHour", "airport", "REQUESTS_AIRPORT", "MAY_USE_AIRPORT")

CLEAR_PARTS = "MATCH (n:Part|Day {day_id: $day_id}) DELETE n"
CLEAR_MAY_ENTER = """
MATCH (h:%(label)s {day_id: $day_id})
CALL (h) { MATCH (h)<-[m:%(may_enter)s]-() DELETE m } IN TRANSACTIONS OF 1000 ROWS
"""
CLEAR_CONNECTIONS = "MATCH (:Flight {day_id: $day_id})-[c:CONNECTS]->() DELETE c"
CREATE_DAY = """
CREATE (:Day {
    day_id: $day_id, name: $name, date: date($date), flights: $flights,
    format_version: $format_version
})
"""
FLIGHT_TEXTS = ("flight_id", *ROUTE_GROUP, "route_id", "registration", "operator")
CREATE_FLIGHTS = """
UNWIND $rows AS row
CREATE (:Flight {
    day_id: $day_id, number: row[0], flight_id: row[1], origin: row[2], destination: row[3],
    aircraft_type: row[4], route_id: row[5], registration: nullIf(row[6], ''),
    operator: nullIf(row[7], ''), departure: datetime({epochSeconds: 60 * row[8]}),
    distance_km: row[9], fuel_kg: row[10], charges_eur: row[11], max_early_min: row[12],
    max_late_min: row[13], cancel_cost_min: row[14], carried: row[15],
    callsign: nullIf(row[16], '')
})
"""
CALLSIGNS = (
    NUMBERED % "Flight" + "WITH n ORDER BY n.number RETURN collect(coalesce(n.callsign, ''))"
)
SET_CALLSIGNS = """
UNWIND $rows AS row
MATCH (f) WHERE elementId(f) = row[0]
SET f.callsign = nullIf(row[1], '')
"""
CREATE_HOURS = """
UNWIND $rows AS row
CREATE (:%(label)s {
    day_id: $day_id, number: row[0], %(place)s: row[1], kind: nullIf(row[2], 'sector'),
    start: datetime({epochSeconds: 60 * row[3]}), end: datetime({epochSeconds: 60 * row[4]}),
    capacity: row[5], requested_load: row[6], congested: row[6] > $congestion * row[5] + 1e-9
})
"""
HOUR_NODES = "MATCH (h:%(label)s {day_id: $day_id}) RETURN collect([h.number, elementId(h)])"
CREATE_REQUESTS = "CREATE (flight)-[:%(requests)s {day_id: $day_id}]->(node)"
CREATE_MAY_ENTER = "CREATE (flight)-[:%(may_enter)s {day_id: $day_id, share: value}]->(node)"
CREATE_CONNECTS = "CREATE (node)-[:CONNECTS {day_id: $day_id, ground_min: value}]->(flight)"
SET_EXPECTED_LOAD = """
UNWIND $rows AS row
MATCH (s) WHERE elementId(s) = row[0]
SET s.expected_load = row[1], s.utilisation = row[2]
"""


def ingest_requests(graph: Graph, traffic: Traffic) -> bool:
    """The flights and their sector-hours, which links need. False if the graph held them."""
    day_id = traffic.day.day_id
    prepare_schema(graph)
    with day_lock(day_id):
        is_new = not has_part(graph, day_id, SECTORS.requests, "")
        if is_new:
            _write_day(graph, traffic)
    return is_new


def ingest_day(graph: Graph, traffic: Traffic) -> bool:
    """False if the graph held the day already. One that lacked its hotspots gains them."""
    is_new = ingest_requests(graph, traffic)
    with day_lock(traffic.day.day_id):
        ingest_hotspots(graph, traffic)
        ingest_units(graph, traffic.day)
        ingest_transfers(graph, traffic)
        _update_callsigns(graph, traffic.day)
    return is_new


def _update_callsigns(graph: Graph, day: Day) -> None:
    """They are no part of the day's id, and earlier releases did not store them."""
    callsigns = day.flights["callsign"]
    if callsigns.ne("").any() and graph.value(CALLSIGNS, day_id=day.day_id) != callsigns.tolist():
        nodes = np.array(node_ids(graph, "Flight", day.day_id))
        write_rows(graph, SET_CALLSIGNS, [nodes, callsigns])


def ingest_if_absent(graph: Graph, traffic: Traffic) -> None:
    """For an export. It writes nothing to a graph that holds the day, which may be read-only."""
    check_format(graph)
    with day_lock(traffic.day.day_id):
        is_stored = has_part(graph, traffic.day.day_id, SECTORS.requests, "")
    if not is_stored:
        ingest_day(graph, traffic)


def ingest_airports(graph: Graph, traffic: Traffic) -> None:
    """Add the airport-hours, and each aircraft's connections. Hold the day's lock."""
    day_id = traffic.day.day_id
    if has_part(graph, day_id, AIRPORTS.requests, ""):
        return
    with writing_part(graph, day_id, AIRPORTS.requests, ""):
        _write_requests(graph, traffic, AIRPORTS)
        graph.run(CLEAR_CONNECTIONS, day_id=day_id)
        inbound, outbound, ground_min = traffic.connections
        grounds = csr_array((ground_min, (inbound, outbound)), shape=(traffic.flight_count,) * 2)
        nodes = node_ids(graph, "Flight", day_id)
        relate_to_flights(graph, CREATE_CONNECTS, grounds, np.sort(inbound), nodes, day_id=day_id)


def restrictions(traffic: Traffic, rules: Rules) -> list[str]:
    """What keeps flights from some routes and minutes of the window.

    Earlier releases ignored these. What they stored names none, so it serves only where none holds.
    """
    holds = {
        "delay_only": rules.delay_only,
        "no_reroute": not rules.reroute,
        f"max_early={rules.max_early_min}": rules.max_early_min is not None,
        f"max_late={rules.max_late_min}": rules.max_late_min is not None,
        "pins": traffic.is_pinned.any(),
    }
    return [name for name in holds if holds[name]]


def alternatives_variant(traffic: Traffic, rules: Rules) -> str:
    """The rules that shape the trajectories. Which flights are pinned is part of the day's id."""
    return " ".join([f"window_min={int(rules.window_min)}", *restrictions(traffic, rules)])


def ingest_alternatives(graph: Graph, traffic: Traffic, rules: Rules, kind: HourKind) -> None:
    """Add what flights may enter, in place of what other rules allowed. Hold the day's lock."""
    day_id, variant = traffic.day.day_id, alternatives_variant(traffic, rules)
    if has_part(graph, day_id, kind.may_enter, variant):
        return
    with writing_part(graph, day_id, kind.may_enter, variant):
        graph.run(kind.fill(CLEAR_MAY_ENTER), day_id=day_id)
        shares = hourly_trajectories(traffic, rules).entry_shares(len(traffic.hours))
        nodes = _link_to_hours(graph, traffic, kind, shares, CREATE_MAY_ENTER)
        hours = np.fromiter(nodes, np.int64)
        expected_load = shares.sum(axis=0)[hours]
        utilisation = expected_load / np.maximum(traffic.hours.capacity[hours], 1)
        utilisation = np.rint(utilisation / UTILISATION_UNIT) * UTILISATION_UNIT
        columns = [np.array(list(nodes.values())), expected_load, utilisation]
        write_rows(graph, SET_EXPECTED_LOAD, columns)


def _write_day(graph: Graph, traffic: Traffic) -> None:
    day, day_id = traffic.day, traffic.day.day_id
    with writing_part(graph, day_id, SECTORS.requests, ""):
        graph.run(UNMARK_DAY, day_id=day_id)
        graph.run(CLEAR_PARTS, day_id=day_id)
        clear_nodes(graph, "Flight", day_id)
        texts = [day.flights[name] for name in FLIGHT_TEXTS]
        columns = [np.arange(traffic.flight_count), *texts, traffic.request.departure_min]
        columns += [nullable(day.routes[name].iloc[traffic.request.route]) for name in ROUTE_COSTS]
        columns += [nullable(day.flights[column.name]) for column in FREEDOM]
        columns += [traffic.is_carried, day.flights["callsign"]]
        write_rows(graph, CREATE_FLIGHTS, columns, day_id=day_id)
        _write_requests(graph, traffic, SECTORS)
        graph.run(
            CREATE_DAY,
            day_id=day_id,
            name=day.name,
            date=date_of(day),
            flights=int(np.count_nonzero(~traffic.is_carried)),
            format_version=format_for(traffic),
        )


def _write_requests(graph: Graph, traffic: Traffic, kind: HourKind) -> None:
    clear_nodes(graph, kind.label, traffic.day.day_id)
    _link_to_hours(
        graph, traffic, kind, traffic.hours.entry_matrix(traffic.request), CREATE_REQUESTS
    )


def _link_to_hours(
    graph: Graph, traffic: Traffic, kind: HourKind, values: csr_array, cypher: str
) -> dict[int, str]:
    """Relate flights to the hours of this kind in their rows. Returns all such hours' nodes."""
    day_id, by_hour = traffic.day.day_id, values.T.tocsr()
    is_of_kind = traffic.hours.is_sector == (kind is SECTORS)
    hours = np.flatnonzero(is_of_kind & (np.diff(by_hour.indptr) > 0))
    nodes = _ensure_hours(graph, traffic, kind, hours)
    by_time = hours[np.argsort(traffic.hours.counts.start_min[hours], kind="stable")]
    relate_to_flights(graph, kind.fill(cypher), by_hour, by_time, nodes, day_id=day_id)
    return nodes


def _ensure_hours(graph: Graph, traffic: Traffic, kind: HourKind, needed: Ints) -> dict[int, str]:
    day_id, hours = traffic.day.day_id, traffic.hours.counts
    present = dict(graph.value(kind.fill(HOUR_NODES), day_id=day_id))
    new = np.setdiff1d(needed, list(present))
    table = traffic.hours.table(new)
    numbers = (hours.start_min, hours.end_min, hours.capacity, traffic.hours.requested_load)
    columns = [new, table["location"], table["kind"], *(values[new] for values in numbers)]
    write_rows(graph, kind.fill(CREATE_HOURS), columns, day_id=day_id, congestion=USUAL_CONGESTION)
    return dict(graph.value(kind.fill(HOUR_NODES), day_id=day_id))


def ingest_transfers(graph: Graph, traffic: Traffic) -> None:
    """Hold the day's lock."""
    day_id = traffic.day.day_id
    if traffic.day.transfers is None or has_part(graph, day_id, TRANSFERS_PART, ""):
        return
    inbound, outbound, requested_min, needed_min, passengers = traffic.transfers
    nodes = np.array(node_ids(graph, "Flight", day_id))
    columns = [nodes[inbound], nodes[outbound], passengers, requested_min, needed_min]
    with writing_part(graph, day_id, TRANSFERS_PART, ""):
        graph.run(CLEAR_TRANSFERS, day_id=day_id)
        write_rows(graph, CREATE_TRANSFERS, columns, day_id=day_id)

"""Ready questions about the graph. Every value in them is a parameter."""

from typing import NamedTuple

from graphdb.query import over_days
from graphdb.query.cypher_tokens import TOKEN
from graphdb.query.of_seasons import SEASON_QUERIES


class NamedQuery(NamedTuple):
    about: str
    cypher: str
    reads_hotspots: bool = False
    reads_units: bool = False
    reads_transfers: bool = False
    reads_costs: bool = False
    reads_flows: bool = False
    reads_regulations: bool = False
    is_over_days: bool = False
    is_of_season: bool = False
    # Its Cypher only fetches what graphdb.query.meetings makes the answer of.
    counts_meetings: bool = False

    @property
    def suits_any_day(self) -> bool:
        return not (self.is_over_days or self.is_of_season) and not (
            self.reads_units or self.reads_transfers or self.reads_costs or self.reads_flows
        )


PLANNED_TRANSFERS = """\
MATCH (run:Run {run_id: $run_id, day_id: $day_id})<-[a:ASSIGNED]-(f)-[t:TRANSFERS_TO]->(g)
MATCH (g)-[b:ASSIGNED]->(run)
WHERE a.departure IS NOT NULL AND b.departure IS NOT NULL
WITH f, g, t, (b.departure.epochSeconds - a.arrival.epochSeconds) / 60 AS planned_min
"""
TRANSFER_COLUMNS = """\
RETURN f.flight_id AS inbound, g.flight_id AS outbound, g.origin AS airport,
    t.passengers AS passengers, t.requested_min AS requested_min, planned_min,
    t.needed_min AS needed_min
"""
NAMED_QUERIES = {
    "most-shifted": NamedQuery(
        "The flights that a run shifted most",
        """\
MATCH (f:Flight)-[a:ASSIGNED]->(:Run {run_id: $run_id})
WHERE a.shift_min > 0
RETURN f.flight_id AS flight_id, f.origin AS origin, f.destination AS destination,
    f.departure AS requested_departure, a.departure AS departure, a.shift_min AS shift_min
ORDER BY shift_min DESC, flight_id LIMIT 20""",
    ),
    "longest-waits": NamedQuery(
        "The flights that a run keeps waiting longest",
        """\
MATCH (f:Flight)-[a:ASSIGNED]->(:Run {run_id: $run_id})
WHERE a.departure > f.departure
RETURN f.flight_id AS flight_id, f.operator AS operator, f.origin AS origin,
    f.destination AS destination, f.departure AS requested_departure, a.departure AS departure,
    (a.departure.epochSeconds - f.departure.epochSeconds) / 60 AS wait_min
ORDER BY wait_min DESC, flight_id LIMIT 20""",
    ),
    "cancelled-flights": NamedQuery(
        "The flights that a run cancels, and why",
        """\
MATCH (f:Flight)-[a:ASSIGNED {cancelled: true}]->(:Run {run_id: $run_id})
RETURN f.flight_id AS flight_id, f.operator AS operator, f.origin AS origin,
    f.destination AS destination, f.departure AS requested_departure, a.reason AS reason
ORDER BY requested_departure, flight_id""",
    ),
    "interactions": NamedQuery(
        "Whom a flight interacts with, and where",
        """\
MATCH (f:Flight {flight_id: $flight_id, day_id: $day_id})
USING INDEX f:Flight(flight_id)
MATCH (f)-[:REQUESTS]->(h:SectorHour)<-[:REQUESTS]-(other:Flight)
RETURN other.flight_id AS flight_id, h.sector AS sector, h.start AS start,
    h.congested AS congested
ORDER BY start, sector, flight_id""",
    ),
    "hotspots": NamedQuery(
        "The sector-hours that the request overloads most",
        """\
MATCH (h:SectorHour {day_id: $day_id})
WHERE h.requested_load > h.capacity
RETURN h.sector AS sector, h.start AS start, h.capacity AS capacity,
    h.requested_load AS requested_load
ORDER BY requested_load - capacity DESC, start, sector LIMIT 20""",
    ),
    "hotspot-list": NamedQuery(
        "The request's hotspots under every limit, the worst first",
        """\
MATCH (h:Hotspot {day_id: $day_id})
RETURN h.hotspot_id AS hotspot_id, h.name AS name, h.start AS start, h.end AS end,
    h.peak_load AS peak_load, h.capacity AS capacity, h.flights AS flights
ORDER BY h.number""",
        reads_hotspots=True,
    ),
    "hotspot-flights": NamedQuery(
        "A hotspot's flights, and what a run did to them",
        """\
MATCH (h:Hotspot {hotspot_id: $hotspot_id, day_id: $day_id}), (run:Run {run_id: $run_id})
CALL (h, run) {
    MATCH (h)<-[:IN_HOTSPOT]-(f)-[a:ASSIGNED]->(run) RETURN f, a
    UNION
    MATCH (f)-[a:ASSIGNED]->(run) WHERE h.hotspot_id IN a.hotspots RETURN f, a
}
RETURN f.flight_id AS flight_id, f.origin AS origin, f.destination AS destination,
    EXISTS { (f)-[:IN_HOTSPOT]->(h) } AS requested,
    a.change = 'unchanged' OR h.hotspot_id IN a.hotspots AS planned, a.change AS change,
    f.departure AS requested_departure, a.departure AS departure, a.shift_min AS shift_min
ORDER BY shift_min DESC, flight_id""",
        reads_hotspots=True,
    ),
    "hotspot-neighbours": NamedQuery(
        "The other hotspots that share a hotspot's flights, or received them",
        """\
MATCH (h:Hotspot {hotspot_id: $hotspot_id, day_id: $day_id})<-[:IN_HOTSPOT]-(f)
MATCH (f)-[a:ASSIGNED]->(:Run {run_id: $run_id})
WHERE NOT coalesce(f.carried, false)
WITH [(f)-[:IN_HOTSPOT]->(other) | other.hotspot_id] AS requested, a
WITH requested, CASE a.change WHEN 'unchanged' THEN requested ELSE a.hotspots END AS planned
UNWIND requested + [id IN coalesce(planned, []) WHERE NOT id IN requested] AS id
WITH id, sum(toInteger(id IN requested)) AS shared_flights,
    sum(toInteger(NOT id IN planned)) AS moved_out, sum(toInteger(NOT id IN requested)) AS moved_in
WHERE id <> $hotspot_id
MATCH (other:Hotspot {hotspot_id: id, day_id: $day_id})
RETURN id AS hotspot_id, other.name AS name, other.start AS start, other.end AS end,
    shared_flights, moved_out, moved_in
ORDER BY shared_flights DESC, other.number""",
        reads_hotspots=True,
    ),
    "hotspot-moves": NamedQuery(
        "Where a hotspot's flights went: earlier, later, cancelled, or through other sectors",
        """\
MATCH (:Hotspot {hotspot_id: $hotspot_id, day_id: $day_id})<-[:IN_HOTSPOT]-(f)
MATCH (f)-[a:ASSIGNED]->(:Run {run_id: $run_id})
WHERE a.change <> 'unchanged'
UNWIND CASE WHEN size(a.new_sectors) > 0 THEN a.new_sectors ELSE [null] END AS new_sector
WITH f, new_sector, CASE WHEN a.route_id <> f.route_id THEN 'rerouted' ELSE a.change END AS move
ORDER BY f.flight_id
RETURN move, new_sector, count(f) AS flights, collect(f.flight_id) AS flight_ids
ORDER BY move, flights DESC, new_sector""",
        reads_hotspots=True,
    ),
    "why-moved": NamedQuery(
        "The limits, turnarounds and transfers that ruled out a flight's request",
        """\
MATCH (f:Flight {flight_id: $flight_id, day_id: $day_id})
USING INDEX f:Flight(flight_id)
MATCH (f)-[a:ASSIGNED]->(:Run {run_id: $run_id})
CALL (f, a) {
    OPTIONAL MATCH (f)-[r:RULED_OUT_BY {run_id: $run_id}]->(obstacle) RETURN r, obstacle
    UNION
    WITH a WHERE a.cancelled RETURN null AS r, null AS obstacle
}
RETURN a.change AS change, a.shift_min AS shift_min,
    coalesce(r.reason, a.reason, CASE WHEN a.change = 'unchanged' THEN 'It flies as requested.'
        WHEN a.change IS NOT NULL THEN 'Its request would fit.' END) AS reason,
    COLLECT {
        MATCH (f)-[:IN_HOTSPOT]->(h)-[:OVERLOADS]->(obstacle)
        WHERE h.start < r.end AND r.start < h.end
        RETURN h.hotspot_id ORDER BY h.number
    }[0] AS hotspot_id
ORDER BY r IS NOT NULL, r.start, reason""",
        reads_hotspots=True,
    ),
    "regulation-list": NamedQuery(
        "A run's regulations, the most shift first",
        """\
MATCH (r:Regulation {run_id: $run_id, day_id: $day_id})
RETURN r.regulation AS regulation, r.name AS name, r.start AS start, r.end AS end,
    r.capacity AS capacity, r.flights AS flights, r.shift_min AS shift_min,
    r.cancelled AS cancelled
ORDER BY r.number""",
        reads_regulations=True,
    ),
    "regulation-flights": NamedQuery(
        "A regulation's flights, with their slots",
        """\
MATCH (:Regulation {regulation: $regulation, run_id: $run_id, day_id: $day_id})<-[h:HELD_BY]-(f)
MATCH (f)-[a:ASSIGNED]->(:Run {run_id: $run_id})
RETURN f.flight_id AS flight_id, f.origin AS origin, f.destination AS destination,
    h.action AS action, f.departure AS requested_departure, a.departure AS departure,
    a.route_id AS route_id, a.shift_min AS shift_min, h.follows AS follows
ORDER BY coalesce(departure, requested_departure), flight_id""",
        reads_regulations=True,
    ),
    "regulation-neighbours": NamedQuery(
        "The other regulations that hold the same flights as a regulation",
        """\
MATCH (r:Regulation {regulation: $regulation, run_id: $run_id, day_id: $day_id})
MATCH (r)<-[here:HELD_BY|ALSO_MEETS]-()-[there:HELD_BY|ALSO_MEETS]->(other:Regulation)
WHERE other.run_id = $run_id AND other.location IS NOT NULL
WITH other, count(*) AS shared_flights, sum(toInteger(here:HELD_BY)) AS held_here,
    sum(toInteger(there:HELD_BY)) AS held_there
RETURN other.regulation AS regulation, other.name AS name, other.start AS start, other.end AS end,
    shared_flights, held_here, held_there
ORDER BY shared_flights DESC, other.number""",
        reads_regulations=True,
    ),
    "sector-hour": NamedQuery(
        "The flights in a sector-hour, requested and planned",
        """\
MATCH (run:Run {run_id: $run_id})
WITH run, datetime.truncate('hour', datetime({datetime: datetime($hour), timezone: 'Z'})) AS hour
CALL (run, hour) {
    MATCH (h:SectorHour {sector: $sector, day_id: $day_id})
    WHERE datetime.truncate('hour', h.start) = hour
    MATCH (h)<-[:REQUESTS]-(f)-[a:ASSIGNED]->(run)
    RETURN f, true AS requested,
        CASE WHEN a.departure = f.departure AND a.route_id = f.route_id THEN 1
            WHEN a.sectors IS NOT NULL THEN 0 END AS planned
    UNION ALL
    MATCH (f)-[a:ASSIGNED]->(run)
    WHERE $sector IN a.sectors
    UNWIND range(0, size(a.sectors) - 1) AS n
    WITH f WHERE a.sectors[n] = $sector AND a.hours[n] = hour
    RETURN f, false AS requested, 1 AS planned
}
RETURN f.flight_id AS flight_id, max(requested) AS requested, max(planned) = 1 AS planned
ORDER BY flight_id""",
    ),
    "entangled": NamedQuery(
        "The flights that meet the most others in congested sector-hours",
        """\
MATCH (h:SectorHour {day_id: $day_id, congested: true})
MATCH (h)<-[:REQUESTS]-(f)
WHERE NOT coalesce(f.carried, false)
WITH h, collect(f) AS flights
WITH flights, size(flights) - 1 AS others
UNWIND flights AS f
WITH f, count(*) AS congested_hours, sum(others) AS meetings
RETURN f.flight_id AS flight_id, congested_hours, meetings
ORDER BY meetings DESC, flight_id LIMIT 20""",
    ),
    "cluster-links": NamedQuery(
        "How often the flights of two clusters meet in a sector-hour",
        """\
MATCH (r:Run {run_id: $run_id})
WITH coalesce(r.cluster_meetings, []) AS triples
UNWIND range(0, size(triples) / 3 - 1) AS n
RETURN triples[3 * n] AS cluster, triples[3 * n + 1] AS other, triples[3 * n + 2] AS meetings
ORDER BY meetings DESC, cluster, other""",
    ),
    "operator-changes": NamedQuery(
        "What a run changed for an operator",
        """\
MATCH (f:Flight {operator: $operator})-[a:ASSIGNED]->(:Run {run_id: $run_id})
WHERE a.departure <> f.departure OR a.route_id <> f.route_id OR a.cancelled
RETURN f.flight_id AS flight_id, f.departure AS requested_departure, a.departure AS departure,
    f.route_id AS requested_route_id, a.route_id AS route_id, a.shift_min AS shift_min
ORDER BY requested_departure, flight_id""",
    ),
    "chain": NamedQuery(
        "A shortest chain of interactions between two flights",
        """\
MATCH (f:Flight {flight_id: $flight_id, day_id: $day_id})
USING INDEX f:Flight(flight_id)
MATCH (g:Flight {flight_id: $other_id, day_id: $day_id})
USING INDEX g:Flight(flight_id)
WHERE f <> g
WITH f, g LIMIT 1
MATCH path = shortestPath((f)-[:REQUESTS*]-(g))
WITH nodes(path) AS steps
UNWIND range(1, size(steps) - 2, 2) AS n
RETURN steps[n - 1].flight_id AS flight_id, steps[n].sector AS sector, steps[n].start AS start,
    steps[n + 1].flight_id AS meets""",
    ),
    "flow-limits": NamedQuery(
        "The limits on flows: what each counts, and the flights that a run changed for it",
        """\
MATCH (l:Limit {day_id: $day_id}), (run:Run {run_id: $run_id})
WHERE l.flow IS NOT NULL
CALL (l, run) {
    MATCH (l)<-[:RULED_OUT_BY {run_id: $run_id}]-(f)-[a:ASSIGNED]->(run)
    WITH DISTINCT f, a
    RETURN count(f) AS changed, sum(a.shift_min) AS shift_min
}
RETURN l.name AS name, l.flow AS flow, l.flow_rules AS flow_rules,
    COUNT { (l)<-[:OVERLOADS]-() } AS requested_hotspots, changed, shift_min
ORDER BY shift_min DESC, l.number""",
        reads_flows=True,
    ),
    "unit-openings": NamedQuery(
        "A unit's configurations along the day, with its staffing and its open sectors",
        """\
MATCH (:Unit {unit: $unit, day_id: $day_id})-[:HAS_CONFIGURATION]->(c)
MATCH (c)-[o:OPEN_IN]->(:Run {run_id: $run_id})
RETURN o.start AS start, o.end AS end, c.configuration AS configuration, c.sectors AS sectors,
    o.max_sectors AS max_sectors,
    COLLECT { MATCH (c)-[:OPENS]->(s) RETURN s.sector ORDER BY s.sector } AS open
ORDER BY start""",
        reads_units=True,
    ),
    "tight-transfers": NamedQuery(
        "The transfers that a run leaves the least time to spare",
        PLANNED_TRANSFERS
        + TRANSFER_COLUMNS
        + "ORDER BY planned_min - needed_min, passengers DESC, inbound, outbound LIMIT 20",
        reads_transfers=True,
    ),
    "broken-transfers": NamedQuery(
        "The transfers that a run breaks",
        PLANNED_TRANSFERS
        + "WHERE planned_min < t.needed_min\n"
        + TRANSFER_COLUMNS
        + "ORDER BY passengers DESC, planned_min - needed_min, inbound, outbound",
        reads_transfers=True,
    ),
    "lost-transfers": NamedQuery(
        "The transfers of which a run cancels a flight",
        """\
MATCH (run:Run {run_id: $run_id, day_id: $day_id})<-[:ASSIGNED {cancelled: true}]-(cancelled)
MATCH (cancelled)-[t:TRANSFERS_TO]-()
WITH DISTINCT t, startNode(t) AS f, endNode(t) AS g
RETURN f.flight_id AS inbound, g.flight_id AS outbound, g.origin AS airport,
    t.passengers AS passengers
ORDER BY passengers DESC, inbound, outbound""",
        reads_transfers=True,
    ),
    "costliest-changes": NamedQuery(
        "The changes that cost most, at the run's prices",
        """\
MATCH (f:Flight)-[a:ASSIGNED]->(run:Run {run_id: $run_id, day_id: $day_id})
WHERE a.cost_eur > 0
RETURN f.flight_id AS flight_id, a.change AS change, a.shift_min AS shift_min,
    a.extra_distance_km AS extra_distance_km, a.extra_fuel_kg AS extra_fuel_kg,
    a.extra_co2_kg AS extra_co2_kg, a.cost_eur AS cost_eur,
    run.estimated_fuel IS NOT NULL AS estimated
ORDER BY cost_eur DESC, flight_id LIMIT 20""",
        reads_costs=True,
    ),
    "days": NamedQuery("Each date's current run", over_days.DAYS, is_over_days=True),
    "recurring-hotspots": NamedQuery(
        "Over days: the limits that are overloaded again and again, and their usual hour",
        over_days.RECURRING_HOTSPOTS,
        reads_hotspots=True,
        is_over_days=True,
    ),
    "hotspot-hours": NamedQuery(
        "Over days: on how many dates each limit is overloaded at each hour",
        over_days.HOTSPOT_HOURS,
        reads_hotspots=True,
        is_over_days=True,
    ),
    "moved-city-pairs": NamedQuery(
        "Over days: the city pairs that are moved most",
        over_days.MOVED_CITY_PAIRS,
        is_over_days=True,
    ),
    "moved-operators": NamedQuery(
        "Over days: the operators that are moved most", over_days.MOVED_OPERATORS, is_over_days=True
    ),
    **{
        name: NamedQuery(
            f"Over days: {about}",
            over_days.MEETING_PLACES,
            reads_hotspots=True,
            is_over_days=True,
            counts_meetings=True,
        )
        for name, about in {
            "recurring-meetings": "the flights that meet in crowded places on the most dates",
            "lasting-communities": "the communities of flights that meet on most dates",
            "community-flights": "the flights of each lasting community",
        }.items()
    },
    **{name: NamedQuery(*query, is_of_season=True) for name, query in SEASON_QUERIES.items()},
}


def parameter_names(cypher: str) -> list[str]:
    return list(
        dict.fromkeys(filter(None, (found["parameter"] for found in TOKEN.finditer(cypher))))
    )

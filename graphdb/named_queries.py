"""Ready questions about the graph. Every value in them is a parameter."""

import re
from typing import NamedTuple


class NamedQuery(NamedTuple):
    about: str
    cypher: str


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
WITH h, h.requested_load - 1 AS others
MATCH (h)<-[:REQUESTS]-(f)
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
WHERE a.departure <> f.departure OR a.route_id <> f.route_id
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
}
# Texts, quoted names and comments come first, so that a $ inside one is passed over.
PARAMETER = re.compile(
    r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|//.*|/\*[\s\S]*?\*/|\$(\w+)"""
)


def parameter_names(cypher: str) -> list[str]:
    return list(dict.fromkeys(filter(None, PARAMETER.findall(cypher))))

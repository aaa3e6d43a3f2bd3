"""Ready questions about the graph. Every value in them is a parameter."""

import re
from typing import NamedTuple

from graphdb.connection import Graph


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
    "operator-changes": NamedQuery(
        "What a run changed for an operator",
        """\
MATCH (f:Flight {day_id: $day_id, operator: $operator})-[a:ASSIGNED]->(:Run {run_id: $run_id})
WHERE a.departure <> f.departure OR a.route_id <> f.route_id
RETURN f.flight_id AS flight_id, f.departure AS requested_departure, a.departure AS departure,
    f.route_id AS requested_route_id, a.route_id AS route_id, a.shift_min AS shift_min
ORDER BY requested_departure, flight_id""",
    ),
}
# Texts, quoted names and comments come first, so that a $ inside one is passed over.
PARAMETER = re.compile(
    r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|//.*|/\*[\s\S]*?\*/|\$(\w+)"""
)


def parameter_names(cypher: str) -> list[str]:
    return list(dict.fromkeys(filter(None, PARAMETER.findall(cypher))))


def holds_day(graph: Graph, day_id: str) -> bool:
    return bool(graph.value("MATCH (d:Day {day_id: $day_id}) RETURN count(d)", day_id=day_id))


def holds_run(graph: Graph, run_id: str) -> bool:
    return bool(graph.value("MATCH (r:Run {run_id: $run_id}) RETURN count(r)", run_id=run_id))

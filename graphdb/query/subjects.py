"""Refuse a named query about something that the graph lacks, where no rows would mislead."""

from collections.abc import Mapping
from typing import Any

from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from graphdb.query.named_queries import NAMED_QUERIES, parameter_names
from graphdb.server.connection import Graph
from graphdb.write.schema import HOTSPOTS_PART, TRANSFERS_PART, UNITS_PART, has_part

# A run's assignments are written at once, so one stands for all. Release 0.1 gave them no `change`.
HAS_DETAILS = """
MATCH (r:Run {run_id: $run_id, day_id: $day_id})
RETURN COUNT { (r)<-[:ASSIGNED]-() } = r.flights
    AND COLLECT { MATCH (r)<-[a:ASSIGNED]-() RETURN a.change LIMIT 1 }[0] IS NOT NULL
"""
RUN_COST = "MATCH (r:Run {run_id: $run_id, day_id: $day_id}) RETURN r.cost_eur"
HOTSPOT_IDS = "MATCH (h:Hotspot {day_id: $day_id}) RETURN collect(h.hotspot_id)"
HAS_FLIGHT = """
MATCH (f:Flight {flight_id: $flight_id, day_id: $day_id}) USING INDEX f:Flight(flight_id)
RETURN count(f) > 0
"""
FLIGHT_IDS = "MATCH (f:Flight {day_id: $day_id}) RETURN collect(f.flight_id)"
UNIT_NAMES = "MATCH (u:Unit {day_id: $day_id}) RETURN collect(u.unit)"


def check_subjects(graph: Graph, cypher: str, values: Mapping[str, Any]) -> None:
    """Passes any Cypher but that of a named query that reads what a graph may lack."""
    query = next((query for query in NAMED_QUERIES.values() if query.cypher == cypher), None)
    if query is None or (query.suits_any_day and not query.reads_hotspots):
        return
    names, day_id = parameter_names(cypher), values["day_id"]
    if query.reads_units:
        _check_unit(graph, day_id, values["unit"])
    require(
        not query.reads_transfers or has_part(graph, day_id, TRANSFERS_PART, ""),
        f"The graph has no transfers of day {day_id}. If the day has a transfers table, "
        "`sectorwise db restore` adds them.",
    )
    if "run_id" in names:
        _check_run(graph, day_id, values["run_id"])
    require(
        not query.reads_costs
        or graph.value(RUN_COST, day_id=day_id, run_id=values["run_id"]) is not None,
        f"The runs of day {day_id} have no costs. For those, every route needs its fuel_kg.",
    )
    require(
        has_part(graph, day_id, HOTSPOTS_PART, ""),
        f"The graph does not have the hotspots of day {day_id}: an earlier release or an "
        "interrupted command wrote it. `sectorwise db restore` adds them, as does `plan`.",
    )
    if "hotspot_id" in names:
        _check_hotspot(graph, day_id, values["hotspot_id"])
    if "flight_id" in names:
        _check_flight(graph, day_id, values["flight_id"])


def _check_run(graph: Graph, day_id: str, run_id: str) -> None:
    has_details = graph.value(HAS_DETAILS, day_id=day_id, run_id=run_id)
    require(
        has_details is not None,
        f"The graph has no run {run_id!r} of day {day_id}. `sectorwise db restore` adds those on "
        "disk.",
    )
    require(
        has_details,
        f"The graph does not have the hotspots and reasons of run {run_id}: an earlier release "
        f"wrote it, or its removal was interrupted. `sectorwise db restore {run_id}` adds them.",
    )


def _check_unit(graph: Graph, day_id: str, unit: str) -> None:
    require(
        has_part(graph, day_id, UNITS_PART, ""),
        f"The graph has no units of day {day_id}. If the day has a configurations table, "
        "`sectorwise db restore` adds them.",
    )
    units = graph.value(UNIT_NAMES, day_id=day_id)
    require(unit in units, f"Day {day_id} has no unit {unit!r}.{did_you_mean(str(unit), units)}")


def _check_hotspot(graph: Graph, day_id: str, hotspot_id: str) -> None:
    ids = graph.value(HOTSPOT_IDS, day_id=day_id)
    require(bool(ids), f"Day {day_id} has no hotspots: its request overloads nothing.")
    require(
        hotspot_id in ids,
        f"Day {day_id} has no hotspot {hotspot_id!r}. It has {len(ids):,}, numbered from H1. "
        "`sectorwise query hotspot-list` lists them.",
    )


def _check_flight(graph: Graph, day_id: str, flight_id: str) -> None:
    if not graph.value(HAS_FLIGHT, day_id=day_id, flight_id=flight_id):
        hint = did_you_mean(str(flight_id), graph.value(FLIGHT_IDS, day_id=day_id))
        raise InputError(f"Day {day_id} has no flight {flight_id!r}.{hint}")

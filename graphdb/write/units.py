"""Write a day's units, configurations and sectors, and list a run's openings for its write-back."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from airday.day.day import Day
from airday.day.units import CONFIGURATION
from airday.tables.times import epoch_minutes
from graphdb.server.connection import Graph
from graphdb.write.batches import clear_nodes, row_batches
from graphdb.write.schema import UNITS_PART, has_part, writing_part
from sectorwise_analysis.openings import opening_table, parts_of

# A day has few of these, so they need no index.
UNIT_LABELS = "Unit|Configuration|Sector"
CREATE_UNITS = """
UNWIND $units AS unit
CREATE (u:Unit {day_id: $day_id, number: unit.number, unit: unit.name})
WITH u, unit
CALL (unit) {
    UNWIND unit.sectors AS sector
    CREATE (s:Sector {day_id: $day_id, number: sector[0], sector: sector[1], parts: sector[2]})
    RETURN collect(s) AS sectors
}
UNWIND unit.configurations AS row
CREATE (u)-[:HAS_CONFIGURATION {day_id: $day_id}]->(c:Configuration {
    day_id: $day_id, number: row[0], unit: u.unit, configuration: row[1], sectors: size(row[2])
})
FOREACH (s IN [s IN sectors WHERE s.sector IN row[2]] | CREATE (c)-[:OPENS {day_id: $day_id}]->(s))
"""
CONFIGURATION_NODES = """
MATCH (c:Configuration {day_id: $day_id}) WHERE c.number IS NOT NULL
RETURN collect([c.unit, c.configuration, elementId(c)])
"""
CREATE_OPEN_IN = """
MATCH (r) WHERE elementId(r) = $run
UNWIND $rows AS row
MATCH (c) WHERE elementId(c) = row[0]
CREATE (c)-[:OPEN_IN {
    day_id: $day_id, start: datetime({epochSeconds: 60 * row[1]}),
    end: datetime({epochSeconds: 60 * row[2]}), max_sectors: nullIf(row[3], 0)
}]->(r)
"""


def ingest_units(graph: Graph, day: Day) -> None:
    """Hold the day's lock."""
    if day.configurations is None or has_part(graph, day.day_id, UNITS_PART, ""):
        return
    units = _unit_records(day.configurations, parts_of(day))
    with writing_part(graph, day.day_id, UNITS_PART, ""):
        clear_nodes(graph, UNIT_LABELS, day.day_id)
        graph.run(CREATE_UNITS, units=units, day_id=day.day_id)


def opening_batches(graph: Graph, day: Day) -> Iterator[list[tuple[Any, ...]]]:
    """The `$rows` of CREATE_OPEN_IN. The day's units must be in the graph."""
    if (openings := opening_table(day)).empty:
        return iter(())
    nodes = pd.DataFrame(
        graph.value(CONFIGURATION_NODES, day_id=day.day_id), columns=[*CONFIGURATION, "node"]
    )
    rows = openings.merge(nodes)
    edges = (epoch_minutes(rows[edge]) for edge in ("start", "end"))
    return row_batches([rows["node"], *edges, rows["max_sectors"].fillna(0).astype(int)])


def _unit_records(
    configurations: pd.DataFrame, parts: dict[str, list[str]]
) -> list[dict[str, Any]]:
    units = {
        unit: {"number": number, "name": unit, "sectors": [], "configurations": []}
        for number, unit in enumerate(configurations["unit"].unique())
    }
    sectors = configurations[["unit", "sector"]].drop_duplicates().to_numpy()
    for number, (unit, sector) in enumerate(sectors):
        units[unit]["sectors"].append([number, sector, parts.get(sector, [sector])])
    opened = configurations.groupby(CONFIGURATION)["sector"].agg(list).reset_index().to_numpy()
    for number, (unit, configuration, names) in enumerate(opened):
        units[unit]["configurations"].append([number, configuration, names])
    return list(units.values())

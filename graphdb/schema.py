"""The graph's indexes, and the record of which parts of a day it holds whole.

A large part is written in many transactions. Its (:Part) node is deleted before the first and
written after the last, so what an interrupted command left is never taken for the whole.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock

from airday.system.errors import SectorwiseError
from airday.system.locks import home_lock
from airday.traffic import Traffic
from graphdb.connection import Graph

FORMAT_VERSION = 2
HOTSPOTS_PART = "hotspots"
INDEXES = (
    "CREATE INDEX sectorwise_flight_day IF NOT EXISTS FOR (n:Flight) ON (n.day_id)",
    "CREATE INDEX sectorwise_flight_id IF NOT EXISTS FOR (n:Flight) ON (n.flight_id)",
    "CREATE INDEX sectorwise_flight_operator IF NOT EXISTS FOR (n:Flight) ON (n.operator)",
    "CREATE INDEX sectorwise_hour_day IF NOT EXISTS FOR (n:SectorHour) ON (n.day_id)",
    "CREATE INDEX sectorwise_hour_sector IF NOT EXISTS FOR (n:SectorHour) ON (n.sector)",
    "CREATE INDEX sectorwise_airport_day IF NOT EXISTS FOR (n:AirportHour) ON (n.day_id)",
    "CREATE INDEX sectorwise_limit_day IF NOT EXISTS FOR (n:Limit) ON (n.day_id)",
    "CREATE INDEX sectorwise_hotspot_day IF NOT EXISTS FOR (n:Hotspot) ON (n.day_id)",
)


def format_for(traffic: Traffic) -> int:
    """The oldest format that holds the day.

    Release 0.1 takes the clock hours for all of a day's counts, so it would miss other overloads.
    """
    return 1 if len(traffic.hours) == len(traffic.limits) else 2


def check_format(graph: Graph) -> None:
    newest = graph.value("MATCH (d:Day) WHERE d.day_id IS NOT NULL RETURN max(d.format_version)")
    if newest is not None and newest > FORMAT_VERSION:
        raise SectorwiseError(
            f"The graph at {graph.address.uri} has format {newest}, from a newer Sectorwise. "
            "Upgrade Sectorwise to use it."
        )


def prepare_schema(graph: Graph) -> None:
    check_format(graph)
    with home_lock("schema"):
        for index in INDEXES:
            graph.run(index)
        graph.run("CALL db.awaitIndexes()")


def day_lock(day_id: str) -> FileLock:
    """Held while a day's nodes and links are written or relied on, so commands take turns."""
    return home_lock(day_id)


def has_part(graph: Graph, day_id: str, name: str, variant: str) -> bool:
    """`variant` spells out the options that shaped the part."""
    stored = graph.value(
        "MATCH (p:Part {day_id: $day_id, name: $name}) RETURN p.variant", day_id=day_id, name=name
    )
    return bool(stored == variant)


@contextmanager
def writing_part(graph: Graph, day_id: str, name: str, variant: str) -> Iterator[None]:
    key = {"day_id": day_id, "name": name}
    graph.run("MATCH (p:Part {day_id: $day_id, name: $name}) DELETE p", **key)
    yield
    graph.run(
        "CREATE (:Part {day_id: $day_id, name: $name, variant: $variant})", variant=variant, **key
    )

"""The graph's indexes, and the record of which parts of a day it holds whole.

A large part is written in many transactions. Its (:Part) node is deleted before the first and
written after the last, so what an interrupted command left is never taken for the whole.
"""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from filelock import FileLock

from airday.plans.traffic import Traffic
from airday.system.errors import PassingError, SectorwiseError
from airday.system.locks import home_lock
from graphdb.server.connection import Graph

FORMAT_VERSION = 2
HOTSPOTS_PART, UNITS_PART, TRANSFERS_PART = "hotspots", "units", "transfers"
PRICES_PART = "prices"
INDEXES = {
    "sectorwise_flight_day": ("Flight", "day_id"),
    "sectorwise_flight_id": ("Flight", "flight_id"),
    "sectorwise_flight_operator": ("Flight", "operator"),
    "sectorwise_hour_day": ("SectorHour", "day_id"),
    "sectorwise_hour_sector": ("SectorHour", "sector"),
    "sectorwise_airport_day": ("AirportHour", "day_id"),
    "sectorwise_limit_day": ("Limit", "day_id"),
    "sectorwise_hotspot_day": ("Hotspot", "day_id"),
    "sectorwise_priced_day": ("PricedCount", "day_id"),
    "sectorwise_regulation_run": ("Regulation", "run_id"),
}
# Where the user has an equal index under another name, ours is never made, and so is not listed.
UNREADY_INDEXES = """
SHOW INDEXES YIELD name, state, failureMessage WHERE name IN $names AND state <> 'ONLINE'
RETURN name, state, failureMessage ORDER BY state, name
"""
INDEX_PATIENCE_S = 300


def format_for(traffic: Traffic) -> int:
    """The oldest format that holds the day.

    Release 0.1 takes the clock hours for all of a day's counts, so it would miss other overloads.
    It knows no units or transfers either, and could not remove them.
    """
    day = traffic.day
    has_more = any(table is not None for table in (day.parts, day.configurations, day.transfers))
    return 1 if len(traffic.hours) == len(traffic.limits) and not has_more else 2


def check_format(graph: Graph) -> None:
    newest = graph.value("MATCH (d:Day) WHERE d.day_id IS NOT NULL RETURN max(d.format_version)")
    if newest is not None and newest > FORMAT_VERSION:
        raise SectorwiseError(
            f"The graph at {graph.address.uri} has format {newest}, from a newer Sectorwise. "
            "Upgrade Sectorwise to use it."
        )


def prepare_schema(graph: Graph, indexes: Mapping[str, tuple[str, str]] = INDEXES) -> None:
    check_format(graph)
    with home_lock("schema"):
        for name, (label, key) in indexes.items():
            graph.run(f"CREATE INDEX {name} IF NOT EXISTS FOR (n:{label}) ON (n.{key})")
        _await_own_indexes(graph, list(indexes))


def _await_own_indexes(graph: Graph, names: list[str]) -> None:
    """db.awaitIndexes() would wait for other people's too, and fail if one of those had."""
    give_up_s = time.monotonic() + INDEX_PATIENCE_S
    while unready := graph.run(UNREADY_INDEXES, names=names):
        name, state, failure = unready[0]
        if state == "FAILED":
            reason = failure.strip().partition("\n")[0]  # a Java stack trace follows
            raise SectorwiseError(
                f"The index {name} at {graph.address.uri} has failed: {reason}\n"
                f"Put that right, run `DROP INDEX {name}` there, and run the command again."
            )
        if time.monotonic() > give_up_s:
            raise PassingError(
                f"Neo4j at {graph.address.uri} is still building the index {name}. Run the command "
                "again when SHOW INDEXES lists it as ONLINE."
            )
        time.sleep(0.05)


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

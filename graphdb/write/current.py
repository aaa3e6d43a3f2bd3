"""Keep one current run for each date and source, and give dates to what earlier releases wrote.

The marks are worked out from the runs each time, so the order of writing does not matter, and
whatever an interrupted command or an earlier release left is put right by the next command.
"""

from typing import NamedTuple

from filelock import FileLock

from airday.system.locks import home_lock
from graphdb.server.connection import Graph

# A user's own database may have nodes with our labels, but not with these properties.
OWN_DAYS = "MATCH (d:Day) WHERE d.day_id IS NOT NULL AND d.format_version IS NOT NULL\n"
OWN_RUNS = "MATCH (r:Run) WHERE r.day_id IS NOT NULL AND r.total_shift_min IS NOT NULL\n"
HAS_UNDATED = f"""
RETURN EXISTS {{ {OWN_DAYS} AND d.date IS NULL }} OR EXISTS {{
    {OWN_RUNS} AND r.what_if IS NULL AND EXISTS {{ (:Day {{day_id: r.day_id}}) }}
}}
"""
DATE_DAYS = f"""
{OWN_DAYS} AND d.date IS NULL
SET d.date = COLLECT {{
    MATCH (f:Flight {{day_id: d.day_id}}) WHERE f.number IS NOT NULL
    WITH date(f.departure) AS date, count(*) AS flights
    RETURN date ORDER BY flights DESC, date LIMIT 1
}}[0]
"""
# All that earlier releases kept of a what-if is its day's name, such as "friday + storm".
DATE_RUNS = f"""
{OWN_RUNS} AND r.what_if IS NULL
MATCH (d:Day {{day_id: r.day_id}})
SET r.date = d.date, r.what_if = d.name CONTAINS ' + '
"""
DAYS = OWN_DAYS + "RETURN collect([d.day_id, elementId(d)])"
# A run that is half removed lacks some of its assignments.
CANDIDATES = f"""
{OWN_RUNS} AND NOT r.what_if
    AND COUNT {{ (r)<-[:ASSIGNED]-() }} >= r.flights + coalesce(r.carried, 0)
RETURN r.day_id, toString(r.date), r.source, elementId(r) ORDER BY r.created, r.run_id
"""
MARKS = f"""
{OWN_DAYS} MATCH (d)-[c:CURRENT {{day_id: d.day_id}}]->(r)
RETURN elementId(c), elementId(d), elementId(r)
"""
MOVE_MARKS = """
CALL () { UNWIND $stale AS id MATCH ()-[c:CURRENT]->() WHERE elementId(c) = id DELETE c }
UNWIND $missing AS pair
MATCH (d) WHERE elementId(d) = pair[0]
MATCH (r) WHERE elementId(r) = pair[1]
MERGE (d)-[:CURRENT {day_id: d.day_id}]->(r)
"""
UNMARK_DAY = "MATCH (:Day {day_id: $day_id})-[c:CURRENT {day_id: $day_id}]->() DELETE c"


class Changes(NamedTuple):
    """By element id: the marks to delete, and each day and run to join."""

    stale: list[str]
    missing: list[tuple[str, str]]


def current_lock() -> FileLock:
    """Held while marks are moved, or must stay away. Take a day's lock before it, never after."""
    return home_lock("current")


def settle_current(graph: Graph) -> None:
    """It writes nothing to a graph that is right already, which may be read-only."""
    if not graph.value(HAS_UNDATED) and not any(_changes(graph)):
        return
    with current_lock():
        graph.write(DATE_DAYS)
        graph.write(DATE_RUNS)
        graph.write(MOVE_MARKS, **_changes(graph)._asdict())


def _changes(graph: Graph) -> Changes:
    days = dict(graph.value(DAYS))
    newest = {
        (date, source): (days[day_id], run)
        for day_id, date, source, run in graph.run(CANDIDATES)
        if day_id in days
    }
    missing, stale = set(newest.values()), []
    for mark, day, run in graph.run(MARKS):
        if (day, run) in missing:
            missing.remove((day, run))
        else:
            stale.append(mark)
    return Changes(stale, sorted(missing))

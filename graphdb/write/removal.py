"""Remove a run or a day from the graph, in batches, and nothing that is someone else's."""

from airday.system.errors import require
from graphdb.server.connection import Graph
from graphdb.write.batches import NUMBERED
from graphdb.write.current import UNMARK_DAY, current_lock, settle_current
from graphdb.write.schema import check_format, day_lock
from graphdb.write.units import UNIT_LABELS
from graphdb.write.write_back import RUN_REASONS

OWN_TYPES = (
    "ASSIGNED|REQUESTS|MAY_ENTER|INTERACTS|REQUESTS_AIRPORT|MAY_USE_AIRPORT|CONNECTS"
    "|IN_HOTSPOT|OVERLOADS|RULED_OUT_BY|HAS_CONFIGURATION|OPENS|OPEN_IN|TRANSFERS_TO|COMPETES_FOR"
    "|HELD_BY|ALSO_MEETS|CURRENT"
)
RUN_NODES = """
MATCH (n:Run {day_id: $day_id}) WHERE n.run_id = coalesce($run_id, n.run_id)
"""
REGULATIONS = """
MATCH (n:Regulation {day_id: $day_id}) WHERE n.run_id = coalesce($run_id, n.run_id)
"""
DAY_NODES = NUMBERED % "Flight|SectorHour|AirportHour|Limit|Hotspot|PricedCount"
MARKS = "MATCH (n:Part|Day {day_id: $day_id})\n"
FOREIGN_TYPES = f"""
MATCH (n)-[r]-() WHERE r.day_id IS NULL OR NOT r:{OWN_TYPES}
RETURN DISTINCT type(r) LIMIT 1
"""
DELETE_RELATIONSHIPS = f"""
MATCH (n)<-[r:{OWN_TYPES} {{day_id: $day_id}}]-()
CALL (r) {{ DELETE r }} IN TRANSACTIONS OF 20000 ROWS
"""
DELETE_REASONS = RUN_REASONS + "CALL (r) { DELETE r } IN TRANSACTIONS OF 20000 ROWS"
# Not DETACH: if someone has linked to a node meanwhile, this fails and their link stays.
DELETE_NODES = "CALL (n) { DELETE n } IN TRANSACTIONS OF 5000 ROWS"


def remove_run(graph: Graph, day_id: str, run_id: str) -> None:
    _remove(graph, [REGULATIONS, RUN_NODES], day_id, run_id)


def remove_day(graph: Graph, day_id: str) -> bool:
    """With its runs. False if the graph had nothing of it."""
    was_there = bool(graph.value(DAY_NODES + "RETURN count(n)", day_id=day_id))
    # The marks go first, so a day that is half removed is not taken for whole.
    _remove(graph, [MARKS, REGULATIONS, RUN_NODES, NUMBERED % UNIT_LABELS, DAY_NODES], day_id, None)
    return was_there


def refuse_foreign(relationship_type: str | None) -> None:
    require(
        relationship_type is None,
        f"Nothing was removed, because it has {relationship_type} relationships that Sectorwise "
        "did not create. Delete those in Neo4j first.",
    )


def _remove(graph: Graph, matches: list[str], day_id: str, run_id: str | None) -> None:
    check_format(graph)
    key = {"day_id": day_id, "run_id": run_id}
    with day_lock(day_id), current_lock():
        for match in matches:
            refuse_foreign(graph.value(match + FOREIGN_TYPES, **key))
        if MARKS in matches:
            graph.run(UNMARK_DAY, day_id=day_id)
        for match in matches:
            graph.run(match + DELETE_RELATIONSHIPS, **key)
            if run_id is not None and match == RUN_NODES:
                # After the assignments, so a run that has lost its reasons is not taken for whole.
                graph.run(DELETE_REASONS, **key)
            graph.run(match + DELETE_NODES, **key)
    settle_current(graph)

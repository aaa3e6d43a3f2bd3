"""A run's RULED_OUT_BY relationships: from a changed flight to what stood in its request's way."""

from collections.abc import Iterator
from typing import Any

from graphdb.batches import BATCH_ROWS
from sectorwise_analysis.review.obstacles import limit_obstacles, turnaround_obstacles
from sectorwise_analysis.review.review import Review

RUN_REASONS = """
MATCH (:Flight {day_id: $day_id})-[r:RULED_OUT_BY {day_id: $day_id, run_id: $run_id}]->()
"""
FOR_EACH_REASON = """
UNWIND $rows AS row
MATCH (f) WHERE elementId(f) = row[0]
MATCH (obstacle) WHERE elementId(obstacle) = row[1]
"""
CREATE_FOR_LIMITS = """
CREATE (f)-[:RULED_OUT_BY {
    day_id: $day_id, run_id: $run_id, reason: row[2], start: datetime({epochSeconds: row[3]}),
    end: datetime({epochSeconds: row[4]}), windows: row[5], capacity: row[6],
    requested_load: row[7], planned_load: row[8]
}]->(obstacle)
"""
CREATE_FOR_TURNAROUNDS = """
CREATE (f)-[:RULED_OUT_BY {
    day_id: $day_id, run_id: $run_id, reason: row[2], ground_min: row[3], needed_min: row[4]
}]->(obstacle)
"""


def reason_batches(
    review: Review, flights: list[str], limits: list[str]
) -> Iterator[tuple[str, list[tuple[Any, ...]]]]:
    """Statements with their `$rows`, given the element ids of the day's flights and limits."""
    for_limits = [
        (
            *(flights[flight], limits[series], str(full)),
            *(int(full.start.timestamp()), int(full.end.timestamp()), full.windows),
            *(full.capacity, full.requested_load, len(full.flights)),
        )
        for flight, series, full in limit_obstacles(review)
    ]
    for_turnarounds = [
        (flights[flight], flights[other], str(short), short.ground_min, short.needed_min)
        for flight, other, short in turnaround_obstacles(review)
    ]
    for create, rows in (
        (CREATE_FOR_LIMITS, for_limits),
        (CREATE_FOR_TURNAROUNDS, for_turnarounds),
    ):
        for start in range(0, len(rows), BATCH_ROWS):
            yield FOR_EACH_REASON + create, rows[start : start + BATCH_ROWS]

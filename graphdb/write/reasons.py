"""A run's RULED_OUT_BY relationships: from a changed flight to what stood in its request's way."""

from collections.abc import Iterator
from typing import Any

from graphdb.write.batches import BATCH_ROWS
from sectorwise_analysis.review.obstacles import limit_obstacles, tie_obstacles
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.review.ties import Transfer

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
CREATE_FOR_TIES = """
CREATE (f)-[:RULED_OUT_BY {
    day_id: $day_id, run_id: $run_id, reason: row[2], ground_min: row[3], needed_min: row[4],
    passengers: row[5]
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
    for_ties = [
        (
            *(flights[flight], flights[other], str(tie), tie.ground_min, tie.needed_min),
            tie.passengers if isinstance(tie, Transfer) else None,
        )
        for flight, other, tie in tie_obstacles(review)
    ]
    for create, rows in ((CREATE_FOR_LIMITS, for_limits), (CREATE_FOR_TIES, for_ties)):
        for start in range(0, len(rows), BATCH_ROWS):
            yield FOR_EACH_REASON + create, rows[start : start + BATCH_ROWS]

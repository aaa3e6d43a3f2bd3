"""Write a run, with its assignments, reasons, regulations and openings, in one transaction."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_COSTS, counted_crossings, date_of
from airday.files.summary import is_what_if
from airday.plans.costs import Extras
from graphdb.server.connection import Graph
from graphdb.write.batches import BATCH_ROWS, node_ids, nullable, row_batches
from graphdb.write.current import settle_current
from graphdb.write.regulations import write_regulations
from graphdb.write.schema import day_lock
from graphdb.write.units import CREATE_OPEN_IN, opening_batches
from sectorwise_analysis.openings import flown_crossings
from sectorwise_analysis.review.cancellations import cancellation_table
from sectorwise_analysis.review.clusters import cluster_ties
from sectorwise_analysis.review.hotspots import DayHotspots
from sectorwise_analysis.review.obstacles import Transfer, limit_obstacles, tie_obstacles
from sectorwise_analysis.review.review import UNCHANGED, Review, extras_table, rounded

RUN_PROPERTIES = (
    *("run_id", "day_id", "flights", "total_shift_min", "changed", "overloads", "excess"),
    *("lower_bound", "gap", "links", "clusters", "overloads_before_reconcile"),
    *("requested_hotspots", "hotspots", "requested_rolling_overloads", "rolling_overloads"),
    *("derived_capacities", "open_sector_hours", "shift_and_sectors_min"),
    *("shift_bound_for_openings", "broken_transfers", "estimated_fuel", *Extras._fields),
    *("cancelled", "cancel_cost_min", "lost_transfers", "objective_value"),
)
CLEAR_RUN = """
MATCH (:Run {run_id: $run_id, day_id: $day_id})<-[a:ASSIGNED|OPEN_IN {day_id: $day_id}]-()
DELETE a
"""
MERGE_RUN = """
MERGE (r:Run {run_id: $run_id, day_id: $day_id})
SET r += $properties, r.created = datetime($created), r.date = date($date)
RETURN elementId(r)
"""
CREATE_ASSIGNED = """
MATCH (r) WHERE elementId(r) = $run
UNWIND $rows AS row
MATCH (f) WHERE elementId(f) = row[0]
WITH r, f, row, row[7] <> 'cancelled' AS flies
CREATE (f)-[:ASSIGNED {
    day_id: $day_id, route_id: nullIf(row[2], ''), cancelled: NOT flies, reason: row[18],
    departure: CASE WHEN flies THEN datetime({epochSeconds: 60 * row[1]}) END,
    arrival: CASE WHEN flies THEN datetime({epochSeconds: 60 * row[10]}) END,
    shift_min: row[3], cluster: row[4], sectors: row[5],
    hours: [hour IN row[6] | datetime({epochSeconds: 3600 * hour})],
    change: row[7], hotspots: row[8], new_sectors: row[9],
    distance_km: row[11], fuel_kg: row[12],
    charges_eur: row[13], extra_distance_km: row[14], extra_fuel_kg: row[15],
    extra_co2_kg: row[16], cost_eur: row[17]
}]->(r)
"""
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


def write_run(graph: Graph, review: Review) -> None:
    """The run's day must have been ingested. Writing a run again leaves one copy."""
    summary, flights = review.summary, review.flights
    key = {"run_id": summary.run_id, "day_id": summary.day_id}
    properties = {name: getattr(summary, name) for name in RUN_PROPERTIES} | summary.options
    properties["gap"] = summary.gap  # the proven gap, not the option of the same name
    properties |= {"name": summary.name, "source": summary.source, "what_if": is_what_if(summary)}
    properties["carried"] = int(review.traffic.is_carried.sum())
    times = {"created": summary.created, "date": date_of(review.run.day)}
    if review.cluster is not None:
        # Counting these in Cypher would take seconds for each query.
        ties = cluster_ties(review, review.cluster).query("cluster < other")
        properties["cluster_meetings"] = (
            ties[["cluster", "other", "meetings"]].to_numpy().ravel().tolist()
        )
    with day_lock(summary.day_id):
        nodes = node_ids(graph, "Flight", summary.day_id)
        reasons = list(reason_batches(review, nodes, node_ids(graph, "Limit", summary.day_id)))
        openings = opening_batches(graph, review.run.day)
        columns = [
            np.array(nodes),
            review.plan.departure_min,
            flights["route_id"],
            flights["shift_min"],
            nullable(flights["cluster"]),
            *_new_sector_hours(review),
            flights["change"],
            _new_hotspots(review),
            _new_sectors(review),
            review.traffic.arrival_min(review.plan),
            *_costs(review),
            nullable(cancellation_table(review)["reason"].reindex(flights.index)),
        ]
        with graph.session() as session, session.begin_transaction() as transaction:
            transaction.run(CLEAR_RUN, key)
            transaction.run(RUN_REASONS + "DELETE r", key)
            merged = transaction.run(MERGE_RUN, key | times, properties=properties)
            node = merged.single(strict=True)[0]
            for rows in row_batches(columns):
                transaction.run(CREATE_ASSIGNED, key, run=node, rows=rows)
            for rows in openings:
                transaction.run(CREATE_OPEN_IN, key, run=node, rows=rows)
            for cypher, rows in reasons:
                transaction.run(cypher, key, rows=rows)
            write_regulations(transaction, review, key, nodes)
    settle_current(graph)


def _costs(review: Review) -> list[pd.Series]:
    """Each assigned route's own figures, and then what the flight adds to its request."""
    # No route has a cancelled flight's number, so that flight gets no figures.
    routes = review.run.day.routes[ROUTE_COSTS].reindex(review.plan.route)
    extras = rounded(extras_table(review.extras)).reindex(
        index=review.flights.index, columns=Extras._fields
    )
    return [nullable(table[name]) for table in (routes, extras) for name in table]


def _new_sector_hours(review: Review) -> tuple[pd.Series, pd.Series]:
    """The sectors and clock hours that each changed flight now enters. None for the others."""
    traffic, entries = review.traffic, review.traffic.hours.entry_matrix(review.plan)
    location = traffic.hours.strands["location"].to_numpy()[traffic.hours.counts.strand]
    sectors: list[object] = [None] * traffic.flight_count
    clock_hours = sectors.copy()
    for flight in np.flatnonzero(review.flights["change"] != UNCHANGED):
        hours = entries.indices[entries.indptr[flight] : entries.indptr[flight + 1]]
        hours = hours[traffic.hours.is_sector[hours]]
        sectors[flight] = location[hours].tolist()
        clock_hours[flight] = (traffic.hours.counts.start_min[hours] // 60).tolist()
    return pd.Series(sectors, dtype=object), pd.Series(clock_hours, dtype=object)


def _new_hotspots(review: Review) -> pd.Series:
    """The ids of the request's hotspots that each changed flight is now in. None for the others."""
    hotspots = DayHotspots(review.traffic.limits)
    ids, entries = hotspots.table["hotspot_id"].to_numpy(), hotspots.entry_matrix(review.plan)
    entered = np.split(ids[entries.indices], entries.indptr[1:-1])
    pairs = zip(review.flights["change"], entered, strict=True)
    return pd.Series(
        [None if how == UNCHANGED else own.tolist() for how, own in pairs], dtype=object
    )


def _new_sectors(review: Review) -> pd.Series:
    """The open sectors that a rerouted flight crosses and did not request. None for the others."""
    day, flights = review.run.day, review.flights
    rerouted = flights[review.is_changed & (flights["route_id"] != flights["requested_route_id"])]
    journeys = rerouted[["route_id"]].assign(
        flight=rerouted.index, departure_min=review.plan.departure_min[rerouted.index]
    )
    crossings = counted_crossings(day)
    crossings = crossings[crossings["route_id"].isin(rerouted["requested_route_id"])]
    requested, flown = defaultdict(set), defaultdict(set)
    for route_id, sector in crossings[["route_id", "sector"]].to_numpy():
        requested[route_id].add(sector)
    for flight, sector in flown_crossings(day, journeys)[["flight", "sector"]].to_numpy():
        flown[flight].add(sector)
    sectors: list[list[str] | None] = [None] * len(flights)
    for flight, route_id in zip(rerouted.index, rerouted["requested_route_id"], strict=True):
        sectors[flight] = sorted(flown[flight] - requested[route_id])
    return pd.Series(sectors, dtype=object)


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

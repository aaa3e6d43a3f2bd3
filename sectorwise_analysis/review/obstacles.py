"""What ruled out the request of every changed flight: `explain`'s answer, for all at once."""

from typing import NamedTuple

import numpy as np

from airday.limits.hotspots import run_table
from airday.system.arrays import ints
from sectorwise_analysis.review.reasons import FullHour
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.review.ties import KeptTies, Transfer, Turnaround


class LimitObstacle(NamedTuple):
    flight: int
    series: int
    full: FullHour


class TieObstacle(NamedTuple):
    flight: int
    other: int
    tie: Turnaround | Transfer


def limit_obstacles(review: Review) -> list[LimitObstacle]:
    """The full counts that a flight requested, and that the plan does not put it in."""
    full = review.full
    left = (full.entry_matrix(full.request) > review.full_entries).sorted_indices().tocoo()
    flight, count = ints(left.row), ints(left.col)
    series = full.series(count)
    # All windows of one rolling or occupancy limit are one obstacle to a flight.
    place = np.where(full.is_of_sliding_series[count], len(full) + series, count)
    _, obstacle, windows = np.unique(flight << 32 | place, return_inverse=True, return_counts=True)
    table = full.table(count, requested_load=full.requested_load)
    named = run_table(
        table.assign(flight=flight, series=series, count=count),
        obstacle,
        table["requested_load"] - table["capacity"],
    )
    ids, entering = review.flights["flight_id"].to_numpy(), review.full_entries.tocsc()
    rivals = {
        n: tuple(ids[entering.indices[entering.indptr[n] : entering.indptr[n + 1]]])
        for n in set(named["count"])
    }
    found = []
    for row in named.assign(windows=windows).to_dict("records"):
        figures = {str(name): value for name, value in row.items()}
        keys, flights = (figures.pop("flight"), figures.pop("series")), rivals[figures.pop("count")]
        found.append(LimitObstacle(*keys, FullHour(**figures, flights=flights)))
    return found


def tie_obstacles(review: Review) -> list[TieObstacle]:
    """The turnarounds and transfers that a changed flight would break, if it alone went back."""
    traffic, plan, request = review.traffic, review.plan, review.traffic.request
    is_changed = (np.array(plan) != np.array(request)).any(axis=0)
    ties, found = KeptTies(review), []
    for flight, other, lands, leaves in (
        (ties.outbound, ties.inbound, plan, request),
        (ties.inbound, ties.outbound, request, plan),
    ):
        ground_min = ties.ground_min(traffic.arrival_min(lands), leaves.departure_min)
        found += [
            TieObstacle(int(flight[n]), int(other[n]), ties.obstacle(n, flight[n], ground_min[n]))
            for n in np.flatnonzero(is_changed[flight] & (ground_min < ties.needed_min)).tolist()
        ]
    return found

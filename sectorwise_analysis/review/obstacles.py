"""What ruled out the request of every changed flight: `explain`'s answer, for all at once."""

from typing import NamedTuple

import numpy as np

from airday.hotspots import run_table
from airday.system.arrays import ints
from sectorwise_analysis.review.reasons import FullHour, Turnaround
from sectorwise_analysis.review.review import Review


class LimitObstacle(NamedTuple):
    flight: int
    series: int
    full: FullHour


class TurnaroundObstacle(NamedTuple):
    flight: int
    other: int
    turnaround: Turnaround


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


def turnaround_obstacles(review: Review) -> list[TurnaroundObstacle]:
    """The turnarounds that a changed flight would break, if it alone went back to its request."""
    traffic, plan, request = review.traffic, review.plan, review.traffic.request
    if review.rules.turnaround_min == 0:
        return []
    inbound, outbound, requested_min = traffic.connections
    needed_min = np.minimum(requested_min, review.rules.turnaround_min)
    is_changed = (np.array(plan) != np.array(request)).any(axis=0)
    ids, found = review.flights["flight_id"].to_numpy(), []
    for is_before, flight, other, lands, leaves in (
        (True, outbound, inbound, plan, request),
        (False, inbound, outbound, request, plan),
    ):
        ground_min = leaves.departure_min[outbound] - traffic.arrival_min(lands)[inbound]
        for n in np.flatnonzero(is_changed[flight] & (ground_min < needed_min)):
            turnaround = Turnaround(
                flight_id=ids[other[n]],
                is_before=is_before,
                ground_min=int(ground_min[n]),
                needed_min=int(needed_min[n]),
            )
            found.append(TurnaroundObstacle(int(flight[n]), int(other[n]), turnaround))
    return found

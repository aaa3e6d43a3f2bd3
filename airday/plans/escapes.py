"""Notice flights that a plan moves out of sight: to where the day gives a place no limit."""

import numpy as np
import pandas as pd

from airday.day.plan import Plan
from airday.plans.traffic import Traffic
from airday.system.arrays import ints, ranges
from airday.system.wording import counted
from airday.tables.times import epoch_minutes, time_text, utc_times

PLACES_NAMED = 3


def escape_warnings(traffic: Traffic, plan: Plan) -> list[str]:
    """Of flights that reach a place after its last limit, or before its first, only by a move."""
    rows, limits = traffic.day.capacities, traffic.limits
    delay_min = plan.departure_min - traffic.request.departure_min
    moved = np.flatnonzero(delay_min)
    sizes = np.diff(limits.stays.start)[plan.route[moved]]
    stay, flight = ranges(limits.stays.start[plan.route[moved]], sizes), np.repeat(moved, sizes)
    place, strand = limits.strands["location"], limits.stays.strand[stay]
    at_min = plan.departure_min[flight] + limits.stays.entry_min[stay]
    warnings = []
    for edge, furthest, words in (("end", "max", "past the end"), ("start", "min", "ahead")):
        edges = rows[edge].groupby(rows["location"]).agg(furthest)
        edge_min = ints(epoch_minutes(edges))[edges.index.get_indexer(pd.Index(place))][strand]
        is_after, was_after = at_min >= edge_min, at_min - delay_min[flight] >= edge_min
        escapes = np.flatnonzero((is_after != was_after) & (is_after == (edge == "end")))
        if len(escapes):
            names = place.to_numpy()[strand[escapes]]
            places = dict(sorted(zip(names, utc_times(edge_min[escapes]), strict=True)))
            named = [f"{name} ({time_text(at)})" for name, at in places.items()]
            more = f" and {len(named) - PLACES_NAMED:,} more" if len(named) > PLACES_NAMED else ""
            warnings.append(
                f"The plan moves {counted(len(set(flight[escapes])), 'flight')} {words} of the "
                f"limits of {', '.join(named[:PLACES_NAMED])}{more}, where nothing counts them. "
                "If limits hold then too, extend the capacities."
            )
    return warnings

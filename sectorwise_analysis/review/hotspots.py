"""Rank the limits, the places and the hours by their hotspots."""

import numpy as np
import pandas as pd

from airday.day.limit import Limit
from airday.tables.schema import SECTOR_KINDS
from sectorwise_analysis.review.loads import Loads


def place_hotspots(loads: Loads, location: str, side: str) -> pd.DataFrame:
    found = loads.hotspots[side]
    return found[found["location"] == location].sort_values("start", kind="stable")


def ranked_limits(loads: Loads) -> pd.DataFrame:
    """The limits in use, in the order of their worst hotspots: those that are left come first."""
    used = loads.limits.strands.iloc[np.unique(loads.limits.counts.strand[loads.used])]
    tables = [loads.hotspots["planned"], loads.hotspots["requested"], used]
    return pd.concat([table[Limit.columns()] for table in tables]).drop_duplicates(
        ignore_index=True
    )


def ranked_locations(loads: Loads) -> list[str]:
    return ranked_limits(loads)["location"].drop_duplicates().tolist()


def place_ranking(loads: Loads, requested: pd.DataFrame, *, airports: bool) -> pd.DataFrame:
    """A row per place: the worst that is left first, then the worst that was requested.

    `flights_over` sums each hotspot's worst window. A sum over all windows would count a flight
    again in each minute of an occupancy limit. `requested` is of `Loads.fullest_by_hour`.
    """
    share = requested["load"] / requested["capacity"].clip(lower=1)
    peak_pct = 100 * share.groupby(requested["location"].rename("place")).max()
    table = peak_pct.round().astype(int).to_frame("requested_peak_pct")
    for side, found in loads.hotspots.items():
        found = found[found["kind"].isin(SECTOR_KINDS) != airports]
        over = (found["peak_load"] - found["capacity"]).groupby(found["location"])
        table[f"{side}_hotspots"] = over.size().reindex(table.index, fill_value=0)
        table[f"{side}_flights_over"] = over.sum().reindex(table.index, fill_value=0)
    order = ["planned_flights_over", "requested_flights_over", "requested_peak_pct"]
    return table.sort_values(order, ascending=False, kind="stable").reset_index()

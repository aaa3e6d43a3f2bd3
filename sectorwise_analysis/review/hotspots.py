"""A run's hotspots: their ids, the flights in them, and the places that they make worst."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.day.day import capacities_in_force
from airday.day.limit import Limit
from airday.day.plan import Plan
from airday.files.runs import Run
from airday.limits.hotspots import hotspots_in, run_numbers
from airday.limits.limits import Limits
from airday.tables.schema import SECTOR_KINDS
from sectorwise_analysis.review.loads import Loads


def with_ids(hotspots: pd.DataFrame) -> pd.DataFrame:
    """H1 is the worst. Ties are broken here, so the graph and a run's files give the same ids."""
    table = hotspots.assign(
        room=hotspots["capacity"] - hotspots["peak_load"], relief=-hotspots["excess"]
    ).sort_values(["room", "relief", "start", *Limit.columns()], ignore_index=True)[list(hotspots)]
    table.insert(0, "hotspot_id", [f"H{number + 1}" for number in range(len(table))])
    return table


class DayHotspots:
    """`table` has a row for each, in the order of their ids."""

    def __init__(self, limits: Limits) -> None:
        over = np.flatnonzero(limits.requested_load > limits.capacity)
        windows = limits.table(over, requested_load=limits.requested_load)
        self.table = with_ids(hotspots_in(windows, "requested_load"))
        self._overloaded = limits.only(over)
        # A hotspot's row spans its windows, so it falls in the same run as they do.
        runs = run_numbers(pd.concat([self.table, windows], ignore_index=True))
        count = len(self.table)
        hotspot = np.argsort(runs[:count])[runs[count:]]
        self._window_hotspots = csr_array(
            (np.ones_like(hotspot), (np.arange(len(over)), hotspot)), shape=(len(over), count)
        )

    def entry_matrix(self, plan: Plan) -> csr_array:
        """Flights by hotspots: in how many of the hotspot's windows the plan puts the flight."""
        entries: csr_array = self._overloaded.entry_matrix(plan) @ self._window_hotspots
        entries.sort_indices()
        return entries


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


def hotspot_table(run: Run) -> pd.DataFrame:
    """The request's, with the ids that the graph gives them, and then those the plan leaves."""
    sides = {"requested": with_ids(run.requested_hotspots), "planned": run.hotspots}
    return pd.concat(sides, names=["side", None]).reset_index("side").reset_index(drop=True)


def sector_table(run: Run) -> pd.DataFrame:
    """A row per sector over all its limits: the worst that is left first, then the worst requested.

    `requested_peak_pct` is of the windows in loads.csv, and None for a sector that has none there.
    """
    loads, limits = run.loads[run.loads["kind"].isin(SECTOR_KINDS)], capacities_in_force(run.day)
    # loads.csv lists occupancy only where it is full, and a calm sector still belongs on a map.
    sectors = sorted({*loads["location"], *limits["location"][limits["kind"] == "occupancy"]})
    table = pd.DataFrame({"kind": "sector"}, index=pd.Index(sectors, name="location"))
    for side, hotspots in (("requested", run.requested_hotspots), ("planned", run.hotspots)):
        own = hotspots[hotspots["kind"].isin(SECTOR_KINDS)].assign(hotspots=1)
        sums = own.groupby("location")[["overloads", "excess", "hotspots"]].sum()
        table = table.join(sums.reindex(sectors, fill_value=0).add_prefix(f"{side}_"))
    share = loads["requested_load"] / loads["capacity"].clip(lower=1)
    peak = (100 * share.groupby(loads["location"]).max()).round().astype("Int64")
    order = ["planned_excess", "requested_excess", "requested_peak_pct"]
    ranked = table.assign(requested_peak_pct=peak).sort_values(
        order, ascending=False, kind="stable"
    )
    return ranked.reset_index()

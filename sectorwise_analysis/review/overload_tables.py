"""A run's hotspots, and each sector's overloads, as the exports list them."""

import pandas as pd

from airday.day.day import capacities_in_force
from airday.files.runs import Run
from airday.tables.schema import SECTOR_KINDS
from sectorwise_analysis.review.day_hotspots import with_ids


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

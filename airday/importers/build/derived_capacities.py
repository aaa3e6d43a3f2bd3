"""Derive capacities from the request: as a share of its peaks, or as the FAA's alert values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import Day, is_faa_alert
from airday.day.limit import Limit
from airday.importers.records.account import Ledger
from airday.limits.limits import Limits
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, ints

# Monitor Alert Parameters by mean minutes in the sector: order JO 7210.3Y (2014), 17-8-2.
FAA_ALERT_VALUES = {3: 5, 4: 7, 5: 8, 6: 10, 7: 12, 8: 13, 9: 15, 10: 17, 11: 18}


def with_shares_of_peaks(day: Day) -> Day:
    """Each marked row gets its share of its series' busiest window, rounded up and at least 1."""
    rows = day.capacities
    share = rows["derived_share"].to_numpy()
    capacity = np.maximum(np.ceil(share * requested_peaks(day) - 1e-9), 1)
    capacity = np.where(np.isnan(share) | is_faa_alert(rows), rows["capacity"], capacity)
    return replace(day, capacities=rows.assign(capacity=ints(capacity)))


def requested_peaks(day: Day) -> Floats:
    """For each capacity row, the highest load of any window of its series.

    A unit's sector has its peak while it is open, or over all its rows if it never is.
    """
    peaks = _peaks_in_force(day)
    if day.configurations is not None and peaks.isna().any():
        peaks = peaks.fillna(_peaks_in_force(replace(day, configurations=None)))
    return peaks.fillna(0).to_numpy(dtype=float)


def _peaks_in_force(day: Day) -> pd.Series:
    limits = Traffic(day).limits
    by_strand = limits.strands.assign(peak=_strand_peaks(limits))
    peaks = by_strand.fillna({"peak": 0}).groupby(Limit.columns(), as_index=False)["peak"].max()
    return Limit.table(day.capacities).merge(peaks, how="left")["peak"]


def _strand_peaks(limits: Limits) -> pd.Series:
    """A fixed window that rows cut in pieces counts whole."""
    entered = np.flatnonzero(limits.requested_load)
    strand, start_min = limits.counts.strand[entered], limits.counts.start_min[entered]
    per_min = ints(limits.strands["per_min"])[strand]
    window = np.where(limits.is_sliding[entered], start_min, start_min // per_min)
    loads = pd.Series(limits.requested_load[entered]).groupby([strand, window]).sum()
    return loads.groupby(level=0).max()


def faa_alert_values(route_ids: pd.Series, crossings: pd.DataFrame) -> pd.Series:
    """By sector, for flights on these routes. One that only other routes cross goes by those."""
    inside_min = (crossings["exit_min"] - crossings["entry_min"]).astype(float).clip(lower=1)
    # A flight counts once, so a track that skirts a boundary does not shorten the mean.
    stays = inside_min.groupby([crossings["route_id"], crossings["sector"]]).sum()
    stays_min = stays.rename("inside_min").reset_index()
    flown_min, offered_min = (
        table.groupby("sector")["inside_min"].mean()
        for table in (stays_min.merge(route_ids.to_frame("route_id")), stays_min)
    )
    mean_min = (flown_min.combine_first(offered_min) + 0.5) // 1
    return mean_min.clip(min(FAA_ALERT_VALUES), max(FAA_ALERT_VALUES)).map(FAA_ALERT_VALUES)


def doubt_alert_values(day: Day, ledger: Ledger) -> None:
    """The table is for one controller's sector, and stops at 18 however large the airspace."""
    rows = day.capacities
    is_far_over = is_faa_alert(rows) & (requested_peaks(day) > 2 * rows["capacity"])
    ledger.warn_of(
        rows["location"][is_far_over].unique().tolist(),
        "The request peaks at over twice the FAA's alert value in these sectors, so it may not "
        "suit them (--occupancy share follows the traffic)",
    )

"""Derive capacities as a share of the request's peaks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import Day, is_faa_alert
from airday.day.limit import Limit
from airday.limits.limits import Limits
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, ints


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

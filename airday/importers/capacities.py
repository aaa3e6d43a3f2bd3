"""Derive capacities from the traffic, for places that have none."""

import numpy as np
import pandas as pd

from airday.day import Day
from airday.tables.schema import ENTRY_KINDS
from airday.traffic import Traffic

PLACE = ["location", "kind"]
# Derived capacities run on this far past the traffic, so that no window reaches beyond them.
MARGIN = pd.Timedelta(hours=12)


def every_place(
    flights: pd.DataFrame, routes: pd.DataFrame, crossings: pd.DataFrame
) -> pd.DataFrame:
    """A period for each sector and airport that a route uses: location, kind, start and end."""
    origins, destinations = set(flights["origin"]), set(flights["destination"])
    used = (set(crossings["sector"]), origins, destinations, origins | destinations)
    places = [
        (name, kind) for kind, of in zip(ENTRY_KINDS, used, strict=True) for name in sorted(of)
    ]
    longest = pd.Timedelta(minutes=int(routes["duration_min"].max()))
    return pd.DataFrame(places, columns=PLACE).assign(
        start=(flights["departure"].min() - MARGIN).floor("h"),
        end=(flights["departure"].max() + longest + MARGIN).ceil("h"),
    )


def without_places(periods: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    index = pd.MultiIndex.from_frame(periods[PLACE])
    return periods[~index.isin(list(others[PLACE].itertuples(index=False, name=None)))]


def derived(day: Day, share: float) -> pd.DataFrame:
    """The day's capacities, where each marked with a `derived_share` now has its value.

    That is the share of the place's busiest requested hour, rounded up, and at least 1.
    """
    traffic = Traffic(day)
    clock_hours = [traffic.hours.counts.strand, traffic.hours.counts.start_min // 60]
    busiest = (
        pd.Series(traffic.hours.requested_load).groupby(clock_hours).sum().groupby(level=0).max()
    )
    peaks = traffic.hours.strands[PLACE].assign(peak=busiest).fillna({"peak": 0})
    peak = day.capacities.merge(peaks, on=PLACE, how="left")["peak"]
    capacity = np.maximum(np.ceil(share * peak - 1e-9), 1).astype(np.int64)
    is_given = day.capacities["derived_share"].isna()
    return day.capacities.assign(capacity=day.capacities["capacity"].where(is_given, capacity))

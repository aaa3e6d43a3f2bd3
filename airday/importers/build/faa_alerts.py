"""The FAA's 2014 alert values, which give a sector's occupancy limit by the time spent in it."""

import numpy as np
import pandas as pd

from airday.day.day import Day, is_faa_alert
from airday.importers.build.peaks import requested_peaks
from airday.importers.records.account import Ledger

# Monitor Alert Parameters by mean minutes in the sector: order JO 7210.3Y (2014), 17-8-2.
FAA_ALERT_VALUES = {3: 5, 4: 7, 5: 8, 6: 10, 7: 12, 8: 13, 9: 15, 10: 17, 11: 18}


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
    mean_min = np.floor(flown_min.combine_first(offered_min) + 0.5)
    return (
        pd.Series(mean_min).clip(min(FAA_ALERT_VALUES), max(FAA_ALERT_VALUES)).map(FAA_ALERT_VALUES)
    )


def doubt_alert_values(day: Day, ledger: Ledger) -> None:
    """The table is for one controller's sector, and stops at 18 however large the airspace."""
    rows = day.capacities
    is_far_over = is_faa_alert(rows) & (requested_peaks(day) > 2 * rows["capacity"])
    ledger.warn_of(
        rows["location"][is_far_over].unique().tolist(),
        "The request peaks at over twice the FAA's alert value in these sectors, so it may not "
        "suit them (--occupancy share follows the traffic)",
    )

"""The hotspots of a day's request, with ids that a person can type, and the flights in them."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.day.limit import Limit
from airday.day.plan import Plan
from airday.limits.hotspots import hotspots_in, run_numbers
from airday.limits.limits import Limits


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

"""A hotspot is a run of one limit's overloaded windows that overlap or touch.

One peak can overload dozens of windows, so people are shown hotspots. These functions take tables
of counts, such as loads.csv.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from airday.day.limit import Limit
from airday.system.arrays import Bools, Ints, ints
from airday.tables.times import epoch_minutes


def run_numbers(counts: pd.DataFrame, joins: Bools | None = None) -> Ints:
    """The same number for windows of one series that overlap or touch, by series and time.

    A window that `joins` does not mark stays alone.
    """
    series = ints(counts.groupby(Limit.columns(), sort=False).ngroup()) << 32
    start, end = series + epoch_minutes(counts["start"]), series + epoch_minutes(counts["end"])
    order = np.argsort(start, kind="stable")
    begins = np.ones(len(order), bool)
    begins[1:] = start[order][1:] > np.maximum.accumulate(end[order])[:-1]
    if joins is not None:
        begins |= ~joins[order]
    return ints(np.cumsum(begins) - 1)[np.argsort(order)]


def run_table(counts: pd.DataFrame, number: Ints, severity: Any) -> pd.DataFrame:
    """For each run in turn its most severe window's row, stretched from its start to its end."""
    by_run = counts.groupby(number)
    order = np.lexsort((-np.asarray(severity), number))
    worst = counts.iloc[order[np.diff(number[order], prepend=-1) > 0]].reset_index(drop=True)
    return worst.assign(start=by_run["start"].min().array, end=by_run["end"].max().array)


def hotspots_in(counts: pd.DataFrame, load: str) -> pd.DataFrame:
    """A row per hotspot under the column `load`, the worst first.

    `peak_load` and `capacity` are those of its worst window, and `overloads` and `excess` the sums
    over all its windows.
    """
    over = counts[counts[load] > counts["capacity"]]
    number, excess = run_numbers(over), ints(over[load] - over["capacity"])
    worst = run_table(over, number, excess)
    table = worst[[*Limit.columns(), "start", "end"]].assign(
        peak_load=worst[load],
        capacity=worst["capacity"],
        overloads=np.bincount(number),
        excess=ints(np.bincount(number, excess)),
    )
    table["flow"] = table.pop("flow")  # last, so that the released columns keep their places
    order = np.lexsort((-table["excess"], table["capacity"] - table["peak_load"]))
    return table.iloc[order].reset_index(drop=True)


def hotspot_sentence(hotspot: Mapping[Any, Any], *, is_dated: bool = False) -> str:
    """Of a row of `hotspots_in`. Times are UTC."""
    verb = "is" if hotspot["kind"] in ("sector", "occupancy") else "are"
    date = f" on {hotspot['start']:%Y-%m-%d}" if is_dated else ""
    return (
        f"{Limit.of(hotspot)} {verb} overloaded{date} from {hotspot['start']:%H:%M} to "
        f"{hotspot['end']:%H:%M} (peak {hotspot['peak_load']}, limit {hotspot['capacity']})"
    )

"""A what-if's staffing entries, as for a strike or sick leave."""

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.units import configuration_sizes
from airday.system.errors import InputError, require
from airday.tables.times import time_text
from airday.what_if.entries import (
    Entry,
    check_keys,
    matched_periods,
    matching_names,
    number,
    signed,
    whole,
)

ACTIONS = ("set", "scale", "change")
MOST_SECTORS = 1000


def edited_staffing(day: Day, entry: Entry, place: str) -> tuple[pd.DataFrame, list[str]]:
    """With the units that it matched."""
    check_keys(entry, ("unit", "start", "end", *ACTIONS), place)
    if (rows := day.staffing) is None or day.configurations is None:
        raise InputError(
            f"{place}: the day has no staffing to change. Add a staffing table, or close sectors "
            "with [[capacity]]."
        )
    require(
        sum(action in entry for action in ACTIONS) == 1,
        f"{place}: give one of set, scale and change.",
    )
    require(
        isinstance(entry.get("unit"), str),
        f'{place}: give a name or a glob in quotes, such as unit = "LF*".',
    )
    units = matching_names(
        rows["unit"].unique().tolist(), entry["unit"], f"{place}: no staffing row has the unit"
    )
    changed = matched_periods(rows[rows["unit"].isin(units)], entry, place, "Its staffing runs")
    changed = changed.assign(max_sectors=_max_sectors(changed["max_sectors"], entry, place))
    _check_is_enough(changed, day.configurations, place)
    # A needless edge would be one more moment at which the configuration may change.
    changed = changed[changed["max_sectors"] != rows["max_sectors"][changed.index]]
    old = rows.loc[changed.index]
    before, after = old.assign(end=changed["start"]), old.assign(start=changed["end"])
    pieces = pd.concat([rows.drop(changed.index), before, changed, after], ignore_index=True)
    return pieces[pieces["start"] < pieces["end"]].astype(rows.dtypes), units


def _max_sectors(old: pd.Series, entry: Entry, place: str) -> pd.Series:
    if "scale" in entry:
        scaled = number(entry["scale"], f"{place}: scale", MOST_SECTORS) * old
        return pd.Series(np.floor(scaled + 1e-9).astype(np.int64))
    if (given := whole(entry, "set", place, 0, MOST_SECTORS)) is not None:
        return pd.Series(given, old.index)
    return old + signed(entry, "change", place, "sectors", MOST_SECTORS)


def _check_is_enough(changed: pd.DataFrame, configurations: pd.DataFrame, place: str) -> None:
    fewest = configuration_sizes(configurations).groupby("unit")["sectors"].min()
    for row in changed[changed["max_sectors"] < changed["unit"].map(fewest)].to_dict("records"):
        least = fewest[row["unit"]]
        raise InputError(
            f"{place}: that leaves {row['unit']!r} staff for {max(row['max_sectors'], 0)} sectors "
            f"from {time_text(row['start'])}, but its smallest configuration has {least}. Set "
            f"it to {least}, or give other units or hours. To close airspace, set its capacity "
            "to 0."
        )

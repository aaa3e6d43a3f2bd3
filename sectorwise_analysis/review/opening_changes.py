"""In which units and hours two days open different configurations."""

import pandas as pd

from airday.day.day import Day
from airday.day.units import configuration_sizes, joined_periods
from airday.tables.times import utc_times

OPENED = ["configuration_a", "configuration_b", "sectors_a", "sectors_b"]


def differing_openings(a: Day, b: Day) -> pd.DataFrame:
    """A row per period, the largest difference in sectors first.

    A unit with nothing open has an empty configuration and 0 sectors.
    """
    schemes = {"a": _scheme(a), "b": _scheme(b)}
    both = pd.concat(schemes.values())
    edges = pd.concat([both[["unit", "start"]], both[["unit"]].assign(start=both["end"])])
    pieces = edges.drop_duplicates().sort_values("start", ignore_index=True)
    pieces["end"] = pieces.groupby("unit")["start"].shift(-1)
    for side, scheme in schemes.items():
        latest = pd.merge_asof(pieces[["unit", "start"]], scheme, on="start", by="unit")
        is_open = latest["end"] > latest["start"]
        pieces[f"configuration_{side}"] = latest["configuration"].where(is_open, "")
        pieces[f"sectors_{side}"] = latest["sectors"].where(is_open, 0).astype("int64")
    differs = (pieces["configuration_a"] != pieces["configuration_b"]) | (
        pieces["sectors_a"] != pieces["sectors_b"]
    )
    table = joined_periods(pieces[differs], ["unit", *OPENED])[["unit", "start", "end", *OPENED]]
    return (
        table.assign(difference=table["sectors_b"] - table["sectors_a"])
        .sort_values(["unit", "start"])
        .sort_values("difference", key=abs, ascending=False, kind="stable", ignore_index=True)
    )


def _scheme(day: Day) -> pd.DataFrame:
    """The openings by start, with their numbers of sectors."""
    if day.openings is None or day.configurations is None:
        names, times = pd.Series(dtype="str"), utc_times([])
        columns = {"unit": names, "start": times, "end": times, "configuration": names}
        return pd.DataFrame(columns).assign(sectors=0)
    return day.openings.merge(configuration_sizes(day.configurations)).sort_values("start")

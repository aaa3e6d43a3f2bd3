"""What a day's openings come to: each unit's periods, and the sectors that flights meet open."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from airday.day.day import Day, counted_crossings
from airday.day.units import CONFIGURATION, configuration_sizes, joined_periods, open_periods
from airday.system.arrays import Bools, Ints, ints
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import epoch_minutes, utc_times

OPENED = ["configuration_a", "configuration_b", "sectors_a", "sectors_b"]


def opening_table(day: Day) -> pd.DataFrame:
    """A row for as long as a unit's configuration and its staffing stay the same.

    `sectors` is how many are open, and `max_sectors` is missing outside the staffed periods.
    """
    if day.configurations is None or day.openings is None:
        return _no_periods(unit="str", configuration="str", sectors="int64", max_sectors="Int64")
    timed = [table for table in (day.openings, day.staffing) if table is not None]
    pieces = _pieces(timed)
    pieces["configuration"] = _holding(pieces, day.openings, "configuration")
    # No staffing is 0 for now, because periods are joined only where they have a key.
    pieces["max_sectors"] = (
        0 if day.staffing is None else _holding(pieces, day.staffing, "max_sectors").fillna(0)
    )
    table = joined_periods(pieces.dropna(), [*CONFIGURATION, "max_sectors"])
    table = table.merge(configuration_sizes(day.configurations))
    most = table["max_sectors"].astype("Int64")
    table = table[["unit", "start", "end", "configuration", "sectors"]]
    return table.assign(max_sectors=most.mask(most == 0)).sort_values(
        ["unit", "start"], ignore_index=True
    )


def sector_openings(day: Day) -> pd.DataFrame:
    """When each sector of a unit is open: sector, start, end and unit."""
    if day.configurations is None or day.openings is None:
        return _no_periods(sector="str", unit="str")
    units = day.configurations[["sector", "unit"]].drop_duplicates()
    return open_periods(day.configurations, day.openings).merge(units)


def unit_of(day: Day, sector: str) -> str | None:
    """None for a sector that no configuration names, whose limits always hold."""
    if day.configurations is None:
        return None
    return next(iter(day.configurations["unit"][day.configurations["sector"] == sector]), None)


def parts_of(day: Day) -> dict[str, list[str]]:
    """By collapsed sector."""
    if day.parts is None:
        return {}
    return {str(sector): parts.tolist() for sector, parts in day.parts.groupby("sector")["part"]}


def is_open(day: Day, sectors: pd.Series, start_min: Ints, end_min: Ints) -> Bools:
    """Whether each sector is open at some time of its span. One that is in no unit always is."""
    if day.configurations is None:
        return np.ones(len(sectors), bool)
    spans = sectors.reset_index(drop=True).rename("sector").reset_index()
    met = spans.merge(sector_openings(day))
    span = ints(met["index"])
    overlaps = (epoch_minutes(met["start"]) < end_min[span]) & (
        start_min[span] < epoch_minutes(met["end"])
    )
    found: Bools = ~sectors.isin(day.configurations["sector"]).to_numpy(dtype=bool)
    found[span[overlaps]] = True
    return found


def flown_crossings(day: Day, journeys: pd.DataFrame) -> pd.DataFrame:
    """Each journey's crossings of the sectors that are open as it passes, in order of entry.

    `journeys` has flight, route_id and departure_min. Airspace in which nothing is open keeps the
    names of its elementary sectors.
    """
    crossings = counted_crossings(day)
    stays = journeys.merge(crossings[crossings["route_id"].isin(journeys["route_id"])])
    if day.parts is not None:
        stays = stays[_is_worked(day, day.parts, stays)]
    return stays.sort_values(["flight", "entry_min"], kind="stable", ignore_index=True)


def _is_worked(day: Day, parts: pd.DataFrame, stays: pd.DataFrame) -> Bools:
    sector, departure_min = stays["sector"], ints(stays["departure_min"])
    entry_min = departure_min + ints(stays["entry_min"])
    exit_min = np.maximum(departure_min + ints(stays["exit_min"].fillna(0)), entry_min + 1)
    named = set(day.capacities["location"][day.capacities["kind"].isin(SECTOR_KINDS)])
    if day.configurations is not None:
        named |= set(day.configurations["sector"])
    is_worked = sector.isin(named).to_numpy(dtype=bool) & is_open(day, sector, entry_min, exit_min)
    spans = stays[["flight", "sector"]].assign(entry_min=entry_min, exit_min=exit_min)
    wholes = spans[is_worked].merge(parts).drop(columns="sector")
    pairs = spans.reset_index(names="stay").merge(
        wholes, left_on=["flight", "sector"], right_on=["flight", "part"], suffixes=("", "_whole")
    )
    inside = pairs["entry_min"].between(pairs["entry_min_whole"], pairs["exit_min_whole"])
    is_left = ~sector.isin(parts["sector"]) & ~stays.index.isin(pairs["stay"][inside])
    found: Bools = is_worked | is_left.to_numpy(dtype=bool)
    return found


def _pieces(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Each unit's time, cut wherever one of these periods starts or ends."""
    edges = pd.concat(
        table[["unit"]].assign(start=table[edge]) for table in tables for edge in ("start", "end")
    )
    pieces = edges.drop_duplicates().sort_values(["unit", "start"], ignore_index=True)
    return pieces.assign(end=pieces.groupby("unit")["start"].shift(-1))


def _holding(pieces: pd.DataFrame, periods: pd.DataFrame, column: str) -> pd.Series:
    """The value of the unit's period that each piece starts in, if there is one."""
    starts = pieces[["unit", "start"]].sort_values("start")
    last = pd.merge_asof(starts, periods.sort_values("start"), on="start", by="unit")
    return last[column].where(last["start"] < last["end"]).set_axis(starts.index)


def _no_periods(**types: str) -> pd.DataFrame:
    never = utc_times(ints([]))
    table = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in types.items()})
    table.insert(1, "start", never)
    table.insert(2, "end", never)
    return table


def differing_openings(a: Day, b: Day) -> pd.DataFrame:
    """A row per period. A unit with nothing open has an empty configuration and 0 sectors."""
    schemes = {"a": opening_table(a), "b": opening_table(b)}
    pieces = _pieces(schemes.values())
    for side, scheme in schemes.items():
        pieces[f"configuration_{side}"] = _holding(pieces, scheme, "configuration").fillna("")
        pieces[f"sectors_{side}"] = _holding(pieces, scheme, "sectors").fillna(0).astype("int64")
    differs = (pieces["configuration_a"] != pieces["configuration_b"]) | (
        pieces["sectors_a"] != pieces["sectors_b"]
    )
    table = joined_periods(pieces[differs], ["unit", *OPENED])[["unit", "start", "end", *OPENED]]
    table["difference"] = table["sectors_b"] - table["sectors_a"]
    return table.sort_values(["unit", "start"])

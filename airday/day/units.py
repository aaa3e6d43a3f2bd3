"""Control units: their collapsed sectors, and the limits that hold while those are open."""

import numpy as np
import pandas as pd

from airday.system.arrays import Ints, ints
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import epoch_minutes, utc_times

CONFIGURATION = ["unit", "configuration"]
# More than any minute since 1970, so that one running maximum serves every group.
APART_MIN = 2**28
Edge = pd.Timestamp | pd.Series | None


def joined_spans(group: Ints, start_min: Ints, end_min: Ints) -> tuple[Ints, Ints, Ints]:
    """Within each group, spans that touch or overlap become one: its group, start and end."""
    order = np.argsort(group * APART_MIN + start_min, kind="stable")
    start, end = (group[order] * APART_MIN + minutes[order] for minutes in (start_min, end_min))
    reached = np.maximum.accumulate(end)
    is_first = np.ones(len(order), bool)
    is_first[1:] = start[1:] > reached[:-1]
    return (*np.divmod(start[is_first], APART_MIN), reached[np.roll(is_first, -1)] % APART_MIN)


def collapsed_crossings(crossings: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """Of the collapsed sectors. Passing between two parts is no new entry."""
    route, route_ids = pd.factorize(crossings["route_id"])
    crossed, names = pd.factorize(crossings["sector"])
    whole, wholes = pd.factorize(parts["sector"])
    stays = pd.DataFrame({"row": np.arange(len(route)), "part": crossed}).merge(
        pd.DataFrame({"part": names.get_indexer(pd.Index(parts["part"])), "whole": whole})
    )
    row = ints(stays["row"])
    visit, entry_min, exit_min = joined_spans(
        route[row] * len(wholes) + ints(stays["whole"]),
        ints(crossings["entry_min"])[row],
        ints(crossings["exit_min"].fillna(0))[row],
    )
    route, whole = np.divmod(visit, max(len(wholes), 1))
    return pd.DataFrame(
        {
            "route_id": route_ids.take(route),
            "sector": wholes.take(whole),
            "entry_min": entry_min,
            "exit_min": pd.array(exit_min, dtype="Int64"),
        }
    )


def joined_periods(periods: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """The `key` columns, start and end, where periods of one key that touch have become one."""
    group = ints(periods.groupby(key, sort=False).ngroup())
    kept, start_min, end_min = joined_spans(
        group, epoch_minutes(periods["start"]), epoch_minutes(periods["end"])
    )
    keys = periods[key].drop_duplicates().iloc[kept].reset_index(drop=True)
    return keys.assign(start=utc_times(start_min), end=utc_times(end_min))


def within(rows: pd.DataFrame, start: Edge, end: Edge) -> pd.DataFrame:
    """The parts of the rows that lie in a period, which may be one for each row."""
    if start is not None:
        rows = rows.assign(start=rows["start"].mask(rows["start"] < start, start))
    if end is not None:
        rows = rows.assign(end=rows["end"].mask(rows["end"] > end, end))
    return rows[rows["start"] < rows["end"]]


def open_periods(configurations: pd.DataFrame, openings: pd.DataFrame) -> pd.DataFrame:
    """When each sector is open: sector, start and end."""
    return joined_periods(openings.merge(configurations, on=CONFIGURATION), ["sector"])


def is_switched(capacities: pd.DataFrame, configurations: pd.DataFrame) -> pd.Series:
    """Which rows hold only while their sector is open."""
    return capacities["kind"].isin(SECTOR_KINDS) & capacities["location"].isin(
        configurations["sector"]
    )


def capacities_while_open(
    capacities: pd.DataFrame, configurations: pd.DataFrame, openings: pd.DataFrame | None
) -> pd.DataFrame:
    switched = is_switched(capacities, configurations)
    if openings is None:
        return capacities[~switched].reset_index(drop=True)
    periods = open_periods(configurations, openings).set_axis(
        ["location", "opens", "closes"], axis=1
    )
    cut = capacities[switched].merge(periods, on="location")
    cut = within(cut, cut["opens"], cut["closes"])[capacities.columns]
    return pd.concat([capacities[~switched], cut], ignore_index=True)


def configuration_sizes(configurations: pd.DataFrame) -> pd.DataFrame:
    """unit, configuration, and its number of sectors."""
    return configurations.groupby(CONFIGURATION).size().reset_index(name="sectors")


def staffed_openings(
    configurations: pd.DataFrame, openings: pd.DataFrame, staffing: pd.DataFrame
) -> pd.DataFrame:
    """The openings cut to each staffed period, with `sectors` and that period's `max_sectors`."""
    both = openings.merge(configuration_sizes(configurations)).merge(
        staffing, on="unit", suffixes=("", "_staffed")
    )
    cut = within(both, both["start_staffed"], both["end_staffed"])
    return cut.drop(columns=["start_staffed", "end_staffed"])


def open_sector_hours(
    configurations: pd.DataFrame | None,
    openings: pd.DataFrame | None,
    staffing: pd.DataFrame | None,
) -> float | None:
    """Over the staffed periods. None for a day that has none."""
    if configurations is None or staffing is None:
        return None
    if openings is None:
        return 0.0
    cut = staffed_openings(configurations, openings, staffing)
    return float(
        (cut["sectors"] * (epoch_minutes(cut["end"]) - epoch_minutes(cut["start"]))).sum() / 60
    )

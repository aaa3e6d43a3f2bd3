"""The opening schemes that a day allows. A scheme is an array of each period's configuration."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.units import APART_MIN, CONFIGURATION, configuration_sizes, joined_periods
from airday.system.arrays import Bools, Floats, Ints, ints, offsets, ranges
from airday.system.errors import InputError, require
from airday.tables.times import epoch_minutes, utc_times

NOTHING_OPEN = -1
MAX_STAFFED_HOURS = 1_000_000


class Periods(NamedTuple):
    """Each unit's periods in turn, which cover all time. One configuration holds in a period.

    A staffed period is a clock hour of a staffing row, and the others have `max_sectors` 0.
    `own` is the day's own configuration, if one covers the whole period. Unit u has the
    configurations from `first_configuration[u]` to `first_configuration[u + 1]`, and
    `opens[configuration, n]` says whether one opens its unit's n-th sector. The last row of
    `opens` and of `size` is that of NOTHING_OPEN.
    """

    unit: Ints
    start_min: Ints
    end_min: Ints
    max_sectors: Ints
    own: Ints
    first_configuration: Ints
    size: Ints
    opens: Bools

    @property
    def staffed_hours(self) -> Floats:
        return np.where(self.max_sectors > 0, (self.end_min - self.start_min) / 60, 0)

    def at(self, unit: Ints, minute: Ints) -> Ints:
        starts = self.unit * APART_MIN + self.start_min
        return ints(np.searchsorted(starts, unit * APART_MIN + minute, "right") - 1)

    def sector_hours(self, scheme: Ints) -> float:
        return float(self.staffed_hours @ self.size[scheme])

    def allows(self, scheme: Ints) -> Bools:
        is_within = (scheme != NOTHING_OPEN) & (self.size[scheme] <= self.max_sectors)
        allowed: Bools = np.where(self.max_sectors > 0, is_within, scheme == self.own)
        return allowed


def unit_sectors(configurations: pd.DataFrame) -> pd.DataFrame:
    """By sector: the number of its unit, and its own among that unit's."""
    sectors = configurations.drop_duplicates("sector").set_index("sector")
    by_unit = sectors.groupby("unit")
    return pd.DataFrame({"unit": by_unit.ngroup(), "number": by_unit.cumcount()})


def periods_of(day: Day) -> Periods:
    if day.configurations is None or day.staffing is None or day.staffing.empty:
        raise InputError(
            f"{day.name} has no staffing, so there is no configuration to choose. Add the tables "
            "configurations and staffing, or leave out --configure."
        )
    sizes, sectors = configuration_sizes(day.configurations), unit_sectors(day.configurations)
    units = pd.Index(sizes["unit"].unique())
    numbered = day.configurations.merge(sizes.reset_index(names="number"))
    opens = np.zeros((len(sizes) + 1, sectors["number"].max() + 1), bool)
    opens[numbered["number"], numbered["sector"].map(sectors["number"])] = True

    def on_one_line(table: pd.DataFrame) -> tuple[Ints, Ints]:
        """The starts and ends, with each unit's times after those of the unit before."""
        of_unit = ints(units.get_indexer(pd.Index(table["unit"]))) * APART_MIN
        return of_unit + epoch_minutes(table["start"]), of_unit + epoch_minutes(table["end"])

    staffed = on_one_line(day.staffing)
    first_hour = epoch_minutes(day.staffing["start"]) // 60 + 1
    hours = (epoch_minutes(day.staffing["end"]) + 59) // 60 - first_hour
    require(
        hours.sum() <= MAX_STAFFED_HOURS,
        f"The staffing covers {hours.sum():,} unit-hours, and a day may have "
        f"{MAX_STAFFED_HOURS:,}. End its rows nearer to the flights.",
    )
    on_the_hour = np.repeat(staffed[0] // APART_MIN * APART_MIN, hours) + 60 * ranges(
        first_hour, hours
    )
    edges = np.concatenate([np.arange(len(units)) * APART_MIN, *staffed, on_the_hour])
    own = day.staffing.head(0).assign(configuration="") if day.openings is None else day.openings
    own = joined_periods(own, CONFIGURATION).merge(sizes.reset_index(names="number"))
    own = own.sort_values(["unit", "start"])
    opened = on_one_line(own)
    own_edges = np.concatenate(opened)
    start = np.union1d(edges, own_edges[_holding(*staffed, own_edges, own_edges + 1) < 0])
    end = np.append(start[1:], len(units) * APART_MIN)
    unit = start // APART_MIN
    return Periods(
        unit=unit,
        start_min=start - unit * APART_MIN,
        end_min=end - unit * APART_MIN,
        max_sectors=np.append(ints(day.staffing["max_sectors"]), 0)[_holding(*staffed, start, end)],
        own=np.append(ints(own["number"]), NOTHING_OPEN)[_holding(*opened, start, end)],
        first_configuration=offsets(ints(sizes.groupby("unit").size())),
        size=np.append(ints(sizes["sectors"]), 0),
        opens=opens,
    )


def _holding(row_start: Ints, row_end: Ints, start: Ints, end: Ints) -> Ints:
    """For each span, the row that holds all of it, or -1. The rows are sorted."""
    row = np.searchsorted(row_start, start, "right") - 1
    return np.where(np.append(row_end, -1)[row] >= end, row, -1)


def openings_table(configurations: pd.DataFrame, periods: Periods, scheme: Ints) -> pd.DataFrame:
    """As a day has it, with a row for as long as a configuration stays."""
    is_open = scheme != NOTHING_OPEN
    rows = configuration_sizes(configurations).iloc[scheme[is_open]].reset_index(drop=True)
    rows = rows.assign(
        start=utc_times(periods.start_min[is_open]), end=utc_times(periods.end_min[is_open])
    )
    rows = joined_periods(rows, CONFIGURATION)[["unit", "start", "end", "configuration"]]
    return rows.sort_values(["unit", "start"], ignore_index=True)

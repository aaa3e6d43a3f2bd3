"""Group an example's sectors into units, staff them, and open them as a planner would."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import SORT_KEYS, Day
from airday.day.plan import Plan
from airday.day.units import CONFIGURATION, configuration_sizes, joined_periods
from airday.example.airspace import LAYERS, Airspace
from airday.limits.limits import Limits
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, Ints, ints
from airday.tables.times import epoch_minutes, utc_times

MOST_CELLS_PER_UNIT = 3
# One controller has more room in a collapsed sector, but hardly more time.
COLLAPSED_GAIN = 1.1

# A sector as the numbers of its elementary parts, and a configuration as its sectors.
Parts = tuple[int, ...]
Split = list[Parts]
# The clock hours at which a new team comes on duty.
DUTY_HOURS = (5, 13, 21)


def with_units(day: Day, airspace: Airspace, hidden: Plan) -> Day:
    """`day` has exits, and its elementary sectors' capacities hold the `hidden` plan."""
    parts, configurations = [], []
    every_cell = list(range(len(airspace.centres)))
    for number, cells in enumerate(_units(every_cell, airspace.centres), start=1):
        unit = f"U{number:03}"
        names: dict[Parts, str] = {}
        splits = sorted([*_splits(cells, airspace.centres), _by_layer(cells)], key=len)
        for position, split in enumerate(splits):
            # As centres name them: the number of sectors, and a letter.
            letter = chr(ord("A") + sum(len(other) == len(split) for other in splits[:position]))
            for sector in split:
                if len(sector) == 1:
                    names[sector] = str(airspace.names[sector[0]])
                elif sector not in names:
                    names[sector] = f"{unit}C{sum(len(known) > 1 for known in names) + 1}"
                    parts += [(names[sector], str(airspace.names[part])) for part in sector]
                configurations.append((unit, f"{len(split)}{letter}", names[sector]))
    part_rows = _sorted("parts", pd.DataFrame(parts, columns=SORT_KEYS["parts"]))
    choices = pd.DataFrame(configurations, columns=SORT_KEYS["configurations"])
    choices = _sorted("configurations", choices)
    day = replace(day, parts=part_rows, capacities=_with_collapsed(day.capacities, part_rows))
    staffing, openings = staffing_and_openings(day, choices, hidden)
    staffing, openings = _sorted("staffing", staffing), _sorted("openings", openings)
    return replace(day, configurations=choices, staffing=staffing, openings=openings)


def _sorted(name: str, table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values(SORT_KEYS[name], ignore_index=True)


def _halves(cells: list[int], centres: Floats) -> tuple[list[int], list[int]]:
    """Cut across the longer side."""
    axis = int(np.ptp(centres[cells], axis=0).argmax())
    ordered = sorted(cells, key=lambda cell: centres[cell, axis])
    return ordered[: len(cells) // 2], ordered[len(cells) // 2 :]


def _units(cells: list[int], centres: Floats) -> Iterator[list[int]]:
    if len(cells) <= MOST_CELLS_PER_UNIT:
        yield cells
        return
    for half in _halves(cells, centres):
        yield from _units(half, centres)


def _by_layer(cells: list[int]) -> Split:
    return [tuple(len(LAYERS) * cell + layer for cell in cells) for layer in range(len(LAYERS))]


def _splits(cells: list[int], centres: Floats) -> list[Split]:
    """The cells as one sector, or as two halves that may be split in turn, down to the layers."""
    whole = [tuple(sorted(part for layer in _by_layer(cells) for part in layer))]
    if len(cells) == 1:
        return [whole, _by_layer(cells)]
    first, second = (_splits(half, centres) for half in _halves(cells, centres))
    return [whole, *(one + other for one in first for other in second)]


def _with_collapsed(capacities: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """A collapsed sector takes a little more than the largest of its parts."""
    rows = (
        capacities.merge(parts, left_on="location", right_on="part")
        .sort_values("capacity")
        .drop_duplicates(["sector", "kind"], keep="last")
    )
    capacity = np.rint(COLLAPSED_GAIN * rows["capacity"])
    rows = rows.assign(location=rows["sector"], capacity=capacity)[capacities.columns]
    return _sorted("capacities", pd.concat([capacities, rows.astype(capacities.dtypes)]))


def staffing_and_openings(
    day: Day, configurations: pd.DataFrame, hidden: Plan
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`day` has no configurations yet, so that every sector's limits hold all day.

    Each team is just large enough for the `hidden` plan, so some scheme and plan fit the day.
    Each hour opens what gives the request the least excess, and then the fewest sectors.
    """
    traffic = Traffic(day)
    first_hour = int(epoch_minutes(day.capacities["start"]).min()) // 60
    end_hour = max(
        int(epoch_minutes(day.capacities["end"]).max()) // 60,
        int(traffic.arrival_min(traffic.request).max()) // 60 + 1,
    )
    hours = np.arange(first_hour, end_hour)
    periods = pd.DataFrame({"start": utc_times(60 * hours), "end": utc_times(60 * hours + 60)})
    periods["duty"] = np.searchsorted(DUTY_HOURS, hours - first_hour, "right")
    choices = configuration_sizes(configurations).merge(periods, "cross")
    limits = traffic.limits
    fitting = choices[_excess(choices, configurations, limits, limits.load(hidden)) == 0]
    staffing = (
        fitting.sort_values("sectors")
        .drop_duplicates(["unit", "start"])
        .groupby(["unit", "duty"], as_index=False)
        .agg(start=("start", "min"), end=("end", "max"), max_sectors=("sectors", "max"))
    )
    chosen = (
        choices.assign(excess=_excess(choices, configurations, limits, limits.requested_load))
        .merge(staffing[["unit", "duty", "max_sectors"]])
        .query("sectors <= max_sectors")
        .sort_values(["excess", "sectors", "configuration"])
        .drop_duplicates(["unit", "start"])
    )
    openings = joined_periods(chosen, CONFIGURATION)[["unit", "start", "end", "configuration"]]
    return staffing.drop(columns="duty"), openings


def _excess(
    choices: pd.DataFrame, configurations: pd.DataFrame, limits: Limits, load: Ints
) -> Ints:
    """Of each configuration in each hour. A window belongs to the hour in which it starts."""
    over = np.flatnonzero(load > limits.capacity)
    windows = limits.table(over, excess=load - limits.capacity)
    key = [*CONFIGURATION, "start"]
    sums = (
        windows.assign(sector=windows["location"], start=windows["start"].dt.floor("h"))
        .merge(configurations, on="sector")
        .groupby(key, as_index=False)[["excess"]]
        .sum()
    )
    return ints(choices.merge(sums, "left", on=key)["excess"].fillna(0))

"""Group an example's sectors into made-up units, with the ways in which each can be split."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import SORT_KEYS, Day
from airday.day.plan import Plan
from airday.example.airspace import LAYERS, Airspace
from airday.example.openings import staffing_and_openings
from airday.system.arrays import Floats

MOST_CELLS_PER_UNIT = 3
# One controller has more room in a collapsed sector, but hardly more time.
COLLAPSED_GAIN = 1.1

# A sector as the numbers of its elementary parts, and a configuration as its sectors.
Parts = tuple[int, ...]
Split = list[Parts]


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
    choices = _sorted(
        "configurations", pd.DataFrame(configurations, columns=SORT_KEYS["configurations"])
    )
    day = replace(day, parts=part_rows, capacities=_with_collapsed(day.capacities, part_rows))
    staffing, openings = staffing_and_openings(day, choices, hidden)
    return replace(
        day,
        configurations=choices,
        staffing=_sorted("staffing", staffing),
        openings=_sorted("openings", openings),
    )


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
    rows = rows.assign(
        location=rows["sector"], capacity=np.rint(COLLAPSED_GAIN * rows["capacity"])
    )[capacities.columns]
    return _sorted("capacities", pd.concat([capacities, rows.astype(capacities.dtypes)]))

"""A what-if's freedom entries: how far some flights may move, and what changing them costs."""

from typing import Any

import numpy as np
import pandas as pd

from airday.system.errors import require
from airday.tables.schema import FLIGHTS, FREEDOM
from airday.what_if.entries import Entry, check_keys, matching_names, number, whole

CHOOSERS = ("flight_id", "operator", "origin", "destination")
SETTINGS = {c.name: c for c in FLIGHTS.columns if c in FREEDOM or c.name == "weight"}


def with_freedom(flights: pd.DataFrame, entry: Entry, place: str) -> tuple[pd.DataFrame, int]:
    """With the number of flights that match every chooser that the entry gives."""
    check_keys(entry, (*CHOOSERS, *SETTINGS), place)
    values = {name: _value(entry, name, place) for name in SETTINGS if name in entry}
    require(bool(values), f"{place} changes nothing. Give any of {', '.join(SETTINGS)}.")
    choosers = [name for name in CHOOSERS if name in entry]
    is_chosen = np.ones(len(flights), bool)
    for name in choosers:
        is_chosen &= flights[name].isin(_names(flights[name], entry[name], place)).to_numpy()
    require(
        bool(is_chosen.any()),
        f"{place}: no flight has "
        f"{' and '.join(f'{name} {entry[name]!r}' for name in choosers)} together. "
        "Leave one out, or give each an entry of its own.",
    )
    columns = {name: flights[name].mask(is_chosen, to) for name, to in values.items()}
    return flights.assign(**columns), int(is_chosen.sum())


def _value(entry: Entry, name: str, place: str) -> float | None:
    column = SETTINGS[name]
    if column.type == "whole":
        return whole(entry, name, place, int(column.low), int(column.high))
    value = number(entry[name], f"{place}: {name}", column.high)
    require(value >= column.low, f"{place}: {name} is {value}. Give {column.low:g} or more.")
    return value


def _names(column: pd.Series, given: Any, place: str) -> set[str]:
    patterns = given if isinstance(given, list) else [given]
    require(
        bool(patterns) and all(isinstance(pattern, str) for pattern in patterns),
        f"{place}: {column.name} is {given!r}. Give a name or a glob in quotes, or a list of them.",
    )
    known = set(column.unique())
    found = known.intersection(patterns)
    for pattern in [pattern for pattern in patterns if pattern not in known]:
        found.update(matching_names(known, pattern, f"{place}: no flight has the {column.name}"))
    return found

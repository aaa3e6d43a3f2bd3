"""Names in one Unicode form. An accent is part of its letter, or follows it, and looks the same."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from airday.tables.table import Table

# The columns by which a day's rows refer to each other.
NAME_COLUMNS = (
    *("sector", "location", "origin", "destination", "airport"),
    *("route_id", "actual_route_id", "aircraft_type", "registration", "operator"),
    *("part", "unit", "configuration", "flow", "via"),
)


def composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def composed_names(names: pd.Series) -> pd.Series:
    return names if names.str.isascii().all() else names.str.normalize("NFC")


def as_spelt_in(names: Iterable[str], known: Iterable[str]) -> list[str]:
    """Each name in the form that it has among the known ones, if it is one of them."""
    exact = set(known)
    forms = {composed(name): name for name in sorted(exact) if not name.isascii()}
    return [name if name in exact else forms.get(composed(name), name) for name in names]


def respelt_tables(tables: Mapping[str, Table]) -> dict[str, Table]:
    """The tables that change if each name that the day spells in two forms is composed."""
    accented = {
        (key, column): set(names[~names.str.isascii()].unique())
        for key, table in tables.items()
        for column, names in table.rows.items()
        if column in NAME_COLUMNS
    }
    spellings = set().union(*accented.values())
    forms = Counter(map(composed, spellings))
    changes = {old: new for old in spellings if (new := composed(old)) != old and forms[new] > 1}
    changed: dict[str, Table] = {}
    for (key, column), names in accented.items():
        if names & changes.keys():
            table = changed.get(key, tables[key])
            rows = table.rows.assign(**{str(column): table.rows[column].replace(changes)})
            changed[key] = replace(table, rows=rows)
    return changed


def respelt_outlines(sectors: dict[str, Any], crossed: pd.Series) -> dict[str, Any]:
    """A GeoJSON collection, with its sectors spelt as the crossings spell them."""
    old = [str(feature["properties"]["sector"]) for feature in sectors["features"]]
    if all(name.isascii() for name in old):
        return sectors
    new = as_spelt_in(old, crossed.unique())
    features = [
        feature | {"properties": feature["properties"] | {"sector": name}}
        for feature, name in zip(sectors["features"], new, strict=True)
    ]
    return sectors | {"features": features}

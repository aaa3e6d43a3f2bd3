"""A user's own clusters, from a table or from what a community function returns."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.day_checks import positions
from airday.system.arrays import Ints
from airday.system.errors import InputError, require
from airday.system.wording import counted
from airday.tables.schema import Column, Schema
from airday.tables.sources import frame_table, open_table
from airday.tables.table import Table
from airday.tables.typed import typed_tables
from airday.tables.writing import restore_texts

CLUSTERS = Schema(
    "clusters",
    (Column("flight_id"), Column("cluster", aliases=("community",), may_be_empty=True)),
)
UNLISTED = -1
FORMS = "Give a list of sets of flight ids, or a mapping from flight id to cluster."


def read_clusters(path: Path, label: str | None = None) -> Table:
    return _checked(open_table(path, CLUSTERS, label))


def clusters_table(partition: Any, source: str) -> Table:
    """From a DataFrame, a mapping from flight to cluster, or each cluster's flights."""
    if isinstance(partition, pd.DataFrame):
        return _checked(frame_table(partition, CLUSTERS, source))
    cluster_of: dict[str, str] = {}
    for flight, cluster in _members(partition, source):
        name = "" if pd.isna(cluster) is True else str(cluster)
        if cluster_of.setdefault(str(flight), name) != name:
            raise InputError(
                f"{source} puts flight {str(flight)!r} into two clusters. Each flight is solved "
                "once, so clusters may not overlap."
            )
    columns = {"flight_id": list(cluster_of), "cluster": list(cluster_of.values())}
    rows = pd.DataFrame(columns, index=pd.RangeIndex(1, len(cluster_of) + 1), dtype="str")
    return Table(source, CLUSTERS, rows)


def labels_in(table: Table, day: Day) -> tuple[Ints, list[str]]:
    """A number for each flight's cluster, or UNLISTED, and any warnings."""
    ids, known = table.rows["flight_id"], day.flights["flight_id"]
    flight = positions(ids, known)
    flight = np.where(flight < 0, positions(restore_texts(ids), known), flight)
    warnings = []
    if may_have_lost_flights(day) and (flight >= 0).any():
        warnings = passed_over(table.source, ids[flight < 0])
    else:
        table.refuse(
            flight < 0,
            lambda row: f"the day has no flight {row['flight_id']!r}",
            "Check that the clusters were made for this day, and that they name flights by id.",
        )
    is_listed = (flight >= 0) & (table.rows["cluster"] != "").to_numpy(dtype=bool)
    label = np.full(len(known), UNLISTED)
    label[flight[is_listed]] = pd.factorize(table.rows["cluster"][is_listed])[0]
    return label, [*table.warnings, *warnings]


def may_have_lost_flights(day: Day) -> bool:
    """A what-if and --now take flights out, which clusters or links from before still name."""
    return any(edit["kind"] in ("flights", "now") for edit in day._edits)


def passed_over(source: str, ids: pd.Series) -> list[str]:
    if ids.empty:
        return []
    flights = counted(ids.nunique(), "flight")
    return [f"{source} names {flights} that the edited day lacks, such as {ids.iloc[0]!r}."]


def _checked(texts: Table) -> Table:
    [table] = typed_tables([texts], None)
    table.refuse_repeats("flight_id")
    return table


def _members(partition: Any, source: str) -> list[tuple[Any, Any]]:
    """Each flight with its cluster."""
    if isinstance(partition, Mapping | pd.Series):
        items = list(partition.items())
        # A tuple is a cluster's name, such as its path in a hierarchy.
        if not any(_is_many(value) and not isinstance(value, tuple) for _, value in items):
            return items
    else:
        require(_is_many(partition), f"{source} is of the type {type(partition).__name__}. {FORMS}")
        items = list(enumerate(partition))
    for _, flights in items:
        if not _is_many(flights):
            raise InputError(f"{source} has {flights!r} in the place of a cluster. {FORMS}")
    return [(flight, cluster) for cluster, flights in items for flight in flights]


def _is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)

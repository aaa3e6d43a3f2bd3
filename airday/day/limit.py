"""What tells one limit from another, and what its rows mean where they leave a column empty."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from airday.system.arrays import Bools, Ints, ints


class Limit(NamedTuple):
    """Capacity rows that agree in these fields are one limit, and its windows are a series.

    Each field is a column of every table that names limits, and a property in the graph. `str`
    gives the name for people. `flow` is empty where all traffic counts.
    """

    location: str
    kind: str
    per_min: int
    flow: str = ""

    @classmethod
    def columns(cls) -> list[str]:
        return list(cls._fields)

    @classmethod
    def sort_columns(cls) -> list[str]:
        """Day ids and the graph's numbers follow from this order."""
        return ["kind", *(name for name in cls._fields if name != "kind")]

    @classmethod
    def window_columns(cls, *figures: str) -> list[str]:
        """In the order of loads.csv, where a column that it gains comes last."""
        return [*cls._fields[:2], "start", "end", *figures, *cls._fields[2:]]

    @classmethod
    def table(cls, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows' limits as columns, with the defaults filled in."""
        return rows[cls.columns()].assign(per_min=window_lengths_min(rows))

    @classmethod
    def each(cls, rows: pd.DataFrame) -> list["Limit"]:
        return list(map(cls, *(column.tolist() for _, column in cls.table(rows).items())))

    @classmethod
    def names(cls, rows: pd.DataFrame) -> list[str]:
        return list(map(str, cls.each(rows)))

    @classmethod
    def among(cls, rows: pd.DataFrame, others: pd.DataFrame) -> Bools:
        """Whether each row is of a limit that one of the others is of."""
        known = set(cls.each(others))
        return np.array([limit in known for limit in cls.each(rows)], bool)

    @classmethod
    def of(cls, row: "Mapping[Any, Any] | pd.Series") -> "Limit":
        """Of a window or a hotspot, whose row leaves nothing to a default."""
        return cls._make(row[name] for name in cls._fields)

    def properties(self) -> dict[str, str | int | None]:
        """For the graph, where a limit on all traffic has no flow."""
        return self._asdict() | {"flow": self.flow or None}

    def __str__(self) -> str:
        """Such as ZNY42, ZNY42 occupancy, KJFK arrivals per 15 min, or ZNY42 (flow to KJFK)."""
        counted = {"sector": "", "occupancy": " occupancy"}.get(self.kind, f" {self.kind}s")
        is_usual = self.per_min == (1 if self.kind == "occupancy" else 60)
        length = "" if is_usual else f" per {self.per_min} min"
        return self.location + counted + length + (self.flow and f" (flow {self.flow})")


def is_occupancy(rows: pd.DataFrame) -> Bools:
    return (rows["kind"] == "occupancy").to_numpy(dtype=bool)


def window_lengths_min(rows: pd.DataFrame) -> Ints:
    """Each row's per_min, or its default."""
    given = ints(rows["per_min"].fillna(0))
    return np.where(given > 0, given, np.where(is_occupancy(rows), 1, 60))


def steps_min(rows: pd.DataFrame) -> Ints:
    """Each row's every_min, or its default."""
    given = ints(rows["every_min"].fillna(0))
    return np.where(given > 0, given, np.where(is_occupancy(rows), 1, window_lengths_min(rows)))


def distinct_steps_min(rows: pd.DataFrame) -> dict[Limit, set[int]]:
    """The rows of one limit may differ in their step."""
    steps: dict[Limit, set[int]] = {}
    for limit, step_min in zip(Limit.each(rows), steps_min(rows).tolist(), strict=True):
        steps.setdefault(limit, set()).add(step_min)
    return steps

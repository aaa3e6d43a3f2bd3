"""A season: the series of slots that airlines ask for, and the airports' limits."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from airday.season.schema import SEASON_TABLES
from airday.tables.html import html_table
from airday.tables.writing import exact_csv


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Season:
    """The series of slots that airlines ask for, and the limits that they must fit.

    Get one from `read_season` or `example_season`, which check it. Its tables are sorted
    DataFrames, in which times of day are texts like "06:30", dates like "2020-03-29" and days like
    "1234500". Do not edit them.

    Attributes:
        name: What reports call the season.
        series: A row for each period of each series.
        limits: The airports' limits.
        turnarounds: The pairs of series that one aircraft flies in a row, or None.
        warnings: What looked wrong in the tables, a sentence each.

    Examples:
        >>> season = sectorwise.example_season(series=200)
        >>> season.series["series_id"].nunique(), season.warnings
        (200, ())
    """

    name: str
    series: pd.DataFrame
    limits: pd.DataFrame
    turnarounds: pd.DataFrame | None = None
    warnings: tuple[str, ...] = ()
    _edits: tuple[dict[str, Any], ...] = ()

    @cached_property
    def season_id(self) -> str:
        """An id that is the same for the same tables, however they were saved."""
        digest = hashlib.sha256()
        for name, table in filled_tables(self).items():
            digest.update(name.encode() + exact_csv(table, compressed=False))
        return digest.hexdigest()[:16]

    @property
    def derived_limits(self) -> str | None:
        """A sentence that says which limits were derived from the requests, or None."""
        shares = self.limits["derived_share"].dropna()
        if shares.empty:
            return None
        which = "All" if len(shares) == len(self.limits) else "Some"
        of = " or ".join(f"{share:.4g}" for share in sorted(shares.unique())[:3])
        return f"{which} limits are derived, not real: {of} of the busiest requested hour."

    def __repr__(self) -> str:
        return f"<Season {self.name}: {self.series['series_id'].nunique():,} series>"

    def _repr_html_(self) -> str:
        rows = [
            ("Dates", f"{self.series['first_date'].min()} to {self.series['last_date'].max()}"),
            ("Series", f"{self.series['series_id'].nunique():,}"),
            ("Airports with a limit", f"{self.limits['airport'].nunique():,}"),
        ]
        notes = [*filter(None, [self.derived_limits]), *self.warnings]
        return html_table(f"Season {self.name}", rows, notes=notes)


def filled_tables(season: Season) -> dict[str, pd.DataFrame]:
    """Without the optional columns that are empty, so that a new one changes no id."""
    return {
        schema.name: table[
            [c.name for c in schema.columns if c.required or _is_used(table[c.name])]
        ]
        for schema in SEASON_TABLES
        if (table := getattr(season, schema.name)) is not None
    }


def _is_used(values: pd.Series) -> bool:
    return bool((values != "" if values.dtype == "str" else values.notna()).any())

"""A table that remembers where each row came from, so that an error can point at it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from airday.system.errors import InputError
from airday.tables.schema import Schema

ROWS_LISTED = 5

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` is indexed by row number, as a spreadsheet would show it."""

    source: str
    schema: Schema
    rows: pd.DataFrame
    warnings: list[str] = field(default_factory=list)
    headings: tuple[str, ...] = ()

    def refuse(self, faulty: ArrayLike, fault: Callable[[Row], str], remedy: str) -> None:
        """Raise an InputError if any row is marked as faulty."""
        if np.any(faulty):
            raise InputError(self._report(faulty, fault, remedy))

    def warn(self, doubtful: ArrayLike, doubt: Callable[[Row], str], remedy: str) -> None:
        if np.any(doubtful):
            self.warnings.append(self._report(doubtful, doubt, remedy))

    def refuse_repeats(self, column: str) -> None:
        values = self.rows[column]
        self.refuse(
            values.duplicated(),
            lambda row: (
                f"duplicate {column} {row[column]!r}, "
                f"first used in row {values.index[values == row[column]][0]}"
            ),
            f"Give each row its own {column}, or delete the repeat.",
        )

    def _report(self, marked: ArrayLike, describe: Callable[[Row], str], remedy: str) -> str:
        rows = self.rows[np.asarray(marked, dtype=bool)]
        lines = []
        for number, values in rows.head(ROWS_LISTED).iterrows():
            row = {"row": number} | {str(name): value for name, value in values.items()}
            lines.append(f"{self.source}, row {number}: {describe(row)}.")
        if len(rows) > ROWS_LISTED:
            lines.append(f"... and {len(rows) - ROWS_LISTED:,} more rows.")
        return "\n".join([*lines, remedy])

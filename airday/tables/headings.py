"""Find a table's heading row, and pick its known columns by their headings."""

from collections.abc import Sequence

import pandas as pd

from airday.system.errors import InputError
from airday.tables.hour_columns import as_row_per_period, hour_columns
from airday.tables.schema import Schema
from airday.tables.table import Table
from airday.tables.unread import unread_warnings

HEADING_SEARCH_ROWS = 30


def best_heading(candidates: Sequence[Sequence[object]], schema: Schema, source: str) -> int:
    """Which candidate names the most columns. The others are titles, notes or data."""
    scores = [len({schema.column_named(cell) for cell in row} - {None}) for row in candidates]
    if max(scores, default=0) < len(schema.required_names):
        scores = [
            n + 2 * bool(hour_columns(row, schema))
            for n, row in zip(scores, candidates, strict=True)
        ]
    if schema.choose is not None and max(scores, default=0) < 2:
        # None may be known, and the user is then shown the likeliest row to choose from.
        scores = [sum(bool(str(cell or "").strip()) for cell in row) for row in candidates]
    if not any(scores):
        names = ", ".join(schema.required_names)
        raise InputError(
            f"{source} is empty or has no heading row. "
            f"Begin it with the column names{': ' if names else ''}{names}."
        )
    return scores.index(max(scores))


def headed_table(
    cells: pd.DataFrame, headings: Sequence[object], schema: Schema, source: str
) -> Table:
    """The schema's columns as trimmed text, without the empty rows."""
    if hours := hour_columns(headings, schema):
        cells, headings = as_row_per_period(cells.apply(_trimmed_text), headings, hours, source)
    texts = tuple("" if heading is None else str(heading).strip() for heading in headings)
    names = _by_names(texts, schema) if schema.choose is None else schema.choose(texts, source)
    if missing := [name for name in schema.required_names if name not in names]:
        found = ", ".join(repr(str(heading).strip()) for heading in headings)
        raise InputError(
            f"{source}: missing column {', '.join(missing)}. The heading row has {found}. "
            "Add the column, or correct its name."
        )
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"{source} has two columns named {repeated[0]}. Rename or delete one.")
    columns = {name: _trimmed_text(cells.iloc[:, n]) for n, name in enumerate(names) if name}
    rows = pd.DataFrame(columns, index=cells.index)
    warnings = unread_warnings(texts, names, schema, source)
    return Table(source, schema, rows[(rows != "").any(axis=1)], warnings, texts)


def _by_names(headings: Sequence[str], schema: Schema) -> list[str | None]:
    known = [schema.column_named(heading) for heading in headings]
    first = dict(sorted(filter(None, known), reverse=True))
    return [found[0] if found and found in first.items() else None for found in known]


def _trimmed_text(values: pd.Series) -> pd.Series:
    if not isinstance(values.dtype, pd.StringDtype):
        codes, distinct = pd.factorize(values)
        # A missing value has code -1, which picks the empty text at the end.
        texts = pd.array([*map(_cell_text, distinct), ""], dtype="str")
        values = pd.Series(texts.take(codes), index=values.index)
    return values.fillna("").astype("str").str.strip()


def _cell_text(value: object) -> str:
    """Typed cells come from spreadsheets, Parquet and DataFrames, where 12 may be held as 12.0."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)

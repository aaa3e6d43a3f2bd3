"""Turn tables of text into tables of times and numbers, refusing what does not fit."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, get_args

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from airday.system.arrays import Floats
from airday.system.errors import require
from airday.tables.open_periods import doubt_open_edges, with_staffing_bounded
from airday.tables.schema import Column, DateOrder
from airday.tables.table import Table
from airday.tables.times import OPEN_EDGES, decide_date_order, parse_epoch_seconds, utc_times

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
# 1.000 is one in Britain and a thousand in Germany.
THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
EDGE_COLUMNS = {"start": "start", "end": "end", "first_date": "start", "last_date": "end"}


def typed_tables(tables: Sequence[Table], date_order: DateOrder | None) -> list[Table]:
    """Optional columns that a table lacks come out empty."""
    require(
        date_order in (None, *get_args(DateOrder)),
        f"The date order is {date_order!r}. Choose dmy or mdy.",
    )
    order = date_order or decide_date_order(tables)
    return with_staffing_bounded([_typed_table(table, order) for table in tables])


def _typed_table(table: Table, order: DateOrder | None) -> Table:
    absent = {column.name: "" for column in table.schema.columns if column.name not in table.rows}
    table = replace(table, rows=table.rows.assign(**absent))
    columns = {column.name: _typed_column(table, column, order) for column in table.schema.columns}
    rows = pd.DataFrame(columns)
    for column in table.schema.columns:
        if column.type == "time" and column.name in OPEN_EDGES:
            doubt_open_edges(table, rows, column.name)
    return replace(table, rows=rows)


def _typed_column(table: Table, column: Column, order: DateOrder | None) -> pd.Series:
    name = column.name
    texts = table.rows[name]
    if column.required and not column.may_be_empty:
        table.refuse(texts == "", lambda _: f"{name} is empty", "Fill it in, or delete the row.")
    if column.type == "time":
        return pd.Series(_times(table, name, order), index=texts.index)
    if column.type != "text":
        return pd.Series(_numbers(table, column), index=texts.index)
    if column.choices:
        texts = texts.str.lower().replace("", column.choices[0])
        table.refuse(
            ~texts.isin(column.choices),
            lambda row: f"{name} {row[name]!r} is unknown",
            f"Use one of: {', '.join(column.choices)}.",
        )
    return texts


def epoch_seconds(
    table: Table, name: str, order: DateOrder | None, edge: str | None = None
) -> Floats:
    """A column of times that is still text. NaN where it is empty."""
    texts = table.rows[name]
    seconds = _parse_each(texts, lambda text: parse_epoch_seconds(text, order, edge))
    table.refuse(
        np.isnan(seconds) & (texts != "").to_numpy(),
        lambda row: f"{name} {row[name]!r} is not a date and time",
        "Write it like 2017-09-01T06:30Z, or with an offset such as +02:00.",
    )
    return seconds


def _times(table: Table, name: str, order: DateOrder | None) -> pd.DatetimeIndex:
    seconds = epoch_seconds(table, name, order, EDGE_COLUMNS.get(name))
    table.warn(
        seconds % 60 > 0,
        lambda row: f"{name} {row[name]!r} has seconds",
        "Plans are made in whole minutes, so the seconds are dropped.",
    )
    return utc_times(seconds // 60)


def _numbers(table: Table, column: Column) -> Any:
    name, whole = column.name, column.type == "whole"
    texts = table.rows[name]
    values = _parse_each(texts, _parse_whole) if whole else _parse_numbers(texts)
    table.refuse(
        np.isnan(values) & (texts != "").to_numpy(),
        lambda row: f"{name} {row[name]!r} is not a {'whole number' if whole else 'number'}",
        f"Write it like {'12' if whole else '12.5'}, with no unit or thousands separator.",
    )
    table.refuse(
        (values < column.low) | (values > column.high),
        lambda row: (
            f"{name} {row[name]!r} is "
            + ("negative" if column.low == 0 and row[name][0] in "-\u2212" else "out of range")
        ),
        f"Give a value from {column.low:g} to {column.high:.0f}.",
    )
    if column.is_often_thousands:
        _doubt_thousands(table, name)
    if not whole:
        return values
    return values.astype(np.int64) if column.required else pd.Series(values).astype("Int64").array


def _doubt_thousands(table: Table, name: str) -> None:
    """A mark is a decimal one if any number of the column shows it to be, as 12.5 does."""
    texts = table.rows[name]
    for mark, report in ((",", table.refuse), (".", table.warn)):
        has_mark = texts.str.contains(mark, regex=False)
        if texts[has_mark].str.fullmatch(THOUSANDS_OR_DECIMALS.pattern).all():
            report(
                has_mark,
                lambda row: f"{name} {row[name]!r} may have a thousands separator or decimals",
                "Write it with no thousands separator, and with at most two decimals."
                if mark == ","
                else "It is read with decimals. If it means thousands, take the point out.",
            )


def _parse_numbers(texts: pd.Series) -> Floats:
    """Arrow reads a column of plain numbers at once, which matters for tracks."""
    # It is slow to refuse, and most columns of this kind are empty.
    if (texts != "").all():
        with suppress(pa.ArrowInvalid):
            values: Floats = np.array(pc.cast(pa.array(texts), pa.float64()))
            if np.isfinite(values).all():
                return values
    return _parse_each(texts, _parse_number)


def _parse_each(texts: pd.Series, parse: Callable[[str], float]) -> Floats:
    """NaN where a text is empty or wrong. A column repeats few values, so each is parsed once."""
    codes, distinct = pd.factorize(texts)
    values = np.full(len(distinct), np.nan)
    for position, text in enumerate(distinct.tolist()):
        with suppress(ValueError):
            values[position] = parse(text)
    return values[codes]


def _parse_number(text: str) -> float:
    text = text.replace("\u2212", "-")
    if not NUMBER.fullmatch(text):
        raise ValueError(text)
    return float(text.replace(",", "."))


def _parse_whole(text: str) -> float:
    value = _parse_number(text)
    if THOUSANDS_OR_DECIMALS.fullmatch(text) or not value.is_integer():
        raise ValueError(text)
    return value

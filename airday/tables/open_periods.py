"""Periods with no start or no end, which databases write as 0001-01-01 or 9999-12-31."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from airday.tables.schema import FLIGHTS, ROUTES, STAFFING
from airday.tables.table import Table
from airday.tables.times import OPEN_EDGES, time_text

STAFFED_MARGIN = pd.Timedelta(hours=3)
HOUR = pd.Timedelta(hours=1)


def is_open(rows: pd.DataFrame, edge: str) -> pd.Series:
    return rows[edge] == OPEN_EDGES[edge]


def doubt_open_edges(texts: Table, typed: pd.DataFrame, edge: str) -> None:
    """Stand-ins lie at the turn of a year. Any other such date may be a slip."""
    written = texts.rows[edge][is_open(typed, edge)]
    is_usual = written.str.contains(r"(?i)(?<!\d)(?:0?1\D+0?1|12\D+3[01]|3[01]\D+12)(?!\d)|9999")
    texts.warn(
        texts.rows.index.isin(written.index[~is_usual]),
        lambda row: f"{edge} {row[edge]!r} is so far off that it is read as no {edge}",
        "If that is not meant, correct the year.",
    )


def with_staffing_bounded(tables: Sequence[Table]) -> list[Table]:
    """Every staffed hour is chosen for and paid for, so staffing cannot go on for ever."""
    rows = {table.schema.name: table.rows for table in tables}
    if not all(len(rows.get(schema.name, ())) for schema in (STAFFING, FLIGHTS, ROUTES)):
        return list(tables)
    departures = rows[FLIGHTS.name]["departure"]
    longest = pd.Timedelta(minutes=int(rows[ROUTES.name]["duration_min"].max()))
    first = (departures.min() - STAFFED_MARGIN).floor("h")
    last = (departures.max() + longest + STAFFED_MARGIN).ceil("h")
    return [_bounded(t, first, last) if t.schema.name == STAFFING.name else t for t in tables]


def _bounded(table: Table, first: pd.Timestamp, last: pd.Timestamp) -> Table:
    rows = table.rows
    no_start, no_end = is_open(rows, "start"), is_open(rows, "end")
    start, end = rows["start"].mask(no_start, first), rows["end"].mask(no_end, last)
    # A period that lies beyond the traffic keeps one hour, so that it still runs forward.
    bounded = rows.assign(
        start=start.mask(no_start & (start >= end), end - HOUR),
        end=end.mask(no_end & (start >= end), start + HOUR),
    )
    table = replace(table, rows=bounded.astype(rows.dtypes))
    table.warn(
        no_start | no_end,
        lambda row: (
            f"the period has no start or no end, so it is taken from {time_text(row['start'])} to "
            f"{time_text(row['end'])}"
        ),
        "Open sector-hours are counted over that time. Give both times to choose another.",
    )
    return table

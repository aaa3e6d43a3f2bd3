"""A table of flights: its layout, each field's column and clock, and what is left unread."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from airday.importers.options import Importing
from airday.importers.schedule.cells import with_bare_codes, without_nulls
from airday.importers.schedule.columns import chosen_columns, heading_parts, keys_of, names_of
from airday.importers.schedule.layouts import LAYOUTS, MARKS, PLAIN, TIMES, Layout
from airday.system.errors import InputError
from airday.system.wording import did_you_mean
from airday.tables.clocks import MARKED_AS_UTC
from airday.tables.schema import Column, Schema
from airday.tables.table import Table


class ColumnClock(NamedTuple):
    """`clock` is utc, local or a zone. `is_stated` unless it is only the default."""

    clock: str
    why: str
    is_stated: bool = True


@dataclass(frozen=True, eq=False)
class Sheet:
    """The table's columns are named by their fields, and are still text.

    `unread` has the other columns, by their headings.
    """

    table: Table
    layout: Layout
    headings: Mapping[str, str]
    clocks: Mapping[str, ColumnClock]
    unread: Mapping[str, pd.Series] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)

    def has(self, name: str) -> bool:
        return name in self.table.rows and bool((self.table.rows[name] != "").any())


def clock_name(clock: str) -> str:
    return {"utc": "UTC", "local": "local time"}.get(clock, f"the time of {clock}")


def _layouts(for_season: bool) -> list[Layout]:
    return [of.for_season() if for_season else of for of in (PLAIN, *LAYOUTS)]


def schedule_schema(options: Importing, for_season: bool) -> Schema:
    """It finds the heading row, and takes every column, named by its position."""
    layouts = _layouts(for_season)
    fields = layouts[0].fields
    for name in options.columns:
        if name not in fields:
            raise InputError(f"--column: there is no field {name!r}.{did_you_mean(name, fields)}")
    known = [name for layout in layouts for of in fields for name in names_of(layout, of)]
    known += filter(None, options.columns.values())
    columns = tuple(Column(name, required=False) for name in known)
    return Schema("schedule", columns, choose=lambda row, _: list(map(str, range(len(row)))))


def sheet_of(table: Table, options: Importing, for_season: bool) -> Sheet:
    plain, *layouts = _layouts(for_season)
    keys = {heading_parts(heading)[0] for heading in table.headings}
    fitting = (of for of in layouts if any(keys.issuperset(keys_of(sign)) for sign in of.signs))
    layout = next(fitting, plain)
    chosen = chosen_columns(table.headings, table.rows, layout, options.columns, table.source)
    headings = {chosen[n]: table.headings[n] for n in sorted(chosen)}
    is_filled = (table.rows.iloc[:, sorted(chosen)] != "").any(axis=1)
    cells = table.rows if is_filled.all() else table.rows[is_filled]
    read, unread = {}, {}
    for n, heading in enumerate(table.headings):
        name = chosen.get(n, "")
        values = without_nulls(name, cells.iloc[:, n])
        if name in MARKS and not values.str.fullmatch(MARKS[name], case=False).all():
            unread[heading] = values  # such as the flight that it is a codeshare of
        if name:
            read[name] = values
        elif heading or (values != "").any():
            unread[heading if heading not in ("", *unread) else f"{heading}#{n + 1}"] = values
    table = replace(table, rows=with_bare_codes(pd.DataFrame(read)))
    sheet = Sheet(table, layout, headings, _clocks(headings, layout, options.times, table), unread)
    return _without_false_utc(sheet, options.times)


def _clocks(
    headings: Mapping[str, str], layout: Layout, given: str | None, table: Table
) -> dict[str, ColumnClock]:
    """A heading comes first, then --times, then the layout, then the departure's column."""
    usual = ColumnClock("utc", "by default; --times local changes that", is_stated=False)
    if given is not None:
        usual = ColumnClock(given, "by --times")
    elif layout.clock is not None:
        usual = ColumnClock(layout.clock, "as this layout has it")
    clocks = {}
    for name in (*TIMES, "date"):
        clocks[name] = usual
        heading = headings.get(name, "")
        # UTC+2 is not UTC.
        if (named := heading_parts(heading)[1]) and not re.search("[+-] ?[0-9]", heading):
            clocks[name] = ColumnClock(named, "by its heading")
            if given not in (None, named):
                table.warnings.append(
                    f"{table.source}: the heading {headings[name]!r} names its clock, so "
                    f"--times {given} does not apply to it. If the heading is wrong, rename it."
                )
        elif name == "date" or (name != "departure" and given is None):
            clocks[name] = clocks["departure"]._replace(why="like the departure")
    return clocks


def _without_false_utc(sheet: Sheet, given: str | None) -> Sheet:
    """Some sources mark local times as UTC. If all times are so marked, --times overrules that."""
    rows = sheet.table.rows
    names = [name for name in TIMES if sheet.has(name) and sheet.clocks[name].clock == given]
    texts = (text for name in names for text in rows[name].unique() if text)
    if given == "utc" or not names or not all(map(MARKED_AS_UTC.search, texts)):
        return sheet
    sheet.table.warnings.append(
        f"{sheet.table.source}: every time is marked as UTC, but --times {given} overrules that. "
        "If they are in UTC, leave --times out."
    )
    bare = {name: rows[name].str.replace(MARKED_AS_UTC, "", regex=True) for name in names}
    return replace(sheet, table=replace(sheet.table, rows=rows.assign(**bare)))

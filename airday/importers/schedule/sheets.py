"""Open a table of flights: recognise its layout, and find each field's column and clock."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import NamedTuple

from airday.importers.options import Clock, Importing
from airday.importers.schedule.layouts import LAYOUTS, PLAIN, TIMES, Layout
from airday.system.archives import InputFile
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from airday.tables.schema import Column, Schema, name_key
from airday.tables.sources import open_table
from airday.tables.table import Table

REQUIRED = ("origin", "destination", "departure")
# How exports write a missing value. This is never applied to an id.
MISSING = ["NA", "N/A", "NaN", "nan", "NaT", "NULL", "null", "None", "\\N", "-"]
IDS = ("flight_id", "flight_number", "operator", "registration")
WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
CLOCK_WORDS: dict[str, Clock] = {
    **dict.fromkeys(("utc", "gmt", "z", "zulu"), "utc"),
    **dict.fromkeys(("local", "loc", "lcl", "lt"), "local"),
}
JOINED_CLOCK = re.compile(r"^(utc|gmt|local)|(utc|gmt|local)$")


class ColumnClock(NamedTuple):
    """`is_stated` unless it is only the default."""

    clock: Clock
    why: str
    is_stated: bool = True


@dataclass(frozen=True, eq=False)
class Sheet:
    """The table's columns are named by their fields, and are still text."""

    table: Table
    layout: Layout
    headings: Mapping[str, str]
    clocks: Mapping[str, ColumnClock]
    ignored: Sequence[str] = ()
    assumed: list[str] = field(default_factory=list)

    def has(self, name: str) -> bool:
        return name in self.table.rows and bool((self.table.rows[name] != "").any())


def open_sheet(file: InputFile, options: Importing, for_season: bool = False) -> Sheet:
    plain, *layouts = (of.for_season() if for_season else of for of in (PLAIN, *LAYOUTS))
    fields = plain.fields
    for name in options.columns:
        if name not in fields:
            raise InputError(f"--column: there is no field {name!r}.{did_you_mean(name, fields)}")

    def layout_of(headings: Sequence[str]) -> Layout:
        keys = {_parts(heading)[0] for heading in headings}
        fitting = (of for of in layouts if any(keys.issuperset(_keys(sign)) for sign in of.signs))
        return next(fitting, plain)

    def choose(headings: Sequence[str], source: str) -> list[str | None]:
        chosen = _chosen_columns(headings, layout_of(headings), options.columns, source)
        return [chosen.get(position) for position in range(len(headings))]

    known = [name for of in (plain, *layouts) for f in fields for name in _names(of, f)]
    known += filter(None, options.columns.values())
    columns = tuple(Column(name, required=False) for name in known)
    table = open_table(file.path, Schema("schedule", columns, choose=choose), file.label)
    names, rows = choose(table.headings, ""), table.rows
    headings = {name: of for name, of in zip(names, table.headings, strict=True) if name}
    blanked = {n: rows[n].mask(rows[n].isin(MISSING), "") for n in headings if n not in IDS}
    layout = layout_of(table.headings)
    return Sheet(
        replace(table, rows=rows.assign(**blanked)),
        layout,
        headings,
        _clocks(headings, layout, options.times, table),
        [heading for heading in table.headings if heading and heading not in headings.values()],
    )


def _parts(heading: str) -> tuple[str, Clock | None]:
    """A heading's key without the word for its clock, and that clock."""
    words = [word.lower() for word in WORD.findall(heading)]
    if len(words) > 1 and (named := [word for word in words if word in CLOCK_WORDS]):
        return "".join(word for word in words if word not in CLOCK_WORDS), CLOCK_WORDS[named[0]]
    key = name_key(heading)
    if joined := JOINED_CLOCK.search(key):
        return JOINED_CLOCK.sub("", key), CLOCK_WORDS[joined[0]]
    return key, None


def _keys(names: str) -> list[str]:
    return [name_key(name) for name in names.split(",") if name.strip()]


def _names(layout: Layout, name: str) -> list[str]:
    if (own := layout.headings.get(name, layout.fields[name])) is None:
        return []
    return _keys(f"{own}, {name}" if _is_taken(layout, name) else f"{name}, {own}")


def _is_taken(layout: Layout, name: str) -> bool:
    """Whether the layout uses a field's own name for another field, as OpenSky's does."""
    return any(name in _keys(own or "") for own in layout.headings.values())


def _chosen_columns(
    headings: Sequence[str], layout: Layout, given: Mapping[str, str], source: str
) -> dict[int, str]:
    """The field at each position that is read. A column serves one field."""
    parts = [_parts(heading) for heading in headings]
    found = f"The headings are {', '.join(map(repr, filter(None, headings)))}."
    chosen: dict[int, str] = {}
    for name, heading in given.items():
        positions = [n for n, of in enumerate(headings) if name_key(of) == name_key(heading)]
        if heading:
            require(
                len(positions) > 0,
                f"{source} has no heading {heading!r}.{did_you_mean(heading, headings)} {found}",
            )
            require(positions[0] not in chosen, f"--column names {heading!r} for two fields.")
            chosen[positions[0]] = name
    for name in (name for name in layout.fields if name not in given):
        for key in _names(layout, name):
            fitting = [n for n, part in enumerate(parts) if part[0] == key and n not in chosen]
            # UTC is never in doubt, even as the clocks change.
            fitting.sort(key=lambda n: ("utc", None, "local").index(parts[n][1]))
            if len(fitting) > 1 and parts[fitting[0]] == parts[fitting[1]]:
                raise InputError(f"{source} has two columns named {name}. Rename or delete one.")
            if fitting:
                chosen[fitting[0]] = name
                break
    if missing := [name for name in REQUIRED if name not in chosen.values()]:
        spare = [of for n, of in enumerate(headings) if of and chosen.get(n) not in REQUIRED]
        tries = " ".join(f"--column {name}={_nearest(name, spare)}" for name in missing)
        raise InputError(
            f"{source}: missing column {', '.join(missing)}. {found}\n"
            f"Say which heading to use. The nearest would be: {tries}"
        )
    return chosen


def _nearest(name: str, headings: Sequence[str]) -> str:
    by_key = {name_key(heading): heading for heading in headings}
    for cutoff in (0.8, 0.7, 0.6, 0.5, 0):
        for key in _names(PLAIN, name):
            if near := get_close_matches(key, by_key, 1, cutoff):
                heading = by_key[near[0]]
                return heading if re.fullmatch(r"\w+", heading) else f'"{heading}"'
    return "HEADING"


def _clocks(
    headings: Mapping[str, str], layout: Layout, given: Clock | None, table: Table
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
        if named := _parts(headings.get(name, ""))[1]:
            clocks[name] = ColumnClock(named, "by its heading")
            if given not in (None, named):
                table.warnings.append(
                    f"{table.source}: the heading {headings[name]!r} names its clock, so "
                    f"--times {given} does not apply to it. If the heading is wrong, rename it."
                )
        elif name == "date" or (name != "departure" and given is None):
            clocks[name] = clocks["departure"]._replace(why="like the departure")
    return clocks

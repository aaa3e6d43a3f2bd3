"""Read a day from a folder, a workbook or DataFrames, and write one to a folder."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_COSTS, SORT_KEYS, Day, as_written
from airday.day.day_checks import check_delays, check_in_one_spelling
from airday.day.limit import is_occupancy
from airday.system.errors import InputError
from airday.system.folders import write_files
from airday.tables.schema import (
    CARRIED,
    DAY_TABLES,
    DELAYS,
    FREEDOM,
    VOID_IF_EMPTY,
    DateOrder,
    Schema,
)
from airday.tables.sources import TABLE_SUFFIXES, frame_table, open_table, sheet_keys
from airday.tables.spelling import respelt_outlines
from airday.tables.table import Table
from airday.tables.typed import typed_tables
from airday.tables.writing import exact_csv

SECTORS_FILE = "sectors.geojson"
# A day without this file has format 1, or is a user's own.
FORMAT_FILE, FORMAT_VERSION = "sectorwise.json", 3
DAY_ENTRIES = {
    SECTORS_FILE,
    FORMAT_FILE,
    *(s.name + end for s in DAY_TABLES for end in TABLE_SUFFIXES),
}


def read_day(path: str | os.PathLike[str], *, date_order: DateOrder | None = None) -> Day:
    """Read a day from its files, and check it.

    Args:
        path: A folder with a file for each table, or a workbook with a sheet for each.
        date_order: "dmy" or "mdy": whether 01/09/2017 has the day or the month first, where
            the tables do not settle it.

    Returns:
        The `Day`. Look at its `warnings`.

    Raises:
        InputError: The day cannot be planned as it is. The message names the file, the row and the
            remedy.

    Examples:
        >>> sectorwise.read_day(run.folder / "day").day_id == day.day_id
        True
    """
    path = Path(path)
    if path.is_dir():
        files = sorted(path.iterdir())
        check_format(path / FORMAT_FILE, FORMAT_VERSION)
    elif path.is_file() and path.suffix.lower() == ".xlsx":
        files = [path]
    else:
        raise InputError(
            f"{path} is not a day. Name a folder of tables or an .xlsx workbook; "
            "`sectorwise example --out DAY` makes one to start from."
        )
    tables = [
        open_table(file, schema)
        for schema in DAY_TABLES
        if (file := table_file(path, files, schema)) is not None
    ]
    outlines = [_read_sectors(file) for file in files if file.name.lower() == SECTORS_FILE]
    name = path.resolve().name if path.is_dir() else path.stem
    day = _checked_day(name, tables, next(iter(outlines), None), date_order)
    return replace(day, _source=str(path.resolve()))


def day_from_frames(
    *,
    flights: pd.DataFrame,
    routes: pd.DataFrame,
    crossings: pd.DataFrame,
    capacities: pd.DataFrame,
    airports: pd.DataFrame | None = None,
    delays: pd.DataFrame | None = None,
    parts: pd.DataFrame | None = None,
    configurations: pd.DataFrame | None = None,
    openings: pd.DataFrame | None = None,
    staffing: pd.DataFrame | None = None,
    tracks: pd.DataFrame | None = None,
    transfers: pd.DataFrame | None = None,
    flows: pd.DataFrame | None = None,
    sectors: dict[str, Any] | None = None,
    name: str = "day",
    date_order: DateOrder | None = None,
) -> Day:
    """Make a day from DataFrames that have the columns of a day's files, and check it.

    Args:
        flights: Each flight, with the departure and the route that it requests.
        routes: The routes that each pair of airports and aircraft type may use.
        crossings: How long after take-off each route enters and leaves each sector.
        capacities: The limits of the sectors and airports, each for a period.
        airports: The airports' positions, for maps.
        delays: The delays that `simulate` draws from.
        parts: The sectors that each collapsed sector is made of.
        configurations: The sets of sectors that each control unit can open.
        openings: Which configuration each unit has open, and when.
        staffing: The most sectors that each unit can open, and when.
        tracks: The routes' positions and levels, for maps.
        transfers: The pairs of flights that passengers change between.
        flows: The rules that say which routes are in each flow that a capacity may name.
        sectors: The sectors' outlines, as a GeoJSON FeatureCollection.
        name: What reports call the day.
        date_order: "dmy" or "mdy", as for `read_day`.

    Returns:
        The `Day`. Look at its `warnings`.

    Raises:
        InputError: The day cannot be planned as it is. The message names the table, the row and the
            remedy.

    Examples:
        >>> roomy = sectorwise.day_from_frames(
        ...     flights=day.flights,
        ...     routes=day.routes,
        ...     crossings=day.crossings,
        ...     capacities=day.capacities.assign(capacity=day.capacities["capacity"] + 3),
        ... )
        >>> sectorwise.check(roomy).overloads
        0
    """
    optional = (airports, delays, parts, configurations, openings, staffing, tracks, transfers)
    frames = (flights, routes, crossings, capacities, *optional, flows)
    tables = [
        frame_table(frame, schema, f"the {schema.name} DataFrame")
        for frame, schema in zip(frames, DAY_TABLES, strict=True)
        if frame is not None
    ]
    if sectors is not None:
        _check_sectors(sectors, "sectors")
    return _checked_day(name, tables, sectors, date_order)


def read_delays(source: Path | pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A delay table from outside a day, and any warnings."""
    texts = (
        frame_table(source, DELAYS, "the delays DataFrame")
        if isinstance(source, pd.DataFrame)
        else open_table(source, DELAYS)
    )
    [table] = typed_tables([texts], None)
    check_delays(table)
    return table.rows, table.warnings


def write_day(day: Day, folder: Path, suffix: str = ".csv.gz") -> None:
    write_files(day_contents(day, suffix), folder)


def day_contents(day: Day, suffix: str = ".csv.gz") -> dict[str, bytes]:
    """The files of the day's folder, by name."""
    contents = {}
    for schema in DAY_TABLES:
        if getattr(day, schema.name) is not None:
            table = as_written(day, schema.name)
            kept = [c.name for c in schema.columns if c.required or _is_filled(table[c.name])]
            contents[schema.name + suffix] = exact_csv(
                table[kept], compressed=suffix.endswith(".gz")
            )
    if day.sectors is not None:
        contents[SECTORS_FILE] = json.dumps(day.sectors).encode()
    if (version := format_of(day)) > 1:
        contents[FORMAT_FILE] = json.dumps({"format_version": version}).encode()
    return contents


def format_of(day: Day) -> int:
    """The oldest format that holds the day. A run or a study has its day's."""
    if day.flows is not None or any(_is_filled(day.flights[c.name]) for c in (*FREEDOM, CARRIED)):
        return 3
    added = [day.capacities["per_min"], day.capacities["every_min"], day.crossings["exit_min"]]
    added += [day.routes[name] for name in ROUTE_COSTS]
    has_occupancy = is_occupancy(day.capacities).any()
    has_tables = any(table is not None for table in (day.parts, day.configurations, day.transfers))
    return 2 if has_occupancy or has_tables or any(map(_is_filled, added)) else 1


def _is_filled(values: pd.Series) -> bool:
    return bool(
        (values != "").any() if isinstance(values.dtype, pd.StringDtype) else values.notna().any()
    )


def _checked_day(
    name: str, texts: list[Table], sectors: dict[str, Any] | None, date_order: DateOrder | None
) -> Day:
    texts = [table for table in texts if len(table.rows) or table.schema not in VOID_IF_EMPTY]
    tables = {table.schema.name: table for table in typed_tables(texts, date_order)}
    respelt = check_in_one_spelling(tables)
    written, changed = (
        {key: _in_order(table.rows, SORT_KEYS[key]) for key, table in of.items()}
        for of in (tables, respelt)
    )
    frames: dict[str, Any] = written | changed
    warnings = tuple(warning for table in tables.values() for warning in table.warnings)
    return Day(
        name=name,
        sectors=sectors and respelt_outlines(sectors, frames["crossings"]["sector"]),
        warnings=warnings,
        _respelt={key: (rows, written[key]) for key, rows in changed.items()},
        **frames,
    )


def _in_order(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Most tables come sorted, and seeing that takes a tenth of the time."""
    tied = np.arange(len(rows) - 1)
    for key in keys:
        before, after = (pd.Series(rows[key].array.take(tied + step)) for step in (0, 1))
        is_same = (before == after).fillna(False) | (before.isna() & after.isna())
        if not (is_same | (before < after).fillna(False)).all():
            return rows.sort_values(keys, ignore_index=True)
        tied = tied[is_same.to_numpy(dtype=bool)]
    return rows.reset_index(drop=True)


def check_format(path: Path, newest: int) -> None:
    try:
        is_newer = path.exists() and json.loads(path.read_bytes())["format_version"] > newest
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} has no format_version. Copy the folder again.") from error
    if is_newer:
        raise InputError(f"{path.parent} was written by a newer Sectorwise. Upgrade to open it.")


def table_file(day: Path, files: list[Path], schema: Schema) -> Path | None:
    names = [schema.name + suffix for suffix in TABLE_SUFFIXES]
    found = [file for file in files if file.name.lower() in names]
    if not found:
        # Excel keeps a lock file, ~$name.xlsx, beside an open workbook.
        books = [f for f in files if f.suffix.lower() == ".xlsx" and f.name[0] not in "~."]
        found = [book for book in books if schema.name in sheet_keys(book)]
    if len(found) > 1:
        raise InputError(
            f"{day} has the {schema.name} table twice, in {found[0].name} and {found[1].name}. "
            "Move one of them out of the folder."
        )
    if not found and schema.required:
        raise InputError(
            f"{day} has no {schema.name} table. Add {names[0]}, or a sheet named {schema.name}, "
            f"with the columns {', '.join(schema.required_names)}."
        )
    return next(iter(found), None)


def _read_sectors(path: Path) -> dict[str, Any]:
    try:
        collection: dict[str, Any] = json.loads(path.read_bytes())
    except ValueError as error:
        raise InputError(f"{path} is not JSON: {error}. Correct it, or remove the file.") from error
    _check_sectors(collection, str(path))
    return collection


def _check_sectors(collection: object, source: str) -> None:
    features = collection.get("features") if isinstance(collection, dict) else None
    if not isinstance(features, list):
        raise InputError(f"{source} is not a GeoJSON FeatureCollection. Save it as one.")
    for number, feature in enumerate(features, start=1):
        match feature:
            case {"properties": {"sector": str() | int()}, "geometry": {"coordinates": list()}}:
                continue
        raise InputError(
            f"{source}, feature {number}: no outline, or no property `sector`. "
            "Give every feature a polygon and the name of its sector."
        )

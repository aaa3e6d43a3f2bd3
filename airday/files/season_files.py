"""Read a season from a folder or a workbook, and give the files that hold one."""

import json
import os
from pathlib import Path

from airday.files.day_files import FORMAT_FILE, check_format, table_file
from airday.season.schema import SEASON_TABLES
from airday.season.season import Season, filled_tables
from airday.season.season_checks import checked_season
from airday.system.errors import InputError
from airday.tables.schema import DateOrder
from airday.tables.sources import open_table
from airday.tables.writing import exact_csv

SEASON_FORMAT = 1


def read_season(path: str | os.PathLike[str], *, date_order: DateOrder | None = None) -> Season:
    """Read a season from its files, and check it.

    Args:
        path: A folder with the tables series, limits and, if it has any, turnarounds. Or a
            workbook with a sheet for each.
        date_order: "dmy" or "mdy": whether 01/09/2017 has the day or the month first, where
            the tables do not settle it.

    Returns:
        The `Season`. Look at its `warnings`.

    Raises:
        InputError: The season cannot be allocated as it is. The message names the file, the row
            and the remedy.

    Examples:
        >>> allocated = sectorwise.solve_season(sectorwise.example_season(series=200))
        >>> sectorwise.read_season(allocated.folder / "season")
        <Season season: 200 series>
    """
    path = Path(path)
    if path.is_dir():
        files, name = sorted(path.iterdir()), path.resolve().name
        check_format(path / FORMAT_FILE, SEASON_FORMAT)
    elif path.is_file() and path.suffix.lower() == ".xlsx":
        files, name = [path], path.stem
    else:
        raise InputError(
            f"{path} is not a season. Name a folder of tables or an .xlsx workbook; "
            "`sectorwise season example --out SEASON` makes one to start from."
        )
    tables = [
        open_table(file, schema)
        for schema in SEASON_TABLES
        if (file := table_file(path, files, schema)) is not None
    ]
    return checked_season(name, tables, date_order)


def season_contents(season: Season, suffix: str = ".csv.gz") -> dict[str, bytes]:
    """The files of the season's folder, by name."""
    tables = {
        name + suffix: exact_csv(table, compressed=suffix.endswith(".gz"))
        for name, table in filled_tables(season).items()
    }
    return tables | {FORMAT_FILE: json.dumps({"format_version": SEASON_FORMAT}).encode()}

"""The public functions that make a day from a user's files, or from another day, and save one."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, overload

from airday.day.day import Day
from airday.files.day_files import write_day
from airday.files.what_if_files import read_what_if
from airday.importers.importer import Imported, import_files
from airday.importers.options import Importing, Source
from airday.season.season import Season
from airday.season.what_if import edited_season
from airday.system.builtin_values import as_builtin
from airday.system.errors import require
from airday.system.folders import check_writable, is_vacant, whole_folder
from airday.system.progress import Progress
from airday.what_if.editing import edited_day
from sectorwise.api.arguments import PathLike, as_day
from solver.core.options import Search


def import_day(
    source: Source,
    *files: PathLike,
    out: PathLike,
    importing: Importing = Importing(),
    replace: bool = False,
) -> Imported:
    """Make a day from a schedule, or from EUROCONTROL's files, and save it in a folder.

    Args:
        source: What the files are: "schedule" for a table of flights, "so6" for trajectories,
            "nest" for a NEST folder, or "archive" for the R&D archive.
        files: Files, folders, or archives of them.
        out: A new or empty folder for the day.
        importing: The `Importing`: where the airspace and the capacities come from, and how to
            read the files.
        replace: Replace a day that is already in `out`.

    Returns:
        An `Imported`, with the day and an account of what was assumed, repaired and left out.

    Raises:
        InputError: A file cannot be read, the airspace or the capacities are missing, or `out`
            is not empty.

    Examples:
        For a flights.csv with two flights, and a sectors.geojson with the sectors' outlines:

        >>> how = sectorwise.Importing(airspace=["sectors.geojson"], capacity_share=0.9)
        >>> imported = sectorwise.import_day("schedule", "flights.csv", out="mine", importing=how)
        >>> imported.day.flights["flight_id"].tolist()
        ['KL1', 'LH2']
    """
    return import_files(source, files, Path(out), importing, Progress(), replace=replace)


def save_day(day: Day, out: PathLike) -> None:
    """Write a day as a folder of CSV files, which `read_day` and every command take.

    Args:
        day: A `Day`, such as one from `day_from_frames` or `what_if`.
        out: A new or empty folder.

    Raises:
        InputError: `out` is not empty, or cannot be written.

    Examples:
        >>> sectorwise.save_day(day, "saved")
        >>> sectorwise.read_day("saved").day_id == day.day_id
        True
    """
    check_writable(folder := Path(out))
    require(is_vacant(folder), f"{folder} is not empty, so it is left alone. Name another folder.")
    with whole_folder(folder) as draft:
        write_day(as_day(day), draft, suffix=".csv")


@overload
def what_if(day: Season, changes: PathLike | Mapping[str, Any]) -> Season: ...
@overload
def what_if(
    day: Day | PathLike, changes: PathLike | Mapping[str, Any], *, seed: int = 0
) -> Day: ...
def what_if(
    day: Day | Season | PathLike, changes: PathLike | Mapping[str, Any], *, seed: int = 0
) -> Day | Season:
    """Change a day's capacities, staffing or flights, as for a storm or a strike.

    Args:
        day: A `Day`, or its folder or workbook. It is left as it is. A `Season` may be given too,
            whose what-if has the keys "limit", "series" and "drop".
        changes: A what-if's TOML file, or a dictionary with the same keys: "capacity", "staffing",
            "freedom" and "flights".
        seed: Decides which flights are copied, if the what-if makes the traffic grow.

    Returns:
        The changed `Day` or `Season`. Its `warnings` name any entry that changed nothing.

    Raises:
        InputError: A key is unknown, a value is out of range, or a change matches nothing.

    Examples:
        >>> storm = sectorwise.what_if(day, {"capacity": [{"location": "S041H", "scale": 0.5}]})
        >>> sectorwise.check(day).overloads, sectorwise.check(storm).overloads
        (35, 39)
    """
    if isinstance(changes, Mapping):
        entries, source = as_builtin(changes), "what-if"
    else:
        entries, source = read_what_if(Path(changes)), os.fspath(changes)
    if isinstance(day, Season):
        return edited_season(day, entries, source)
    return edited_day(as_day(day), entries, source, Search(seed=seed).seed)

"""A season's runs on disk. They are listed, replaced and removed as a day's are."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from airday.files.allocation_files import ANSWERS
from airday.files.runs import Run, list_runs, listed_ids, open_run, record_of_run, saving
from airday.files.season_files import read_season, season_contents
from airday.files.season_summary import SeasonSummary
from airday.files.summary import SUMMARY_FILE
from airday.files.summary_file import changes_since_saved, damage, is_of_season, typed_fields
from airday.season.options import SeasonRules
from airday.season.season import Season
from airday.system.errors import InputError, require
from airday.system.folders import write_files
from airday.system.options import group_from
from airday.tables.writing import restore_texts, spreadsheet_csv

ALLOCATION_FILE = "allocation.csv"
NUMBERS = ("displacement_min", "flights", *ANSWERS)
EDITED_REMEDY = (
    "To judge an edited allocation, use `sectorwise season check SEASON ALLOCATION.csv`."
)


@dataclass(frozen=True, eq=False, repr=False)
class SeasonRun:
    """A saved allocation of a season, with its figures. Print it for a report.

    Get one from `solve_season` or `open_season_run`.

    Attributes:
        folder: Where the run is saved.
        summary: The `SeasonSummary`, which has its figures.

    Raises:
        InputError: A table is first used after the run's files have been changed.

    Examples:
        >>> allocated = sectorwise.solve_season(sectorwise.example_season(series=200))
        >>> len(allocated.allocation), allocated.summary.feasible
        (200, True)
    """

    folder: Path
    summary: SeasonSummary

    @cached_property
    def allocation(self) -> pd.DataFrame:
        """A row for each series, with what it is given and why.

        The columns are series_id, status, displacement_min, departure, arrival, reason,
        requested_departure, operator, origin, destination, priority and flights. If each airport
        allocated alone, departure_answer_min and arrival_answer_min have their own answers.
        """
        self._check_files()
        rows = pd.read_csv(self.folder / ALLOCATION_FILE, dtype="str", keep_default_na=False)
        return (
            rows.assign(
                **{
                    name: rows[name].replace("", None).astype("Int64")
                    if name in NUMBERS
                    else restore_texts(rows[name])
                    for name in rows.columns
                }
            )
            .astype({"flights": "int64"})
            .sort_values("series_id", ignore_index=True)
        )

    @cached_property
    def season(self) -> Season:
        """The `Season` that was allocated."""
        self._check_files()
        return replace(read_season(self.folder / "season"), name=self.summary.season_name)

    def __fspath__(self) -> str:
        """So that it can be given wherever a run's folder can."""
        return os.fspath(self.folder)

    def __str__(self) -> str:
        return str(self.summary)

    def __repr__(self) -> str:
        return f"<SeasonRun {self.summary.run_id} in {self.folder}>"

    def _repr_html_(self) -> str:
        return self.summary._repr_html_()

    def _check_files(self) -> None:
        _, record = record_of_run(self.folder)
        if record["run_id"] != self.summary.run_id:
            raise InputError(f"{self.folder} now holds a later run. Give each run its own folder.")
        if faults := changes_since_saved(self.folder, record):
            raise damage(self.folder, faults, EDITED_REMEDY)


def save_season_run(
    summary: SeasonSummary, season: Season, allocation: pd.DataFrame, out: Path | None
) -> SeasonRun:
    with saving(summary, out) as (folder, draft):
        (draft / ALLOCATION_FILE).write_bytes(spreadsheet_csv(allocation).encode())
        write_files(season_contents(season), draft / "season")
    run = SeasonRun(folder, summary)
    vars(run).update(allocation=allocation, season=season)
    return run


def open_season_run(run: str | os.PathLike[str]) -> SeasonRun:
    """Open a saved run of a season.

    Args:
        run: Its id or its folder.

    Returns:
        The `SeasonRun`.

    Raises:
        InputError: There is no such run, it is a day's, its summary is damaged, or a newer
            Sectorwise wrote it.

    Examples:
        >>> allocated = sectorwise.solve_season(sectorwise.example_season(series=200))
        >>> sectorwise.open_season_run(allocated.summary.run_id).summary.series
        200
    """
    folder, record = record_of_run(run)
    require(is_of_season(record), f"Run {record['run_id']} is of a day, and not of a season.")
    try:
        summary = SeasonSummary(**typed_fields(SeasonSummary, record))
        group_from(SeasonRules, summary.options)
        str(summary)
    except (InputError, ValueError, LookupError, TypeError) as error:
        raise damage(folder, [f"in {SUMMARY_FILE}, {error}".rstrip(".")]) from error
    return SeasonRun(folder, summary)


def open_any_run(run: str | os.PathLike[str]) -> Run | SeasonRun:
    """One that is open already is taken as it is."""
    if isinstance(run, Run | SeasonRun):
        return run
    return open_season_run(run) if is_of_season(record_of_run(run)[1]) else open_run(run)


def list_any_runs() -> list[Run | SeasonRun]:
    """Of days and of seasons, the newest first."""
    runs: list[Run | SeasonRun] = [*list_runs(), *list_season_runs()]
    return sorted(runs, key=lambda run: run.summary.created, reverse=True)


def list_season_runs() -> list[SeasonRun]:
    """The newest first."""
    runs = []
    for run_id in listed_ids():
        with suppress(InputError):
            runs.append(open_season_run(run_id))
    return sorted(runs, key=lambda run: run.summary.created, reverse=True)

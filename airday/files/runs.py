"""Runs on disk. Each is a folder that stands alone; the home folder keeps a list of them all."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from airday.day.day import Day
from airday.day.limit import Limit
from airday.files import run_checks
from airday.files.day_files import read_day
from airday.files.fingerprints import fingerprints_of
from airday.files.season_summary import SeasonSummary
from airday.files.summary import SUMMARY_FILE, Summary
from airday.files.summary_file import (
    NewerRunError,
    Record,
    changes_since_saved,
    damage,
    read_record,
    recorded_files,
    summary_in,
    write_summary,
)
from airday.limits.hotspots import hotspots_in
from airday.system.errors import InputError
from airday.system.folders import (
    KeptAsideError,
    check_writable,
    foreign_entries,
    home_folder,
    is_vacant,
    taken_meanwhile,
    whole_folder,
    write_files,
    write_whole,
)
from airday.tables.schema import LOADS, RUN_PLAN, Schema
from airday.tables.sources import open_table
from airday.tables.typed import typed_tables
from airday.tables.writing import restore_texts, spreadsheet_csv

RUN_ENTRIES = {SUMMARY_FILE, "plan.csv", "loads.csv", "openings.csv", "day"}
SEASON_RUN_ENTRIES = {SUMMARY_FILE, "allocation.csv", "season"}
EDITED_PLAN_REMEDY = (
    "To judge an edited plan, use `sectorwise check DAY PLAN.csv`. `sectorwise adopt DAY PLAN.csv` "
    "makes a run of it."
)
# The --out that this command was given, and the id of the run that it found there.
_found_at_start: ContextVar[tuple[Path, str | None] | None] = ContextVar("found", default=None)


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A saved plan, with its figures. Print it for a report.

    Get one from `solve`, `plan`, `open_run` or `list_runs`. Its tables are DataFrames, which are
    read from its folder when first used.

    Attributes:
        folder: Where the run is saved.
        summary: The `Summary`, which has its figures.

    Raises:
        InputError: A table is first used after a later run has replaced the folder, or after
            one of its files was changed.

    Examples:
        >>> run.requested_hotspots.head(1)[["location", "peak_load", "capacity"]]
          location  peak_load  capacity
        0    S041H         11         8
        >>> len(run.plan), len(run.hotspots)
        (500, 0)
    """

    folder: Path
    summary: Summary

    @property
    def feasible(self) -> bool:
        """Whether every capacity and turnaround holds, and every transfer that the rules keep."""
        summary = self.summary
        faults = summary.overloads + summary.broken_turnarounds + summary.stranded_aircraft
        return not (faults or (summary.options.get("transfers") and summary.broken_transfers))

    @cached_property
    def plan(self) -> pd.DataFrame:
        """A row for each flight, with what it requested and what it is given.

        The columns are flight_id, departure, route_id, requested_departure, requested_route_id,
        shift_min, cluster, earliest_departure, latest_departure and cancelled. A flight with a 1
        there has no departure and no route.
        """
        with self._reading() as has_fingerprints:
            plan = self._table(RUN_PLAN).astype({"cluster": "Int64"})
        cancelled = plan.pop("cancelled").fillna(0).astype("int64")
        plan = plan.assign(cancelled=cancelled)
        if not has_fingerprints:
            self._refuse(run_checks.plan_faults(plan, self.day, self.summary))
        return plan

    @cached_property
    def loads(self) -> pd.DataFrame:
        """A row for each window of a limit, with its requested and its planned load.

        The columns are location, kind, start, end, capacity, requested_load, planned_load,
        per_min and flow. Fixed windows are listed if a flight enters them, and rolling or occupancy
        windows if they are full or over.
        """
        with self._reading() as has_fingerprints:
            loads = self._table(LOADS)
        if not has_fingerprints:
            self._refuse(run_checks.loads_faults(loads, self.summary))
        return loads.assign(**Limit.table(loads))

    @property
    def hotspots(self) -> pd.DataFrame:
        """A row for each period in which the plan leaves a limit overloaded, the worst first.

        The columns are location, kind, per_min, start, end, the peak_load and capacity of its worst
        window, its overloads and excess, and flow.
        """
        return hotspots_in(self.loads, "planned_load")

    @property
    def requested_hotspots(self) -> pd.DataFrame:
        """Like `hotspots`, if every flight flew as requested."""
        return hotspots_in(self.loads, "requested_load")

    @property
    def overloads(self) -> pd.DataFrame:
        """The rows of `loads` that the plan leaves above capacity."""
        return self.loads[self.loads["planned_load"] > self.loads["capacity"]]

    @cached_property
    def day(self) -> Day:
        """The `Day` that was planned, with any what-if and any chosen openings."""
        summary = self.summary
        with self._reading() as has_fingerprints:
            day = read_day(self.folder / "day")
        if not has_fingerprints:
            self._refuse(run_checks.day_faults(day, summary))
        return replace(
            day, name=summary.day_name, _source=summary.source, _edits=tuple(summary.edits)
        )

    def __fspath__(self) -> str:
        """So that it can be given wherever a run's folder can."""
        return os.fspath(self.folder)

    def __str__(self) -> str:
        return str(self.summary)

    def __repr__(self) -> str:
        return f"<Run {self.summary.run_id} in {self.folder}>"

    def _repr_html_(self) -> str:
        return self.summary._repr_html_()

    def _table(self, schema: Schema) -> pd.DataFrame:
        [table] = typed_tables([open_table(self.folder / f"{schema.name}.csv", schema)], None)
        rows = table.rows.reset_index(drop=True)
        texts = [column.name for column in schema.columns if column.type == "text"]
        return rows.assign(**{name: restore_texts(rows[name]) for name in texts})

    @contextmanager
    def _reading(self) -> Iterator[bool]:
        """Check all of the run's files before one is read. Yields whether it has fingerprints."""
        folder, record = self.folder, read_record(self.folder)
        if record["run_id"] != self.summary.run_id:
            raise InputError(f"{folder} now holds a later run. Give each run its own folder.")
        files = recorded_files(folder, record)
        self._refuse(run_checks.missing_entries(folder) or changes_since_saved(folder, record))
        self._refuse([] if files is None else run_checks.added_tables(folder, files))
        try:
            yield files is not None
        except InputError as error:
            if isinstance(error.__cause__, PermissionError):
                raise
            raise damage(folder, [str(error).partition("\n")[0].rstrip(".")]) from error

    def _refuse(self, faults: list[str]) -> None:
        if faults:
            is_of_plan = any("plan.csv" in fault and "missing" not in fault for fault in faults)
            raise damage(self.folder, faults, EDITED_PLAN_REMEDY if is_of_plan else "")


class Remains(NamedTuple):
    """All that must be known of a run to remove it."""

    folder: Path
    run_id: str


def check_destination(out: Path | None) -> None:
    """Call it as a command starts. `save_run` then replaces only what was there at that time."""
    run_id = _replaceable_run(out)
    _found_at_start.set(None if out is None else (out.resolve(), run_id))


def _replaceable_run(out: Path | None) -> str | None:
    """Only an empty folder or an earlier run may be replaced. Returns that run's id."""
    check_writable(_runs_folder() / "run")
    if out is None:
        return None
    check_writable(out)
    if is_vacant(out):
        return None
    try:
        run_id: str = read_record(out)["run_id"]
    except InputError as error:
        raise InputError(
            f"{out} is neither empty nor an earlier run, so it is left alone. Name another --out."
        ) from error
    if added := _foreign_entries(out):
        raise InputError(
            f"{out} is an earlier run, but replacing it would delete {min(added)} too. "
            "Move that away, or name another --out."
        )
    return run_id


def _check_still_free(out: Path | None) -> None:
    run_id, found = _replaceable_run(out), _found_at_start.get()
    if out and found and found[0] == out.resolve() and run_id not in (None, found[1]):
        raise taken_meanwhile(out)


@contextmanager
def saving(summary: Summary | SeasonSummary, out: Path | None) -> Iterator[tuple[Path, Path]]:
    """Yields the run's folder and its draft, which then gets the summary and takes its place."""
    folder = (out or _runs_folder() / summary.run_id).resolve()
    link = _runs_folder() / f"{summary.run_id}.link"
    try:
        # The place is checked again, since solving has taken a while.
        with whole_folder(folder, lambda: _check_still_free(out)) as draft:
            yield folder, draft
            write_summary(draft, summary, fingerprints_of(draft))
            if out is not None:
                # First, so that the run is listed as soon as it is there.
                write_whole(link, str(folder))
    except KeptAsideError as error:
        write_whole(link, str(error.kept))
        raise
    _found_at_start.set(None)


def save_run(
    summary: Summary,
    day: Day,
    day_files: Mapping[str, bytes],
    plan: pd.DataFrame,
    loads: pd.DataFrame,
    out: Path | None,
) -> Run:
    with saving(summary, out) as (folder, draft):
        # The formats before the third have no cancellations, and no column for them.
        written = plan if summary.format_version > 2 else plan.drop(columns="cancelled")
        for name, table in (("plan", written), ("loads", loads), ("openings", day.openings)):
            if table is not None:
                (draft / f"{name}.csv").write_bytes(spreadsheet_csv(table).encode())
        write_files(day_files, draft / "day")
    run = Run(folder, summary)
    # Filling the caches spares reading back what is at hand, and outlasts the folder.
    vars(run).update(plan=plan, loads=loads, day=day)
    return run


def record_seconds(run: Run, seconds: dict[str, float]) -> None:
    """Add the times of the stages that came after the folder was written."""
    run.summary.seconds.update(seconds)
    rewrite_summary(run.folder, run.summary)


def record_source(run: Run, source_run_id: str) -> Run:
    """Note which run a new one was made from."""
    run = Run(run.folder, replace(run.summary, source_run_id=source_run_id))
    rewrite_summary(run.folder, run.summary)
    return run


def rewrite_summary(folder: Path, summary: Summary | SeasonSummary) -> None:
    # Meanwhile the folder may have been removed, or replaced by another command's run.
    with suppress(InputError, FileNotFoundError):
        if (record := read_record(folder))["run_id"] == summary.run_id:
            write_summary(folder, summary, recorded_files(folder, record))


def list_runs() -> list[Run]:
    """List the runs of days that were made with this home folder, wherever they were saved.

    Returns:
        Each `Run`, the newest first. One whose folder was moved, deleted or replaced is left out.

    Examples:
        >>> newest = sectorwise.solve(day)
        >>> sectorwise.list_runs()[0].folder == newest.folder
        True
    """
    runs = []
    for run_id in listed_ids():
        with suppress(InputError):
            runs.append(open_run(run_id))
    return sorted(runs, key=lambda run: run.summary.created, reverse=True)


def open_run(run: str | os.PathLike[str]) -> Run:
    """Open a saved run.

    Args:
        run: Its id or its folder.

    Returns:
        The `Run`.

    Raises:
        InputError: There is no such run, its summary is damaged, or a newer Sectorwise wrote it.
            Its other files are checked when a table is first used.

    Examples:
        >>> sectorwise.open_run(run.folder).summary.total_shift_min
        132
    """
    folder, record = record_of_run(run)
    return Run(folder, summary_in(folder, record))


def record_of_run(run: str | os.PathLike[str]) -> tuple[Path, Record]:
    """Of a day or of a season, by its id or its folder."""
    folder = Path(run)
    if folder.is_dir():
        return folder.resolve(), read_record(folder)
    run_id, folder = folder.name, _listed_folder(folder.name)
    if not folder.is_dir() or (record := read_record(folder))["run_id"] != run_id:
        raise _no_such_run(run)
    return folder, record


def listed_ids() -> list[str]:
    return [entry.stem for entry in _runs_folder().glob("[!.]*")]


def remains_of(run: str | os.PathLike[str]) -> Remains:
    """By its id or folder, however damaged. With no summary, the home must have it on its list."""
    path = Path(run)
    folder = path.resolve() if path.is_dir() else _listed_folder(path.name)
    if not folder.is_dir():
        raise _no_such_run(run)
    try:
        run_id = read_record(folder)["run_id"]
    except NewerRunError:
        raise
    except InputError:
        run_id = max((of for of in listed_ids() if _listed_folder(of) == folder), default=None)
        # A folder that a run once had may since hold a user's own day, or plan.
        if run_id is None or not (folder.name == run_id or (folder / "loads.csv").exists()):
            raise
    if not path.is_dir() and run_id != path.name:
        raise _no_such_run(run)
    return Remains(folder, run_id)


def check_removable(run: Run | Remains) -> None:
    check_writable(run.folder)
    if added := _foreign_entries(run.folder):
        raise InputError(f"Removing {run.folder} would delete {min(added)} too. Move that away.")


def delete_run(run: Run | Remains) -> None:
    """It is moved aside first, so that it is never seen half deleted."""
    run_id = run.summary.run_id if isinstance(run, Run) else run.run_id
    aside = run.folder.with_name(f".{run.folder.name}.{run_id}.removed")
    shutil.rmtree(run.folder.rename(aside))
    (_runs_folder() / f"{run_id}.link").unlink(missing_ok=True)


def _foreign_entries(folder: Path) -> set[str]:
    """Those that do not belong to a run of the kind that the folder holds."""
    is_of_season = (folder / "season").is_dir() and not (folder / "day").exists()
    return foreign_entries(folder, SEASON_RUN_ENTRIES if is_of_season else RUN_ENTRIES)


def _no_such_run(run: str | os.PathLike[str]) -> InputError:
    return InputError(f"There is no run {os.fspath(run)!r}. `sectorwise runs` lists the runs.")


def _listed_folder(run_id: str) -> Path:
    link = _runs_folder() / f"{run_id}.link"
    return Path(link.read_text(encoding="utf-8")) if link.exists() else _runs_folder() / run_id


def _runs_folder() -> Path:
    return home_folder() / "runs"

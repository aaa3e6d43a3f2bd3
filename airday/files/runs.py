"""Runs on disk. Each is a folder that stands alone; the home folder keeps a list of them all."""

import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from airday.day.day import Day
from airday.day.limit import Limit
from airday.files.day_files import read_day
from airday.files.summary import SUMMARY_FILE, Summary
from airday.files.summary_file import read_summary
from airday.limits.hotspots import hotspots_in
from airday.system.errors import InputError
from airday.system.folders import (
    KeptAsideError,
    check_writable,
    foreign_entries,
    home_folder,
    is_vacant,
    whole_folder,
    write_files,
    write_whole,
)
from airday.tables.schema import LOADS, RUN_PLAN, Schema
from airday.tables.sources import open_table
from airday.tables.typed import typed_tables
from airday.tables.writing import restore_texts, spreadsheet_csv

RUN_ENTRIES = {SUMMARY_FILE, "plan.csv", "loads.csv", "openings.csv", "day"}


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A saved plan, with its figures. Print it for a report.

    Get one from `solve`, `plan`, `open_run` or `list_runs`. Its tables are DataFrames, which are
    read from its folder when first used.

    Attributes:
        folder: Where the run is saved.
        summary: The `Summary`, which has its figures.

    Raises:
        InputError: A table is first used after a later run has replaced the folder.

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
        """Whether every capacity and turnaround holds. Transfers that a run keeps always do."""
        return self.summary.overloads == 0 and self.summary.broken_turnarounds == 0

    @cached_property
    def plan(self) -> pd.DataFrame:
        """A row for each flight, with what it requested and what it is given.

        The columns are flight_id, departure, route_id, requested_departure, requested_route_id,
        shift_min, cluster, earliest_departure, latest_departure and cancelled. A flight with a 1
        there has no departure and no route.
        """
        plan = self._table(RUN_PLAN).astype({"cluster": "Int64"})
        cancelled = plan.pop("cancelled").fillna(0).astype("int64")
        return plan.assign(cancelled=cancelled)

    @cached_property
    def loads(self) -> pd.DataFrame:
        """A row for each window of a limit, with its requested and its planned load.

        The columns are location, kind, start, end, capacity, requested_load, planned_load,
        per_min and flow. Fixed windows are listed if a flight enters them, and rolling or occupancy
        windows if they are full or over.
        """
        loads = self._table(LOADS)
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
        self._check_not_replaced()
        summary = self.summary
        day = read_day(self.folder / "day")
        return replace(
            day, name=summary.day_name, _source=summary.source, _edits=tuple(summary.edits)
        )

    def __str__(self) -> str:
        return str(self.summary)

    def __repr__(self) -> str:
        return f"<Run {self.summary.run_id} in {self.folder}>"

    def _repr_html_(self) -> str:
        return self.summary._repr_html_()

    def _table(self, schema: Schema) -> pd.DataFrame:
        self._check_not_replaced()
        [table] = typed_tables([open_table(self.folder / f"{schema.name}.csv", schema)], None)
        rows = table.rows.reset_index(drop=True)
        texts = [column.name for column in schema.columns if column.type == "text"]
        return rows.assign(**{name: restore_texts(rows[name]) for name in texts})

    def _check_not_replaced(self) -> None:
        if read_summary(self.folder).run_id != self.summary.run_id:
            raise InputError(f"{self.folder} now holds a later run. Give each run its own folder.")


def check_destination(out: Path | None) -> None:
    """Only an empty folder or an earlier run may be replaced."""
    check_writable(_runs_folder() / "run")
    if out is None:
        return
    check_writable(out)
    if is_vacant(out):
        return
    try:
        read_summary(out)
    except InputError as error:
        raise InputError(
            f"{out} is neither empty nor an earlier run, so it is left alone. Name another --out."
        ) from error
    if added := foreign_entries(out, RUN_ENTRIES):
        raise InputError(
            f"{out} is an earlier run, but replacing it would delete {min(added)} too. "
            "Move that away, or name another --out."
        )


def save_run(
    summary: Summary,
    day: Day,
    day_files: Mapping[str, bytes],
    plan: pd.DataFrame,
    loads: pd.DataFrame,
    out: Path | None,
) -> Run:
    folder = (out or _runs_folder() / summary.run_id).resolve()
    link = _runs_folder() / f"{summary.run_id}.link"
    try:
        # The place is checked again, since solving has taken a while.
        with whole_folder(folder, lambda: check_destination(out)) as draft:
            # The formats before the third have no cancellations, and no column for them.
            written = plan if summary.format_version > 2 else plan.drop(columns="cancelled")
            for name, table in (("plan", written), ("loads", loads), ("openings", day.openings)):
                if table is not None:
                    (draft / f"{name}.csv").write_bytes(spreadsheet_csv(table).encode())
            write_files(day_files, draft / "day")
            write_whole(draft / SUMMARY_FILE, summary.to_json())
            if out is not None:
                # First, so that the run is listed as soon as it is there.
                write_whole(link, str(folder))
    except KeptAsideError as error:
        write_whole(link, str(error.kept))
        raise
    run = Run(folder, summary)
    # Filling the caches spares reading back what is at hand, and outlasts the folder.
    vars(run).update(plan=plan, loads=loads, day=day)
    return run


def record_seconds(run: Run, seconds: dict[str, float]) -> None:
    """Add the times of the stages that came after the folder was written."""
    run.summary.seconds.update(seconds)
    # Meanwhile the folder may have been removed, or replaced by another command's run.
    with suppress(InputError):
        if read_summary(run.folder).run_id == run.summary.run_id:
            write_whole(run.folder / SUMMARY_FILE, run.summary.to_json())


def record_source(run: Run, source_run_id: str) -> Run:
    """Note which run a new one was made from."""
    summary = replace(run.summary, source_run_id=source_run_id)
    write_whole(run.folder / SUMMARY_FILE, summary.to_json())
    return Run(run.folder, summary)


def list_runs() -> list[Run]:
    """List the runs that were made with this home folder, wherever they were saved.

    Returns:
        Each `Run`, the newest first. One whose folder was moved, deleted or replaced is left out.

    Examples:
        >>> newest = sectorwise.solve(day)
        >>> sectorwise.list_runs()[0].folder == newest.folder
        True
    """
    runs = []
    for entry in _runs_folder().glob("[!.]*"):
        with suppress(InputError):
            runs.append(open_run(entry.stem))
    return sorted(runs, key=lambda run: run.summary.created, reverse=True)


def open_run(run: str | os.PathLike[str]) -> Run:
    """Open a saved run.

    Args:
        run: Its id or its folder.

    Returns:
        The `Run`.

    Raises:
        InputError: There is no such run, its summary is damaged, or a newer Sectorwise wrote it.

    Examples:
        >>> sectorwise.open_run(run.folder).summary.total_shift_min
        132
    """
    folder = Path(run)
    if folder.is_dir():
        return Run(folder.resolve(), read_summary(folder))
    run_id, link = folder.name, _runs_folder() / f"{folder.name}.link"
    folder = Path(link.read_text(encoding="utf-8")) if link.exists() else _runs_folder() / run_id
    if not folder.is_dir() or (summary := read_summary(folder)).run_id != run_id:
        raise InputError(f"There is no run {os.fspath(run)!r}. `sectorwise runs` lists the runs.")
    return Run(folder, summary)


def check_removable(run: Run) -> None:
    check_writable(run.folder)
    if added := foreign_entries(run.folder, RUN_ENTRIES):
        raise InputError(f"Removing {run.folder} would delete {min(added)} too. Move that away.")


def delete_run(run: Run) -> None:
    """It is moved aside first, so that it is never seen half deleted."""
    aside = run.folder.with_name(f".{run.folder.name}.{run.summary.run_id}.removed")
    shutil.rmtree(run.folder.rename(aside))
    (_runs_folder() / f"{run.summary.run_id}.link").unlink(missing_ok=True)


def _runs_folder() -> Path:
    return home_folder() / "runs"

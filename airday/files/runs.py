"""Runs on disk. Each is a folder that stands alone; the home folder keeps a list of them all."""

import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from airday.day import Day
from airday.files.day_files import read_day
from airday.files.summary import SUMMARY_FILE, Summary, read_summary
from airday.hotspots import hotspots_in
from airday.series import window_lengths_min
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
    """A plan with its figures. The tables are read from the run's folder when first used."""

    folder: Path
    summary: Summary

    @property
    def feasible(self) -> bool:
        """Whether every capacity and turnaround holds. Transfers that a run keeps always do."""
        return self.summary.overloads == 0 and self.summary.broken_turnarounds == 0

    @cached_property
    def plan(self) -> pd.DataFrame:
        """A row per flight, as in plan.csv."""
        return self._table(RUN_PLAN).astype({"cluster": "Int64"})

    @cached_property
    def loads(self) -> pd.DataFrame:
        """As in loads.csv: each fixed window in use, and each other that is full or over."""
        loads = self._table(LOADS)
        return loads.assign(per_min=window_lengths_min(loads))

    @property
    def hotspots(self) -> pd.DataFrame:
        """The runs of windows that the plan leaves above capacity, the worst first."""
        return hotspots_in(self.loads, "planned_load")

    @property
    def requested_hotspots(self) -> pd.DataFrame:
        """Those of the request."""
        return hotspots_in(self.loads, "requested_load")

    @property
    def overloads(self) -> pd.DataFrame:
        """The rows of `loads` that the plan leaves above capacity."""
        return self.loads[self.loads["planned_load"] > self.loads["capacity"]]

    @cached_property
    def day(self) -> Day:
        self._check_not_replaced()
        return replace(read_day(self.folder / "day"), name=self.summary.day_name)

    def __str__(self) -> str:
        return str(self.summary)

    def __repr__(self) -> str:
        return f"<Run {self.summary.run_id} in {self.folder}>"

    def _table(self, schema: Schema) -> pd.DataFrame:
        self._check_not_replaced()
        [table] = typed_tables([open_table(self.folder / f"{schema.name}.csv", schema)], None)
        texts = {
            c.name: restore_texts(table.rows[c.name]) for c in schema.columns if c.type == "text"
        }
        return table.rows.assign(**texts).reset_index(drop=True)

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
            for name, table in (("plan.csv", plan), ("loads.csv", loads)):
                (draft / name).write_bytes(spreadsheet_csv(table).encode())
            if day.openings is not None:
                (draft / "openings.csv").write_bytes(spreadsheet_csv(day.openings).encode())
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


def list_runs() -> list[Run]:
    """Newest first. A run whose folder has since been moved, deleted or replaced is left out."""
    runs = []
    for entry in _runs_folder().glob("[!.]*"):
        with suppress(InputError):
            runs.append(open_run(entry.stem))
    return sorted(runs, key=lambda run: run.summary.created, reverse=True)


def open_run(run: str | os.PathLike[str]) -> Run:
    """Open a run by its id, or by its folder."""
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

"""Remove the runs that have grown old, and are no longer needed."""

import math
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from airday.files.runs import Remains, Run, check_removable, delete_run, list_runs
from airday.files.season_runs import SeasonRun, list_any_runs
from airday.files.succession import is_from, needed_by
from airday.files.summary import is_what_if
from airday.system.errors import InputError, require
from airday.system.progress import Progress
from flows.admin.upkeep import graph_if_any, remove_from_graph
from graphdb.network.derived import forget_day
from graphdb.server.connection import Graph
from graphdb.write import removal

DAY_S = 24 * 60 * 60
HAS_RUNS = "MATCH (run:Run {day_id: $day_id}) RETURN count(run) > 0"


class Retention(NamedTuple):
    """`spared` has the old runs that stay, each with its reason."""

    removed: list[str]
    spared: dict[str, str]


def remove_old_runs(
    days: float, progress: Progress, *, inbox: Path | None = None, is_dry_run: bool = False
) -> Retention:
    """Those made more than `days` ago: all, or the inbox's. A day goes with its last run."""
    require(0 <= days < math.inf, f"The age is {days}. Give a number of days, 0 or more.")
    runs, now = list_runs(), datetime.now(UTC)
    own = [run for run in runs if inbox is None or is_from(run.summary, inbox)]
    old: list[Run | SeasonRun] = [
        run
        for run in (list_any_runs() if inbox is None else own)
        if (now - datetime.fromisoformat(run.summary.created)).total_seconds() > days * DAY_S
    ]
    ids = [run.summary.run_id for run in old]
    spared = _unremovable(old)
    dated = [run.summary for run in own if run.summary.date and not is_what_if(run.summary)]
    if inbox is not None and dated:
        spared[max(dated, key=lambda one: str(one.date)).run_id] = "The next day will follow it."
    kept = [run.summary for run in runs if run.summary.run_id not in set(ids) - set(spared)]
    spared = {needed: f"Run {by} needs it." for needed, by in needed_by(kept).items()} | spared
    doomed = [run for run in old if run.summary.run_id not in spared]
    if doomed and not is_dry_run:
        with graph_if_any(progress) as graph, progress.stage("remove"):
            spared |= _remove_each(graph, doomed, runs)
    return Retention(
        [one for one in ids if one not in spared],
        {one: spared[one] for one in ids if one in spared},
    )


def _unremovable(runs: list[Run | SeasonRun]) -> dict[str, str]:
    reasons = {}
    for run in runs:
        try:
            check_removable(Remains(run.folder, run.summary.run_id))
        except InputError as error:
            reasons[run.summary.run_id] = str(error)
    return reasons


def _remove_each(
    graph: Graph | None, doomed: list[Run | SeasonRun], runs: list[Run]
) -> dict[str, str]:
    """Returns the reason for each that the graph will not give up."""
    refused, runs_left = {}, Counter(run.summary.day_id for run in runs)
    for run in reversed(doomed):
        day_id = run.summary.day_id if isinstance(run, Run) else None
        last_of = day_id if day_id is not None and runs_left[day_id] == 1 else None
        try:
            if graph is not None:
                remove_from_graph(graph, run.summary.run_id)
            if graph is not None and last_of and not graph.value(HAS_RUNS, day_id=last_of):
                removal.remove_day(graph, last_of)
        except InputError as error:
            refused[run.summary.run_id] = str(error)
            continue
        delete_run(Remains(run.folder, run.summary.run_id))
        runs_left[day_id or ""] -= 1
        if last_of:
            forget_day(last_of)
    return refused

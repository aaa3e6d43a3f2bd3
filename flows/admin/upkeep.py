"""Keep the graph and the disk in step: put stored runs into the graph, or remove them from both."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from airday.files.runs import Run, check_removable, delete_run, list_runs, open_run, remains_of
from airday.files.season_runs import SeasonRun, list_any_runs, open_season_run
from airday.system.errors import InputError, require
from airday.system.progress import Countdown, Progress
from flows.admin.networks import run_network
from graphdb.network.derived import forget_day
from graphdb.query.questions import day_of_run
from graphdb.season.store import remove_season_run
from graphdb.server.address import own_server
from graphdb.server.connection import Graph, open_graph
from graphdb.server.embedded.server import EmbeddedServer
from graphdb.write import removal
from graphdb.write.ingest import ingest_day
from graphdb.write.write_back import write_run
from sectorwise_analysis.review.review import Review


class Repair(NamedTuple):
    set_aside: Path | None
    runs: list[str]
    left_out: dict[str, str]  # the reason, by the run's id


def restore_runs(runs: Sequence[Run | SeasonRun], progress: Progress) -> None:
    """Each with its day, and its links if it stored them. What the graph has already is kept."""
    with open_graph(progress) as graph, progress.stage("write_back"):
        for run in _oldest_first(runs, progress):
            _restore(graph, run, progress)


def repair_graph(progress: Progress, announce: Callable[[Path], None]) -> Repair:
    """Set the embedded store aside, and fill a new one from the runs that can still be read.

    `announce` is told at once where the old store is, since what follows may be interrupted.
    """
    require(
        own_server() is None,
        "NEO4J_URI names your own server, and only the embedded one can be repaired. Unset it, or "
        "refill your server with `sectorwise db restore`.",
    )
    server, runs = EmbeddedServer(), list_any_runs()
    was_pinned = server.is_pinned()
    repair = Repair(server.set_store_aside(), [], {})
    if repair.set_aside is not None:
        announce(repair.set_aside)
    if was_pinned:
        server.start(progress)
    if runs:
        with open_graph(progress) as graph, progress.stage("write_back"):
            for run in _oldest_first(runs, progress):
                try:
                    _restore(graph, run, progress)
                    repair.runs.append(run.summary.run_id)
                except InputError as error:
                    repair.left_out[run.summary.run_id] = str(error)
    return repair


def _oldest_first(runs: Sequence[Run | SeasonRun], progress: Progress) -> Iterator[Run | SeasonRun]:
    countdown = Countdown(progress, "write_back", len(runs))
    for run in sorted(runs, key=lambda run: run.summary.created):
        yield run
        countdown.tick(run.summary.run_id)


def _restore(graph: Graph, run: Run | SeasonRun, progress: Progress) -> None:
    # Opened anew, so that its tables are let go when it is done.
    if isinstance(run, SeasonRun):
        from flows.season.graph_steps import restore_season_run  # it loads the solver

        restore_season_run(graph, open_season_run(run.folder))
        return
    review = Review(open_run(run.folder))
    require(
        review.run.day.day_id == run.summary.day_id,
        f"The day in {run.folder} has been edited since it was planned. Plan it again.",
    )
    ingest_day(graph, review.traffic)
    if run.summary.options.get("store_links"):
        run_network(graph, review, progress).store()
    write_run(graph, review)


def remove_run(name: str, progress: Progress) -> str:
    """By its folder or its id, even if it is damaged or only in the graph. Returns its id."""
    run, missing = None, None
    try:
        run = remains_of(name)
    except InputError as error:
        missing = error
    if run is not None:
        check_removable(run)
    run_id = name if run is None else run.run_id
    was_held = False
    with graph_if_any(progress) as graph:
        if graph is not None:
            with progress.stage("remove"):
                was_held = remove_from_graph(graph, run_id)
    if missing is not None and not was_held:
        raise missing
    if run is not None:
        delete_run(run)
    return run_id


def remove_from_graph(graph: Graph, run_id: str) -> bool:
    """False if it does not hold the run."""
    if (day_id := day_of_run(graph, run_id)) is not None:
        removal.remove_run(graph, day_id, run_id)
    return day_id is not None or remove_season_run(graph, run_id)


def remove_day(day_id: str, progress: Progress) -> list[str]:
    """With all its runs. Returns the ids of those that were on disk."""
    runs = [run for run in list_runs() if run.summary.day_id == day_id]
    for run in runs:
        check_removable(run)
    with graph_if_any(progress) as graph:
        is_known = bool(runs)
        if graph is not None:
            with progress.stage("remove"):
                is_known |= removal.remove_day(graph, day_id)
    require(is_known, f"There is no day with the id {day_id!r}. `sectorwise runs` lists the ids.")
    for run in runs:
        delete_run(run)
    forget_day(day_id)
    return [run.summary.run_id for run in runs]


@contextmanager
def graph_if_any(progress: Progress) -> Iterator[Graph | None]:
    """Someone who has only used `solve` should not have to download Neo4j."""
    if own_server() is None and not EmbeddedServer().status().password_file.exists():
        yield None
    else:
        with open_graph(progress) as graph:
            yield graph

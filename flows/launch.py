"""Start the services that a flow needs, run it, and stop them."""

from pathlib import Path

from airday.day import Day
from airday.errors import require
from airday.example.generator import example_day
from airday.progress import Progress
from airday.rules import Rules
from airday.runs import Run, open_run
from airday.traffic import Traffic
from flows.aims import LEAST
from flows.job import Job
from flows.options import Aim, Pipeline, stores_links
from flows.orchestrator import starting_prefect
from flows.workers import check_dask
from graphdb.connection import starting_graph
from graphdb.options import Clustering, Linking
from graphdb.sizing import check_fits
from solver.options import Search


def launch_plan(
    day: Day,
    rules: Rules,
    search: Search,
    linking: Linking,
    clustering: Clustering,
    pipeline: Pipeline,
    out: Path | None,
    progress: Progress,
    aim: Aim = LEAST,
) -> Run:
    require(aim.method != "fcfs", "First planned, first served needs no graph. Use `solve`.")
    if aim.earlier is not None:
        open_run(aim.earlier)
    check_dask(pipeline.dask)
    if (stores := stores_links(pipeline, linking)) or clustering.algorithm != "none":
        check_fits(Traffic(day), rules.window_min, linking, clustering.algorithm, stores=stores)
    with starting_prefect() as connect_prefect, starting_graph(progress) as connect_graph:
        job = Job(day, rules, search, progress, aim)
        with progress.stage("start"):
            connect_prefect()
            # Prefect reads its settings on import, so this cannot come sooner.
            from flows.plan import plan_day
            from flows.tasks import Work

            work = Work(job, connect_graph(), linking, clustering, pipeline, out)
        run = plan_day(f"{day.name}-{job.run_id}", work)
    return job.finish(run)


def launch_demo(out: Path | None, progress: Progress) -> Run:
    with progress.stage("example"):
        day = example_day()
    return launch_plan(day, Rules(), Search(), Linking(), Clustering(), Pipeline(), out, progress)

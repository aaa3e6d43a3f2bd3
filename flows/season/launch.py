"""Start the services that a season's flow needs, run it, and stop them."""

from pathlib import Path

from airday.files.season_runs import SeasonRun
from airday.season.season import Season
from airday.system.progress import Progress
from flows.runtime.orchestrator import starting_prefect
from flows.runtime.workers import check_dask
from flows.season.solving import Allocating, SeasonOptions
from flows.season.splitting import Splitting
from graphdb.season.store import holding
from graphdb.server.connection import starting_graph


def launch_season_plan(
    season: Season,
    options: SeasonOptions,
    splitting: Splitting,
    out: Path | None,
    progress: Progress,
) -> SeasonRun:
    check_dask(splitting.dask)
    with starting_prefect() as connect_prefect, starting_graph(progress) as connect_graph:
        allocating = Allocating(season, options, progress)
        with progress.stage("start"):
            connect_prefect()
            # Prefect reads its settings on import, so this cannot come sooner.
            from flows.season.flow import SeasonContext, plan_season

            graph = connect_graph()
        with holding(graph, allocating.timetable, allocating.run_id) as stored:
            context = SeasonContext(allocating, stored, splitting, out)
            run = plan_season(f"{season.name}-{allocating.run_id}", context)
    return allocating.finish(run)

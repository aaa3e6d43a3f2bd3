"""Start the services that a flow needs, run it, and stop them."""

from pathlib import Path

from airday.day.day import Day
from airday.example.generator import example_day
from airday.files.runs import Run
from airday.system.errors import require
from airday.system.given import Given
from airday.system.progress import Progress
from flows.options.groups import crew_of, stores_links
from flows.options.run_options import RunOptions
from flows.planning.configuring import choose_openings
from flows.planning.planning_run import PlanningRun, check_priced, search_time_share
from flows.planning.prices import prices_for
from flows.planning.replanning import start_of
from flows.runtime.orchestrator import starting_prefect
from flows.runtime.workers import check_dask
from graphdb.network.own_clusters import listed_communities
from graphdb.network.own_links import check_own_links, priced_as
from graphdb.network.sizing import check_fits
from graphdb.options import is_listed
from graphdb.server.connection import starting_graph

CONFIGURING_TIME_SHARE = 0.8


def launch_plan(day: Day, options: RunOptions, out: Path | None, progress: Progress) -> Run:
    options = options.settled()
    aim, linking, clusters = options.aim, options.linking, options.clustering.clusters
    algorithm = options.clustering.algorithm if clusters is None else "own"
    require(aim.method == "optimise", "First planned, first served needs no graph. Use `solve`.")
    if aim.objective == "cost":
        check_priced(day)
    check_dask(options.pipeline.dask)
    start = start_of(day, options)
    traffic = start.traffic
    _ = traffic.limits  # a day with too many counts is refused before any service starts
    listed, warnings = None, list[str]()
    if is_listed(clusters):
        listed, warnings = listed_communities(clusters or "", traffic.day)
        if not isinstance(clusters, Given):  # the record must hold from any folder
            options = options.with_values(clusters=str(Path(str(clusters)).resolve()))
        algorithm = "none"
    stores = stores_links(options.pipeline, linking)
    if is_linked := stores or algorithm != "none":
        check_own_links(linking.links, traffic.day)
    openings = None
    if aim.configure:
        time_share = CONFIGURING_TIME_SHARE * search_time_share(aim)
        openings = choose_openings(traffic, options, time_share, progress)
        traffic = openings.traffic
    prices = None
    if is_linked:
        crew = crew_of(options.pipeline)
        prices = prices_for(priced_as(linking), traffic, options.rules, crew, progress)
        if linking.links is None:
            check_fits(traffic, options.rules, linking, algorithm, prices, stores=stores)
    with starting_prefect() as connect_prefect, starting_graph(progress) as connect_graph:
        planning = PlanningRun(traffic, options, progress, openings, start)
        with progress.stage("start"):
            connect_prefect()
            # Prefect reads its settings on import, so this cannot come sooner.
            from flows.plan import plan_day
            from flows.tasks import FlowContext

            context = FlowContext(planning, connect_graph(), prices, out, listed, warnings)
        run = plan_day(f"{day.name}-{planning.run_id}", context)
    return planning.finish(run)


def launch_demo(out: Path | None, progress: Progress) -> Run:
    with progress.stage("example"):
        day = example_day(real_limits=True, costs=True, transfers=True)
    return launch_plan(day, RunOptions(), out, progress)

"""The commands that make a plan: demo, plan and solve."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from airday.rules import Rules
from airday.system.progress import Progress
from flows.planning.options import Aim, Method, Pipeline
from graphdb.options import Clustering, Linking
from sectorwise.cli import options as shared
from sectorwise.cli.days import load_day
from sectorwise.cli.display import shown_progress
from sectorwise.cli.runs import conclude
from solver.options import Search

if TYPE_CHECKING:
    from airday.day import Day


def demo(out: shared.Out = None, json: shared.Json = False) -> None:
    """Make a small example day, and plan it through the whole pipeline."""
    from airday.files.runs import check_destination
    from flows.launch import launch_demo

    check_destination(out)
    with shown_progress() as progress:
        run = launch_demo(out, progress)
    conclude(run, json)


def plan(
    day: shared.DayArgument,
    out: shared.Out = None,
    criterion: shared.Criterion = Linking.criterion,
    congestion: shared.Congestion = Linking.congestion,
    expected_load: shared.ExpectedLoad = False,
    min_shared: shared.MinShared = Linking.min_shared,
    airport_links: shared.AirportLinks = False,
    clustering: shared.ClusteringAlgorithm = Clustering.algorithm,
    min_cluster: shared.MinCluster = Clustering.min_cluster,
    reconcile: Annotated[
        bool, Option(help="Without it, stop as the paper does: clusters alone, overloads and all.")
    ] = Pipeline.reconcile,
    workers: shared.Workers = None,
    dask: shared.Dask = None,
    store_links: Annotated[
        bool | None,
        Option(
            "--store-links/--no-store-links",
            help="Keep the links in the graph.  [default: for criteria 1 and 2]",
        ),
    ] = None,
    window: shared.Window = Rules.window_min,
    turnaround: shared.Turnaround = Rules.turnaround_min,
    shift: shared.Shift = Rules.shift,
    delay_only: shared.DelayOnly = False,
    reroute: shared.Reroute = True,
    what_if: shared.WhatIf = None,
    earlier: shared.Earlier = None,
    robust: shared.Robust = False,
    robust_share: shared.RobustShare = Aim.robust_share,
    gap: shared.Gap = None,
    time_limit: shared.TimeLimit = None,
    seed: shared.Seed = Search.seed,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Plan a day through the graph, its clusters and reconciliation."""
    options = (
        Rules(
            window_min=window,
            turnaround_min=turnaround,
            shift=shift,
            delay_only=delay_only,
            reroute=reroute,
        ),
        shared.search_of(gap, time_limit, seed),
        Linking(
            criterion=criterion,
            congestion=congestion,
            expected_load=expected_load,
            min_shared=min_shared,
            airport_links=airport_links,
        ),
        Clustering(algorithm=clustering, min_cluster=min_cluster),
        Pipeline(reconcile=reconcile, workers=workers, store_links=store_links, dask=dask),
    )
    aim = Aim(earlier=earlier, robust=robust, robust_share=robust_share)
    with shown_progress() as progress:
        loaded = _read(day, date_order, what_if, seed, out, progress)
        from flows.launch import launch_plan

        run = launch_plan(loaded, *options, out, progress, aim)
    conclude(run, json)


def solve(
    day: shared.DayArgument,
    out: shared.Out = None,
    method: Annotated[
        Method, Option(help="fcfs: ground delay only, first planned, first served, with no window.")
    ] = Aim.method,
    window: shared.Window = Rules.window_min,
    turnaround: shared.Turnaround = Rules.turnaround_min,
    shift: shared.Shift = Rules.shift,
    delay_only: shared.DelayOnly = False,
    reroute: shared.Reroute = True,
    what_if: shared.WhatIf = None,
    earlier: shared.Earlier = None,
    robust: shared.Robust = False,
    robust_share: shared.RobustShare = Aim.robust_share,
    gap: shared.Gap = None,
    time_limit: shared.TimeLimit = None,
    seed: shared.Seed = Search.seed,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Plan a day in one piece, starting no service."""
    rules = Rules(
        window_min=window,
        turnaround_min=turnaround,
        shift=shift,
        delay_only=delay_only,
        reroute=reroute,
    )
    search = shared.search_of(gap, time_limit, seed)
    aim = Aim(earlier=earlier, robust=robust, robust_share=robust_share, method=method)
    with shown_progress() as progress:
        loaded = _read(day, date_order, what_if, seed, out, progress)
        from flows.planning.solving import solve_day

        run = solve_day(loaded, rules, search, aim, out, progress)
    conclude(run, json)


def _read(
    day: Path,
    date_order: shared.Dates,
    what_if: Path | None,
    seed: int,
    out: Path | None,
    progress: Progress,
) -> "Day":
    """Every mistake in the input shows here, before any service starts."""
    with progress.stage("read"):
        from airday.files.runs import check_destination
        from airday.what_if import edited_day, read_what_if

        check_destination(out)
        loaded = load_day(day, date_order)
        if what_if is not None:
            loaded = edited_day(loaded, read_what_if(what_if), str(what_if), seed)
        progress.advanced("read", f"{len(loaded.flights):,} flights, {len(loaded.routes):,} routes")
    return loaded

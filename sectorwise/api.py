"""The functions of the public API."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from airday.day import Day as Day
from airday.example.generator import example_day as example_day
from airday.files.day_files import day_from_frames as day_from_frames
from airday.files.day_files import read_day as read_day
from airday.files.day_files import read_delays
from airday.files.plan_files import GivenPlan, read_plan
from airday.files.runs import Run as Run
from airday.files.runs import check_destination
from airday.files.runs import list_runs as list_runs
from airday.files.runs import open_run as open_run
from airday.files.summary import Summary as Summary
from airday.files.what_if_files import read_what_if
from airday.importers.account import Account as Account
from airday.importers.importer import Imported as Imported
from airday.importers.importer import import_files
from airday.importers.options import Importing, Source
from airday.plan_checks import Verdict as Verdict
from airday.plan_checks import judge
from airday.rules import Rules
from airday.series import step_warnings
from airday.system.progress import Progress
from airday.traffic import Traffic
from airday.what_if import edited_day
from flows.admin import upkeep
from flows.launch import launch_plan
from flows.launch_study import launch_study
from flows.planning.capacity_value import CapacityValue as CapacityValue
from flows.planning.capacity_value import capacity_value
from flows.planning.curves import co2_table, sector_table
from flows.planning.options import CURVE_CO2_PRICES, CURVE_COSTS, Aim, Pipeline
from flows.planning.run_options import RunOptions, study_options
from flows.planning.solving import solve_day
from graphdb.connection import open_graph
from graphdb.options import Clustering, Linking
from graphdb.questions import answer
from sectorwise_analysis.delays import Delays, delays_from
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.review.comparison import Comparison as Comparison
from sectorwise_analysis.review.comparison import compare_runs
from sectorwise_analysis.review.fairness import Fairness as Fairness
from sectorwise_analysis.review.fairness import fairness_of
from sectorwise_analysis.review.reasons import Explanation as Explanation
from sectorwise_analysis.review.reasons import explain_flight
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.simulation import Simulation as Simulation
from sectorwise_analysis.simulation import simulate_plan
from sectorwise_analysis.study.options import Experiment
from sectorwise_analysis.study.report import Study as Study
from solver.options import Search

if TYPE_CHECKING:
    import networkx
    import py2neo

PathLike = str | os.PathLike[str]


def solve(
    day: Day | PathLike,
    *,
    rules: Rules = Rules(),
    search: Search = Search(),
    aim: Aim = Aim(),
    out: PathLike | None = None,
) -> Run:
    """Plan the whole day in one piece, starting no service.

    The run is saved in `out`, or else in the home folder. A day that cannot be met still gets
    its best plan: see `Run.feasible`.
    """
    folder = _destination(out)
    return solve_day(
        _day(day, rules), RunOptions(rules=rules, search=search, aim=aim), folder, Progress()
    )


def plan(
    day: Day | PathLike,
    *,
    rules: Rules = Rules(),
    search: Search = Search(),
    linking: Linking = Linking(),
    clustering: Clustering = Clustering(),
    pipeline: Pipeline = Pipeline(),
    aim: Aim = Aim(),
    out: PathLike | None = None,
) -> Run:
    """Plan the day through the whole pipeline, and leave the day and the run in the graph."""
    folder = _destination(out)
    options = RunOptions(
        rules=rules,
        search=search,
        aim=aim,
        linking=linking,
        clustering=clustering,
        pipeline=pipeline,
    )
    return launch_plan(_day(day, rules), options, folder, Progress())


def sector_curve(
    day: Day | PathLike,
    *,
    costs: Sequence[float] = CURVE_COSTS,
    rules: Rules = Rules(),
    search: Search = Search(),
) -> pd.DataFrame:
    """Open sector-hours against shift: a row, and a saved run, for each cost of a sector-hour."""
    return sector_table(_day(day, rules), costs, RunOptions(rules=rules, search=search), Progress())


def co2_curve(
    day: Day | PathLike,
    *,
    prices: Sequence[float] = CURVE_CO2_PRICES,
    rules: Rules = Rules(),
    search: Search = Search(),
) -> pd.DataFrame:
    """Shift against CO2: a row, and a saved run, for the least shift and for each price of a tonne.

    Every row's `cost_eur` is at the prices in `rules`.
    """
    return co2_table(_day(day, rules), prices, RunOptions(rules=rules, search=search), Progress())


def what_if(day: Day | PathLike, changes: PathLike | Mapping[str, Any], *, seed: int = 0) -> Day:
    """The day as a what-if changes it. That is a TOML file, or a dictionary with the same keys."""
    if isinstance(changes, Mapping):
        return edited_day(_day(day), changes, "what-if", Search(seed=seed).seed)
    return edited_day(
        _day(day), read_what_if(Path(changes)), os.fspath(changes), Search(seed=seed).seed
    )


def explain(run: Run | PathLike, flight_id: str) -> Explanation:
    """What rules out a flight's request, and its next best trajectories."""
    return explain_flight(_review(run), flight_id)


def value_capacity(run: Run | PathLike, *, verify: int = 0) -> CapacityValue:
    """Where one more flight would save the most shift. Solves again for the top `verify` hours."""
    return capacity_value(_review(run), verify, Progress())


def fairness(run: Run | PathLike) -> Fairness:
    """The shift that each operator bears, and the spread between them."""
    return fairness_of(_review(run))


def compare(a: Run | PathLike, b: Run | PathLike) -> Comparison:
    """The totals, flights, hotspots and operators that differ between two runs."""
    return compare_runs(_review(a), _review(b))


def check(
    day: Day | PathLike, plan: pd.DataFrame | PathLike | None = None, *, rules: Rules = Rules()
) -> Verdict:
    """Judge a plan with the columns flight_id, departure and route_id, or else the request.

    Raises InputError for a plan that is not one for this day: a flight is missing, on a route of
    other airports, beyond the window, or changed although it is pinned.
    """
    traffic = Traffic(_day(day, rules), rules.every_min)
    if plan is None:
        return judge(traffic, traffic.request, rules)
    return judge(traffic, _plan(plan, traffic, rules.window_min).plan, rules)


def simulate(
    day: Day | PathLike,
    plan: pd.DataFrame | PathLike,
    *,
    sampling: Sampling = Sampling(),
    delays: pd.DataFrame | PathLike | None = None,
    turnaround_min: int = Rules.turnaround_min,
    every_min: int | None = None,
) -> Simulation:
    """The strategic, tactical and actual violations of any plan for the day.

    `delays` takes the place of the day's delay table. With neither, a distribution is assumed.
    `turnaround_min` and `every_min` are as in Rules.
    """
    rules = Rules(turnaround_min=turnaround_min, every_min=every_min)
    traffic = Traffic(_day(day, rules), every_min)
    given = _plan(plan, traffic, None)
    distribution = _delays(traffic.day, delays)
    return simulate_plan(
        traffic, given.plan, distribution, sampling, rules.turnaround_min, given.cluster
    )


def study(
    day: Day | PathLike,
    *,
    experiment: Experiment = Experiment(),
    sampling: Sampling = Sampling(),
    delays: pd.DataFrame | PathLike | None = None,
    rules: Rules = Rules(),
    search: Search = Search(),
    linking: Linking = Linking(),
    min_cluster: int = Clustering.min_cluster,
    workers: int | None = None,
    dask: str | None = None,
    out: PathLike | None = None,
) -> Study:
    """Run the paper's experiment, or resume it. Each scenario sets the linking's criterion."""
    options = study_options(
        experiment=experiment,
        sampling=sampling,
        rules=rules,
        search=search,
        linking=linking,
        min_cluster=min_cluster,
        workers=workers,
        dask=dask,
    )
    loaded, folder = _day(day, rules), None if out is None else Path(out)
    return launch_study(loaded, _delays(loaded, delays), options, folder, Progress())


def import_day(
    source: Source,
    *files: PathLike,
    out: PathLike,
    importing: Importing = Importing(),
    replace: bool = False,
) -> Imported:
    """Make a day folder from so6 files, a NEST folder, the R&D archive or a schedule.

    Look at the result's `account`, and at the warnings in it.
    """
    return import_files(source, files, Path(out), importing, Progress(), replace=replace)


def query(cypher: str, parameters: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Run read-only Cypher, or a named query. $run_id and $day_id default to the newest run's."""
    with open_graph(Progress()) as graph:
        return answer(graph, cypher, parameters or {}).infer_objects()


def network(
    run: Run | PathLike,
    *,
    flight_id: str | None = None,
    cluster: int | None = None,
    linking: Linking | None = None,
) -> "networkx.Graph[str]":
    """The interaction network of a run's day: all of it, a flight's neighbourhood, or a cluster.

    Nodes are flight ids, with what the plan did to each. The links are derived in Neo4j as they
    were for the run, unless `linking` says otherwise.
    """
    from flows.admin.exporting import network_of

    return network_of(_review(run), flight_id, cluster, linking, Progress())


def subgraph(
    run: Run | PathLike, *, flight_id: str | None = None, cluster: int | None = None
) -> "py2neo.Subgraph":
    """One flight, a cluster or all flights, with the sector-hours that they request.

    The py2neo objects are copies, and are not bound to the database.
    """
    from graphdb.notebook import check_choice, flights_and_hours

    check_choice(review := _review(run), flight_id, cluster)
    with open_graph(Progress()) as graph:
        return flights_and_hours(graph, review, flight_id, cluster)


def export(
    run: Run | PathLike,
    out: PathLike,
    *,
    flight_id: str | None = None,
    cluster: int | None = None,
    replace: bool = False,
) -> None:
    """Write a run to a .graphml, .geojson, .parquet or .xlsx file."""
    from flows.admin.exporting import export_run

    export_run(_review(run), Path(out), flight_id, cluster, Progress(), replace=replace)


def remove_run(run: Run | PathLike) -> None:
    """Remove a run from the graph and the disk."""
    upkeep.remove_run(os.fspath(run.folder if isinstance(run, Run) else run), Progress())


def remove_day(day_id: str) -> None:
    """Remove a day from the graph, and all its runs from the graph and the disk."""
    upkeep.remove_day(day_id, Progress())


def _review(run: Run | PathLike) -> Review:
    return Review(run if isinstance(run, Run) else open_run(run))


def _day(day: Day | PathLike, rules: Rules = Rules()) -> Day:
    if not isinstance(day, Day):
        day = read_day(day)
        _warn(day.warnings)
    _warn(step_warnings(day, rules.every_min))
    return day


def _plan(source: pd.DataFrame | PathLike, traffic: Traffic, window_min: int | None) -> GivenPlan:
    given = read_plan(_table(source), traffic, window_min)
    _warn(given.warnings)
    return given


def _table(source: pd.DataFrame | PathLike) -> pd.DataFrame | Path:
    return source if isinstance(source, pd.DataFrame) else Path(source)


def _delays(day: Day, source: pd.DataFrame | PathLike | None) -> Delays:
    table, doubts = (day.delays, []) if source is None else read_delays(_table(source))
    _warn(doubts)
    return delays_from(table)


def _warn(doubts: Iterable[str]) -> None:
    """About input that was read here, which the caller would otherwise never see."""
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=4)


def _destination(out: PathLike | None) -> Path | None:
    folder = None if out is None else Path(out)
    check_destination(folder)
    return folder

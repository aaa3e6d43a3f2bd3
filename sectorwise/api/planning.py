"""The public functions that plan a day, once or many times."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from airday.day.day import Day
from airday.files.runs import Run
from airday.plans.rules import Rules
from airday.system.progress import Progress
from flows.launch import launch_plan
from flows.options.groups import CURVE_CO2_PRICES, CURVE_COSTS, Aim, Pipeline
from flows.options.run_options import RunOptions, study_options
from flows.planning.curves import co2_table, sector_table
from flows.planning.solving import solve_day
from flows.study.launch import launch_study
from graphdb.options import Clustering, Linking
from sectorwise.api.arguments import PathLike, as_day, as_delays, as_destination
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.study.options import Experiment
from sectorwise_analysis.study.report import Study
from solver.core.options import Search


def solve(
    day: Day | PathLike,
    *,
    rules: Rules = Rules(),
    search: Search = Search(),
    aim: Aim = Aim(),
    workers: int | None = None,
    out: PathLike | None = None,
    name: str | None = None,
) -> Run:
    """Give each flight a route and a departure minute, so that every capacity holds.

    This is the quickest way to a plan: it takes the day in one piece, and starts no server.

    Args:
        day: A `Day`, or its folder or workbook.
        rules: The `Rules`: what may be done to a flight, and how the change is measured.
        search: The `Search`: how long to look for a better plan.
        aim: The `Aim`: what to minimise. By default that is the total shift.
        workers: How many cores to use, by default all. The plan is the same for any number.
        out: The folder to save the run in, which must be new, empty or an earlier run's. By
            default the run goes into Sectorwise's home folder.
        name: What to call the run, wherever runs are listed.

    Returns:
        The saved `Run`. If no plan fits the capacities, it has the one with the least excess that
        was found, and its `feasible` is False.

    Raises:
        InputError: The day cannot be read, it lacks the data that `aim` needs, or `out` holds
            other files.

    Examples:
        >>> day = sectorwise.example_day(flights=500)
        >>> run = sectorwise.solve(day, search=sectorwise.Search(gap=0))
        >>> run.summary.requested_overloads, run.summary.overloads, run.summary.total_shift_min
        (35, 0, 132)
    """
    folder = as_destination(out)
    options = RunOptions(
        rules=rules, search=search, aim=aim, pipeline=Pipeline(workers=workers), name=name
    )
    return solve_day(as_day(day, options, "solve"), options, folder, Progress())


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
    name: str | None = None,
) -> Run:
    """Plan a day cluster by cluster, and leave the day and the run in the graph for `query`.

    It links the flights that compete, splits them into clusters, solves each, and reconciles the
    results into one plan. It starts Neo4j and Prefect for that, so it takes longer than `solve`.

    Args:
        day: A `Day`, or its folder or workbook.
        rules: The `Rules`: what may be done to a flight, and how the change is measured.
        search: The `Search`: how long to look for a better plan.
        linking: The `Linking`: which flights count as competing, or your own links.
        clustering: The `Clustering`: how the linked flights are split, or your own clusters.
        pipeline: The `Pipeline`: where the clusters are solved, and whether they are reconciled.
        aim: The `Aim`: what to minimise. By default that is the total shift.
        out: The folder to save the run in, as for `solve`.
        name: What to call the run, wherever runs are listed.

    Returns:
        The saved `Run`. Its `plan` gives each flight's cluster.

    Raises:
        InputError: The day cannot be read, it lacks the data that `aim` needs, or `out` holds
            other files.
        SectorwiseError: Neo4j, Prefect or Dask cannot be started or reached.

    Examples:
        >>> planned = sectorwise.plan(day)
        >>> planned.feasible, planned.summary.links > 0
        (True, True)
    """
    folder = as_destination(out)
    options = RunOptions(
        rules=rules,
        search=search,
        aim=aim,
        linking=linking,
        clustering=clustering,
        pipeline=pipeline,
        name=name,
    )
    return launch_plan(as_day(day, options, "plan"), options, folder, Progress())


def sector_curve(
    day: Day | PathLike,
    *,
    costs: Sequence[float] = CURVE_COSTS,
    rules: Rules = Rules(),
    search: Search = Search(),
) -> pd.DataFrame:
    """Find how much shift more open sectors save, by choosing the sectors at several costs.

    Args:
        day: A `Day` with configurations and staffing, or its folder or workbook.
        costs: What it costs to keep one sector open for an hour, in minutes of shift. The day is
            planned once for each.
        rules: The `Rules` of every plan.
        search: The `Search` of every plan.

    Returns:
        A row for each cost, the lowest first: sector_hour_cost, open_sector_hours,
        total_shift_min, changed, excess, and the run_id of its saved run.

    Raises:
        InputError: The day has no configurations or staffing, or `costs` is empty or out of range.

    Examples:
        >>> staffed = sectorwise.example_day(flights=100, units=True)
        >>> sectorwise.sector_curve(staffed, costs=[1, 3])[["sector_hour_cost", "excess"]]
           sector_hour_cost  excess
        0                 1       0
        1                 3       0
    """
    options = RunOptions(rules=rules, search=search, aim=Aim(configure=True))
    return sector_table(as_day(day, options, "curve"), costs, options, Progress())


def co2_curve(
    day: Day | PathLike,
    *,
    prices: Sequence[float] = CURVE_CO2_PRICES,
    rules: Rules = Rules(),
    search: Search = Search(),
) -> pd.DataFrame:
    """Find how much shift it takes to save CO2, by planning at several prices of CO2.

    Args:
        day: A `Day` whose routes have fuel_kg, or its folder or workbook.
        prices: Euros for a tonne of CO2. The day is planned for the least cost at each.
        rules: The `Rules` of every plan. Each row's cost_eur is at their prices, so that the rows
            can be compared.
        search: The `Search` of every plan.

    Returns:
        A row for the plan with the least shift, then one for each price: objective, co2_price,
        total_shift_min, extra_co2_kg, extra_fuel_kg, cost_eur, changed, excess, and the run_id of
        its saved run.

    Raises:
        InputError: A route has no fuel_kg, or `prices` is empty or out of range.

    Examples:
        >>> priced = sectorwise.example_day(flights=100, costs=True)
        >>> sectorwise.co2_curve(priced, prices=[500])[["objective", "co2_price"]]
          objective  co2_price
        0     shift        NaN
        1      cost      500.0
    """
    options = RunOptions(rules=rules, search=search)
    return co2_table(as_day(day, options, "curve"), prices, options, Progress())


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
    """Compare ways of clustering a day, as Zaoli, Scaini and Castelli did, and write a report.

    It starts Neo4j and Prefect. Called again with the same arguments, it keeps the runs that are
    finished and makes the rest.

    Args:
        day: A `Day`, or its folder or workbook.
        experiment: The `Experiment`: which ways to try, your own among them, and how often.
        sampling: The `Sampling`: how each plan is tried against random delays.
        delays: A table of delays to draw from, or its file, as for `simulate`.
        rules: The `Rules` of every plan.
        search: The `Search` of every plan. It may have no time limit.
        linking: The `Linking`, apart from its criterion and links: each scenario has a criterion.
        min_cluster: The fewest flights that make a cluster, as in `Clustering`.
        workers: How many clusters to solve at once, by default one for each core.
        dask: The address of a Dask scheduler, whose workers then solve the clusters.
        out: The study's folder, which must be new, empty or the one to resume. By default it is
            in Sectorwise's home folder.

    Returns:
        The finished `Study`.

    Raises:
        InputError: The day cannot be read, `search` has a time limit, or `out` holds other files
            or a study with other options.
        SectorwiseError: Neo4j, Prefect or Dask cannot be started or reached.

    Examples:
        >>> once = sectorwise.Experiment(runs=1, scenarios=("louvain:1",))
        >>> studied = sectorwise.study(day, experiment=once, sampling=sectorwise.Sampling(draws=20))
        >>> studied.report.name
        'report.html'
    """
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
    loaded, folder = as_day(day, options, "study"), None if out is None else Path(out)
    return launch_study(loaded, as_delays(loaded, delays), options, folder, Progress())

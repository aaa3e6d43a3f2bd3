"""The public functions that allocate a season's slots, and check an allocation."""

import numpy as np
import pandas as pd

from airday.files.season_runs import SeasonRun
from airday.season.judging import SeasonVerdict, judge_allocation
from airday.season.options import Method, SeasonRules
from airday.season.season import Season
from airday.season.timetable import Timetable
from airday.system.progress import Progress
from flows.season import solving
from flows.season.launch import launch_season_plan
from flows.season.splitting import Splitting
from graphdb.options import Algorithm
from sectorwise.api.arguments import PathLike, as_allocation, as_destination, as_season
from solver.core.options import Search


def solve_season(
    season: Season | PathLike,
    *,
    rules: SeasonRules = SeasonRules(),
    search: Search = Search(),
    method: Method = "optimise",
    workers: int | None = None,
    out: PathLike | None = None,
    name: str | None = None,
) -> SeasonRun:
    """Move or refuse series of slots, so that every airport's limits hold on every date.

    Args:
        season: A `Season`, or its folder or workbook.
        rules: The `SeasonRules`: how far a series may move, and whether classes count.
        search: The `Search`: how long to look for a better allocation of each class.
        method: "optimise" allocates the whole network at once. With "by-airport" each airport
            allocates its own ends of the series alone, as is done today.
        workers: How many cores to use, by default all. The result is the same for any number.
        out: The folder to save the run in, as for `solve`.
        name: What to call the run, wherever runs are listed.

    Returns:
        The saved `SeasonRun`.

    Raises:
        InputError: The season cannot be read, or `out` holds other files.

    Examples:
        >>> season = sectorwise.example_season(series=200)
        >>> summary = sectorwise.solve_season(season, search=sectorwise.Search(gap=0)).summary
        >>> summary.overloads, summary.gap["other"]
        (0, 0.0)
    """
    folder = as_destination(out)
    options = solving.SeasonOptions(
        rules=rules, search=search, method=method, workers=workers, name=name
    )
    return solving.solve_season(as_season(season), options, folder, Progress())


def plan_season(
    season: Season | PathLike,
    *,
    rules: SeasonRules = SeasonRules(),
    search: Search = Search(),
    clustering: Algorithm = Splitting.algorithm,
    min_cluster: int = Splitting.min_cluster,
    workers: int | None = None,
    dask: str | None = None,
    out: PathLike | None = None,
    name: str | None = None,
) -> SeasonRun:
    """Allocate a season cluster by cluster, and leave it and the run in the graph for `query`.

    It starts Neo4j and Prefect, so it takes longer than `solve_season`, and is as good.

    Args:
        season: A `Season`, or its folder or workbook.
        rules: The `SeasonRules`: how far a series may move, and whether classes count.
        search: The `Search`: how long to look for a better allocation of each class.
        clustering: "louvain" or "infomap" splits each class's competing series. "none" does not.
        min_cluster: The fewest series that make a cluster.
        workers: How many clusters to solve at once, by default one for each core.
        dask: The address of a Dask scheduler, whose workers then solve the clusters.
        out: The folder to save the run in, as for `solve`.
        name: What to call the run, wherever runs are listed.

    Returns:
        The saved `SeasonRun`.

    Raises:
        InputError: The season cannot be read, or `out` holds other files.
        SectorwiseError: Neo4j, Prefect or Dask cannot be started or reached.

    Examples:
        >>> planned = sectorwise.plan_season(sectorwise.example_season(series=200))
        >>> planned.summary.feasible
        True
    """
    folder, splitting = (
        as_destination(out),
        Splitting(algorithm=clustering, min_cluster=min_cluster, dask=dask),
    )
    options = solving.SeasonOptions(rules=rules, search=search, workers=workers, name=name)
    return launch_season_plan(as_season(season), options, splitting, folder, Progress())


def check_season(
    season: Season | PathLike,
    allocation: pd.DataFrame | PathLike | None = None,
    *,
    rules: SeasonRules = SeasonRules(),
) -> SeasonVerdict:
    """Judge an allocation by the rules, or the requests if there is none.

    Args:
        season: A `Season`, or its folder or workbook.
        allocation: A table with series_id, status and displacement_min, or its file.
        rules: The `SeasonRules` that it was made with.

    Returns:
        The `SeasonVerdict`.

    Raises:
        InputError: The allocation lacks a series, or does to one what the rules forbid.

    Examples:
        >>> allocated = sectorwise.solve_season(sectorwise.example_season(series=200))
        >>> sectorwise.check_season(allocated.season, allocated.allocation).feasible
        True
    """
    timetable = Timetable(as_season(season), rules)
    if allocation is None:
        return judge_allocation(timetable, np.zeros_like(timetable.rank))
    return judge_allocation(timetable, as_allocation(allocation, timetable))

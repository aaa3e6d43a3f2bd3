"""The public functions that export runs, and remove them."""

import datetime
import os
import warnings
from pathlib import Path

from airday.files.runs import Run
from airday.files.season_runs import SeasonRun, open_any_run
from airday.system.errors import require
from airday.system.progress import Progress
from flows.admin import retention, upkeep
from sectorwise.api.arguments import PathLike


def export(
    run: Run | PathLike,
    out: PathLike,
    *,
    flight_id: str | None = None,
    cluster: int | None = None,
    replace: bool = False,
    operator: str | None = None,
    airport: str | None = None,
    date: datetime.date | None = None,
) -> None:
    """Write a run to a file for another program.

    Args:
        run: A `Run` or a `SeasonRun`, or its id or folder.
        out: The file, whose ending decides the format: .xlsx, .parquet, .geojson, .graphml or .mps.
            GraphML holds the network of competing flights, and starts Neo4j. MPS holds the run's
            whole model, for another solver, whose solution `adopt` takes. A season's run goes to
            .xlsx or .parquet, and its replies as SCR messages to .scr, or a file each to .zip.
        flight_id: For GraphML, take only this flight and those that it is linked to.
        cluster: For GraphML, take only the cluster with this number.
        replace: Replace the file if it exists.
        operator: Take only this operator's flights, and name no other. Not for GraphML or MPS.
        airport: For a season's replies, take only this airport's.
        date: Write this date of a season's run to a .csv, as a schedule for `import_day`.

    Raises:
        InputError: There is no such run, flight, cluster or operator, the ending is unknown, or
            the file exists. For MPS, the model is too large, or cannot state the run's aim.
        SectorwiseError: For GraphML, Neo4j cannot be started or reached.

    Examples:
        >>> import pandas
        >>> sectorwise.export(run, "plan.parquet")
        >>> len(pandas.read_parquet("plan.parquet"))
        500
    """
    from flows.admin.exporting import export_date, export_run

    opened, progress = open_any_run(run), Progress()
    if date is None:
        export_run(
            opened,
            Path(out),
            flight_id,
            cluster,
            progress,
            replace=replace,
            operator=operator,
            airport=airport,
        )
        return
    require(type(date) is datetime.date, f"The date is {date!r}. Give a datetime.date.")
    require(
        isinstance(opened, SeasonRun) and (flight_id, cluster, airport) == (None, None, None),
        "`date` is for a season's run, and goes with no flight_id, cluster or airport.",
    )
    assert isinstance(opened, SeasonRun)
    for warning in export_date(opened, date, Path(out), operator, replace=replace)[1]:
        warnings.warn(warning, stacklevel=2)


def remove_run(run: Run | PathLike) -> None:
    """Delete a run's folder, and take the run out of the graph.

    Args:
        run: A `Run` or a `SeasonRun`, or its id or folder.

    Raises:
        InputError: There is no such run, or its folder also holds files of your own.
        SectorwiseError: There is a graph, and Neo4j cannot be started or reached.

    Examples:
        >>> spare = sectorwise.solve(day)
        >>> sectorwise.remove_run(spare)
        >>> spare.folder.exists()
        False
    """
    upkeep.remove_run(os.fspath(run), Progress())


def remove_day(day_id: str) -> None:
    """Delete every run of a day, and take the day out of the graph. The day's own files stay.

    Args:
        day_id: The `day_id` of a `Day`, or of a run's `Summary`.

    Raises:
        InputError: There is no such day, or a run's folder also holds files of your own.
        SectorwiseError: There is a graph, and Neo4j cannot be started or reached.

    Examples:
        >>> spare = sectorwise.solve(sectorwise.example_day(flights=100))
        >>> sectorwise.remove_day(spare.summary.day_id)
        >>> spare.folder.exists()
        False
    """
    upkeep.remove_day(day_id, Progress())


def remove_old_runs(days: float, *, dry_run: bool = False) -> list[str]:
    """Delete the runs that were made longer ago than some days, from the disk and the graph.

    One stays if a younger run follows it or was made from it, or if its folder holds files of
    your own.

    Args:
        days: The age above which a run is deleted.
        dry_run: Delete nothing, and only say what would go.

    Returns:
        The ids of the runs that are deleted.

    Raises:
        InputError: `days` is negative.
        SectorwiseError: There is a graph, and Neo4j cannot be started or reached.

    Examples:
        >>> sectorwise.remove_old_runs(3650, dry_run=True)
        []
    """
    return retention.remove_old_runs(days, Progress(), is_dry_run=dry_run).removed

"""The public functions that read the graph."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from airday.day.day import Day
from airday.files.runs import Run
from airday.files.summary import SUMMARY_FILE
from airday.plans.rules import Rules
from airday.system.errors import require
from airday.system.progress import Progress
from flows.options.run_options import RunOptions
from graphdb.options import Linking
from graphdb.query.questions import answer_and_subject
from graphdb.server.connection import open_graph
from sectorwise.api.arguments import PathLike, as_day, as_review

if TYPE_CHECKING:
    import networkx
    import py2neo


def query(cypher: str, parameters: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Ask the graph a question. It holds the days and runs of `plan`, but not those of `solve`.

    Args:
        cypher: A Cypher query that only reads, or the name of a ready one, such as
            "most-shifted". The command `sectorwise query` lists those.
        parameters: The values of the query's parameters, by name. run_id and day_id are the
            newest run's unless you give either. Queries over days take source, first_date and
            last_date.

    Returns:
        The rows of the answer. Its `attrs` have the `run_id` or `run_ids` that it is about, and
        `warnings` if a newer run is not in the graph.

    Raises:
        InputError: The query is not valid, it would write, or a parameter is missing.
        SectorwiseError: Neo4j cannot be started or reached.

    Examples:
        With `planned` from the example of `plan`:

        >>> count = "MATCH (f:Flight {day_id: $day_id}) RETURN count(f) AS flights"
        >>> sectorwise.query(count, {"day_id": planned.summary.day_id})
           flights
        0      500
    """
    with open_graph(Progress()) as graph:
        rows, subject = answer_and_subject(graph, cypher, parameters or {})
    rows = rows.infer_objects()
    rows.attrs.update(subject.fields())
    return rows


def network(
    run: Run | Day | PathLike,
    *,
    flight_id: str | None = None,
    cluster: int | None = None,
    linking: Linking | None = None,
    rules: Rules | None = None,
) -> "networkx.Graph[str]":
    """Get the network of competing flights, for NetworkX.

    It starts Neo4j, and adds the day to the graph if that is not there.

    Args:
        run: A `Run`, or its id or folder. Or a `Day` that has no plan yet, or its folder or
            workbook.
        flight_id: Take only this flight and those that it is linked to.
        cluster: Take only the cluster with this number.
        linking: The `Linking`: which flights count as competing. By default it is the run's.
        rules: For a day, the `Rules`, which say where flights could go under criteria 3 to 5.

    Returns:
        A graph whose nodes are flight ids, each with its request. A run's also have what the plan
        did to the flight, and what that costs. `networkx.write_graphml` can write it.

    Raises:
        InputError: There is no such run, flight or cluster, or both a flight and a cluster are
            given.
        SectorwiseError: Neo4j cannot be started or reached.

    Examples:
        >>> sectorwise.network(run).number_of_nodes()
        500
    """
    from flows.admin.exporting import network_of
    from flows.admin.networks import unplanned_network

    if isinstance(run, Day) or (not isinstance(run, Run) and _holds_a_day(Path(run))):
        require(cluster is None, "A day has no clusters. Give a run of `plan`, or no cluster.")
        options = RunOptions(linking=linking or Linking(), rules=rules or Rules())
        day = as_day(run, options, "plan")
        return unplanned_network(day, flight_id, options.linking, options.rules, Progress())
    require(rules is None, "A run has its own rules. To try others, give its `day`.")
    review = as_review(run)
    as_day(review.run.day, RunOptions(linking=linking or Linking()), "plan")  # for its warnings
    return network_of(review, flight_id, cluster, linking, Progress())


def _holds_a_day(path: Path) -> bool:
    """A run that has lost its summary still has its day in a folder within."""
    return path.exists() and not any((path / of).exists() for of in (SUMMARY_FILE, "day"))


def subgraph(
    run: Run | PathLike, *, flight_id: str | None = None, cluster: int | None = None
) -> "py2neo.Subgraph":
    """Get flights and the sector-hours that they request, as py2neo objects.

    It starts Neo4j, and adds the run's day to the graph if that is not there.

    Args:
        run: A `Run`, or its id or folder.
        flight_id: Take only this flight.
        cluster: Take only the cluster with this number.

    Returns:
        Flight and SectorHour nodes, and their relationships. They are copies, so changing them
        leaves the database as it is.

    Raises:
        InputError: There is no such run, flight or cluster, or both a flight and a cluster are
            given.
        SectorwiseError: Neo4j cannot be started or reached.

    Examples:
        >>> sorted(sectorwise.subgraph(run, flight_id="F000100").types())
        ['REQUESTS']
    """
    from graphdb.query.notebook import check_choice, flights_and_hours

    check_choice(review := as_review(run), flight_id, cluster)
    with open_graph(Progress()) as graph:
        return flights_and_hours(graph, review, flight_id, cluster)

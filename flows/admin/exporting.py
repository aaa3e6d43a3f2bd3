"""Export a run to a file, which appears whole or not at all."""

import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from airday.files.runs import Run
from airday.files.season_runs import SeasonRun
from airday.system.errors import require
from airday.system.folders import check_writable, whole_file
from airday.system.progress import Progress
from airday.tables.writing import spreadsheet_csv
from flows.admin.model_file import write_mps
from flows.admin.networks import run_network
from graphdb.options import Linking
from graphdb.query.notebook import check_choice, interaction_network
from graphdb.server.connection import open_graph
from sectorwise_analysis import exports
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.season.exports import MESSAGE_WRITERS, WRITERS
from sectorwise_analysis.season.one_date import schedule_on
from sectorwise_analysis.season.review import SeasonReview

if TYPE_CHECKING:
    import networkx as nx

FROM_FOLDER = {
    ".geojson": exports.write_geojson,
    ".parquet": exports.write_parquet,
    ".xlsx": exports.write_workbook,
}


def network_of(
    review: Review,
    flight_id: str | None,
    cluster: int | None,
    linking: Linking | None,
    progress: Progress,
) -> "nx.Graph[str]":
    check_choice(review, flight_id, cluster)
    with open_graph(progress) as graph, progress.stage("links"):
        network = run_network(graph, review, progress, linking)
        return interaction_network(network, review, flight_id, cluster)


def export_run(
    run: Run | SeasonRun,
    out: Path,
    flight_id: str | None,
    cluster: int | None,
    progress: Progress,
    *,
    replace: bool,
    operator: str | None = None,
    airport: str | None = None,
) -> None:
    ending = out.suffix.lower()
    known = [".graphml", *FROM_FOLDER, ".mps"]
    if isinstance(run, SeasonRun):
        known = [*MESSAGE_WRITERS, *WRITERS]
    require(
        ending in known,
        f"Cannot tell the format of {out} for this run. End its name in {', '.join(known[:-1])} "
        f"or {known[-1]}.",
    )
    require(
        ending in MESSAGE_WRITERS or airport is None,
        "--airport chooses among a season's replies. Export those to .scr or .zip, or drop it.",
    )
    require(
        ending == ".graphml" or (flight_id is None and cluster is None),
        "--flight and --cluster choose part of the network. Export to .graphml, or drop them.",
    )
    require(
        ending != ".graphml" or operator is None,
        "The network links all operators' flights. Choose another format, or drop --operator.",
    )
    require(
        ending != ".mps" or operator is None,
        "The model holds all operators' flights. Choose another format, or drop --operator.",
    )
    _check_place(out, replace)
    with whole_file(out, replace=replace) as draft:
        if isinstance(run, SeasonRun) and ending in MESSAGE_WRITERS:
            MESSAGE_WRITERS[ending](SeasonReview(run), draft, operator, airport)
        elif isinstance(run, SeasonRun):
            WRITERS[ending](SeasonReview(run), draft, operator)
        elif ending in FROM_FOLDER:
            FROM_FOLDER[ending](Review(run), draft, operator)
        elif ending == ".mps":
            write_mps(Review(run), draft)
        else:
            network = network_of(Review(run), flight_id, cluster, None, progress)
            exports.write_graphml(network, draft)


def export_date(
    run: SeasonRun, date: datetime.date, out: Path, operator: str | None, *, replace: bool
) -> tuple[int, list[str]]:
    """Returns how many flights the schedule has, and any warnings."""
    require(out.suffix.lower() == ".csv", f"A date's schedule is a CSV file. End {out} in .csv.")
    _check_place(out, replace)
    flights, warnings = schedule_on(SeasonReview(run), date, operator)
    with whole_file(out, replace=replace) as draft:
        draft.write_bytes(spreadsheet_csv(flights).encode())
    return len(flights), warnings


def _check_place(out: Path, replace: bool) -> None:
    require(not out.is_dir(), f"{out} is a folder. Name a file.")
    require(replace or not out.exists(), f"{out} exists. Name another --out, or give --replace.")
    check_writable(out)

"""Put a season and its runs into the graph, and take them out.

A (:Season) node is written after all of its series, and a (:SeasonRun) is `whole` only once all
that belongs to it is there. Whatever an interrupted command left is cleared by the next.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.files.season_summary import SeasonSummary
from airday.season.cells import date_texts
from airday.season.schema import CLASSES, LIMIT_KEY
from airday.season.timetable import Timetable
from airday.system.arrays import Floats, Ints
from airday.system.errors import SectorwiseError
from airday.system.locks import home_lock
from graphdb.server.connection import Graph
from graphdb.write.batches import nullable, write_rows
from graphdb.write.removal import refuse_foreign
from graphdb.write.schema import prepare_schema

FORMAT_VERSION = 1
INDEXES = {
    "sectorwise_series_season": ("Series", "season_id"),
    "sectorwise_series_id": ("Series", "series_id"),
    "sectorwise_window_season": ("Window", "season_id"),
}
OWN_TYPES = "LEAVES_FROM|LANDS_AT|TURNS_TO|COMPETES_FOR|AT|ALLOCATED"
# A user's own database may have nodes with our labels, but not with these properties.
SEASON_NODES = "MATCH (n:Series|Airport|Season {season_id: $season_id})\n"
RUN_NODES = "MATCH (n:Window|SeasonRun {season_id: $season_id}) WHERE n.run_id IN $run_ids\n"
FOREIGN_TYPE = f"MATCH (n)-[r]-() WHERE NOT r:{OWN_TYPES} RETURN type(r) LIMIT 1"
DELETE_RELATIONSHIPS = (
    f"MATCH (n)<-[r:{OWN_TYPES}]-() CALL (r) {{ DELETE r }} IN TRANSACTIONS OF 20000 ROWS"
)
DELETE_NODES = "CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS"
WHOLE_RUNS = "MATCH (r:SeasonRun {season_id: $season_id, whole: true}) RETURN collect(r.run_id)"
ALL_RUNS = "MATCH (n:Window|SeasonRun {season_id: $season_id}) RETURN collect(DISTINCT n.run_id)"
SERIES_IDS = """
MATCH (s:Series {season_id: $season_id}) WITH s ORDER BY s.number RETURN collect(elementId(s))
"""
CREATE_AIRPORTS = """
UNWIND $rows AS row
CREATE (a:Airport {season_id: $season_id, airport: row[0], has_limits: row[1]})
RETURN collect(elementId(a))
"""
CREATE_SERIES = """
UNWIND $rows AS row
CREATE (s:Series {
    season_id: $season_id, number: row[0], series_id: row[1], operator: row[2], origin: row[3],
    destination: row[4], departure: row[5], block_min: row[6], priority: row[7], flights: row[8],
    first_date: date(row[9]), last_date: date(row[10])
})
WITH s, row
CALL (s, row) { MATCH (a) WHERE elementId(a) = row[11] CREATE (s)-[:LEAVES_FROM]->(a) }
CALL (s, row) { MATCH (a) WHERE elementId(a) = row[12] CREATE (s)-[:LANDS_AT]->(a) }
"""
CREATE_TURNAROUNDS = """
UNWIND $rows AS row
MATCH (inbound) WHERE elementId(inbound) = row[0]
MATCH (outbound) WHERE elementId(outbound) = row[1]
CREATE (inbound)-[:TURNS_TO {ground_min: row[2], min_ground_min: row[3]}]->(outbound)
"""
CREATE_WINDOWS = """
MATCH (a:Airport {season_id: $season_id, has_limits: true})
WITH collect(a) AS airports
UNWIND $rows AS row
WITH row, [a IN airports WHERE a.airport = row[0]][0] AS airport
CREATE (w:Window {
    season_id: $season_id, run_id: $run_id, priority: $priority, airport: row[0], kind: row[1],
    per_min: row[2], unit: row[3], terminal: row[4], start: datetime({epochSeconds: row[5]}),
    capacity: row[6], price_min: row[7]
})-[:AT]->(airport)
WITH w, row
UNWIND row[8] AS id
MATCH (s) WHERE elementId(s) = id
CREATE (s)-[:COMPETES_FOR]->(w)
"""
CREATE_RUN = """
CREATE (r:SeasonRun $figures) SET r.created = datetime(r.created) RETURN elementId(r)
"""
CREATE_ALLOCATIONS = """
MATCH (run) WHERE elementId(run) = $run
UNWIND $rows AS row
MATCH (s) WHERE elementId(s) = row[0]
CREATE (s)-[:ALLOCATED {
    status: row[1], displacement_min: row[2], departure: row[3], arrival: row[4], reason: row[5],
    blocked_at: row[6]
}]->(run)
"""


class Competition(NamedTuple):
    """The windows that have a price for one class, and as `members` those by the series."""

    rank: int
    windows: Ints
    price_min: Floats
    members: csr_array


class StoredSeason:
    """Get one from `holding`."""

    def __init__(self, graph: Graph, timetable: Timetable, run_id: str) -> None:
        self.graph, self.timetable = graph, timetable
        self.key = {"season_id": timetable.season.season_id, "run_id": run_id}

    def ingest(self) -> bool:
        """Clears what an interrupted command left. False if the graph has the season already."""
        graph, key = self.graph, self.key
        unfinished = set(graph.value(ALL_RUNS, **key)) - set(graph.value(WHOLE_RUNS, **key))
        _delete(graph, RUN_NODES, run_ids=list(unfinished), **key)
        version = graph.value(
            "MATCH (s:Season {season_id: $season_id}) RETURN s.format_version", **key
        )
        if version is not None and version > FORMAT_VERSION:
            raise SectorwiseError("A newer Sectorwise put this season in the graph. Upgrade.")
        if version is None:
            _delete(graph, SEASON_NODES, **key)
            self._write_series()
            self._write_turnarounds()
            graph.run(
                "CREATE (:Season {season_id: $season_id, name: $name, format_version: $version})",
                **key | {"name": self.timetable.season.name, "version": FORMAT_VERSION},
            )
        return version is None

    def has_run(self) -> bool:
        return self.key["run_id"] in self.graph.value(WHOLE_RUNS, **self.key)

    def write_windows(self, competition: Competition) -> None:
        timetable, (rank, windows, price_min, members) = self.timetable, competition
        limit, day, start_min = timetable.place_of(windows)
        ids = self._series_ids()[members.indices]
        competing = pd.Series([of.tolist() for of in np.split(ids, members.indptr[1:-1])])
        limits = timetable.limits.iloc[limit]
        columns = [*(limits[name] for name in LIMIT_KEY), 86_400 * day + 60 * start_min]
        columns += [timetable.capacity[windows], price_min.round(2), competing[: len(windows)]]
        write_rows(self.graph, CREATE_WINDOWS, columns, priority=CLASSES[rank], **self.key)

    def write_run(self, summary: SeasonSummary, allocation: pd.DataFrame) -> None:
        """`allocation` is in the series' order, and has the airport that each is `blocked_at`."""
        figures = {k: v for k, v in asdict(summary).items() if isinstance(v, int | float | str)}
        figures |= {"method": summary.options["method"], "cost_min": sum(summary.cost.values())}
        run = self.graph.value(CREATE_RUN, figures=figures | {"whole": False})
        names = ("status", "displacement_min", "departure", "arrival", "reason", "blocked_at")
        columns = [self._series_ids(), *(_or_null(allocation[name]) for name in names)]
        write_rows(self.graph, CREATE_ALLOCATIONS, columns, run=run)
        self.graph.run("MATCH (r) WHERE elementId(r) = $run SET r.whole = true", run=run)

    def _series_ids(self) -> np.ndarray:
        return np.array(self.graph.value(SERIES_IDS, **self.key), object)

    def _write_series(self) -> None:
        series, dates = self.timetable.series, self.timetable.dates
        airports = sorted({*series["origin"], *series["destination"]} - {""})
        limited = set(self.timetable.limits["airport"])
        rows = [(airport, airport in limited) for airport in airports]
        node = dict(
            zip(airports, self.graph.value(CREATE_AIRPORTS, rows=rows, **self.key), strict=True)
        )
        names = ("series_id", "operator", "origin", "destination", "departure", "block_min")
        columns: list[Any] = [series.index, *(_or_null(series[name]) for name in names)]
        columns += [series["priority"].replace("", "other"), self.timetable.flights]
        columns += [
            np.array(date_texts(dates.day[at])) for at in (dates.start[:-1], dates.start[1:] - 1)
        ]
        columns += [nullable(series[end].map(node)) for end in ("origin", "destination")]
        write_rows(self.graph, CREATE_SERIES, columns, **self.key)

    def _write_turnarounds(self) -> None:
        if (rows := self.timetable.season.turnarounds) is not None:
            ids, ties = self._series_ids(), self.timetable.turnarounds
            columns = [
                ids[ties.inbound],
                ids[ties.outbound],
                rows["ground_min"],
                rows["min_ground_min"],
            ]
            write_rows(self.graph, CREATE_TURNAROUNDS, columns)


@contextmanager
def holding(graph: Graph, timetable: Timetable, run_id: str) -> Iterator[StoredSeason]:
    """Commands take turns at a season, so what is unfinished is known to be abandoned."""
    prepare_schema(graph, INDEXES)
    with home_lock(timetable.season.season_id):
        yield StoredSeason(graph, timetable, run_id)


def remove_season_run(graph: Graph, run_id: str) -> bool:
    """The season goes with its last run. False if the graph does not hold the run."""
    season_id = graph.value(
        "MATCH (r:SeasonRun {run_id: $run_id}) RETURN r.season_id", run_id=run_id
    )
    if season_id is None:
        return False
    with home_lock(season_id):
        others = set(graph.value(WHOLE_RUNS, season_id=season_id)) - {run_id}
        run_ids = list(set(graph.value(ALL_RUNS, season_id=season_id)) - others)
        key, matches = {"season_id": season_id, "run_ids": run_ids}, [RUN_NODES]
        matches += [SEASON_NODES] * (not others)
        for match in matches:
            refuse_foreign(graph.value(match + FOREIGN_TYPE, **key))
        # The marks go first, so that what is half removed is not taken for whole.
        graph.run("MATCH (r:SeasonRun {run_id: $run_id}) SET r.whole = false", run_id=run_id)
        if not others:
            graph.run("MATCH (s:Season {season_id: $season_id}) DELETE s", **key)
        for match in matches:
            _delete(graph, match, **key)
    return True


def _delete(graph: Graph, match: str, **key: object) -> None:
    graph.run(match + DELETE_RELATIONSHIPS, **key)
    graph.run(match + DELETE_NODES, **key)


def _or_null(values: pd.Series) -> pd.Series:
    return nullable(values.replace("", None) if values.dtype == "str" else values)

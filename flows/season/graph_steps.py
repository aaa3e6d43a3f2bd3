"""What the graph is told of a season's run, as it is made or afterwards."""

import numpy as np

from airday.files.season_runs import SeasonRun
from airday.season.schema import CHANGED, STEP_MIN
from airday.system.crew import Crew
from flows.options.groups import worker_count
from graphdb.season.store import Competition, StoredSeason, holding
from graphdb.server.connection import Graph
from sectorwise_analysis.season.review import SeasonReview, blocking_airports
from solver.core.deadline import Deadline
from solver.season.clusters import PricedTurn
from solver.season.turn import turn_of


def write_windows(stored: StoredSeason, priced: PricedTurn) -> None:
    windows, price, members = priced.competition()
    stored.write_windows(Competition(priced.turn.rank, windows, STEP_MIN * price, members))


def write_allocation(stored: StoredSeason, review: SeasonReview) -> None:
    rows = review.allocation.assign(blocked_at=blocking_airports(review))
    stored.write_run(review.summary, rows)


def restore_season_run(graph: Graph, run: SeasonRun) -> None:
    """A run's folder has no prices, so each class is priced again around those before it."""
    review, crew = SeasonReview(run), Crew(worker_count(None))
    timetable = review.timetable
    with holding(graph, timetable, run.summary.run_id) as stored:
        if stored.has_run():
            return
        stored.ingest()
        is_priced = (timetable.rank >= CHANGED) & (review.ends is None)
        for rank in np.unique(timetable.rank[is_priced]).tolist():
            turn = turn_of(timetable, rank, review.reasons.step)
            write_windows(stored, PricedTurn(turn, crew, Deadline()))
        write_allocation(stored, review)

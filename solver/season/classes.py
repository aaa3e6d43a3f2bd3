"""Serve the classes of a season in turn."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from airday.season.example import FEWEST_SERIES, example_season
from airday.season.options import SeasonRules
from airday.season.schema import CHANGED, CLASSES, NEW_ENTRANT, OTHER, STEP_MIN
from airday.season.timetable import Timetable
from airday.season.windows import REFUSED, has_room
from airday.system.arrays import Bools, Ints
from airday.system.crew import ALONE, Crew
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.search import Solution, compile_search, solve
from solver.season.options import step_of
from solver.season.turn import Turn, turn_of

Report = Callable[[str, Solution | None], None]
SolveTurn = Callable[[Turn, Deadline, Callable[[Solution], None]], Solution]


class Allocated(NamedTuple):
    """Each class's bound holds around the classes before it, as they are allocated here."""

    step: Ints
    bound_min: dict[str, int]
    is_feasible: bool


def allocate(
    timetable: Timetable, solve_turn: SolveTurn, deadline: Deadline, report: Report
) -> Allocated:
    """`report` hears of each class as it is begun, and of each better allocation of it."""
    excess: dict[int, int] = {}
    step, bound_min = timetable.historic.copy(), dict.fromkeys(CLASSES, 0)
    is_barred, rank = np.zeros(len(step), bool), CHANGED
    while rank <= OTHER:
        if not (is_own := timetable.rank == rank).any():
            rank += 1
            continue
        report(name := CLASSES[rank], None)
        turn = Turn(timetable, rank, step.copy(), is_barred)
        own_time = deadline.share(is_own.sum() / np.sum(timetable.rank >= rank))
        best = solve_turn(turn, own_time, partial(report, name))
        step[is_own], excess[rank] = step_of(best.chosen), best.score.excess
        if rank == OTHER or not is_barred.any():
            bound_min[name] = STEP_MIN * int(best.bound)
        if rank == OTHER and (holding := _holding_up(timetable, step)).any():
            is_barred, rank = is_barred | holding, NEW_ENTRANT
        else:
            rank += 1
    is_feasible = not (any(excess.values()) or timetable.turnarounds.broken_by(step).any())
    return Allocated(step, bound_min, is_feasible)


def in_one_piece(search: Search, crew: Crew) -> SolveTurn:
    return lambda turn, deadline, report: solve(
        turn.problem(crew), search, deadline, None, report, turn.safe_start
    )


def compile_allocation() -> None:
    """Take a tiny season through every compiled step, so that no time limit is spent on that."""
    timetable = Timetable(example_season(FEWEST_SERIES), SeasonRules(priorities=False))
    compile_search(turn_of(timetable, OTHER, timetable.historic).problem(ALONE))


def _holding_up(timetable: Timetable, step: Ints) -> Bools:
    """The new entrants that fly only together with a later series which does not fit."""
    ties, movements = timetable.turnarounds, timetable.movements
    room = np.maximum(timetable.capacity, timetable.historic_load) - timetable.load(step)
    is_faulty = np.zeros(len(step), bool)
    for series in np.unique([ties.inbound[ties.together], ties.outbound[ties.together]]):
        is_faulty[series] = not has_room(movements, room, series, step[series], step[series])
    is_broken = ties.broken_by(step)
    is_faulty[ties.inbound[is_broken]] = is_faulty[ties.outbound[is_broken]] = True
    pairs = ties.inbound[ties.together], ties.outbound[ties.together]
    links = coo_array((np.ones(len(pairs[0])), pairs), shape=(len(step), len(step)))
    group = connected_components(links, directed=False)[1]
    is_stuck = np.isin(group, group[is_faulty & (timetable.rank == OTHER)])
    is_free = ~np.isin(group, group[timetable.is_held])
    holding: Bools = is_stuck & is_free & (timetable.rank == NEW_ENTRANT) & (step != REFUSED)
    return holding

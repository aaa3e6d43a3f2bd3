"""Moves of more than one flight: all of an aircraft's at once, or two that change places."""

import numpy as np

from airday.plans.trajectories import delay_of, routing_of, trajectory_of
from airday.system.arrays import Bools, Ints
from airday.system.compiling import compiled
from solver.day.board import Board, holds_ties, lift, place, transfer_limits_min
from solver.day.pricing import Scratch, plan_rotation, scratch_for
from solver.day.problem import COST_PARTS, Problem

# A flight changes places with the next few in its queue. Longer ways take several sweeps.
QUEUE_NEIGHBOURS = 30


def move_rotations(problem: Problem, board: Board, is_tried: Bools) -> bool:
    """Plan each of these rotations anew around the rest. Only so can flights be cancelled."""
    narrowed = problem._replace(
        earliest_min=problem.earliest_min.copy(), latest_min=problem.latest_min.copy()
    )
    rotations = np.flatnonzero(is_tried)
    return len(rotations) > 0 and _move_rotations(
        problem, narrowed, board, rotations, scratch_for(problem)
    )


def swap_overtakers(problem: Problem, board: Board) -> bool:
    """Let two flights exchange their take-offs or landings, if the later one has overtaken."""
    all_, moved = problem.trajectories, False
    for lands, (airport, due_min) in enumerate(problem.queues):
        legs = np.flatnonzero(~all_.is_cancelled(board.chosen))
        legs = legs[np.lexsort((due_min[legs], airport[legs]))]
        moved |= _swap_overtakers(problem, board, legs, airport, due_min, lands)
    return moved


@compiled
def _move_rotations(
    problem: Problem, narrowed: Problem, board: Board, rotations: Ints, scratch: Scratch
) -> bool:
    moved, planned = False, board.chosen.copy()
    for rotation in rotations:
        first, end = problem.chain_start[rotation], problem.chain_start[rotation + 1]
        legs, now = np.arange(first, end), 0.0
        for leg in legs:
            now += lift(problem, board, leg)
            limits_min = transfer_limits_min(problem, board.chosen, leg, first, end)
            narrowed.earliest_min[leg], narrowed.latest_min[leg] = limits_min
        least = plan_rotation(narrowed, board.price, first, end, now, scratch, planned)
        is_better = np.rint(COST_PARTS * least) < np.rint(COST_PARTS * now)
        moved |= _place_better(problem, board, legs, planned[first:end], now, is_better)
    return moved


@compiled
def _swap_overtakers(
    problem: Problem, board: Board, legs: Ints, airport: Ints, due_min: Ints, lands: int
) -> bool:
    all_, chosen, moved = problem.trajectories, board.chosen, False
    for n, leg in enumerate(legs):
        for other in legs[n + 1 : n + 1 + QUEUE_NEIGHBOURS]:
            if airport[other] != airport[leg]:
                break
            routings = routing_of(chosen[leg]), routing_of(chosen[other])
            at_min = due_min[leg] + delay_of(chosen[leg]) + lands * all_.extra_min[routings[0]]
            its_min = due_min[other] + delay_of(chosen[other]) + lands * all_.extra_min[routings[1]]
            if at_min <= its_min or due_min[leg] == due_min[other]:
                continue
            pair = np.array([leg, other])
            mine = _taking_over(problem, leg, routings, its_min - due_min[leg], lands)
            its = _taking_over(problem, other, routings[::-1], at_min - due_min[other], lands)
            if min(mine, its) >= 0:
                now = lift(problem, board, leg) + lift(problem, board, other)
                moved |= _place_better(problem, board, pair, np.array([mine, its]), now, True)
    return moved


@compiled
def _taking_over(
    problem: Problem, leg: int, routings: tuple[int, int], late_min: int, lands: int
) -> int:
    """The trajectory that is so late, on the second routing's route if the leg has that. Or -1."""
    all_, flight, routing = problem.trajectories, problem.flights[leg], routings[0]
    for own in range(all_.routing_start[flight], all_.flown_end[flight]):
        if all_.route[own] == all_.route[routings[1]]:
            routing = own
    delay_min = late_min - lands * all_.extra_min[routing]
    is_allowed = all_.earliest_min[flight] <= delay_min <= all_.latest_min[flight]
    return int(trajectory_of(routing, delay_min)) if is_allowed else -1


@compiled
def _place_better(
    problem: Problem, board: Board, legs: Ints, new: Ints, to_beat: float, is_promising: bool
) -> bool:
    """Put lifted legs back: on the new trajectories, if together they cost less and hold."""
    old, total, is_sound = board.chosen[legs], 0.0, is_promising
    if is_promising:
        for n, leg in enumerate(legs):
            place(problem, board, leg, new[n])
        for leg in legs:
            is_sound &= holds_ties(problem, board.chosen, leg)
            total += lift(problem, board, leg)
    is_better = is_sound and np.rint(COST_PARTS * total) < np.rint(COST_PARTS * to_beat)
    for n, leg in enumerate(legs):
        place(problem, board, leg, new[n] if is_better else old[n])
    return bool(is_better)

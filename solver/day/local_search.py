"""Move one flight at a time to its best trajectory, until none gains.

This makes a usable plan out of any start in a moment, and it undoes every needless change.
"""

from typing import NamedTuple

import numpy as np

from airday.plans.shift import shift_min
from airday.plans.trajectories import delay_of, routing_of, trajectory_of
from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled, inlined
from solver.day.pricing import cost_leg, scratch_for
from solver.day.problem import UNLIMITED_MIN, Problem


class Board(NamedTuple):
    """A plan whose flights move one by one. A count's `price` is the penalty while it is full.

    Costs are compared in whole `parts` of a minute, so that equal ones are equal.
    `reach` and `cost` are a Scratch's, for the leg that is moving.
    """

    chosen: Ints
    room: Ints
    price: Floats
    penalty: float
    parts: float
    reach: Ints
    cost: Floats


def board_of(problem: Problem, chosen: Ints, penalty: float, more_room: Ints | int = 0) -> Board:
    """`chosen` must keep its turnarounds and transfers."""
    room, scratch = problem.capacity - problem.load(chosen) + more_room, scratch_for(problem)
    price, parts = np.where(room <= 0, penalty, 0.0), 10.0**problem.cost_decimals
    return Board(chosen.copy(), room, price, penalty, parts, scratch.reach[0], scratch.cost[0])


def local_search(problem: Problem, chosen: Ints) -> Ints:
    """A plan at least as good as `chosen`."""
    board = board_of(problem, chosen, problem.penalty)
    while _sweep(problem, board):
        pass
    return board.chosen


@compiled
def _sweep(problem: Problem, board: Board) -> bool:
    moved = False
    for leg in range(len(board.chosen)):
        was = best = board.chosen[leg]
        now = lift(problem, board, leg)
        if now > 0 or was != problem.anchor[leg]:
            cost_moves(problem, board, leg, now)
            best, _ = best_move(problem, board, leg, now)
        moved |= best != was
        place(problem, board, leg, best)
    return moved


@inlined
def lift(problem: Problem, board: Board, leg: int) -> float:
    """Take a leg out of the loads. Returns what it would cost to put it back."""
    trajectory = board.chosen[leg]
    return plain_cost(problem, leg, trajectory) + _book(problem, board, trajectory, -1)


@inlined
def place(problem: Problem, board: Board, leg: int, trajectory: int) -> None:
    """Put a lifted leg into the loads."""
    board.chosen[leg] = trajectory
    _book(problem, board, trajectory, 1)


@compiled
def cost_moves(problem: Problem, board: Board, leg: int, budget: float) -> None:
    """Cost the trajectories that a lifted leg's turnarounds and transfers leave it."""
    chosen, transfers = board.chosen, problem.transfers
    earliest_min, latest_min = problem.earliest_min[leg], problem.latest_min[leg]
    if problem.slack_min[leg - 1] < UNLIMITED_MIN:
        ready_min = _lands_min(problem, chosen[leg - 1]) - problem.slack_min[leg - 1]
        earliest_min = max(earliest_min, ready_min)
    if problem.slack_min[leg] < UNLIMITED_MIN:
        latest_min = min(latest_min, delay_of(chosen[leg + 1]) + problem.slack_min[leg])
    for transfer in transfers.of_leg[transfers.leg_start[leg] : transfers.leg_start[leg + 1]]:
        inbound, outbound = transfers.inbound[transfer], transfers.outbound[transfer]
        slack_min = transfers.slack_min[transfer]
        if outbound == leg:
            earliest_min = max(earliest_min, _lands_min(problem, chosen[inbound]) - slack_min)
        else:
            latest_min = min(latest_min, delay_of(chosen[outbound]) + slack_min)
    cost_leg(problem, board.price, leg, (earliest_min, latest_min), budget, board.reach, board.cost)


@compiled
def best_move(problem: Problem, board: Board, leg: int, to_beat: float) -> tuple[int, float]:
    """Of those that `cost_moves` has costed, with its cost. Only the anchor wins a tie."""
    routing_start, flight = problem.trajectories.routing_start, problem.flights[leg]
    best, least = board.chosen[leg], np.rint(board.parts * to_beat)
    for row in range(routing_start[flight + 1] - routing_start[flight]):
        for n in range(board.reach[row, 1] - board.reach[row, 0]):
            trajectory = trajectory_of(routing_start[flight] + row, board.reach[row, 0] + n)
            total = np.rint(board.parts * board.cost[row, n])
            if total < least or (total == least and trajectory == problem.anchor[leg]):
                best, least = trajectory, total
    return best, least / board.parts


@inlined
def plain_cost(problem: Problem, leg: int, trajectory: int) -> float:
    """Without the prices."""
    if trajectory == problem.anchor[leg]:
        return 0.0
    moved_min = shift_min(delay_of(trajectory), _lands_min(problem, trajectory), problem.early_late)
    route_cost = problem.route_cost[routing_of(trajectory)]
    return float(problem.weight[leg] * moved_min + problem.change_cost + route_cost)


@inlined
def _lands_min(problem: Problem, trajectory: int) -> int:
    return int(delay_of(trajectory) + problem.trajectories.extra_min[routing_of(trajectory)])


@compiled
def _book(problem: Problem, board: Board, trajectory: int, flights: int) -> float:
    """Returns the prices of the trajectory's counts afterwards."""
    spans, room, price, total = problem.trajectories.spans, board.room, board.price, 0.0
    routing, delay_min = routing_of(trajectory), delay_of(trajectory)
    for span in range(spans.start[routing], spans.start[routing + 1]):
        if spans.first[span] <= delay_min <= spans.last[span]:
            count = spans.count[span]
            room[count] -= flights
            price[count] = board.penalty if room[count] <= 0 else 0.0
            total += price[count]
    return total

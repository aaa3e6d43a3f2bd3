"""A plan with its loads, on which a flight can be lifted, costed and put elsewhere."""

from typing import NamedTuple

import numpy as np

from airday.limits.footprints import Footprints
from airday.plans.shift import shift_min
from airday.plans.traffic import UNLIMITED_MIN
from airday.plans.trajectories import delay_of, routing_of, trajectory_of
from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled, inlined
from solver.day.pricing import cost_leg, scratch_for
from solver.day.problem import COST_PARTS, Problem, moving_cost


class Board(NamedTuple):
    """A plan whose flights move one by one. A count's `price` is the penalty while it is full.

    Costs are compared in whole COST_PARTS of a minute, so that equal ones are equal.
    `reach` and `cost` are a Scratch's, for the leg that is moving.
    """

    chosen: Ints
    room: Ints
    price: Floats
    penalty: float
    reach: Ints
    cost: Floats


def board_of(problem: Problem, chosen: Ints, penalty: float, more_room: Ints | int = 0) -> Board:
    """`chosen` must keep its turnarounds and transfers."""
    room, scratch = problem.capacity - problem.load(chosen) + more_room, scratch_for(problem)
    price = np.where(room <= 0, penalty, 0.0)
    return Board(chosen.copy(), room, price, penalty, scratch.reach[0], scratch.cost[0])


@inlined
def lift(problem: Problem, board: Board, leg: int) -> float:
    """Take a leg out of the loads. Returns what it would cost to put it back."""
    trajectory = board.chosen[leg]
    return plain_cost(problem, leg, trajectory) + _book(
        problem.trajectories.spans, board, trajectory, -1
    )


@inlined
def place(problem: Problem, board: Board, leg: int, trajectory: int) -> None:
    """Put a lifted leg into the loads."""
    board.chosen[leg] = trajectory
    _book(problem.trajectories.spans, board, trajectory, 1)


@compiled
def cost_moves(problem: Problem, board: Board, leg: int, budget: float) -> None:
    """Cost the trajectories that a lifted leg's ties leave it. A cancelled one gets none."""
    limits_min = _limits_min(problem, board.chosen, leg)
    if _is_cancelled(problem, board.chosen[leg]):
        limits_min = UNLIMITED_MIN, -UNLIMITED_MIN
    cost_leg(problem, board.price, leg, limits_min, budget, board.reach, board.cost)


@compiled
def holds_ties(problem: Problem, chosen: Ints, leg: int) -> bool:
    """Of time. One that cancelling brings about is seen from the flights at its ends."""
    earliest_min, latest_min = _limits_min(problem, chosen, leg)
    holds = earliest_min <= delay_of(chosen[leg]) and _lands_min(problem, chosen[leg]) <= latest_min
    return bool(holds or _is_cancelled(problem, chosen[leg]))


@inlined
def _limits_min(problem: Problem, chosen: Ints, leg: int) -> tuple[int, int]:
    earliest_min, latest_min = transfer_limits_min(problem, chosen, leg, leg, leg)
    if problem.slack_min[leg - 1] < UNLIMITED_MIN and not _is_cancelled(problem, chosen[leg - 1]):
        ready_min = _lands_min(problem, chosen[leg - 1]) - problem.slack_min[leg - 1]
        earliest_min = max(earliest_min, ready_min)
    if problem.slack_min[leg] < UNLIMITED_MIN and not _is_cancelled(problem, chosen[leg + 1]):
        latest_min = min(latest_min, delay_of(chosen[leg + 1]) + problem.slack_min[leg])
    return earliest_min, latest_min


@inlined
def transfer_limits_min(
    problem: Problem, chosen: Ints, leg: int, first: int, end: int
) -> tuple[int, int]:
    """Its least departure delay and most arrival delay, given all legs but `first` to `end`."""
    transfers = problem.transfers
    earliest_min, latest_min = problem.earliest_min[leg], problem.latest_min[leg]
    for own in range(transfers.leg_start[leg], transfers.leg_start[leg + 1]):
        transfer = transfers.of_leg[own]
        inbound, outbound = transfers.inbound[transfer], transfers.outbound[transfer]
        other, slack_min = inbound + outbound - leg, transfers.slack_min[transfer]
        binds = not (first <= other < end or _is_cancelled(problem, chosen[other]))
        for skipped in range(inbound + 1, inbound + 1 + transfers.skipped[transfer]):
            binds &= _is_cancelled(problem, chosen[skipped])
        if binds and outbound == leg:
            earliest_min = max(earliest_min, _lands_min(problem, chosen[inbound]) - slack_min)
        elif binds:
            latest_min = min(latest_min, delay_of(chosen[outbound]) + slack_min)
    return earliest_min, latest_min


@compiled
def best_move(problem: Problem, board: Board, leg: int, to_beat: float) -> tuple[int, float]:
    """Of those that `cost_moves` has costed, with its cost. Only the free one wins a tie."""
    routing_start, flight = problem.trajectories.routing_start, problem.flights[leg]
    best, least = board.chosen[leg], np.rint(COST_PARTS * to_beat)
    for row in range(problem.trajectories.flown_end[flight] - routing_start[flight]):
        for n in range(board.reach[row, 1] - board.reach[row, 0]):
            trajectory = trajectory_of(routing_start[flight] + row, board.reach[row, 0] + n)
            total = np.rint(COST_PARTS * board.cost[row, n])
            if total < least or (total == least and trajectory == problem.free[leg]):
                best, least = trajectory, total
    return best, least / COST_PARTS


@inlined
def plain_cost(problem: Problem, leg: int, trajectory: int) -> float:
    """Without the prices."""
    if trajectory == problem.free[leg]:
        return 0.0
    moved_min = shift_min(delay_of(trajectory), _lands_min(problem, trajectory), problem.early_late)
    route_cost = problem.route_cost[routing_of(trajectory)]
    return float(
        moving_cost(problem.weight[leg], moved_min, problem.equity)
        + problem.change_cost[leg]
        + route_cost
    )


@inlined
def _is_cancelled(problem: Problem, trajectory: int) -> bool:
    return bool(problem.trajectories.route[routing_of(trajectory)] < 0)


@inlined
def _lands_min(problem: Problem, trajectory: int) -> int:
    return int(delay_of(trajectory) + problem.trajectories.extra_min[routing_of(trajectory)])


@compiled
def _book(spans: Footprints, board: Board, trajectory: int, flights: int) -> float:
    """Returns the prices of the trajectory's counts afterwards."""
    room, price, total = board.room, board.price, 0.0
    routing, delay_min = routing_of(trajectory), delay_of(trajectory)
    for span in range(spans.start[routing], spans.start[routing + 1]):
        if spans.first[span] <= delay_min <= spans.last[span]:
            count = spans.count[span]
            room[count] -= flights
            price[count] = board.penalty if room[count] <= 0 else 0.0
            total += price[count]
    return total

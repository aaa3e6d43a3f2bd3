"""Move flights to better trajectories, until no move gains.

This makes a usable plan out of any start in a moment, and it undoes every needless change.
"""

import numpy as np

from airday.system.arrays import Bools, Ints
from airday.system.compiling import compiled
from solver.day.board import Board, best_move, board_of, cost_moves, lift, place
from solver.day.chain_moves import move_rotations, swap_overtakers
from solver.day.problem import Problem


def local_search(problem: Problem, chosen: Ints, *, by_rotation: bool = False) -> Ints:
    """A plan at least as good as `chosen`. `by_rotation` also moves those that cannot cancel."""
    board = board_of(problem, chosen, problem.penalty)
    may_move = problem.may_cancel | by_rotation
    while (
        _sweep(problem, board)
        or (may_move.any() and move_rotations(problem, board, _troubled(problem, board, may_move)))
        or (problem.equity > 0 and swap_overtakers(problem, board))
    ):
        pass
    return board.chosen


def _troubled(problem: Problem, board: Board, among: Bools) -> Bools:
    """The rotations with one of these legs that is changed, or in an overload."""
    is_over = problem.entries(board.chosen) @ (board.room < 0) > 0
    is_troubled = among & (is_over | (board.chosen != problem.free))
    return np.logical_or.reduceat(is_troubled, problem.chain_start[:-1])


@compiled
def _sweep(problem: Problem, board: Board) -> bool:
    moved = False
    for leg in range(len(board.chosen)):
        was = best = board.chosen[leg]
        now = lift(problem, board, leg)
        if now > 0 or was != problem.free[leg]:
            cost_moves(problem, board, leg, now)
            best, _ = best_move(problem, board, leg, now)
        moved |= best != was
        place(problem, board, leg, best)
    return moved

"""Try other configurations one period at a time, moving the flights that each needs moved.

A trial switches the period's counts, lets changed flights go back where a full sector has closed,
and moves the cheapest flights out of what is now overloaded. It is undone unless it pays.
"""

from typing import NamedTuple

import numpy as np

from airday.plans.trajectories import trajectory_of
from airday.system.arrays import Bools, Floats, Ints, offsets
from airday.system.compiling import compiled
from airday.units.schemes import Periods
from airday.units.switched_counts import Switches, holding, holds
from solver.day.board import Board, best_move, board_of, cost_moves, lift, place, plain_cost
from solver.day.problem import COST_PARTS, Problem
from solver.schemes.settling import configuration_excess, touched_by

# The room of a count that does not hold.
CLOSED = 10**9
# How many configurations are tried with fewer sectors, as many, and more. Only fewer save
# sector-hours, so those get the most tries.
TRIED = (3, 2, 1)
# What one flight of excess usually costs to move, for ranking the configurations.
USUAL_EXCESS_MIN = 3.0
# The size of a trial's record of moves, which is made once and must hold all that it may undo.
MOST_MOVES = 1000


class Setting(NamedTuple):
    """What stays fixed.

    Count c has the spans in `span`, from `span_start[c]` to `span_start[c + 1]`.
    `is_hopeless[period, sector]` marks sectors that are too full to open, and are not watched.
    """

    problem: Problem
    periods: Periods
    switches: Switches
    is_hopeless: Bools
    sector_cost: Floats
    span_start: Ints
    span: Ints
    span_routing: Ints
    routing_leg: Ints


class State(NamedTuple):
    """`moves` has the trial's legs and their old trajectories, and `moves[0, 0]` counts them."""

    scheme: Ints
    board: Board
    moves: Ints
    seen: Ints


def set_up(
    problem: Problem,
    periods: Periods,
    switches: Switches,
    is_hopeless: Bools,
    scheme: Ints,
    chosen: Ints,
    *,
    hour_cost: float,
    penalty: float,
) -> tuple[Setting, State]:
    spans = problem.trajectories.spans
    routings = np.arange(len(spans.start) - 1)
    span_start = offsets(np.bincount(spans.count, minlength=len(problem.capacity)))
    setting = Setting(
        problem,
        periods,
        switches,
        is_hopeless,
        hour_cost * periods.staffed_hours,
        span_start,
        *_by_count(spans.start, spans.count, span_start),
        problem.chooser_of(trajectory_of(routings, 0)),
    )
    state = State(
        scheme.copy(),
        board_of(problem, chosen, penalty, CLOSED * ~holding(switches, periods.opens, scheme)),
        np.zeros((MOST_MOVES + 1, 2), np.int64),
        np.zeros(len(chosen) + 1, np.int64),
    )
    return setting, state


def try_each_period(
    setting: Setting, state: State, tolerance_min: float, random: np.random.Generator
) -> None:
    """The tolerance is by how much a trial may cost more and still be kept."""
    order = random.permutation(np.flatnonzero(setting.periods.max_sectors))
    _pass(setting, state, order, random.uniform(0.5, 1.5, 4099), tolerance_min - 1e-6)


def cost_of_trial(setting: Setting, state: State, period: int, configuration: int) -> float:
    """With the penalty for each flight of excess. The trial is undone."""
    return _try(setting, state, period, configuration, -np.inf, True)


@compiled
def _by_count(routing_start: Ints, count: np.ndarray, span_start: Ints) -> tuple[Ints, Ints]:
    span, span_routing = np.empty(len(count), np.int32), np.empty(len(count), np.int32)
    filled = span_start.copy()
    for routing in range(len(routing_start) - 1):
        for own in range(routing_start[routing], routing_start[routing + 1]):
            span[filled[count[own]]], span_routing[filled[count[own]]] = own, routing
            filled[count[own]] += 1
    return span, span_routing  # type: ignore[return-value]


@compiled
def _pass(setting: Setting, state: State, order: Ints, noise: Floats, tolerance_min: float) -> None:
    periods, switches = setting.periods, setting.switches
    over = np.zeros(len(state.board.room), np.int64)
    for period in order:
        is_full = False
        for count in touched_by(switches, period):
            is_full |= state.board.room[count] <= 0
            over[count] = CLOSED * (state.board.room[count] > CLOSED // 2) - state.board.room[count]
        excess = configuration_excess(periods, switches, state.scheme, over, period)
        first, now = periods.first_configuration[periods.unit[period]], state.scheme[period]
        estimate = np.full(len(excess), np.inf)
        for other in range(first, first + len(excess)):
            is_hopeless = (periods.opens[other] & setting.is_hopeless[period]).any()
            is_staffed = periods.size[other] <= periods.max_sectors[period]
            if other != now and is_staffed and not is_hopeless:
                moving_min = USUAL_EXCESS_MIN * (excess[other - first] + 0.1)
                estimate[other - first] = setting.sector_cost[period] * periods.size[other]
                estimate[other - first] += moving_min * noise[(31 * period + other) % len(noise)]
        left = np.array([TRIED[0], TRIED[1] * is_full, TRIED[2] * is_full])
        for own in np.argsort(estimate, kind="mergesort"):
            kind = np.sign(periods.size[first + own] - periods.size[now]) + 1
            if estimate[own] < np.inf and left[kind] > 0:
                left[kind] -= 1
                has_excess = excess[now - first] > 0
                change = _try(setting, state, period, first + own, tolerance_min, has_excess)
                if change < tolerance_min:
                    break


@compiled
def _try(
    setting: Setting,
    state: State,
    period: int,
    configuration: int,
    tolerance_min: float,
    has_excess: bool,
) -> float:
    touched, old = touched_by(setting.switches, period), state.scheme[period]
    was_full = touched[state.board.room[touched] <= 0]
    state.moves[0, 0] = 0
    state.seen[-1] += 1
    added_sectors = setting.periods.size[configuration] - setting.periods.size[old]
    spent_min = setting.sector_cost[period] * added_sectors
    change = spent_min + state.board.penalty * _switch(setting, state, period, configuration)
    for count in was_full[state.board.room[was_full] > 0]:
        for own in range(setting.span_start[count], setting.span_start[count + 1]):
            leg = setting.routing_leg[setting.span_routing[own]]
            is_changed = state.board.chosen[leg] != setting.problem.anchor[leg]
            if is_changed and state.seen[leg] != state.seen[-1]:
                state.seen[leg] = state.seen[-1]
                best, gain = _best_move(setting, state, leg, 0.0)
                if gain > 0 and state.moves[0, 0] < MOST_MOVES:
                    spent_min += _move(setting, state, leg, best)
                    change -= gain
    for count in touched:
        while state.board.room[count] < 0 and state.moves[0, 0] < MOST_MOVES:
            most_min = np.inf if has_excess else tolerance_min - spent_min
            leg, best, gain = _best_move_out(setting, state, count, most_min)
            if leg < 0:
                break
            spent_min += _move(setting, state, leg, best)
            change -= gain
        if state.board.room[count] < 0 and not has_excess:
            break
    if change < tolerance_min:
        return float(change)
    for move in range(state.moves[0, 0], 0, -1):
        _put(setting, state, state.moves[move, 0], state.moves[move, 1])
    _switch(setting, state, period, old)
    return float(change)


@compiled
def _switch(setting: Setting, state: State, period: int, configuration: int) -> int:
    """Returns the change of excess."""
    switches, room, added = setting.switches, state.board.room, 0
    state.scheme[period] = configuration
    for count in touched_by(switches, period):
        is_closed = not holds(switches, setting.periods.opens, state.scheme, count, -1, False)
        added -= max(-room[count], 0)
        room[count] += CLOSED * (int(is_closed) - int(room[count] > CLOSED // 2))
        added += max(-room[count], 0)
        state.board.price[count] = state.board.penalty if room[count] <= 0 else 0.0
    return added


@compiled
def _best_move_out(
    setting: Setting, state: State, count: int, most_min: float
) -> tuple[int, int, float]:
    """The leg in a count that gains most by moving, or -1; where to; and the gain."""
    spans = setting.problem.trajectories.spans
    best_leg, best, most_gain = -1, -1, 0.0
    for own in range(setting.span_start[count], setting.span_start[count + 1]):
        routing, span = setting.span_routing[own], setting.span[own]
        leg = setting.routing_leg[routing]
        delay_min = state.board.chosen[leg] - trajectory_of(routing, 0)
        if spans.first[span] <= delay_min <= spans.last[span]:
            trajectory, gain = _best_move(setting, state, leg, most_min)
            if gain > most_gain:
                best_leg, best, most_gain = leg, trajectory, gain
    return best_leg, best, most_gain


@compiled
def _best_move(setting: Setting, state: State, leg: int, most_min: float) -> tuple[int, float]:
    """Among the trajectories whose shift costs at most that much more. With what it gains."""
    problem, board, was = setting.problem, state.board, state.board.chosen[leg]
    now = lift(problem, board, leg)
    cost_moves(problem, board, leg, min(now, plain_cost(problem, leg, was) + most_min))
    best, least = best_move(problem, board, leg, now)
    place(problem, board, leg, was)
    return best, np.rint(COST_PARTS * (now - least)) / COST_PARTS


@compiled
def _move(setting: Setting, state: State, leg: int, trajectory: int) -> float:
    """So that it can be undone. Returns what the shift costs more."""
    state.moves[0, 0] += 1
    old = state.board.chosen[leg]
    state.moves[state.moves[0, 0], 0], state.moves[state.moves[0, 0], 1] = leg, old
    _put(setting, state, leg, trajectory)
    return plain_cost(setting.problem, leg, trajectory) - plain_cost(setting.problem, leg, old)


@compiled
def _put(setting: Setting, state: State, leg: int, trajectory: int) -> None:
    lift(setting.problem, state.board, leg)
    place(setting.problem, state.board, leg, trajectory)

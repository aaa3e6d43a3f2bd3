"""Try other configurations one period at a time, moving the flights that each needs moved.

A trial switches the period's counts, lets changed flights go back where a full sector has closed,
and moves the cheapest flights out of what is now overloaded. It is undone unless it pays.
"""

from typing import NamedTuple

import numpy as np

from airday.plans.shift import shift_min
from airday.system.arrays import Bools, Floats, Ints, offsets
from airday.system.compiling import compiled
from airday.units.schemes import Periods
from airday.units.switched_counts import Switches, holding, holds
from solver.day.local_search import book, narrow, with_own_limits
from solver.day.pricing import Scratch, cost_leg, scratch_for
from solver.day.problem import Problem
from solver.schemes.settling import configuration_excess

# The room of a count that does not hold.
CLOSED = 10**9
# How many configurations are tried with fewer sectors, as many, and more.
TRIED = (3, 2, 1)
# What one flight of excess usually costs to move, for ranking the configurations.
USUAL_EXCESS_MIN = 3.0
MOST_MOVES = 1000


class Setting(NamedTuple):
    """What stays fixed.

    Count c has the spans in `span`, from `span_start[c]` to `span_start[c + 1]`.
    `is_hopeless[period, sector]` marks sectors that are too full to open, and are not watched.
    """

    problem: Problem
    narrowed: Problem
    scratch: Scratch
    periods: Periods
    switches: Switches
    is_hopeless: Bools
    sector_cost: Floats
    penalty: float
    span_start: Ints
    span: Ints
    span_option: Ints
    option_leg: Ints


class State(NamedTuple):
    """`moves` has the trial's legs and their old trajectories, and `moves[0, 0]` counts them."""

    scheme: Ints
    chosen: Ints
    room: Ints
    price: Floats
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
    spans, slots = problem.trajectories.spans, problem.trajectories.slot_count
    options = np.arange(len(spans.start) - 1)
    span_start = offsets(np.bincount(spans.count, minlength=len(problem.capacity)))
    setting = Setting(
        problem,
        with_own_limits(problem),
        scratch_for(problem),
        periods,
        switches,
        is_hopeless,
        hour_cost * periods.staffed_hours,
        penalty,
        span_start,
        *_by_count(spans.start, spans.count, span_start),
        problem.leg_of(options * slots),
    )
    room = (
        problem.capacity - problem.load(chosen) + CLOSED * ~holding(switches, periods.opens, scheme)
    )
    state = State(
        scheme.copy(),
        chosen.copy(),
        room,
        np.where(room <= 0, penalty, 0.0),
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
def _by_count(option_start: Ints, count: np.ndarray, span_start: Ints) -> tuple[Ints, Ints]:
    span, span_option, filled = (
        np.empty(len(count), np.int32),
        np.empty(len(count), np.int32),
        span_start.copy(),
    )
    for option in range(len(option_start) - 1):
        for own in range(option_start[option], option_start[option + 1]):
            span[filled[count[own]]], span_option[filled[count[own]]] = own, option
            filled[count[own]] += 1
    return span, span_option  # type: ignore[return-value]


@compiled
def _pass(setting: Setting, state: State, order: Ints, noise: Floats, tolerance_min: float) -> None:
    periods, switches = setting.periods, setting.switches
    over = np.zeros(len(state.room), np.int64)
    for period in order:
        is_full = False
        for count in switches.touched[
            switches.touched_start[period] : switches.touched_start[period + 1]
        ]:
            is_full |= state.room[count] <= 0
            over[count] = CLOSED * (state.room[count] > CLOSED // 2) - state.room[count]
        excess = configuration_excess(periods, switches, state.scheme, over, period)
        first, now = periods.first_configuration[periods.unit[period]], state.scheme[period]
        estimate = np.full(len(excess), np.inf)
        for other in range(first, first + len(excess)):
            is_hopeless = (periods.opens[other] & setting.is_hopeless[period]).any()
            if (
                other != now
                and not is_hopeless
                and periods.size[other] <= periods.max_sectors[period]
            ):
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
    switches, old = setting.switches, state.scheme[period]
    touched = switches.touched[switches.touched_start[period] : switches.touched_start[period + 1]]
    was_full = touched[state.room[touched] <= 0]
    state.moves[0, 0] = 0
    state.seen[-1] += 1
    spent_min = setting.sector_cost[period] * (
        setting.periods.size[configuration] - setting.periods.size[old]
    )
    change = spent_min + setting.penalty * _switch(setting, state, period, configuration)
    for count in was_full[state.room[was_full] > 0]:
        for own in range(setting.span_start[count], setting.span_start[count + 1]):
            leg = setting.option_leg[setting.span_option[own]]
            if (
                state.seen[leg] != state.seen[-1]
                and state.chosen[leg] != setting.problem.anchor[leg]
            ):
                state.seen[leg] = state.seen[-1]
                best, gain = _best_move(setting, state, leg, 0.0)
                if gain > 0 and state.moves[0, 0] < MOST_MOVES:
                    spent_min += _move(setting, state, leg, best)
                    change -= gain
    for count in touched:
        while state.room[count] < 0 and state.moves[0, 0] < MOST_MOVES:
            most_min = np.inf if has_excess else tolerance_min - spent_min
            leg, best, gain = _best_move_out(setting, state, count, most_min)
            if leg < 0:
                break
            spent_min += _move(setting, state, leg, best)
            change -= gain
        if state.room[count] < 0 and not has_excess:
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
    switches, room, added = setting.switches, state.room, 0
    state.scheme[period] = configuration
    for count in switches.touched[
        switches.touched_start[period] : switches.touched_start[period + 1]
    ]:
        is_closed = not holds(switches, setting.periods.opens, state.scheme, count, -1, False)
        added -= max(-room[count], 0)
        room[count] += CLOSED * (int(is_closed) - int(room[count] > CLOSED // 2))
        added += max(-room[count], 0)
        state.price[count] = setting.penalty if room[count] <= 0 else 0.0
    return added


@compiled
def _best_move_out(
    setting: Setting, state: State, count: int, most_min: float
) -> tuple[int, int, float]:
    """The leg in a count that gains most by moving, or -1; where to; and the gain."""
    spans, slots = setting.problem.trajectories.spans, setting.problem.trajectories.slot_count
    best_leg, best, most_gain = -1, -1, 0.0
    for own in range(setting.span_start[count], setting.span_start[count + 1]):
        option, span = setting.span_option[own], setting.span[own]
        leg = setting.option_leg[option]
        if spans.first[span] <= state.chosen[leg] - option * slots <= spans.last[span]:
            trajectory, gain = _best_move(setting, state, leg, most_min)
            if gain > most_gain:
                best_leg, best, most_gain = leg, trajectory, gain
    return best_leg, best, most_gain


@compiled
def _best_move(setting: Setting, state: State, leg: int, most_min: float) -> tuple[int, float]:
    """Among the trajectories whose shift costs at most that much more. With what it gains."""
    problem, reach, cost = setting.problem, setting.scratch.reach[0], setting.scratch.cost[0]
    best, all_ = state.chosen[leg], problem.trajectories
    plain = _plain_cost(problem, leg, best)
    now = least = plain + book(problem, best, -1, state.room, state.price, setting.penalty)
    narrow(problem, setting.narrowed, state.chosen, leg)
    cost_leg(setting.narrowed, state.price, leg, min(now, plain + most_min), reach, cost)
    first_option = all_.option_start[problem.flights[leg]]
    for row in range(all_.option_start[problem.flights[leg] + 1] - first_option):
        for slot in range(reach[row, 0], reach[row, 1]):
            if cost[row, slot] < least - 1e-4:
                best, least = (first_option + row) * all_.slot_count + slot, cost[row, slot]
    book(problem, state.chosen[leg], 1, state.room, state.price, setting.penalty)
    return best, now - least


@compiled
def _plain_cost(problem: Problem, leg: int, trajectory: int) -> float:
    option, slot = divmod(trajectory, problem.trajectories.slot_count)
    delay_min = slot - problem.trajectories.window_min
    moved_min = shift_min(
        delay_min, delay_min + problem.trajectories.extra_min[option], problem.early_late
    )
    return float(problem.weight[leg] * moved_min)


@compiled
def _move(setting: Setting, state: State, leg: int, trajectory: int) -> float:
    """So that it can be undone. Returns what the shift costs more."""
    state.moves[0, 0] += 1
    old = state.chosen[leg]
    state.moves[state.moves[0, 0], 0], state.moves[state.moves[0, 0], 1] = leg, old
    _put(setting, state, leg, trajectory)
    return _plain_cost(setting.problem, leg, trajectory) - _plain_cost(setting.problem, leg, old)


@compiled
def _put(setting: Setting, state: State, leg: int, trajectory: int) -> None:
    book(setting.problem, state.chosen[leg], -1, state.room, state.price, setting.penalty)
    book(setting.problem, trajectory, 1, state.room, state.price, setting.penalty)
    state.chosen[leg] = trajectory

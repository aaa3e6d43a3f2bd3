"""What trajectories cost when each count has a price. Compiled: this is the inner loop.

A trajectory costs what its Problem says, plus the prices of the counts that it enters. A rotation's
cheapest trajectories are found together, by dynamic programming over the departure minutes. Each
rotation comes with a budget that its cheapest cost is known not to exceed; a trajectory whose shift
alone is over the budget is never looked at, and that is nearly all of them.
"""

from typing import NamedTuple

import numpy as np

from airday.plans.shift import EQUITY_SCALE_MIN, shift_min
from airday.plans.trajectories import ON_TIME, delay_of, routing_of, trajectory_of
from airday.system.arrays import Bools, Floats, Ints, ints
from airday.system.compiling import compiled, inlined
from airday.system.crew import Crew
from solver.core.model import (
    TIE_BREAK,
)
from solver.day.problem import Problem, moving_cost


class Scratch(NamedTuple):
    """Working space for one rotation, with legs and routings counted from the first.

    reach[leg, routing]: the first delay within the budget and the leg's limits, and the end.
    cost[leg, routing, n]: of the nth trajectory within that reach, alone.
    window[leg]: the first delay within any reach of the leg, and the end.
    onward[leg, n]: the least for this leg and all later ones, from the window's nth minute on.
    After those minutes comes a place for being too late for all, which only cancelling can serve.
    The places for an aircraft that is parked are counted from the end.
    pick[leg, n]: the trajectory that achieves it.
    """

    reach: Ints
    cost: Floats
    window: Ints
    onward: Floats
    pick: Ints
    parkings: int


def scratch_for(problem: Problem) -> Scratch:
    all_ = problem.trajectories
    routings = int((all_.flown_end - all_.routing_start[:-1])[problem.flights].max())
    parkings = int(all_.parked_after.max())
    minutes = int((all_.latest_min - all_.earliest_min)[problem.flights].max()) + 2
    legs = int(np.diff(problem.chain_start).max())
    return Scratch(
        np.empty((legs, routings, 2), np.int64),
        np.empty((legs, routings, minutes)),
        np.empty((legs + 1, 2), np.int64),
        np.empty((legs + 1, minutes + parkings)),
        np.empty((legs, minutes + parkings), np.int64),
        parkings,
    )


def cheapest(problem: Problem, price: Floats, budget: Floats, crew: Crew) -> tuple[Floats, Ints]:
    """Each rotation's least cost, and a plan that has it. A budget of 0 keeps the anchors."""
    chosen, scratch = problem.anchor.copy(), scratch_for(problem)

    def block(first: int, end: int) -> Floats:
        own = problem._replace(chain_start=problem.chain_start[first : end + 1])
        return _cheapest(own, price, budget[first:end], _like(scratch), chosen)

    return np.concatenate(crew.each_block(block, len(budget))), chosen


def affordable(
    problem: Problem, price: Floats, budget: Floats, most: int, crew: Crew
) -> Ints | None:
    """The trajectories with which a rotation can stay within its budget, or None if over `most`.

    One that could slide a minute towards the request, without entering a new count, is of use only
    while a turnaround holds it.
    """
    scratch = scratch_for(problem)

    def block(first: int, end: int) -> tuple[Ints, Bools]:
        own = problem._replace(chain_start=problem.chain_start[first : end + 1])
        found, slides = np.empty(most + 1, np.int64), np.empty(most + 1, np.bool_)
        count = _affordable(own, price, budget[first:end], _like(scratch), found, slides)
        return found[:count].copy(), slides[:count].copy()

    found, slides = map(np.concatenate, zip(*crew.each_block(block, len(budget)), strict=True))
    if len(found) > most:
        return None
    while not (useful := ~slides | _is_held(problem, found)).all():
        found, slides = found[useful], slides[useful]
    return ints(found)


def _is_held(problem: Problem, trajectories: Ints) -> Bools:
    """Whether some neighbouring trajectory keeps each one from sliding towards its request."""
    leg, (leaves_min, ready_min, _) = problem.chooser_of(trajectories), problem.ends(trajectories)
    # One number for a leg and a minute.
    leaves, ready = (leg << 32) + leaves_min, (leg + 1 << 32) + ready_min
    return np.where(leaves_min > 0, np.isin(leaves, ready), np.isin(ready, leaves))


def _like(scratch: Scratch) -> Scratch:
    return Scratch._make([*map(np.empty_like, scratch[:-1]), scratch.parkings])


@inlined
def _place(window: Ints, leg: int, ready_min: int) -> int:
    """Where in its window a leg may leave from. Past the end there is one more place."""
    return int(min(max(ready_min, window[leg, 0]), window[leg, 1]) - window[leg, 0])


@compiled
def _cheapest(
    problem: Problem, price: Floats, budget: Floats, scratch: Scratch, chosen: Ints
) -> Floats:
    least = np.zeros(len(budget))
    for n in range(len(budget)):
        if budget[n] > 0:
            first, end = problem.chain_start[n], problem.chain_start[n + 1]
            least[n] = plan_rotation(problem, price, first, end, budget[n], scratch, chosen)
    return least


@inlined
def plan_rotation(
    problem: Problem,
    price: Floats,
    first: int,
    end: int,
    budget: float,
    scratch: Scratch,
    chosen: Ints,
) -> float:
    """Put the legs' cheapest trajectories into `chosen`, and return their cost."""
    all_ = problem.trajectories
    _plan_backward(problem, price, first, end, budget, scratch)
    place = -all_.parked_before[routing_of(problem.anchor[first])]
    least = scratch.onward[0, place]
    for leg in range(first, end if least < np.inf else first):
        chosen[leg] = pick = scratch.pick[leg - first, place]
        if all_.route[routing_of(pick)] < 0:
            place = -all_.parked_after[routing_of(pick)]
        else:
            lands_min = delay_of(pick) + all_.extra_min[routing_of(pick)]
            place = _place(scratch.window, leg - first + 1, lands_min - problem.slack_min[leg])
    return float(least)


@compiled
def _affordable(
    problem: Problem, price: Floats, budget: Floats, scratch: Scratch, found: Ints, slides: Bools
) -> int:
    """Returns how many it has listed, leg by leg. It stops when `found` is full."""
    all_, (reach, cost, window, onward, _, parkings) = problem.trajectories, scratch
    before, after = np.empty_like(onward[0]), np.empty_like(onward[0])
    can_slide, count = np.empty(len(before), np.bool_), 0
    for rotation in range(len(budget)):
        first, end = problem.chain_start[rotation], problem.chain_start[rotation + 1]
        _plan_backward(problem, price, first, end, budget[rotation], scratch)
        size, parked = (
            _place(window, 0, ON_TIME),
            all_.parked_before[routing_of(problem.anchor[first])],
        )
        _clear(before, size, parkings)
        before[-parked] = 0.0
        for leg in range(first, end):
            here, flight = leg - first, problem.flights[leg]
            size = _place(window, here, ON_TIME)
            for n in range(size):
                before[n + 1] = min(before[n], before[n + 1])
            _clear(after, _place(window, here + 1, ON_TIME), parkings)
            for routing in range(all_.routing_start[flight], all_.flown_end[flight]):
                row = routing - all_.routing_start[flight]
                low, high = reach[here, row, 0], reach[here, row, 1]
                _mark_slides(problem, leg, routing, low, high, can_slide)
                lag_min = all_.extra_min[routing] - problem.slack_min[leg]
                for n in range(high - low):
                    ready = _place(window, here + 1, low + n + lag_min)
                    so_far = before[low + n - window[here, 0]] + cost[here, row, n]
                    after[ready] = min(after[ready], so_far)
                    useless = can_slide[n] and end - first == 1
                    if so_far + onward[here + 1, ready] > budget[rotation] or useless:
                        continue
                    count = _list(
                        found, slides, count, trajectory_of(routing, low + n), can_slide[n]
                    )
            for routing in range(all_.flown_end[flight], all_.routing_start[flight + 1]):
                ready, so_far = (
                    -all_.parked_after[routing],
                    before[-all_.parked_before[routing] or size],
                )
                so_far += _cancelling_cost(problem, price, leg, routing)
                after[ready] = min(after[ready], so_far)
                if so_far + onward[here + 1, ready] <= budget[rotation]:
                    count = _list(found, slides, count, trajectory_of(routing, 0), False)
            before, after = after, before
        if count == len(found):
            break
    return count


@inlined
def _list(found: Ints, slides: Bools, count: int, trajectory: int, can_slide: bool) -> int:
    if count < len(found):
        found[count], slides[count] = trajectory, can_slide
    return min(count + 1, len(found))


@inlined
def _clear(places: Floats, size: int, parkings: int) -> None:
    for place in range(-parkings, size + 1):
        places[place] = np.inf


@inlined
def _cancelling_cost(problem: Problem, price: Floats, leg: int, routing: int) -> float:
    spans, cost = problem.trajectories.spans, 0.0
    if routing != routing_of(problem.free[leg]):
        cost = problem.change_cost[leg] + problem.route_cost[routing] + TIE_BREAK
    for span in range(spans.start[routing], spans.start[routing + 1]):
        cost += price[spans.count[span]]
    return cost


@compiled
def _plan_backward(
    problem: Problem, price: Floats, first: int, end: int, budget: float, scratch: Scratch
) -> None:
    all_, (reach, cost, window, onward, pick, parkings) = problem.trajectories, scratch
    window[end - first] = 0
    _clear(onward[end - first], 0, parkings)
    onward[end - first, -all_.parked_after[routing_of(problem.anchor[end - 1])]] = 0.0
    for leg in range(end - 1, first - 1, -1):
        here, flight = leg - first, problem.flights[leg]
        limits_min = problem.earliest_min[leg], problem.latest_min[leg]
        low, high = cost_leg(problem, price, leg, limits_min, budget, reach[here], cost[here])
        window[here, 0], window[here, 1], size = low, high, high - low
        _clear(onward[here], size, parkings)
        for routing in range(all_.flown_end[flight], all_.routing_start[flight + 1]):
            n = -all_.parked_before[routing] or size
            onward[here, n] = _cancelling_cost(problem, price, leg, routing)
            onward[here, n] += onward[here + 1, -all_.parked_after[routing]]
            pick[here, n] = trajectory_of(routing, 0)
        for routing in range(all_.routing_start[flight], all_.flown_end[flight]):
            row = routing - all_.routing_start[flight]
            low, lag_min = reach[here, row, 0], all_.extra_min[routing] - problem.slack_min[leg]
            for delay_min in range(low, reach[here, row, 1]):
                total = cost[here, row, delay_min - low]
                total += onward[here + 1, _place(window, here + 1, delay_min + lag_min)]
                n = delay_min - window[here, 0]
                if total < onward[here, n]:
                    onward[here, n], pick[here, n] = total, trajectory_of(routing, delay_min)
        for n in range(size - 1, -1, -1):
            if onward[here, n + 1] < onward[here, n]:
                onward[here, n], pick[here, n] = onward[here, n + 1], pick[here, n + 1]


@compiled
def cost_leg(
    problem: Problem,
    price: Floats,
    leg: int,
    limits_min: tuple[int, int],
    budget: float,
    reach: Ints,
    cost: Floats,
) -> tuple[int, int]:
    """Fill one leg's part of a Scratch, and return its window.

    `limits_min` are the least delay at which it may leave, and the most at which it may land.
    """
    all_, spans, flight = problem.trajectories, problem.trajectories.spans, problem.flights[leg]
    weight, free = problem.weight[leg], problem.free[leg]
    first_min, end_min = ON_TIME, -ON_TIME
    for routing in range(all_.routing_start[flight], all_.flown_end[flight]):
        row, extra_min = routing - all_.routing_start[flight], all_.extra_min[routing]
        change_cost = problem.change_cost[leg] + problem.route_cost[routing]
        felt_min = min(max((budget + 1e-3 - change_cost) / weight, -1), 1e9)
        if problem.equity > 0 and felt_min > 0:
            felt_min *= 2 / (1 + np.sqrt(1 + 4 * problem.equity / EQUITY_SCALE_MIN * felt_min))
        most_min = int(np.floor(felt_min))
        if problem.early_late:
            low, last = -most_min, most_min - extra_min
        else:
            low, last = -((most_min + extra_min) // 2), (most_min - extra_min) // 2
        if max(extra_min if problem.early_late else abs(extra_min), 0) > most_min:
            low, last = ON_TIME, -ON_TIME
        if routing == routing_of(free):
            low, last = min(low, delay_of(free)), max(last, delay_of(free))
        low = max(low, limits_min[0], all_.earliest_min[flight])
        high = min(last, limits_min[1] - extra_min, all_.latest_min[flight]) + 1
        reach[row, 0], reach[row, 1] = low, high
        if low >= high:
            continue
        first_min, end_min = min(first_min, low), max(end_min, high)
        # The prices go in as steps up and down, which one running sum then turns into totals.
        for n in range(high - low + 1):
            cost[row, n] = 0.0
        for span in range(spans.start[routing], spans.start[routing + 1]):
            if spans.last[span] >= low and spans.first[span] < high:
                cost[row, max(spans.first[span], low) - low] += price[spans.count[span]]
                cost[row, min(spans.last[span] + 1, high) - low] -= price[spans.count[span]]
        prices = 0.0
        for n in range(high - low):
            prices += cost[row, n]
            cost[row, n] = prices
            if trajectory_of(routing, low + n) != free:
                moved_min = shift_min(low + n, low + n + extra_min, problem.early_late)
                cost[row, n] += (
                    moving_cost(weight, moved_min, problem.equity) + change_cost + TIE_BREAK
                )
    return first_min, max(first_min, end_min)


@inlined
def _mark_slides(
    problem: Problem, leg: int, routing: int, low: int, high: int, can_slide: Bools
) -> None:
    """For the delays from `low` to `high`."""
    spans, free = problem.trajectories.spans, problem.free[leg]
    for n in range(high - low):
        can_slide[n] = low + n > max(0, low) or low + n + 1 < min(1, high)
        can_slide[n] &= trajectory_of(routing, low + n) != free
    for span in range(spans.start[routing], spans.start[routing + 1] * (low < high)):
        if low < spans.first[span] <= min(0, high):
            can_slide[spans.first[span] - 1 - low] = False
        if max(0, low - 1) <= spans.last[span] < high - 1:
            can_slide[spans.last[span] + 1 - low] = False

"""What trajectories cost when each count has a price. Compiled: this is the inner loop.

A trajectory costs what its Problem says, plus the prices of the counts that it enters. A rotation's
cheapest trajectories are found together, by dynamic programming over the departure slots. Each
rotation comes with a budget that its cheapest cost is known not to exceed; a trajectory whose shift
alone is over the budget is never looked at, and that is nearly all of them.
"""

from typing import NamedTuple

import numpy as np

from airday.plans.shift import shift_min
from airday.system.arrays import Bools, Floats, Ints
from airday.system.compiling import compiled
from airday.system.crew import Crew
from solver.day.problem import Problem

# Any change costs this much more, so that the anchor wins a tie.
TIE_BREAK = 1e-9


class Scratch(NamedTuple):
    """Working space for one rotation, with legs and options counted from the first.

    reach[leg, option]: the first slot within the budget and the leg's limits, and the end.
    cost[leg, option, slot]: of that trajectory alone, for the slots within reach.
    onward[leg, slot]: the least for this leg and all later ones, leaving in that slot or later.
    pick[leg, slot]: the trajectory that achieves it.
    """

    reach: Ints
    cost: Floats
    onward: Floats
    pick: Ints


def scratch_for(problem: Problem) -> Scratch:
    option_start, slots = problem.trajectories.option_start, problem.trajectories.slot_count
    options = int((option_start[problem.flights + 1] - option_start[problem.flights]).max())
    legs = int(np.diff(problem.rotation_start).max())
    return Scratch(
        np.empty((legs, options, 2), np.int64),
        np.empty((legs, options, slots + 1)),
        np.empty((legs + 1, slots + 1)),
        np.empty((legs, slots + 1), np.int64),
    )


def cheapest(problem: Problem, price: Floats, budget: Floats, crew: Crew) -> tuple[Floats, Ints]:
    """Each rotation's least cost, and a plan that has it. A budget of 0 keeps the anchors."""
    chosen, scratch = problem.anchor.copy(), scratch_for(problem)

    def block(first: int, end: int) -> Floats:
        own = problem._replace(rotation_start=problem.rotation_start[first : end + 1])
        return _cheapest(own, price, budget[first:end], _like(scratch), chosen)

    return np.concatenate(crew.each_block(block, len(budget))), chosen


def affordable(
    problem: Problem, price: Floats, budget: Floats, most: int, crew: Crew
) -> tuple[Ints, Bools] | None:
    """The trajectories with which a rotation can stay within its budget, or None if over `most`.

    With them comes a mark on those that could move a minute towards the request without entering a
    new count. They are of use only when a turnaround holds them, so a leg that is alone gets none.
    """
    scratch = scratch_for(problem)

    def block(first: int, end: int) -> tuple[Ints, Bools]:
        own = problem._replace(rotation_start=problem.rotation_start[first : end + 1])
        found, slides = np.empty(most + 1, np.int64), np.empty(most + 1, np.bool_)
        count = _affordable(own, price, budget[first:end], _like(scratch), found, slides)
        return found[:count].copy(), slides[:count].copy()

    found, slides = map(np.concatenate, zip(*crew.each_block(block, len(budget)), strict=True))
    return (found, slides) if len(found) <= most else None


def _like(scratch: Scratch) -> Scratch:
    return Scratch._make(map(np.empty_like, scratch))


@compiled
def _cheapest(
    problem: Problem, price: Floats, budget: Floats, scratch: Scratch, chosen: Ints
) -> Floats:
    slots = problem.trajectories.slot_count
    least = np.zeros(len(budget))
    for rotation in range(len(budget)):
        if budget[rotation] <= 0:
            continue
        first, end = problem.rotation_start[rotation], problem.rotation_start[rotation + 1]
        _plan_backward(problem, price, first, end, budget[rotation], scratch)
        least[rotation] = scratch.onward[0, 0]
        slot = 0
        for leg in range(first, end):
            chosen[leg] = scratch.pick[leg - first, slot]
            extra_min = problem.trajectories.extra_min[chosen[leg] // slots]
            slot = max(chosen[leg] % slots + extra_min - problem.slack_min[leg], 0)
    return least


@compiled
def _affordable(
    problem: Problem, price: Floats, budget: Floats, scratch: Scratch, found: Ints, slides: Bools
) -> int:
    """Returns how many it has listed, leg by leg. It stops when `found` is full."""
    all_, slots = problem.trajectories, problem.trajectories.slot_count
    before, after = np.empty(slots + 1), np.empty(slots + 1)
    can_slide = np.empty(slots, np.bool_)
    count = 0
    for rotation in range(len(budget)):
        first, end = problem.rotation_start[rotation], problem.rotation_start[rotation + 1]
        _plan_backward(problem, price, first, end, budget[rotation], scratch)
        before[:] = 0.0
        for leg in range(first, end):
            after[:] = np.inf
            first_option = all_.option_start[problem.flights[leg]]
            for option in range(first_option, all_.option_start[problem.flights[leg] + 1]):
                here, row = leg - first, option - first_option
                low, high = scratch.reach[here, row, 0], scratch.reach[here, row, 1]
                if low < high:
                    _mark_slides(problem, option, low, high, can_slide)
                if option == problem.anchor[leg] // slots:
                    can_slide[problem.anchor[leg] % slots] = False
                lag_min = all_.extra_min[option] - problem.slack_min[leg]
                for slot in range(low, high):
                    ready = min(max(slot + lag_min, 0), slots)
                    so_far = before[slot] + scratch.cost[here, row, slot]
                    after[ready] = min(after[ready], so_far)
                    useless = can_slide[slot] and end - first == 1
                    if so_far + scratch.onward[here + 1, ready] > budget[rotation] or useless:
                        continue
                    if count == len(found):
                        return count
                    found[count], slides[count] = option * slots + slot, can_slide[slot]
                    count += 1
            least = np.inf
            for slot in range(slots):
                least = before[slot] = min(least, after[slot])
    return count


@compiled
def _plan_backward(
    problem: Problem, price: Floats, first: int, end: int, budget: float, scratch: Scratch
) -> None:
    all_, slots = problem.trajectories, problem.trajectories.slot_count
    reach, cost, onward, pick = scratch
    onward[end - first] = 0.0
    for leg in range(end - 1, first - 1, -1):
        here = leg - first
        cost_leg(problem, price, leg, budget, reach[here], cost[here])
        onward[here] = np.inf
        first_option = all_.option_start[problem.flights[leg]]
        for option in range(first_option, all_.option_start[problem.flights[leg] + 1]):
            row, lag_min = option - first_option, all_.extra_min[option] - problem.slack_min[leg]
            for slot in range(reach[here, row, 0], reach[here, row, 1]):
                total = cost[here, row, slot] + onward[here + 1, min(max(slot + lag_min, 0), slots)]
                if total < onward[here, slot]:
                    onward[here, slot], pick[here, slot] = total, option * slots + slot
        for slot in range(slots - 2, -1, -1):
            if onward[here, slot + 1] < onward[here, slot]:
                onward[here, slot], pick[here, slot] = onward[here, slot + 1], pick[here, slot + 1]


@compiled
def cost_leg(
    problem: Problem, price: Floats, leg: int, budget: float, reach: Ints, cost: Floats
) -> None:
    """Fill one leg's part of a Scratch."""
    all_, spans, middle = (
        problem.trajectories,
        problem.trajectories.spans,
        problem.trajectories.window_min,
    )
    weight, (anchor_option, anchor_slot) = (
        problem.weight[leg],
        divmod(problem.anchor[leg], all_.slot_count),
    )
    first_option = all_.option_start[problem.flights[leg]]
    for option in range(first_option, all_.option_start[problem.flights[leg] + 1]):
        row, extra_min = option - first_option, all_.extra_min[option]
        change_cost = problem.change_cost + problem.route_cost[option]
        most_min = int(np.floor(min((budget + 1e-3 - change_cost) / weight, 1e9)))
        if problem.early_late:
            earliest_min, latest_min = -most_min, most_min - extra_min
        else:
            earliest_min, latest_min = -((most_min + extra_min) // 2), (most_min - extra_min) // 2
        if max(extra_min if problem.early_late else abs(extra_min), 0) > most_min:
            earliest_min, latest_min = middle + 1, -middle - 1
        if option == anchor_option:
            earliest_min = min(earliest_min, anchor_slot - middle)
            latest_min = max(latest_min, anchor_slot - middle)
        low = middle + max(earliest_min, problem.earliest_min[leg], -middle)
        high = middle + min(latest_min, problem.latest_min[leg] - extra_min, middle) + 1
        reach[row, 0], reach[row, 1] = low, high
        if low >= high:
            continue
        # The prices go in as steps up and down, which one running sum then turns into totals.
        for slot in range(low, high + 1):
            cost[row, slot] = 0.0
        for span in range(spans.start[option], spans.start[option + 1]):
            if spans.last[span] >= low and spans.first[span] < high:
                cost[row, max(spans.first[span], low)] += price[spans.count[span]]
                cost[row, min(spans.last[span] + 1, high)] -= price[spans.count[span]]
        prices = 0.0
        for slot in range(low, high):
            prices += cost[row, slot]
            cost[row, slot] = prices
            if option != anchor_option or slot != anchor_slot:
                moved_min = shift_min(slot - middle, slot - middle + extra_min, problem.early_late)
                cost[row, slot] += weight * moved_min + change_cost + TIE_BREAK


@compiled
def _mark_slides(
    problem: Problem, option: int, first_slot: int, end_slot: int, can_slide: Bools
) -> None:
    spans, middle = problem.trajectories.spans, problem.trajectories.window_min
    for slot in range(len(can_slide)):
        can_slide[slot] = slot > max(middle, first_slot) or slot + 1 < min(middle + 1, end_slot)
    for span in range(spans.start[option], spans.start[option + 1]):
        if 0 < spans.first[span] <= middle:
            can_slide[spans.first[span] - 1] = False
        if middle <= spans.last[span] < len(can_slide) - 1:
            can_slide[spans.last[span] + 1] = False

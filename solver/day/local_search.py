"""Move one flight at a time to its best trajectory, until none gains.

This makes a usable plan out of any start in a moment, and it undoes every needless change.
"""

import numpy as np

from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled
from solver.day.pricing import Scratch, cost_leg, scratch_for
from solver.day.problem import UNLIMITED_MIN, Problem
from solver.day.scope import Scope


def local_search(problem: Problem, chosen: Ints) -> Ints:
    """A plan at least as good as `chosen`, which must keep its turnarounds and transfers."""
    chosen = chosen.copy()
    room = problem.capacity - problem.load(chosen)
    price = np.where(room <= 0, problem.penalty, 0.0)
    narrowed, scratch = with_own_limits(problem), scratch_for(problem)
    penalty, parts = problem.penalty, 10.0**problem.cost_decimals
    while _sweep(
        problem, narrowed, chosen, problem.cost(chosen), room, price, penalty, parts, scratch
    ):
        pass
    return chosen


def recounted_search(scope: Scope, chosen: Ints) -> tuple[Scope, Ints]:
    """A plan at least as good as `chosen` on every count, and a scope that sees its overloads."""
    if scope.watches_all:
        return scope, local_search(scope.problem, chosen)
    start_load = scope.load(chosen)
    if scope.overlooks(start_load):
        scope = scope.watching(scope.nearly_full(start_load))
    while True:
        searched = local_search(scope.problem, chosen)
        if not scope.overlooks(load := scope.load(searched)):
            return scope, searched
        # Some moves took room that was not there, so the search starts again with more in sight.
        scope = scope.watching(scope.nearly_full(np.maximum(load, start_load)))


def with_own_limits(problem: Problem) -> Problem:
    """A copy for `narrow` to write to."""
    return problem._replace(
        earliest_min=problem.earliest_min.copy(), latest_min=problem.latest_min.copy()
    )


@compiled
def _sweep(
    problem: Problem,
    narrowed: Problem,
    chosen: Ints,
    plain_cost: Floats,
    room: Ints,
    price: Floats,
    penalty: float,
    parts: float,
    scratch: Scratch,
) -> bool:
    all_, slots = problem.trajectories, problem.trajectories.slot_count
    reach, cost = scratch.reach[0], scratch.cost[0]
    moved = False
    for leg in range(len(chosen)):
        first_option = all_.option_start[problem.flights[leg]]
        anchor, best = problem.anchor[leg], chosen[leg]
        # In whole parts of a minute, so that equal costs compare as equal.
        least = np.rint(parts * (plain_cost[leg] + book(problem, best, -1, room, price, penalty)))
        if least > 0 or best != anchor:
            narrow(problem, narrowed, chosen, leg)
            cost_leg(narrowed, price, leg, least / parts, reach, cost)
            for row in range(all_.option_start[problem.flights[leg] + 1] - first_option):
                for slot in range(reach[row, 0], reach[row, 1]):
                    trajectory = (first_option + row) * slots + slot
                    total = np.rint(parts * cost[row, slot])
                    if total < least or (total == least and trajectory == anchor):
                        best, least = trajectory, total
        moved |= best != chosen[leg]
        chosen[leg] = best
        book(problem, best, 1, room, price, penalty)
    return moved


@compiled
def narrow(problem: Problem, narrowed: Problem, chosen: Ints, leg: int) -> None:
    """Limit a leg to what its neighbours in the rotation, and its transfers, leave it."""
    all_, slots, transfers = (
        problem.trajectories,
        problem.trajectories.slot_count,
        problem.transfers,
    )
    earliest_min, latest_min = problem.earliest_min[leg], problem.latest_min[leg]
    if problem.slack_min[leg - 1] < UNLIMITED_MIN:
        option, slot = divmod(chosen[leg - 1], slots)
        lands_min = slot - all_.window_min + all_.extra_min[option]
        earliest_min = max(earliest_min, lands_min - problem.slack_min[leg - 1])
    if problem.slack_min[leg] < UNLIMITED_MIN:
        leaves_min = chosen[leg + 1] % slots - all_.window_min
        latest_min = min(latest_min, leaves_min + problem.slack_min[leg])
    for own in range(transfers.leg_start[leg], transfers.leg_start[leg + 1]):
        transfer = transfers.of_leg[own]
        if transfers.outbound[transfer] == leg:
            option, slot = divmod(chosen[transfers.inbound[transfer]], slots)
            lands_min = slot - all_.window_min + all_.extra_min[option]
            earliest_min = max(earliest_min, lands_min - transfers.slack_min[transfer])
        else:
            leaves_min = chosen[transfers.outbound[transfer]] % slots - all_.window_min
            latest_min = min(latest_min, leaves_min + transfers.slack_min[transfer])
    narrowed.earliest_min[leg], narrowed.latest_min[leg] = earliest_min, latest_min


@compiled
def book(
    problem: Problem, trajectory: int, flights: int, room: Ints, price: Floats, penalty: float
) -> float:
    """Add a trajectory to the loads, or take it out. Returns its counts' prices afterwards."""
    spans = problem.trajectories.spans
    option, slot = divmod(trajectory, problem.trajectories.slot_count)
    total = 0.0
    for span in range(spans.start[option], spans.start[option + 1]):
        if spans.first[span] <= slot <= spans.last[span]:
            count = spans.count[span]
            room[count] -= flights
            price[count] = penalty if room[count] <= 0 else 0.0
            total += price[count]
    return total

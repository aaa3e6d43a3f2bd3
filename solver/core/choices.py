"""Narrow a problem down to the few trajectories that a good plan can use."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from airday.system.arrays import Bools, Floats, Ints, ints, run_starts, union
from airday.system.compiling import compiled
from airday.system.crew import Crew
from solver.core.relaxation import Relaxation
from solver.day.pricing import affordable
from solver.day.problem import Problem


def within_margin(relaxation: Relaxation, margin_min: float | Floats, most: int) -> Ints | None:
    """Trajectories that cost at most the margin more than the cheapest, at the relaxation's prices.

    If any plan is within the margin of the relaxation's value, an equally good one uses only
    these. None if there are over `most`, not counting one for each flight.
    """
    problem = relaxation.problem
    budget, most = relaxation.least_cost + margin_min + 1e-4, most + len(problem.flights)
    listed = affordable(problem, relaxation.price, budget, most, relaxation.scope.crew)
    if listed is None:
        return None
    found, slides = listed
    while not (useful := ~slides | _is_held(problem, found)).all():
        found, slides = found[useful], slides[useful]
    return found


def _is_held(problem: Problem, trajectories: Ints) -> Bools:
    """Whether some neighbouring trajectory keeps each one from sliding towards its request."""
    leg = problem.leg_of(trajectories)
    leaves_min = problem.trajectories.departure_delay_min(trajectories)
    ready_min = problem.trajectories.arrival_delay_min(trajectories) - problem.slack_min[leg]
    # One number for a leg and a minute.
    leaves, ready = (leg << 32) + leaves_min, (leg + 1 << 32) + ready_min
    return np.where(leaves_min > 0, np.isin(leaves, ready), np.isin(ready, leaves))


@dataclass(frozen=True, eq=False)
class Choices:
    """The decisions left open around a plan, each candidate stated as a change to that plan.

    Open leg n is `legs[n]` of the problem, and has the candidates from `leg_start[n]` to
    `leg_start[n + 1]`, of which `current[n]` is the plan's. It is `tied` if its turnaround with
    the next could break: that leg must not leave before this one is `ready_min`. `counts` are
    those that could overload. The first `capacity_counts` of them are not of transfers.
    """

    plan: Ints
    legs: Ints
    flights: Ints
    leg_start: Ints
    current: Ints
    tied: Bools
    trajectory: Ints
    leaves_min: Ints
    ready_min: Ints
    cost_change: Floats
    load_change: csr_array
    counts: Ints
    capacity_counts: int
    room: Ints

    def plan_with(self, picked: Ints) -> Ints:
        """The plan in which each open leg takes its picked candidate."""
        plan = self.plan.copy()
        plan[self.legs] = self.trajectory[picked]
        return plan


def choices_around(problem: Problem, plan: Ints, candidates: Ints, crew: Crew) -> Choices:
    trajectory = union(plan, candidates)
    leg = problem.leg_of(trajectory)
    order = np.argsort(leg, kind="stable")
    trajectory, leg = trajectory[order], leg[order]
    leaves_min = problem.trajectories.departure_delay_min(trajectory)
    ready_min = problem.trajectories.arrival_delay_min(trajectory) - problem.slack_min[leg]

    start = run_starts(leg)
    first_leaves_min = np.minimum.reduceat(leaves_min, start[:-1])
    tied = np.maximum.reduceat(ready_min, start[:-1]) > np.roll(first_leaves_min, -1)
    is_open = (np.diff(start) > 1) | tied | np.roll(tied, 1)
    kept = is_open[leg]
    trajectory, leg = trajectory[kept], leg[kept]
    leg_start = run_starts(leg)

    room = problem.capacity - problem.load(plan)
    load_change = problem.load_changes(plan[leg], trajectory, np.arange(len(leg) + 1), crew)
    entry_start = ints(load_change.indptr[leg_start])
    counts = np.flatnonzero(
        _could_overload(entry_start, load_change.indices, load_change.data, room)
    )
    return Choices(
        plan=plan,
        legs=np.flatnonzero(is_open),
        flights=problem.flights[is_open],
        leg_start=leg_start,
        current=np.flatnonzero(trajectory == plan[leg]),
        tied=tied[is_open],
        trajectory=trajectory,
        leaves_min=leaves_min[kept],
        ready_min=ready_min[kept],
        cost_change=problem.cost(trajectory) - problem.cost(plan)[leg],
        load_change=load_change[:, counts],
        counts=counts,
        capacity_counts=int(np.searchsorted(counts, problem.capacity_counts)),
        room=room[counts],
    )


@compiled
def _could_overload(entry_start: Ints, count: np.ndarray, change: np.ndarray, room: Ints) -> Bools:
    """Of the counts that some leg can change. Leg n's entries begin at `entry_start[n]`."""
    entering, last_leg = np.zeros_like(room), np.full(len(room), -1)
    is_touched = np.zeros(len(room), np.bool_)
    for leg in range(len(entry_start) - 1):
        for entry in range(entry_start[leg], entry_start[leg + 1]):
            is_touched[count[entry]] = True
            if change[entry] > 0 and last_leg[count[entry]] != leg:
                entering[count[entry]] += 1
                last_leg[count[entry]] = leg
    return is_touched & (entering > room)

"""Narrow a problem down to the few trajectories that a good plan can use."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from airday.system.arrays import Bools, Floats, Ints, run_starts
from solver.pricing import affordable, scratch_for
from solver.problem import Problem, group_sums
from solver.relaxation import Relaxation


def within_margin(relaxation: Relaxation, margin_min: float, most: int) -> Ints | None:
    """Trajectories that cost at most the margin more than the cheapest, at the relaxation's prices.

    If any plan is within the margin of the relaxation's value, an equally good one uses only
    these. None if there are over `most`, not counting one for each flight.
    """
    problem = relaxation.problem
    room = most + len(problem.flights)
    found, slides = np.empty(room, np.int64), np.empty(room, np.bool_)
    budget = relaxation.least_cost + margin_min + 1e-4
    count = affordable(problem, relaxation.price, budget, scratch_for(problem), found, slides)
    if count > room:
        return None
    found, slides = found[:count], slides[:count]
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


def choices_around(problem: Problem, plan: Ints, candidates: Ints) -> Choices:
    trajectory = np.union1d(plan, candidates)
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

    planned_entries = problem.entries(plan)
    room = problem.capacity - planned_entries.sum(axis=0)
    load_change = problem.entries(trajectory) - planned_entries[leg]
    could_enter = group_sums(leg_start) @ load_change.maximum(0) > 0
    is_touched = abs(load_change).sum(axis=0) > 0
    counts = np.flatnonzero((could_enter.sum(axis=0) > room) & is_touched)
    return Choices(
        plan=plan,
        legs=np.flatnonzero(is_open),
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

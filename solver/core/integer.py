"""The integer step: SAIPE over the open choices, as a PuLP model solved by CBC."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pulp

from airday.system.arrays import Ints, ints
from solver.core.cbc import Outcome, run_cbc
from solver.core.choices import Choices
from solver.core.deadline import Deadline
from solver.day.problem import Problem

Variables = list[pulp.LpVariable]


class Decided(NamedTuple):
    """A plan at least as good as the one before, and whether the choices hold none better."""

    plan: Ints
    is_best: bool


def decide(problem: Problem, choices: Choices, nodes: int, deadline: Deadline) -> Decided:
    if len(choices.legs) == 0 or deadline.passed:
        return Decided(choices.plan, is_best=len(choices.legs) == 0)
    excess = int(np.maximum(-choices.room, 0).sum())
    model = pulp.LpProblem("saipe", pulp.LpMinimize)
    takes = flight_variables(model, choices)
    excesses = _counts(model, takes, choices, slice(choices.capacity_counts), excess > 0)
    model.setObjective(
        weighted(
            takes + excesses,
            [*choices.cost_change.tolist(), *[problem.penalty] * len(excesses)],
        )
    )

    # The cutoff admits the present plan, so "infeasible" is never needed as a proof.
    outcome = run_cbc(
        model, problem.penalty * excess + max(problem.cost_unit, 0.01) / 2, nodes, deadline
    )
    plan = None if outcome is Outcome.NOTHING else picked_plan(problem, choices, takes)
    if plan is not None and problem.score(plan) <= problem.score(choices.plan):
        return Decided(plan, is_best=outcome is Outcome.OPTIMAL)
    return Decided(choices.plan, is_best=False)


def flight_variables(model: pulp.LpProblem, choices: Choices) -> Variables:
    """A binary for each candidate, with the constraints that involve no capacity."""
    takes = [model.add_variable(f"x{n}", cat=pulp.LpBinary) for n in range(len(choices.trajectory))]
    _one_trajectory_each(model, takes, choices)
    _turnarounds(model, takes, choices)
    _counts(model, takes, choices, slice(choices.capacity_counts, None), allow_excess=False)
    return takes


def picked_plan(problem: Problem, choices: Choices, takes: Variables) -> Ints | None:
    """None if CBC's values break the constraints, as they have been seen to."""
    picked = ints([n for n, take in enumerate(takes) if (take.value() or 0) > 0.5])
    if not np.array_equal(
        np.searchsorted(picked, choices.leg_start), np.arange(len(choices.leg_start))
    ):
        return None
    plan = choices.plan_with(picked)
    return None if len(problem.clashing_legs(plan)) else plan


def _one_trajectory_each(model: pulp.LpProblem, takes: Variables, choices: Choices) -> None:
    """For each flight:  sum of x over its candidates = 1."""
    for start, end in pairwise(choices.leg_start.tolist()):
        model.addConstraint(pulp.lpSum(takes[start:end]) == 1)


def _turnarounds(model: pulp.LpProblem, takes: Variables, choices: Choices) -> None:
    """For each minute t:  x[inbound is ready at t or later] + x[outbound leaves before t] <= 1."""
    for leg in np.flatnonzero(choices.tied):
        inbound, outbound = (np.arange(*choices.leg_start[n : n + 2]) for n in (leg, leg + 1))
        ready_min, leaves_min = choices.ready_min[inbound], choices.leaves_min[outbound]
        for minute in np.unique(ready_min[ready_min > leaves_min.min()]):
            clash = [*inbound[ready_min >= minute], *outbound[leaves_min < minute]]
            model.addConstraint(pulp.lpSum(takes[n] for n in clash) <= 1)


def _counts(
    model: pulp.LpProblem, takes: Variables, choices: Choices, which: slice, allow_excess: bool
) -> Variables:
    """For each count:  change of load . x - excess <= room.  Returns the excess variables."""
    by_count, room = choices.load_change.T.tocsr()[which], choices.room[which]
    excesses = []
    for count, (start, end) in enumerate(pairwise(by_count.indptr.tolist())):
        load = weighted(
            [takes[n] for n in by_count.indices[start:end]], by_count.data[start:end].tolist()
        )
        if allow_excess:
            excesses.append(model.add_variable(f"e{count}", 0, cat=pulp.LpInteger))
            load.addterm(excesses[-1], -1)
        model.addConstraint(load <= int(room[count]))
    return excesses


def weighted(variables: Variables, weights: list[float]) -> pulp.LpAffineExpression:
    return pulp.LpAffineExpression(list(zip(variables, weights, strict=True)))

"""The integer step: the open choices as a PuLP model solved by CBC."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pulp

from airday.system.arrays import Ints, ints
from solver.core.cbc import Outcome, run_cbc
from solver.core.choices import Choices
from solver.core.deadline import Deadline
from solver.core.model import Model, score_of

Variables = list[pulp.LpVariable]


class Decided(NamedTuple):
    """A plan at least as good as the one before, and whether the choices hold none better."""

    plan: Ints
    is_best: bool


def decide(model: Model, choices: Choices, nodes: int, deadline: Deadline) -> Decided:
    if len(choices.choosers) == 0 or deadline.passed:
        return Decided(choices.plan, is_best=len(choices.choosers) == 0)
    excess = int(np.maximum(-choices.room, 0).sum())
    programme = pulp.LpProblem("choices", pulp.LpMinimize)
    takes = option_variables(programme, choices)
    excesses = _rows(programme, takes, choices, slice(choices.soft_rows), excess > 0)
    programme.setObjective(
        weighted(
            takes + excesses,
            [*choices.cost_change.tolist(), *[model.penalty] * len(excesses)],
        )
    )

    # The cutoff admits the present plan, so "infeasible" is never needed as a proof.
    outcome = run_cbc(
        programme, model.penalty * excess + max(model.cost_unit, 0.01) / 2, nodes, deadline
    )
    plan = None if outcome is Outcome.NOTHING else picked_plan(model, choices, takes)
    if plan is not None and score_of(model, plan) <= score_of(model, choices.plan):
        return Decided(plan, is_best=outcome is Outcome.OPTIMAL)
    return Decided(choices.plan, is_best=False)


def option_variables(programme: pulp.LpProblem, choices: Choices) -> Variables:
    """A binary for each candidate, with the constraints that involve no soft row."""
    takes = [programme.add_variable(f"x{n}", cat=pulp.LpBinary) for n in range(len(choices.option))]
    _one_option_each(programme, takes, choices)
    _ties(programme, takes, choices)
    _rows(programme, takes, choices, slice(choices.soft_rows, None), allow_excess=False)
    return takes


def picked_plan(model: Model, choices: Choices, takes: Variables) -> Ints | None:
    """None if CBC's values break the constraints, as they have been seen to."""
    picked = ints([n for n, take in enumerate(takes) if (take.value() or 0) > 0.5])
    if not np.array_equal(np.searchsorted(picked, choices.start), np.arange(len(choices.start))):
        return None
    plan = choices.plan_with(picked)
    return plan if np.array_equal(model.mended(plan), plan) else None


def _one_option_each(programme: pulp.LpProblem, takes: Variables, choices: Choices) -> None:
    """For each chooser:  sum of x over its candidates = 1."""
    for start, end in pairwise(choices.start.tolist()):
        programme.addConstraint(pulp.lpSum(takes[start:end]) == 1)


def _ties(programme: pulp.LpProblem, takes: Variables, choices: Choices) -> None:
    """For each t:  x[the first is ready at t or later] + x[the second starts before t] <= 1.

    The same holds backwards in time, for the latest start.
    """
    ends = choices.ends
    for chooser in np.flatnonzero(choices.tied):
        first, second = (np.arange(*choices.start[n : n + 2]) for n in (chooser, chooser + 1))
        forwards = ends.ready[first], ends.start[second]
        for ready, start in (forwards, (-ends.latest[first], -ends.start[second])):
            for moment in np.unique(ready[ready > start.min()]):
                clash = [*first[ready >= moment], *second[start < moment]]
                programme.addConstraint(pulp.lpSum(takes[n] for n in clash) <= 1)


def _rows(
    programme: pulp.LpProblem, takes: Variables, choices: Choices, which: slice, allow_excess: bool
) -> Variables:
    """For each row:  change of load . x - excess <= room.  Returns the excess variables."""
    by_row, room = choices.load_change.T.tocsr()[which], choices.room[which]
    excesses = []
    for row, (start, end) in enumerate(pairwise(by_row.indptr.tolist())):
        load = weighted(
            [takes[n] for n in by_row.indices[start:end]], by_row.data[start:end].tolist()
        )
        if allow_excess:
            excesses.append(programme.add_variable(f"e{row}", 0, cat=pulp.LpInteger))
            load.addterm(excesses[-1], -1)
        programme.addConstraint(load <= int(room[row]))
    return excesses


def weighted(variables: Variables, weights: list[float]) -> pulp.LpAffineExpression:
    return pulp.LpAffineExpression(list(zip(variables, weights, strict=True)))

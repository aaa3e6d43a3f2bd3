"""A small day as one integer programme, with a binary for each configuration of each period."""

from itertools import pairwise

import numpy as np
import pulp

from airday.system.arrays import ints
from airday.system.crew import ALONE
from airday.units.switched_counts import ALWAYS
from solver.core.cbc import Outcome, run_cbc
from solver.core.choices import Choices, choices_around
from solver.core.deadline import Deadline
from solver.core.integer import option_variables, picked_plan, weighted
from solver.core.model import group_sums
from solver.core.rounds import Proof
from solver.day.pricing import affordable
from solver.day.problem import Problem
from solver.schemes.configurable import ConfigurableDay, Configured

# Every count and every affordable trajectory enters the model, which only a small day allows.
MOST_FLIGHTS = 200
Opens = dict[tuple[int, int], pulp.LpVariable]


def proven(
    day: ConfigurableDay, best: Configured, proof: Proof, deadline: Deadline
) -> Configured | None:
    """The optimum over all schemes, or None if CBC cannot prove one within its limits."""
    if len(best.chosen) > MOST_FLIGHTS or deadline.passed:
        return None
    problem = day.scope.watching(np.arange(len(day.scope.limits))).problem
    problem = problem.with_transfer_counts(problem.breakable_counts(problem.trajectories.every()))
    value = best.score.cost + day.penalty * best.score.excess
    price = np.zeros(len(problem.capacity))
    budget = np.full(len(problem.chain_start) - 1, value + 1)
    if (candidates := affordable(problem, price, budget, proof.most_candidates, ALONE)) is None:
        return None
    choices = choices_around(problem, best.chosen, candidates, ALONE)
    model = pulp.LpProblem("configured", pulp.LpMinimize)
    takes = option_variables(model, choices)
    opens = _configuration_variables(model, day)
    excesses = _capacities(model, day, problem, choices, takes, opens, best.score.excess > 0)
    hours, size = day.periods.staffed_hours, day.periods.size
    costs = [
        *choices.cost_change.tolist(),
        *(day.hour_cost * float(hours[period] * size[own]) for period, own in opens),
        *[day.penalty] * len(excesses),
    ]
    model.setObjective(weighted([*takes, *opens.values(), *excesses], costs))
    cutoff = value - float(problem.cost(best.chosen).sum()) + 0.01
    if run_cbc(model, cutoff, proof.cbc_nodes, deadline) is not Outcome.OPTIMAL:
        return None
    scheme, plan = best.scheme.copy(), picked_plan(problem, choices, takes)
    for (period, own), is_open in opens.items():
        if (is_open.value() or 0) > 0.5:
            scheme[period] = own
    if plan is None or (found := day.scored(scheme, plan)).score > best.score:
        return None
    return found


def _configuration_variables(model: pulp.LpProblem, day: ConfigurableDay) -> Opens:
    """For each staffed period:  sum of y over the configurations that its staff allows = 1."""
    periods = day.periods
    opens: Opens = {}
    for period in np.flatnonzero(periods.max_sectors).tolist():
        unit = periods.unit[period]
        own = {
            (period, n): model.add_variable(f"y{period}_{n}", cat=pulp.LpBinary)
            for n in range(*periods.first_configuration[unit : unit + 2].tolist())
            if periods.size[n] <= periods.max_sectors[period]
        }
        model.addConstraint(pulp.lpSum(own.values()) == 1)
        opens |= own
    return opens


def _capacities(
    model: pulp.LpProblem,
    day: ConfigurableDay,
    problem: Problem,
    choices: Choices,
    takes: list[pulp.LpVariable],
    opens: Opens,
    allow_excess: bool,
) -> list[pulp.LpVariable]:
    """For each count:  load - excess <= capacity + M * (how many of its conditions fail)."""
    planned = choices.plan[problem.chooser_of(choices.option)]
    change = problem.load_changes(planned, choices.option, np.arange(len(planned) + 1), ALONE)
    room = problem.capacity - problem.load(choices.plan)
    most_over = ints((group_sums(choices.start) @ change.maximum(0) > 0).sum(axis=0) - room)
    counts, excesses = np.flatnonzero(most_over[: problem.soft_rows] > 0), []
    by_count = change[:, counts].T.tocsr()
    for count, span in zip(counts.tolist(), pairwise(by_count.indptr.tolist()), strict=True):
        own = slice(*span)
        load = weighted([takes[n] for n in by_count.indices[own]], by_count.data[own].tolist())
        load -= int(most_over[count]) * _failed_conditions(day, opens, count)
        if allow_excess:
            excesses.append(model.add_variable(f"e{count}", 0, cat=pulp.LpInteger))
            load.addterm(excesses[-1], -1)
        if len(load):
            model.addConstraint(load <= int(room[count]))
    return excesses


def _failed_conditions(day: ConfigurableDay, opens: Opens, count: int) -> pulp.LpAffineExpression:
    periods, switches, failed = day.periods, day.switches, pulp.LpAffineExpression()
    sector, first, last = switches.sector[count], switches.first[count], switches.last[count]
    if sector == ALWAYS:
        return failed
    before, after = switches.closed_before[count], switches.closed_after[count]
    for period in range(first - before, last + after + 1):
        is_open = int(periods.opens[periods.own[period], sector])
        if periods.max_sectors[period]:
            opening = np.flatnonzero(periods.opens[:, sector]).tolist()
            is_open = pulp.lpSum(opens[period, n] for n in opening if (period, n) in opens)
        failed += 1 - is_open if first <= period <= last else is_open
    return failed

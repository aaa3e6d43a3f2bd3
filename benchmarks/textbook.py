"""The textbook model in PuLP/CBC or HiGHS: a binary for each trajectory with a distinct footprint.

    python -m benchmarks.textbook DAY OUT GAP cbc|highs

It shares the product's reader and counting, so that only the models differ. It has no turnarounds.
Its rows are lazy: it starts with the counts that the request nearly fills, solves, recounts, and
adds those that are now nearly full. Cheap linear rounds find most of them before the integer ones.
"""

import sys
from pathlib import Path

import numpy as np
import pulp
from scipy.sparse import csr_array

from airday.files.day_files import read_day
from airday.files.plan_files import plan_table
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, Ints, ints, run_starts
from airday.tables.writing import spreadsheet_csv
from solver.core.cbc_program import cbc_program
from solver.core.integer import weighted
from solver.core.model import (
    group_sums,
)
from solver.day.problem import Problem
from solver.day.scope import Scope, scope_of

PARTS_PER_FLIGHT = 1000


def distinct_trajectories(problem: Problem) -> Ints:
    """For each flight and each set of counts that it can be in, the one with the least shift.

    One that is in all of its request's counts can gain nothing, and is left out.
    """
    numbers = problem.trajectories.every()
    flight, entries = problem.chooser_of(numbers), problem.entries(numbers)
    requested = entries[np.searchsorted(numbers, problem.anchor[flight])]
    is_request = numbers == problem.anchor[flight]
    is_useful = is_request | (entries.multiply(requested).sum(axis=1) < requested.sum(axis=1))
    footprint = entries @ np.random.default_rng(0).integers(2**50, size=entries.shape[1])
    order = np.lexsort((problem.shift_min(numbers), footprint, flight))
    order = order[is_useful[order]]
    is_new = np.diff(footprint[order], prepend=-1) | np.diff(flight[order], prepend=-1)
    return ints(numbers[order[is_new != 0]])


def with_cbc(
    cost: Ints, flights: csr_array, loads: csr_array, room: Ints, gap: float | None
) -> Floats:
    """With no gap, the linear relaxation."""
    model, kind = pulp.LpProblem("textbook"), pulp.LpContinuous if gap is None else pulp.LpInteger
    takes = [model.add_variable(f"x{n}", 0, 1, cat=kind) for n in range(len(cost))]

    def sums(rows: csr_array) -> list[pulp.LpAffineExpression]:
        columns = np.split(rows.indices, rows.indptr[1:-1])
        return [pulp.lpSum(takes[n] for n in own) for own in columns]

    for taken in sums(flights):
        model.addConstraint(taken == 1)
    for load, most in zip(sums(loads), room.tolist(), strict=True):
        model.addConstraint(load <= most)
    model.setObjective(weighted(takes, cost.tolist()))
    model.solve(pulp.COIN_CMD(path=cbc_program().path, gapRel=gap, msg=False))
    return np.array([take.value() for take in takes])


def with_highs(
    cost: Ints, flights: csr_array, loads: csr_array, room: Ints, gap: float | None
) -> Floats:
    """Straight from the sparse matrices, through SciPy."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    found = milp(
        cost,
        integrality=gap is not None,
        bounds=Bounds(0, 1),
        constraints=[LinearConstraint(flights, 1, 1), LinearConstraint(loads, ub=room)],
        options={"mip_rel_gap": gap or 0},
    )
    return np.array(found.x)


def solved(scope: Scope, solver: str, gap: float | None) -> tuple[Scope, Ints]:
    """The trajectories in use, once they overload no count."""
    while True:
        problem = scope.problem
        numbers = distinct_trajectories(problem)
        flights = group_sums(run_starts(problem.chooser_of(numbers)))
        loads = problem.entries(numbers).T.tocsr()
        share = {"cbc": with_cbc, "highs": with_highs}[solver](
            problem.shift_min(numbers), flights, loads, problem.capacity, gap
        )
        parts = ints(np.rint(PARTS_PER_FLIGHT * share))
        load = scope.load(numbers[parts > 0], parts[parts > 0], PARTS_PER_FLIGHT)
        load = (load + PARTS_PER_FLIGHT // 2) // PARTS_PER_FLIGHT
        print(f"{len(numbers):,} columns, {loads.shape[0]:,} rows, gap {gap}", file=sys.stderr)
        is_done, scope = not scope.overlooks(load), scope.watching(scope.nearly_full(load))
        if is_done:
            return scope, numbers[parts > 0]


def main(day: Path, out: Path, gap: float, solver: str) -> None:
    rules, traffic = Rules(), Traffic(read_day(day))
    if len(traffic.connections.inbound):
        sys.exit("The textbook model has no turnarounds. Give it a day without registrations.")
    scope = scope_of(traffic, rules, traffic.limits, ints([]))
    scope = scope.watching(scope.nearly_full(traffic.limits.requested_load))
    scope, _ = solved(scope, solver, None)
    scope, chosen = solved(scope, solver, gap)

    table = plan_table(traffic, scope.journeys(chosen), rules, None)
    out.mkdir()
    (out / "plan.csv").write_text(spreadsheet_csv(table), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]), sys.argv[4])

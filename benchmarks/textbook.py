"""The textbook model in PuLP/CBC or HiGHS: a binary for each trajectory with a distinct footprint.

    python -m benchmarks.textbook DAY OUT GAP cbc|highs

It shares the product's reader, so that only the models differ. It has no turnarounds.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pulp

from airday.files.day_files import read_day
from airday.files.plan_files import plan_table
from airday.rules import Rules
from airday.system.arrays import Ints, ints, offsets
from airday.tables.writing import spreadsheet_csv
from airday.traffic import Traffic
from solver.cbc_program import cbc_program
from solver.problem import Problem, group_sums
from solver.scope import day_scope


def distinct_trajectories(problem: Problem, flight: int) -> dict[tuple[int, ...], tuple[int, int]]:
    """For each set of hours that the flight can enter, the least shift and its trajectory."""
    all_ = problem.trajectories
    numbers = np.arange(*all_.option_start[flight : flight + 2] * all_.slot_count)
    entries, shift_min = problem.entries(numbers), problem.shift_min(numbers)
    cheapest: dict[tuple[int, ...], tuple[int, int]] = {}
    for n in np.lexsort((numbers != all_.requested(ints([flight])), shift_min)):
        hours = tuple(entries.indices[entries.indptr[n] : entries.indptr[n + 1]].tolist())
        cheapest.setdefault(hours, (int(shift_min[n]), int(numbers[n])))
    return cheapest


def with_cbc(problem: Problem, gap: float) -> Ints:
    model = pulp.LpProblem("textbook")
    takes, objective, users = {}, [], defaultdict(list)
    for flight in range(len(problem.flights)):
        own = []
        for hours, (shift_min, number) in distinct_trajectories(problem, flight).items():
            take = takes[number] = model.add_variable(f"x{number}", cat=pulp.LpBinary)
            own.append(take)
            objective.append((take, shift_min))
            for hour in hours:
                users[hour].append(take)
        model.addConstraint(pulp.lpSum(own) == 1)
    for hour, entering in users.items():
        model.addConstraint(pulp.lpSum(entering) <= int(problem.capacity[hour]))
    model.setObjective(pulp.LpAffineExpression(objective))
    model.solve(pulp.COIN_CMD(path=cbc_program().path, gapRel=gap, msg=False))

    return ints([number for number, take in takes.items() if take.value() > 0.5])


def with_highs(problem: Problem, gap: float) -> Ints:
    """Straight from a sparse matrix, through SciPy."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    own = [
        ints([n for _, n in distinct_trajectories(problem, flight).values()])
        for flight in range(len(problem.flights))
    ]
    numbers = np.concatenate(own)
    constraints = [
        LinearConstraint(group_sums(offsets(list(map(len, own)))), 1, 1),
        LinearConstraint(problem.entries(numbers).T, ub=problem.capacity),
    ]
    found = milp(
        problem.shift_min(numbers),
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=constraints,
        options={"mip_rel_gap": gap},
    )
    return ints(numbers[found.x > 0.5])


def main(day: Path, out: Path, gap: float, solver: str) -> None:
    rules, traffic = Rules(), Traffic(read_day(day))
    if len(traffic.connections.inbound):
        sys.exit("The textbook model has no turnarounds. Give it a day without registrations.")
    problem = day_scope(traffic, rules).problem

    chosen = {"cbc": with_cbc, "highs": with_highs}[solver](problem, gap)
    table = plan_table(traffic, problem.trajectories.plan(chosen, traffic.request), rules, None)
    out.mkdir()
    (out / "plan.csv").write_text(spreadsheet_csv(table), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]), sys.argv[4])

"""Time `season solve`, beside `solve` on a day and beside the plain integer program.

python -m benchmarks.seasons DAY SEASON...     whole commands, in units of `solve DAY`
python -m benchmarks.seasons highs|cbc SEASON  a peer alone, with the windows as lazy rows
"""

import json
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pulp
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

import sectorwise
from airday.season.schema import OTHER, STEP_MIN
from airday.season.timetable import Timetable
from airday.season.windows import REFUSED
from airday.system.arrays import Bools, Floats, Ints, offsets, ranges
from airday.system.crew import ALONE
from benchmarks.measure import measure
from solver.core.cbc_program import cbc_program
from solver.core.integer import weighted
from solver.core.model import group_sums
from solver.season.options import option_of
from solver.season.turn import turn_of

LIMIT_S, LIMIT_MB = 1800, 16_000
COMMAND = [sys.executable, "-m", "sectorwise"]
Peer = Callable[[Floats, csr_array, csr_array, Ints], Bools]


def highs(cost: Floats, one_each: csr_array, rows: csr_array, room: Ints) -> Bools:
    constraints = [LinearConstraint(one_each, 1, 1), LinearConstraint(rows, ub=room)]
    exact = {"mip_rel_gap": 0}
    found = milp(cost, constraints=constraints, integrality=1, bounds=Bounds(0, 1), options=exact)
    return np.asarray(found.x > 0.5)


def cbc(cost: Floats, one_each: csr_array, rows: csr_array, room: Ints) -> Bools:
    model = pulp.LpProblem("season", pulp.LpMinimize)
    takes = [model.add_variable(f"x{n}", cat=pulp.LpBinary) for n in range(len(cost))]
    model.setObjective(weighted(takes, cost.tolist()))

    def line(matrix: csr_array, n: int) -> pulp.LpAffineExpression:
        entries = slice(*matrix.indptr[n : n + 2])
        return weighted([takes[c] for c in matrix.indices[entries]], matrix.data[entries].tolist())

    for n in range(one_each.shape[0]):
        model.addConstraint(line(one_each, n) == 1)
    for n, most in enumerate(room.tolist()):
        model.addConstraint(line(rows, n) <= most)
    model.solve(pulp.COIN_CMD(path=cbc_program().path, msg=False))
    return np.array([take.value() > 0.5 for take in takes])


def least_cost_min(season: Path, peer: Peer) -> int:
    """With a binary for every option. It is given our rows, in which equal dates are merged."""
    timetable = Timetable(sectorwise.read_season(season), sectorwise.SeasonRules(priorities=False))
    problem = turn_of(timetable, OTHER, timetable.historic).problem(ALONE)
    sizes = timetable.high - timetable.low + 2
    step, start = ranges(timetable.low, sizes), offsets(sizes)
    step[start[1:] - 1] = REFUSED
    options = option_of(np.repeat(np.arange(len(sizes)), sizes), step)
    rows, cost, plan = problem.entries(options).T.tocsr(), problem.cost(options), problem.anchor
    is_stated = problem.rows >= len(problem.windows)
    while (is_over := problem.load(plan) > problem.capacity).any():
        stated = np.flatnonzero(is_stated := is_stated | is_over)
        plan = options[peer(cost, group_sums(start), rows[stated], problem.capacity[stated])]
    return STEP_MIN * int(problem.cost(plan).sum())


def whole_commands(day: str, *seasons: str) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as home:
        environment, out = os.environ | {"SECTORWISE_HOME": home}, Path(home, "run")
        unit = measure([*COMMAND, "solve", day], environment, LIMIT_S, LIMIT_MB)
        rows = [{"season": f"solve {Path(day).name}", "seconds": unit.seconds, "mb": unit.peak_mb}]
        for season in seasons:
            path, *flags = season.split()
            command = [*COMMAND, "season", "solve", path, *flags, "--out", str(out)]
            took = measure(command, environment, LIMIT_S, LIMIT_MB)
            row = {"season": " ".join([Path(path).name, *flags]), "failure": took.failure}
            if took.failure is None:
                summary = json.loads((out / "summary.json").read_text())
                row |= {name: summary[name]["other"] for name in ("cost", "lower_bound", "gap")}
                row |= {name: summary[name] for name in ("refused_flights", "mismatched_series")}
            rows.append(row | {"seconds": took.seconds, "mb": took.peak_mb})
    return pd.DataFrame(rows).assign(units=lambda table: table["seconds"] / unit.seconds)


if __name__ == "__main__":
    if peer := {"highs": highs, "cbc": cbc}.get(sys.argv[1]):
        started_s = time.perf_counter()
        print(least_cost_min(Path(sys.argv[2]), peer), f"{time.perf_counter() - started_s:.1f} s")
    else:
        print(whole_commands(*sys.argv[1:]).round(4).to_string(index=False))

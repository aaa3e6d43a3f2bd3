"""How much of a day's gap is the bound's, and how much the plan's?

    python -m benchmarks.gap DAY SECONDS [EVERY_MIN]

HiGHS cuts and branches on every trajectory that a better plan could use. What it adds to the bound
is proven to be the bound's share. It sees only the watched counts, so its own plan is recounted.
"""

import math
import sys

from scipy.optimize import Bounds, LinearConstraint, milp

from airday.files.day_files import read_day
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from solver.core.choices import choices_around
from solver.core.deadline import Deadline
from solver.core.model import group_sums
from solver.core.options import Search
from solver.core.relaxation import Relaxation
from solver.core.search import solve
from solver.day.scope import day_scope

MOST_CANDIDATES = 300_000


def main(path: str, seconds: float, every_min: int | None) -> None:
    scope = day_scope(Traffic(read_day(path), every_min), Rules(turnaround_min=0))
    best = solve(scope, Search(), Deadline())
    relaxation = Relaxation(scope, best.warm_start)
    relaxation.optimise(Deadline())
    margin_min = best.score.cost - relaxation.certificates[-1].value
    candidates = relaxation.within(margin_min, MOST_CANDIDATES)
    if candidates is None or best.score.excess:
        sys.exit("Give a day that can be met, with fewer trajectories within its gap.")

    choices = choices_around(relaxation.scope.model, best.chosen, candidates, scope.crew)
    found = milp(
        choices.cost_change,
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(group_sums(choices.start), 1, 1),
            LinearConstraint(choices.load_change.T, ub=choices.room),
        ],
        options={"time_limit": seconds},
    )
    shift = best.score.cost
    print(f"Shift {shift:,.0f}, bound {best.bound:,.0f}, {len(choices.option):,} trajectories")
    if found.x is None:
        sys.exit("HiGHS found no plan, and SciPy then gives no bound. Give it more seconds.")
    plan = choices.plan_with((found.x > 0.5).nonzero()[0])
    holds = not relaxation.scope.overlooks(relaxation.scope.load(plan))
    print(f"HiGHS's bound {math.ceil(shift + found.mip_dual_bound - 1e-6):,}")
    print(f"HiGHS's plan {shift + found.fun:,.0f}", "holds" if holds else "overloads other counts")


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) > 3 else None)

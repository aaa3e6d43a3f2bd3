"""How far could cuts raise a day's lower bound?

    python -m benchmarks.cuts DAY SECONDS

HiGHS cuts and branches on the trajectories that are nearly the cheapest at the relaxation's prices.
Leaving the others out can only raise the bound, so what it reaches proves nothing about the day.
It is more than the same work could prove.
"""

import sys

from scipy.optimize import Bounds, LinearConstraint, milp

from airday.files.day_files import read_day
from airday.rules import Rules
from airday.system.progress import Progress
from airday.traffic import Traffic
from flows.planning.planning_run import PlanningRun
from flows.planning.run_options import RunOptions
from solver.candidates import choices_around, within_margin
from solver.deadline import Deadline
from solver.options import Search
from solver.problem import group_sums
from solver.relaxation import Relaxation
from solver.search import solve

MARGIN_MIN = 0.5


def main(path: str, seconds: float) -> None:
    day = PlanningRun(
        Traffic(read_day(path)), RunOptions(rules=Rules(turnaround_min=0)), Progress()
    ).scope
    best = solve(day, Search(), Deadline())
    relaxation = Relaxation(day, best.warm_start)
    relaxation.optimise(Deadline())
    candidates = within_margin(relaxation, MARGIN_MIN, 10**6)
    if candidates is None or best.score.excess:
        sys.exit("Give a day that can be met, with fewer equally good trajectories.")

    choices = choices_around(relaxation.problem, best.chosen, candidates, day.crew)
    found = milp(
        choices.cost_change,
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(group_sums(choices.leg_start), 1, 1),
            LinearConstraint(choices.load_change.T, ub=choices.room),
        ],
        # SciPy gives no bound without a plan, but the log does. Add the shift below to its figures.
        options={"time_limit": seconds, "disp": True},
    )
    print(f"{len(choices.trajectory):,} trajectories. {found.message}")
    print(f"Shift {best.score.cost:,.0f}, proven bound {best.bound:,.0f}")


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))

"""Make a plan robust, and trace what each step costs and gains."""

from typing import Any

import numpy as np

from airday.day.plan import CANCELLED
from airday.files.summary import DEAREST_OVERLOAD_MIN, Summary
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints
from airday.system.progress import Progress
from flows.options.groups import Aim
from sectorwise_analysis.delays import delays_from
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.simulation import simulate_plan
from solver.core.deadline import Deadline
from solver.day.robust import Margins
from solver.day.scope import Scope

# The minutes of shift that each step will spend to avoid one expected overload.
OVERLOAD_COSTS_MIN = (4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 512, DEAREST_OVERLOAD_MIN)
JUDGED_BY = Sampling(draws=1000)


def harden(
    traffic: Traffic,
    scope: Scope,
    chosen: Ints,
    share: float,
    earlier: Summary | None,
    deadline: Deadline,
    progress: Progress,
) -> tuple[Ints, list[dict[str, Any]], float]:
    """Until `share` of the expected overloads are left. Returns the plan, curve and share left.

    No step looks at the simulation's draws. Under a time limit the steps come first, and those
    between the first and the last are simulated only if there is time.
    """
    delays, problem = delays_from(traffic.day.delays), scope.problem
    may_cancel = (problem.trajectories.route == CANCELLED).any()

    def point(cost_min: int, plan: Ints) -> dict[str, Any]:
        journeys = scope.journeys(problem.by_flight(plan))
        tactical = simulate_plan(traffic, journeys, delays, JUDGED_BY, 0).tactical
        cancelled = {"cancelled": int(journeys.is_cancelled.sum())} if may_cancel else {}
        return {
            "overload_cost_min": cost_min,
            "total_shift_min": int(problem.shift_min(plan).sum()),
            "tactical_overloads": round(tactical.sector_overloads + tactical.airport_overloads, 3),
            **cancelled,
        }

    margins, plans = Margins(scope, chosen, delays.probability), {0: chosen}
    at_first = 1.0
    if earlier is not None and earlier.robustness:
        at_first = _share_kept(earlier, point(0, chosen)["tactical_overloads"])
    for cost_min in (0, *OVERLOAD_COSTS_MIN):
        if cost_min:
            margins.improve(cost_min)
            plans[cost_min] = margins.chosen.copy()
        now, first = margins.expected_overloads, margins.first_expected_overloads
        left = round(at_first * now / first, 4) if now > 1e-6 and first else 0.0
        progress.advanced("robust", f"{left:.0%} of the expected overloads left")
        if left <= share or deadline.passed:
            break
    ends = (0, max(plans))
    curve = [point(*step) for step in plans.items() if step[0] in ends or not deadline.passed]
    return margins.chosen, curve, left


def compile_margins(scope: Scope) -> None:
    """So that no time limit is spent compiling."""
    one_flight = scope.part(np.arange(len(scope.problem.flights)) == 0)
    Margins(one_flight, one_flight.problem.anchor, delays_from(None).probability).improve(1)


def _share_kept(earlier: Summary, overloads: float) -> float:
    """A re-plan starts with the earlier run's margins, less what a changed day has worn away."""
    assert earlier.robustness
    share, then = earlier.overload_share_left, earlier.robustness[-1]["tactical_overloads"]
    if share is None:  # earlier releases recorded only what they aimed at
        share = (
            earlier.options.get("robust_share", Aim.robust_share) if earlier.robustness[1:] else 1
        )
    return min(share * overloads / then, 1.0) if then else float(overloads > 0)

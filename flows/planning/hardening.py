"""Make a plan robust, and trace what each step costs and gains."""

from typing import Any

from airday.plans.traffic import Traffic
from airday.system.arrays import Ints
from airday.system.progress import Progress
from sectorwise_analysis.delays import delays_from
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.simulation import simulate_plan
from solver.core.deadline import Deadline
from solver.day.robust import Margins
from solver.day.scope import Scope

# The minutes of shift that each step will spend to avoid one expected overload.
OVERLOAD_COSTS_MIN = (4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 512, 1024)
JUDGED_BY = Sampling(draws=1000)


def harden(
    traffic: Traffic,
    scope: Scope,
    chosen: Ints,
    share: float,
    deadline: Deadline,
    progress: Progress,
) -> tuple[Ints, list[dict[str, Any]]]:
    """Until `share` of the expected tactical overloads are left. Returns the plan and the curve.

    The simulation only judges: no step, and no decision to stop, looks at its draws.
    """
    delays, problem = delays_from(traffic.day.delays), scope.problem
    margins, curve = Margins(scope, chosen, delays.probability), []
    for cost_min in (0, *OVERLOAD_COSTS_MIN):
        if cost_min:
            margins.improve(cost_min)
        plan = scope.journeys(problem.by_flight(margins.chosen))
        tactical = simulate_plan(traffic, plan, delays, JUDGED_BY, 0).tactical
        overloads = round(tactical.sector_overloads + tactical.airport_overloads, 3)
        shift_min = int(problem.shift_min(margins.chosen).sum())
        curve.append(
            {
                "overload_cost_min": cost_min,
                "total_shift_min": shift_min,
                "tactical_overloads": overloads,
            }
        )
        progress.advanced("robust", f"shift {shift_min:,} min, {overloads:,.1f} tactical overloads")
        if (
            margins.expected_overloads <= share * margins.first_expected_overloads + 1e-6
            or deadline.passed
        ):
            break
    return margins.chosen, curve

"""The public functions that judge any plan for a day, wherever it was made."""

import pandas as pd

from airday.day.day import Day
from airday.plans.plan_checks import Verdict, judge
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from flows.options.run_options import RunOptions
from sectorwise.api.arguments import PathLike, as_day, as_delays, as_plan
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.simulation import Simulation, simulate_plan


def check(
    day: Day | PathLike, plan: pd.DataFrame | PathLike | None = None, *, rules: Rules = Rules()
) -> Verdict:
    """Count the overloads of a day as it is requested, or of a plan for it.

    Args:
        day: A `Day`, or its folder or workbook.
        plan: A table with the columns flight_id, departure and route_id, or its file. Without
            one, every flight flies as requested.
        rules: The `Rules` to judge by.

    Returns:
        The `Verdict`.

    Raises:
        InputError: The day cannot be read, or the plan is not one for this day. That is, a flight
            is missing, has a route between other airports, moves further than the window allows,
            or is changed although it is pinned.

    Examples:
        >>> sectorwise.check(day).overloads, sectorwise.check(day, run.plan).overloads
        (35, 0)
    """
    traffic = Traffic(as_day(day, RunOptions(rules=rules), "check"), rules.every_min)
    if plan is None:
        return judge(traffic, traffic.request, rules)
    return judge(traffic, as_plan(plan, traffic, rules).plan, rules)


def simulate(
    day: Day | PathLike,
    plan: pd.DataFrame | PathLike,
    *,
    sampling: Sampling = Sampling(),
    delays: pd.DataFrame | PathLike | None = None,
    turnaround_min: int = Rules.turnaround_min,
    every_min: int | None = None,
) -> Simulation:
    """Count the overloads that a plan would have if its flights left late at random.

    Args:
        day: A `Day`, or its folder or workbook.
        plan: A table with the columns flight_id, departure and route_id, or its file.
        sampling: The `Sampling`: how many days to simulate, and whether delays are passed on.
        delays: A table of delays to draw from, or its file. By default the day's own delays are
            used. If it has none, a distribution is assumed, and the result says which.
        turnaround_min: The minutes that an aircraft needs on the ground, as in `Rules`.
        every_min: Count in rolling windows that start this often, as in `Rules`.

    Returns:
        The `Simulation`.

    Raises:
        InputError: The day or the delays cannot be read, or the plan is not one for this day.

    Examples:
        >>> tried = sectorwise.simulate(day, run.plan, sampling=sectorwise.Sampling(draws=100))
        >>> tried.strategic.sector_overloads == 0 < tried.tactical.sector_overloads
        True
    """
    rules = Rules(turnaround_min=turnaround_min, every_min=every_min)
    traffic = Traffic(
        as_day(day, RunOptions(rules=rules, sampling=sampling), "simulate"), every_min
    )
    given = as_plan(plan, traffic, None)
    distribution = as_delays(traffic.day, delays)
    return simulate_plan(
        traffic, given.plan, distribution, sampling, rules.turnaround_min, given.cluster
    )

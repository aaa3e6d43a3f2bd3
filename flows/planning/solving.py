"""Plan a day in one piece, with no service."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from airday.day.day import Day
from airday.files.runs import Run
from airday.plans.traffic import Traffic
from airday.system.progress import Progress
from flows.options.run_options import RunOptions
from flows.planning.planning_run import PlanningRun, search_time_share
from solver.day.first_come import slot_delays_min


def solve_day(day: Day, options: RunOptions, out: Path | None, progress: Progress) -> Run:
    traffic = Traffic(day, options.rules.every_min)
    if options.aim.method == "fcfs":
        return _first_come(traffic, options, out, progress)
    if options.aim.configure:
        from flows.planning.configuring import choose_openings

        openings = choose_openings(traffic, options, search_time_share(options.aim), progress)
        planning = PlanningRun(openings.traffic, options, progress, openings)
        planning.start_clock()
        return planning.finish(planning.save(openings.best.chosen, None, out))
    planning = PlanningRun(traffic, options, progress)
    solution = planning.search_whole_day("solve", planning.start_clock())
    return planning.finish(planning.save(solution.chosen, solution, out))


def _first_come(traffic: Traffic, options: RunOptions, out: Path | None, progress: Progress) -> Run:
    """The run's window is as wide as its longest delay turns out to be."""
    with progress.stage("slots"):
        delay_min = slot_delays_min(traffic, options.rules)
    waiting = {"window": int(delay_min.max()), "delay_only": True, "reroute": False}
    unused = {
        "max_early": None,
        "max_late": None,
        "cancel_cost": None,
        "equity": 0,
        "reroute_cost": 0,
    }
    options = options.with_values(**waiting, **unused)
    planning = PlanningRun(traffic, options, progress)
    with progress.stage("slots"):
        # Places that were given up later in the allocation go to those who still wait.
        problem = planning.problem
        problem = problem._replace(
            earliest_min=np.zeros_like(problem.flights),
            may_cancel=np.zeros_like(problem.may_cancel),
        )
        _, chosen = replace(planning.scope, problem=problem).settled(
            problem.anchor + delay_min[problem.flights]
        )
    return planning.finish(planning.save(chosen, None, out))

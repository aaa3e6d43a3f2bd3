"""Plan a day in one piece, with no service."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from airday.day.day import Day
from airday.files.runs import Run
from airday.plans.casa import casa
from airday.system.arrays import Ints
from airday.system.progress import Progress
from flows.options.run_options import RunOptions
from flows.planning.planning_run import PlanningRun, search_time_share
from flows.planning.replanning import Start, start_of
from solver.core.search import Solution
from solver.day.first_come import slot_delays_min


class Searched(NamedTuple):
    """A plan that is not yet checked or saved, and what the search has proven of it."""

    planning: PlanningRun
    chosen: Ints
    proof: Solution | None = None


def solve_day(day: Day, options: RunOptions, out: Path | None, progress: Progress) -> Run:
    planning, chosen, proof = search_day(day, options, progress)
    return planning.finish(planning.save(chosen, proof, out))


def search_day(day: Day, options: RunOptions, progress: Progress) -> Searched:
    start = start_of(day, options)
    traffic = start.traffic
    if options.aim.method != "optimise":
        return _first_come(start, options, progress)
    if options.aim.configure:
        from flows.planning.configuring import choose_openings

        openings = choose_openings(traffic, options, search_time_share(options.aim), progress)
        planning = PlanningRun(openings.traffic, options, progress, openings, start)
        planning.start_clock()
        return Searched(planning, openings.best.chosen)
    planning = PlanningRun(traffic, options, progress, start=start)
    solution = planning.search_whole_day("solve", planning.start_clock())
    return Searched(planning, solution.chosen, solution)


def _first_come(start: Start, options: RunOptions, progress: Progress) -> Searched:
    """The run's window is as wide as its longest delay turns out to be."""
    traffic, rules, is_casa = start.traffic, options.rules, options.aim.method == "casa"
    with progress.stage("slots"):
        delay_min = casa(traffic, rules).delay_min if is_casa else slot_delays_min(traffic, rules)
    waiting = {"window": int(delay_min.max()), "delay_only": True, "reroute": False}
    unused = {
        "max_early": None,
        "max_late": None,
        "cancel_cost": None,
        "equity": 0,
        "reroute_cost": 0,
    }
    options = options.with_values(**waiting, **unused)
    planning = PlanningRun(traffic, options, progress, start=start)
    problem = planning.problem
    chosen = problem.anchor + delay_min[problem.flights]
    if not is_casa:
        # Places that were given up later in the allocation go to those who still wait.
        none = np.zeros_like(problem.flights)
        problem = problem._replace(earliest_min=none, may_cancel=none.astype(bool))
        _, chosen = replace(planning.scope, problem=problem).settled(chosen)
    return Searched(planning, chosen)

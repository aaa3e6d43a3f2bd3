"""Plan a day in one piece, with no service."""

from dataclasses import replace
from pathlib import Path

from airday.day import Day
from airday.files.runs import Run
from airday.rules import Rules
from airday.system.progress import Progress
from airday.traffic import Traffic
from flows.planning.options import Aim
from flows.planning.planning_run import PlanningRun
from solver.deadline import Deadline
from solver.first_come import slot_delays_min
from solver.local_search import local_search
from solver.options import Search


def solve_day(
    day: Day, rules: Rules, search: Search, aim: Aim, out: Path | None, progress: Progress
) -> Run:
    if aim.method == "fcfs":
        return _first_come(day, rules, search, aim, out, progress)
    planning = PlanningRun(day, rules, search, progress, aim)
    solution = planning.search_whole_day("solve", Deadline(search.time_limit_s))
    return planning.finish(planning.save(solution.chosen, solution, out))


def _first_come(
    day: Day, rules: Rules, search: Search, aim: Aim, out: Path | None, progress: Progress
) -> Run:
    """The run's window is as wide as its longest delay turns out to be."""
    with progress.stage("slots"):
        delay_min = slot_delays_min(Traffic(day), rules.turnaround_min)
    rules = replace(rules, window_min=int(delay_min.max()), delay_only=True, reroute=False)
    planning = PlanningRun(day, rules, search, progress, aim)
    with progress.stage("slots"):
        # Places that were given up later in the allocation go to those who still wait.
        chosen = local_search(
            planning.problem, planning.problem.anchor + delay_min[planning.problem.flights]
        )
    return planning.finish(planning.save(chosen, None, out))

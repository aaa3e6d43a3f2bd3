"""Plan a day in one piece, with no service."""

from dataclasses import replace
from pathlib import Path

from airday.day import Day
from airday.progress import Progress
from airday.rules import Rules
from airday.runs import Run
from airday.traffic import Traffic
from flows.job import Job
from flows.options import Aim
from solver.deadline import Deadline
from solver.first_come import slot_delays_min
from solver.options import Search
from solver.settling import settled


def solve_day(
    day: Day, rules: Rules, search: Search, aim: Aim, out: Path | None, progress: Progress
) -> Run:
    if aim.method == "fcfs":
        return _first_come(day, rules, search, aim, out, progress)
    job = Job(day, rules, search, progress, aim)
    solution = job.search_whole_day("solve", Deadline(search.time_limit_s))
    return job.finish(job.save(solution.chosen, solution, out))


def _first_come(
    day: Day, rules: Rules, search: Search, aim: Aim, out: Path | None, progress: Progress
) -> Run:
    """The run's window is as wide as its longest delay turns out to be."""
    with progress.stage("slots"):
        delay_min = slot_delays_min(Traffic(day), rules.turnaround_min)
    rules = replace(rules, window_min=int(delay_min.max()), delay_only=True, reroute=False)
    job = Job(day, rules, search, progress, aim)
    with progress.stage("slots"):
        # Places that were given up later in the allocation go to those who still wait.
        chosen = settled(job.problem, job.problem.anchor + delay_min[job.problem.flights])
    return job.finish(job.save(chosen, None, out))

"""One day being planned: the first and last steps, which `solve` and `plan` share."""

import secrets
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from airday.arrays import Ints
from airday.day import Day
from airday.errors import SectorwiseError
from airday.plan_checks import judge, load_table
from airday.plan_files import plan_table
from airday.progress import Progress
from airday.rules import Rules
from airday.runs import Run, record_seconds, save_run
from airday.summary import Summary
from airday.traffic import Plan, Traffic
from airday.trajectories import all_trajectories
from solver.deadline import Deadline
from solver.options import Search
from solver.problem import whole_day
from solver.relaxation import HeadStart
from solver.search import Solution, compile_search, solve


class Job:
    """Not a dataclass, because Prefect would walk through every array of one."""

    def __init__(self, day: Day, rules: Rules, search: Search, progress: Progress) -> None:
        self.rules, self.search, self.progress = rules, search, progress
        self.created = datetime.now(UTC)
        self.run_id = f"{self.created:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
        with progress.stage("prepare"):
            self.traffic = Traffic(day)
            self.trajectories = all_trajectories(self.traffic, rules.window_min)
            self.problem = whole_day(self.traffic, self.trajectories, rules)
            compile_search(self.problem)

    def plan_of(self, chosen: Ints) -> Plan:
        return self.trajectories.plan(self.problem.by_flight(chosen), self.traffic.request)

    def solve_day(
        self, stage: str, deadline: Deadline, head_start: HeadStart | None = None
    ) -> Solution:
        def report(best: Solution) -> None:
            excess, shift_min = best.score
            note = f"excess {excess:,}, shift {shift_min:,} min, gap {best.gap:.2%}"
            self.progress.advanced(stage, note)

        with self.progress.stage(stage):
            return solve(self.problem, self.search, deadline, head_start, report)

    def save(
        self,
        chosen: Ints,
        proof: Solution | None,
        out: Path | None,
        *,
        cluster: Ints | None = None,
        options: dict[str, Any] | None = None,
        **figures: Any,
    ) -> Run:
        """Check the plan apart from the solver, and write the run's folder."""
        traffic, rules, search = self.traffic, self.rules, self.search
        with self.progress.stage("check"):
            plan = self.plan_of(chosen)
            request, verdict = judge(traffic, traffic.request, rules), judge(traffic, plan, rules)
            if (verdict.excess, verdict.total_shift_min) != self.problem.score(chosen):
                raise SectorwiseError(f"The solver and the check disagree: {verdict}. Report this.")
        summary = Summary(
            run_id=self.run_id,
            created=self.created.isoformat(timespec="milliseconds"),
            day_id=traffic.day.day_id,
            day_name=traffic.day.name,
            derived_capacities=traffic.day.derived_capacities,
            flights=verdict.flights,
            requested_overloads=request.overloads,
            requested_excess=request.excess,
            total_shift_min=verdict.total_shift_min,
            changed=verdict.changed,
            overloads=verdict.overloads,
            excess=verdict.excess,
            broken_turnarounds=verdict.broken_turnarounds,
            lower_bound=proof.bound_min if proof else None,
            gap=proof.gap if proof else None,
            seconds=dict(self.progress.seconds),
            options=solver_options(rules, search) | (options or {}),
            **figures,
        )
        with self.progress.stage("write"):
            tables = plan_table(traffic, plan, rules, cluster), load_table(traffic, plan)
            return save_run(summary, traffic.day, *tables, out)

    def finish(self, run: Run) -> Run:
        total_s = round(time.perf_counter() - self.progress.started_s, 3)
        record_seconds(run, self.progress.seconds | {"total": total_s})
        return run


def solver_options(rules: Rules, search: Search) -> dict[str, Any]:
    """Under the names that the command line gives them."""
    return {
        "window": rules.window_min,
        "turnaround": rules.turnaround_min,
        "shift": rules.shift,
        "gap": search.gap,
        "time_limit": search.time_limit_s,
        "seed": search.seed,
    }


def solve_whole_day(job: Job, out: Path | None) -> Run:
    """The day in one piece, with no service."""
    solution = job.solve_day("solve", Deadline(job.search.time_limit_s))
    return job.finish(job.save(solution.chosen, solution, out))

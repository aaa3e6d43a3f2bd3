"""One day being planned: the first and last steps, which `solve` and `plan` share."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from airday.day.day import Day
from airday.day.plan import Plan
from airday.files.day_files import day_contents
from airday.files.plan_files import plan_table
from airday.files.runs import Run, record_seconds, save_run
from airday.files.summary import Summary
from airday.limits.limits import Limits
from airday.plans.plan_checks import Verdict, committed_load, judge, load_table
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints
from airday.system.errors import InputError, SectorwiseError
from airday.system.progress import Progress
from flows.options.groups import Aim, crew_of
from flows.options.run_options import RunOptions, command_options
from flows.planning.remedies import remedies
from flows.planning.replanning import Start
from flows.planning.summarising import (
    Figures,
    identity_figures,
    objective_of,
    proof_figures,
    summary_of,
)
from solver.core.columns import WarmStart
from solver.core.deadline import Deadline
from solver.core.search import Solution, compile_search, solve
from solver.day.problem import Problem
from solver.day.scope import day_scope

if TYPE_CHECKING:
    from flows.planning.configuring import ChosenOpenings

# Of a time limit, when margins are to follow.
SEARCH_TIME_SHARE = 0.5


class PlanningRun:
    """Not a dataclass, because Prefect would walk through every array of one."""

    def __init__(
        self,
        traffic: Traffic,
        options: RunOptions,
        progress: Progress,
        openings: "ChosenOpenings | None" = None,
        start: Start | None = None,
    ) -> None:
        self._openings, self._deadline, options = openings, Deadline(), options.settled()
        self.traffic, self.options, self.progress = traffic, options, progress
        self.rules, self.search, self.aim = options.rules, options.search, options.aim
        self.created = datetime.now(UTC)
        self._identity = identity_figures(self.created, options.name)
        self.run_id: str = self._identity["run_id"]
        _, self._earlier, self._start_figures = start or Start(traffic)
        with progress.stage("prepare"):
            self.scope = day_scope(traffic, self.rules, crew_of(options.pipeline))
            if self.aim.objective == "cost":
                check_priced(traffic.day)
                problem = self.problem.with_route_costs(traffic, self.rules)
                self.scope = replace(self.scope, problem=problem)
            if self._earlier is not None:
                problem = self._earlier.anchored(self.problem, traffic, self.aim)
                self.scope = replace(self.scope, problem=problem)
            capacity = traffic.limits.capacity
            unavoidable = np.maximum(committed_load(traffic) - capacity, 0)
            self._committed_excess = int(unavoidable.sum())
            if self._committed_excess:
                # Seeking a way out of these would only slow the search, and weaken its bound.
                self.scope = self.scope.with_capacity(capacity + unavoidable)
            compile_search(self.scope.first_flight())
            if self.aim.robust:
                from flows.planning.hardening import compile_margins

                compile_margins(self.scope)
        self._day_files: Callable[[], dict[str, bytes]] = partial(day_contents, traffic.day)
        self._rolling_limits: Callable[[], Limits] = traffic.rolling_limits
        if self.scope.crew.workers > 1:
            # The search leaves a core free for what only the run's folder needs.
            beside = ThreadPoolExecutor(1)
            self._day_files = beside.submit(self._day_files).result
            self._rolling_limits = beside.submit(self._rolling_limits).result
            beside.shutdown(wait=False)

    @property
    def problem(self) -> Problem:
        return self.scope.problem

    def __getstate__(self) -> dict[str, Any]:
        """For Dask's workers, which save no run."""
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("_day_files", "_rolling_limits", "_openings")
        }

    def plan_of(self, chosen: Ints) -> Plan:
        return self.scope.journeys(self.problem.by_flight(chosen))

    def start_clock(self) -> Deadline:
        """The search's deadline. Openings, search and margins share one time limit."""
        openings = self._openings
        self._deadline = Deadline(openings.seconds_left if openings else self.search.time_limit_s)
        return self._deadline.share(search_time_share(self.aim))

    def search_whole_day(
        self, stage: str, deadline: Deadline, warm_start: WarmStart | None = None
    ) -> Solution:
        def report(best: Solution) -> None:
            shift_min = self.problem.shift_min(best.chosen).sum()
            note = f"excess {best.score.excess + self._committed_excess:,}, shift {shift_min:,} min"
            if self._earlier is None:
                note += f", gap {best.gap:.2%}"
            self.progress.advanced(stage, note)

        with self.progress.stage(stage):
            return solve(self.scope, self.search, deadline, warm_start, report)

    def save(
        self,
        chosen: Ints,
        proof: Solution | None,
        out: Path | None,
        *,
        cluster: Ints | None = None,
        **figures: Any,
    ) -> Run:
        """Conclude, and write the run's folder."""
        traffic, command = self.traffic, "solve" if cluster is None else "plan"
        summary, plan = self.concluded(chosen, proof, command, **figures)
        with self.progress.stage("write"):
            tables = plan_table(traffic, plan, self.rules, cluster), load_table(traffic, plan)
            run = save_run(summary, traffic.day, self._day_files(), *tables, out)
            # It can be used at once, whatever becomes of the stages that follow.
            self.progress.advanced("write", f"saved as run {self.run_id}")
        return run

    def concluded(
        self, chosen: Ints, proof: Solution | None, command: str = "solve", **figures: Any
    ) -> tuple[Summary, Plan]:
        """Add any margins, and check the plan apart from the solver."""
        traffic, rules, aim, searched = self.traffic, self.rules, self.aim, chosen
        if self._openings is not None and proof is not None:
            figures["shift_bound_for_openings"] = proof.bound
            chosen = self._openings.better_of(chosen)
        if aim.robust:
            chosen = self._hardened(chosen, figures)
            if (
                len(figures["robustness"]) == 1
                and figures["overload_share_left"] > aim.robust_share
            ):
                aim = replace(aim, robust=False)  # no time was left for it
        with self.progress.stage("check"):
            plan, rolling = self.plan_of(chosen), self._rolling_limits()
            verdict = self._checked(chosen, proof if np.array_equal(chosen, searched) else None)
            is_searched = proof is not None or self._openings is not None
            if is_searched and verdict.excess > (self._committed_excess if aim.now else 0):
                figures["remedies"] = remedies(traffic, rules, plan)
        if self._openings is not None:
            figures |= self._openings.figures(chosen, claims_bound=not aim.robust)
        elif proof is not None:
            figures |= proof_figures(proof, aim, rules, verdict)
        if self._earlier is not None:
            figures |= self._earlier.figures(traffic, plan, aim)
        if traffic.day.flights["weight"].notna().any():
            weighted_min = float(self.problem.weight @ self.problem.shift_min(chosen))
            figures["weighted_shift_min"] = round(weighted_min, 2)
        figures |= self._start_figures or {}
        figures |= self._identity | {
            "committed_excess": self._committed_excess,
            "objective": objective_of(aim),
            "seconds": dict(self.progress.seconds),
            "options": self._record(command),
        }
        return summary_of(traffic, rules, plan, verdict, rolling, figures), plan

    def _hardened(self, chosen: Ints, figures: Figures) -> Ints:
        from flows.planning.hardening import harden

        earlier = self._earlier.summary if self._earlier else None
        with self.progress.stage("robust"):
            chosen, figures["robustness"], figures["overload_share_left"] = harden(
                self.traffic,
                self.scope,
                chosen,
                self.aim.robust_share,
                earlier,
                self._deadline,
                self.progress,
            )
        return chosen

    def _checked(self, chosen: Ints, proof: Solution | None) -> Verdict:
        """The check's figures must be the solver's, which counts on footprints of its own."""
        verdict = judge(self.traffic, self.plan_of(chosen), self.rules)
        if self._openings is not None:
            excess = self._openings.configurable.scored(
                self._openings.best.scheme, chosen
            ).score.excess
        elif proof is not None:
            excess = proof.score.excess + self._committed_excess
        else:
            overloaded = np.flatnonzero(self.scope.load(chosen) > self.scope.limits.capacity)
            excess = self.scope.watching(overloaded).problem.score(chosen).excess
            excess += self._committed_excess
        claimed = 0, excess, self.problem.shift_min(chosen).sum()
        faults = verdict.forbidden_changes + verdict.broken_turnarounds + verdict.stranded_aircraft
        faults += len(verdict.transfer_breaks) if self.rules.transfers else 0
        if (faults, verdict.excess, verdict.total_shift_min) != claimed:
            raise SectorwiseError(f"The solver and the check disagree: {verdict}. Report this.")
        return verdict

    def _record(self, command: str) -> dict[str, Any]:
        earlier = self._earlier and self._earlier.source
        after = (self._start_figures or {}).get("after_run_id")
        record = self.options.with_values(earlier=earlier, after=after).record(command)
        return {option.name: record[option.name] for _, option in command_options(command)} | {
            "method": self.aim.method
        }

    def finish(self, run: Run) -> Run:
        total_s = round(time.perf_counter() - self.progress.started_s, 3)
        record_seconds(run, self.progress.seconds | {"total": total_s})
        return run


def search_time_share(aim: Aim) -> float:
    return SEARCH_TIME_SHARE if aim.robust else 1


def check_priced(day: Day) -> None:
    lacking = day.routes["route_id"][day.routes["fuel_kg"].isna()]
    if len(lacking):
        raise InputError(
            f"Planning by cost needs every route's fuel_kg, but {len(lacking):,} of the "
            f"{len(day.routes):,} routes of {day.name} have none, such as {lacking.iloc[0]!r}. "
            "Add it to the routes table. `sectorwise import` and `example --costs` estimate it."
        )

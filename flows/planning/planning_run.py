"""One day being planned: the first and last steps, which `solve` and `plan` share."""

import math
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from airday.day.day import Day
from airday.day.plan import Plan
from airday.day.units import open_sector_hours
from airday.files.day_files import day_contents, format_of
from airday.files.plan_files import plan_table
from airday.files.runs import Run, open_run, record_seconds, save_run
from airday.files.summary import LEAST_COST, LEAST_SHIFT, Summary
from airday.plans.costs import shift_eur_per_min
from airday.plans.plan_checks import Verdict, judge, load_table, overload_count
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints
from airday.system.errors import SectorwiseError
from airday.system.progress import Progress
from flows.options.groups import crew_of, stores_links, worker_count
from flows.options.run_options import RunOptions, command_options
from flows.planning.aims import check_priced, earlier_plan, objective_of
from solver.core.deadline import Deadline
from solver.day.anchoring import anchored
from solver.day.problem import Problem
from solver.day.relaxation import WarmStart
from solver.day.scope import day_scope
from solver.day.search import Solution, compile_search, solve

if TYPE_CHECKING:
    from flows.planning.configuring import ChosenOpenings

# A re-plan is wanted quickly, and this share of its cost is a flight or two.
REPLANNING_GAP = 0.05


class PlanningRun:
    """Not a dataclass, because Prefect would walk through every array of one."""

    def __init__(
        self,
        traffic: Traffic,
        options: RunOptions,
        progress: Progress,
        openings: "ChosenOpenings | None" = None,
    ) -> None:
        self._openings = openings
        self.traffic, self.options, self.progress = traffic, options, progress
        self.rules, self.search, self.aim = options.rules, options.search, options.aim
        self.created = datetime.now(UTC)
        self.run_id = f"{self.created:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
        self._earlier: tuple[str, Plan] | None = None
        with progress.stage("prepare"):
            self.scope = day_scope(traffic, self.rules, crew_of(options.pipeline))
            if self.aim.objective == "cost":
                check_priced(traffic.day)
                problem = self.problem.with_route_costs(traffic, self.rules)
                self.scope = replace(self.scope, problem=problem)
            if self.aim.earlier is not None:
                run = open_run(self.aim.earlier)
                self._earlier = run.summary.run_id, earlier_plan(traffic, run)
                problem = anchored(self.problem, self._earlier[1], traffic.request)
                self.scope = replace(self.scope, problem=problem)
                self.search = replace(self.search, gap=max(self.search.gap, REPLANNING_GAP))
            compile_search(self.scope)
        # The search leaves a core free for what only the run's folder needs.
        beside = ThreadPoolExecutor(1)
        self._beside = (
            beside.submit(day_contents, traffic.day),
            beside.submit(traffic.rolling_limits),
        )
        beside.shutdown(wait=False)

    @property
    def problem(self) -> Problem:
        return self.scope.problem

    def __getstate__(self) -> dict[str, Any]:
        """For Dask's workers, which save no run."""
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("_beside", "_openings")
        }

    def plan_of(self, chosen: Ints) -> Plan:
        return self.scope.journeys(self.problem.by_flight(chosen))

    def search_whole_day(
        self, stage: str, deadline: Deadline, warm_start: WarmStart | None = None
    ) -> Solution:
        def report(best: Solution) -> None:
            shift_min = self.problem.shift_min(best.chosen).sum()
            note = f"excess {best.score.excess:,}, shift {shift_min:,} min"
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
        """Add any margins, check the plan apart from the solver, and write the run's folder."""
        traffic, rules, search = self.traffic, self.rules, self.search
        day_files, rolling_limits = self._beside
        if self._openings is not None and proof is not None:
            figures["shift_bound_for_openings"] = _tidy(proof.bound)
            chosen = self._openings.better_of(chosen)
        if self.aim.robust:
            from flows.planning.hardening import harden

            with self.progress.stage("robust"):
                chosen, figures["robustness"] = harden(
                    traffic,
                    self.scope,
                    chosen,
                    self.aim.robust_share,
                    Deadline(search.time_limit_s),
                    self.progress,
                )
        if objective_of(self.aim) not in (LEAST_SHIFT, LEAST_COST):
            proof = None
        with self.progress.stage("check"):
            plan = self.plan_of(chosen)
            request, verdict = judge(traffic, traffic.request, rules), judge(traffic, plan, rules)
            rolling = rolling_limits.result()
            claimed = (
                0,
                self._claimed_excess(chosen, proof, verdict.excess),
                self.problem.shift_min(chosen).sum(),
            )
            faults = verdict.forbidden_changes + verdict.broken_turnarounds
            faults += len(verdict.transfer_breaks) if rules.transfers else 0
            if (faults, verdict.excess, verdict.total_shift_min) != claimed:
                raise SectorwiseError(f"The solver and the check disagree: {verdict}. Report this.")
        summary = Summary(
            format_version=format_of(traffic.day),
            run_id=self.run_id,
            created=self.created.isoformat(timespec="milliseconds"),
            day_id=traffic.day.day_id,
            day_name=traffic.day.name,
            derived_capacities=traffic.day.derived_capacities,
            flights=verdict.flights,
            requested_overloads=request.overloads,
            requested_excess=request.excess,
            requested_hotspots=request.hotspots,
            requested_rolling_overloads=overload_count(rolling, traffic.request),
            total_shift_min=verdict.total_shift_min,
            changed=verdict.changed,
            overloads=verdict.overloads,
            excess=verdict.excess,
            hotspots=verdict.hotspots,
            rolling_overloads=overload_count(rolling, plan),
            broken_turnarounds=verdict.broken_turnarounds,
            transfers=None if traffic.day.transfers is None else len(traffic.transfers.inbound),
            broken_transfers=verdict.broken_transfers,
            extra_distance_km=verdict.extra_distance_km,
            extra_fuel_kg=verdict.extra_fuel_kg,
            extra_co2_kg=verdict.extra_co2_kg,
            cost_eur=verdict.cost_eur,
            estimated_fuel=None if verdict.cost_eur is None else traffic.day.estimated_fuel,
            objective=objective_of(self.aim),
            open_sector_hours=_sector_hours(traffic.day),
            seconds=dict(self.progress.seconds),
            options=self._record("solve" if cluster is None else "plan"),
            **self._proof_figures(chosen, proof, verdict),
            **self._further_figures(plan, chosen),
            **figures,
        )
        with self.progress.stage("write"):
            tables = plan_table(traffic, plan, rules, cluster), load_table(traffic, plan)
            run = save_run(summary, traffic.day, day_files.result(), *tables, out)
            # It can be used at once, whatever becomes of the stages that follow.
            self.progress.advanced("write", f"saved as run {self.run_id}")
        return run

    def _claimed_excess(self, chosen: Ints, proof: Solution | None, checked: int) -> int:
        if self._openings is not None:
            return self._openings.joint.scored(self._openings.best.scheme, chosen).score.excess
        return checked if proof is None else proof.score.excess

    def _record(self, command: str) -> dict[str, Any]:
        """With what the options came to here, so that it means the same on any machine."""
        pipeline = self.options.pipeline
        record = self.options.with_values(
            earlier=self._earlier and self._earlier[0],
            workers=worker_count(pipeline.workers),
            store_links=stores_links(pipeline, self.options.linking),
        ).record(command)
        return {option.name: record[option.name] for _, option in command_options(command)} | {
            "method": self.aim.method
        }

    def _proof_figures(
        self, chosen: Ints, proof: Solution | None, verdict: Verdict
    ) -> dict[str, Any]:
        if self._openings is not None:
            figures = self._openings.figures(chosen, claims_bound=not self.aim.robust)
            return {
                name: value if name == "gap" else _tidy(value) for name, value in figures.items()
            }
        if proof is None:
            return {}
        if self.aim.objective == "shift" or verdict.cost_eur is None:
            return {"lower_bound": _tidy(proof.bound), "gap": proof.gap}
        if proof.gap <= 0:
            return {"lower_bound": verdict.cost_eur, "gap": 0.0}
        bound_eur = math.floor(100 * proof.bound * shift_eur_per_min(self.rules)) / 100
        return {"lower_bound": bound_eur, "gap": 1 - bound_eur / max(verdict.cost_eur, 0.01)}

    def _further_figures(self, plan: Plan, chosen: Ints) -> dict[str, Any]:
        figures: dict[str, Any] = {}
        if self.traffic.day.flights["weight"].notna().any():
            weighted_min = float(self.problem.weight @ self.problem.shift_min(chosen))
            figures["weighted_shift_min"] = _tidy(round(weighted_min, 2))
        if self._earlier is not None:
            run_id, earlier = self._earlier
            differs = (np.array(plan) != np.array(earlier)).any(axis=0) & (
                earlier.departure_min >= 0
            )
            figures |= {"earlier_run_id": run_id, "changed_from_earlier": int(differs.sum())}
        return figures

    def finish(self, run: Run) -> Run:
        total_s = round(time.perf_counter() - self.progress.started_s, 3)
        record_seconds(run, self.progress.seconds | {"total": total_s})
        return run


def _sector_hours(day: Day) -> float | None:
    hours = open_sector_hours(day.configurations, day.openings, day.staffing)
    return None if hours is None else _tidy(round(hours, 4))


def _tidy(minutes: float) -> float:
    return int(minutes) if minutes % 1 == 0 else minutes

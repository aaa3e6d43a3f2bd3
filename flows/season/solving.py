"""Allocate a season in one piece, with no service."""

import time
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from airday.files.allocation_files import allocation_table, answers_table
from airday.files.runs import rewrite_summary
from airday.files.season_runs import SeasonRun, save_season_run
from airday.files.season_summary import SeasonSummary
from airday.season.by_airport import Ends, ends_of
from airday.season.judging import judge_allocation
from airday.season.options import Method, SeasonRules, checked_method
from airday.season.schema import CLASSES, STEP_MIN
from airday.season.season import Season
from airday.season.timetable import Timetable
from airday.season.windows import REFUSED
from airday.system.arrays import Ints
from airday.system.crew import Crew
from airday.system.errors import SectorwiseError
from airday.system.options import record_of
from airday.system.progress import Progress
from flows.options.groups import worker_count
from flows.planning.summarising import identity_figures, versions
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.search import Solution
from solver.season.classes import Allocated, SolveTurn, allocate, compile_allocation, in_one_piece

STUCK = (
    "Some series fly only together with one that has historic rights, so they cannot be refused, "
    "and no time was found at which they fit. Widen their windows, or give their turnarounds 0 "
    "under `together`."
)


@dataclass(frozen=True, kw_only=True)
class SeasonOptions:
    rules: SeasonRules = field(default_factory=SeasonRules)
    search: Search = field(default_factory=Search)
    method: Method = "optimise"
    workers: int | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        checked_method(self.method)
        worker_count(self.workers)

    def record(self) -> dict[str, Any]:
        own = {"method": self.method, "workers": worker_count(self.workers)}
        return record_of(self.rules) | record_of(self.search) | own


def solve_season(
    season: Season, options: SeasonOptions, out: Path | None, progress: Progress
) -> SeasonRun:
    allocating = Allocating(season, options, progress)
    found = allocating.allocate(in_one_piece(options.search, allocating.crew))
    return allocating.finish(allocating.save(found, out))


class Allocating:
    """One season being allocated: the steps that `season solve` and `season plan` share."""

    def __init__(self, season: Season, options: SeasonOptions, progress: Progress) -> None:
        self.options, self.progress, self.crew = (
            options,
            progress,
            Crew(worker_count(options.workers)),
        )
        self._identity = identity_figures(datetime.now(UTC), options.name)
        self.run_id: str = self._identity["run_id"]
        with progress.stage("prepare"):
            self.timetable = Timetable(season, options.rules)
            self._ends = ends_of(self.timetable) if options.method == "by-airport" else None
            self._solved = self.timetable if self._ends is None else self._ends.timetable
            if options.search.time_limit_s is not None:
                compile_allocation()

    def allocate(self, solve_turn: SolveTurn) -> Allocated:
        def report(name: str, best: Solution | None) -> None:
            note = f"{name}: pricing its windows"
            if best is not None:
                note = f"{name}: cost {STEP_MIN * best.score.cost:,.0f} min, gap {best.gap:.2%}"
            served = np.mean(self._solved.rank < CLASSES.index(name))
            self.progress.advanced("allocate", note, float(served))

        with self.progress.stage("allocate"):
            deadline = Deadline(self.options.search.time_limit_s)
            return allocate(self._solved, solve_turn, deadline, report)

    def save(
        self, found: Allocated, out: Path | None, clusters: int | None = None, **more_options: Any
    ) -> SeasonRun:
        """Check the allocation apart from the solver, find its reasons, and write the folder."""
        timetable, season = self.timetable, self.timetable.season
        with self.progress.stage("check_season"):
            step, verdict = found.step, judge_allocation(self._solved, found.step)
            if verdict.feasible != found.is_feasible:
                raise SectorwiseError(f"The solver and the check disagree: {verdict}. Report this.")
            if self._ends is None:
                table, figures = allocation_table(timetable, step), _proof(found, verdict.cost)
            else:
                table, figures = (
                    answers_table(timetable, self._ends, step),
                    _mismatch(timetable, self._ends, step),
                )
                verdict = judge_allocation(timetable, step := self._ends.joined(step))
        summary = SeasonSummary(
            **asdict(verdict),
            **figures,
            **self._identity,
            versions=dict(versions()),
            season_id=season.season_id,
            season_name=season.name,
            refused_series=int(np.sum(step == REFUSED)),
            clusters=clusters,
            edits=list(season._edits),
            derived_limits=season.derived_limits,
            warnings=[*season.warnings, *[STUCK] * (not found.is_feasible)],
            seconds=dict(self.progress.seconds),
            options=self.options.record() | more_options,
        )
        with self.progress.stage("write"):
            return save_season_run(summary, season, table, out)

    def finish(self, run: SeasonRun) -> SeasonRun:
        total_s = round(time.perf_counter() - self.progress.started_s, 3)
        run.summary.seconds.update(self.progress.seconds, total=total_s)
        rewrite_summary(run.folder, run.summary)
        return run


def _proof(found: Allocated, cost_min: dict[str, int]) -> dict[str, Any]:
    gap = {name: 1 - found.bound_min[name] / of if of else 0.0 for name, of in cost_min.items()}
    return {"lower_bound": found.bound_min, "gap": gap}


def _mismatch(timetable: Timetable, ends: Ends, step: Ints) -> dict[str, Any]:
    """Each airport's own bound says nothing of the network."""
    is_mismatched = ends.is_mismatched(step)
    return {
        "lower_bound": dict.fromkeys(CLASSES),
        "gap": dict.fromkeys(CLASSES),
        "mismatched_series": int(is_mismatched.sum()),
        "mismatched_flights": int(timetable.flights[is_mismatched].sum()),
    }

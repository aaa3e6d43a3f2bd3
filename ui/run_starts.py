"""Each kind of run that a page can start as a background job."""

from typing import Any

import streamlit as st

from airday.day.day import Day
from airday.day.steps import USUAL_STEP_MIN
from airday.files.plan_files import GivenPlan
from airday.files.runs import Run
from airday.files.season_runs import SeasonRun
from airday.plans.traffic import Traffic
from airday.season.options import SeasonRules
from airday.season.season import Season
from airday.system.given import is_only_recorded
from airday.system.options import group_from
from airday.system.progress import Progress
from flows.options.run_options import RunOptions
from flows.planning.adopting import adopt_plan
from flows.season.solving import SeasonOptions, solve_season
from sectorwise_analysis.season.burdens import is_by_airport
from solver.core.options import Search
from ui.address import go_to
from ui.jobs import start_job


def start_run(
    day: Day, options: RunOptions, *, through_graph: bool, compared_with: str | None = None
) -> None:
    def work(progress: Progress) -> Run:
        from flows.launch import launch_plan
        from flows.planning.solving import solve_day

        return (launch_plan if through_graph else solve_day)(day, options, None, progress)

    warnings = (*day.warnings, *options.warnings("plan" if through_graph else "solve", day))
    # The warnings of a run's own day were shown when that run was made.
    start_job(work, day.name, () if compared_with else warnings, compared_with)


def plan_again(run: Run, day: Day, **changes: Any) -> None:
    """With the run's options but for `changes`. It lands on the comparison of the two."""
    options = RunOptions.of_run(run.summary.options)
    if options.clustering.clusters is not None or is_only_recorded(options.linking.links):
        # What they came from may be gone, but the run has the clusters themselves.
        changes |= {"clusters": run.folder / "plan.csv", "links": None}
    start_run(
        day,
        options.with_values(dask=None, only_operator=None, after=None, **changes),
        # Reconciled clusters give as good a plan as one piece. Unreconciled ones do not.
        through_graph=not options.pipeline.reconcile,
        compared_with=run.summary.run_id,
    )


def start_rolling(run: Run) -> None:
    plan_again(run, run.day, every=USUAL_STEP_MIN, earlier=None)
    go_to("new-run", job=st.session_state["just started"])


def start_demo() -> None:
    from flows.launch import launch_demo

    start_job(lambda progress: launch_demo(None, progress), "the demo")
    go_to("new-run", job=st.session_state["just started"])


def start_adopting(traffic: Traffic, given: GivenPlan, options: RunOptions) -> None:
    day = traffic.day
    start_job(
        lambda progress: adopt_plan(traffic, given, options.rules, None, options.name, progress),
        day.name,
        (*day.warnings, *options.warnings("check", day)),
    )


def start_season(season: Season, options: SeasonOptions, compared_with: str | None = None) -> None:
    """The season's warnings are in the run's summary, and so on its Overview."""
    start_job(
        lambda progress: solve_season(season, options, None, progress),
        season.name,
        compared_with=compared_with,
        is_season=True,
    )


def start_counterpart(run: SeasonRun) -> None:
    """By the other method, with the run's own options. It lands on the comparison of the two."""
    options = SeasonOptions(
        rules=group_from(SeasonRules, run.summary.options),
        search=group_from(Search, run.summary.options),
        method="optimise" if is_by_airport(run.summary) else "by-airport",
    )
    start_season(run.season, options, run.summary.run_id)
    go_to("new-season", job=st.session_state["just started"])

"""The flows that are deployed. Their parameters are paths and options, never a password."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import deployment, flow_run
from prefect.states import Completed, Failed

from airday.day.day import Day
from airday.files.inbox import Inbox
from airday.files.runs import Run, check_destination
from airday.files.uploads import read_day_or_archive
from airday.plans.rules import Rules
from airday.system.errors import PassingError, SectorwiseError
from airday.system.failures import explained
from airday.system.progress import Progress
from airday.system.wording import counted, printable
from flows.admin.retention import remove_old_runs
from flows.admin.upkeep import restore_runs
from flows.launch import launch_plan
from flows.nights import Outcome, Round, Verdict, gravest, outcome_of
from flows.options.groups import Aim, Pipeline
from flows.options.run_options import RunOptions, study_options
from flows.options.schedule import Schedule
from flows.plan import NotWrittenBackError
from flows.runtime.workers import LocalOnly, Opaque
from flows.study.launch import launch_study
from flows.tasks import publish
from graphdb.options import Clustering, Linking
from sectorwise_analysis.delays import delays_from
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.study.options import Experiment
from solver.core.options import Search

RETRY_DELAYS_S: list[float] = [10, 60, 300]
ONCE_TAG = "once"


class LocalOpaque(LocalOnly, Opaque):
    """A task's parameter that Prefect neither looks into nor sends anywhere."""

    __slots__ = ()


def _is_passing(_task: Any, _run: Any, state: Any) -> bool:
    return isinstance(state.result(raise_on_failure=False), PassingError)


persistent = task(
    retries=len(RETRY_DELAYS_S),
    retry_delay_seconds=RETRY_DELAYS_S,
    retry_condition_fn=_is_passing,
    cache_policy=NO_CACHE,
    persist_result=False,
)


def _named(verb: str, parameter: str) -> Any:
    def name() -> str:
        when = flow_run.scheduled_start_time
        return f"{verb} {Path(flow_run.parameters[parameter]).name} at {when:%Y-%m-%d %H.%M.%S} UTC"

    return name


@flow(flow_run_name=_named("Round of", "inbox"), persist_result=False)
def plan_inbox(
    inbox: str,
    settle_s: float = Schedule.settle_s,
    rules: Rules = Rules(),
    search: Search = Search(),
    linking: Linking = Linking(),
    clustering: Clustering = Clustering(),
    pipeline: Pipeline = Pipeline(),
    aim: Aim = Aim(),
    carry_over: bool = Schedule.carry_over,
    keep_days: float | None = None,
) -> Any:
    """Plan each day in a folder that is new, changed or stale. Returns a sentence for each."""
    options = RunOptions(
        rules=rules,
        search=search,
        aim=aim,
        linking=linking,
        clustering=clustering,
        pipeline=pipeline,
    )
    Schedule(settle_s=settle_s, keep_days=keep_days)
    box = Inbox(Path(inbox), options.key, settle_s)

    def plan(day: Path, after_run_id: str | None) -> Outcome:
        groups = options.with_values(after=after_run_id).groups("plan")
        state = plan_one_day(str(day), None, **groups, inbox=inbox, return_state=True)
        return Outcome(state.name, state.message, state.result())

    with box.round() as is_free:
        if not is_free:
            _tell("Another round is under way, so this one does nothing.")
            return {}
        outcomes = Round(box, options, carry_over, plan, _tell).outcomes()
        if keep_days is not None:
            outcomes |= _remove_old_runs(box.folder, keep_days)
    publish("\n".join(f"{name}: {of.text}" for name, of in outcomes.items()) or "No days.")
    bad = [f"{name}: {of.verdict.lower()}" for name, of in outcomes.items() if of.is_bad]
    _tell(message := "; ".join(bad) or f"All is well with {counted(len(outcomes), 'day')}.")
    texts = {name: outcomes[name].text for name in sorted(outcomes)}
    return _ending(gravest(outcomes), message, texts)


@flow(flow_run_name=_named("Plan", "day"), persist_result=False)
def plan_one_day(
    day: str,
    out: str | None = None,
    rules: Rules = Rules(),
    search: Search = Search(),
    linking: Linking = Linking(),
    clustering: Clustering = Clustering(),
    pipeline: Pipeline = Pipeline(),
    aim: Aim = Aim(),
    name: str | None = None,
    inbox: str | None = None,
) -> Any:
    """Plan a day: a folder, a workbook or an archive. Returns the run's id.

    With `inbox`, the run is that inbox's current one for its date.
    """
    options = RunOptions(
        rules=rules,
        search=search,
        aim=aim,
        linking=linking,
        clustering=clustering,
        pipeline=pipeline,
        name=name,
    )
    folder = None if out is None else Path(out)
    check_destination(folder)
    loaded = _read(day, options, "plan")
    if inbox is not None:
        loaded = replace(loaded, _source=str(Path(inbox).resolve()))
    try:
        run = run_pipeline(LocalOpaque(loaded), options, folder)
    except NotWrittenBackError as error:
        run = error.run
        write_back_again(LocalOpaque(run))
    outcome = outcome_of(loaded, run)
    publish(f"{loaded.name}: {outcome.text}\n\n{run}\n  Results      {run.folder}")
    return _ending(*outcome)


@flow(flow_run_name=_named("Study", "day"), persist_result=False)
def study_one_day(
    day: str,
    out: str | None = None,
    experiment: Experiment = Experiment(),
    sampling: Sampling = Sampling(),
    rules: Rules = Rules(),
    search: Search = Search(),
    linking: Linking = Linking(),
    min_cluster: int = Clustering.min_cluster,
    workers: int | None = None,
    dask: str | None = None,
) -> str:
    """Run the paper's experiment on a day, or resume it. Returns the report's path."""
    options = study_options(
        experiment=experiment,
        sampling=sampling,
        rules=rules,
        search=search,
        linking=linking,
        min_cluster=min_cluster,
        workers=workers,
        dask=dask,
    )
    report, conclusion = run_study(
        LocalOpaque(_read(day, options, "study")), options, None if out is None else Path(out)
    )
    publish(f"{conclusion}\n\n{report}")
    return str(report)


@persistent
def run_pipeline(day: LocalOpaque, options: RunOptions, out: Path | None) -> Run:
    return launch_plan(day.content, options, out, Progress())


@persistent
def write_back_again(run: LocalOpaque) -> None:
    restore_runs([run.content], Progress())


@persistent
def run_study(day: LocalOpaque, options: RunOptions, out: Path | None) -> tuple[Path, str]:
    study = launch_study(day.content, delays_from(day.content.delays), options, out, Progress())
    return study.report, f"{study.conclusion} {day.content.derived_capacities or ''}"


def _read(day: str, options: RunOptions, command: str) -> Day:
    loaded = read_day_or_archive(Path(day))
    for warning in (*loaded.warnings, *options.warnings(command, loaded, in_python=True)):
        get_run_logger().warning("%s", warning)
    return loaded


def _ending(verdict: Verdict, message: str, result: object) -> Any:
    """A state that is named after the verdict.

    A failed one would raise in a program that calls the flow, so that gets its result instead.
    """
    is_watched = deployment.id is not None or ONCE_TAG in flow_run.tags
    has_failed = verdict != "Completed" and is_watched and flow_run.parent_flow_run_id is None
    return (Failed if has_failed else Completed)(name=verdict, message=message, data=result)


def _remove_old_runs(inbox: Path, keep_days: float) -> dict[str, Outcome]:
    """What cannot be removed tonight is told like a day that failed."""
    try:
        removed, _ = remove_old_runs(keep_days, Progress(), inbox=inbox)
    except (SectorwiseError, OSError) as error:
        _tell(f"Old runs: {(text := f'not removed. {explained(error)}')}")
        return {"Old runs": Outcome("Failed", text)}
    if removed:
        _tell(f"Removed {counted(len(removed), 'old run')}: {', '.join(removed)}")
    return {}


def _tell(text: str) -> None:
    """To Prefect, and to the terminal of whatever serves the flow."""
    get_run_logger().info("%s", text)
    print(printable(text, sys.stdout.encoding), flush=True)

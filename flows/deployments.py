"""The flows that are deployed. Their parameters are paths and options, never a password."""

import sys
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from airday.day.day import Day
from airday.files.inbox import Inbox
from airday.files.runs import Run, check_destination
from airday.files.uploads import read_day_or_archive
from airday.plans.rules import Rules
from airday.system.errors import InputError, PassingError
from airday.system.progress import Progress
from airday.system.wording import printable
from flows.admin.upkeep import restore_runs
from flows.launch import launch_plan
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
) -> dict[str, str]:
    """Plan each day in a folder that is new or has changed."""
    options = RunOptions(
        rules=rules,
        search=search,
        aim=aim,
        linking=linking,
        clustering=clustering,
        pipeline=pipeline,
    )
    box = Inbox(Path(inbox), options.key, settle_s)
    with box.round() as is_free:
        if not is_free:
            _tell("Another round is under way, so this one does nothing.")
            return {}
        outcomes = {day.name: _deal_with(box, day, options) for day in box.days()}
    publish("\n".join(f"{name}: {outcome}" for name, outcome in outcomes.items()) or "No days.")
    return outcomes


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
) -> str:
    """Plan a day: a folder, a workbook or an archive. Returns the run's id."""
    options = RunOptions(
        rules=rules,
        search=search,
        aim=aim,
        linking=linking,
        clustering=clustering,
        pipeline=pipeline,
    )
    folder = None if out is None else Path(out)
    check_destination(folder)
    loaded = _read(day, options, "plan")
    try:
        run = run_pipeline(LocalOpaque(loaded), options, folder)
    except NotWrittenBackError as error:
        run = error.run
        write_back_again(LocalOpaque(run))
    publish(f"{run}\n  Results      {run.folder}")
    return run.summary.run_id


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


def _deal_with(box: Inbox, day: Path, options: RunOptions) -> str:
    state, stamp = box.look_at(day)
    if state == "unchanged":
        return state
    day_id = _id_if_readable(day) if state == "due" else None
    if (state, stamp) != box.look_at(day) or state == "copying":
        outcome = "still being copied, so it waits for the next round"
    elif (key := box.planned_with(day, day_id)) and RunOptions.from_key(key).key == options.key:
        box.close(day, stamp, day_id)
        outcome = "saved again, but unchanged"
    else:
        try:
            outcome = f"planned as run {plan_one_day(str(day), None, **options.groups('plan'))}"
            box.close(day, stamp, day_id)
        except Exception as error:  # whatever is wrong with one day, the others go on
            outcome = f"failed, and is tried again in the next round. {error}"
            if isinstance(error, InputError) and day_id is None:
                box.close(day, stamp, None)
                outcome = f"refused until it changes. {error}"
    _tell(f"{day.name}: {outcome}")
    return outcome


def _id_if_readable(day: Path) -> str | None:
    try:
        return read_day_or_archive(day).day_id
    except Exception:  # the day's own flow run then fails with the reason
        return None


def _tell(text: str) -> None:
    """To Prefect, and to the terminal of whatever serves the flow."""
    get_run_logger().info("%s", text)
    print(printable(text, sys.stdout.encoding), flush=True)

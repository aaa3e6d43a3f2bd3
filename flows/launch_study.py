"""Open or resume a study, run what is missing, and write its report."""

from dataclasses import asdict, replace
from pathlib import Path

from airday.day import Day
from airday.progress import Progress
from analysis.delays import Delays
from analysis.study.finished import remember_study
from analysis.study.folder import BASELINE, KNOCK_ON, Record, StudyFolder, run_name
from analysis.study.options import planned_runs
from analysis.study.report import Study, write_report
from analysis.study.results import gather
from flows.job import Job, solver_options
from flows.options import StudyOptions, worker_count
from flows.orchestrator import starting_prefect
from flows.trials import Trials
from flows.workers import check_dask
from graphdb.connection import starting_graph
from graphdb.sizing import check_fits


def launch_study(
    day: Day, delays: Delays, options: StudyOptions, out: Path | None, progress: Progress
) -> Study:
    folder = StudyFolder(day, _shaping_options(options, delays), out)
    runs = planned_runs(options.experiment, options.search.seed)
    with folder.held(progress):
        job = Job(day, options.rules, options.search, progress)
        missing = [run for run in runs if not folder.has(run_name(*run))]
        lacks_knock_on = len(job.traffic.connections.inbound) > 0 and not folder.has(KNOCK_ON)
        if missing or lacks_knock_on or not folder.has(BASELINE):
            check_dask(options.dask)
            for algorithm, criterion in dict.fromkeys(scenario for scenario, _ in missing):
                linking = replace(options.linking, criterion=criterion)
                check_fits(job.traffic, options.rules.window_min, linking, algorithm, stores=False)
            with starting_prefect() as connect_prefect, starting_graph(progress) as connect_graph:
                with progress.stage("start"):
                    connect_prefect()
                    # Prefect reads its settings on import, so this cannot come sooner.
                    from flows.study import StudyWork, study_day

                    workers = worker_count(options.workers)
                    trials = Trials(job, delays, options.sampling, options.min_cluster, workers)
                    work = StudyWork(trials, connect_graph(), options.linking, folder)
                study_day(
                    f"{day.name}-study-{job.run_id}", work, missing, lacks_knock_on, options.dask
                )
        with progress.stage("report"):
            if kept := len(runs) - len(missing):
                progress.advanced("report", f"with {kept} runs that were finished before")
            study = write_report(gather(folder, runs, delays))
    remember_study(study.folder)
    return study


def _shaping_options(options: StudyOptions, delays: Delays) -> Record:
    """The workers are among them because they change the times."""
    linking = asdict(options.linking)
    del linking["criterion"]  # each scenario has its own
    return {
        **solver_options(options.rules, options.search),
        **linking,
        "min_cluster": options.min_cluster,
        "workers": worker_count(options.workers),
        "draws": options.sampling.draws,
        "draws_seed": options.sampling.seed,
        "reactionary": options.sampling.reactionary,
        "delays": delays.signature,
        **({"dask": True} if options.dask else {}),
    }

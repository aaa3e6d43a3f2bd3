"""Open or resume a study, run what is missing, and write its report."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from airday.day.day import Day
from airday.plans.traffic import Traffic
from airday.system.progress import Progress
from flows.options.run_options import RunOptions
from flows.planning.planning_run import PlanningRun
from flows.planning.prices import prices_for
from flows.runtime.orchestrator import starting_prefect
from flows.runtime.workers import check_dask
from flows.study.trials import Trials
from graphdb.network.sizing import check_fits
from graphdb.server.connection import starting_graph
from sectorwise_analysis.delays import Delays
from sectorwise_analysis.study.folder import BASELINE, KNOCK_ON, StudyFolder, run_name
from sectorwise_analysis.study.options import PAPERS_SCENARIOS, planned_runs
from sectorwise_analysis.study.report import Study, write_report
from sectorwise_analysis.study.results import gather, remember_study

WITHOUT_OWN: dict[str, Any] = {"algorithms": {}, "scenarios": PAPERS_SCENARIOS, "links": None}


def launch_study(
    day: Day, delays: Delays, options: RunOptions, out: Path | None, progress: Progress
) -> Study:
    traffic = Traffic(day, options.rules.every_min)
    folder = StudyFolder(traffic.day, options.study_record() | {"delays": delays.signature}, out)
    runs = planned_runs(options.experiment, options.search.seed)
    own = options.experiment.algorithms
    with folder.held(progress):
        # The user's objects stay here: Dask's workers may be unable to load them.
        planning = PlanningRun(traffic, options.with_values(**WITHOUT_OWN), progress)
        trials = Trials(planning, delays)
        missing = [
            (of, seed)
            for of, seed in runs
            if not folder.has_run(
                run_name(of, seed), trials.restrictions(of), own.get(of.algorithm)
            )
        ]
        lacks_knock_on = len(planning.traffic.connections.inbound) > 0 and not folder.has(KNOCK_ON)
        if missing or lacks_knock_on or not folder.has(BASELINE):
            check_dask(options.pipeline.dask)
            prices, rules, crew = {}, options.rules, planning.scope.crew
            for algorithm, criterion in dict.fromkeys(scenario for scenario, _ in missing):
                linking = replace(planning.options.linking, criterion=criterion)
                if criterion not in prices:
                    prices[criterion] = prices_for(linking, traffic, rules, crew, progress)
                check_fits(traffic, rules, linking, algorithm, prices[criterion], stores=False)
            with starting_prefect() as connect_prefect, starting_graph(progress) as connect_graph:
                with progress.stage("start"):
                    connect_prefect()
                    # Prefect reads its settings on import, so this cannot come sooner.
                    from flows.study.flow import StudyContext, study_day

                    context = StudyContext(trials, connect_graph(), folder, prices, own)
                name = f"{day.name}-study-{planning.run_id}"
                study_day(name, context, missing, lacks_knock_on, options.pipeline.dask)
        with progress.stage("report"):
            if kept := len(runs) - len(missing):
                progress.advanced("report", f"with {kept} runs that were finished before")
            study = write_report(gather(folder, runs, delays))
    remember_study(study.folder)
    return study

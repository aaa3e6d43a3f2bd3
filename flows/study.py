"""The flow that makes a study's missing runs. Each is saved as soon as it is finished."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace

from prefect import flow
from scipy.sparse import csr_array

from airday.progress import Countdown
from analysis.study.folder import BASELINE, KNOCK_ON, StudyFolder, run_name
from analysis.study.options import Scenario
from flows.tasks import step
from flows.trials import Trials
from graphdb.communities import (
    Projection,
    infomap_communities,
    louvain_communities,
    projected,
    reprojected,
    require_gds,
)
from graphdb.connection import Graph
from graphdb.ingest import ingest_day
from graphdb.links import Network
from graphdb.options import Linking


class StudyWork:
    """What the tasks share. It has slots for the same reason as `Work`."""

    __slots__ = ("folder", "graph", "linking", "trials")

    def __init__(self, trials: Trials, graph: Graph, linking: Linking, folder: StudyFolder) -> None:
        self.trials, self.graph, self.linking, self.folder = trials, graph, linking, folder

    def network(self, linking: Linking) -> Network:
        return Network(self.graph, self.trials.job.traffic, self.trials.job.trajectories, linking)


@flow(flow_run_name="{name}", validate_parameters=False, persist_result=False)
def study_day(name: str, work: StudyWork, runs: list[tuple[Scenario, int]], knock_on: bool) -> None:
    progress = work.trials.job.progress
    if any(scenario.algorithm == "louvain" for scenario, _ in runs):
        require_gds(work.graph)
    with progress.stage("ingest"):
        ingest(work)
    if not work.folder.has(BASELINE):
        with progress.stage("baseline"):
            solve_baseline(work)
    with progress.stage("runs"):
        countdown = Countdown(progress, "runs", len(runs))
        for scenario in dict.fromkeys(scenario for scenario, _ in runs):
            seeds = [seed for of, seed in runs if of == scenario]
            for _ in _run_scenario(work, scenario, seeds):
                countdown.tick(scenario.name)
    if knock_on:
        with progress.stage("knock_on"):
            compare_knock_on(work)


def _run_scenario(work: StudyWork, scenario: Scenario, seeds: Sequence[int]) -> Iterator[None]:
    """Derive the scenario's network once, and yield after each seed."""
    with ExitStack() as in_gds:
        links = derive_network(work, scenario, seeds[0], in_gds)
        for seed in seeds:
            named = run_seed.with_options(task_run_name=run_name(scenario, seed))
            named(work, scenario, seed, links, is_projected=seed == seeds[0])
            yield


@step
def ingest(work: StudyWork) -> None:
    ingest_day(work.graph, work.trials.job.traffic)


@step
def solve_baseline(work: StudyWork) -> None:
    work.folder.save(BASELINE, work.trials.baseline(work.linking.congestion))


@step
def derive_network(
    work: StudyWork, scenario: Scenario, seed: int, in_gds: ExitStack
) -> csr_array | Projection:
    network = work.network(replace(work.linking, criterion=scenario.criterion))
    if scenario.algorithm == "louvain":
        return in_gds.enter_context(projected(network, seed))
    return network.export()


@step
def run_seed(
    work: StudyWork,
    scenario: Scenario,
    seed: int,
    links: csr_array | Projection,
    is_projected: bool,
) -> None:
    if not isinstance(links, Projection):
        communities, link_count = infomap_communities(links, seed), links.nnz
    elif is_projected:
        communities, link_count = louvain_communities(links), links.link_count
    else:
        with reprojected(links, seed) as reordered:
            communities, link_count = louvain_communities(reordered), links.link_count
    record = {"scenario": scenario.name, **scenario._asdict(), "seed": seed}
    record |= work.trials.clustered(communities, link_count, seed)
    work.folder.save(run_name(scenario, seed), record)


@step
def compare_knock_on(work: StudyWork) -> None:
    """On the paper's best scenario, Infomap 1."""
    partitions = {
        name: infomap_communities(
            work.network(replace(work.linking, criterion=1, airport_links=airport_links)).export(),
            work.trials.job.search.seed,
        )
        for name, airport_links in (("without", False), ("with", True))
    }
    work.folder.save(KNOCK_ON, work.trials.knock_on(partitions))

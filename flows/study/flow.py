"""The flow that makes a study's missing runs. Each is saved as soon as it is finished."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from prefect import flow
from scipy.sparse import csr_array

from airday.system.given import Given
from airday.system.progress import Countdown
from airday.system.wording import counted
from flows.runtime.workers import LocalOnly, Opaque, Workers, open_workers
from flows.study.trials import Trials
from flows.tasks import publish, step
from graphdb.network.communities import (
    Projection,
    infomap_communities,
    louvain_communities,
    projected,
    reprojected,
    require_gds,
)
from graphdb.network.derived import links_of
from graphdb.network.links import Network
from graphdb.network.own_clusters import own_communities
from graphdb.network.priced_counts import PricedCounts
from graphdb.server.connection import Graph
from graphdb.write.ingest import ingest_day
from sectorwise_analysis.study.folder import (
    BASELINE,
    FUNCTION,
    KNOCK_ON,
    RESTRICTIONS,
    Record,
    StudyFolder,
    run_name,
)
from sectorwise_analysis.study.options import Scenario
from solver.core.search import compile_search


class StudyContext(LocalOnly):
    """What the tasks share. The `prices` are by criterion, and users' `own` functions by name."""

    __slots__ = ("folder", "graph", "own", "prices", "trials")

    def __init__(
        self,
        trials: Trials,
        graph: Graph,
        folder: StudyFolder,
        prices: dict[int, PricedCounts | None],
        own: Mapping[str, Given],
    ) -> None:
        self.own = own
        self.trials, self.graph, self.folder, self.prices = trials, graph, folder, prices

    def network(self, **linking: Any) -> Network:
        """With the study's linking, but for these fields."""
        planning = self.trials.planning
        chosen = replace(planning.options.linking, **linking)
        prices = self.prices.get(chosen.criterion)
        return Network(self.graph, planning.traffic, planning.rules, chosen, prices)


@flow(flow_run_name="{name}", validate_parameters=False, persist_result=False)
def study_day(
    name: str,
    context: StudyContext,
    runs: list[tuple[Scenario, int]],
    knock_on: bool,
    dask: str | None,
) -> None:
    progress = context.trials.planning.progress
    if any(scenario.algorithm == "louvain" for scenario, _ in runs):
        require_gds(context.graph)
    with progress.stage("ingest"):
        ingest(context)
    with ExitStack() as stack:
        pool = stack.enter_context(open_workers(1, dask)) if dask else None
        trials = pool.share(context.trials) if pool else Opaque(context.trials)
        if not context.folder.has(BASELINE):
            with progress.stage("baseline"):
                started = _start(pool, solve_baseline, BASELINE, trials=trials)
                context.folder.save(BASELINE, started.result())
        with progress.stage("runs"):
            _make_runs(context, runs, pool, trials)
    if knock_on:
        with progress.stage("knock_on"):
            compare_knock_on(context)
    publish(f"Made {counted(len(runs), 'run')} in {context.folder.path}")


def _start(pool: Workers | None, task: Any, name: str, **parameters: Any) -> Any:
    """On this machine a task runs at once and alone, so that its times are its own."""
    if pool is not None:
        return pool.submit(task, name, **parameters)
    return task.with_options(task_run_name=name)(**parameters, return_state=True)


def _make_runs(
    context: StudyContext, runs: list[tuple[Scenario, int]], pool: Workers | None, trials: Any
) -> None:
    countdown = Countdown(context.trials.planning.progress, "runs", len(runs))
    under_way: list[tuple[Scenario, int, Any]] = []

    def save_finished(*, waits: bool) -> None:
        while under_way and (waits or under_way[0][2].wrapped_future.done()):
            scenario, seed, started = under_way.pop(0)
            record = {"scenario": scenario.name, **scenario._asdict(), "seed": seed}
            if held := context.trials.restrictions(scenario):
                record[RESTRICTIONS] = held
            if scenario.algorithm in context.own:
                record[FUNCTION] = str(context.own[scenario.algorithm])
            context.folder.save(run_name(scenario, seed), record | started.result())
            countdown.tick(scenario.name)

    for scenario in dict.fromkeys(scenario for scenario, _ in runs):
        seeds = [seed for of, seed in runs if of == scenario]
        with ExitStack() as in_gds:
            links = derive_network(context, scenario, seeds[0], in_gds)
            for seed in seeds:
                if scenario.algorithm in context.own:
                    found = find_own_communities(context, scenario.algorithm, links, seed)
                else:
                    found = find_communities(links, seed, is_projected=seed == seeds[0])
                name = run_name(scenario, seed)
                started = _start(pool, run_seed, name, trials=trials, found=found, seed=seed)
                under_way.append((scenario, seed, started))
                save_finished(waits=pool is None)
    save_finished(waits=True)


@step
def ingest(context: StudyContext) -> None:
    ingest_day(context.graph, context.trials.planning.traffic)


@step
def solve_baseline(trials: Opaque) -> Record:
    return _ready(trials).baseline()


@step
def derive_network(
    context: StudyContext, scenario: Scenario, seed: int, in_gds: ExitStack
) -> csr_array | Projection:
    network = context.network(criterion=scenario.criterion)
    if scenario.algorithm == "louvain":
        return in_gds.enter_context(projected(network, seed))
    return links_of(network)


@step
def find_communities(links: csr_array | Projection, seed: int, is_projected: bool) -> Opaque:
    """With the number of links."""
    if not isinstance(links, Projection):
        return Opaque((infomap_communities(links, seed), links.nnz))
    if is_projected:
        return Opaque((louvain_communities(links), links.link_count))
    with reprojected(links, seed) as reordered:
        return Opaque((louvain_communities(reordered), links.link_count))


@step
def find_own_communities(
    context: StudyContext, name: str, links: csr_array | Projection, seed: int
) -> Opaque:
    assert isinstance(links, csr_array)
    day = context.trials.planning.traffic.day
    return Opaque((own_communities(context.own[name], day, links, seed), links.nnz))


@step
def run_seed(trials: Opaque, found: Opaque, seed: int) -> Record:
    communities, link_count = found.content
    return _ready(trials).clustered(communities, link_count, seed)


@step
def compare_knock_on(context: StudyContext) -> None:
    """On the paper's best scenario, Infomap 1."""
    seed, partitions = context.trials.planning.search.seed, {}
    for name, airport_links in (("without", False), ("with", True)):
        links = links_of(context.network(criterion=1, airport_links=airport_links))
        partitions[name] = infomap_communities(links, seed)
    context.folder.save(KNOCK_ON, context.trials.knock_on(partitions))


def _ready(opaque: Opaque) -> Trials:
    """A worker's first solve would otherwise be timed with its compiling."""
    trials: Trials = opaque.content
    compile_search(trials.planning.scope.first_flight())
    return trials

"""How the pipeline is run."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

from airday.rules import Rules
from airday.system.errors import require
from graphdb.options import Clustering, Linking
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.study.options import Experiment
from solver.options import Search

Method = Literal["optimise", "fcfs"]


@dataclass(frozen=True, kw_only=True)
class Aim:
    """What to aim at, other than the least shift alone. Each of these gives up the proven gap.

    earlier: a run's id or folder. Change as few of its flights as is reasonable.
    robust: spend shift on margins, until `robust_share` of the expected tactical overloads is left.
    method: "fcfs" is the baseline of ground delay only, first planned, first served.
    """

    earlier: str | Path | None = None
    robust: bool = False
    robust_share: float = 0.5
    method: Method = "optimise"

    def __post_init__(self) -> None:
        require(
            self.method in get_args(Method),
            f"The method is {self.method!r}. Choose optimise or fcfs.",
        )
        require(
            0 <= self.robust_share < 1,
            f"The share of overloads to leave is {self.robust_share}. Give a share below 1.",
        )
        require(
            self.method != "fcfs" or not (self.robust or self.earlier),
            "First planned, first served optimises nothing, so it takes no --from or --robust.",
        )


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """What `plan` does with the clusters and the links.

    reconcile: False stops where the paper does, with the clusters' plans side by side.
    workers: how many clusters are solved at once; by default, one per core.
    store_links: keep the links in the graph; by default, for criteria 1 and 2.
    dask: the address of a Dask scheduler, whose workers then solve the clusters.
    """

    reconcile: bool = True
    workers: int | None = None
    store_links: bool | None = None
    dask: str | None = None

    def __post_init__(self) -> None:
        worker_count(self.workers)


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    """Everything that a study is run with. Each scenario sets the linking's criterion itself."""

    experiment: Experiment
    sampling: Sampling
    rules: Rules
    search: Search
    linking: Linking
    min_cluster: int
    workers: int | None
    dask: str | None = None

    def __post_init__(self) -> None:
        # Each of these refuses a bad value.
        worker_count(self.workers)
        Clustering(min_cluster=self.min_cluster)
        replace(self.search, seed=self.search.seed + self.experiment.runs - 1)
        require(self.search.time_limit_s is None, "A study measures time, so takes no time limit.")


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """When an inbox is looked at. An interval takes the place of the cron schedule."""

    cron: str = "0 2 * * *"
    timezone: str = "UTC"
    interval_s: int | None = None
    settle_s: float = 30

    def __post_init__(self) -> None:
        require(
            self.interval_s is None or self.interval_s >= 1,
            f"The interval is {self.interval_s}. Give a number of seconds, 1 or more.",
        )
        require(
            self.settle_s >= 0, f"The time to settle is {self.settle_s}. Give 0 or more seconds."
        )


def worker_count(workers: int | None) -> int:
    require(workers is None or workers >= 1, f"The number of workers is {workers}. Give 1 or more.")
    return workers or os.cpu_count() or 1


def stores_links(pipeline: Pipeline, linking: Linking) -> bool:
    """Criteria 3 and 4 give several times the links, which take minutes to store."""
    return linking.criterion <= 2 if pipeline.store_links is None else pipeline.store_links

"""How the pipeline is run."""

import os
from dataclasses import dataclass

from airday.errors import require
from graphdb.options import Linking


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """What `plan` does with the clusters and the links.

    reconcile: False stops where the paper does, with the clusters' plans side by side.
    workers: how many clusters are solved at once; by default, one per core.
    store_links: keep the links in the graph; by default, for criteria 1 and 2.
    """

    reconcile: bool = True
    workers: int | None = None
    store_links: bool | None = None

    def __post_init__(self) -> None:
        require(
            self.workers is None or self.workers >= 1,
            f"The number of workers is {self.workers}. Give 1 or more.",
        )


def worker_count(pipeline: Pipeline) -> int:
    return pipeline.workers or os.cpu_count() or 1


def stores_links(pipeline: Pipeline, linking: Linking) -> bool:
    """Criteria 3 and 4 give several times the links, which take minutes to store."""
    return linking.criterion <= 2 if pipeline.store_links is None else pipeline.store_links

"""Which flights are linked, and how the links become clusters."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from airday.system.errors import require

Algorithm = Literal["infomap", "louvain", "none"]
CRITERIA = (1, 2, 3, 4)
USUAL_CONGESTION = 0.8


@dataclass(frozen=True, kw_only=True)
class Linking:
    """Two flights are linked if they share a sector-hour.

    criterion: 1, one of their requested trajectories. 2, such an hour that is congested.
        3, one of any of their trajectories. 4, as 3, weighted by the hours' utilisation.
    congestion: an hour is congested when its load is above this share of its capacity.
    expected_load: judge congestion by the expected load, not the requested one.
    min_shared: how many hours two flights must share.
    airport_links: airport-hours count too, and an aircraft's flights in a row are linked.
    """

    criterion: int = 1
    congestion: float = USUAL_CONGESTION
    expected_load: bool = False
    min_shared: int = 1
    airport_links: bool = False

    def __post_init__(self) -> None:
        require(
            self.criterion in CRITERIA, f"The criterion is {self.criterion}. Choose 1, 2, 3 or 4."
        )
        require(
            0 <= self.congestion <= 10,
            f"The congestion is {self.congestion}. Give a share of capacity: 0.8 means 80%.",
        )
        require(
            self.min_shared in range(1, 101),
            f"The number of shared hours is {self.min_shared}. Give from 1 to 100.",
        )


def is_congested(load: Any, capacity: Any, congestion: float) -> Any:
    """For numbers or arrays. The Cypher of the links and of the ingest says the same."""
    return load > congestion * capacity + 1e-9


def uses_alternatives(linking: Linking) -> bool:
    """Whether the links depend on trajectories other than the requested ones."""
    return linking.criterion >= 3 or (linking.criterion == 2 and linking.expected_load)


def linking_of(options: Mapping[str, Any]) -> Linking:
    """From a run's options. A day that was solved in one piece gets the usual links."""
    return Linking(**{f.name: options[f.name] for f in fields(Linking) if f.name in options})


@dataclass(frozen=True, kw_only=True)
class Clustering:
    """How a day is split.

    algorithm: "none" makes the whole day one cluster.
    min_cluster: smaller clusters, and flights with no link, form one last cluster.
    """

    algorithm: Algorithm = "infomap"
    min_cluster: int = 300

    def __post_init__(self) -> None:
        require(
            self.algorithm in get_args(Algorithm),
            f"The clustering is {self.algorithm!r}. Choose infomap, louvain or none.",
        )
        require(
            self.min_cluster >= 1,
            f"The smallest cluster is {self.min_cluster}. Give a number of flights, 1 or more.",
        )

"""Which flights are linked, and how the links become clusters."""

import os
from dataclasses import dataclass
from typing import Any, Literal, get_args

from airday.system.errors import require
from airday.system.given import Given, fingerprint
from airday.system.options import Besides, Need, needs, option

Algorithm = Literal["infomap", "louvain", "none"]
PAPERS_CRITERIA, PRICED_CRITERION = (1, 2, 3, 4), 5
CRITERIA = (*PAPERS_CRITERIA, PRICED_CRITERION)
# What the graph has as the criterion of a user's own links.
OWN_CRITERION = 0
USUAL_CONGESTION = 0.8


def is_listed(clusters: object) -> bool:
    """Whether the clusters are given flight by flight, so that nothing has to find them."""
    return clusters is not None and not callable(getattr(clusters, "content", None))


class _NotListed:
    def __contains__(self, clusters: object) -> bool:
        return not is_listed(clusters)


ANY_LINKS = (
    needs(clustering=Besides("none"), store_links=Besides(False)),
    Need({"clusters": _NotListed(), "store_links": Besides(False)}, None),
)
LINKS = *ANY_LINKS, needs(links=None, command="study")
CONGESTED_LINKS = *LINKS, needs(criterion=2, command="study")
CLUSTERS = needs(configure=False), needs(clustering=Besides("none"))


@dataclass(frozen=True, kw_only=True)
class Linking:
    """Which flights count as competing, so that `plan` links them in the graph.

    Raises:
        InputError: A value is out of range.

    Examples:
        >>> congested = sectorwise.network(run, linking=sectorwise.Linking(criterion=2))
        >>> congested.number_of_edges() < sectorwise.network(run).number_of_edges()
        True
    """

    criterion: int = option(
        1,
        "When two flights count as competing. 1: they request the same sector in the same hour. "
        "2: as 1, in congested hours only. 3: any of their routes and times could share a "
        "sector-hour. 4: as 3, with more weight for fuller hours. 5: they compete for a window "
        "of any limit where more room would save shift, weighted by that saving.",
        *LINKS,
        label="Link flights that share",
        titles={
            1: "a requested sector-hour",
            2: "a congested, requested sector-hour",
            3: "a possible sector-hour",
            4: "a possible sector-hour, weighted",
            5: "a count that has a price, weighted by it",
        },
        metavar="1-5",
        not_for=("study",),
    )
    congestion: float = option(
        USUAL_CONGESTION,
        "For criterion 2: an hour is congested if its load is above this share of its capacity.",
        *CONGESTED_LINKS,
        label="Congested above (share of capacity)",
        metavar="SHARE",
    )
    expected_load: bool = option(
        False,
        "For criterion 2: judge congestion by the load expected over all routes and times that "
        "flights may take, instead of the requested load.",
        *CONGESTED_LINKS,
        label="Judge by the expected load",
    )
    min_shared: int = option(
        1,
        "How many sector-hours two flights must share to be linked.",
        *LINKS,
        label="Sector-hours to share",
        fold="More",
        metavar="N",
    )
    airport_links: bool = option(
        False,
        "Also link flights that use an airport in the same hour, or that an aircraft or "
        "passengers connect.",
        *LINKS,
        label="Link at airports too",
        fold="More",
    )
    links: str | Any | None = option(
        None,
        "Your own links, in place of a criterion: a read-only Cypher query that returns the flight "
        "ids a and b, and a weight if you like. It is given $day_id. In Python, also a NetworkX "
        "graph of flight ids.",
        *ANY_LINKS,
        label="Your own links, in Cypher",
        fold="More",
        metavar="CYPHER",
        not_for=("study",),
    )

    def __post_init__(self) -> None:
        if not isinstance(self.links, str | None):
            object.__setattr__(self, "links", _given_links(self.links))
        require(
            self.criterion in CRITERIA, f"The criterion is {self.criterion}. Choose from 1 to 5."
        )
        require(
            0 <= self.congestion <= 10,
            f"The congestion is {self.congestion}. Give a share of capacity: 0.8 means 80%.",
        )
        require(
            self.min_shared in range(1, 101),
            f"The number of shared hours is {self.min_shared}. Give from 1 to 100.",
        )


def _given_links(graph: Any) -> Given:
    require(
        hasattr(graph, "edges"),
        f"The links are of the type {type(graph).__name__}. Give Cypher or a NetworkX graph.",
    )
    edges = [(str(a), str(b), weight) for a, b, weight in graph.edges(data="weight", default=1)]
    return Given.of(edges, f"graph of {len(edges):,} links, {fingerprint(repr(edges))}")


def is_congested(load: Any, capacity: Any, congestion: float) -> Any:
    """For numbers or arrays. The Cypher of the links and of the ingest says the same."""
    return load > congestion * capacity + 1e-9


def uses_alternatives(linking: Linking) -> bool:
    """Whether the links depend on trajectories other than the requested ones."""
    return linking.criterion in (3, 4) or (linking.criterion == 2 and linking.expected_load)


@dataclass(frozen=True, kw_only=True)
class Clustering:
    """How `plan` splits the linked flights into clusters.

    Raises:
        InputError: A value is out of range, or `clusters` overlap.

    Examples:
        >>> fine = sectorwise.Clustering(algorithm="louvain", min_cluster=50)
        >>> sectorwise.plan(day, clustering=fine).summary.clusters > 1
        True
    """

    algorithm: Algorithm = option(
        "infomap",
        "The algorithm that splits the linked flights into clusters. With none, the whole day "
        "is one cluster.",
        needs(configure=False),
        needs(clusters=None),
        name="clustering",
        not_for=("study",),
    )
    min_cluster: int = option(
        300,
        "The fewest flights that make a cluster. Smaller groups and flights with no link go "
        "together into one last cluster.",
        *CLUSTERS,
        Need({"clusters": _NotListed()}, None),
        label="Smallest cluster (flights)",
        metavar="FLIGHTS",
    )
    clusters: str | Any | None = option(
        None,
        "Your own clusters, in place of an algorithm's: a table of flight_id and cluster. Flights "
        "that it does not list form the last cluster. In Python, also a mapping, a list of sets, "
        "or a function from the NetworkX graph and a seed to either.",
        needs(configure=False),
        metavar="FILE",
        not_for=("study", "serve", "viewer"),
    )

    def __post_init__(self) -> None:
        if not isinstance(self.clusters, str | None):
            object.__setattr__(self, "clusters", _given_clusters(self.clusters))
        require(
            self.algorithm in get_args(Algorithm),
            f"The clustering is {self.algorithm!r}. Choose infomap, louvain or none.",
        )
        require(
            self.min_cluster >= 1,
            f"The smallest cluster is {self.min_cluster}. Give a number of flights, 1 or more.",
        )


def _given_clusters(clusters: Any) -> str:
    if isinstance(clusters, os.PathLike):
        return str(os.fspath(clusters))
    if callable(clusters):
        return Given.function(clusters)
    from airday.files.cluster_files import clusters_table  # slow to import

    table = clusters_table(clusters, "The partition")
    digest = fingerprint(table.rows.sort_values("flight_id").to_csv(index=False))
    return Given.of(table, f"partition of {len(table.rows):,} flights, {digest}")

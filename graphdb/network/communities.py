"""Communities of flights, by Infomap in Python or Louvain in GDS, and the clusters made of them."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from airday.system.arrays import Bools, Ints, ints
from airday.system.errors import PassingError, SectorwiseError
from airday.system.locks import home_lock, locks_folder, taken_if_free
from graphdb.network.infomap_run import top_modules
from graphdb.network.links import Network
from graphdb.server.connection import Graph
from graphdb.server.failures import LOST_PROJECTION

UNLINKED = -1

# GDS's Louvain takes no seed, and visits nodes in the order in which they were projected.
# So the nodes go first, renumbered by `$rank` in a seeded order.
PROJECT = """
CALL () {
    UNWIND range(0, size($rank) - 1) AS source
    RETURN source, null AS target, null AS weight
    UNION ALL
    %s
    RETURN $rank[one] AS source, $rank[other] AS target, weight
}
WITH gds.graph.project(
    $name, source, target,
    CASE WHEN $weighted THEN {relationshipProperties: {weight: coalesce(weight, 1.0)}} ELSE {} END,
    {undirectedRelationshipTypes: ['*'], readConcurrency: 1}
) AS projected
RETURN projected.relationshipCount / 2
"""
DERIVED_PAIRS = """
UNWIND range(0, size(others) - 1) AS n
WITH flight AS one, others[n] AS other, weights[n] AS weight
"""
GIVEN_PAIRS = """
UNWIND range(0, size($ones) - 1) AS n
WITH $ones[n] AS one, $others[n] AS other, toFloat($weights[n]) AS weight
"""
PROJECTED_PAIRS = """
CALL gds.graph.relationships.stream($original, ['*'], {concurrency: 1})
YIELD sourceNodeId AS one, targetNodeId AS other WHERE one < other
WITH one, other, null AS weight
"""
PROJECTED_WEIGHTED_PAIRS = """
CALL gds.graph.relationshipProperty.stream($original, 'weight', ['*'], {concurrency: 1})
YIELD sourceNodeId AS one, targetNodeId AS other, propertyValue AS weight WHERE one < other
"""
STREAM_LOUVAIN = """
CALL gds.louvain.stream($name, {relationshipWeightProperty: 'weight', concurrency: 1})
YIELD nodeId, communityId
WITH communityId ORDER BY nodeId
RETURN collect(communityId)
"""
HAS_GDS = "SHOW FUNCTIONS YIELD name WHERE name = 'gds.version' RETURN count(*) > 0"


@dataclass(frozen=True, eq=False)
class Communities:
    """Each flight's community, or UNLINKED. Louvain gives modularity and Infomap code length.

    `seconds` is the algorithm's own time, without that of loading the network into it.
    """

    label: Ints
    seconds: float = 0.0
    modularity: float | None = None
    code_length_bits: float | None = None


@dataclass(frozen=True, eq=False)
class Projection:
    """A network in GDS's memory. Flight f is the node `rank[f]`."""

    graph: Graph
    name: str
    rank: Ints
    link_count: int
    is_weighted: bool


def communities_in(links: csr_array | Projection, seed: int) -> Communities:
    """By Louvain if the links are in GDS, where the seed has ordered them already."""
    if isinstance(links, Projection):
        return louvain_communities(links)
    return infomap_communities(links, seed)


def infomap_communities(links: csr_array, seed: int) -> Communities:
    """Infomap's top-level modules."""
    label = np.full(links.shape[0], UNLINKED)
    if links.nnz == 0:
        return Communities(label)
    found = top_modules(links, seed)
    label[found.flights] = found.modules
    return Communities(label, found.seconds, code_length_bits=found.code_length_bits)


def has_gds(graph: Graph) -> bool:
    return bool(graph.value(HAS_GDS))


def require_gds(graph: Graph, otherwise: str = "use --clustering infomap") -> None:
    if not has_gds(graph):
        raise SectorwiseError(
            f"Neo4j at {graph.address.uri} has no Graph Data Science plugin, which Louvain needs. "
            f"Install GDS there, or {otherwise}."
        )


@contextmanager
def projected(network: Network, seed: int) -> Iterator[Projection]:
    """Derive the links straight into GDS. The projection is dropped on the way out."""
    rank = np.random.default_rng(seed).permutation(network.traffic.flight_count)
    with _graph_name(network.graph) as name:
        with network.derivable() as parameters:
            link_count = network.graph.value(
                PROJECT % (network.derivation + DERIVED_PAIRS),
                name=name,
                rank=rank.tolist(),
                weighted=network.is_weighted,
                **parameters,
            )
        yield Projection(network.graph, name, rank, link_count, network.is_weighted)


@contextmanager
def reprojected(original: Projection, seed: int) -> Iterator[Projection]:
    """What `projected` would give for another seed, without deriving the links again."""
    rank = np.random.default_rng(seed).permutation(len(original.rank))
    with _graph_name(original.graph) as name:
        if original.link_count:
            original.graph.run(
                PROJECT % (PROJECTED_WEIGHTED_PAIRS if original.is_weighted else PROJECTED_PAIRS),
                name=name,
                original=original.name,
                rank=rank[np.argsort(original.rank)].tolist(),
                weighted=original.is_weighted,
            )
        yield replace(original, name=name, rank=rank)


@contextmanager
def _graph_name(graph: Graph) -> Iterator[str]:
    """A name is locked while it is in use, so the projection of a killed command can be told."""
    name = f"sectorwise-{secrets.token_hex(6)}"
    with home_lock("projections"):
        for file in locks_folder().glob("sectorwise-*.lock"):
            if (unused := taken_if_free(file)) is not None:
                with unused:
                    _drop(graph, file.stem)
                file.unlink(missing_ok=True)
        held = home_lock(name).acquire()
    with held:
        try:
            yield name
        finally:
            _drop(graph, name)


def _drop(graph: Graph, name: str) -> None:
    with suppress(SectorwiseError), graph.session() as session:
        session.run("CALL gds.graph.drop($name, false) YIELD graphName", name=name).consume()


def louvain_communities(projection: Projection) -> Communities:
    from graphdb.server.gds_client import gds_client  # slow to import

    if projection.link_count == 0:
        return Communities(np.full(len(projection.rank), UNLINKED))
    gds = gds_client(projection.graph)
    try:
        in_memory = gds.graph.get(projection.name)
    except ValueError as error:
        raise PassingError(LOST_PROJECTION) from error
    result = gds.louvain.mutate(
        in_memory,
        mutate_property="community",
        relationship_weight_property="weight" if projection.is_weighted else None,
        concurrency=1,  # with more threads it is slower, and differs each time
    )
    found = gds.graph.node_property.stream(in_memory, "community").sort_values("nodeId")
    label = ints(found["propertyValue"])[projection.rank]
    seconds = result.compute_millis / 1000
    return Communities(_without_loners(label), seconds, modularity=result.modularity)


def louvain_of_matrix(graph: Graph, links: csr_array) -> Communities:
    """Of weighted links that the graph does not hold, each given once.

    It does without GDS's client, whose import takes longer than a query should.
    """
    count, pairs = links.shape[0], links.tocoo()
    if links.nnz == 0:
        return Communities(np.full(count, UNLINKED))
    with _graph_name(graph) as name:
        graph.run(
            PROJECT % GIVEN_PAIRS,
            name=name,
            rank=list(range(count)),
            weighted=True,
            ones=pairs.row.tolist(),
            others=pairs.col.tolist(),
            weights=pairs.data.tolist(),
        )
        return Communities(_without_loners(ints(graph.value(STREAM_LOUVAIN, name=name))))


def _without_loners(label: Ints) -> Ints:
    """Louvain gives an unlinked flight a community of its own, and a linked one never."""
    return np.where(np.bincount(label)[label] == 1, UNLINKED, label)


def left_over(communities: Communities, min_cluster: int) -> Bools:
    """The flights that are unlinked, or in too small a community."""
    _, community, sizes = np.unique(communities.label, return_inverse=True, return_counts=True)
    is_left: Bools = (communities.label == UNLINKED) | (sizes[community] < min_cluster)
    return is_left


def clusters_of(communities: Communities, min_cluster: int) -> Ints:
    """Number the clusters from 0, largest first. Those left over form the last."""
    label = np.where(left_over(communities, min_cluster), UNLINKED, communities.label)
    labels, first, cluster, sizes = np.unique(
        label, return_index=True, return_inverse=True, return_counts=True
    )
    return ints(np.argsort(np.lexsort((first, -sizes, labels == UNLINKED)))[cluster])

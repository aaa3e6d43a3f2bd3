from contextlib import closing
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array, triu

from airday.system.errors import PassingError, SectorwiseError
from graphdb.network.communities import (
    UNLINKED,
    Communities,
    clusters_of,
    infomap_communities,
    louvain_communities,
    projected,
    reprojected,
)
from graphdb.server.connection import Graph
from sectorwise import Linking, example_day
from tests.support.days import tiny_day, tiny_frames
from tests.support.graphs import network_of
from tests.support.relay import relayed


def by_infomap(network, seed):
    return infomap_communities(network.export(), seed)


def by_louvain(network, seed):
    with projected(network, seed) as projection:
        assert projection.link_count == network.export().nnz
        return louvain_communities(projection)


each_algorithm = pytest.mark.parametrize("find", [by_infomap, by_louvain])


@each_algorithm
def test_tiny_day_has_one_community_and_one_unlinked_flight(graph, find):
    label = find(network_of(graph, tiny_day(), Linking()), 0).label
    assert label[0] == label[1] == label[2] != UNLINKED == label[3]


@each_algorithm
def test_day_with_no_links(graph, find):
    day = tiny_day(crossings=tiny_frames()["crossings"].head(0))
    communities = find(network_of(graph, day, Linking(criterion=4)), 0)
    assert clusters_of(communities, 1).tolist() == [0, 0, 0, 0]


@each_algorithm
def test_seed_decides_the_communities(graph, find):
    network = network_of(graph, example_day(600), Linking())
    found = [tuple(clusters_of(find(network, seed), 1)) for seed in (0, 1, 2, 3, 0)]
    assert found[0] == found[-1]
    assert len(set(found)) > 1


@pytest.mark.parametrize("criterion", [1, 4])
def test_louvain_sees_the_same_network_as_networkx(graph, criterion):
    network = network_of(graph, example_day(600), Linking(criterion=criterion))
    communities = by_louvain(network, 5)
    groups = [set(np.flatnonzero(communities.label == n)) for n in np.unique(communities.label)]
    modularity = nx.community.modularity(nx.from_scipy_sparse_array(network.export()), groups)
    assert communities.modularity == pytest.approx(modularity, abs=1e-6)
    assert modularity > 0.3
    assert graph.run("CALL gds.graph.list() YIELD graphName") == []


@pytest.mark.parametrize("criterion", [1, 4])
def test_reprojection_gives_what_a_new_derivation_would(graph, criterion):
    network = network_of(graph, example_day(600), Linking(criterion=criterion))
    with projected(network, 0) as original, reprojected(original, 5) as reordered:
        label = louvain_communities(reordered).label
    assert label.tolist() == by_louvain(network, 5).label.tolist()


@pytest.mark.parametrize(
    ("min_cluster", "expected"),
    [
        (1, [1, 0, 0, 3, 0, 1, 2, 3, 3, 3]),
        (2, [1, 0, 0, 2, 0, 1, 2, 2, 2, 2]),
        (4, [0] * 10),
    ],
)
def test_small_clusters_and_unlinked_flights_come_last(min_cluster, expected):
    label = np.array([7, 9, 9, UNLINKED, 9, 7, 4, UNLINKED, UNLINKED, UNLINKED])
    assert clusters_of(Communities(label), min_cluster).tolist() == expected


@pytest.mark.parametrize("call", ["gds.version", "gds.graph.list", "gds.louvain", "nodeProperties"])
def test_losing_the_server_in_any_call_of_louvain_is_a_passing_fault(graph, call):
    with (
        relayed(graph.address) as relay,
        closing(Graph(relay.address)) as through_relay,
        projected(network_of(graph, tiny_day(), Linking()), 0) as projection,
    ):
        relay.dies_at = call.encode()
        with pytest.raises(PassingError, match="Cannot reach Neo4j"):
            louvain_communities(replace(projection, graph=through_relay))


def test_a_projection_that_a_restart_took_is_a_passing_fault(graph):
    with projected(network_of(graph, tiny_day(), Linking()), 0) as projection:
        pass
    with pytest.raises(PassingError, match="no longer has the network"):
        louvain_communities(projection)
    with pytest.raises(PassingError, match="no longer has the network"), reprojected(projection, 1):
        pass


def test_infomap_in_a_process_of_its_own_gives_the_same_or_a_message(monkeypatch):
    links = csr_array(triu(nx.to_scipy_sparse_array(nx.ring_of_cliques(6, 8)), 1))
    here = infomap_communities(links, 3)
    monkeypatch.setattr("graphdb.network.infomap_run.APART_FROM_LINKS", 0)
    apart = infomap_communities(links, 3)
    assert apart.label.tolist() == here.label.tolist()
    assert (apart.code_length_bits, len(set(apart.label))) == (here.code_length_bits, 6)
    with pytest.raises(SectorwiseError, match="Infomap ended with status 1"):
        infomap_communities(links, "no seed")

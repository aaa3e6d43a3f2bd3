import pytest

from graphdb.network import sizing
from sectorwise import Clustering, InputError, Linking, example_day, plan
from tests.support.changing_day import changing_day
from tests.support.graphs import network_of


@pytest.mark.parametrize(
    "linking",
    [
        Linking(),
        Linking(criterion=2),
        Linking(criterion=2, expected_load=True),
        Linking(criterion=3, min_shared=2),
    ],
    ids=repr,
)
def test_the_estimate_is_near_what_cypher_derives(graph, linking, monkeypatch):
    network = network_of(graph, example_day(900, seed=3), linking)
    estimate = sizing.estimated_links(network.traffic, network.rules, linking)
    monkeypatch.setattr(sizing, "SAMPLED_FLIGHTS", 900)
    counted = sizing.estimated_links(network.traffic, network.rules, linking)
    assert counted == network.export().nnz == pytest.approx(estimate, rel=0.15)


def test_the_estimate_counts_transfers(graph):
    linking = Linking(airport_links=True, min_shared=3)
    network = network_of(graph, changing_day(), linking)
    assert (
        sizing.estimated_links(network.traffic, network.rules, linking) == network.export().nnz == 2
    )


@pytest.mark.parametrize(
    ("algorithm", "per_link", "where"),
    [
        ("infomap", "INFOMAP_BYTES_PER_LINK", "of memory"),
        ("louvain", "LOUVAIN_HEAP_BYTES_PER_LINK", "of Neo4j's heap"),
        ("louvain", "STORED_BYTES_PER_LINK", "of disk"),
    ],
)
def test_too_many_links_are_refused_before_any_server_starts(
    home, monkeypatch, algorithm, per_link, where
):
    monkeypatch.setattr(sizing, per_link, 10**15)
    with pytest.raises(InputError, match=f"million links.*{where}.*sectorwise solve"):
        plan(example_day(300), clustering=Clustering(algorithm=algorithm))
    assert not (home / "graph").exists()

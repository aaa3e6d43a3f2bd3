import pandas as pd
import pytest

import sectorwise
from graphdb.network.derived import kept_or_exported_links
from graphdb.network.sizing import estimated_links
from graphdb.write import batches
from graphdb.write.schema import has_part
from sectorwise import Linking, Rules, day_from_frames, read_day
from tests.support.days import random_frames, shared_day, tiny_day, tiny_frames
from tests.support.graphs import exported_links, network_of, stored_links
from tests.support.oracle import Oracle
from tests.support.priced_days import random_priced_frames


def expected_links(frames, linking, window_min, **rules):
    network = Oracle(frames, Rules(window_min=window_min, **rules)).network(linking)
    return pytest.approx(
        {tuple(sorted(edge[:2])): edge[2] for edge in network.edges.data("weight")}
    )


def pinned_frames(pins):
    frames = random_frames(11, flights=40, spread_min=90)
    frames["flights"]["pinned"] = [1] * pins + [None] * (40 - pins)
    return frames


@pytest.mark.parametrize("criterion", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(4))
def test_links_equal_those_of_networkx(graph, seed, criterion, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_RELATIONSHIPS", 60)  # several batches
    monkeypatch.setattr(batches, "BAND_NODES", 9)  # and several writers
    frames, linking = random_frames(seed, flights=40, spread_min=90), Linking(criterion=criterion)
    day, expected = day_from_frames(**frames), expected_links(frames, linking, 10)
    network = network_of(graph, day, linking, window_min=10)
    network.store()
    network.store()
    assert expected != {}
    assert exported_links(network) == expected
    assert stored_links(graph, day.day_id, criterion) == expected


@pytest.mark.parametrize("criterion", [1, 2, 3, 4])
def test_variants_equal_those_of_networkx(graph, criterion):
    frames = random_frames(11, flights=40, spread_min=90)
    day, found = day_from_frames(**frames), []
    for variant in (
        {"airport_links": True},
        {"min_shared": 2},
        {"airport_links": True, "min_shared": 3, "expected_load": True},
        {"expected_load": True},
        {},  # last, to show that what the others loaded changes nothing
    ):
        linking = Linking(criterion=criterion, **variant)
        network = network_of(graph, day, linking, window_min=25)
        network.store()
        found.append(stored_links(graph, day.day_id, criterion))
        assert found[-1] == expected_links(frames, linking, 25)
    assert len({frozenset(links) for links in found}) == (5 if criterion == 2 else 4)


def test_airport_links_join_the_flights_of_a_transfer_once(graph):
    frames = random_priced_frames(4, flights=30)
    frames["transfers"] = pd.concat([frames["transfers"], frames["transfers"].head(5)])
    day, without = day_from_frames(**frames), frames | {"transfers": pd.DataFrame()}
    for linking in (Linking(criterion=4, min_shared=2, airport_links=True), Linking()):
        found = exported_links(network_of(graph, day, linking, window_min=5))
        assert found == expected_links(frames, linking, 5)
        assert (found != expected_links(without, linking, 5)) == linking.airport_links


def test_other_options_replace_the_stored_links(graph):
    frames = random_frames(7, flights=40, spread_min=90)
    day, seen = day_from_frames(**frames), []
    for linking, window_min in [
        (Linking(criterion=2, congestion=0.1), 5),
        (Linking(criterion=2, congestion=1.5), 5),
        (Linking(criterion=4), 20),
        (Linking(criterion=4), 2),
    ]:
        network_of(graph, day, linking, window_min).store()
        seen.append(stored_links(graph, day.day_id, linking.criterion))
        assert seen[-1] == expected_links(frames, linking, window_min)
    assert len({len(links) for links in seen}) == 4


@pytest.mark.parametrize("pins", [0, 12])
@pytest.mark.parametrize(
    "linking",
    [
        Linking(criterion=3),
        Linking(criterion=4),
        Linking(criterion=2, expected_load=True, congestion=1.3),
    ],
    ids=["3", "4", "expected"],
)
def test_links_come_only_from_what_the_rules_allow(graph, linking, pins):
    frames, seen = pinned_frames(pins), []
    day = day_from_frames(**frames)
    for rules in ({}, {"reroute": False}, {"delay_only": True}, {}):
        network = network_of(graph, day, linking, 25, **rules)
        network.store()
        seen.append(stored_links(graph, day.day_id, linking.criterion))
        assert seen[-1] == expected_links(frames, linking, 25, **rules)
        assert kept_or_exported_links(network).nnz == len(seen[-1])
        assert estimated_links(network.traffic, network.rules, linking) == len(seen[-1])
    assert seen[1] != seen[0] != seen[2]
    assert (seen[0] != expected_links(pinned_frames(0), linking, 25)) == bool(pins)


def test_a_runs_network_keeps_to_its_rules(graph):
    frames, linking, rules = pinned_frames(12), Linking(criterion=3), {"reroute": False}
    day = day_from_frames(**frames)
    run = sectorwise.solve(day, rules=Rules(window_min=25, **rules))
    edges = sectorwise.network(run, linking=linking).edges
    found = dict.fromkeys((tuple(sorted(edge)) for edge in edges), 1)
    assert found == expected_links(frames, linking, 25, **rules)


def test_an_earlier_releases_links_serve_only_where_nothing_is_restricted(graph):
    """It named the window alone, and let every flight take every route and minute."""
    named = "criterion=3 min_shared=1 airport_links=False window_min=25"
    for pins, rules in [(0, {}), (1, {}), (0, {"reroute": False}), (0, {"delay_only": True})]:
        day = day_from_frames(**pinned_frames(pins))
        network = network_of(graph, day, Linking(criterion=3), 25, **rules)
        network.store()
        served = [
            has_part(graph, day.day_id, "links 3", named),
            has_part(graph, day.day_id, "MAY_ENTER", "window_min=25"),
        ]
        assert served == [not (pins or rules)] * 2


def test_an_hour_at_exactly_the_threshold_is_not_congested(graph):
    day = tiny_day(capacities=tiny_frames()["capacities"].replace("2", "10"))
    counts = [
        network_of(graph, day, Linking(criterion=2, congestion=share)).export().nnz
        for share in (0.29, 0.3)
    ]
    assert counts == [3, 0]


@pytest.mark.reference
def test_reference_counts(graph):
    day = read_day(shared_day("europe-3k"))
    links = [network_of(graph, day, Linking(criterion=c)).export() for c in (1, 2, 3, 4)]
    assert [matrix.nnz for matrix in links] == [83_958, 49_977, 326_493, 326_493]
    assert links[3].sum() == pytest.approx(732_901.4, abs=0.05)
    counted = graph.run(
        "MATCH (s:SectorHour {day_id: $d}) WHERE s.requested_load > 0 "
        "RETURN count(s), sum(toInteger(s.congested))",
        d=day.day_id,
    )
    assert tuple(counted[0]) == (2288, 330)

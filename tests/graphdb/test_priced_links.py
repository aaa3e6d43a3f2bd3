"""Criterion 5: the flights that compete for a count with a price."""

from collections import Counter
from itertools import combinations

import pytest

import sectorwise
from airday.plans.traffic import Traffic
from flows.planning.prices import priced_counts
from graphdb.network import sizing
from graphdb.write import removal
from sectorwise import Clustering, Experiment, Linking, Rules, Sampling, day_from_frames
from tests.support.days import random_frames_with_real_limits, tiny_day
from tests.support.graphs import exported_links, network_of, rows, stored_links
from tests.support.oracle import Oracle

PRICED = Linking(criterion=5)
COMPETING = """
MATCH (c:PricedCount {day_id: $day_id})
RETURN c.kind, c.location, c.start.epochSeconds / 60, c.capacity, c.end.epochSeconds / 60,
    c.per_min, c.price_min, [(f)-[:COMPETES_FOR]->(c) | f.flight_id]
"""


def priced_network(graph, day, rules, linking=PRICED):
    return network_of(graph, day, linking, rules.window_min, priced_counts(Traffic(day), rules))


def test_the_price_is_what_the_last_place_costs(graph):
    """Three flights want an hour that takes two, and the cheapest to move shifts 20 minutes."""
    network = priced_network(graph, tiny_day(), Rules())
    links = exported_links(network)
    [(*_, capacity, _, _, price_min, flights)] = rows(graph, COMPETING, day_id=tiny_day().day_id)
    assert (capacity, len(flights)) == (2, 3)
    assert price_min >= 20 - 0.1
    assert links == dict.fromkeys(combinations(sorted(flights), 2), price_min)


@pytest.mark.parametrize(("seed", "min_shared"), [(0, 1), (1, 1), (2, 2)])
def test_links_weigh_the_prices_that_two_flights_share(graph, seed, min_shared):
    frames, rules = random_frames_with_real_limits(seed, flights=14), Rules(window_min=10)
    day, oracle = day_from_frames(**frames), Oracle(frames, rules)
    network = priced_network(graph, day, rules, Linking(criterion=5, min_shared=min_shared))
    network.store()

    weight, shared = Counter(), Counter()
    for *count, price_min, flights in rows(graph, COMPETING, day_id=day.day_id):
        requesting, able = (
            {key for key in oracle.flights if any(tuple(count) in oracle.hours(t) for t in of(key))}
            for of in (lambda key: [oracle.request[key]], oracle.trajectories)
        )
        assert requesting <= set(flights) <= able
        assert price_min > 0
        for pair in combinations(sorted(flights), 2):
            weight[pair] += price_min
            shared[pair] += 1
    expected = {pair: weight[pair] for pair in weight if shared[pair] >= min_shared}
    assert expected != {}
    assert exported_links(network) == stored_links(graph, day.day_id, 5) == expected
    counted = sizing.estimated_links(
        network.traffic, network.rules, network.linking, network.prices
    )
    assert counted == len(expected)


def test_other_rules_replace_the_prices_and_removing_the_day_leaves_none(graph):
    day, found = sectorwise.example_day(300, seed=70), []
    for rules in (Rules(), Rules(delay_only=True), Rules()):
        network = priced_network(graph, day, rules)
        network.store()
        found.append(stored_links(graph, day.day_id, 5))
        assert len(rows(graph, COMPETING, day_id=day.day_id)) == len(network.prices.counts)
    assert found[0] == found[2] != found[1]
    assert len(found[0]) < network_of(graph, day, Linking()).export().nnz / 2
    removal.remove_day(graph, day.day_id)
    assert graph.value("MATCH (n {day_id: $d}) RETURN count(n)", d=day.day_id) == 0


def test_a_day_within_its_capacities_has_no_links(graph):
    day = tiny_day()
    roomy = sectorwise.what_if(day, {"capacity": [{"location": "*", "scale": 5}]})
    assert exported_links(priced_network(graph, roomy, Rules())) == {}


@pytest.mark.usefixtures("shared_servers")
def test_a_run_its_network_and_a_study_agree_on_the_links(tmp_path):
    day = sectorwise.example_day(300, seed=71, real_limits=True)
    run = sectorwise.plan(day, linking=PRICED, clustering=Clustering(min_cluster=10))
    assert sectorwise.network(run).number_of_edges() == run.summary.links > 0
    experiment = Experiment(runs=1, scenarios=("louvain:5",))
    done = sectorwise.study(day, experiment=experiment, sampling=Sampling(draws=5), out=tmp_path)
    assert done.runs[["criterion", "links"]].to_numpy().tolist() == [[5, run.summary.links]]

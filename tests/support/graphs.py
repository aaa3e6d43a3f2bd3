from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from graphdb.network.links import Network
from graphdb.write.ingest import ingest_day


def network_of(graph, day, linking, window_min=30, prices=None, **rules):
    traffic = Traffic(day)
    ingest_day(graph, traffic)
    return Network(graph, traffic, Rules(window_min=window_min, **rules), linking, prices)


def rows(graph, cypher, **parameters):
    """Sorted, and not a set, so that a repeated row shows."""
    return sorted(tuple(record) for record in graph.run(cypher, **parameters))


def exported_links(network):
    ids, links = network.traffic.day.flights["flight_id"], network.export().tocoo()
    pairs = zip(links.row, links.col, links.data, strict=True)
    return {tuple(sorted((ids[one], ids[other]))): weight for one, other, weight in pairs}


def stored_links(graph, day_id, criterion):
    found = graph.run(
        "MATCH (a {day_id: $day_id})-[i:INTERACTS {day_id: $day_id, criterion: $criterion}]->(b) "
        "RETURN a.flight_id, b.flight_id, i.weight",
        day_id=day_id,
        criterion=criterion,
    )
    links = {tuple(sorted(row[:2])): row[2] for row in found}
    assert len(links) == len(found), "a pair is stored twice"
    return links

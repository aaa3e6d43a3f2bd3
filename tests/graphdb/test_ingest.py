from datetime import UTC, datetime

import pytest

from airday.plans.traffic import Traffic
from graphdb.query.questions import answer
from graphdb.query.read_only import read_only_query
from graphdb.write import ingest
from graphdb.write.ingest import ingest_day
from graphdb.write.removal import remove_day
from graphdb.write.schema import prepare_schema
from sectorwise import Linking, SectorwiseError
from tests.support.commands import wait_until
from tests.support.days import tiny_day, tiny_frames
from tests.support.graphs import network_of, rows

REQUESTS = """
MATCH (f:Flight {day_id: $day_id})-[:REQUESTS {day_id: $day_id}]->(s:SectorHour {day_id: $day_id})
RETURN f.flight_id, s.sector, s.start.hour, s.capacity, s.requested_load, s.congested
"""


def renamed_day(flight_id):
    """A day of its own in the common graph."""
    return tiny_day(flights=tiny_frames()["flights"].replace("A", flight_id))


def expected_requests(flight_id):
    north = [(name, "NORTH", 8, 2, 3, True) for name in (flight_id, "007", "C")]
    return sorted([*north, ("D", "SOUTH", 10, 5, 1, False)])


def test_day_is_written_once_with_its_text_intact(graph):
    flight_id = "x'}) DETACH DELETE f // `é`"
    day = renamed_day(flight_id)
    assert [ingest_day(graph, Traffic(day)) for _ in range(2)] == [True, False]
    assert rows(graph, REQUESTS, day_id=day.day_id) == expected_requests(flight_id)
    found = read_only_query(graph, "MATCH (f:Flight {flight_id: $id}) RETURN f", {"id": flight_id})
    assert found["f"].tolist() == [
        {
            "day_id": day.day_id,
            "number": 0,
            "flight_id": flight_id,
            "origin": "EHAM",
            "destination": "EDDF",
            "aircraft_type": "A320",
            "route_id": "R1",
            "carried": False,
            "departure": datetime(2017, 9, 1, 8, tzinfo=UTC),
        }
    ]


def test_interrupted_ingest_is_redone_and_spares_other_nodes(graph, monkeypatch):
    graph.run("CREATE (:Flight {flight_id: 'not ours'})")
    day = renamed_day("interrupted")

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(ingest, "relate_to_flights", interrupt)
        with pytest.raises(KeyboardInterrupt):
            ingest_day(graph, Traffic(day))
    assert ingest_day(graph, Traffic(day))
    assert rows(graph, REQUESTS, day_id=day.day_id) == expected_requests("interrupted")
    assert (
        graph.value("MATCH (n:Flight|SectorHour {day_id: $d}) RETURN count(n)", d=day.day_id) == 6
    )
    assert graph.value("MATCH (f:Flight) WHERE f.day_id IS NULL DELETE f RETURN count(*)") == 1


# Too long for an index, which then fails.
LONG_TEXT = "x" * 20_000
INDEX_STATE = "SHOW INDEXES YIELD name, state WHERE name = $name RETURN state"


def test_someone_elses_failed_index_blocks_no_ingest(graph):
    graph.run("CREATE (:Theirs {text: $text})", text=LONG_TEXT)
    graph.run("CREATE INDEX theirs FOR (n:Theirs) ON (n.text)")
    try:
        wait_until(lambda: graph.value(INDEX_STATE, name="theirs") == "FAILED")
        assert ingest_day(graph, Traffic(renamed_day("beside a failed index")))
    finally:
        graph.run("DROP INDEX theirs")
        graph.run("MATCH (n:Theirs) DELETE n")


def test_our_own_failed_index_is_named_with_its_reason(graph):
    name = "sectorwise_flight_operator"
    graph.run(f"DROP INDEX {name} IF EXISTS")
    graph.run("CREATE (:Flight:Theirs {operator: $text})", text=LONG_TEXT)
    try:
        with pytest.raises(SectorwiseError, match=f"too large.*\n.*`DROP INDEX {name}`"):
            prepare_schema(graph)
    finally:
        graph.run(f"DROP INDEX {name}")
        graph.run("MATCH (n:Theirs) DELETE n")
    prepare_schema(graph)
    assert graph.value(INDEX_STATE, name=name) == "ONLINE"


def test_may_enter_holds_the_share_of_trajectories(graph):
    day = renamed_day("shares")
    network_of(graph, day, Linking(criterion=3)).export()
    found = rows(
        graph,
        "MATCH (:Flight {day_id: $d, flight_id: 'C'})-[m:MAY_ENTER]->(s) "
        "RETURN s.sector, s.start.hour, round(m.share * 122)",
        d=day.day_id,
    )
    # Two routes of 61 minutes each, entering from 08:25 to 09:25.
    assert found == [("NORTH", 8, 35), ("NORTH", 9, 26), ("SOUTH", 8, 35), ("SOUTH", 9, 26)]


def test_graph_from_a_newer_release_is_refused(graph):
    graph.run("CREATE (:Day {day_id: 'future', format_version: 99})")
    try:
        with pytest.raises(SectorwiseError, match="newer Sectorwise"):
            ingest_day(graph, Traffic(tiny_day()))
        with pytest.raises(SectorwiseError, match="newer Sectorwise"):
            remove_day(graph, "future")
        with pytest.raises(SectorwiseError, match="newer Sectorwise"):
            answer(graph, "hotspots", {"day_id": "future"})
    finally:
        graph.run("MATCH (d:Day {day_id: 'future'}) DELETE d")

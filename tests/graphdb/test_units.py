import pandas as pd
import pytest

from airday.system.progress import Progress
from flows.admin.upkeep import restore_runs
from graphdb.query.questions import answer
from graphdb.write.removal import remove_day, remove_run
from sectorwise import InputError, solve
from tests.support.days import tiny_day
from tests.support.graphs import rows
from tests.support.tiny_units import UNIT, at, unit_day, unit_frames

SECTORS = """
MATCH (u:Unit {day_id: $day_id})-[:HAS_CONFIGURATION]->(c)-[:OPENS]->(s:Sector)
RETURN u.unit, c.configuration, c.sectors, s.sector, s.parts
"""
OPENINGS = [
    [at("07:00"), at("09:00"), "one", 1, 2, ["BOTH"]],
    [at("09:00"), at("11:30"), "two", 2, 2, ["NORTH", "SOUTH"]],
    [at("11:30"), at("12:00"), "two", 2, "none", ["NORTH", "SOUTH"]],
]


def stored_run(day):
    restore_runs([run := solve(day)], Progress())
    return run


def openings(graph, run, unit=UNIT):
    found = answer(graph, "unit-openings", {"run_id": run.summary.run_id, "unit": unit})
    return found.astype(object).fillna("none").to_numpy().tolist()


def test_units_and_openings_are_written_once_removed_and_restored(graph):
    run = stored_run(unit_day())
    day_id = run.summary.day_id
    restore_runs([run], Progress())
    assert rows(graph, SECTORS, day_id=day_id) == [
        (UNIT, "one", 1, "BOTH", ["NORTH", "SOUTH"]),
        (UNIT, "two", 2, "NORTH", ["NORTH"]),
        (UNIT, "two", 2, "SOUTH", ["SOUTH"]),
    ]
    assert openings(graph, run) == OPENINGS
    requests = "MATCH (f {day_id: $d})-[:REQUESTS]->(h) RETURN f.flight_id, h.sector, h.start.hour"
    assert rows(graph, requests, d=day_id) == [
        *[(flight_id, "BOTH", 8) for flight_id in ("007", "A", "C")],
        ("D", "SOUTH", 10),
    ]
    assert graph.value("MATCH (d:Day {day_id: $d}) RETURN d.format_version", d=day_id) == 2
    with pytest.raises(InputError, match="has no unit 'EDYY'"):
        openings(graph, run, "EDYY")

    remove_run(graph, day_id, run.summary.run_id)
    assert rows(graph, "MATCH ()-[o:OPEN_IN {day_id: $d}]->() RETURN o.start", d=day_id) == []
    assert remove_day(graph, day_id)
    assert graph.value("MATCH (n {day_id: $d}) RETURN count(n)", d=day_id) == 0
    restore_runs([run], Progress())
    assert openings(graph, run) == OPENINGS


def test_a_rerouted_flights_new_sectors_are_open_ones(graph):
    """NORTH is shut, so C flies through SOUTH, which BOTH holds too. BOTH is closed all day."""
    frames = unit_frames()
    frames["capacities"].loc[0, "capacity"] = "0"
    frames["crossings"].loc[4] = ["R3", "WEST", "30", "40"]
    frames["parts"] = pd.concat(
        [frames["parts"], pd.DataFrame({"sector": "IDLE", "part": ["SOUTH", "WEST"]})]
    )
    frames["openings"]["configuration"] = "two"
    run = stored_run(unit_day(**frames))
    found = "MATCH ({flight_id: 'C'})-[a:ASSIGNED]->(:Run {run_id: $r}) RETURN a.new_sectors"
    assert graph.value(found, r=run.summary.run_id) == ["SOUTH", "WEST"]


def test_a_day_without_units_says_so(graph):
    flights = unit_frames()["flights"].replace("A", "without units")
    with pytest.raises(InputError, match="has no units of day"):
        openings(graph, stored_run(tiny_day(flights=flights)))

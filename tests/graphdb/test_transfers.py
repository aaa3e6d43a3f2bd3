"""Transfers and costs in the graph, on a day that fits on paper."""

import pytest

from airday.system.progress import Progress
from flows.admin.upkeep import restore_runs
from graphdb.query.questions import answer
from graphdb.write.removal import remove_day
from sectorwise import InputError, Rules, solve
from tests.support.changing_day import REROUTING, changing_day
from tests.support.days import tiny_day, tiny_frames
from tests.support.graphs import rows

TRANSFERS = """
MATCH (f)-[t:TRANSFERS_TO {day_id: $day_id}]->(g)
RETURN f.flight_id, g.flight_id, t.passengers, t.requested_min, t.needed_min
"""
COSTS = """
MATCH (f {flight_id: 'C'})-[a:ASSIGNED]->(r:Run {run_id: $run_id})
RETURN f.distance_km, f.fuel_kg, f.charges_eur, a.distance_km, a.fuel_kg, a.cost_eur, r.cost_eur,
    r.extra_co2_kg, r.broken_transfers, r.fuel_price
"""


def stored_run(day, rules=Rules()):
    restore_runs([run := solve(day, rules=rules)], Progress())
    return run


def asked(graph, run, name, **given):
    return answer(graph, name, {"run_id": run.summary.run_id, **given}).to_numpy().tolist()


def test_transfers_are_written_once_removed_and_restored(graph):
    run = stored_run(changing_day())
    day_id, stored = run.summary.day_id, [("A", "D", 4, 95, 30), ("C", "D", 23, 40, 40)]
    graph.run("MATCH (p:Part {day_id: $d, name: 'transfers'}) DELETE p", d=day_id)
    with pytest.raises(InputError, match=r"no transfers of day.*db restore"):
        asked(graph, run, "tight-transfers")
    restore_runs([run], Progress())
    assert rows(graph, TRANSFERS, day_id=day_id) == stored
    assert graph.value("MATCH (d:Day {day_id: $d}) RETURN d.format_version", d=day_id) == 2

    assert remove_day(graph, day_id)
    assert graph.value("MATCH (n {day_id: $d}) RETURN count(n)", d=day_id) == 0
    restore_runs([run], Progress())
    assert asked(graph, run, "broken-transfers") == []
    assert asked(graph, run, "tight-transfers") == [
        ["C", "D", "EDDF", 23, 40, 40, 40],
        ["A", "D", "EDDF", 4, 95, 100, 30],
    ]
    assert asked(graph, run, "why-moved", flight_id="D") == [
        ["later", 10, "23 passengers from flight C would have 35 min to change, and need 40", None]
    ]


def test_a_run_has_its_costs_and_its_broken_transfers(graph):
    run = stored_run(changing_day(estimated=True), REROUTING)
    assert rows(graph, COSTS, run_id=run.summary.run_id) == [
        (650, 3000, None, 950, 3500, 748.25, 748.25, 1575, 1, 0.8)
    ]
    assert asked(graph, run, "broken-transfers") == [["C", "D", "EDDF", 23, 40, 15, 40]]
    assert asked(graph, run, "costliest-changes") == [
        ["C", "rerouted", 25, 300, 500, 1575, 748.25, True]
    ]


def test_a_day_without_the_data_says_so(graph):
    run = stored_run(tiny_day(flights=tiny_frames()["flights"].replace("A", "without costs")))
    for name, message in (("broken-transfers", "no transfers"), ("costliest-changes", "fuel_kg")):
        with pytest.raises(InputError, match=message):
            asked(graph, run, name)

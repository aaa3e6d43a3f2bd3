"""Limits on flows in the graph."""

import pytest

from graphdb.write.removal import remove_day
from sectorwise import Clustering, InputError, Linking, plan, what_if
from tests.graphdb.test_transfers import asked, stored_run
from tests.support.days import tiny_day
from tests.support.flows import write_dutch
from tests.support.graphs import rows

NAME = "NORTH (flow DUTCH)"
HOURS = "MATCH (h:SectorHour {day_id: $day_id}) RETURN h.capacity, h.requested_load"
LIMITS = "MATCH (l:Limit {day_id: $day_id}) RETURN l.name, l.flow"
FREEDOM = """
MATCH (f:Flight {day_id: $day_id}) WHERE f.max_late_min IS NOT NULL
RETURN f.flight_id, f.max_early_min, f.max_late_min, f.cancel_cost_min
"""


def test_limits_name_their_flow_and_sector_hours_ignore_it(graph, tmp_path):
    free = {"freedom": [{"flight_id": "D", "max_late_min": 90}]}
    run = stored_run(what_if(write_dutch(tmp_path), free))
    day_id = run.summary.day_id
    assert rows(graph, HOURS, day_id=day_id) == [(3, 3)]
    assert rows(graph, LIMITS, day_id=day_id) == [("NORTH", None), (NAME, "DUTCH")]
    assert rows(graph, FREEDOM, day_id=day_id) == [("D", None, 90, None)]
    assert asked(graph, run, "flow-limits") == [[NAME, "DUTCH", "from EH*", 1, 1, 22]]
    assert asked(graph, run, "why-moved", flight_id="A") == [
        ["earlier", 22, f"{NAME} 08:00-09:00 is full (1 of 1)", "H1"]
    ]
    assert [row[0] for row in asked(graph, run, "hotspot-flights", hotspot_id="H1")] == ["A", "007"]
    assert remove_day(graph, day_id)
    assert graph.value("MATCH (n {day_id: $d}) RETURN count(n)", d=day_id) == 0
    with pytest.raises(InputError, match="no limit on a flow"):
        asked(graph, stored_run(tiny_day()), "flow-limits")


@pytest.mark.usefixtures("shared_servers", "graph")
@pytest.mark.parametrize(("criterion", "links"), [(1, 0), (5, 1)])
def test_only_priced_links_see_a_flow_and_any_plan_holds_it(tmp_path, criterion, links):
    day = write_dutch(tmp_path, capacities=("NORTH,sector", "SOUTH,sector", 1))
    run = plan(day, linking=Linking(criterion=criterion), clustering=Clustering(min_cluster=1))
    assert (run.summary.links, run.feasible, run.summary.total_shift_min) == (links, True, 22)

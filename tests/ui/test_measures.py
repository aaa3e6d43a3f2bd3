"""A run's measures in the graph and on their page."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import sectorwise as api
from tests.support.commands import sectorwise
from tests.support.pages import choose, click_row, downloaded, settle, visit

KEPT = "MATCH (n:Regulation {run_id: $run_id}) RETURN count(n) + sum(COUNT { (n)--() })"


def three_queues():
    """KL2 waits to land at B, BA2 at C, and BA4 to enter S, which KL2 asked to enter too."""
    noon = pd.Timestamp("2017-09-01T12:00Z")
    flights = pd.DataFrame(
        {
            "flight_id": ["KL1", "KL2", "BA1", "BA2", "BA3", "BA4"],
            "operator": ["KL", "KL", "BA", "BA", "BA", "BA"],
            "route_id": ["AB", "AB", "AC", "AC", "AD", "AD"],
            "destination": list("BBCCDD"),
            "departure": noon + pd.to_timedelta([0, 40, 0, 55, 10, 58], "min"),
        }
    ).assign(origin="A", aircraft_type="A320")
    routes = flights[["route_id", "origin", "destination", "aircraft_type"]].drop_duplicates()
    crossings = pd.DataFrame({"route_id": ["AB", "AD"], "sector": "S", "entry_min": [10, 0]})
    limits = [("B", "arrival"), ("C", "arrival"), ("S", "sector")]
    capacities = pd.DataFrame(limits, columns=["location", "kind"])
    return api.day_from_frames(
        flights=flights,
        routes=routes.assign(duration_min=60),
        crossings=crossings,
        capacities=capacities.assign(start=noon, end=noon + pd.Timedelta("9h"), capacity=[1, 1, 2]),
    )


def restored_run():
    run = api.solve(three_queues(), rules=api.Rules(delay_only=True), search=api.Search(gap=0))
    sectorwise("db", "restore", run.folder)
    return run


@pytest.fixture(scope="module")
def run(graph):
    return restored_run()


def rows(run, name, **parameters):
    return api.query(name, parameters | {"run_id": run.summary.run_id})


def test_the_graph_has_the_measures(run):
    found = api.measures(run)
    listed = rows(run, "regulation-list")
    assert listed.to_numpy().tolist() == found.regulations[list(listed)].to_numpy().tolist()
    for regulation, flights in found.flights.groupby("regulation"):
        slots = rows(run, "regulation-flights", regulation=regulation).drop(columns="follows")
        assert slots.to_numpy().tolist() == flights[list(slots)].to_numpy().tolist()
    with pytest.raises(api.InputError, match=r"no regulation 'R9'.*regulation-list"):
        rows(run, "regulation-flights", regulation="R9")


def test_regulations_that_hold_the_same_flight_are_neighbours(run):
    assert api.measures(run).regulations["name"].tolist() == ["B arrivals", "C arrivals", "S"]
    neighbours = {
        own: rows(run, "regulation-neighbours", regulation=own)
        .drop(columns=["start", "end"], errors="ignore")
        .to_numpy()
        .tolist()
        for own in ("R1", "R2", "R3")
    }
    assert neighbours == {
        "R1": [["R3", "S", 1, 1, 0]],
        "R2": [],
        "R3": [["R1", "B arrivals", 1, 0, 1]],
    }


def test_restoring_leaves_one_copy_and_removing_leaves_other_runs(run, graph):
    spare = restored_run()
    key = {"run_id": spare.summary.run_id}
    graph.run("MATCH (n:Regulation {run_id: $run_id, number: 0}) CREATE (:Note)-[:ON]->(n)", **key)
    sectorwise("db", "restore", spare.folder)
    assert graph.value(KEPT, **key) == 3 + 4 + 1
    with pytest.raises(api.InputError, match="ON relationships"):
        api.remove_run(spare)
    graph.run("MATCH (note:Note)-[:ON]->(:Regulation) DETACH DELETE note")
    api.remove_run(spare)
    assert (graph.value(KEPT, **key), graph.value(KEPT, run_id=run.summary.run_id)) == (0, 7)


def test_the_page_gives_each_regulations_slots_and_an_operators_own(page, viewer, run):
    visit(page, f"{viewer}/measures?run={run.summary.run_id}")
    assert downloaded(page, "regulations")["shift_min"].tolist() == ["40", "10", "4"]
    assert downloaded(page, "slots")["flight_id"].tolist() == ["KL2", "BA2", "BA4"]
    click_row(page, "regulations", 1)
    expect(page.get_by_text("The flights of regulation R2 (a ground delay")).to_be_visible()
    assert downloaded(page, "slots")["flight_id"].tolist() == ["BA2"]
    choose(page, "Operator", "BA")
    assert downloaded(page, "regulations")["regulation"].tolist() == ["R2", "R3"]
    assert downloaded(page, "slots")["flight_id"].tolist() == ["BA2", "BA4"]
    with page.expect_download() as download:
        page.get_by_role("button", name="This operator's workbook").click()
    assert pd.read_excel(download.value.path())["flight_id"].tolist() == ["BA2", "BA4"]
    choose(page, "Regulation", "R3 S")
    page.get_by_role("button", name="See its load").click()
    expect(page.get_by_role("heading", level=2)).to_have_text("Hotspots")
    settle(page)
    assert "place=S" in page.url
    assert page.get_by_test_id("stAlertContentWarning").count() == 0

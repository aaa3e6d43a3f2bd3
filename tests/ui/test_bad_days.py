"""Every command and every page, on a run that cancels all flights of an operator and a place."""

import json

import networkx as nx
import pandas as pd
import pytest
from playwright.sync_api import expect

import sectorwise as api
from tests.bad_days.test_freedom import THERE_AND_BACK, cancelled, shuttle
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.pages import choose, downloaded, enter, metric, visit
from tests.support.tracks import tracked_day
from ui.app import DAY_PAGES

CANCELLING = api.Rules(cancel_cost_min=100)
BECAUSE = "because EGLL is closed to departures and the next place is 205 minutes away."


def closed_day():
    """BA flies only C and its return D, and they alone use EGLL. Passengers change from A to D."""
    day = tracked_day()
    closure = ("EGLL", "departure", *pd.to_datetime(["2017-09-01T06:00Z", "2017-09-01T12:00Z"]), 0)
    columns = ["location", "kind", "start", "end", "capacity"]
    return api.day_from_frames(
        **{name: getattr(day, name) for name in ("routes", "crossings", "airports", "tracks")},
        sectors=day.sectors,
        flights=day.flights.assign(operator=["KL", "KL", "BA", "BA"]),
        capacities=pd.concat([day.capacities[columns], pd.DataFrame([closure], columns=columns)]),
        transfers=pd.DataFrame(
            {"inbound": ["A"], "outbound": "D", "min_connect_min": 30, "passengers": 7}
        ),
    )


@pytest.fixture(scope="module")
def flying():
    return api.solve(closed_day())


@pytest.fixture(scope="module")
def run(flying, graph, prefect_url):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_API_URL", prefect_url)
        clustering = api.Clustering(min_cluster=1)
        return api.plan(closed_day(), rules=CANCELLING, clustering=clustering)


def test_the_commands(run, flying):
    folder = run.folder

    def said(*arguments):
        return " ".join(sectorwise(*arguments).stdout.split())

    assert f"cancelled, with its return, {BECAUSE}" in said("explain", folder, "--flight", "C")
    why = sectorwise_json("explain", folder, "--flight", "D")
    assert (why["cancelled_with"], why["assigned"]["departure"]) == (["C"], None)
    assert "D, EDDF to EGLL. It is cancelled" in said("explain", folder)
    whole = sectorwise_json("explain", folder, "--verify", 1)
    assert (len(whole["cancellations"]), whole["fairness"]["cancelled"]) == (2, 2)
    assert "cancelled 0 2 2" in said("compare", flying.folder, folder)
    tried = said("simulate", folder / "day", folder / "plan.csv", "--draws", 5, "--reactionary")
    assert "cancellations lose 1 transfer, with 7 passengers" in tried
    assert [of["action"] for of in sectorwise_json("measures", folder)["flights"]] == ["cancel"] * 2
    assert "changed cancelled" in said("runs")
    curve = api.co2_curve(run.day, prices=[80], rules=CANCELLING)
    assert curve["cancelled"].tolist() == [2, 2]
    robust = api.solve(run.day, rules=CANCELLING, aim=api.Aim(robust=True))
    assert robust.summary.robustness[-1]["cancelled"] == 2


def test_the_exports_and_charts(run, tmp_path):
    for ending in ("xlsx", "parquet", "geojson", "graphml"):
        api.export(run, tmp_path / f"run.{ending}")
    sheets = pd.read_excel(tmp_path / "run.xlsx", sheet_name=None)
    assert sheets["cancellations"]["flight_id"].tolist() == ["C", "D"]
    flights = pd.read_parquet(tmp_path / "run.parquet").set_index("flight_id")
    assert flights.loc["C", ["departure", "delay_min"]].isna().all()
    assert BECAUSE in flights["cancelled_because"]["C"]
    assert not flights["fuel_is_estimated"].any()
    features = json.loads((tmp_path / "run.geojson").read_text())["features"]
    flight, track = (of for of in features if of["properties"].get("flight_id") == "C")
    assert (flight["geometry"], flight["properties"]["departure"]) == (None, None)
    assert track["properties"]["kind"] == "requested_track"
    node = nx.read_graphml(tmp_path / "run.graphml").nodes["C"]
    assert (node["change"], node.keys() & {"departure", "route_id"}) == ("cancelled", set())
    assert "and 2 cancelled" in api.change_chart(run).to_json()
    assert '"side": "Assigned"' not in api.flight_chart(run, "C").to_json()
    assert "EGLL" in api.load_chart(run, "EGLL").to_json()
    assert "EGLL" in api.heat_map(run, airports=True).to_json()


def test_the_graph_after_plan_and_after_restore(run):
    restored = api.solve(run.day, rules=CANCELLING)
    sectorwise("db", "restore", restored.folder)
    for of in (run, restored):

        def rows(name, run_id=of.summary.run_id, **parameters):
            return api.query(name, {"run_id": run_id} | parameters)

        reasons = rows("cancelled-flights").set_index("flight_id")["reason"].to_dict()
        assert reasons == {name: api.explain(of, name).reason for name in "CD"}
        assert rows("why-moved", flight_id="D")["reason"].tolist() == [reasons["D"]]
        assert rows("why-moved", flight_id="C")["reason"][0] == reasons["C"]
        assert rows("operator-changes", operator="BA")["departure"].isna().tolist() == [True] * 2
        assert rows("hotspot-moves", hotspot_id="H1")["move"].tolist() == ["cancelled"]
        assert rows("lost-transfers").to_numpy().tolist() == [["A", "D", "EDDF", 7]]
        assert rows("tight-transfers").empty
        planned = rows("sector-hour", sector="NORTH", hour="2017-09-01T08:00Z")["planned"]
        assert planned.tolist() == [True, True, False]
        stated = "MATCH ()-[a:ASSIGNED {cancelled: true}]->({run_id: $run_id}) RETURN keys(a) AS k"
        assert not {"departure", "arrival", "route_id", "fuel_kg"} & set(rows(stated)["k"][0])


def test_the_pages(page, viewer, run, flying):
    def shown(path, address=""):
        visit(page, f"{viewer}/{path}?run={run.summary.run_id}{address}")
        text = page.inner_text("body")
        assert "A fault in Sectorwise" not in text, path
        assert "cannot be shown" not in text, path
        return text

    shown("")
    expect(metric(page, "Flights cancelled")).to_have_text("2")
    expect(metric(page, "Lost transfers")).to_have_text("1")
    assert BECAUSE in downloaded(page, "cancellations")["reason"][0]
    assert BECAUSE in shown("flights", "&only=Cancelled")
    assert downloaded(page, "flights")["flight_id"].tolist() == ["C", "D"]
    assert BECAUSE in shown("map", "&flight=C&side=planned&time=2017-09-01T09:00Z")
    expect(page.locator(".sheet .assigned, .sheet .aircraft[aria-label^='C,']")).to_have_count(0)
    assert "1 cancelled" in shown(
        "hotspots", "&place=EGLL&from=2017-09-01T08:00Z&until=2017-09-01T09:00Z"
    )
    shown("compare", f"&against={flying.summary.run_id}")
    expect(metric(page, "Flights cancelled")).to_have_text("2")
    for path in DAY_PAGES.keys() - {"overview", "flights", "map", "hotspots", "compare"}:
        shown(path)
    visit(page, f"{viewer}/?run={flying.summary.run_id}")
    expect(page.get_by_text("Cancelling 2 flights")).to_be_visible()


def test_a_ground_delay_programme_is_entered_without_toml(page, viewer):
    """One lands in each hour. The exempt flight has the first, and only one can wait for more."""
    legs = *THERE_AND_BACK[:2], ("exempt", "FAR", "B", 1, ""), ("waits", "A", "B", 20, "")
    first = api.solve(shuttle(*legs, capacity=9))
    visit(page, f"{viewer}/what-if?run={first.summary.run_id}")
    enter(page, "Arrivals an hour", "1")
    page.get_by_role("button", name="Plan it").click()
    expect(page.get_by_text("Ground delay programme is only half filled in")).to_be_visible()
    choose(page, "Airport", "B")
    enter(page, "Arrivals from (UTC)", "13:00")
    enter(page, "Arrivals until (UTC)", "17:00")
    choose(page, "Spread them", "over each 30 min")
    enter(page, "Longest wait (min)", "50")
    choose(page, "Exempt origins", "FAR")
    page.keyboard.press("Escape")
    page.get_by_text("Its flights may be cancelled").click()
    expect(page.get_by_text("It holds 2 flights and exempts 1.")).to_contain_text("1 later leg.")
    enter(page, "Cancel rather than shift by (min)", "300")
    page.get_by_role("button", name="Plan it").click()
    expect(metric(page, "Flights cancelled")).to_have_text("2")
    run = api.list_runs()[0]
    assert (cancelled(run), run.summary.cancel_cost_min) == (["out", "back"], 600)
    assert run.plan.set_index("flight_id")["shift_min"][["exempt", "waits"]].tolist() == [0, 80]
    assert (run.feasible, set(run.loads["per_min"])) == (True, {10, 30, 60})


def test_a_plan_from_now_shows_the_line_and_what_nobody_can_prevent(page, viewer):
    day = shuttle(("gone", "A", "B", 0, ""), ("to come", "A", "B", 200, ""), closed=(20, 270))
    run = api.solve(day, aim=api.Aim(now="2017-09-01T12:05Z"))
    visit(page, f"{viewer}/?run={run.summary.run_id}")
    expect(page.get_by_text("Flights gone by then: 1.")).to_be_visible()
    expect(page.get_by_text("Nobody can now prevent these hotspots")).to_be_visible()
    expect(page.get_by_text("The plan leaves these hotspots.")).to_have_count(0)
    expect(page.locator("g.mark-text text", has_text="now")).to_have_count(2)

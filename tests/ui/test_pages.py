"""Each page in Chromium, on real runs and the real graph."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from sectorwise import Clustering, Experiment, Sampling, example_day, plan, solve, study
from tests.support.days import tiny_day, tiny_frames
from tests.support.pages import (
    choose,
    click_row,
    downloaded,
    enter,
    mark,
    metric,
    open_page,
    visit,
)

NASTY = "=<img src=x onerror=alert(1)> **b** :red[r] ![](http://a.invalid/i) `$x$`"


@pytest.fixture(scope="module", autouse=True)
def _own_prefect(browser, graph, prefect_url):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_API_URL", prefect_url)
        yield


@pytest.fixture(scope="module")
def example():
    return plan(example_day(900, seed=3), clustering=Clustering(min_cluster=40))


@pytest.fixture(scope="module")
def tiny_run():
    return plan(tiny_day())


def test_overview_shows_the_newest_run_and_its_figures(page, viewer, example):
    newest = solve(tiny_day())
    visit(page, viewer)
    expect(page).to_have_url(f"{viewer}/?run={newest.summary.run_id}")
    expect(metric(page, "Total shift")).to_have_text("20 min")
    expect(mark(page, "Hotspots: 1;")).to_have_attribute(
        "aria-label", re.compile("08:00 UTC; As: Req")
    )
    expect(page.get_by_text("This day's flights name no operator.")).to_be_visible()

    choose(page, "Run", example.summary.run_id)
    summary = example.summary
    expect(metric(page, "Flights")).to_have_text("900")
    expect(metric(page, "Hotspots requested")).to_have_text(str(summary.requested_hotspots))
    expect(metric(page, "Hotspots planned")).to_have_text("0")
    expect(metric(page, "Flights changed")).to_have_text(str(summary.changed))
    expect(metric(page, "Proven gap")).to_have_text(f"{summary.gap:.2%}")
    operators = downloaded(page, "operators")
    assert operators["shift_min"].astype(int).sum() == summary.total_shift_min

    click_row(page, "operators", 0)
    expect(page.get_by_text(f"{operators['changed'][0]} of 900 flights")).to_be_visible()


def test_a_sector_is_picked_on_the_heat_map_and_shared_by_its_link(page, viewer, example):
    visit(page, f"{viewer}/?run={example.summary.run_id}")
    open_page(page, "Heat map")
    sector = downloaded(page, "places")["place"][3]
    mark(page, f"Place: {sector};").first.click()
    expect(page).to_have_url(re.compile(f"hotspots.*{example.summary.run_id}.*place={sector}"))

    visit(page, page.url)
    drawn, moved = downloaded(page, "place-loads"), downloaded(page, "place-flights")
    hours = drawn.query("counting == 'entries in each clock hour'")
    loads = example.loads.query("location == @sector")
    assert set(drawn["location"]) == {sector}
    assert hours["planned_load"].astype(int).sum() == loads["planned_load"].sum()

    click_row(page, "place-flights", 0)
    expect(page.locator(".st-key-flight")).to_contain_text(f"Flight {moved['flight_id'][0]},")


@pytest.mark.parametrize("kind", ["Sector", "Airport"])
def test_a_link_to_an_hour_of_the_heat_map_leads_to_the_map(page, viewer, example, kind):
    page.goto(f"{viewer}/heat-map?run={example.summary.run_id}&kind={kind}s&hour=2025-06-27T09")
    places = page.locator(f".sheet .{kind.lower()}")
    expect(places.last).to_have_attribute("aria-label", re.compile("27 Jun 09:00 to 10:00 UTC"))
    expect(page).to_have_url(re.compile("/map.*time=2025-06-27T09%3A00Z"))
    expect(page.get_by_role("alert")).to_have_count(0)


def test_clusters(page, viewer, example):
    visit(page, f"{viewer}/clusters?run={example.summary.run_id}")
    sizes = example.plan["cluster"].value_counts().sort_index()
    assert downloaded(page, "clusters")["flights"].astype(int).tolist() == sizes.tolist()
    expect(page.get_by_text(f"Cluster 0: {sizes[0]} flights")).to_be_visible()
    expect(page.locator("g.mark-shape")).to_have_count(3 * len(sizes))


def test_a_flight_is_found_with_its_times_in_utc_and_its_neighbours(page, viewer, tiny_run):
    visit(page, f"{viewer}/flights?run={tiny_run.summary.run_id}")
    enter(page, "Search", "egll")
    expect(page.get_by_text("2 of 4 flights")).to_be_visible()
    expect(page.locator(".st-key-flight")).to_contain_text(
        "Requested 01 Sep 08:35 UTC on route R2. Assigned 01 Sep 08:40 UTC on route R2."
    )
    expect(mark(page, "From: 01 Sep 09:00 UTC")).to_have_count(1)
    expect(page.locator(".st-key-flight")).to_contain_text("NORTH 08:00-09:00 is full (2 of 2)")
    expect(page.get_by_text("There is no map")).to_be_visible()
    assert downloaded(page, "rotation")["ground_before_min"].tolist() == ["", "40"]
    assert downloaded(page, "interactions")["flight_id"].tolist() == ["007", "A"]
    expect(page.get_by_text("NORTH 08:00", exact=True)).to_be_visible()

    click_row(page, "flights", 1)
    expect(page.locator(".st-key-flight")).to_contain_text("Flight D, EDDF to EGLL: later")
    expect(page).to_have_url(re.compile("search=egll&flight=D"))


def test_a_link_to_what_is_not_there_says_so(page, viewer, tiny_run):
    visit(page, f"{viewer}/flights?run={tiny_run.summary.run_id}&flight=07&only=Sideways")
    expect(page.get_by_text("has no flight '07'. The nearest is '007'.")).to_be_visible()
    expect(page.get_by_text("only: Sideways")).to_be_visible()


def test_cypher_runs_examples_and_keeps_to_its_limits(page, viewer, tiny_run):
    visit(page, f"{viewer}/cypher?run={tiny_run.summary.run_id}&limit=100&seconds=5")
    assert downloaded(page, "query")["flight_id"].tolist() == ["C", "D"]
    choose(page, "Example", "Whom a flight interacts with")
    enter(page, "`$flight_id`", "A")
    assert downloaded(page, "query")["flight_id"].tolist() == ["007", "C"]

    enter(page, "Query", "UNWIND range(1, 500) AS n RETURN n, CASE n WHEN 1 THEN [n] ELSE 'a' END")
    expect(page.get_by_text("There are more rows than these 100.")).to_be_visible()
    assert len(downloaded(page, "query")) == 100
    enter(page, "Query", "MATCH (r:Run) DETACH DELETE r")
    expect(page.get_by_text("Queries are read-only, and this one would write")).to_be_visible()
    enter(
        page, "Query", "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN max(a * b)"
    )
    expect(page.get_by_text("The query was stopped after 5 s.")).to_be_visible()


def test_a_linked_query_runs_only_on_a_click(page, viewer, tiny_run):
    link = {"run": tiny_run.summary.run_id, "cypher": "RETURN $word AS word", "with_word": "a"}
    waiting, rows = page.get_by_text("came with the link"), page.get_by_text("Rows: 1")
    visit(page, f"{viewer}/cypher?{urlencode(link)}")
    expect(waiting.or_(rows)).to_contain_text("has not run")
    enter(page, "`$word`", "b")
    enter(page, "Query", "RETURN $word AS edited")
    expect(waiting).to_be_visible()
    expect(rows).to_have_count(0)
    page.get_by_role("button", name="Run query").click()
    assert downloaded(page, "query")["edited"].tolist() == ["b"]

    page.reload()
    expect(waiting).to_be_visible()
    choose(page, "Example", "Whom a flight interacts with")
    expect(page.get_by_text("Rows: ")).to_be_visible()


def test_names_stay_text(page, viewer):
    names = {"C": NASTY, "NORTH": NASTY, "EGLL": NASTY}
    frames = {name: frame.replace(names) for name, frame in tiny_frames().items()}
    run = plan(tiny_day(**frames))
    visit(page, f"{viewer}/heat-map?run={run.summary.run_id}")
    mark(page, "Place: =<img").first.hover()
    expect(page.locator("#vg-tooltip-element")).to_contain_text(NASTY)
    assert downloaded(page, "places")["place"][0] == f"'{NASTY}"
    visit(page, f"{viewer}/?run={run.summary.run_id}")
    click_row(page, "requested-hotspots", 0)
    expect(page.get_by_text(f"As requested, {NASTY} is overloaded from 08:00")).to_be_visible()
    expect(page.locator("img")).to_have_count(0)
    for name in ("Overview", "Capacity", "What if", "Flights"):
        open_page(page, name)
        expect(page.locator("img")).to_have_count(0)
    expect(page.locator(".st-key-flight")).to_contain_text(f"Flight {NASTY}, {NASTY} to EDDF")
    visit(page, f"{viewer}/flights?run={run.summary.run_id}&flight=```")
    expect(page.get_by_role("alert")).to_contain_text(NASTY)
    expect(page.locator("img")).to_have_count(0)


def test_a_studys_figures(page, viewer, example, tmp_path):
    done = study(
        example.day,
        experiment=Experiment(runs=2, scenarios=("infomap:1", "louvain:2")),
        sampling=Sampling(draws=20),
        min_cluster=40,
        out=tmp_path / "example",
    )
    visit(page, f"{viewer}/study")
    expect(page.get_by_text(done.conclusion)).to_be_visible()
    assert (
        downloaded(page, "runs")["clusters"].astype(int).tolist() == done.runs["clusters"].tolist()
    )
    page.locator("g.mark-symbol.role-mark path").last.hover(force=True)
    expect(page.locator("#vg-tooltip-element")).to_contain_text("Sector overloads left")
    for title, seen in {
        "Tactical delays": "Delay (min)",
        "Clustering time": "Seconds (log scale)",
        "Similarity": "Adjusted Rand index",
        "Clusters of Louvain 2": "Cluster 0:",
        "Number and size": "Airport overloads",
    }.items():
        choose(page, "Figure", title)
        expect(page.get_by_test_id("stVegaLiteChart")).to_contain_text(seen)

    study(
        tiny_day(), experiment=Experiment(runs=1, scenarios=("infomap:1",)), out=tmp_path / "tiny"
    )
    visit(page, f"{viewer}/study")
    zeros = page.locator('.role-axis[aria-label*="Sector overloads left"]').first
    expect(zeros.locator(".role-axis-label text")).to_have_text(["0"])


def test_a_what_if_lands_on_its_comparison(page, viewer, tiny_run):
    visit(page, f"{viewer}/capacity?run={tiny_run.summary.run_id}&verify=3")
    assert downloaded(page, "hour-values")["saving_min"].tolist() == ["20.0"]
    open_page(page, "What if")
    enter(page, "Cancel", "07")
    page.get_by_role("button", name="Plan it").click()
    expect(page.get_by_role("alert")).to_contain_text("The nearest is '007'")
    enter(page, "Cancel", "")
    choose(page, "Limits, the most overloaded first", "NORTH")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Plan it").click()
    expect(metric(page, "Total shift (min)")).to_have_text("42")
    assert downloaded(page, "differing-flights")["flight_id"].tolist() == ["A"]

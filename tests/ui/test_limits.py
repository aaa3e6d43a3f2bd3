"""Rolling and occupancy limits in Chromium, and what the first release left: links and runs."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from sectorwise import list_runs, open_run, solve
from tests.support.days import tiny_day, tiny_frames
from tests.support.flows import write_dutch
from tests.support.pages import (
    choose,
    click_row,
    downloaded,
    enter,
    mark,
    metric,
    open_page,
    settle,
    visit,
)
from ui.app import DAY_PAGES

STORED = Path(__file__).parents[1] / "stored"
# The progress display's last requests then arrive while the next page is being drawn.
SLOW_LINE = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), 1100); };
}"""


@pytest.fixture(scope="module")
def viewer(bare_viewer):
    """These pages need neither the graph nor Prefect."""
    with bare_viewer() as (url, _):
        yield url


@pytest.fixture(scope="module")
def occupancy_run(viewer):
    """NORTH takes one flight at a time. 007 is inside until 08:58, and C would enter at 08:55."""
    frames = tiny_frames()
    hourly = frames["capacities"].assign(capacity="5", every_min="20")
    inside = hourly.head(1).assign(kind="occupancy", capacity="1", every_min="")
    day = tiny_day(
        crossings=frames["crossings"].assign(exit_min=["28", "30", "30", "25"]),
        capacities=pd.concat([hourly, inside]),
    )
    return solve(day).summary.run_id


@pytest.fixture(scope="module")
def clock_hour_run(viewer):
    """A enters NORTH at 08:25, so with C at 09:00 the hour from 08:20 still has three."""
    flights = tiny_frames()["flights"].replace("2017-09-01T08:00Z", "2017-09-01T08:15Z")
    return solve(tiny_day(flights=flights)).summary.run_id


def test_a_hotspot_leads_from_the_overview_to_its_chart(page, viewer, occupancy_run):
    sentence = "NORTH occupancy is overloaded from 08:55 to 08:58 (peak 2, limit 1)"
    visit(page, f"{viewer}/?run={occupancy_run}")
    assert downloaded(page, "requested-hotspots")["hotspot"].tolist() == [sentence]
    click_row(page, "requested-hotspots", 0)
    expect(page.get_by_text(f"As requested, {sentence}.")).to_be_visible()

    visit(page, page.url)
    expect(mark(page, f"As requested, {sentence}")).to_have_count(1)
    expect(mark(page, "As planned,")).to_have_count(0)
    expect(mark(page, "08:55 to 08:56 UTC; Requested: 2; Planned: 1; Limit: 1")).to_have_count(1)
    charts = page.get_by_test_id("stVegaLiteChart")
    expect(charts).to_contain_text(["flights inside, counted every minute", "every 20 min"])
    assert set(downloaded(page, "place-flights")["flight_id"]) == {"007", "C"}

    page.get_by_text("Every minute", exact=True).click()
    expect(charts.nth(2)).to_contain_text("60 min, counted every minute. The plan was not held")
    settle(page)
    page.get_by_role("slider").last.press("ArrowRight")
    expect(page.get_by_text("Flights from 08:55 to 09:00")).to_be_visible()
    page.get_by_role("button", name="Whole day").click()
    expect(page.get_by_text("Flights here that the plan changed")).to_be_visible()

    visit(page, f"{viewer}/flights?run={occupancy_run}&flight=C")
    expect(page.get_by_text(f"As requested, {sentence}.")).to_have_count(1)
    expect(mark(page, "08:55 UTC; Until: 01 Sep 09:05 UTC; Hotspots: NORTH")).to_have_count(1)


def test_a_clock_hour_plan_shows_its_rolling_overloads_and_clears_them(
    page, viewer, clock_hour_run
):
    visit(page, f"{viewer}/?run={clock_hour_run}")
    expect(page.get_by_role("alert")).to_contain_text("overloads remain.")
    page.get_by_role("button", name="See where they are").click()
    expect(mark(page, "As planned, NORTH is overloaded from 08:20 to 09:20 (peak 3")).to_have_count(
        1
    )
    open_page(page, "Overview")
    page.get_by_role("button", name="Plan in rolling hours").click()
    expect(metric(page, "Rolling overloads")).to_have_text("0")
    expect(page).to_have_url(re.compile(f"against={clock_hour_run}"))
    assert list_runs()[0].summary.options["every"] == 20


def test_new_run_offers_the_step(page, viewer, clock_hour_run):
    solve(tiny_day())
    visit(page, f"{viewer}/new-run")
    page.get_by_text("A known day").click()
    page.get_by_text("In one piece").click()
    settle(page)
    choose(page, "Count entries", "every 10 min")
    page.evaluate(SLOW_LINE)
    page.get_by_role("button", name="Plan the day").click()
    expect(metric(page, "Hotspots planned")).to_have_text("0")
    assert set(list_runs()[0].day.capacities["every_min"]) == {10}


def test_new_runs_example_has_real_limits(page, viewer):
    visit(page, f"{viewer}/new-run")
    page.get_by_text("A known day").click()
    page.get_by_text("First planned, first served").click()
    settle(page)
    choose(page, "Day", "A made-up example day")
    page.get_by_role("button", name="Plan the day").click()
    expect(metric(page, "Flights")).to_have_text("3,000")
    assert "occupancy" in set(list_runs()[0].day.capacities["kind"])


def test_a_what_if_changes_one_limit_of_a_place_and_adds_another(page, viewer, occupancy_run):
    visit(page, f"{viewer}/what-if?run={occupancy_run}")
    choose(page, "Limits, the most overloaded first", "NORTH occupancy")
    page.keyboard.press("Escape")
    enter(page, "Percent", "200")
    choose(page, "Places to regulate", "SOUTH")
    page.keyboard.press("Escape")
    enter(page, "Per (min)", "15")
    enter(page, "Every (min)", "4")
    page.get_by_role("button", name="Plan it").click()
    expect(page.get_by_role("alert")).to_contain_text("“Every (min)” 4 does not divide 15")
    enter(page, "Every (min)", "5")
    page.get_by_role("button", name="Plan it").click()
    expect(page.get_by_text("Hotspots that differ")).to_be_visible()
    rows = list_runs()[0].day.capacities.fillna({"per_min": 0, "every_min": 0})
    limits = rows[["location", "kind", "capacity", "per_min", "every_min"]]
    assert set(limits.itertuples(index=False, name=None)) == {
        ("EDDF", "arrival", 5, 0, 20),
        ("NORTH", "occupancy", 2, 0, 0),
        ("NORTH", "sector", 5, 0, 20),
        ("SOUTH", "sector", 5, 0, 20),
        ("SOUTH", "sector", 20, 15, 5),
    }


def test_links_of_the_first_release_still_lead_to_what_they_showed(page, viewer, clock_hour_run):
    link = f"{viewer}/hotspots?run={clock_hour_run}&kind=Airports&rows=Worst+50"
    visit(page, link)
    expect(page).to_have_url(link.replace("hotspots", "heat-map"))
    expect(mark(page, "Place: EDDF;").first).to_be_attached()
    visit(page, f"{link}&place=EDDF+arrivals&hour=2017-09-01T09")
    expect(page.get_by_text("EDDF: arrivals in each clock hour")).to_be_visible()
    expect(page).to_have_url(re.compile(r"place=EDDF&limit=EDDF\+arrivals"))
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_link_to_a_limit_or_period_that_is_not_there_says_so(page, viewer, clock_hour_run):
    visit(page, f"{viewer}/hotspots?run={clock_hour_run}&limit=NORTH+occupancy&from=noon")
    expect(page.get_by_role("alert")).to_contain_text(["from: noon", "limit: NORTH occupancy"])
    expect(page.get_by_text("NORTH: entries in each clock hour")).to_be_visible()


def test_runs_of_the_first_release_open_on_every_page(page, bare_viewer):
    with bare_viewer() as (viewer, home):
        shutil.copytree(STORED / "format-1" / "home", home, dirs_exist_ok=True)
        for folder in STORED.glob("run-*"):
            shutil.copytree(folder, home / "runs" / open_run(folder).summary.run_id)
        clustered, *_ = runs = sorted(list_runs(), key=lambda run: -run.summary.flights)
        solve(clustered.day)
        for run in reversed(runs):
            visit(page, f"{viewer}/?run={run.summary.run_id}")
            requested = str(len(run.requested_hotspots))
            expect(metric(page, "Hotspots requested")).to_have_text(requested)
        for title, _ in list(DAY_PAGES.values())[1:]:
            open_page(page, title)
            assert page.get_by_test_id("stAlertContentError").all_inner_texts() == [], title


def test_a_limit_on_a_flow_is_named_and_every_page_opens(page, viewer, tmp_path):
    solve(tiny_day())
    run_id = solve(write_dutch(tmp_path)).summary.run_id
    sentence = "NORTH (flow DUTCH) is overloaded from 08:00 to 09:00 (peak 2, limit 1)"
    visit(page, f"{viewer}/?run={run_id}")
    click_row(page, "requested-hotspots", 0)
    expect(page.get_by_text(f"As requested, {sentence}.")).to_be_visible()
    assert set(downloaded(page, "place-flights")["flight_id"]) == {"A", "007"}
    for title, _ in list(DAY_PAGES.values())[1:]:
        open_page(page, title)
        assert page.get_by_test_id("stAlertContentError").all_inner_texts() == [], title

"""A season in the viewer, from its upload to its comparison, beside a day's run."""

from playwright.sync_api import expect

import sectorwise as api
from airday.files.season_runs import list_season_runs
from tests.support.days import tiny_day
from tests.support.pages import (
    choose,
    click_row,
    downloaded,
    mark,
    metric,
    open_page,
    settle,
    visit,
)
from tests.support.seasons import TINY, write_season

# As Markdown or HTML, this would call on another host, which fails the test.
AIRLINE = "![x](//a.invalid/x)"


def test_a_season_is_uploaded_allocated_explained_and_compared(page, bare_viewer, tmp_path):
    def title():
        return page.get_by_role("heading", level=2)

    season = write_season(tmp_path, series=TINY["series"].replace("XB", AIRLINE))
    with bare_viewer() as (viewer, _):
        day_id = api.solve(tiny_day()).summary.run_id
        visit(page, f"{viewer}/calendar")
        expect(title()).to_have_text("New season")
        page.get_by_role("button", name="Allocate the season").click()
        expect(page.get_by_text("Choose the season's files first.")).to_be_visible()
        page.locator("input[type=file]").set_input_files(sorted(season.iterdir()))
        expect(page.get_by_test_id("stFileChip")).to_have_count(3)
        page.wait_for_timeout(1000)
        settle(page)
        page.get_by_role("button", name="Allocate the season").click()
        expect(metric(page, "Overloads requested")).to_have_text("4")
        [run] = list_season_runs()

        open_page(page, "Calendar")
        mark(page, "Date: 2024-05-17; Window from: 14:00; Load: 3").click()
        expect(page).to_have_url(
            f"{viewer}/calendar?run={run.summary.run_id}&date=2024-05-17&clock=14"
        )
        assert downloaded(page, "date-series")["allocated"].tolist() == ["14:20", "14:30", "15:00"]
        click_row(page, "date-series", 2)
        expect(page.get_by_text("Series B: moved by 15 minutes, later, because")).to_be_visible()
        assert set(downloaded(page, "rivals")["series_id"]) == {"A", "C"}

        choose(page, "Run", day_id)
        expect(title()).to_have_text("Flights")
        page.go_back()
        expect(page.get_by_text("Series B: moved by 15 minutes")).to_be_visible()
        page.get_by_test_id("stTopNav").get_by_role("button", name="Explain the plan").click()
        expect(page.get_by_role("menuitem")).to_have_text(["Series", "Displacement"])
        page.get_by_role("menuitem", name="Displacement").click()
        expect(mark(page, AIRLINE).first).to_be_visible()
        open_page(page, "Coupling")
        expect(mark(page, "JFK and ORD")).to_have_count(1)

        open_page(page, "Compare")
        page.get_by_role("button", name="Allocate it airport by airport").click()
        expect(metric(page, "Series mismatched")).to_have_text("1")
        assert f"against={run.summary.run_id}" in page.url


def test_the_cypher_page_offers_each_kind_of_run_its_own_queries(page, viewer, tmp_path):
    run_id = api.solve_season(write_season(tmp_path)).summary.run_id
    day_id = api.solve(tiny_day()).summary.run_id
    visit(page, f"{viewer}/cypher?run={run_id}&example=knock-on-airports")
    page.get_by_role("button", name="Put it in the graph").click()
    expect(page.get_by_text("Rows: 1")).to_be_visible()
    assert downloaded(page, "query")["moves_flights_at"].tolist() == ["ORD"]
    choose(page, "Run", day_id)
    expect(page).to_have_url(f"{viewer}/cypher?run={day_id}")
    page.get_by_role("combobox", name="Example").click()
    expect(page.get_by_role("option").first).to_be_visible()
    expect(page.get_by_role("option", name="A season")).to_have_count(0)
    api.remove_run(run_id)

"""A day with units in Chromium. These pages need neither the graph nor Prefect."""

import pytest
from playwright.sync_api import expect

from sectorwise import list_runs, solve
from tests.support.pages import choose, downloaded, enter, mark, metric, open_page, settle, visit
from tests.support.tiny_units import UNIT, unit_day


@pytest.fixture
def own_viewer(bare_viewer):
    with bare_viewer() as (url, _):
        yield url


def test_units_page_shows_what_is_open_when(page, own_viewer):
    solve(unit_day())
    visit(page, f"{own_viewer}/units?side=requested")
    expect(mark(page, "Configuration: one; Period: 01 Sep 07:00 to 09:00 UTC")).to_have_count(1)
    assert downloaded(page, "units").to_numpy().tolist() == [
        [UNIT, "1", "0", "7.0", "9.0", "2.5", "1"]
    ]
    loads = downloaded(page, "unit-loads").query("requested != '' or planned != ''")
    assert loads[["sector", "requested", "planned"]].to_numpy().tolist() == [
        ["BOTH", "3 of 2", "2 of 2"],
        ["NORTH", "0 of 2", "1 of 2"],
        ["SOUTH", "1 of 5", "1 of 5"],
    ]

    on_map = page.locator('g.mark-shape.role-mark > [aria-label*="Place: "]')
    expect(on_map).to_have_count(1)
    assert "Place: BOTH; Open: 01 Sep 08:00 to 09:00 UTC; Load: 3 of 2" in on_map.get_attribute(
        "aria-label"
    )
    page.get_by_role("slider").press("ArrowRight")
    expect(on_map).to_have_count(2)
    assert downloaded(page, "open-sectors")["sector"].tolist() == ["NORTH", "SOUTH"]

    mark(page, "Place: NORTH; Open: 01 Sep 09:00").first.click(position={"x": 5, "y": 5})
    expect(page.get_by_text(f"This sector of unit {UNIT} has a load")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="See the unit").click()
    expect(page.get_by_text("Configurations and staff")).to_be_visible()


def test_the_viewer_chooses_openings_and_plans_such_a_run_again(page, own_viewer):
    solve(unit_day())
    visit(page, f"{own_viewer}/new-run")
    for option in ("A known day", "In one piece", "Choose the sector configurations too"):
        page.get_by_text(option).click()
        settle(page)
    enter(page, "An open sector-hour is worth (min of shift)", "2")
    page.get_by_role("button", name="Plan the day").click()
    # One sector serves throughout, with the shift of 20 min that the split unit needed too.
    expect(metric(page, "Open sector-hours")).to_have_text("4.5")
    expect(page.get_by_text("no opening scheme gets it below 29 min")).to_be_visible()
    configured = list_runs()[0].summary.run_id

    open_page(page, "Compare")
    differing = downloaded(page, "differing-openings")
    assert differing[["unit", "configuration_a", "configuration_b"]].to_numpy().tolist() == [
        [UNIT, "two", "one"]
    ]

    open_page(page, "What if")
    enter(page, "Cancel", "A")
    page.get_by_role("button", name="Plan it").click()
    expect(page.get_by_text("Hotspots that differ")).to_be_visible()
    steady = list_runs()[0].summary
    assert (steady.earlier_run_id, steady.options["configure"]) == (configured, False)

    open_page(page, "What if")
    choose(page, "Units", UNIT)
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Plan it").click()
    expect(page.get_by_text("Hotspots that differ")).to_be_visible()
    short = list_runs()[0]
    assert (set(short.day.staffing["max_sectors"]), short.summary.options["configure"]) == (
        {1},
        True,
    )

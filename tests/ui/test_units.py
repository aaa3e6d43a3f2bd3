"""A day with units in Chromium. These pages need neither the graph nor Prefect."""

import pytest
from playwright.sync_api import expect

from benchmarks.browser import running_viewer
from sectorwise import solve
from tests.support.pages import downloaded, mark, settle, visit
from tests.support.tiny_units import UNIT, unit_day


@pytest.fixture
def own_viewer(browser, home):
    with running_viewer({}) as url:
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

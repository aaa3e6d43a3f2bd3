"""The map in Chromium. The `page` fixture fails a test that calls on another host."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.viewer import click_on_map
from sectorwise import solve
from tests.support.pages import click_row, downloaded, settle, visit
from tests.support.tracks import UPPER, tracked_day

OVER, FULL = "#C8301B", "#1F6FAE"


@pytest.fixture(scope="module")
def run_id():
    return solve(tracked_day()).summary.run_id


def on_map(page, look, told=""):
    return page.locator(f'.sheet .{look}[aria-label*="{told}"]' if told else f".sheet .{look}")


def box_of(page, mark):
    """Once the next frame has been drawn."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return mark.evaluate("mark => mark.getBoundingClientRect().toJSON()")


def test_zoom_pick_a_sector_and_follow_its_reroute(page, viewer, run_id):
    visit(page, f"{viewer}/map?run={run_id}")
    north = on_map(page, "sector", "NORTH, FL000 to FL400")
    expect(north).to_have_attribute("color", OVER)
    first = box_of(page, north)
    page.get_by_role("button", name="Zoom out").click()
    small = box_of(page, north)
    assert small["width"] == pytest.approx(first["width"] / 2, abs=1)

    x, y = round(small["x"]) + 20, round(small["y"]) + 20
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 30, y + 40)
    page.mouse.up()
    assert box_of(page, north)["x"] == pytest.approx(small["x"] + 30, abs=1)
    view = page.locator(".sheet").get_attribute("viewBox")
    page.mouse.wheel(0, -125)
    expect(page.locator(".sheet")).not_to_have_attribute("viewBox", view)
    zoomed = box_of(page, north)
    assert zoomed["width"] == pytest.approx(small["width"] * 2**0.5, abs=1)
    assert zoomed["x"] == pytest.approx(x + 30 - 20 * 2**0.5, abs=2), "the pointer's spot stays"
    assert "place=" not in page.url, "a drag is no click"

    assert "NORTH: 3 against 2" in click_on_map(page, ".sector")
    expect(page.get_by_text("Hotspot as requested: NORTH, 08:00 to 09:00")).to_be_visible()
    expect(page.get_by_text("NORTH: entries in each clock hour")).to_be_visible()
    flights = downloaded(page, "map-flights")
    assert flights["flight_id"].tolist() == ["C", "A", "007"]
    assert flights["outcome"][0] == "rerouted away"
    page.get_by_text("Planned", exact=True).first.click()
    expect(north).to_have_attribute("color", FULL)
    assert box_of(page, north)["width"] == pytest.approx(zoomed["width"])

    settle(page)
    click_row(page, "map-flights", 0)
    story = page.locator(".st-key-flight")
    expect(story).to_contain_text("38 km longer, 4,000 ft lower, avoids NORTH")
    expect(on_map(page, "ring", "Hotspot that it avoids")).to_have_attribute(
        "aria-label", re.compile("^NORTH")
    )
    requested, assigned = (on_map(page, "followed", side) for side in ("Requested", "Assigned"))
    expect(requested).to_have_attribute("aria-label", re.compile("FL340"))
    expect(assigned).to_have_attribute("aria-label", re.compile("FL300"))
    assert (
        box_of(page, requested)["y"] < box_of(page, north)["bottom"] < box_of(page, assigned)["y"]
    )

    page.get_by_role("button", name="Open it on Flights").click()
    expect(on_map(page, "hotspot", "Hotspot that it avoids")).to_have_count(1)
    expect(on_map(page, "requested").or_(on_map(page, "assigned"))).to_have_count(2)
    expect(page.get_by_text("Minutes after take-off")).to_be_visible()
    expect(story).to_contain_text("+100 kg of fuel")
    expect(story).to_contain_text("Some fuel is estimated")


def test_time_and_levels_choose_what_is_drawn_and_names_stay_text(page, viewer, run_id):
    visit(page, f"{viewer}/map?run={run_id}&time=2017-09-01T08:52Z")
    expect(on_map(page, "aircraft")).to_have_count(3)
    page.get_by_role("slider", name="Time").press("ArrowRight")
    expect(on_map(page, "aircraft")).to_have_count(2)
    expect(page).to_have_url(re.compile("time=2017-09-01T08%3A55Z"))
    click_on_map(page, ".aircraft")
    expect(page.locator(".st-key-flight")).to_contain_text("Flight C,")

    visit(page, f"{viewer}/map?run={run_id}&time=2017-09-01T08:55Z&levels=390-UNL")
    expect(on_map(page, "sector")).to_have_count(3)
    expect(on_map(page, "aircraft")).to_have_count(0)
    page.get_by_role("slider", name="Flight levels").first.press("ArrowRight")
    expect(on_map(page, "sector")).to_have_count(1)
    on_map(page, "sector").hover()
    expect(page.locator(".map").get_by_role("tooltip")).to_contain_text(UPPER)
    click_on_map(page, ".sector")
    expect(page.get_by_text(f"{UPPER} is closed, or has no limit")).to_be_visible()
    expect(page.locator("img")).to_have_count(0)

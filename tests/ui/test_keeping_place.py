"""Walks through the viewer with several runs, in Chromium. They need neither graph nor Prefect."""

import re
from types import SimpleNamespace

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.browser import running_viewer
from benchmarks.viewer import click_on_map
from sectorwise import list_runs, solve
from tests.support.commands import wait_until
from tests.support.days import tiny_day, tiny_frames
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
from tests.support.tiny_units import unit_day
from tests.support.tracks import AIRPORTS, tracked_day


@pytest.fixture(scope="module")
def runs(viewer):
    """`rolling` is overloaded from 08:20 in rolling hours, and has airports but no outlines."""
    flights = tiny_frames()["flights"].replace("2017-09-01T08:00Z", "2017-09-01T08:15Z")
    heading, *rows = (line.split(",") for line in AIRPORTS.splitlines())
    days = {
        "tracked": tracked_day(),
        "units": unit_day(),
        "rolling": tiny_day(flights=flights, airports=pd.DataFrame(rows, columns=heading)),
    }
    return SimpleNamespace(**{name: solve(day).summary.run_id for name, day in days.items()})


@pytest.fixture(scope="module")
def viewer(bare_viewer):
    with bare_viewer() as (url, _):
        yield url


def expect_page(page, title, run_id):
    expect(page.get_by_role("heading", level=2)).to_have_text(title)
    expect(page.get_by_role("combobox", name="Run", exact=True)).to_have_value(re.compile(run_id))
    expect(page.get_by_text("The address asks for")).to_have_count(0)


def back(page):
    page.evaluate("history.back()")
    settle(page)


def selected_cells(page, table):
    return page.locator(f".st-key-table-{table} td[aria-selected=true]")


def press(page, button):
    page.get_by_role("button", name=button).click()


def start_example(page, *choices):
    for choice in ("A known day", "In one piece", *choices):
        page.get_by_text(choice).click()
        settle(page)
    choose(page, "Day", "A made-up example day")
    press(page, "Plan the day")
    expect(page.get_by_role("heading", name="Planning")).to_be_visible()


def test_the_run_stays_named_and_back_undoes_one_action(page, viewer, runs):
    visit(page, viewer)
    assert page.evaluate("history.length") == 2, "the tab's blank page, and this one"
    choose(page, "Run", runs.tracked)
    for title in ("Heat map", "Flights", "Hotspots"):
        open_page(page, title)
        expect_page(page, title, runs.tracked)

    hotspot = page.get_by_text("As requested, NORTH is overloaded from 08:00 to 09:00")
    click_row(page, "hotspots", 0)
    expect(hotspot).to_be_visible()
    settle(page)
    expect(selected_cells(page, "hotspots")).to_have_count(1)
    click_row(page, "place-flights", 0)
    expect(page.locator(".st-key-flight")).to_contain_text("Flight C,")
    blocked_by = page.get_by_role("cell", name="NORTH 08:00-09:00 is full").first
    assert blocked_by.evaluate("cell => cell.getBoundingClientRect().right < innerWidth")
    back(page)
    expect(hotspot).to_be_visible()

    click_row(page, "hotspots", 0)
    choose(page, "Run", runs.rolling)
    expect(page.get_by_text("Flights here that the plan changed")).to_be_visible()
    expect(selected_cells(page, "hotspots")).to_have_count(0)
    click_row(page, "hotspots", 0)
    expect(hotspot).to_be_visible()

    back(page)
    expect(hotspot).to_have_count(0)
    back(page)
    expect_page(page, "Hotspots", runs.tracked)
    expect(hotspot).to_be_visible()
    for title in ("Hotspots", "Flights", "Heat map", "Overview"):
        back(page)
        expect_page(page, title, runs.tracked)
    back(page)
    expect_page(page, "Overview", runs.rolling)


def test_an_hours_cell_leads_to_that_hour_in_the_chosen_counting(page, viewer, runs):
    visit(page, f"{viewer}/heat-map?run={runs.rolling}")
    assert all(start.endswith(":00Z") for start in downloaded(page, "loads")["start"])
    page.get_by_text("In rolling hours").click()
    rolling = downloaded(page, "loads").set_index(["location", "start"])
    assert rolling["planned_load"]["NORTH", "2017-09-01T08:20Z"] == "3"

    mark(page, "Place: NORTH;").and_(mark(page, "Hour: 01 Sep 08:00")).first.click()
    expect(page.get_by_text("Flights from 08:00 to 09:00")).to_be_visible()
    expect(page.get_by_text("As planned, NORTH is overloaded from 08:20")).to_be_visible()
    settle(page)
    page.get_by_role("slider").last.focus()
    for key, end in (("ArrowRight", "10:00"), ("ArrowLeft", "09:00"), ("ArrowRight", "10:00")):
        page.keyboard.press(key)
        expect(page.get_by_text(f"Flights from 08:00 to {end}")).to_be_visible()
        settle(page)

    choose(page, "Run", runs.units)
    page.emulate_media(color_scheme="dark")
    open_page(page, "Units")
    calm = mark(page, "Place: NORTH; Open: 01 Sep 09:00").first
    expect(calm).to_have_attribute("fill", re.compile(r"rgba\(.*, 0\.\d+\)"))
    calm.click(position={"x": 5, "y": 5})
    expect(page.get_by_text("Flights from 09:00 to 10:00")).to_be_visible()


def test_the_map_lists_what_is_there_and_keeps_its_view(page, viewer, runs):
    visit(page, f"{viewer}/map?run={runs.rolling}&time=2017-09-01T08:55Z&count=rolling")
    expect(page.get_by_text("as requested: 1, in 1 sector and at 0 airports.")).to_be_visible()
    click_row(page, "hotspots-now", 0)
    expect(page.get_by_text("NORTH, 08:00 to 09:00: 3 requested and 2 planned")).to_be_visible()
    page.get_by_text("Planned", exact=True).first.click()
    expect(page.get_by_text("NORTH, 08:20 to 09:20: 3 requested and 3 planned")).to_be_visible()

    visit(page, f"{viewer}/map?run={runs.tracked}&time=2017-09-01T08:55Z&levels=390-UNL")
    expect(page.get_by_text("as requested: 1, in 1 sector")).to_be_visible()
    page.get_by_role("slider", name="Flight levels").first.press("ArrowRight")
    expect(page.get_by_text("as requested: 0. At other flight levels: 1.")).to_be_visible()

    visit(page, f"{viewer}/map?run={runs.tracked}&time=2017-09-01T08:55Z&flight=C")
    press(page, "Zoom in")
    settle(page)
    view = page.locator(".sheet").get_attribute("viewBox")
    assert "NORTH" in click_on_map(page, ".ring")
    expect(page.get_by_text("The map follows flight C.")).to_be_visible()
    expect(page.get_by_text("3 requested and 2 planned, against 2.")).to_be_visible()
    settle(page)
    expect(page.locator(".sheet")).to_have_attribute("viewBox", view)
    press(page, "Back to the flight")
    expect(page.locator(".st-key-flight")).to_contain_text("Flight C,")


def test_a_run_in_progress_stays_at_its_own_address(page, viewer, runs):
    visit(page, f"{viewer}/what-if?run={runs.tracked}")
    enter(page, "Cancel", "D")
    press(page, "Plan it")
    expect(metric(page, "Flights")).to_have_text("3")
    back(page)
    expect_page(page, "What if", runs.tracked)
    expect(page.get_by_role("button", name="Plan it")).to_be_visible()

    count = len(list_runs())
    open_page(page, "New run")
    start_example(page)
    open_page(page, "Overview")
    wait_until(lambda: len(list_runs()) > count)
    open_page(page, "What if")
    expect(page.get_by_role("button", name="Plan it")).to_be_visible()
    expect(page.get_by_text(re.compile("Your run of .* has ended"))).to_be_visible()
    expect_page(page, "What if", runs.tracked)
    back(page)
    back(page)
    expect(page.get_by_role("heading", name="Planned")).to_be_visible()
    expect(page.get_by_role("button", name="See the result")).to_be_visible()


@pytest.mark.thorough
def test_a_runs_address_tells_of_it_after_a_restart(page, viewer, runs):
    with running_viewer({}) as earlier:
        visit(page, f"{earlier}/new-run")
        start_example(page)
        finished = page.url.removeprefix(earlier)
        expect(metric(page, "Flights")).to_have_text("3,000")
        open_page(page, "New run")
        start_example(page, "Add margins against tactical delay")
        stopped = page.url.removeprefix(earlier)
        page.goto("about:blank")
    visit(page, viewer + stopped)
    expect(page.get_by_text("stopped before this day was planned")).to_be_visible()
    visit(page, viewer + finished)
    expect(page.get_by_text("was saved before")).to_be_visible()
    press(page, "See the result")
    expect(metric(page, "Flights")).to_have_text("3,000")
    visit(page, f"{viewer}/new-run?job=nonsense")
    expect(page.get_by_text("that the viewer does not know")).to_be_visible()

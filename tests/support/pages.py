"""Read the viewer's pages, and act on them as a user does."""

import re

import pandas as pd
from playwright.sync_api import expect

from benchmarks.viewer import IS_DRAWN, menu_entry


def settle(page):
    page.wait_for_timeout(400)
    page.wait_for_function(IS_DRAWN, polling=50)  # by default it would draw 60 frames a second


def visit(page, url):
    page.goto(url)
    settle(page)


def open_page(page, name):
    menu_entry(page, name).click()
    expect(page.get_by_role("heading", level=2)).to_have_text(name)
    settle(page)


def metric(page, label):
    box = page.get_by_test_id("stMetric").filter(has=page.get_by_text(label, exact=True))
    return box.get_by_test_id("stMetricValue")


def click_row(page, table, row):
    canvas = page.locator(f".st-key-table-{table} .dvn-scroller")
    position = {"x": 30, "y": 50 + 30 * row}
    canvas.hover(position=position)
    page.wait_for_timeout(600)
    canvas.click(position=position, delay=100)


def choose(page, label, option):
    page.mouse.move(0, 0)  # a chart's toolbar shows while it is pointed at
    # A plain name would match in any case, and "Day" would find "the day before" too.
    page.get_by_role("combobox", name=re.compile(re.escape(label))).click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def enter(page, label, text):
    page.locator("input, textarea").and_(page.get_by_label(label, exact=True)).fill(text)
    page.keyboard.press("Tab")
    settle(page)


def downloaded(page, name):
    settle(page)
    with page.expect_download() as download:
        page.locator(f".st-key-download-{name} button").first.click()
    assert download.value.suggested_filename == f"{name}.csv"
    return pd.read_csv(download.value.path(), dtype=str, keep_default_na=False)


def mark(page, label):
    """A chart's marks, by part of what they tell a screen reader."""
    return page.locator(f'g.role-mark > [aria-label*="{label}"]')

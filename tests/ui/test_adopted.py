"""The pages and the graph, on a plan that no search would give."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import sectorwise as api
from tests.support.commands import sectorwise
from tests.support.days import tiny_day
from tests.support.pages import choose, metric, settle, visit
from tests.ui.test_bad_days import CANCELLING, closed_day


@pytest.mark.thorough
def test_the_pages_show_a_plan_that_strands_an_aircraft(page, viewer):
    day = closed_day()
    plan = day.flights[["flight_id", "departure", "route_id"]].assign(cancelled=[0, 0, 1, 0])
    plan.loc[0, "departure"] -= pd.Timedelta(minutes=2)
    api.solve(day)
    run_id, texts = api.adopt(day, plan, rules=CANCELLING).summary.run_id, {}
    for path in ("", "hotspots", "flights", "measures", "capacity", "compare", "what-if", "map"):
        visit(page, f"{viewer}/{path}?run={run_id}")
        texts[path] = page.inner_text("body")
        assert "A fault in Sectorwise" not in texts[path], path
        assert "cannot be shown" not in texts[path], path
    assert "1 aircraft at the wrong airport" in texts[""]
    assert "its plan was made elsewhere" in texts[""]
    sectorwise("db", "restore", run_id)
    moved = api.query("why-moved", {"run_id": run_id, "flight_id": "C"})
    assert moved["reason"][0] == api.explain(run_id, "C").reason


def test_new_run_adopts_an_uploaded_plan(page, viewer, tmp_path):
    plan = (api.solve(tiny_day()).folder / "plan.csv").read_text()
    visit(page, f"{viewer}/new-run")
    page.get_by_text("A known day").click()
    page.get_by_text("Adopt a plan of your own").click()
    choose(page, "Day", tiny_day().day_id[:6])
    for name, text in (("bad.csv", plan.replace("007", "008")), ("mine.csv", plan)):
        (tmp_path / name).write_text(text)
        page.locator("input[type=file]").set_input_files(tmp_path / name)
        expect(page.get_by_test_id("stFileChip")).to_contain_text(name)
        page.wait_for_timeout(1000)
        settle(page)
        page.get_by_role("button", name="Adopt the plan").click()
        if name == "bad.csv":
            expect(page.get_by_test_id("stAlert").locator("code")).to_have_text(re.compile("^bad"))
    expect(metric(page, "Total shift")).to_have_text("20 min")
    expect(page.get_by_text("its plan was made elsewhere")).to_be_visible()

"""The figures on the screen can be checked, and a saving that is promised is given."""

import json
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from sectorwise import Aim, Search, example_day, list_runs, solve, what_if
from tests.support.changing_day import REROUTING, changing_day, changing_frames
from tests.support.days import tiny_day, tiny_frames, tiny_on_next_date
from tests.support.pages import choose, downloaded, enter, metric, settle, visit


@pytest.fixture(scope="module")
def weighted():
    """Its twin has the same plan, and no weights."""
    twin = solve(changing_day(), rules=REROUTING)
    flights = changing_frames()["flights"].assign(weight=["1", "1", "1000", "1"])
    return solve(changing_day(flights=flights), rules=REROUTING).summary.run_id, twin.summary.run_id


def refusal(page):
    page.get_by_role("button", name="Plan it").click()
    return page.get_by_test_id("stAlert")


def test_a_promised_saving_is_given_and_compared_with_its_own_run(page, viewer):
    first = solve(example_day(100, units=True), search=Search(gap=0))
    visit(page, f"{viewer}/capacity?run={first.summary.run_id}")
    best = page.locator(".st-key-try-place-values-0")
    expect(best).to_contain_text("U006C1 Saves 42 min, which leaves 94.")
    expect(page.locator("g.mark-text.role-mark text").first).to_have_text("42")
    expect(page.get_by_text("U007C1 (estimate)")).to_be_visible()
    best.get_by_role("button", name="Try it").first.click()
    shift = page.get_by_test_id("stMetric").filter(has_text="Total shift (min)")
    expect(shift).to_contain_text("-42")
    expect(metric(page, "Total shift (min)")).to_have_text("94")

    tried = list_runs()[0]
    solve(first.day)  # a newer run of the same day is not the one that it came from
    visit(page, f"{viewer}/compare?run={tried.summary.run_id}")
    expect(page.locator(".st-key-address-against input")).to_have_value(
        f"{first.summary.day_name}  ·  {first.summary.date}  ·  run {first.summary.run_id}"
    )

    cheap = solve(example_day(100, units=True, costs=True), aim=Aim(objective="cost"))
    visit(page, f"{viewer}/what-if?run={cheap.summary.run_id}")
    page.get_by_text("Choose the sector configurations anew").click()
    expect(page.get_by_text("so it cannot plan for the least cost in euros.")).to_be_visible()


def test_a_what_if_says_what_it_will_do_and_drops_nothing(page, viewer):
    visit(page, f"{viewer}/what-if?run={solve(tiny_day()).summary.run_id}")
    expect(page.get_by_text("which hides any saving")).to_be_visible()
    expect(refusal(page)).to_contain_text("It changes nothing. Fill in a section")
    enter(page, "Percent", "105")
    expect(refusal(page)).to_contain_text("Change limits is only half filled in. Choose a limit")
    choose(page, "Limits, the most overloaded first", "NORTH")
    page.keyboard.press("Escape")
    expect(page.get_by_text("NORTH: now 2, which stays as it is")).to_be_visible()
    expect(refusal(page)).to_contain_text("Change limits, NORTH changes nothing: 105% of the limit")

    enter(page, "Percent", "150")
    enter(page, "Change from (UTC)", "08:00")
    enter(page, "Change until (UTC)", "1 Sep 15:00")
    expect(page.get_by_text("from 01 Sep 2017 08:00 until 01 Sep 2017 15:00 UTC")).to_be_visible()
    expect(page.get_by_text("NORTH: now 2, then 3")).to_be_visible()
    expect(page.get_by_role("checkbox", name="Change as few")).not_to_be_checked()
    enter(page, "Cancel", "D")
    enter(page, "Pin to their request", "D")
    expect(refusal(page)).to_contain_text("Flights, pin: flight 'D' is cancelled too")
    enter(page, "Pin to their request", "")
    page.get_by_role("button", name="Plan it").click()
    expect(metric(page, "Total shift (min)")).to_have_text("0")
    expect(page.get_by_test_id("stAlert")).to_contain_text("share 3 flights. Only a has 1")


def test_costs_add_up_and_comparisons_say_what_they_mean(page, viewer, weighted):
    run, twin = weighted
    visit(page, f"{viewer}/?run={run}")
    expect(metric(page, "Cost")).to_have_text("222,776 EUR")
    expect(metric(page, "Cost without weights")).to_have_text("748 EUR")
    expect(page.locator(".st-key-cost-parts tbody td:last-child")).to_have_text(
        ["222.25", "400.00", "126.00", "0.00", "748.25", "222,027.75", "222,776.00"]
    )
    visit(page, f"{viewer}/flights?run={run}&flight=C")
    expect(page.locator(".st-key-flight")).to_contain_text("222.25 for time, 400.00 for fuel")

    twins = tiny_frames()["flights"].head(2).assign(departure="2017-09-01T08:00Z")
    day = what_if(tiny_day(flights=twins), {"capacity": [{"location": "NORTH", "set": 1}]})
    a, b = (solve(what_if(day, {"flights": {"pin": [key]}})) for key in ("A", "007"))
    later = solve(tiny_on_next_date()).summary.run_id
    visit(page, f"{viewer}/compare?run={run}&against={twin}")
    expect(metric(page, "Cost without weights (EUR)")).to_have_text("748")
    expect(metric(page, "Flights that differ")).to_have_text("0")
    visit(page, f"{viewer}/compare?run={b.summary.run_id}&against={a.summary.run_id}")
    expect(page.get_by_test_id("stAlert")).to_contain_text("The plans are equally good")
    visit(page, f"{viewer}/compare?run={later}")
    expect(page.get_by_test_id("stAlert")).to_contain_text("No other run is of this day")
    choose(page, "Against run a", b.summary.run_id)
    expect(page.get_by_test_id("stAlert")).to_contain_text("The runs are of different dates")
    expect(metric(page, "Flights that differ")).to_have_text("—")


def test_a_run_is_put_in_the_graph_and_asked_with_a_number(page, viewer, weighted):
    cypher = (
        "MATCH (f:Flight)-[a:ASSIGNED]->(:Run {run_id: $run_id}) WHERE a.shift_min > $least "
        "RETURN f, datetime('2025-06-27T10:00:45+02:00') AS at"
    )
    link = {"run": weighted[1], "cypher": cypher, "with_least": "5"}
    visit(page, f"{viewer}/cypher?{urlencode(link)}")
    expect(page.get_by_text("Sent as a number")).to_be_visible()
    page.get_by_role("button", name="Run query").click()
    settle(page)
    page.get_by_role("button", name="Put it in the graph").click()
    expect(page.get_by_text("Rows: 1")).to_be_visible()
    expect(page.get_by_text("not in the graph")).to_have_count(0)
    [(node, at)] = downloaded(page, "query").to_numpy()
    assert (json.loads(node)["flight_id"], at) == ("C", "2025-06-27 10:00:45+02:00")

"""Start runs from the viewer, and use it with no runs or no graph."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from airday.files.day_files import write_day
from airday.plans.traffic import Traffic
from benchmarks.browser import running_viewer
from graphdb.write.ingest import ingest_day
from sectorwise import Aim, Rules, list_runs, read_day, solve
from tests.support.changing_day import changing_day
from tests.support.commands import processes_in, sectorwise, sectorwise_json, wait_until
from tests.support.days import tiny_day, write_tiny
from tests.support.pages import choose, enter, metric, open_page, settle, visit
from tests.support.sources import GEOJSON, write_files


def upload(page, viewer, files):
    visit(page, f"{viewer}/new-run")
    page.locator("input[type=file]").set_input_files(files)
    expect(page.get_by_test_id("stFileChip").first).to_be_visible()
    page.wait_for_timeout(1000)
    settle(page)


def test_a_zip_is_planned_through_the_graph_with_the_options_set(page, viewer, tiny, graph):
    upload(page, viewer, shutil.make_archive(tiny.with_name("friday"), "zip", tiny.parent, "tiny"))
    enter(page, "Turnaround (min; 0 for none)", "0")
    ingest_day(graph, traffic := Traffic(read_day(tiny)))
    in_graph = "MATCH (r:Run {run_id: $id}) RETURN r.total_shift_min"
    # Locking the flights holds up the write-back, which the plan must not wait for.
    with graph.session() as session, session.begin_transaction() as locking:
        locking.run("MATCH (f:Flight {day_id: $d}) DETACH DELETE f", d=traffic.day.day_id).consume()
        page.get_by_role("button", name="Plan the day").click()
        expect(page.get_by_text("Prepare the solver")).to_be_visible()
        page.get_by_role("button", name="See the plan now").click()
        expect(metric(page, "Total shift")).to_have_text("10 min")
        summary = list_runs()[0].summary
        assert (summary.day_name, summary.run_id in page.url) == ("friday", True)
        assert graph.value(in_graph, id=summary.run_id) is None
        locking.rollback()
    wait_until(lambda: graph.value(in_graph, id=summary.run_id) == 10)


def test_uploaded_clusters_are_planned_and_named(page, viewer, tiny, tmp_path):
    (tmp_path / "mine.csv").write_text("flight_id,cluster\nA,x\n007,x\nC,y\n")
    upload(page, viewer, sorted(tiny.iterdir()))
    page.get_by_text("Upload your own clusters").click()
    page.locator("input[type=file]").nth(1).set_input_files(tmp_path / "mine.csv")
    expect(page.get_by_text("Smallest cluster")).to_be_hidden()
    settle(page)
    page.get_by_role("button", name="Plan the day").click()
    expect(metric(page, "Total shift")).to_have_text("20 min")
    open_page(page, "Clusters")
    expect(page.get_by_text("3 clusters. Solved alone, they left 1 overload.")).to_be_visible()
    expect(page.get_by_text("Your own clusters: <upload mine.csv>")).to_be_visible()


def test_a_bad_day_is_refused_with_its_file_and_row(page, viewer, tmp_path):
    before = len(list_runs())
    upload(page, viewer, list(write_tiny(tmp_path, flights=(",R4,", ",R9,")).iterdir()))
    page.get_by_role("button", name="Plan the day").click()
    expect(page.get_by_role("alert")).to_contain_text(
        re.compile(r"planned\.\s*flights.csv, row 5: unknown route_id")
    )
    assert len(list_runs()) == before


def test_warnings_wait_to_be_read(page, viewer, tmp_path):
    upload(page, viewer, list(write_tiny(tmp_path, capacities=("SOUTH", "SUOTH")).iterdir()))
    page.get_by_text("In one piece").click()
    settle(page)
    page.get_by_role("button", name="Plan the day").click()
    expect(page.get_by_text("capacities.csv, row 3: no route uses 'SUOTH'")).to_be_visible()
    page.get_by_role("button", name="See the result").click()
    expect(metric(page, "Total shift")).to_have_text("20 min")


def test_with_no_runs_it_offers_the_demo(page, home, graph, prefect_url):
    servers = {
        "NEO4J_URI": graph.address.uri,
        "NEO4J_PASSWORD": graph.address.password,
        "PREFECT_API_URL": prefect_url,
    }
    with running_viewer(servers) as viewer:
        visit(page, f"{viewer}/study")
        expect(page.get_by_text("There is no study yet.")).to_be_visible()
        open_page(page, "Overview")
        page.get_by_role("button", name="Run the demo").click()
        expect(metric(page, "Flights")).to_have_text("3,000")


@pytest.mark.thorough
def test_with_the_graph_down_the_folder_still_answers(page, home):
    solve(tiny_day())
    with running_viewer({}) as viewer:
        visit(page, f"{viewer}/new-run")
        page.get_by_text("A known day").click()
        page.get_by_text("In one piece").click()
        enter(page, "Window, either way (min)", "2")
        page.get_by_role("button", name="Plan the day").click()
        expect(metric(page, "Hotspots planned")).to_have_text("1")

        open_page(page, "Map")
        expect(page.get_by_text("no outlines in sectors.geojson")).to_be_visible()
        open_page(page, "Flights")
        expect(page.locator(".st-key-flight")).to_contain_text("Flight A,")
        expect(page.get_by_text("sectorwise db start")).to_be_visible()
        page.get_by_role("button", name="Start the graph").click()
        expect(page.get_by_text("This day is not in the graph.")).to_be_visible()
        expect(page.get_by_text("which is stopped")).to_have_count(0)
        assert sectorwise_json("db", "stop")["running"], "it was stopped under the viewer"
    wait_until(lambda: not processes_in(home))


@pytest.mark.parametrize("damaged", ["plan.csv", "day/flights.csv.gz"])
def test_a_damaged_run_gets_a_message(page, viewer, tmp_path, damaged):
    run = solve(tiny_day(), out=tmp_path)
    (tmp_path / damaged).write_text("nonsense")
    visit(page, f"{viewer}/flights?run={run.summary.run_id}")
    expect(page.get_by_role("alert")).to_contain_text(f"{damaged} has been changed or cut short")
    shutil.rmtree(tmp_path)


def test_a_taken_port_gets_a_message(viewer):
    port = viewer.rpartition(":")[2]
    assert f"Port {port} is taken" in sectorwise("view", "--port", port, status=1).stderr


@pytest.mark.parametrize("aim", [Aim(method="fcfs"), Aim(robust=True, robust_share=0.3)])
def test_a_what_if_is_planned_as_its_run_was(page, viewer, aim):
    first = solve(tiny_day(), aim=aim, rules=Rules(turnaround_min=20)).summary
    visit(page, f"{viewer}/what-if?run={first.run_id}")
    enter(page, "Cancel", "D")
    page.get_by_role("button", name="Plan it").click()
    expect(metric(page, "Flights")).to_have_text("3")
    replanning = {"earlier": None, "gap": first.options["gap"]}
    assert list_runs()[0].summary.options | replanning == first.options


def test_costs_and_transfers_are_set_shown_and_carried_into_a_what_if(page, viewer, tmp_path):
    write_day(changing_day(estimated=True), tmp_path, suffix=".csv")
    upload(page, viewer, list(tmp_path.glob("*.csv")))
    for choice in ("In one piece", "Keep passengers' transfers", "Prices"):
        page.get_by_text(choice, exact=True).click()
        settle(page)
    choose(page, "Aim at", "the least cost")
    enter(page, "A minute moved (EUR)", "40")
    page.get_by_role("button", name="Plan the day").click()
    expect(metric(page, "Cost")).to_have_text("200 EUR")
    expect(metric(page, "Broken transfers")).to_have_text("1")
    expect(page.get_by_text("at least 200 EUR")).to_be_visible()
    expect(page.get_by_text(re.compile(r"at 40 EUR a minute.*is estimated")).first).to_be_visible()

    open_page(page, "What if")
    page.get_by_text("Keep passengers' transfers").click()
    expect(page.get_by_role("checkbox", name="Change as few")).not_to_be_checked()
    settle(page)
    page.get_by_role("button", name="Plan it").click()
    expect(metric(page, "Cost (EUR)")).to_have_text("400")
    expect(metric(page, "Broken transfers")).to_have_text("0")
    assert list_runs()[0].summary.objective == "the least cost"


def test_a_schedule_shows_its_account_before_it_is_planned(page, viewer, tmp_path):
    rows = "flight,from,to,Leaves,gate\nA,LHR,BER,2017-09-01 08:00,1\nB,LHR,,2017-09-01 08:10,2"
    folder = write_files(tmp_path, {"monday.csv": rows, "sky.geojson": GEOJSON})
    visit(page, f"{viewer}/new-run")
    for choice in ("A schedule", "In one piece"):
        page.get_by_text(choice, exact=True).click()
        settle(page)
    for number, name in enumerate(("monday.csv", "sky.geojson")):
        page.locator("input[type=file]").nth(number).set_input_files(folder / name)
        expect(page.get_by_test_id("stFileChip").nth(number)).to_be_visible()
    page.wait_for_timeout(1000)
    settle(page)
    read, plan = (page.get_by_role("button", name=n) for n in ("Read the schedule", "Plan the day"))
    read.click()
    expect(page.get_by_role("alert")).to_contain_text("monday.csv: missing column departure")
    expect(plan).to_have_count(0)

    page.get_by_text("More", exact=True).click()
    page.get_by_label("Columns, a line each", exact=True).fill("departure=Leaves")
    page.keyboard.press("Control+Enter")
    settle(page)
    read.click()
    account = page.get_by_test_id("stCode")
    expect(account).to_contain_text("monday.csv is a plain table")
    expect(account).to_contain_text("“Its times are” local changes that")
    expect(account).not_to_contain_text(re.compile("--[a-z]"))
    expect(account).to_contain_text(re.compile(r"Ignored: gate.*1\s+it has no destination", re.S))
    settle(page)
    plan.click()
    expect(metric(page, "Total shift")).to_have_text("0 min")
    assert (list_runs()[0].summary.day_name, list_runs()[0].summary.flights) == ("monday", 1)

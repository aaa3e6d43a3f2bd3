"""A week through `serve --once`, on the real Prefect and Neo4j. Each round is a new process."""

import httpx
import pytest

from airday.files.day_files import write_day
from sectorwise import list_runs
from tests.support.commands import sectorwise
from tests.support.weeks import busiest_hour, night_day, usual_day

# By name, they would be planned in another order.
WEEK = ("friday", "saturday", "sunday", "monday", "tuesday", "wednesday", "thursday")

pytestmark = pytest.mark.usefixtures("shared_servers")


def serve_once(inbox, status, *more):
    quick = "--settle", 0, "--clustering", "none", "--no-store-links"
    said = sectorwise("serve", "--inbox", inbox, "--once", *quick, *more, status=status).stdout
    return [line.split(": ", 1) for line in said.splitlines()[:-1] if ": " in line]


def newest(url, what, name):
    filters = {"flow_runs": {"name": {"like_": name}}, "sort": "START_TIME_DESC"}
    flow_run = httpx.post(f"{url}/flow_runs/filter", json=filters).json()[0]
    if what == "state":
        return flow_run["state"]["type"], flow_run["state"]["name"]
    of_it = {"artifacts": {"flow_run_id": {"any_": [flow_run["id"]]}}}
    return httpx.post(f"{url}/artifacts/filter", json=of_it).json()[0]["data"]


def runs_of(inbox):
    return [run for run in list_runs() if run.summary.source == str(inbox.resolve())]


def test_a_week_with_a_bad_day_and_corrections_holds_together(graph, prefect_url, tmp_path):
    inbox = tmp_path / "week"
    for number, name in enumerate(WEEK):
        if name != "tuesday":
            write_day(usual_day(number, last="20:00" if number == 0 else "23:50"), inbox / name)
    (inbox / "tuesday.zip").write_text("half a download")

    told = serve_once(inbox, 2)
    assert [name for name, _ in told] == ["tuesday.zip", *WEEK[:4], *WEEK[5:]]
    assert "damaged" in told[0][1]
    assert ["It follows run" in text for _, text in told[1:]] == [0, 1, 1, 1, 0, 1]
    assert [name for name, _ in serve_once(inbox, 2)] == ["tuesday.zip"]
    assert newest(prefect_url, "state", "Round of week") == ("FAILED", "Refused")
    assert "tuesday.zip: refused" in newest(prefect_url, "artifact", "Round of week")

    (inbox / "tuesday.zip").unlink()
    write_day(usual_day(4), inbox / "tuesday")
    write_day(usual_day(0), inbox / "friday")
    assert [(name, text.split()[0]) for name, text in serve_once(inbox, 0)] == [
        ("friday", "planned"),
        ("saturday", "stale,"),
        ("saturday", "planned"),
        ("tuesday", "planned"),
        ("wednesday", "stale,"),
        ("wednesday", "planned"),
    ]
    assert newest(prefect_url, "state", "Round of week") == ("COMPLETED", "Completed")
    current = {run.summary.date: run for run in reversed(runs_of(inbox))}
    assert (len(runs_of(inbox)), len(current), busiest_hour(current.values())) == (10, 7, 1)
    marked = "MATCH (d:Day)-[:CURRENT]->(r:Run {source: $inbox}) RETURN collect(r.run_id)"
    assert sorted(graph.value(marked, inbox=str(inbox.resolve()))) == sorted(
        run.summary.run_id for run in current.values()
    )

    assert serve_once(inbox, 0, "--keep-days", 0)[0][0] == "Removed 8 old runs"
    assert [run.summary.date for run in runs_of(inbox)] == ["2017-09-07", "2017-09-06"]
    gone = current["2017-09-03"].summary.day_id
    assert graph.value("MATCH (n:Flight {day_id: $id}) RETURN count(n)", id=gone) == 0
    assert serve_once(inbox, 0) == []


def test_a_bad_night_does_not_look_like_a_good_one(prefect_url, tmp_path):
    inbox = tmp_path / "nights"
    write_day(usual_day(0, capacity=0), inbox / "closed")
    [(_, text)] = serve_once(inbox, 3)
    assert text.startswith("overloaded: run")
    assert newest(prefect_url, "state", "Round of nights") == ("FAILED", "Overloaded")
    assert newest(prefect_url, "state", "Plan closed") == ("COMPLETED", "Overloaded")

    elsewhen = night_day(1, ("A", "12:00", "out", ""), capacities=usual_day(0).capacities)
    write_day(elsewhen, inbox / "misdated")
    for _ in range(2):
        told = dict(serve_once(inbox, 2, "--no-carry-over"))
        assert "few or none are limited" in told["misdated"]
        assert "still overloaded" in told["closed"]
    assert newest(prefect_url, "state", "Round of nights") == ("FAILED", "Unlimited")
    assert [run.summary.after_run_id for run in runs_of(inbox)] == [None, None]

"""Dates, current runs and the queries over days, on the tiny day flown on several dates."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from airday.files.day_files import write_day
from graphdb.query.questions import answer, answer_and_subject
from graphdb.write.ingest import ingest_day
from graphdb.write.removal import remove_day, remove_run
from graphdb.write.write_back import write_run
from sectorwise import InputError, query, solve
from sectorwise_analysis.review.review import Review
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day, tiny_frames
from tests.support.graphs import rows

CURRENT = """
MATCH (d:Day)-[:CURRENT]->(r) WHERE d.date = date($date) AND r.day_id = d.day_id RETURN r.run_id
"""


def tiny_on(when, prefix="", **columns):
    """Its flights' ids are its own."""
    frames, later = tiny_frames(), pd.Timestamp(when) - pd.Timestamp("2017-09-01")
    for name, column in (("flights", "departure"), ("capacities", "start"), ("capacities", "end")):
        frames[name][column] = pd.to_datetime(frames[name][column]) + later
    flights = frames["flights"].assign(operator=["KL", "LH", "BA", "BA"], **columns)
    flights["flight_id"] = prefix + when + flights["flight_id"]
    return tiny_day(**frames | {"flights": flights})


def solved(day, source):
    return solve(replace(day, _source=source))


def put(graph, *runs):
    for run in runs:
        review = Review(run)
        ingest_day(graph, review.traffic)
        write_run(graph, review)


def ids(*runs):
    return sorted((run.summary.run_id,) for run in runs)


def test_the_newest_run_of_a_date_and_source_is_current_whatever_happens(graph):
    when = "2001-01-01"
    first, again = solved(tiny_on(when), "/a"), solved(tiny_on(when), "/a")
    corrected, other = solved(tiny_on(when, "new"), "/a"), solved(tiny_on(when), "/b")
    what_if = solved(tiny_on(when, "storm"), "/a")
    edited = replace(what_if.summary, versions={"python": "3"}, edits=[{"kind": "what-if"}])
    put(graph, replace(what_if, summary=edited))
    assert rows(graph, CURRENT, date=when) == []
    put(graph, again, corrected, first, again)
    assert rows(graph, CURRENT, date=when) == ids(corrected)
    put(graph, other)
    assert rows(graph, CURRENT, date=when) == ids(corrected, other)
    asked = {"first_date": when, "last_date": date(2001, 1, 1)}
    assert answer(graph, "days", asked)["run_id"].tolist() == [other.summary.run_id]
    of_source = answer(graph, "days", asked | {"source": "/a"})
    assert of_source["run_id"].tolist() == [corrected.summary.run_id]

    remove_day(graph, corrected.summary.day_id)
    assert rows(graph, CURRENT, date=when) == ids(again, other)
    remove_run(graph, again.summary.day_id, again.summary.run_id)
    assert rows(graph, CURRENT, date=when) == ids(first, other)
    # As an interrupted removal leaves it.
    graph.run("MATCH (:Run {run_id: $id})<-[a:ASSIGNED]-() DELETE a", id=other.summary.run_id)
    assert answer(graph, "days", asked)["run_id"].tolist() == [first.summary.run_id]
    remove_day(graph, first.summary.day_id)
    assert rows(graph, CURRENT, date=when) == []


@pytest.fixture(scope="module")
def week(graph):
    """Three dates, of which one was corrected. On the last, LH's flight is of the day before."""
    days = [tiny_on("2002-02-01"), tiny_on("2002-02-02"), tiny_on("2002-02-02", "new")]
    days.append(tiny_on("2002-02-03", carried=[0, 1, 0, 0], pinned=[0, 1, 0, 0]))
    runs = [solved(day, f"/week/{number}") for number, day in enumerate(days)]
    put(graph, *runs)
    return runs


KL, LH, BA = "KL EHAM-EDDF 08h", "LH EHAM-EDDF 08h", "BA EGLL-EDDF 08h"
ANSWERS = {
    "days": None,
    "recurring-hotspots": [["NORTH", 3, 3, "08:00", 3, 3, 3, date(2002, 2, 3)]],
    "hotspot-hours": [["NORTH", "08:00", 3, 3, 1]],
    "moved-city-pairs": [
        ["EDDF", "EGLL", 3, 3, 3, 3, 0, 30, 10],
        ["EGLL", "EDDF", 3, 3, 3, 3, 0, 30, 10],
    ],
    "moved-operators": [["BA", 3, 3, 6, 6, 0, 60, 10]],
    "recurring-meetings": [
        [BA, KL, 3, 3, "NORTH", "08:00"],
        [BA, LH, 2, 3, "NORTH", "08:00"],
        [KL, LH, 2, 3, "NORTH", "08:00"],
    ],
    "lasting-communities": [[0, 3, 3, 3, 1, 1, "08:00", "NORTH"]],
    "community-flights": [[0, BA], [0, KL], [0, LH]],
}


@pytest.mark.parametrize("name", [name for name in ANSWERS if ANSWERS[name]])
def test_a_query_over_days_counts_each_date_once(week, name):
    found = query(name, {"source": "/week"})
    assert found.to_numpy().tolist() == ANSWERS[name]
    assert found.attrs["run_ids"] == [week[n].summary.run_id for n in (0, 2, 3)]


@pytest.mark.parametrize("name", ["recurring-hotspots", *list(ANSWERS)[-3:]])
def test_nothing_recurs_on_one_date(week, name):
    assert query(name, {"source": "/week", "first_date": "2002-02-03"}).empty


def test_a_carried_flight_is_in_no_figure_of_flights(graph, week):
    keys = {"run_id": week[-1].summary.run_id}
    assert answer(graph, "hotspot-list", keys)[["peak_load", "flights"]].values.tolist() == [[3, 2]]
    assert answer(graph, "entangled", keys)["meetings"].tolist() == [1, 1]
    assert len(answer(graph, "hotspot-flights", keys | {"hotspot_id": "H1"})) == 3
    assert answer(graph, "MATCH (d:Day {day_id: $day_id}) RETURN d.flights", keys).iat[0, 0] == 3


def test_a_callsign_names_a_flight_even_if_it_comes_later(graph):
    signs = ["KLM1", "DLH2", "", "BAW4"]
    for when in ("2003-03-01", "2003-03-02"):
        put(graph, solved(tiny_on(when), "/signs"), solved(tiny_on(when, callsign=signs), "/signs"))
    members = answer(graph, "community-flights", {"source": "/signs"})["flight"]
    assert members.tolist() == [BA, "DLH2 EHAM-EDDF", "KLM1 EHAM-EDDF"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"first_date": "2002-02-30"}, "first_date is '2002-02-30', which is no date"),
        ({"first_date": "2002-02-02", "last_date": "2002-02-01"}, "is after last_date"),
        ({"source": "/wee"}, "no current run from the source '/wee'. It has /"),
        ({"last_date": "1990-01-01"}, "no current run with the last_date 1990-01-01"),
        ({"from": "2002-02-02"}, "no parameter 'from'"),
    ],
)
def test_a_wrong_filter_is_refused(graph, week, given, message):
    with pytest.raises(InputError, match=message):
        answer(graph, "moved-operators", given)


def test_an_answer_names_its_run_and_a_newer_one_that_the_graph_lacks(graph, tmp_path, monkeypatch):
    write_day(tiny_on("2004-04-01"), tmp_path / "day")
    held, newer = solve(tmp_path / "day"), solve(tmp_path / "day")
    held_id, newer_id = held.summary.run_id, newer.summary.run_id
    put(graph, held)
    said = sectorwise("query", "most-shifted").stderr
    assert f"Answered for run {held_id} of day." in said
    assert f"Warning: Run {newer_id} of day is newer, and is not in the graph" in said
    found = sectorwise_json("query", "most-shifted", "--param", f"run_id={held_id}")
    assert (len(found["rows"]), found["run_id"], found["warnings"]) == (2, held_id, [])

    monkeypatch.chdir(tmp_path)
    _, subject = answer_and_subject(graph, "days", {"source": "day"})
    assert subject.sentence == "Answered for the current runs of 1 date: 2004-04-01."
    assert f"db restore {newer_id}" in subject.warnings[0]
    put(graph, newer)
    assert answer_and_subject(graph, "days", {"source": "day"})[1][1:] == ((newer_id,), ())

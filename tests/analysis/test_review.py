"""The viewer's numbers, on the day that can be worked out on paper."""

import numpy as np
import pandas as pd
import pytest
import shapely

from sectorwise import InputError, open_run, solve
from sectorwise_analysis.figures.maps import MapView
from sectorwise_analysis.review import clusters, flights, hotspots, overview, place
from sectorwise_analysis.review.loads import minute_loads, own_loads, rolling_loads
from sectorwise_analysis.review.review import Review
from tests.support.days import tiny_day, tiny_frames

EIGHT_TO_NINE = place.Period(pd.Timestamp("2017-09-01T08:00Z"), pd.Timestamp("2017-09-01T09:00Z"))


@pytest.fixture(scope="module")
def review():
    return Review(open_run(solve(tiny_day()).folder))


def test_hours(review):
    assert overview.by_hour(review).drop(columns="hour").to_numpy().tolist() == [
        [3, 3, 1, 0],
        [0, 0, 0, 0],
        [1, 1, 0, 0],
    ]


def test_a_hotspots_flights_say_what_became_of_them(review):
    curves = place.place_curves("NORTH", own_loads(review))
    found = place.period_flights(review, curves, EIGHT_TO_NINE)
    assert found[["flight_id", "outcome"]].to_numpy().tolist() == [
        ["C", "moved out, later"],
        ["A", "unchanged"],
        ["007", "unchanged"],
    ]


def test_a_clock_hour_plan_is_also_shown_in_rolling_hours(review):
    own = own_loads(review)
    rolling = rolling_loads(review, own)
    curves = place.place_curves("NORTH", own, rolling, minute_loads(review, "NORTH"))
    assert [(curve.counting, curve.is_planned_to) for curve in curves] == [
        ("entries in each clock hour", True),
        ("entries in the next 60 min, counted every 20 min", False),
        ("entries in the next 60 min, counted every minute", False),
    ]
    assert curves[2].hotspots("planned")["peak_load"].tolist() == [3]


def test_a_period_that_cuts_a_hotspot_tells_it_whole(review):
    part = EIGHT_TO_NINE._replace(end=pd.Timestamp("2017-09-01T08:10Z"))
    assert place.period_sentences(own_loads(review), "NORTH", "NORTH", part) == [
        "As requested, NORTH is overloaded from 08:00 to 09:00 (peak 3, limit 2).",
        "As planned, there is no overload of NORTH (peak 2, limit 2).",
    ]


def test_places_are_ranked_by_their_hotspots(review):
    loads = own_loads(review)
    cells = loads.fullest_by_hour("requested", airports=False)
    ranked = hotspots.place_ranking(loads, cells, airports=False)
    shown = ["place", "requested_flights_over", "requested_peak_pct"]
    assert ranked[shown].to_numpy().tolist() == [["NORTH", 1, 150], ["SOUTH", 0, 20]]


def test_a_timeline_ends_at_the_exit_and_names_a_hotspot_once():
    crossings = tiny_frames()["crossings"].assign(exit_min=["15", "22", "30", ""])
    crossings.loc[4] = ["R2", "NORTH", "23", "31"]
    review = Review(solve(tiny_day(crossings=crossings)))
    timeline = flights.timeline(review, review.flight_number("C"))
    asked = timeline.query("trajectory == 'requested' and kind == 'sector'")
    assert [f"{time:%H:%M}" for time in asked["exit"]] == ["08:57", "09:06"]
    assert flights.hotspots_met(timeline) == [
        "As requested, NORTH is overloaded from 08:00 to 09:00 (peak 3, limit 2)."
    ]
    no_exit = flights.timeline(review, review.flight_number("D")).iloc[1]
    assert f"{no_exit['exit']:%H:%M}" == "11:40"


@pytest.mark.parametrize(
    ("words", "found"), [("a", ["A", "C", "D", "007"]), ("eham 00", ["007"]), (".*", [])]
)
def test_search(review, words, found):
    assert flights.find_flights(review, words)["flight_id"].tolist() == found


def test_ties_count_pairs_in_a_sector_hour(review):
    ties = clusters.cluster_ties(review, np.array([0, 0, 1, 1]))
    assert ties.to_numpy().tolist() == [[0, 0, 2, 0.5], [0, 1, 2, 0.5], [1, 0, 2, 1]]


def test_a_plan_that_was_sorted_still_opens_and_one_that_lost_a_row_does_not(tmp_path):
    solve(tiny_day(), out=tmp_path)
    heading, *rows = (tmp_path / "plan.csv").read_text().splitlines()
    (tmp_path / "plan.csv").write_text("\n".join([heading, *reversed(rows)]))
    assert Review(open_run(tmp_path)).flights["delay_min"].tolist() == [0, 0, 5, 5]
    (tmp_path / "plan.csv").write_text("\n".join([heading, *rows[1:]]))
    with pytest.raises(InputError, match=r"plan\.csv has been changed"):
        _ = Review(open_run(tmp_path)).flights


def test_a_map_may_span_the_date_line():
    ends = np.array([[170.0, 0], [-170, 0]])
    view = MapView(ends, 240, 100, outliers=0)
    assert view.tracks([ends]).bounds == pytest.approx((20, 50, 220, 50))
    assert view.outline(shapely.box(-179, -1, -178, 1)).area == pytest.approx(200)

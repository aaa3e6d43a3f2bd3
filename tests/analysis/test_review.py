"""The viewer's numbers, on the day that can be worked out on paper."""

import numpy as np
import pytest
import shapely

from sectorwise import InputError, open_run, solve
from sectorwise_analysis.figures.maps import MapView
from sectorwise_analysis.review import clusters, flights, hotspots, overview
from sectorwise_analysis.review.review import Review
from tests.support.days import tiny_day


@pytest.fixture(scope="module")
def review():
    return Review(open_run(solve(tiny_day()).folder))


def test_hours(review):
    assert overview.by_hour(review).drop(columns="hour").to_numpy().tolist() == [
        [3, 3, 1, 0],
        [0, 0, 0, 0],
        [1, 1, 0, 0],
    ]


def test_moves_name_the_hour_left_and_the_hour_entered(review):
    moved = hotspots.moved_flights(review, "NORTH", "sector")
    assert [(row.start.hour, row.moved, row.flight_id) for row in moved.itertuples()] == [
        (8, "out", "C"),
        (9, "in", "C"),
    ]


def test_places_are_ranked_by_excess(review):
    ranked = hotspots.ranked_places(hotspots.place_loads(review, airports=False))
    assert ranked[["place", "requested_excess", "requested_peak_pct"]].to_numpy().tolist() == [
        ["NORTH", 1, 150],
        ["SOUTH", 0, 20],
    ]


def test_timeline_marks_the_overloaded_entry(review):
    timeline = flights.timeline(review, review.flight_number("C")).query("sector != ''")
    assert [f"{time:%H:%M}" for time in timeline["entry"]] == ["08:55", "09:00"]
    assert timeline["overloaded_as_requested"].tolist() == [True, False]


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
    with pytest.raises(InputError, match="no longer has one row for each"):
        _ = Review(open_run(tmp_path)).flights


def test_a_map_may_span_the_date_line():
    ends = np.array([[170.0, 0], [-170, 0]])
    view = MapView(ends, 240, 100, outliers=0)
    assert view.positions(ends).tolist() == [[20, 50], [220, 50]]
    assert view.tracks(ends[None]).length == pytest.approx(200)
    assert view.outline(shapely.box(-179, -1, -178, 1)).area == pytest.approx(200)

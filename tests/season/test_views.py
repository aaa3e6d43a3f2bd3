"""The tables and charts that the viewer shows of a season."""

import pytest

import sectorwise as api
from airday.files.uploads import read_uploaded_season
from sectorwise_analysis.season import charts
from sectorwise_analysis.season.burdens import burden_by, counterpart, flights_by_displacement
from sectorwise_analysis.season.calendar import SeasonLoads, fullest_by_hour, worst_date
from sectorwise_analysis.season.coupling import airport_positions, knock_on
from sectorwise_analysis.season.review import SeasonReview
from tests.support.seasons import TINY, write_season

FRIDAYS = ["2024-05-10", "2024-05-17", "2024-05-24", "2024-05-31"]


def reviewed(folder, method="optimise", **tables):
    return SeasonReview(api.solve_season(write_season(folder, **tables), method=method))


def test_the_calendar_has_each_window_as_requested_and_allocated(tmp_path):
    loads = SeasonLoads(reviewed(tmp_path))
    assert loads.airports.to_numpy().tolist() == [["JFK", 4, 0], ["ORD", 0, 0]]
    windows = loads.windows(loads.limits_at("JFK")["departures per 60 min"])
    assert len(windows) == 61 * 24
    assert windows.query("requested > capacity")["date"].tolist() == FRIDAYS
    assert worst_date(windows) == FRIDAYS[0]
    friday = fullest_by_hour(windows, "allocated").query("date == '2024-05-10'")
    assert friday[["hour", "load"]].to_numpy().tolist() == [[14, 2], [15, 1]]
    cells = charts.calendar_chart(windows, "requested").data
    assert cells[cells["fullness"].str.startswith("Over")]["date"].tolist() == FRIDAYS


def test_a_landing_after_midnight_is_listed_on_the_next_date(tmp_path):
    loads = SeasonLoads(reviewed(tmp_path, series=("14:45,120", "14:45,600")))
    assert loads.series_at("ORD", "2024-05-10")["series_id"].tolist() == ["A"]
    saturday = loads.series_at("ORD", "2024-05-11")
    assert saturday.iloc[0, :4].tolist() == ["B", "arrival", "00:45", "01:00"]


@pytest.mark.parametrize("method", ["optimise", "by-airport"])
def test_a_limit_moves_flights_at_the_other_end(tmp_path, method):
    tables = {name: text.replace("ORD", "Nowhere") for name, text in TINY.items()}
    review = reviewed(tmp_path, method, **tables)
    pairs = knock_on(review)
    assert pairs.to_numpy().tolist() == [["JFK", "Nowhere", True, 1, 9, 135, 0, 135]]
    positions, unknown = airport_positions(review)
    assert (positions["airport"].tolist(), unknown) == (["BOS", "JFK"], ["Nowhere"])
    assert charts.coupling_map(pairs, positions, {"JFK"}) is None


def test_a_season_that_fits_has_nothing_to_tell(tmp_path):
    review = reviewed(tmp_path, limits=("60,2", "60,3"))
    assert knock_on(review).empty
    assert flights_by_displacement(review.run.allocation).empty


def test_burdens_and_the_run_to_compare_with(tmp_path):
    run = reviewed(tmp_path).run
    operators = burden_by(run.allocation, "operator")
    assert operators[["operator", "mean_displacement_min"]].to_numpy().tolist() == [
        ["XB", 15],
        ["XA", 0],
    ]
    wider, alone = (
        api.solve_season(run.season, method="by-airport", rules=api.SeasonRules(window_min=of))
        for of in (60, 30)
    )
    summaries = [run.summary, wider.summary, alone.summary]
    assert counterpart(run.summary, summaries) == alone.summary.run_id
    assert counterpart(wider.summary, summaries) is None


def test_a_bad_upload_is_refused_under_its_own_name():
    tables = TINY | {"series": TINY["series"].replace("14:45", "soon")}
    with pytest.raises(api.InputError, match=r"^series\.csv.*'soon'"):
        read_uploaded_season([(f"{name}.csv", text.encode()) for name, text in tables.items()])

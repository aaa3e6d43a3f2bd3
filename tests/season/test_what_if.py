"""What-ifs of a season."""

import numpy as np
import pytest

from airday.season.timetable import Timetable
from sectorwise import InputError, SeasonRules, check_season, read_season, solve_season, what_if
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.seasons import clock, random_tables, write_season, write_tables

NEW = {"series_id": "D", "operator": "XD", "origin": "JFK", "departure": "14:05", "block_min": 0}
NEW |= {"first_date": "2024-06-01", "last_date": "2024-06-30", "days": "5"}


@pytest.fixture(scope="module")
def season(tmp_path_factory):
    return read_season(write_season(tmp_path_factory.mktemp("summer")))


def test_one_more_movement_at_the_peak_saves_the_displacement(home, tmp_path):
    (tmp_path / "more.toml").write_text(
        '[[limit]]\nairport = "J*"\nstart_time = 14:00:00\nend_time = "15:00"\n'
        "last_date = 2024-05-31\nchange = 1\n"
    )
    folder = write_season(tmp_path / "summer")
    summary = sectorwise_json("season", "solve", folder, "--what-if", tmp_path / "more.toml")
    assert (summary["requested_overloads"], summary["cost"]["other"]) == (0, 0)
    assert summary["edits"][0]["matched"] == "1 limit: JFK departures per 60 min"
    assert "J* change 1" in sectorwise("runs").stdout


def test_series_are_added_and_dropped_with_their_turnarounds(season):
    assert check_season(what_if(season, {"series": [NEW]})).requested_overloads == 4 + 4
    fewer = what_if(season, {"drop": [{"operator": "XA", "destination": "B*"}]})
    assert (fewer.series["series_id"].tolist(), fewer.turnarounds) == (["A", "B", "IN"], None)
    moved = what_if(season, {"drop": [{"series_id": "B"}], "series": [NEW | {"series_id": "B"}]})
    assert solve_season(moved).summary.cost["other"] == 0


def test_a_new_limit_holds_beside_the_others(season):
    closure = {"airport": "BOS", "kind": "arrival", "per_min": 60, "capacity": 0}
    assert solve_season(what_if(season, {"limit": [closure]})).summary.refused_flights == 4


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("start", "end"), [(23 * 60 + 50, 20), (0, 23 * 60 + 45)])
def test_a_change_holds_in_its_times_dates_and_days_and_nowhere_else(tmp_path, start, end):
    season = read_season(write_tables(random_tables(1), tmp_path))
    entry = {"airport": "BBB", "kind": "departure", "change": 3, "days": "0004560"}
    entry |= {
        "start_time": clock(start),
        "end_time": clock(end),
    }
    entry |= {"first_date": "2024-02-23", "last_date": "2024-03-07"}
    old, new = (
        Timetable(of, SeasonRules()) for of in (season, what_if(season, {"limit": [entry]}))
    )
    limit, day, at = old.place_of(np.arange(len(old.capacity)))
    dates = day.astype("datetime64[D]")
    is_meant = (old.limits["airport"] + old.limits["kind"] == "BBBdeparture").to_numpy()[limit]
    is_meant &= (at - start) % 1440 < (end - start) % 1440
    is_meant &= (dates >= np.datetime64("2024-02-23")) & (dates <= np.datetime64("2024-03-07"))
    is_meant &= np.is_busday(dates, "Thu Fri Sat")
    assert (new.capacity - old.capacity == 3 * is_meant).all()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"capacity": []}, "there is no key 'capacity'"),
        ({"limit": [{"airport": "LGA", "change": 2}]}, "limit entry 1: no limit .* 'LGA'"),
        ({"limit": [{"airport": "JFK", "kind": "arrival", "set": 2}]}, "the kind 'arrival'"),
        ({"limit": [{"airport": "JFK"}]}, "one of set, scale and change"),
        ({"limit": [{"airport": "JFK", "set": 3, "start_time": "noon"}]}, "'noon' is not a time"),
        ({"series": [NEW | {"series_id": "A"}]}, "series entry 1: the season has that"),
        ({"series": [NEW | {"days": "8"}]}, "series entry 1, row 1: days"),
        ({"drop": [{"operator": "XB", "origin": "BOS"}]}, "no series matches all"),
        ({"drop": [{"series_id": "*"}]}, "has no rows"),
    ],
)
def test_a_bad_entry_is_named(season, changes, said):
    with pytest.raises(InputError, match=said):
        what_if(season, changes)


def test_an_entry_that_changes_nothing_is_warned_of(season):
    [warning] = what_if(season, {"limit": [{"airport": "JFK", "scale": 1.1}]}).warnings
    assert "changes nothing" in warning

"""A season on the command line, and its runs among a day's."""

import json
from pathlib import Path

import pandas as pd
import pytest

import sectorwise as api
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day
from tests.support.seasons import write_season

STORED = Path(__file__).parents[1] / "stored"
pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("home")]


@pytest.fixture
def season(tmp_path):
    return write_season(tmp_path / "summer", series=("B,XB", "=B,XB"))


def test_from_an_example_to_a_checked_allocation(tmp_path):
    sectorwise("season", "example", "--out", "summer", "--series", 100, cwd=tmp_path)
    assert "Overloaded times of day" in sectorwise("season", "check", tmp_path / "summer").stdout
    flags = "--out", "run", "--window", 45, "--no-priorities"
    said = sectorwise("season", "solve", "summer", *flags, cwd=tmp_path)
    assert "Allocate the series" in said.stderr
    for line in said.stdout.partition("Next:\n")[2].splitlines()[1:]:  # after `view`
        assert sectorwise(*line.split()[1:], cwd=tmp_path).stdout


def test_json_is_the_summary_and_check_gives_its_figures(season, tmp_path):
    summary = sectorwise_json("season", "solve", season, "--out", out := tmp_path / "run")
    assert summary == json.loads((out / "summary.json").read_text())
    checked = sectorwise_json("season", "check", season, out / "allocation.csv")
    assert checked == {name: summary[name] for name in checked}
    assert "\n'=B," in (out / "allocation.csv").read_text()


@pytest.mark.parametrize(
    ("row", "status", "said"),
    [
        ("=B,allocated,0", 3, "4 overloads"),
        ("=B,allocated,35", 2, "row 5: series '=B' is moved by 35 minutes, but may move from -30"),
        ("=B,allocated,7", 2, "in steps of 5"),
        ("", 2, "leaves out 1 of"),
        ("Z,refused,", 2, "has no series 'Z'"),
        ("=B,refused,", 0, "refuses 9 flights"),
    ],
)
def test_check_judges_an_allocation_made_elsewhere(season, tmp_path, row, status, said):
    others = "series_id,status,displacement_min\nA,allocated,0\nC,allocated,\nIN,allocated,0\n"
    (tmp_path / "mine.csv").write_text(others + row)
    ended = sectorwise("season", "check", season, tmp_path / "mine.csv", status=status)
    assert said in ended.stdout + ended.stderr


def test_the_commands_on_runs_take_a_seasons(season, tmp_path):
    day_run, narrow = api.solve(tiny_day()), api.SeasonRules(window_min=10)
    a, b = api.solve_season(season, rules=narrow), api.solve_season(season, name="as asked")
    listed = sectorwise("runs").stdout
    assert all(text in listed for text in (day_run.summary.run_id, a.summary.run_id, "as asked"))
    assert len(sectorwise_json("runs")["season_runs"]) == 2
    assert [run.folder for run in api.list_runs()] == [day_run.folder]

    assert "JFK" in sectorwise("explain").stdout
    assert "2024-05-31" in sectorwise("explain", b.folder, "--series", "=B").stdout
    own = sectorwise("explain", b.folder, "--operator", "XB").stdout
    assert "=B at 14:45: moved by 15" in own
    assert "XA" not in own
    compared = sectorwise_json("compare", a.folder, b.folder)
    assert [row["series_id"] for row in compared["series"]] == ["=B", "C"]
    assert compared["options"] == [{"option": "window", "a": 10, "b": 30}]

    sectorwise("export", b.folder, "--out", tmp_path / "all.xlsx")
    assert pd.read_excel(tmp_path / "all.xlsx")["series_id"].tolist() == ["=B"]
    api.export(b, tmp_path / "xa.parquet", operator="XA")
    assert pd.read_parquet(tmp_path / "xa.parquet")["series_id"].tolist() == ["A", "C", "IN"]
    sectorwise("remove", a.summary.run_id)
    assert api.remove_old_runs(0) == [b.summary.run_id, day_run.summary.run_id]
    assert not a.folder.exists()
    assert not b.folder.exists()


def test_what_does_not_apply_to_a_season_says_so(season, tmp_path):
    day_run, run = api.solve(tiny_day()).folder, api.solve_season(season).folder
    for arguments, said in (
        (("measures", run), "is of a season"),
        (("compare", run, day_run), "is of a day"),
        (("explain", run, "--flight", "A"), "--series"),
        (("explain", day_run, "--series", "A"), "--flight"),
        (("explain", run, "--series", "CC"), "The nearest is 'C'"),
        (("export", run, "--out", tmp_path / "map.geojson"), ".xlsx"),
    ):
        assert said in sectorwise(*arguments, status=2).stderr


def test_an_edited_run_is_refused_and_can_be_replaced(season, tmp_path):
    run = api.solve_season(season, out=tmp_path / "run")
    allocation = run.folder / "allocation.csv"
    allocation.write_text(allocation.read_text().replace(",15,", ",20,"))
    assert "allocation.csv has been changed" in sectorwise("explain", run.folder, status=2).stderr
    again = api.solve_season(season, out=run.folder)
    assert api.open_season_run(run.folder).allocation.equals(again.allocation)


def test_a_stored_run_of_format_1_opens():
    run = api.open_season_run(STORED / "season-format-1")
    assert run.season.season_id == run.summary.season_id
    assert api.check_season(run.season, run.allocation).cost == run.summary.cost
    assert api.explain(run, "B").nearest_free_departure == "15:00"


def test_a_runs_options_make_it_again(season):
    first = api.solve_season(season, rules=api.SeasonRules(window_min=10, priorities=False))
    again = sectorwise_json("season", "solve", season, "--options", first.folder)
    assert (again["options"], again["cost"]) == (first.summary.options, first.summary.cost)

"""A disk that fills, shown by a limit on the size of the command's files, and shared folders."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from airday.files.day_files import write_day
from airday.files.runs import record_seconds
from airday.system import failures
from airday.system.errors import SectorwiseError
from sectorwise import example_day, list_runs, open_run, solve
from tests.support.days import tiny_day
from tests.support.forks import forked

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("largest_file_bytes", [2000, 60_000])
def test_a_run_that_does_not_fit_leaves_the_earlier_one(home, tmp_path, largest_file_bytes):
    write_day(example_day(1000), tmp_path / "day", suffix=".csv")
    earlier = solve(tiny_day(), out=tmp_path / "run").summary.run_id
    command = ("solve", tmp_path / "day", "--out", tmp_path / "run")
    said = forked(*command, largest_file_bytes=largest_file_bytes, status=1).stderr
    assert "There is no room left to write" in said
    assert [run.summary.run_id for run in list_runs()] == [earlier]
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["day", "home", "run"]


def test_any_failure_on_a_full_disk_says_so(home, monkeypatch):
    error = SectorwiseError("Prefect did not start.")
    assert failures.explained(error) == "Prefect did not start."
    monkeypatch.setattr(failures, "NEARLY_FULL_MB", 10**12)
    assert f"The disk of {home} has" in failures.explained(error)


def test_old_drafts_of_killed_commands_are_cleared_away(tmp_path):
    old, recent = (tmp_path / f".{name}.0123abcd.sectorwise-draft" for name in ("old", "recent"))
    for draft in (old, recent):
        draft.mkdir()
    os.utime(old, (0, 0))
    solve(tiny_day(), out=tmp_path / "run")
    assert (old.exists(), recent.exists()) == (False, True)


def test_a_slow_command_does_not_touch_the_run_that_replaced_its_own(tmp_path):
    slow, later = (solve(tiny_day(), out=tmp_path) for _ in range(2))
    record_seconds(slow, {"total": 99})
    assert open_run(tmp_path).summary == later.summary


def test_two_studies_at_once_take_turns(shared_servers, tiny, tmp_path):
    few = ("--runs", 1, "--scenario", "infomap:1", "--draws", 5, "--out", tmp_path / "study")
    with ThreadPoolExecutor(2) as pool:
        said = [ended.stderr for ended in pool.map(lambda _: forked("study", tiny, *few), "ab")]
    assert sorted("that were finished before" in text for text in said) == [False, True]


@pytest.mark.parametrize("largest_file_bytes", [9_000, 100_000])
def test_a_workbook_that_does_not_fit_gets_a_message(tmp_path, largest_file_bytes):
    [run] = Path(__file__).parents[1].glob("stored/format-2/home/runs/*")
    command = ("export", run, "--out", tmp_path / "run.xlsx")
    said = forked(*command, largest_file_bytes=largest_file_bytes, status=1).stderr
    assert "There is no room left to write" in said
    assert "Exception ignored" not in said
    assert list(tmp_path.iterdir()) == []

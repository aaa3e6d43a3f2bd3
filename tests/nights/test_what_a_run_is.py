"""A run's versions, warnings, name and edits, and how long it is kept."""

import platform
import re
from datetime import UTC, datetime, timedelta

import pytest

import sectorwise
from airday.files.summary import is_what_if, title_of
from flows.planning import planning_run
from sectorwise import Aim, InputError, solve, what_if
from tests.support.commands import sectorwise as command
from tests.support.commands import sectorwise_json
from tests.support.days import tiny_day, write_tiny
from tests.support.weeks import usual_day


def test_a_run_records_its_versions_and_each_edit_with_what_it_matched():
    noon = datetime(2017, 9, 1, 12, tzinfo=UTC)
    changes = {
        "capacity": [{"location": "*TH", "change": 1, "end": noon}],
        "freedom": [{"origin": "EHAM", "max_late_min": 5}],
        "flights": {"pin": ["D"]},
    }
    run = solve(what_if(tiny_day(), changes), aim=Aim(now="2017-09-01T08:10Z"))
    summary = sectorwise.open_run(run.folder).summary
    assert [(edit["kind"], edit["matched"]) for edit in summary.edits] == [
        ("what-if", "2 limits: NORTH and SOUTH"),
        ("what-if", "2 flights"),
        ("what-if", "1 flight"),
        ("now", "1 flight gone and 0 dropped"),
    ]
    assert summary.edits[0]["entry"] == {"location": "*TH", "change": 1, "end": noon.isoformat()}
    assert title_of(summary) == "tiny + what-if (*TH change 1; EHAM max_late_min 5; 2 more)"
    assert is_what_if(summary)
    assert is_what_if(solve(run.day).summary)
    assert summary.versions["sectorwise"] == sectorwise.__version__
    assert summary.versions["python"] == platform.python_version()
    assert re.fullmatch(r"\d+\.\d+.*", summary.versions["cbc"])


def test_the_runs_of_a_sweep_are_told_apart(home):
    entries = ({"location": "NORTH", "set": limit} for limit in (3, 4))
    a, b = (solve(what_if(tiny_day(), {"capacity": [entry]})) for entry in entries)
    listed, compared = command("runs").stdout, command("compare", a.folder, b.folder).stdout
    for limit in (3, 4):
        assert f"NORTH set {limit}" in listed
        assert f"Edited: capacity location NORTH, set {limit} (1 limit: NORTH)" in compared


@pytest.mark.parametrize("start", ["08-31", "09-02"])
def test_capacities_of_the_next_or_the_last_day_are_warned_of_in_the_run(tmp_path, start):
    period = f"2017-{start}T00:00Z,2017-{start}T23:59Z"
    write_tiny(tmp_path, capacities=("2017-09-01T00:00Z,2017-09-02T00:00Z", period))
    [warning] = solve(sectorwise.read_day(tmp_path)).summary.warnings
    assert "few or none are limited" in warning


def made_days_ago(days, day, **options):
    class Then(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.now(zone) - timedelta(days=days)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planning_run, "datetime", Then)
        return solve(day, **options)


def test_old_runs_go_unless_a_kept_one_needs_them_or_they_hold_a_users_file(home):
    oldest = made_days_ago(12, usual_day(0))
    followed = made_days_ago(11, usual_day(1), aim=Aim(after=oldest.folder))
    noted = made_days_ago(11, tiny_day())
    (noted.folder / "notes.txt").touch()
    young = made_days_ago(9, usual_day(2), aim=Aim(after=followed.folder))
    runs = [oldest, followed, noted, young]

    dry = sectorwise_json("remove", "--older-than", "10", "--dry-run")
    assert dry["runs"] == [oldest.summary.run_id]
    assert dry["kept"][followed.summary.run_id] == f"Run {young.summary.run_id} needs it."
    assert "notes.txt" in dry["kept"][noted.summary.run_id]
    assert sectorwise.remove_old_runs(13) == []
    assert all(run.folder.exists() for run in runs)
    assert "Removed 1 run." in command("remove", "--older-than", "240h").stdout
    assert [run.folder.exists() for run in runs] == [False, True, True, True]


def test_a_bad_age_removes_nothing(home):
    run = solve(tiny_day())
    assert "such as 30" in command("remove", "--older-than", "old", status=2).stderr
    assert "Nothing was removed" in command("remove", run.folder, "--dry-run", status=2).stderr
    with pytest.raises(InputError, match="0 or more"):
        sectorwise.remove_old_runs(-1)
    assert run.folder.exists()

import json
import shutil

import pandas as pd
import pytest

from airday.files import runs
from sectorwise import InputError, check, list_runs, open_run, solve
from tests.support.days import tiny_day, tiny_frames

pytestmark = pytest.mark.usefixtures("home")


def test_folder_opens_anywhere(tmp_path, home):
    run = solve(tiny_day(), out=tmp_path / "run")
    shutil.copytree(run.folder, tmp_path / "copy")
    shutil.rmtree(home)
    copy = open_run(tmp_path / "copy")
    assert copy.summary == run.summary
    pd.testing.assert_frame_equal(copy.plan, run.plan)
    pd.testing.assert_frame_equal(copy.loads, run.loads)
    assert copy.day.day_id == run.summary.day_id


def test_runs_are_listed_with_or_without_out(tmp_path):
    made = [solve(tiny_day(), out=out).summary.run_id for out in (None, tmp_path / "a.b", None)]
    assert [run.summary.run_id for run in list_runs()] == made[::-1]
    assert open_run(made[1]).folder == tmp_path / "a.b"


def test_out_replaces_an_earlier_run(tmp_path):
    earlier = solve(tiny_day(), out=tmp_path / "run").summary.run_id
    later = solve(tmp_path / "run" / "day", out=tmp_path / "run").summary.run_id
    assert [run.summary.run_id for run in list_runs()] == [later]
    with pytest.raises(InputError, match="There is no run"):
        open_run(earlier)


@pytest.mark.parametrize("name", ["notes.txt", "summary.json"])
def test_out_refuses_any_other_folder(tmp_path, name):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / name).write_text("{}")
    with pytest.raises(InputError, match="left alone"):
        solve(tiny_day(), out=tmp_path / "mine")
    assert (tmp_path / "mine" / name).read_text() == "{}"


def test_out_refuses_a_run_that_the_user_has_added_to(tmp_path):
    solve(tiny_day(), out=tmp_path / "run")
    (tmp_path / "run" / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match=r"would delete notes\.txt"):
        solve(tiny_day(), out=tmp_path / "run")


def test_failed_write_leaves_the_earlier_run_whole(tmp_path, monkeypatch):
    earlier = solve(tiny_day(), out=tmp_path / "out" / "run")

    def disk_full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(runs, "write_files", disk_full)
    with pytest.raises(OSError, match="No space"):
        solve(tiny_day(), out=earlier.folder)
    assert open_run(earlier.folder).summary == earlier.summary
    assert list((tmp_path / "out").iterdir()) == [earlier.folder]


def test_ids_never_run_as_formulas_and_read_back_intact():
    ids = ["=1+1", "'=1+1", "@SUM(A1)", "-007"]
    day = tiny_day(flights=tiny_frames()["flights"].assign(flight_id=ids))
    folder = solve(day).folder
    cells = [line.split(",")[0] for line in (folder / "plan.csv").read_text().splitlines()[1:]]
    assert cells == ["'" + flight_id for flight_id in ids]
    assert open_run(folder).plan["flight_id"].tolist() == ids
    assert check(day, folder / "plan.csv").total_shift_min == 20


def test_run_from_a_newer_release_is_refused():
    path = solve(tiny_day()).folder / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 99}))
    with pytest.raises(InputError, match="newer Sectorwise"):
        open_run(path.parent)

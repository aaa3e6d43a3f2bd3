"""Two commands that write to one place at once, and the drafts of those that were killed."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest

from airday.system.folders import KeptAsideError, whole_file, whole_folder
from flows.admin import exporting
from flows.planning import planning_run
from sectorwise import InputError, export, list_runs, open_run, solve
from tests.support.days import tiny_day

pytestmark = pytest.mark.usefixtures("home")


def only_winner(work):
    """Both do the work at once. Returns what the one got, and the other's error."""
    with ThreadPoolExecutor(2) as pool:
        ends = [pool.submit(work, name) for name in "ab"]
    won, lost = sorted(ends, key=lambda end: end.exception() is not None)
    assert "Another command wrote" in str(lost.exception())
    return won.result(), lost.exception()


def after_both_came(real):
    both = Barrier(2, timeout=60)

    def wait(*arguments):
        both.wait()
        return real(*arguments)

    return wait


@pytest.mark.parametrize("has_earlier", [False, True])
def test_of_two_runs_one_gets_the_folder_and_the_other_is_kept(tmp_path, monkeypatch, has_earlier):
    out = tmp_path / "run"
    if has_earlier:
        solve(tiny_day(), out=out)
    monkeypatch.setattr(planning_run, "plan_table", after_both_came(planning_run.plan_table))
    run, error = only_winner(lambda _: solve(tiny_day(), out=out))
    assert open_run(out).summary.run_id == run.summary.run_id
    assert {listed.folder for listed in list_runs()} == {out, error.kept}


@pytest.mark.parametrize("is_checked", [False, True])
def test_of_two_new_folders_one_gets_the_name(tmp_path, is_checked):
    """Even if both have passed their last check."""
    wait = after_both_came(lambda: None)

    def write(name):
        with whole_folder(tmp_path / "day", wait if is_checked else None) as draft:
            (draft / name).touch()
        return name

    name, error = only_winner(write)
    assert isinstance(error, KeptAsideError)
    assert [file.name for file in (tmp_path / "day").iterdir()] == [name]


@pytest.mark.parametrize("has_hard_links", [True, False])
def test_of_two_new_exports_one_is_refused(tmp_path, monkeypatch, has_hard_links):
    def refuse(*_):
        raise PermissionError

    if not has_hard_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    run, out = solve(tiny_day()), tmp_path / "out" / "plan.parquet"
    write = after_both_came(exporting.FROM_FOLDER[".parquet"])
    monkeypatch.setitem(exporting.FROM_FOLDER, ".parquet", write)
    _, error = only_winner(lambda _: export(run, out))
    assert isinstance(error, InputError)
    assert [file.read_bytes()[:4] for file in out.parent.iterdir()] == [b"PAR1"]


def test_a_dead_commands_draft_is_cleared_and_a_living_ones_is_not(tmp_path):
    dies = """import os, pathlib, sys
from airday.system.folders import whole_file
with whole_file(pathlib.Path(sys.argv[1])) as draft:
    draft.write_text("half")
    os._exit(9)"""
    out = tmp_path / "out"
    with whole_file(out / "slow.xlsx") as living:
        living.touch()
        subprocess.run([sys.executable, "-c", dies, out / "killed.xlsx"], check=False)
        assert len(list(out.iterdir())) == 2
        export(solve(tiny_day()), out / "plan.parquet")
        assert set(out.iterdir()) == {living, out / "plan.parquet"}

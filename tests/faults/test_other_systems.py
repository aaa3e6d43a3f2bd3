"""What Windows does and Linux does not, acted out."""

import subprocess
import sys
from pathlib import Path

import pytest

from airday.system.processes import killed_after, start_detached
from flows.planning import planning_run
from sectorwise import SectorwiseError, export, list_runs, solve
from tests.support.days import tiny_day

pytestmark = pytest.mark.slow


def locked(monkeypatch, method, is_locked):
    """Windows moves no open file, and no folder that holds one."""
    real = getattr(Path, method)

    def refuse(source, target):
        if is_locked(source, target):
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    monkeypatch.setattr(Path, method, refuse)


def assert_both_are_whole(first, said):
    second = list_runs()[0]
    assert [run.summary.run_id for run in list_runs()[1:]] == [first.summary.run_id]
    assert f"kept in {second.folder}." in said
    assert second.plan.equals(list_runs()[1].plan)
    assert {*first.folder.parent.iterdir()} == {first.folder, second.folder}


def test_a_plan_is_kept_when_the_old_one_is_open_in_excel(home, tmp_path, monkeypatch):
    first = solve(tiny_day(), out=tmp_path / "runs" / "today")
    locked(monkeypatch, "rename", lambda source, _: source == first.folder)
    with pytest.raises(SectorwiseError, match=r"Access is denied.*Excel") as raised:
        solve(tiny_day(), out=first.folder)
    assert_both_are_whole(first, str(raised.value))


def test_a_plan_is_kept_when_its_place_is_taken_while_solving(home, tmp_path, monkeypatch):
    first, real = solve(tiny_day(), out=tmp_path / "runs" / "today"), planning_run.plan_table

    def open_in_excel(*arguments):
        (first.folder / "~$plan.csv").touch()
        return real(*arguments)

    monkeypatch.setattr(planning_run, "plan_table", open_in_excel)
    with pytest.raises(SectorwiseError, match=r"would delete ~\$plan.csv") as raised:
        solve(tiny_day(), out=first.folder)
    assert_both_are_whole(first, str(raised.value))


def test_an_open_export_is_named_and_left_as_it_was(tmp_path, monkeypatch):
    run, book = solve(tiny_day()), tmp_path / "plan.xlsx"
    book.write_text("open")
    locked(monkeypatch, "replace", lambda _, target: target == book)
    with pytest.raises(PermissionError, match=r"Excel, close it first: '.*plan.xlsx'"):
        export(run, book, replace=True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["open"]


@pytest.mark.skipif(sys.platform == "win32", reason="stands a shell script in for the launcher")
@pytest.mark.skipif(sys.prefix == sys.base_prefix, reason="needs a venv")
def test_a_venvs_launcher_is_passed_by(tmp_path, monkeypatch):
    """So the id that is killed is the worker's own, and the worker still has the venv."""
    launcher = tmp_path / "bin" / "python"
    launcher.parent.mkdir()
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    (tmp_path / "pyvenv.cfg").write_bytes(Path(sys.prefix, "pyvenv.cfg").read_bytes())
    monkeypatch.setattr(sys, "executable", str(launcher))
    monkeypatch.setattr("airday.system.processes.HAS_VENV_LAUNCHER", True)
    command = [sys.executable, "-c", "import os, sys; print(os.getpid(), sys.prefix)"]
    with killed_after(start_detached(command, stdout=subprocess.PIPE)) as process:
        assert process.stdout.read().decode().strip() == f"{process.pid} {tmp_path}"

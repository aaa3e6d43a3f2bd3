import importlib
import os
import random
import shutil
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

import psutil
import pulp
import pytest

from sectorwise import Search, SectorwiseError, solve
from solver.core.cbc import Outcome, run_cbc
from solver.core.cbc_program import cbc_program
from solver.core.deadline import Deadline
from tests.support.commands import wait_until
from tests.support.days import tiny_day


def market_split(rows):
    """A kind of model that takes branch and bound hours from five rows on."""
    model, draw = pulp.LpProblem("split"), random.Random(1)
    takes = [model.add_variable(f"x{n}", cat=pulp.LpBinary) for n in range(10 * rows)]
    misses = [model.add_variable(f"m{n}", 0) for n in range(rows)]
    for miss in misses:
        weights = [draw.randint(1, 99) for _ in takes]
        model += pulp.lpDot(weights, takes) + miss == sum(weights) // 2
    model += pulp.lpSum(misses)
    return model


def running_cbc():
    return [child for child in psutil.Process().children() if child.name().startswith("cbc")]


def test_solves_in_a_folder_with_spaces(tmp_path, monkeypatch):
    (tmp_path / "é t é").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "é t é"))
    model = market_split(1)
    assert run_cbc(model, 1e9, 10_000, Deadline()) is Outcome.OPTIMAL
    assert model.valid(1e-6)


def test_search_cut_short_is_not_called_optimal():
    assert run_cbc(market_split(6), 1e9, 20, Deadline()) is Outcome.FEASIBLE


def test_cancelled_deadline_ends_the_process():
    deadline = Deadline()
    threading.Thread(target=lambda: wait_until(running_cbc) and deadline.cancel()).start()
    assert run_cbc(market_split(6), 1e9, 10**9, deadline) is Outcome.NOTHING
    assert running_cbc() == []


def test_crash_is_reported():
    threading.Thread(target=lambda: wait_until(running_cbc)[0].kill()).start()
    with pytest.raises(SectorwiseError, match=r"CBC ended with status .* and no answer"):
        run_cbc(market_split(6), 1e9, 10**9, Deadline())


@pytest.mark.skipif(sys.platform == "win32", reason="stands a shell script in for CBC")
def test_a_hung_cbc_is_ended_and_the_day_still_gets_a_plan(tmp_path, monkeypatch):
    hung = tmp_path / "cbc"
    hung.write_text("#!/bin/sh\nexec sleep 600\n")
    hung.chmod(0o755)
    monkeypatch.setenv("SECTORWISE_CBC", str(hung))
    monkeypatch.setattr("solver.core.cbc.PATIENCE_S", 0.2)
    assert solve(tiny_day()).feasible


@pytest.fixture
def apple_silicon(tmp_path, monkeypatch):
    """With a folder that is all of the path, and the first place for imports."""
    monkeypatch.setattr("solver.core.cbc_program.sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr("platform.machine", lambda: "arm64")
    monkeypatch.delenv("SECTORWISE_CBC", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "cbcbox", None)
    return tmp_path


@pytest.mark.skipif(sys.platform != "linux", reason="stands PuLP's CBC in for the others")
def test_apple_silicon_gets_another_cbc_than_the_one_for_intel(apple_silicon):
    with pytest.raises(SectorwiseError, match=r"No CBC was found.*pip install cbcbox"):
        cbc_program()
    on_path = shutil.copy(pulp.PULP_CBC_CMD.pulp_cbc_path, apple_silicon / "cbc")
    assert cbc_program() == (str(on_path), "on the path")
    assert solve(tiny_day(), search=Search(gap=0)).summary.gap == 0

    boxed = shutil.copy(on_path, apple_silicon / "boxed")
    (apple_silicon / "cbcbox.py").write_text(f"def cbc_bin_path(): return {str(boxed)!r}")
    del sys.modules["cbcbox"]
    importlib.invalidate_caches()
    assert cbc_program() == (str(boxed), "from cbcbox")


def test_the_setting_wins_and_is_never_passed_over(tmp_path, monkeypatch):
    own = shutil.copy(cbc_program().path, tmp_path / Path(cbc_program().path).name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SECTORWISE_CBC", f".{os.sep}{own.name}")
    assert cbc_program() == (str(own), "named in SECTORWISE_CBC")
    own.unlink()
    with pytest.raises(SectorwiseError, match=r"SECTORWISE_CBC is .* not a program"):
        run_cbc(market_split(1), 1e9, 10, Deadline())


@pytest.mark.skipif(sys.platform == "win32", reason="relies on a file's mode")
def test_a_cbc_for_another_processor_is_named(tmp_path, monkeypatch):
    (tmp_path / "cbc").write_bytes(b"\xcf\xfa\xed\xfe")
    (tmp_path / "cbc").chmod(0o755)
    monkeypatch.setenv("SECTORWISE_CBC", str(tmp_path / "cbc"))
    with pytest.raises(SectorwiseError, match=r"Cannot start the CBC at .*cbc .*Exec format"):
        run_cbc(market_split(1), 1e9, 10, Deadline())

import random
import sys
import tempfile
import threading

import psutil
import pulp
import pytest

from sectorwise import SectorwiseError, solve
from solver.cbc import Outcome, run_cbc
from solver.deadline import Deadline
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
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", str(hung))
    monkeypatch.setattr("solver.cbc.PATIENCE_S", 0.2)
    assert solve(tiny_day()).feasible

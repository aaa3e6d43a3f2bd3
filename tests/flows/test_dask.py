"""A real Dask scheduler with two workers, each in a folder of its own."""

import sys
from contextlib import ExitStack

import pytest
from distributed import Client

from airday.system.processes import free_port
from flows.runtime.prefect_servers import QUIET
from sectorwise import (
    Clustering,
    Experiment,
    Pipeline,
    Sampling,
    SectorwiseError,
    example_day,
    example_season,
    plan,
    plan_season,
    study,
)
from tests.support.commands import wait_until
from tests.support.processes import background

DAY = example_day(500, seed=3)
SMALL_CLUSTERS = Clustering(min_cluster=40)
DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


pytestmark = pytest.mark.usefixtures("shared_servers")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    worker = ["worker", address, "--nthreads", 1, "--no-nanny"]
    with ExitStack() as stack:
        for arguments in (["scheduler", "--port", port], worker, worker):
            folder = tmp_path_factory.mktemp("dask")
            homes = {"SECTORWISE_HOME": folder / "home", "PREFECT_HOME": folder}
            stack.enter_context(
                background([*DASK, *arguments, *LOOPBACK], folder / "log", folder, **homes, **QUIET)
            )
        client = stack.enter_context(Client(address, timeout=60, set_as_default=False))
        client.wait_for_workers(2, timeout=60)
        yield client


@pytest.mark.thorough
def test_a_study_on_dask_equals_the_local_one(dask, tmp_path):
    options = {"experiment": Experiment(runs=3, scenarios=("infomap:1",)), "min_cluster": 40}
    options["sampling"] = Sampling(draws=10)
    local = study(DAY, out=tmp_path / "local", **options).runs
    remote = study(DAY, out=tmp_path / "dask", dask=dask.scheduler.address, **options).runs
    untimed = [name for name in local if not name.endswith("_s")]
    assert remote[untimed].equals(local[untimed])
    ran = dask.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(ran.values()) == 1 + 1 + 3  # the day is handed over once, then the baseline and runs


def test_the_plan_equals_the_local_one_and_survives_the_loss_of_a_worker(dask):
    def die_on_the_next_cluster():
        import os

        from solver.core import relaxation

        relaxation.Relaxation.optimise = lambda *_: os._exit(1)

    local = plan(DAY, clustering=SMALL_CLUSTERS)
    on_dask = Pipeline(dask=dask.scheduler.address)
    assert plan(DAY, clustering=SMALL_CLUSTERS, pipeline=on_dask).plan.equals(local.plan)

    victim, survivor = dask.nthreads()
    dask.run(die_on_the_next_cluster, workers=[victim])
    for _ in range(5):  # the scheduler is free to give the victim no task
        assert plan(DAY, clustering=SMALL_CLUSTERS, pipeline=on_dask).plan.equals(local.plan)
        if list(dask.nthreads()) == [survivor]:
            break
    wait_until(lambda: list(dask.nthreads()) == [survivor], 5)


def test_an_unreachable_scheduler_gets_a_message(monkeypatch):
    monkeypatch.setattr("flows.runtime.workers.CONNECT_PATIENCE_S", 1)
    with pytest.raises(SectorwiseError, match=r"Cannot reach Dask at tcp://127\.0\.0\.1"):
        plan(DAY, pipeline=Pipeline(dask=f"tcp://127.0.0.1:{free_port()}"))


@pytest.mark.thorough
def test_a_season_on_dask_equals_the_local_one(dask):
    season = example_season(600)
    before = sum(dask.run(lambda dask_worker: dask_worker.state.executed_count).values())
    remote = plan_season(season, min_cluster=10, dask=dask.scheduler.address)
    assert remote.allocation.equals(plan_season(season, min_cluster=10).allocation)
    assert sum(dask.run(lambda dask_worker: dask_worker.state.executed_count).values()) > before + 2

"""The deployed flows, on the real Prefect and Neo4j."""

import os
import re
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from airday.files.day_files import write_day
from airday.files.inbox import Inbox
from airday.system.errors import PassingError
from flows import tasks
from sectorwise import Aim, Experiment, Pipeline, Rules, Sampling, list_runs
from tests.support.changing_day import changing_day
from tests.support.commands import COMMAND, processes_in, sectorwise, wait_until
from tests.support.days import write_tiny
from tests.support.processes import background

ROOT = Path(__file__).parents[2]


@pytest.fixture
def deployments(graph, prefect_url, monkeypatch):
    from prefect import settings

    from flows import deployments

    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    for name in ("run_pipeline", "write_back_again"):
        monkeypatch.setattr(
            deployments, name, getattr(deployments, name).with_options(retry_delay_seconds=0.1)
        )
    with settings.temporary_settings({settings.PREFECT_API_URL: prefect_url}):
        yield deployments


def found(url, what, **filters):
    return httpx.post(f"{url}/{what}/filter", json=filters).json()


@contextmanager
def failing(owner, name, times):
    calls, original = [], getattr(owner, name)

    def unsteady(*arguments):
        calls.append(name)
        if len(calls) <= times:
            raise PassingError("The graph is restarting.")
        return original(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, unsteady)
        yield calls


def test_rounds_plan_what_is_new_or_changed_and_a_bad_day_fails_alone(
    deployments, prefect_url, tmp_path
):
    def outcomes(settle_s=0, **options):
        done = deployments.plan_inbox(str(tmp_path), settle_s, **options)
        return [outcome.split()[0].rstrip(",") for outcome in done.values()]

    write_tiny(tmp_path / "bad", flights=(",R4,", ",R9,"))
    write_tiny(tmp_path / "good")
    (write_tiny(tmp_path / "partly") / "airports.csv.part").touch()
    assert outcomes(settle_s=600) == ["still"] * 3
    assert outcomes() == ["refused", "planned", "still"]
    [bad] = found(prefect_url, "flow_runs", flow_runs={"name": {"like_": "Plan bad at"}})
    assert "flights.csv, row 5: unknown route_id 'R9'" in bad["state"]["message"]
    assert bad["run_count"] == 1

    write_tiny(tmp_path / "good")
    assert outcomes() == ["refused", "saved", "still"]
    shutil.make_archive(tmp_path / "zipped", "zip", tmp_path / "good")
    write_tiny(tmp_path / "good", capacities=(",2\n", ",3\n"))
    assert outcomes() == ["refused", "planned", "still", "planned"]
    shutil.rmtree(tmp_path / "partly")
    (tmp_path / "zipped.zip").unlink()
    assert outcomes(pipeline=Pipeline(workers=1)) == ["refused", "unchanged"]
    assert outcomes(pipeline=Pipeline(reconcile=False)) == ["refused", "planned"]
    with Inbox(tmp_path, "", 0).round():
        assert outcomes() == []


@pytest.mark.parametrize("step", ["ingest_requests", "ingest_day", "write_run"])
def test_a_passing_fault_is_retried_and_gives_one_run(deployments, graph, tiny, step):
    before = len(list_runs())
    with failing(tasks, step, times=1) as calls:
        run_id = deployments.plan_one_day(str(tiny))
    assert len(calls) == (2 if step == "ingest_requests" else 1)
    assert len(list_runs()) == before + 1
    assert graph.value("MATCH (:Flight)-->(r:Run {run_id: $id}) RETURN count(*)", id=run_id) == 4


def test_a_round_plans_with_its_objective_prices_and_transfers(deployments, tmp_path):
    write_day(changing_day(), tmp_path / "day")
    rules, aim = Rules(transfers=False, delay_cost=40), Aim(objective="cost")
    deployments.plan_inbox(str(tmp_path), 0, rules=rules, aim=aim)
    summary = list_runs()[0].summary
    assert (summary.cost_eur, summary.lower_bound, summary.broken_transfers) == (200, 200, 1)


def test_a_study_on_demand(deployments, tiny, tmp_path):
    few = Experiment(runs=1, scenarios=("infomap:1",))
    report = deployments.study_one_day(str(tiny), str(tmp_path / "study"), few, Sampling(draws=5))
    assert "findings on this day" in Path(report).read_text(encoding="utf-8")


def test_a_schedule_fires_on_a_server_of_its_own(graph, home, tmp_path):
    inbox, log = write_tiny(tmp_path / "inbox" / "friday").parent, tmp_path / "serve.log"
    serve = [
        *COMMAND,
        "serve",
        "--inbox",
        inbox,
        "--interval",
        15,
        "--settle",
        1,
        "--turnaround",
        0,
    ]
    password = graph.address.password
    with background(serve, log, NEO4J_URI=graph.address.uri, NEO4J_PASSWORD=password) as process:
        url = wait_until(lambda: re.search(r"PREFECT_API_URL=(\S+)\)", log.read_text()))[1]
        wait_until(lambda: "friday: " in log.read_text() or process.poll() is not None, 300)
        [run] = list_runs()
        assert run.summary.total_shift_min == 10
        assert (
            graph.value("MATCH (r:Run {run_id: $id}) RETURN r.changed", id=run.summary.run_id) == 1
        )

        assert sorted(d["name"] for d in found(url, "deployments")) == [
            "on-demand",
            "on-demand",
            "scheduled",
        ]
        [planned] = found(url, "flow_runs", flow_runs={"name": {"like_": "Plan friday at"}})
        of_it = {"flow_run_id": {"any_": [planned["id"]]}}
        assert "Total shift  10 min" in found(url, "artifacts", artifacts=of_it)[0]["data"]
        wait_until(lambda: "Total shift" in str(found(url, "logs", logs=of_it)))
        everything = [
            found(url, what) for what in ("flow_runs", "logs", "deployments", "artifacts")
        ]
        assert password not in str(everything) + log.read_text()
        assert "<html" in httpx.get(url.removesuffix("/api"), follow_redirects=True).text
        process.terminate()
        process.wait(60)
    assert "Traceback" not in log.read_text()
    wait_until(lambda: not processes_in(home))


def test_a_bad_schedule_is_refused(tmp_path):
    said = sectorwise("serve", "--inbox", tmp_path, "--cron", "at two", status=2).stderr
    assert "The cron schedule 'at two' is not valid" in said


def test_prefect_yaml_deploys_to_a_work_pool(prefect_url, tmp_path):
    httpx.post(
        f"{prefect_url}/work_pools/", json={"name": "team", "type": "process"}
    ).raise_for_status()
    shutil.copy(ROOT / "prefect.yaml", tmp_path)
    deploy = [sys.executable, "-m", "prefect", "--no-prompt", "deploy", "--all"]
    settings = {"SECTORWISE_WORK_POOL": "team", "SECTORWISE_INBOX": tmp_path, "DO_NOT_TRACK": 1}
    with background(
        deploy, tmp_path / "log", tmp_path, PREFECT_API_URL=prefect_url, **settings
    ) as process:
        assert process.wait(120) == 0, (tmp_path / "log").read_text()
    deployed = found(prefect_url, "deployments", work_pools={"name": {"any_": ["team"]}})
    [scheduled] = [deployment for deployment in deployed if deployment["schedules"]]
    assert (len(deployed), scheduled["parameters"]) == (3, {"inbox": os.fspath(tmp_path)})

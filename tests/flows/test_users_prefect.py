"""Prefect's own settings choose the server, and a user's flow gets subflows."""

import os
from contextlib import contextmanager

import httpx
import pytest

import sectorwise
from airday.system.processes import free_port
from flows.runtime.orchestrator import starting_prefect
from flows.runtime.prefect_servers import QUIET
from flows.runtime.prefect_settings import own_api_url
from sectorwise import Experiment, InputError, Sampling, SectorwiseError
from tests.support.commands import processes_in, sectorwise_json
from tests.support.days import tiny_day

PROFILE = 'active = "team"\n[profiles.team]\nPREFECT_API_URL = "%s"\n'
FILES = {
    "profiles.toml": PROFILE,
    "prefect.toml": '[api]\nurl = "%s"\n',
    "pyproject.toml": '[tool.prefect.api]\nurl = "%s"\n',
    ".env": "PREFECT_API_URL=%s\n",
}


@pytest.fixture(autouse=True)
def _in_a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PREFECT_PROFILES_PATH", str(tmp_path / "profiles.toml"))


def flow_runs(url, **filters):
    return httpx.post(f"{url}/flow_runs/filter", json={"flow_runs": filters}).json()


@contextmanager
def temporarily_at(url):
    from prefect import settings

    with settings.temporary_settings({settings.PREFECT_API_URL: url}):
        yield


def url_in_use():
    with starting_prefect() as connect:
        connect()
        from prefect import get_client

        return str(get_client(sync_client=True).api_url).rstrip("/")


@pytest.mark.parametrize("name", FILES)
def test_a_file_of_settings_names_the_server(prefect_url, tmp_path, name):
    (tmp_path / name).write_text(FILES[name] % prefect_url)
    assert url_in_use() == prefect_url


def test_temporary_settings_beat_the_environment(prefect_url, monkeypatch):
    monkeypatch.setenv("PREFECT_API_URL", f"http://127.0.0.1:{free_port()}/api")
    with temporarily_at(prefect_url):
        assert url_in_use() == prefect_url


def test_a_new_process_finds_the_profiles_server(graph, prefect_url, tiny, tmp_path):
    (tmp_path / "profiles.toml").write_text(PROFILE % prefect_url)
    run_id = sectorwise_json("plan", tiny, afresh=True)["run_id"]
    [flow_run] = flow_runs(prefect_url, name={"like_": run_id})
    assert flow_run["state_type"] == "COMPLETED"
    assert not processes_in(graph.address.log.parents[2] / "prefect")


def test_plan_and_study_are_subflows_even_when_their_parent_is_retried(
    graph, prefect_url, tmp_path, monkeypatch
):
    from prefect import flow, runtime
    from prefect.logging.handlers import APILogWorker

    for name in QUIET:
        monkeypatch.delenv(name, raising=False)
    parents = []

    @flow(retries=1)
    def users_flow():
        parents.append(runtime.flow_run.id)
        run = sectorwise.plan(tiny_day())
        assert runtime.flow_run.run_count == 2, "the first try fails after its plan"
        few = Experiment(runs=1, scenarios=("infomap:1",))
        sectorwise.study(tiny_day(), out=tmp_path / "s", experiment=few, sampling=Sampling(draws=5))
        return run

    with temporarily_at(prefect_url):
        assert users_flow().summary.total_shift_min == 20
    APILogWorker.drain_all()  # or it would try at exit, when the server has gone
    children = flow_runs(prefect_url, parent_flow_run_id={"any_": parents[:1]})
    assert sorted(("-study-" in child["name"], child["state_type"]) for child in children) == [
        (False, "COMPLETED"),
        (False, "COMPLETED"),
        (True, "COMPLETED"),
    ]
    assert not QUIET.keys() & os.environ.keys(), "the user's own logging is left alone"


def test_a_server_that_is_down_gets_its_reason_and_a_way_round(tmp_path, monkeypatch):
    (tmp_path / "profiles.toml").write_text(PROFILE % f"http://me:secret@127.0.0.1:{free_port()}")
    monkeypatch.setenv("PREFECT_CLIENT_MAX_RETRIES", "0")
    with pytest.raises(SectorwiseError, match=r"refused.*PREFECT_API_URL empty") as raised:
        url_in_use()
    assert "secret" not in str(raised.value)
    monkeypatch.setenv("PREFECT_API_URL", "")
    assert own_api_url() is None


def test_settings_that_cannot_be_read_get_a_message(tmp_path):
    (tmp_path / "prefect.toml").write_text("[api")
    with pytest.raises(InputError, match=r"prefect\.toml: invalid TOML"):
        url_in_use()

"""docker-compose.yml, with its commands, settings and health checks run as local processes."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import yaml

from airday.system.processes import free_port
from tests.support.commands import sectorwise, sectorwise_json, wait_until
from tests.support.days import write_tiny
from tests.support.processes import background

ROOT = Path(__file__).parents[1]
TEXT = (ROOT / "docker-compose.yml").read_text(encoding="utf-8")
SERVICES = yaml.safe_load(TEXT)["services"]
CHOSEN = {
    "NEO4J_PASSWORD": "graph secret",
    "PREFECT_PASSWORD": "flows",
    "SECTORWISE_CRON": "* * * * *",
    "SECTORWISE_ALLOWED_HOSTS": "localhost",
}


def test_nothing_is_open_to_the_network_or_has_a_default_password():
    ports = [port for service in SERVICES.values() for port in service.get("ports", ())]
    assert {port.partition(":")[0] for port in ports} == {"127.0.0.1"}
    assert set(re.findall(r"\$\{\w+PASSWORD(..)", TEXT)) == {":?"}
    assert SERVICES["viewer"]["environment"]["SECTORWISE_ALLOWED_HOSTS"].endswith(":-localhost}")
    assert all(service["healthcheck"]["test"] for service in SERVICES.values())
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == [
        "sectorwise"
    ]


@pytest.mark.services
@pytest.mark.thorough
def test_the_services_plan_a_day_from_the_inbox(tmp_path):
    write_tiny(tmp_path / "inbox" / "friday")
    text = re.sub(r"\$\{(\w+):[^}]*\}", lambda found: CHOSEN[found[1]], TEXT)
    text = re.sub(r"0\.0\.0\.0|(?<=//)(neo4j|prefect|dask-scheduler)(?=:)", "127.0.0.1", text)
    for port in ("7687", "4200", "8080", "8501"):
        text = text.replace(port, str(free_port()))
    services = {
        name: s for name, s in yaml.safe_load(text)["services"].items() if "profiles" not in s
    }
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def settings(service):
        volume = tmp_path / service["volumes"][0].partition(":")[0]
        variables = service["environment"] | {"SECTORWISE_HOME": "/data", "PATH": path}
        return {name: re.sub("^/data", str(volume), value) for name, value in variables.items()}

    def is_healthy(service):
        check = [sys.executable, *service["healthcheck"]["test"][2:]]
        return subprocess.run(check, capture_output=True).returncode == 0

    with ExitStack() as stack:
        for name, service in services.items():
            for needed in service.get("depends_on", ()):
                wait_until(lambda needed=needed: is_healthy(services[needed]))
            command = [
                tmp_path / "inbox" if word == "/inbox" else word for word in service["command"]
            ]
            stack.enter_context(background(command, tmp_path / f"{name}.log", **settings(service)))
        wait_until(lambda: "friday: planned" in (tmp_path / "deployments.log").read_text(), 300)
        assert all(map(is_healthy, services.values()))

        viewer = f"http://127.0.0.1:{services['viewer']['command'][-1]}"
        assert httpx.get(viewer, headers={"Host": "other.test"}).status_code == 403

        client = settings(services["viewer"])
        assert len(sectorwise_json("query", "most-shifted", **client)["rows"]) == 2
        wrong = sectorwise("query", "hotspots", status=1, **client | {"NEO4J_PASSWORD": "a guess"})
        assert "refused the sign-in" in wrong.stderr
    assert not any(CHOSEN["NEO4J_PASSWORD"] in log.read_text() for log in tmp_path.glob("*.log"))

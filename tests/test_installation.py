"""Install the product as a user would, away from the checkout and with no Java on the path."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.browser import chromium, running_viewer

pytestmark = pytest.mark.installation
ROOT = Path(__file__).parents[1]


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


def git_url(_):
    """Of the last commit."""
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_demo_query_and_view(source, tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's données"
    folder.mkdir()
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    for name in ("PYTHONPATH", "JAVA_HOME", "JAVA_TOOL_OPTIONS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("SECTORWISE_HOME", str(folder / "hôme"))
    monkeypatch.chdir(folder)
    run(sys.executable, "-m", "venv", folder / "venv", cwd=folder)
    install = ("-m", "pip", "install", "--no-compile", "--constraint", ROOT / "constraints.txt")
    run(scripts / "python", *install, source(tmp_path), cwd=folder)

    with chromium() as browser:
        monkeypatch.setenv("PATH", str(scripts))
        summary = json.loads(run("sectorwise", "demo", "--out", "à b", "--json", cwd=folder))
        assert (summary["flights"], summary["overloads"]) == (3000, 0)
        found = json.loads(run("sectorwise", "query", "most-shifted", "--json", cwd=folder))
        assert len(found["rows"]) == 20
        with running_viewer({}, python=str(scripts / "python")) as viewer:
            page = browser.new_page()
            page.goto(f"{viewer}/map")
            expect(page.locator(".sheet .sector").last).to_be_visible(timeout=120_000)
            assert summary["run_id"] in page.url

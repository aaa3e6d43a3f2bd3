import json
import re
import subprocess
import sys
from importlib.metadata import version

import pytest

from airday.system.processes import free_port
from scripts.doc_examples import blocks_of
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import write_tiny
from tests.support.shown_outputs import ROOT, assert_shown

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("home")]


def test_solve_prints_its_summary_and_starts_no_service(tiny, tmp_path, home):
    summary = sectorwise_json("solve", tiny, "--out", tmp_path / "run", "--turnaround", 0)
    stored = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert summary == stored
    assert (summary["total_shift_min"], summary["options"]["turnaround"]) == (10, 0)
    assert summary["links"] is summary["clusters"] is summary["overloads_before_reconcile"] is None
    assert [entry.name for entry in home.iterdir()] == ["runs"]
    assert summary["run_id"] in sectorwise("runs").stdout


def test_the_commands_that_solve_suggests_work(tiny, tmp_path):
    done = sectorwise("solve", tiny, "--out", "run", "--turnaround", 0, cwd=tmp_path, afresh=True)
    assert "1 requested, 0 planned" in done.stdout
    assert "Read the day" in done.stderr
    view, *suggested = done.stdout.partition("Next:\n")[2].splitlines()
    assert view.split() == ["sectorwise", "view"]
    outputs = [sectorwise(*line.split()[1:], cwd=tmp_path).stdout for line in suggested]
    assert "The plan has 0 overloads" in outputs[1]


def test_overloads_left_give_status_3_and_are_listed(tmp_path):
    day = write_tiny(tmp_path / "day", capacities=(",2\n", ",0\n"))
    done = sectorwise("solve", day, "--out", tmp_path / "run", status=3)
    assert "NORTH is overloaded from 08:00 to 09:00 (peak 2, limit 0)" in done.stdout
    assert sectorwise_json("check", day, tmp_path / "run" / "plan.csv", status=3)["excess"] == 2


def test_check_of_a_day_alone_reports_and_warns_but_succeeds(tmp_path):
    done = sectorwise("check", write_tiny(tmp_path, capacities=("SOUTH", "SOUHT")), "--json")
    assert json.loads(done.stdout)["overloads"] == 1
    assert "Warning" in done.stderr


def test_bad_table_is_refused_before_any_service_starts(tmp_path, home):
    done = sectorwise(
        "plan", write_tiny(tmp_path / "day", flights=("R4", "R9")), "--json", status=2
    )
    assert "flights.csv, row 5: unknown route_id 'R9'" in done.stderr
    assert (done.stdout, home.exists()) == ("", False)


@pytest.mark.parametrize(
    "option",
    [
        "--criterion=6",
        "--window=-1",
        "--gap=nan",
        "--time-limit=0",
        "--workers=0",
        "--seed=-1",
        "--clustering=leiden",
    ],
)
def test_bad_option(tiny, option):
    assert option.partition("=")[2] in sectorwise("plan", tiny, option, status=2).stderr


def test_example_writes_a_day_and_never_over_other_files(tmp_path):
    made = sectorwise_json("example", "--out", tmp_path / "day", "--flights", 150)
    sectorwise("example", "--out", tmp_path / "day", status=2)
    assert sectorwise_json("check", tmp_path / "day")["day_id"] == made["day_id"]


def test_simulate_takes_any_plan_and_a_delay_file(tiny, tmp_path):
    (tmp_path / "delays.csv").write_text("delay_min\n20\n")
    arguments = ("simulate", tiny, tiny / "flights.csv", "--delays", tmp_path / "delays.csv")
    result = sectorwise_json(*arguments, "--reactionary", "--draws", 5)
    assert (result["strategic"]["sector_overloads"], result["strategic"]["mean_excess_pct"]) == (
        1,
        50,
    )
    assert (result["tactical"]["sector_overloads"], result["actual"]) == (0, None)
    assert result["knock_on"]["knock_on_min"] == 20
    assert "The day has no actual times" in sectorwise(*arguments).stdout


def test_study_refuses_an_unknown_scenario(tiny):
    assert "infomap:1" in sectorwise("study", tiny, "--scenario", "leiden:1", status=2).stderr


def test_help_imports_nothing_heavy():
    code = (
        "import sys, sectorwise.cli.main; print({'numpy', 'prefect', 'neo4j'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_demo_prints_its_run_and_nothing_but_progress_beside_it(shared_servers, graph):
    own = {"NEO4J_URI": graph.address.uri, "NEO4J_PASSWORD": graph.address.password}
    done = sectorwise("demo", afresh=True, **own)
    assert "example-3000-0-real-limits-costs-transfers" in done.stdout
    assert re.search(r"Overloads +\d+ requested, 0 planned", done.stdout)
    [demo] = [block for block in blocks_of(ROOT / "README.md") if "make demo" in block.text]
    assert_shown(ROOT / "README.md", {demo: done.stdout})
    assert [line for line in done.stderr.splitlines() if " s" not in line and "%" not in line] == []


def test_a_time_limit_alone_asks_for_a_closer_plan(tiny):
    limited = ("solve", tiny, "--time-limit", 60)
    gaps = [sectorwise_json(*limited, *more)["options"]["gap"] for more in ([], ["--gap", 0.01])]
    assert gaps == [0.001, 0.01]


def test_doctor_tries_every_part(graph, prefect_url):
    common = graph.address.log.parents[2]  # the home whose Neo4j is running
    findings = sectorwise_json("doctor", PREFECT_API_URL=prefect_url, SECTORWISE_HOME=common)[
        "findings"
    ]
    assert [found["part"] for found in findings] == [
        "home",
        "CBC",
        "Java",
        "jars",
        "graph",
        "Prefect",
    ]
    nowhere = f"127.0.0.1:{free_port()}"
    servers = {"NEO4J_URI": f"bolt://{nowhere}", "PREFECT_API_URL": f"http://{nowhere}/api"}
    lines = sectorwise("doctor", status=1, **servers).stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["ok", "ok", "FAULT", "FAULT"]
    assert "Check NEO4J_URI" in lines[2]


def test_version_and_completion():
    assert sectorwise("--version").stdout == f"sectorwise {version('sectorwise')}\n"
    asked = {"_SECTORWISE_COMPLETE": "complete_bash", "COMP_CWORD": 2}
    assert sectorwise(COMP_WORDS="sectorwise plan --crit", **asked).stdout == "--criterion\n"

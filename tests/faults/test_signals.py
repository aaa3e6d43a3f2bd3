"""Ctrl-C, SIGTERM and SIGKILL at each stage. Each command meets what the one before it left."""

import signal
import subprocess
import sys

import pytest

from airday.files.day_files import write_day
from sectorwise import InputError, check, example_day, list_runs, open_run, query
from tests.support.commands import processes_in, wait_until
from tests.support.forks import forked

pytestmark = pytest.mark.slow


def each_signal(thorough=()):
    return pytest.mark.parametrize(
        "sent",
        [
            pytest.param(sent, id=sent.name, marks=[pytest.mark.thorough] * (sent in thorough))
            for sent in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL)
        ],
    )


# Each strikes in the middle of its stage, with some of the work done.
PLAN_STAGES = {
    "read": "airday.day.day_checks.check_day",
    "prepare": "flows.planning.planning_run.compile_search",
    "start": "flows.runtime.orchestrator._check_own_server",
    "ingest": "graphdb.write.ingest.write_rows",
    "links": "graphdb.network.links.Network._export",
    "cluster": "graphdb.network.communities.infomap_communities",
    "solve": "solver.day.clusters.cluster_problem",
    "reconcile": "flows.tasks.reconciling_start",
    "write": "airday.files.runs.write_files",
    "write back": "graphdb.write.write_back.row_batches",
    "store links": "graphdb.server.connection.Graph.write",
}
STUDY_STAGES = {
    "folder": "sectorwise_analysis.study.folder.write_day",
    "ingest": "graphdb.write.ingest.write_rows",
    "baseline": "flows.study.trials.solve",
    "links": "graphdb.network.links.Network._export",
    "solve": "solver.day.clusters.cluster_problem",
    "between runs": "airday.system.progress.Countdown.tick",
    "louvain": "flows.study.flow.louvain_communities",
    "knock-on": "sectorwise_analysis.connections.Rotations.pass_on",
    "report": "sectorwise_analysis.study.report.write_whole",
}
COUNTS = """
MATCH (f:Flight {day_id: $day_id})
RETURN count(f), sum(COUNT { (f)-[:INTERACTS]->() }), sum(COUNT { (f)-[:REQUESTS]->() })
"""
HALF_WRITTEN_RUNS = """
MATCH (r:Run {day_id: $day_id}) WHERE COUNT { (r)<-[:ASSIGNED]-() } <> r.flights RETURN r
"""
HARD_MODEL = """
import signal
from solver.core.cbc import run_cbc
from solver.core.deadline import Deadline
from tests.solver.test_cbc import market_split
signal.signal(signal.SIGTERM, signal.default_int_handler)
signal.signal(signal.SIGINT, signal.default_int_handler)
run_cbc(market_split(6), 1e9, 10**9, Deadline())
"""


def interrupt(command, after, sent):
    ended = forked(*command, after=after, fault=sent, status=-9 if sent == signal.SIGKILL else 130)
    wait_until(lambda: not ended.survivors(), patience_s=20)
    return ended


@each_signal(thorough=[signal.SIGTERM])
def test_plan(shared_servers, graph, tmp_path, sent):
    day, out = example_day(400, seed=100 + sent), tmp_path / "run"
    write_day(day, tmp_path / "day")
    command = ("plan", tmp_path / "day", "--out", out, "--min-cluster", 30)

    for seed, (stage, after) in enumerate(PLAN_STAGES.items()):
        ended = interrupt((*command, "--seed", seed), after, sent)
        # The summary does not wait for the graph.
        assert ("Total shift" in ended.stdout) == (stage in ("write back", "store links")), stage
        listed = [run for run in list_runs() if run.summary.day_id == day.day_id]
        assert len(listed) == out.exists(), stage
        assert all(check(run.day, run.plan).feasible for run in listed), stage
        assert graph.run(HALF_WRITTEN_RUNS, day_id=day.day_id) == [], stage
        if stage == "ingest":
            assert graph.value(COUNTS, day_id=day.day_id) == 400
            with pytest.raises(InputError, match="no whole day"):
                query("hotspots", {"day_id": day.day_id})
    assert out.exists(), "the plan is kept when only its write-back is cut short"

    forked(*command)
    run = open_run(out)
    requests = run.loads.query("kind == 'sector'")["requested_load"].sum()
    assert tuple(graph.run(COUNTS, day_id=day.day_id)[0]) == (400, run.summary.links, requests)
    assert query("most-shifted")["shift_min"][0] == run.plan["shift_min"].max()


@each_signal(thorough=[signal.SIGTERM, signal.SIGKILL])
def test_study(shared_servers, graph, tmp_path, sent):
    day, out = example_day(100, seed=200 + sent), tmp_path / "study"
    write_day(day, tmp_path / "day")
    scenarios = ("--scenario", "infomap:1", "--scenario", "louvain:1")
    command = ("study", tmp_path / "day", "--out", out, "--runs", 2, "--draws", 5, *scenarios)

    for stage, after in STUDY_STAGES.items():
        interrupt(command, after, sent)
        assert not (out / "report.html").exists(), stage
    assert "with 4 runs that were finished before" in forked(*command).stderr
    assert len((out / "runs.csv").read_text().splitlines()) == 1 + 4
    assert graph.run("CALL gds.graph.list() YIELD graphName") == []


@each_signal()
def test_a_running_cbc_does_not_outlive_the_command(tmp_path, monkeypatch, sent):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with subprocess.Popen([sys.executable, "-c", HARD_MODEL], stderr=subprocess.DEVNULL) as command:
        try:
            wait_until(lambda: len(processes_in(tmp_path)) == 2)  # CBC and its watchdog
        finally:
            command.send_signal(sent)
    wait_until(lambda: not processes_in(tmp_path) and not list(tmp_path.iterdir()), patience_s=20)

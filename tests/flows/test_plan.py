"""The whole pipeline, on the real Neo4j, Prefect and CBC."""

import httpx
import pytest

from airday.system.folders import home_folder
from flows import tasks
from sectorwise import (
    Aim,
    Clustering,
    Linking,
    Pipeline,
    Search,
    SectorwiseError,
    check,
    compare,
    example_day,
    open_run,
    plan,
    query,
    remove_day,
    solve,
    what_if,
)
from solver.core import integer
from tests.support.commands import wait_until
from tests.support.days import tiny_day, tiny_frames
from tests.support.graphs import stored_links

SMALL_CLUSTERS = Clustering(min_cluster=40)
ASSIGNED = """
MATCH (f:Flight)-[a:ASSIGNED]->(:Run {run_id: $run_id})
RETURN f.flight_id AS flight_id, a.departure AS departure, a.route_id AS route_id,
    a.shift_min AS shift_min, a.cluster AS cluster
ORDER BY f.number
"""


pytestmark = pytest.mark.usefixtures("shared_servers")


@pytest.fixture(scope="module")
def day():
    return example_day(900, seed=3)


@pytest.mark.parametrize("criterion", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("algorithm", ["infomap", "louvain"])
def test_every_scenario_gives_a_proven_plan_in_the_folder_and_the_graph(
    graph, day, algorithm, criterion
):
    clustering = Clustering(algorithm=algorithm, min_cluster=40)
    run = plan(day, linking=Linking(criterion=criterion), clustering=clustering)
    summary, verdict = run.summary, check(day, run.folder / "plan.csv")
    assert (verdict.feasible, verdict.needless_changes) == (True, 0)
    assert summary.lower_bound <= solve(day).summary.total_shift_min
    assert summary.gap <= 0.01
    assert summary.clusters == run.plan["cluster"].nunique() > 1
    assert len(stored_links(graph, day.day_id, criterion)) == (
        0 if criterion in (3, 4) else summary.links
    )
    in_graph = query(ASSIGNED, {"run_id": summary.run_id})
    assert in_graph.to_numpy().tolist() == run.plan[in_graph.columns].to_numpy().tolist()


def test_prefect_records_a_task_per_cluster_and_each_runs_cbc(graph, day, prefect_url, monkeypatch):
    calls, run_cbc = [], integer.run_cbc

    def counted(*arguments):
        from prefect.runtime import task_run

        calls.append(task_run.name)
        return run_cbc(*arguments)

    monkeypatch.setattr(integer, "run_cbc", counted)
    summary = plan(day, clustering=SMALL_CLUSTERS).summary
    named = {"flow_runs": {"name": {"like_": summary.run_id}}}
    [flow_run] = httpx.post(f"{prefect_url}/flow_runs/filter", json=named).json()
    assert flow_run["state_type"] == "COMPLETED"
    assert graph.address.password not in str(flow_run)

    def finished_tasks():
        found = httpx.post(f"{prefect_url}/task_runs/filter", json=named).json()
        return {
            task["name"].rpartition("-")[0] or task["name"]
            for task in found
            if task["state_type"] == "COMPLETED"
        }

    steps = {
        "ingest",
        "derive_links",
        "store_links",
        "find_clusters",
        "cluster",
        "reconcile",
        "write_back",
    }
    wait_until(lambda: finished_tasks() == steps)
    assert "cluster-0" in calls
    assert any(name.startswith("reconcile") for name in calls)


def test_any_number_of_workers_gives_the_same_plan_and_adds_only_a_run(graph, day):
    count = "MATCH (n {day_id: $d}) RETURN count(n), sum(COUNT { (n)-->() })"
    one = plan(day, clustering=SMALL_CLUSTERS, pipeline=Pipeline(workers=1))
    [(nodes, relationships)] = graph.run(count, d=day.day_id)
    many = plan(day, clustering=SMALL_CLUSTERS, pipeline=Pipeline(workers=4))
    assert one.plan.equals(many.plan)
    reasons = graph.value(
        "RETURN COUNT { ()-[:RULED_OUT_BY {run_id: $r}]->() }", r=many.summary.run_id
    )
    [(regulations, links)] = graph.run(
        "MATCH (n:Regulation {run_id: $r}) RETURN count(n), sum(COUNT { (n)<--() })",
        r=many.summary.run_id,
    )
    expected = nodes + 1 + regulations, relationships + 900 + reasons + links
    assert tuple(graph.run(count, d=day.day_id)[0]) == expected


def test_without_reconciliation_the_clusters_overloads_remain(day):
    alone = plan(day, clustering=SMALL_CLUSTERS, pipeline=Pipeline(reconcile=False)).summary
    reconciled = plan(day, clustering=SMALL_CLUSTERS).summary
    assert (
        alone.overloads
        == alone.overloads_before_reconcile
        == reconciled.overloads_before_reconcile
        > 0
    )
    assert (alone.broken_turnarounds, alone.lower_bound, alone.gap) == (0, None, None)
    assert "reconcile" not in alone.seconds


@pytest.mark.parametrize("algorithm", ["infomap", "louvain", "none"])
def test_day_with_no_links_is_one_cluster(algorithm):
    frames = tiny_frames()
    day = tiny_day(capacities=frames["capacities"].tail(1).replace("4", "1"))
    summary = plan(day, clustering=Clustering(algorithm=algorithm), search=Search(gap=0)).summary
    assert (summary.links, summary.clusters, summary.overloads, summary.gap) == (0, 1, 0, 0)
    assert summary.total_shift_min == solve(day).summary.total_shift_min


def test_plan_is_kept_when_the_write_back_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "write_run", lambda graph, _: graph.run("RETURN 1 / 0"))
    with pytest.raises(SectorwiseError, match="not finished, but the plan is saved in"):
        plan(tiny_day(), out=tmp_path / "run")
    assert open_run(tmp_path / "run").summary.total_shift_min == 20


def test_the_pipeline_replans_a_what_if_with_few_changes(day):
    first = solve(day)
    busiest = first.loads.nlargest(1, "planned_load")["location"].item()
    changed = first.plan.query("shift_min > 0")["flight_id"].iloc[0]
    edits = {"capacity": [{"location": busiest, "scale": 0.9}], "flights": {"pin": [changed]}}
    edited = what_if(day, edits)
    run = plan(edited, clustering=SMALL_CLUSTERS, aim=Aim(earlier=first.folder))
    assert check(run.day, run.plan).feasible
    assert changed not in set(compare(first, run).flights["flight_id"])
    assert 0 < run.summary.changed_from_earlier < first.summary.changed / 2


@pytest.mark.parametrize("algorithm", ["infomap", "louvain"])
def test_a_known_day_is_not_ingested_linked_or_clustered_again(algorithm, monkeypatch):
    day, clustering = (
        example_day(300, seed=len(algorithm) + 50),
        Clustering(algorithm=algorithm, min_cluster=20),
    )
    first = plan(day, clustering=clustering)
    with monkeypatch.context() as patch:
        patch.setattr("graphdb.write.ingest.write_rows", None)
        patch.setattr("graphdb.network.links.Network.derivation", None)
        patch.setattr(tasks, "communities_in", None)
        again = plan(day, clustering=clustering)
    assert again.plan.equals(first.plan)
    assert again.summary.links == first.summary.links > 0
    assert (
        plan(day, linking=Linking(min_shared=2), clustering=clustering).summary.links
        < first.summary.links
    )


def test_kept_links_serve_another_seed_survive_damage_and_go_with_the_day(monkeypatch):
    day = example_day(300, seed=60)
    count, kept = plan(day).summary.links, home_folder() / "derived" / day.day_id
    with monkeypatch.context() as patch:
        patch.setattr("graphdb.network.links.Network.derivation", None)
        assert plan(day, search=Search(seed=1)).summary.links == count
    for file in kept.iterdir():
        file.write_bytes(file.read_bytes()[:-30])
    assert plan(day).summary.links == count
    remove_day(day.day_id)
    assert not kept.exists()

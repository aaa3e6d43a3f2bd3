"""The study, on the real Neo4j, Prefect and CBC."""

import base64
import json
import re
from dataclasses import replace
from importlib import import_module

import pandas as pd
import pytest

from flows.study.trials import Trials
from graphdb.network.links import Network
from sectorwise import (
    Clustering,
    Experiment,
    InputError,
    Pipeline,
    Rules,
    Sampling,
    Search,
    SectorwiseError,
    example_day,
    plan,
    simulate,
    study,
)
from tests.support.commands import sectorwise_json
from tests.support.days import tiny_day, write_tiny

FEW_DRAWS = Sampling(draws=50)
TWO_SEEDS = Experiment(runs=2, scenarios=("louvain:2", "infomap:1"))


pytestmark = pytest.mark.usefixtures("shared_servers")


def count_calls(monkeypatch, owner, name, fail_at=None):
    calls, original = [], getattr(owner, name)

    def counted(*arguments):
        calls.append(arguments)
        if len(calls) == fail_at:
            raise SectorwiseError("The power failed.")
        return original(*arguments)

    monkeypatch.setattr(owner, name, counted)
    return calls


def test_all_eight_scenarios(tmp_path, monkeypatch):
    day = replace(example_day(600), name="<b>Friday</b>")
    exports = count_calls(monkeypatch, Network, "export")
    projections = count_calls(monkeypatch, import_module("flows.study.flow"), "projected")
    done = study(
        day, experiment=Experiment(runs=2), sampling=FEW_DRAWS, min_cluster=40, out=tmp_path
    )
    variants = [network.variant for (network,) in exports]
    assert len(variants) == len(set(variants)) == 4 + 1  # the one more has airport links
    assert len(projections) == 4

    runs = pd.read_csv(tmp_path / "runs.csv").set_index(["algorithm", "criterion", "seed"])
    every = pd.MultiIndex.from_product([["infomap", "louvain"], [1, 2, 3, 4], [0, 1]])
    assert runs.index.tolist() == every.tolist()
    assert (runs["reconciled_strategic_sector_overloads"] == 0).all()
    assert (runs["slowest_cluster_s"] <= runs["solve_s"]).all()
    assert runs.loc["louvain", "modularity"].between(0.1, 1).all()
    assert runs.loc["infomap", "code_length_bits"].between(1, 12).all()
    assert pd.read_csv(tmp_path / "similarity.csv")["kind"].value_counts().to_dict() == {
        "between": 56,
        "within": 8,
    }

    # A run of the study is the plan that the same options give.
    clustering = Clustering(algorithm="louvain", min_cluster=40)
    alone = plan(
        day, search=Search(seed=1), clustering=clustering, pipeline=Pipeline(reconcile=False)
    )
    row = runs.loc["louvain", 1, 1]
    assert (row["links"], row["total_shift_min"]) == (
        alone.summary.links,
        alone.summary.total_shift_min,
    )
    tactical = simulate(day, alone.plan, sampling=FEW_DRAWS).tactical
    assert row["tactical_sector_overloads"] == pytest.approx(tactical.sector_overloads)

    page = done.report.read_text(encoding="utf-8")
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(source.startswith("data:") for source in sources)
    assert "&lt;b&gt;Friday" in page
    assert "<b>Friday" not in page
    assert "With airport links" in page
    assert "not tested" not in done.findings["verdict"].tolist()
    pictures = [base64.b64decode(source.partition(",")[2]).decode() for source in sources[1:]]
    assert len(pictures) == 5 + 8 == len(list(tmp_path.glob("figures/*.pdf")))
    assert sum("mark-shape" in picture for picture in pictures) == 8


def test_interrupted_study_resumes_and_refuses_other_options(tmp_path, monkeypatch):
    options = {"experiment": TWO_SEEDS, "sampling": FEW_DRAWS, "out": tmp_path}
    made = count_calls(monkeypatch, Trials, "clustered", fail_at=4)
    with pytest.raises(SectorwiseError, match="power failed"):
        study(tiny_day(), **options)
    with pytest.raises(InputError, match="other options: window is 30 there and 20 here"):
        study(tiny_day(), rules=Rules(window_min=20), **options)
    with pytest.raises(InputError, match="other options: day_id"):
        study(example_day(100), **options)

    assert len(study(tiny_day(), **options).runs) == 4
    assert [seed for *_, seed in made] == [0, 1, 0, 1, 1]


def test_a_run_whose_links_ignored_the_rules_is_made_again(tmp_path):
    experiment = Experiment(runs=1, scenarios=("infomap:1", "infomap:3"))
    options = {"experiment": experiment, "sampling": FEW_DRAWS, "rules": Rules(reroute=False)}
    first = study(tiny_day(), **options, out=tmp_path).runs
    assert "restrictions" not in first
    for file in tmp_path.glob("finished/infomap-*.json"):
        record = json.loads(file.read_text()) | {"links": 99}
        record.pop("restrictions", None)
        file.write_text(json.dumps(record))
    assert study(tiny_day(), **options, out=tmp_path).runs["links"].tolist() == [
        99,
        first["links"][1],
    ]


def test_day_without_positions_actual_times_or_links(tmp_path):
    day = write_tiny(tmp_path / "day", crossings="route_id,sector,entry_min\n", flights=("NA", ""))
    arguments = ("study", day, "--runs", 1, "--scenario", "louvain:4", "--draws", 10)
    result = sectorwise_json(*arguments, "--out", tmp_path / "study")
    page = (tmp_path / "study" / "report.html").read_text(encoding="utf-8")
    assert result["runs"] == 1
    for reason in ("no actual times", "no airport positions", "no knock-on delay", "only one run"):
        assert reason in page


def test_folder_of_other_files_is_left_alone(tiny):
    with pytest.raises(InputError, match="left alone"):
        study(tiny, out=tiny)

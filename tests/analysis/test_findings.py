"""A study that went as the paper's did agrees with it throughout, and the opposite nowhere."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from sectorwise_analysis.delays import delays_from
from sectorwise_analysis.study.findings import conclusion, findings
from sectorwise_analysis.study.options import PAPERS_SCENARIOS, SCENARIOS
from sectorwise_analysis.study.results import Results
from tests.support.days import tiny_day

LIKE_THE_PAPER = {
    "link_density": [0.006, 0.003, 0.029, 0.029] * 2,
    "clustering_s": [12, 8, 50, 60, 90, 70, 300, 400],
    "last_cluster_share": 0.01,
    "clusters": [3, 4, 7, 8, 9, 9, 5, 5],
    "time_separation": 0.6,
    "slowest_cluster_s": [180, 178, 150, 140, 130, 130, 170, 170],
    "strategic_sector_overloads": [50, 150, 400, 500, 600, 600, 300, 300],
    "tactical_sector_overloads": 700,
    "tactical_mean_excess": 1.5,
}
UNLIKE_THE_PAPER = {
    "link_density": [0.003, 0.006, 0.029, 0.029] * 2,
    "clustering_s": [12, 18, 50, 60, 9, 7, 30, 40],
    "last_cluster_share": 0.2,
    "clusters": [9, 9, 5, 5, 3, 4, 7, 8],
    "time_separation": 0.1,
    "slowest_cluster_s": [290, 280, 170, 170, 100, 110, 200, 210],
    "strategic_sector_overloads": [900, 900, 940, 940, 990, 980, 920, 910],
    "tactical_sector_overloads": 700,
    "tactical_mean_excess": 2.5,
}


def results(measures, within_ari, between_ari):
    runs = pd.DataFrame(map(SCENARIOS.get, PAPERS_SCENARIOS))
    runs = runs.assign(scenario=PAPERS_SCENARIOS, **measures)
    pairs = {"kind": ["within"] * 8 + ["between"], "scenario_a": [*PAPERS_SCENARIOS, "infomap:1"]}
    ari = [*within_ari, between_ari]
    return Results(
        folder=Path(),
        day=tiny_day(),
        options={"workers": 16},
        delays=delays_from(None),
        baseline={
            "solve_s": 270,
            "sector_hours": 4,
            "congested_sector_hours": 1,
            "requested_sector_overloads": 1000,
            "actual_sector_overloads": 800,
        },
        runs=runs.assign(
            solve_s=200, reconcile_s=30, region_separation=0.05, strategic_mean_excess=2
        ),
        similarity=pd.DataFrame(pairs).assign(scenario_b=pairs["scenario_a"], ari=ari, ami=ari),
        clusters={},
        knock_on=None,
    )


def verdicts(of):
    return [finding.verdict for finding in findings(of)]


def test_other_scenarios_change_no_finding():
    like = results(LIKE_THE_PAPER, [0.9, 0.9, 0.8, 0.6, 0.8, 0.8, 0.8, 0.8], 0.4)
    unlike = results(UNLIKE_THE_PAPER, [0.1] * 8, 0.9)
    others = unlike.runs.assign(
        algorithm=["infomap", "louvain", *["mine"] * 4, "yours", "yours"],
        criterion=[5, 5, 1, 2, 3, 4, 1, 2],
        slowest_cluster_s=1,
        strategic_sector_overloads=0,
    )
    others["scenario"] = others["algorithm"] + ":" + others["criterion"].astype(str)
    pairs = unlike.similarity.assign(scenario_b="mine:1")
    mixed = replace(
        like, runs=pd.concat([others, like.runs]), similarity=pd.concat([pairs, like.similarity])
    )
    assert findings(mixed) == findings(like)
    assert "The best trade-off is Infomap 5" in conclusion(mixed)
    assert verdicts(mixed.only(["mine:1"])) == ["for scale"] * 2 + ["not tested"] * 17


def test_like_the_paper():
    like = results(LIKE_THE_PAPER, [0.9, 0.9, 0.8, 0.6, 0.8, 0.8, 0.8, 0.8], 0.4)
    assert verdicts(like) == ["for scale"] * 2 + ["agrees"] * 17
    assert "The best trade-off is Infomap 1" in conclusion(like)
    assert "clustering saves time" in conclusion(like)
    assert "does not save" in conclusion(replace(like, runs=like.runs.assign(reconcile_s=100)))


def test_unlike_the_paper():
    unlike = results(UNLIKE_THE_PAPER, [0.1] + [0.3] * 7, 0.4)
    assert verdicts(unlike) == ["for scale"] * 2 + ["differs"] * 17


def test_what_was_not_run_gets_no_verdict():
    like = results(LIKE_THE_PAPER, [0.9] * 8, 0.4)
    one_run = replace(like, runs=like.runs.tail(1), similarity=like.similarity.head(0))
    assert verdicts(one_run).count("not tested") == 12

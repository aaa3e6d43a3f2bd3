"""A finished study, as tables."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.system.arrays import Ints
from sectorwise_analysis.delays import Delays
from sectorwise_analysis.similarity import similarity_table
from sectorwise_analysis.study.folder import BASELINE, KNOCK_ON, Record, StudyFolder, run_name
from sectorwise_analysis.study.options import Scenario


def scenario_title(name: str) -> str:
    """infomap:1 as people read it."""
    return name.replace(":", " ").capitalize()


@dataclass(frozen=True, eq=False, kw_only=True)
class Results:
    """`runs` has a row per scenario and seed. `clusters` has each scenario's first partition.

    `delays` is None in a study that is opened again, if they came from a file of their own.
    """

    folder: Path
    day: Day
    options: Record
    delays: Delays | None
    baseline: Record
    runs: pd.DataFrame
    similarity: pd.DataFrame
    clusters: dict[str, Ints]
    knock_on: Record | None

    def only(self, scenarios: Collection[str]) -> "Results":
        pairs = self.similarity[["scenario_a", "scenario_b"]].isin(scenarios).all(axis=1)
        return replace(
            self,
            runs=self.runs[self.runs["scenario"].isin(scenarios)],
            similarity=self.similarity[pairs],
            clusters={name: of for name, of in self.clusters.items() if name in scenarios},
        )

    @property
    def medians(self) -> pd.DataFrame:
        """A row per scenario. Medians, so that one run's hiccup does not decide a finding."""
        return self.runs.groupby("scenario", sort=False).median(numeric_only=True)

    @property
    def trade_off(self) -> pd.Series:
        """Lower is better: the slowest cluster's share of the whole-day solve's time, plus the
        share of the request's sector overloads that the clusters leave.
        """
        medians, requested = self.medians, self.baseline["requested_sector_overloads"]
        time_share = medians["slowest_cluster_s"] / self.baseline["solve_s"]
        score: pd.Series = time_share + medians["strategic_sector_overloads"] / max(requested, 1)
        return score

    @property
    def best_scenario(self) -> str:
        return str(self.trade_off.idxmin())


def gather(folder: StudyFolder, runs: Sequence[tuple[Scenario, int]], delays: Delays) -> Results:
    records = {
        (scenario.name, seed): folder.load(run_name(scenario, seed)) for scenario, seed in runs
    }
    partitions = {run: np.array(record.pop("cluster")) for run, record in records.items()}
    first_seed = runs[0][1]
    return Results(
        folder=folder.path,
        day=folder.day,
        options=folder.options,
        delays=delays,
        baseline=folder.load(BASELINE),
        runs=pd.DataFrame(records.values()),
        similarity=similarity_table(partitions),
        clusters={
            name: cluster for (name, seed), cluster in partitions.items() if seed == first_seed
        },
        knock_on=folder.load(KNOCK_ON) if folder.has(KNOCK_ON) else None,
    )

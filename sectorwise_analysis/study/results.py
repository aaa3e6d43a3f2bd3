"""Finished studies: find them, and open one as tables."""

import hashlib
import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.files.day_files import read_day
from airday.system.arrays import Ints
from airday.system.errors import InputError
from airday.system.folders import home_folder, write_whole
from sectorwise_analysis.delays import Delays, delays_from
from sectorwise_analysis.study.folder import (
    BASELINE,
    KNOCK_ON,
    RESTRICTIONS,
    STUDY_FILE,
    Record,
    StudyFolder,
    run_name,
)
from sectorwise_analysis.study.options import Scenario
from sectorwise_analysis.study.partitions import similarity_table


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
    records = {(of.name, seed): folder.load(run_name(of, seed)) for of, seed in runs}
    partitions = {run: np.array(record.pop("cluster")) for run, record in records.items()}
    first_seed = runs[0][1]
    return Results(
        folder=folder.path,
        day=folder.day,
        options=folder.options,
        delays=delays,
        baseline=folder.load(BASELINE),
        runs=pd.DataFrame(records.values()).drop(columns=RESTRICTIONS, errors="ignore"),
        similarity=similarity_table(partitions),
        clusters={name: of for (name, seed), of in partitions.items() if seed == first_seed},
        knock_on=folder.load(KNOCK_ON) if folder.has(KNOCK_ON) else None,
    )


class FinishedStudy(NamedTuple):
    study_id: str
    folder: Path
    day_name: str
    finished_s: float


def remember_study(folder: Path) -> None:
    """List a study that lies outside the home folder."""
    studies = home_folder() / "studies"
    if folder.parent != studies:
        name = hashlib.sha256(str(folder).encode()).hexdigest()[:12]
        write_whole(studies / f"{name}.link", str(folder))


def finished_studies() -> list[FinishedStudy]:
    """Newest first."""
    found = []
    for entry in (home_folder() / "studies").glob("[!.]*"):
        try:
            folder = entry if entry.is_dir() else Path(entry.read_text(encoding="utf-8"))
            day_name = json.loads((folder / STUDY_FILE).read_bytes())["day_name"]
            finished_s = (folder / "report.html").stat().st_mtime
        except (OSError, ValueError, KeyError):
            continue  # unfinished, or moved since
        found.append(FinishedStudy(entry.stem, folder, day_name, finished_s))
    return sorted(found, key=lambda study: study.finished_s, reverse=True)


def open_study(path: Path) -> Results:
    """As its report shows it. The similarities are read, since they take long to work out."""
    try:
        options = json.loads((path / STUDY_FILE).read_bytes())["options"]
        runs, similarity = (
            pd.read_csv(path / f"{name}.csv", keep_default_na=False, na_values=[""])
            for name in ("runs", "similarity")
        )
        folder = StudyFolder(read_day(path / "day"), options, path)
        firsts = runs.drop_duplicates("scenario")[["scenario", "algorithm", "criterion", "seed"]]
        clusters = {
            name: np.array(folder.load(run_name(Scenario(*scenario), seed))["cluster"])
            for name, *scenario, seed in firsts.itertuples(index=False)
        }
        baseline = folder.load(BASELINE)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path} is not a whole study. Run the study again.") from error
    delays = delays_from(folder.day.delays)
    return Results(
        folder=path,
        day=folder.day,
        options=options,
        delays=delays if delays.signature == options["delays"] else None,
        baseline=baseline,
        runs=runs,
        similarity=similarity,
        clusters=clusters,
        knock_on=folder.load(KNOCK_ON) if folder.has(KNOCK_ON) else None,
    )

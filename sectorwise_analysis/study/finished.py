"""Find the finished studies, and open one again."""

import hashlib
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.files.day_files import read_day
from airday.system.errors import InputError
from airday.system.folders import home_folder, write_whole
from sectorwise_analysis.delays import delays_from
from sectorwise_analysis.study.folder import BASELINE, KNOCK_ON, STUDY_FILE, StudyFolder, run_name
from sectorwise_analysis.study.options import Scenario
from sectorwise_analysis.study.results import Results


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
        runs, similarity = (pd.read_csv(path / f"{name}.csv") for name in ("runs", "similarity"))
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

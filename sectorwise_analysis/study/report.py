"""Write a study's tables, figures and report."""

import base64
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from airday.system.folders import whole_folder, write_whole
from airday.tables.writing import spreadsheet_csv
from sectorwise_analysis.figures.clusters import routes_drawn_as
from sectorwise_analysis.study.findings import METHOD, conclusion, findings
from sectorwise_analysis.study.results import Results, scenario_title


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Study:
    """A finished `study`.

    Attributes:
        folder: Where it is saved.
        report: Its report, an HTML file that opens offline.
        runs: A row for each scenario and seed, with its clusters, times, shift and overloads.
        similarity: How alike the clusters of two runs are, within a scenario and between two.
        findings: The paper's findings, and whether this day agrees with each.
        baseline: The figures of the day when it is solved in one piece.
        conclusion: What the study shows, in words.

    Examples:
        With `studied` from the example of `study`:

        >>> studied.runs[["scenario", "seed"]]
            scenario  seed
        0  louvain:1     0
    """

    folder: Path
    report: Path
    runs: pd.DataFrame
    similarity: pd.DataFrame
    findings: pd.DataFrame
    baseline: dict[str, Any]
    conclusion: str

    def __repr__(self) -> str:
        return f"<Study of {len(self.runs)} runs in {self.folder}>"


def write_report(results: Results) -> Study:
    from sectorwise_analysis.figures.study import study_figures  # Altair is slow to import

    study = Study(
        folder=results.folder,
        report=results.folder / "report.html",
        runs=results.runs,
        similarity=results.similarity,
        findings=pd.DataFrame(findings(results)),
        baseline=results.baseline,
        conclusion=conclusion(results),
    )
    for name in ("runs", "similarity", "findings"):
        write_whole(study.folder / f"{name}.csv", spreadsheet_csv(getattr(study, name)))
    with whole_folder(study.folder / "figures", check_place=lambda: None) as draft:
        figures = [
            (figure, base64.b64encode(figure.save(draft).encode()).decode())
            for figure in study_figures(results)
        ]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.filters["number"] = lambda value, places=0: f"{value:,.{places}f}"
    templates.filters["scenario"] = scenario_title
    page = templates.get_template("report.html.j2").render(
        study=study, results=results, figures=figures, method=METHOD, omissions=_omissions(results)
    )
    write_whole(study.report, page)
    return study


def _omissions(results: Results) -> list[str]:
    reasons = {
        "The day has no actual times, so there are no actual violations to compare with.": (
            "actual_sector_overloads" not in results.baseline
        ),
        "The day has no airport positions, so there are no maps.": not routes_drawn_as(results.day),
        "No aircraft flies two flights in a row, so there is no knock-on delay.": (
            results.knock_on is None
        ),
        "There is only one run, so there is no similarity to measure.": results.similarity.empty,
    }
    derived = filter(None, [results.day.derived_capacities])
    return [*derived, *(reason for reason, applies in reasons.items() if applies)]

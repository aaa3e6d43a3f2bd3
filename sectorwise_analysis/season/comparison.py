"""What differs between two runs of a season."""

from dataclasses import dataclass

import pandas as pd

from airday.files.season_runs import SeasonRun
from airday.files.season_summary import SeasonSummary
from airday.system.errors import require
from sectorwise_analysis.season.review import totals_by

FIGURES = (
    *("series", "flights", "overloads", "historic_overloads", "broken_turnarounds"),
    *("displaced_series", "total_displacement_min", "refused_series", "refused_flights"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class SeasonComparison:
    """What differs between two runs of a season. Each difference is b minus a.

    Attributes:
        totals: A row for each figure: figure, a, b and difference.
        options: A row for each option that differs: option, a and b.
        series: A row for each series that is given something else, or that only one run has:
            series_id, and its status and displacement_min in each run.
        operators: A row for each operator whose cost differs: operator, its cost_min in each run,
            and the difference.

    Examples:
        >>> season = sectorwise.example_season(series=200)
        >>> alone = sectorwise.solve_season(season, method="by-airport")
        >>> sectorwise.compare(alone, sectorwise.solve_season(season)).options
           option           a         b
        0  method  by-airport  optimise
    """

    totals: pd.DataFrame
    options: pd.DataFrame
    series: pd.DataFrame
    operators: pd.DataFrame


def compare_seasons(a: SeasonRun, b: SeasonRun) -> SeasonComparison:
    require(
        bool(a.allocation["series_id"].isin(b.allocation["series_id"]).any()),
        f"Runs {a.summary.run_id} and {b.summary.run_id} have no series in common.",
    )
    totals = pd.DataFrame({"a": _figures(a.summary), "b": _figures(b.summary)})
    one, other = a.summary.options, b.summary.options
    options = [(name, one.get(name), other.get(name)) for name in one | other]

    def side_by_side(tables: list[pd.DataFrame], key: str) -> pd.DataFrame:
        return tables[0].merge(tables[1], "outer", key, suffixes=("_a", "_b"))

    answers = [run.allocation[["series_id", "status", "displacement_min"]] for run in (a, b)]
    series = side_by_side(answers, "series_id")
    is_moved = (series["displacement_min_a"] != series["displacement_min_b"]).fillna(False)
    costs = [totals_by(run.allocation, "operator")[["operator", "cost_min"]] for run in (a, b)]
    operators = side_by_side(costs, "operator").set_index("operator").fillna(0).astype("int64")
    operators["difference"] = operators["cost_min_b"] - operators["cost_min_a"]
    operators = operators.sort_values("difference", key=abs, ascending=False, kind="stable")
    return SeasonComparison(
        totals=totals.assign(difference=totals["b"] - totals["a"]).reset_index(names="figure"),
        options=pd.DataFrame(
            [row for row in options if row[1] != row[2]], columns=["option", "a", "b"], dtype=object
        ),
        series=series[is_moved | (series["status_a"] != series["status_b"])].reset_index(drop=True),
        operators=operators[operators["difference"] != 0].reset_index(),
    )


def _figures(summary: SeasonSummary) -> dict[str, int]:
    figures = {name: getattr(summary, name) for name in FIGURES}
    figures["mismatched_series"] = summary.mismatched_series or 0
    return figures | {f"cost of {name}": cost for name, cost in summary.cost.items()}

"""Write a season's run in the formats that other tools read."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from sectorwise_analysis.season.review import SeasonReview, binding_limits, totals_by
from sectorwise_analysis.workbook import workbook_bytes


def write_parquet(review: SeasonReview, path: Path, operator: str | None) -> None:
    rows = review.allocation_of(operator).copy()
    rows.attrs = {"run_id": review.summary.run_id, "season_id": review.summary.season_id}
    rows.to_parquet(path, index=False)


def write_workbook(review: SeasonReview, path: Path, operator: str | None) -> None:
    """It opens on what is changed. An operator's has no figure of the others."""
    rows = review.allocation_of(operator)
    tables = {
        "changes": rows[rows["reason"] != ""],
        "allocation": rows,
        "classes": totals_by(rows, "priority"),
    }
    if operator is None:
        figures = pd.json_normalize(asdict(review.summary)).iloc[0]
        tables |= {
            "operators": totals_by(rows, "operator"),
            "limits": binding_limits(review),
            "summary": pd.DataFrame({"figure": figures.index, "value": figures.to_numpy()}),
        }
    path.write_bytes(workbook_bytes(tables))


WRITERS = {".parquet": write_parquet, ".xlsx": write_workbook}

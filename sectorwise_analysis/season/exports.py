"""Write a season's run in the formats that other tools read."""

import zipfile
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from sectorwise_analysis.season.replies import replies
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


def write_messages(
    review: SeasonReview, path: Path, operator: str | None, airport: str | None
) -> None:
    texts = (reply.text for reply in replies(review, airport, operator))
    path.write_bytes("\n".join(texts).encode())


def write_message_files(
    review: SeasonReview, path: Path, operator: str | None, airport: str | None
) -> None:
    """A file for each message, ready to be sent."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for reply in replies(review, airport, operator):
            archive.writestr(f"{reply.airport}-{reply.operator}-{reply.season}.scr", reply.text)


MESSAGE_WRITERS = {".scr": write_messages, ".zip": write_message_files}
WRITERS = {".parquet": write_parquet, ".xlsx": write_workbook}

import io
import json
import sys
import zipfile
from dataclasses import replace

import pandas as pd
import pytest

from sectorwise import Aim, Run, export, solve
from sectorwise_analysis.workbook import CUT_NOTE, workbook_bytes
from tests.support.days import tiny_day, tiny_frames

EDIT = {"kind": "what-if", "entry": {"cancel": ["SECRET1"]}, "matched": "flight SECRET1"}


@pytest.fixture(scope="module")
def run():
    flights = tiny_frames()["flights"].assign(operator=["KLM", "KLM", "BAW", "BAW"])
    run = solve(tiny_day(flights=flights), aim=Aim(robust=True))
    labels = {"name": "without SECRET1", "edits": [EDIT], "versions": {"python": "3.11.9"}}
    return Run(run.folder, replace(run.summary, **labels))


def test_a_workbook_says_what_its_run_is(run, tmp_path):
    export(run, tmp_path / "run.xlsx")
    sheets = pd.read_excel(tmp_path / "run.xlsx", None)
    figures = dict(sheets["summary"].to_numpy())
    assert (figures["date"], figures["versions.python"]) == ("2017-09-01", "3.11.9")
    assert sheets["edits"].to_dict("records") == [EDIT | {"entry": json.dumps(EDIT["entry"])}]
    assert sheets["margins"].to_dict("records") == run.summary.robustness


def test_an_operator_learns_nothing_from_the_edits_or_the_name(run, tmp_path):
    for name in ("own.xlsx", "own.parquet"):
        export(run, tmp_path / name, operator="BAW")
    with zipfile.ZipFile(tmp_path / "own.xlsx") as book:
        content = b"".join(map(book.read, book.namelist()))
    assert b"2017-09-01" in content
    assert b"SECRET1" not in content + (tmp_path / "own.parquet").read_bytes()


def test_a_text_that_a_cell_cannot_hold_says_that_it_is_cut():
    content = workbook_bytes({"edits": pd.DataFrame({"entry": [["F000001"] * 5000]})})
    assert pd.read_excel(io.BytesIO(content))["entry"][0].endswith(CUT_NOTE)


@pytest.mark.skipif(sys.platform == "win32", reason="has no limit on a file's size")
def test_a_disk_that_fills_at_any_point_of_a_sheet_is_reported():
    import resource

    tables = {"loads": pd.DataFrame({"load": range(300)})}
    with zipfile.ZipFile(io.BytesIO(workbook_bytes(tables))) as book:
        size_bytes = book.getinfo("xl/worksheets/sheet1.xml").file_size
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    for room_bytes in (10, size_bytes // 2, size_bytes - 5):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, usual[1]))
        try:
            with pytest.raises(OSError, match=r"too large|cut short"):
                workbook_bytes(tables)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)

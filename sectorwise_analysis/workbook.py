"""Write tables as the sheets of an Excel workbook."""

import errno
import io
import json
import os
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from airday.system.errors import require

EXCEL_ROWS, EXCEL_CELL_CHARACTERS = 1_048_575, 32_767
CUT_NOTE = " ... (cut short: an Excel cell holds no more)"
WIDE_COLUMNS = ("reason", "entry", "matched")
SHEET_END = b"</worksheet>"
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def workbook_bytes(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """openpyxl keeps each sheet in a temporary file, so a full disk raises OSError here too."""
    from lxml.etree import SerialisationError  # type: ignore[import-untyped]
    from openpyxl import Workbook

    for name, table in tables.items():
        require(len(table) <= EXCEL_ROWS, f"Excel cannot hold {len(table):,} {name}. Use Parquet.")
    workbook, content = Workbook(write_only=True), io.BytesIO()
    try:
        for name, table in tables.items():
            _fill(workbook.create_sheet(name), table)
        workbook.save(content)
    except SerialisationError as error:  # such as IO_ENOSPC
        number = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(number, os.strerror(number)) from error
    finally:
        for sheet in workbook:
            # One that is left open would print the same error when Python ends.
            with suppress(Exception):
                sheet.close()
    _check_whole(content)
    return content.getvalue()


def xml_text(text: str) -> str:
    return NOT_IN_XML.sub(lambda found: repr(found[0])[1:-1], text)


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        if isinstance(value, list | tuple | dict):
            value = json.dumps(value, ensure_ascii=False)
        if isinstance(value, str):
            text = WriteOnlyCell(sheet, _fitted(xml_text(value)))
            text.data_type = "s"  # or openpyxl would make a formula of =1+1
            return text
        if isinstance(value, pd.Timestamp):
            return value.tz_localize(None)
        return None if pd.isna(value) else value

    sheet.freeze_panes = "A2"
    for column, title in enumerate(table, 1):
        width = 120 if title in WIDE_COLUMNS else 22
        sheet.column_dimensions[get_column_letter(column)].width = width
    is_time = [isinstance(kind, pd.DatetimeTZDtype) for kind in table.dtypes]
    sheet.append([f"{c} (UTC)" if time else c for c, time in zip(table, is_time, strict=True)])
    for row in table.itertuples(index=False):
        sheet.append([cell(value) for value in row])
    sheet.close()


def _fitted(text: str) -> str:
    if len(text) <= EXCEL_CELL_CHARACTERS:
        return text
    return text[: EXCEL_CELL_CHARACTERS - len(CUT_NOTE)] + CUT_NOTE


def _check_whole(content: io.BytesIO) -> None:
    """lxml does not report a write that fails as it closes a file."""
    with zipfile.ZipFile(content) as archive:
        for member in archive.infolist():
            if member.filename.startswith("xl/worksheets/sheet"):
                with archive.open(member) as sheet:
                    sheet.seek(max(member.file_size - len(SHEET_END), 0))
                    if sheet.read() != SHEET_END:
                        raise OSError(errno.ENOSPC, "A sheet's temporary file was cut short")

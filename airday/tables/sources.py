"""Open a table, as text, from a CSV file, a Parquet file, a workbook or a DataFrame."""

import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import ParseError

import pandas as pd
import pyarrow as pa

from airday.system.archives import is_workbook
from airday.system.errors import InputError, require
from airday.tables.delimited import MAX_TABLE_BYTES, read_delimited
from airday.tables.headings import HEADING_SEARCH_ROWS, best_heading, headed_table
from airday.tables.json_lists import flat_cell, is_json, json_lists
from airday.tables.schema import Schema, name_key
from airday.tables.table import Table

if TYPE_CHECKING:
    from openpyxl import Workbook

TABLE_SUFFIXES = (".csv", ".csv.gz", ".csv.bz2", ".csv.zip", ".csv.7z", ".tsv", ".parquet", ".xlsx")
OLD_EXCEL_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
MAX_PARQUET_ROWS = 100_000_000


def open_table(path: Path, schema: Schema, label: str | None = None) -> Table:
    """`label` is what messages call the file, if not by its path."""
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name of the {schema.name} table.")
    label = label or str(path)
    try:
        with path.open("rb") as file:
            start = file.read(8)
        require(
            start != OLD_EXCEL_SIGNATURE,
            f"{label} is an old or a locked workbook. Save it as .xlsx, with no password.",
        )
        if path.suffix.lower() == ".xlsx" or (start[:2] == b"PK" and is_workbook(path)):
            return _read_sheet(path, schema, label)
        if path.suffix.lower() == ".parquet" or start[:4] == b"PAR1":
            return _read_parquet(path, schema, label)
        return read_delimited(path, schema, label)
    except PermissionError as error:
        raise InputError(
            f"Cannot read {label}. Close it in other programs, and check its permissions."
        ) from error


def open_every_table(path: Path, schema: Schema, label: str) -> dict[str, Table]:
    """A workbook's sheets that are not empty, or a JSON file's lists, by name. Or the one table."""
    tables = {}
    with suppress(PermissionError, FileNotFoundError):  # open_table says what to do
        if is_json(path):
            for key, records in json_lists(path, label).items():
                tables[key] = frame_table(records, schema, f"{label}, list {key}" if key else label)
        elif is_workbook(path):
            with _workbook(path, label) as workbook:
                for sheet in workbook.worksheets:
                    if any(map(_is_filled, sheet.iter_rows(values_only=True))):
                        tables[sheet.title] = _best_table([sheet], schema, label)
    return tables or {"": open_table(path, schema, label)}


def frame_table(frame: pd.DataFrame, schema: Schema, source: str) -> Table:
    """Rows are numbered from 1, whatever the frame's index."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{schema.name} is a {type(frame).__name__}. Pass a pandas DataFrame.")
    if any(frame.index.names):
        frame = frame.reset_index(drop=frame.index.names[0] in frame.columns)
    cells = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    return headed_table(cells, list(frame.columns), schema, source)


def sheet_keys(path: Path) -> set[str]:
    with _workbook(path, str(path)) as workbook:
        return {name_key(name) for name in workbook.sheetnames}


def _read_parquet(path: Path, schema: Schema, label: str) -> Table:
    import pyarrow.parquet

    try:
        require(
            pyarrow.parquet.read_metadata(path).num_rows <= MAX_PARQUET_ROWS,
            f"{label} has over {MAX_PARQUET_ROWS:,} rows. Split it into days.",
        )
        frame = pd.read_parquet(path, dtype_backend="numpy_nullable")
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{label} is not a readable Parquet file. Save it again.") from error
    if schema.choose is not None:  # it may take any column, even one of lists
        frame = frame.apply(lambda cells: cells.map(flat_cell) if cells.dtype == object else cells)
    return frame_table(frame, schema, label)


def _read_sheet(path: Path, schema: Schema, label: str) -> Table:
    """The sheet named after the table, or else the first that has its headings."""
    with _workbook(path, label) as workbook:
        sheets = [sheet for sheet in workbook if name_key(sheet.title) == schema.name]
        return _best_table(sheets or workbook.worksheets, schema, label)


def _is_filled(row: Sequence[object]) -> bool:
    return any(str(cell or "").strip() for cell in row)


def _best_table(sheets: list[Any], schema: Schema, label: str) -> Table:
    tops: list[tuple[Any, int, tuple[object, ...]]] = []
    for sheet in sheets:
        rows_from_first = enumerate(sheet.iter_rows(values_only=True), start=1)
        filled = ((sheet, number, row) for number, row in rows_from_first if _is_filled(row))
        tops += islice(filled, HEADING_SEARCH_ROWS)
    best = best_heading([row for _, _, row in tops], schema, label)
    sheet, heading_row, headings = tops[best]
    if schema.choose is not None:  # it may take a column with no heading
        width = max(len(row) for of, _, row in tops if of is sheet)
        headings = (*headings, *[None] * (width - len(headings)))
    rows = list(sheet.iter_rows(heading_row + 1, max_col=len(headings), values_only=True))
    source = f"{label}, sheet {sheet.title}"
    numbers = pd.RangeIndex(heading_row + 1, heading_row + 1 + len(rows))
    cells = pd.DataFrame(rows, index=numbers, columns=range(len(headings)), dtype=object)
    return headed_table(cells, headings, schema, source)


@contextmanager
def _workbook(path: Path, label: str) -> Iterator["Workbook"]:
    import openpyxl  # slow to import, and most days are CSV

    try:
        with zipfile.ZipFile(path) as archive:
            require(
                sum(member.file_size for member in archive.infolist()) <= MAX_TABLE_BYTES,
                f"{label} unpacks to over {MAX_TABLE_BYTES >> 30} GB. Split it into days.",
            )
        with warnings.catch_warnings(), path.open("rb") as file:
            # openpyxl warns about styles and extensions, which hold no data.
            warnings.filterwarnings("ignore", module="openpyxl")
            with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as workbook:
                for sheet in workbook:
                    # Some programs record a wrong sheet size, which would cut rows off.
                    sheet.reset_dimensions()
                yield workbook
    except (zipfile.BadZipFile, KeyError, ParseError, zlib.error, EOFError) as error:
        raise InputError(f"{label} is not a readable workbook. Save it again as .xlsx.") from error

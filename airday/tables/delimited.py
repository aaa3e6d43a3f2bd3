"""Read delimited text, whatever its encoding, separator and line ends."""

import codecs
import csv
import io
import re
from itertools import islice
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from airday.system.archives import InputFile, unpacking
from airday.system.errors import InputError, require
from airday.tables.headings import HEADING_SEARCH_ROWS, best_heading, headed_table
from airday.tables.schema import Schema
from airday.tables.table import Table

MAX_TABLE_BYTES = 2 * 1024**3
SEPARATORS = ",;\t|"
LINE = re.compile(r".*\n|.+")
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_delimited(path: Path, schema: Schema, label: str) -> Table:
    warnings: list[str] = []
    text = read_text(path, label, warnings)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    top = [found[0] for found in islice(LINE.finditer(text), HEADING_SEARCH_ROWS)]
    readings = [(line, separator) for line in range(len(top)) for separator in SEPARATORS]
    candidates = [_split(top[line], separator) for line, separator in readings]
    best = best_heading(candidates, schema, label)
    (line, separator), headings = readings[best], candidates[best]

    body = text[sum(map(len, top[: line + 1])) :]
    first_row = line + 2
    cells = _regular_cells(body, separator, len(headings))
    if cells is None:
        cells = _irregular_cells(body, separator, len(headings), label, first_row)
    cells.index = pd.RangeIndex(first_row, first_row + len(cells))
    table = headed_table(cells, headings, schema, label)
    table.warnings.extend(warnings)
    return table


def read_text(path: Path, label: str, warnings: list[str]) -> str:
    """A file's text, unpacked if it is packed."""
    with unpacking(MAX_TABLE_BYTES) as unpacker:
        files = unpacker.opened(InputFile(path, path.name, label))
        require(len(files) == 1, f"{label} holds {len(files)} files. Pack the one table alone.")
        require(
            files[0].path.stat().st_size <= MAX_TABLE_BYTES,
            f"{label} holds over {MAX_TABLE_BYTES >> 30} GB. Split it into days.",
        )
        # DOS programs end a file with Ctrl-Z.
        return _decode(files[0].path.read_bytes(), label, warnings).rstrip("\x1a")


def decode_start(path: Path) -> str:
    """Enough of an unpacked file to see its headings."""
    with path.open("rb") as file:
        start = file.read(4096)
    return start.decode(_marked_encoding(start) or "utf-8", "replace")


def _marked_encoding(content: bytes) -> str | None:
    encoding = next((name for mark, name in MARKED_ENCODINGS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return encoding


def _decode(content: bytes, label: str, warnings: list[str]) -> str:
    encoding = _marked_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
    try:
        text = content.decode(encoding or "cp1252")
    except UnicodeDecodeError as error:
        raise InputError(
            f"{label}, row {row}: this is not text in a known encoding. Save the file as UTF-8 CSV."
        ) from error
    warnings.append(
        f"{label}, row {row}: not UTF-8, so the file was read as Windows-1252. "
        "If names look wrong, save it as UTF-8."
    )
    return text


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _regular_cells(body: str, separator: str, width: int) -> pd.DataFrame | None:
    """The fast way, which takes only rows of equal width with no doubtful quotes."""
    has_quotes = '"' in body
    if has_quotes and (f'{separator} "' in body or body.count('"') % 2):
        return None
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body.encode()),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=separator, ignore_empty_lines=False, newlines_in_values=has_quotes
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    cells: pd.DataFrame = table.to_pandas()
    return cells


def _irregular_cells(
    body: str, separator: str, width: int, label: str, first_row: int
) -> pd.DataFrame:
    rows: list[list[str]] = []
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if extra := [cell for cell in cells[width:] if cell.strip()]:
                raise InputError(
                    f"{label}, row {first_row + len(rows)}: {extra[0]!r} stands beyond the last "
                    f"column. Put double quotes around any value that contains {separator!r}."
                )
            rows.append(cells[:width] + [""] * (width - len(cells)))
    except csv.Error as error:
        raise InputError(
            f"{label}, row {first_row + len(rows)}: a double quote is not closed ({error}). "
            "Close it, and double any quote inside a quoted value."
        ) from error
    return pd.DataFrame(rows, columns=range(width), dtype="str")

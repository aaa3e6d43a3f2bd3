"""Write tables as CSV, with times in UTC."""

import gzip
from contextlib import suppress
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from airday.tables.times import time_text

# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
# Text that already has such apostrophes gains one more, so that reading back is exact.
FORMULA_START = r"'*[=+\-@\t\r]"


def exact_csv(frame: pd.DataFrame, *, compressed: bool) -> bytes:
    """For programs to read: every text is kept as it is."""
    table = pa.Table.from_pandas(_with_time_texts(frame), preserve_index=False, nthreads=1)
    try:
        rows = _rows(table, "none")
    except pa.ArrowInvalid:  # some text needs quotes
        rows = _rows(table, "needed")
    text = (",".join(frame.columns) + "\n").encode() + rows
    return gzip.compress(text, 1, mtime=0) if compressed else text


def spreadsheet_csv(frame: pd.DataFrame) -> str:
    """For people to open: no text can run as a formula."""
    safe = _with_time_texts(frame)
    for name, values in safe.items():
        if isinstance(values.dtype, pd.StringDtype):
            safe[name] = _defused(values)
        elif values.dtype == object:
            is_text = values.map(lambda value: isinstance(value, str)).astype(bool)
            safe[name] = values.mask(is_text, _defused(values.astype("str")))
    headings = _defused(pd.Series(safe.columns, dtype="str")).tolist()
    options: dict[str, Any] = {"index": False, "lineterminator": "\n"}
    # Arrow is several times as fast, and writes texts and whole numbers as pandas does.
    is_plain = all(isinstance(t, pd.StringDtype) or t.kind == "i" for t in safe.dtypes)
    if len(headings) > 1 and is_plain:
        with suppress(pa.ArrowInvalid):
            rows = _rows(pa.Table.from_pandas(safe, preserve_index=False, nthreads=1), "none")
            return str(safe.head(0).to_csv(header=headings, **options)) + rows.decode()
    return str(safe.to_csv(header=headings, **options))


def restore_texts(texts: pd.Series) -> pd.Series:
    """Undo what spreadsheet_csv did to a column."""
    return texts.str.replace(f"^'({FORMULA_START})", r"\1", regex=True)


def _rows(table: pa.Table, quoting: str) -> bytes:
    content = pa.BufferOutputStream()
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style=quoting)
    # Given an empty first chunk, Arrow writes out whatever its buffer held.
    pyarrow.csv.write_csv(table.combine_chunks(), content, options)
    return bytes(content.getvalue())


def _defused(texts: pd.Series) -> pd.Series:
    return texts.str.replace(f"^({FORMULA_START})", r"'\1", regex=True)


def _with_time_texts(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.copy()
    for name, values in frame.items():
        if isinstance(values.dtype, pd.DatetimeTZDtype):
            codes, moments = pd.factorize(values)
            # A missing time has code -1, which picks the empty text at the end.
            frame[name] = pd.array([*map(time_text, moments), ""], dtype="str").take(codes)
    return frame

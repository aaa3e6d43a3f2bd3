"""Write tables as CSV, with times in UTC."""

import gzip

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from airday.tables.times import time_text

# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
# Text that already has such apostrophes gains one more, so that reading back is exact.
FORMULA_START = r"'*[=+\-@\t\r]"


def exact_csv(frame: pd.DataFrame, *, compressed: bool) -> bytes:
    """For programs to read: every text is kept as it is."""
    table = pa.Table.from_pandas(_with_time_texts(frame), preserve_index=False)
    content = pa.BufferOutputStream()
    try:
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        pyarrow.csv.write_csv(table, content, options)
    except pa.ArrowInvalid:  # some text needs quotes
        content = pa.BufferOutputStream()
        pyarrow.csv.write_csv(table, content, pyarrow.csv.WriteOptions(include_header=False))
    text = (",".join(frame.columns) + "\n").encode() + content.getvalue().to_pybytes()
    return gzip.compress(text, 1, mtime=0) if compressed else bytes(text)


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
    return safe.to_csv(index=False, header=headings, lineterminator="\n")


def restore_texts(texts: pd.Series) -> pd.Series:
    """Undo what spreadsheet_csv did to a column."""
    return texts.str.replace(f"^'({FORMULA_START})", r"\1", regex=True)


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

"""Files of lines with separated fields and no heading, as EUROCONTROL's tools write them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from airday.importers.records.account import Ledger
from airday.system.archives import InputFile
from airday.system.arrays import Floats, Ints, ints
from airday.system.errors import InputError
from airday.tables.delimited import read_text
from airday.tables.spelling import composed
from airday.tables.times import seconds_since_1970

NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
REMEDY = "Correct the line, or export the file again."


@dataclass(frozen=True, eq=False)
class Lines:
    """A file's lines that are not empty. Fields are numbered from 1, as the manuals do."""

    label: str
    number: Ints
    fields: pa.Array

    def __len__(self) -> int:
        return len(self.number)

    @property
    def widths(self) -> Ints:
        return ints(pc.list_value_length(self.fields))

    def where(self, kept: ArrayLike) -> "Lines":
        marks = np.asarray(kept, dtype=bool)
        return Lines(self.label, self.number[marks], self.fields.filter(marks))

    def fail(self, position: int, fault: str) -> NoReturn:
        raise InputError(f"{self.label}, line {self.number[position]}: {fault}. {REMEDY}")

    def refuse(self, faulty: ArrayLike, fault: str, field: int | None = None) -> None:
        for position in np.flatnonzero(np.asarray(faulty))[:1]:
            shown = "" if field is None else f"field {field}, {self.text(field)[position][:40]!r}, "
            self.fail(int(position), shown + fault)

    def expect_fields(self, fewest: int, most: float, what: str) -> None:
        widths = self.widths
        for position in np.flatnonzero((widths < fewest) | (widths > most))[:1]:
            expected = f"at least {fewest}" if fewest < most else str(fewest)
            self.fail(int(position), f"{what} has {expected} fields, not {widths[position]}")

    def text(self, field: int) -> pd.Series:
        """Field -1 is the last. Empty where a line is too short, or has `_` for no value."""
        starts, widths = ints(self.fields.offsets)[:-1], self.widths
        at = pa.array(starts + (field - 1 if field > 0 else widths + field), mask=widths < field)
        texts = pc.utf8_trim_whitespace(self.fields.values.take(at)).fill_null("")
        return pd.Series(pd.array(pc.if_else(pc.equal(texts, "_"), "", texts), dtype="str"))

    def name(self, field: int) -> pd.Series:
        names = self.text(field)
        self.refuse(names == "", "needs a name", field)
        return names

    def numbers(self, field: int, what: str, low: float = -1e12, high: float = 1e12) -> Floats:
        texts = pa.array(self.text(field), pa.large_string())
        self.refuse(pc.invert(pc.match_substring_regex(texts, NUMBER)), f"is not {what}", field)
        values: Floats = np.array(pc.cast(texts, pa.float64()))
        self.refuse((values < low) | (values > high), f"is not {what}", field)
        return values

    def counts(self, field: int) -> Ints:
        values = self.numbers(field, "a count", 0, 1e9)
        self.refuse(values % 1 > 0, "is not a count", field)
        return ints(values)

    def dates_s(self, field: int, layout: str, spelt: str) -> Floats:
        """Seconds since 1970. Dates that lost their leading zero get it back."""
        codes, distinct = pd.factorize(self.text(field))
        texts = pd.Series(distinct).str.zfill(6)
        moments = pd.to_datetime(texts, format=layout, errors="coerce", utc=True)
        seconds: Floats = seconds_since_1970(moments).to_numpy(dtype=float)[codes]
        self.refuse(np.isnan(seconds), f"is not a date as {spelt}", field)
        return seconds

    def blocks(
        self, is_head: ArrayLike, count_field: int, what: str
    ) -> Iterator[tuple[int, range]]:
        """For each heading line, its position among the headings and its rows' among the others."""
        marks = np.asarray(is_head, dtype=bool)
        heads = self.where(marks)
        self.refuse(~marks & (np.cumsum(marks) == 0), f"there are {what} before any heading line")
        starts = np.flatnonzero(marks) - np.arange(len(heads))
        found = np.diff(starts, append=len(self) - len(heads))
        for head, promised in enumerate(heads.counts(count_field)):
            if promised != found[head]:
                heads.fail(head, f"it promises {promised} {what}, but {found[head]} follow")
            yield head, range(starts[head], starts[head] + promised)


def read_lines(file: InputFile, separator: str | None, ledger: Ledger) -> Lines:
    """With no separator, fields are separated by spaces."""
    text = composed(read_text(file.path, file.label, ledger.warnings))
    whole, line_end = pa.array([text], pa.large_string()), "\n" if "\n" in text else "\r"
    lines = pc.utf8_trim_whitespace(pc.split_pattern(whole, line_end).values)
    is_filled = np.array(pc.not_equal(lines, ""))
    if not is_filled.any():
        raise InputError(f"{file.label}, line 1: the file is empty. Export it again.")
    lines = lines.filter(is_filled)
    fields = pc.split_pattern(lines, separator) if separator else pc.utf8_split_whitespace(lines)
    ledger.rows_read[file.label] = len(lines)
    return Lines(file.label, ints(np.flatnonzero(is_filled) + 1), fields)


def read_blocks(file: InputFile, ledger: Ledger, head: str, row: str) -> tuple[Lines, pd.Series]:
    """Lines that begin with `head` or `row`, and which of them are the headings."""
    lines = read_records(file, ledger, head)
    lines.refuse(~lines.text(1).isin([head, row]), f"is not {head} or {row}", 1)
    return lines, lines.text(1) == head


def read_records(file: InputFile, ledger: Ledger, head: str | None = None) -> Lines:
    """An environment file, less the count or the # line that it may begin with.

    The count is of the lines that begin with `head`, or else of all.
    """
    lines = read_lines(file, ";", ledger)
    first = [field.strip() for field in lines.fields[0].as_py()]
    is_count = len(first) == 1 and re.fullmatch(r"[0-9]+", first[0]) is not None
    if not is_count and not first[0].startswith("#"):
        return lines
    records = lines.where(np.arange(len(lines)) > 0)
    promised = first[0] if is_count else "".join(first[6:7])
    found = len(records) if head is None else int((records.text(1) == head).sum())
    if promised and promised.lstrip("0") not in (str(found), str(len(records))):
        ledger.warnings.append(
            f"{file.label}, line {lines.number[0]}: it counts {promised[:12]} records, but has "
            f"{found}. Check that the file is whole."
        )
    return records

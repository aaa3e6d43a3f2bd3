"""The tables of EUROCONTROL's R&D data archive. A set holds a month, so one day is picked out."""

import re
import tempfile
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from airday.importers.geometry.airspace import Volume
from airday.importers.geometry.date_line import valid_area
from airday.importers.records.account import Ledger
from airday.system.archives import InputFile
from airday.system.errors import InputError
from airday.tables.delimited import decode_start
from airday.tables.schema import Column, DateOrder, Schema, name_key
from airday.tables.sources import open_table
from airday.tables.spelling import composed
from airday.tables.table import Table
from airday.tables.typed import epoch_seconds, typed_tables

# Above this size, other days' rows are dropped before the table is parsed.
LARGE_BYTES = 32 * 1024**2


def _optional(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, required=False) for name in names)


def _position(prefix: str = "") -> tuple[Column, Column]:
    return (
        Column(f"{prefix}latitude", "number", required=False, low=-90, high=90),
        Column(f"{prefix}longitude", "number", required=False, low=-180, high=180),
    )


def _crossings(unit: str) -> Schema:
    columns = (Column("ectrl_id"), Column("sector", aliases=(f"{unit} ID",)))
    return Schema(f"{unit} crossings", (*columns, Column("entry_time"), Column("exit_time")))


# Times are text here, because a day's tables would drop their seconds.
FLIGHTS = Schema(
    "flights",
    (
        *map(Column, ("ectrl_id", "adep", "ades", "filed_off_block_time", "filed_arrival_time")),
        *_optional("actual_off_block_time", "actual_arrival_time", "ac_type", "ac_operator"),
        *_optional("ac_registration", "icao_flight_type"),
        *_position("adep_"),
        *_position("ades_"),
    ),
)
POINTS = Schema(
    "points",
    (
        Column("ectrl_id"),
        Column("sequence_number", "whole"),
        Column("time_over"),
        Column("flight_level", "number", required=False, low=-999, high=9999),
        *_position(),
    ),
)
OUTLINES = Schema(
    "outlines",
    (
        Column("airspace_id"),
        *(Column(f"{end}_flight_level", "number", high=9999) for end in ("min", "max")),
        Column("sequence_number", "whole"),
        *(replace(column, required=True) for column in _position()),
    ),
)
FIRS, AUAS = _crossings("FIR"), _crossings("AUA")
# A heading that only this table has, and a part of its usual file name.
SIGNS = {
    FLIGHTS: ("adep", "flights"),
    POINTS: ("timeover", "flightpoints"),
    FIRS: ("firid", "flightfirs"),
    AUAS: ("auaid", "flightauas"),
    OUTLINES: ("airspaceid", "fir"),
}


def schema_of(file: InputFile) -> Schema | None:
    """By its headings, or by its name where those cannot be seen, as in a workbook."""
    headings = set(map(name_key, re.split(r"[,;\t|\r\n]", decode_start(file.path))))
    by_heading = [schema for schema, (heading, _) in SIGNS.items() if heading in headings]
    key = name_key(file.name)
    by_name = [schema for schema, (_, name) in SIGNS.items() if key.startswith(name)]
    return next(iter(by_heading + by_name), None)


def read_rows(
    file: InputFile, schema: Schema, ledger: Ledger, ids: Collection[str] | None = None
) -> Table:
    """With `ids`, only those flights' rows."""
    if ids is not None and _is_large_and_plain(file):
        table, count = _sifted(file, schema, ids)
    else:
        table = open_table(file.path, schema, file.label)
        count = len(table.rows)
    ledger.rows_read[file.label] = count
    ledger.warnings += table.warnings
    if ids is not None:
        table = replace(table, rows=table.rows[table.rows["ectrl_id"].isin(ids)])
    return typed_tables([table], None)[0]


def with_seconds(table: Table, order: DateOrder | None, **times: str) -> pd.DataFrame:
    """With these columns of times in seconds. The day is first, whatever the numbers allow."""
    seconds = {name: epoch_seconds(table, of, order or "dmy") for name, of in times.items()}
    return table.rows.assign(**seconds)


def read_outlines(file: InputFile, ledger: Ledger) -> list[Volume]:
    rows = read_rows(file, OUTLINES, ledger).rows
    key = ["airspace_id", "min_flight_level", "max_flight_level"]
    starts_ring = (rows[key] != rows[key].shift()).any(axis=1)
    starts_ring |= rows["sequence_number"].diff() < 0
    volumes = []
    for _, points in rows.groupby(starts_ring.cumsum()):
        if len(points) > 2:
            name, low, high = points[key].iloc[0]
            outline = valid_area(shapely.Polygon(points[["longitude", "latitude"]]))
            volumes.append(Volume(composed(name), outline, low, high))
    return volumes


def _is_large_and_plain(file: InputFile) -> bool:
    with file.path.open("rb") as stream:
        start = stream.read(16).removeprefix(b"\xef\xbb\xbf").replace(b'"', b"")
    return start.startswith(b"ECTRL ID,") and file.path.stat().st_size > LARGE_BYTES


def _sifted(file: InputFile, schema: Schema, ids: Collection[str]) -> tuple[Table, int]:
    """The table of these flights' rows under their own numbers, and how many rows there were."""
    wanted = {form.encode() for flight_id in ids for form in (flight_id, f'"{flight_id}"')}
    numbers = []
    with tempfile.TemporaryDirectory() as folder, file.path.open("rb") as stream:
        sifted = Path(folder, "sifted.csv")
        with sifted.open("wb") as kept:
            for number, line in enumerate(stream, start=1):
                if number == 1 or line.partition(b",")[0] in wanted:
                    kept.write(line)
                    numbers.append(number)
        try:
            table = open_table(sifted, schema, file.label)
        except InputError as error:
            message = re.sub(r"(?<=, row )\d+", lambda n: str(numbers[int(n[0]) - 1]), str(error))
            raise InputError(message) from error
    rows = table.rows.set_axis(np.array(numbers)[table.rows.index.to_numpy() - 1])
    return replace(table, rows=rows), number - 1

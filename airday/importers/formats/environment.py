"""NEST's files on how sectors are grouped, opened and limited, and its lists of airports."""

import numpy as np
import pandas as pd

from airday.importers.formats.fields import Lines, read_blocks, read_lines, read_records
from airday.importers.records.account import Ledger
from airday.system.archives import InputFile
from airday.system.arrays import Ints, ints


def read_spc(file: InputFile, ledger: Ledger) -> dict[str, list[str]]:
    """Each group's direct members, which may be groups too."""
    lines, is_head = read_blocks(file, ledger, "A", "S")
    heads, rows = lines.where(is_head), lines.where(~is_head)
    heads.expect_fields(5, np.inf, "a group's line")
    rows.expect_fields(3, np.inf, "a member's line")
    names, members = heads.name(2).tolist(), rows.name(2).tolist()
    blocks = lines.blocks(is_head, 5, "members")
    return {names[head]: members[of.start : of.stop] for head, of in blocks}


def read_cfg(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    """A row per sector of a configuration: centre, configuration and sector."""
    lines = read_records(file, ledger)
    lines.expect_fields(3, np.inf, "a cfg line")
    names = ("centre", "configuration", "sector")
    return pd.DataFrame({name: lines.name(field) for field, name in enumerate(names, start=1)})


def read_cos(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    """A row per period: date_s, centre, start_min, end_min, configuration and is_tactical."""
    lines = read_records(file, ledger)
    lines.expect_fields(6, np.inf, "a cos line")
    return _periods(lines).assign(
        centre=lines.name(2), configuration=lines.name(5), is_tactical=lines.text(6) == "T"
    )


def read_ncap(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    """A row per period: date_s, start_min, end_min, element, capacity, type and role."""
    lines = read_records(file, ledger)
    lines.expect_fields(9, np.inf, "an ncap line")
    lines = lines.where(lines.text(5) != "")
    return _periods(lines).assign(
        element=lines.name(2), capacity=lines.counts(5), type=lines.name(7), role=lines.text(8)
    )


def read_ntfv(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    """A row per traffic volume: volume, location, type, role and its number of flows."""
    lines, is_head = read_blocks(file, ledger, "T", "F")
    heads = lines.where(is_head)
    heads.expect_fields(8, 10, "a volume's line")
    lines.where(~is_head).expect_fields(3, np.inf, "a flow's line")
    flows = [len(rows) for _, rows in lines.blocks(is_head, -1, "flows")]
    texts = {"location": heads.text(5), "type": heads.text(6), "role": heads.text(7)}
    return pd.DataFrame({"volume": heads.name(2), **texts, "flows": flows})


def read_arp(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    return _positions(read_lines(file, None, ledger), field=2, per_degree=60)


def read_narp(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    return _positions(read_records(file, ledger), field=3, per_degree=1)


def _positions(lines: Lines, field: int, per_degree: int) -> pd.DataFrame:
    limits = {"latitude": 90 * per_degree, "longitude": 180 * per_degree}
    degrees = {
        name: lines.numbers(field + step, f"a {name}", -limit, limit) / per_degree
        for step, (name, limit) in enumerate(limits.items())
    }
    return pd.DataFrame({"airport": lines.name(1), **degrees})


def _periods(lines: Lines) -> pd.DataFrame:
    start_min, end_min = _clock_min(lines, 3), _clock_min(lines, 4)
    end_min[(end_min == 0) & (start_min > 0)] = 24 * 60
    lines.refuse(end_min < start_min, "is before the start", 4)
    date_s = lines.dates_s(1, "%d/%m/%Y", "DD/MM/YYYY")
    return pd.DataFrame({"date_s": date_s, "start_min": start_min, "end_min": end_min})


def _clock_min(lines: Lines, field: int) -> Ints:
    texts = lines.text(field).str.zfill(4)
    parts = texts.str.extract(r"^([0-9]{1,2}):?([0-5][0-9])$").astype(float)
    minutes = 60 * parts[0] + parts[1]
    lines.refuse(~(minutes <= 24 * 60), "is not a time as HH:MM", field)
    return ints(minutes)

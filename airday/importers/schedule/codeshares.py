"""Find codeshares under any heading, by how a column sets apart rows that leave together."""

import re
from dataclasses import replace

import pandas as pd

from airday.importers.schedule.columns import REQUIRED
from airday.importers.schedule.dates import PARTS, PERIOD
from airday.importers.schedule.sheets import Sheet
from airday.tables.schema import name_key

TOGETHER = (*REQUIRED, "date", *PARTS, "days", "weekday", *PERIOD)
HEADING = re.compile("codeshar|operat(ed|ing)|marketing|duplicate|master|compartid")
DESIGNATOR = r"(?:^|[ :(])([A-Z0-9]{2}[A-Z]?)[ -]?0*([0-9]{1,4}[A-Z]?)\)?$"


def take_offs(sheet: Sheet) -> pd.Series:
    """A number that rows share if they have the same airports, time and dates."""
    rows = sheet.table.rows
    return rows.groupby([name for name in TOGETHER if name in rows], sort=False).ngroup()


def with_codeshares_marked(sheet: Sheet) -> Sheet:
    """A row is one if it names the flight of another row, with which it leaves."""
    take_off = take_offs(sheet)
    take_off = take_off[take_off.duplicated(keep=False)]
    if take_off.empty:
        return sheet
    rows = sheet.table.rows
    twins = rows.reindex(take_off.index, columns=["flight_id", "operator", "flight_number"])
    twins = twins.astype("str").fillna("")
    number = twins["flight_id"].where(twins["flight_id"] != "", twins["flight_number"])
    own = _designators(number.mask(number.str.isdigit(), twins["operator"] + " " + number))
    for heading, cells in sheet.unread.items():
        if not (texts := cells[take_off.index]).str.contains("[A-Za-z].*[0-9]").any():
            continue
        named = _designators(texts)
        names_other = (named != "") & (named != own)
        flight = take_off.astype("str") + " " + named.where(names_other, own)
        is_shared = names_other & flight.isin(flight[~names_other])
        if HEADING.search(name_key(heading)):  # the airline that flies may have no row
            is_shared |= names_other & flight.duplicated()
        if is_shared.any():
            marks = rows.get("codeshare", pd.Series("", rows.index, dtype="str"))
            marks = marks.mask(is_shared.reindex(rows.index, fill_value=False), "yes")
            sheet.assumed.append(f"A row with another's flight in {heading!r} is a codeshare.")
            return replace(
                sheet,
                table=replace(sheet.table, rows=rows.assign(codeshare=marks)),
                unread={of: values for of, values in sheet.unread.items() if of != heading},
            )
    return sheet


def _designators(texts: pd.Series) -> pd.Series:
    parts = texts.str.upper().str.extract(DESIGNATOR).fillna("")
    return pd.Series(parts[0] + parts[1], dtype="str")


def sets_twins_apart(heading: str, cells: pd.Series, sheet: Sheet, take_off: pd.Series) -> bool:
    """Whether each row that the column marks leaves together with one that it does not."""
    is_twin = take_off.duplicated(keep=False)
    if not is_twin.any():
        return False
    if HEADING.search(name_key(heading)) and not sheet.layout.is_american:
        return bool((cells[is_twin] != "").any())
    unmarked = [*cells[~is_twin].head(1), *cells.head(2), ""]
    if "operator" in sheet.table.rows:  # the column may name the airline that flies
        unmarked.append(sheet.table.rows["operator"][cells.index])
    markings = (cells != plain for plain in unmarked)
    return any(
        marked.any() and is_twin[marked].all() and take_off[marked].isin(take_off[~marked]).all()
        for marked in markings
    )

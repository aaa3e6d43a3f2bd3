"""Take from a schedule's cells what they mean: a code from beside a name, nothing from a null."""

import re

import pandas as pd

from airday.importers.schedule.layouts import TIMES

# How exports write a missing value. This is never applied to an id.
MISSING = ["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NaT", "NULL", "null", "None", "\\N", "-"]
NO_TIME = r"(?i)null|nil|none|n\.?/?a\.?|na[nt]|tb[acd]|unknown|undefined|[-\x{2013}\x{2014}?.: ]+"
IDS = ("flight_id", "flight_number", "operator", "registration")
AIRPORT_CODES = (
    re.compile(r".*[(\[] ?(?:[A-Z]{3} ?[/,|] ?)?([A-Z]{3,4})(?: ?[/,|] ?[A-Z]{3,4})? ?[)\]].*"),
    re.compile(r"([A-Z]{3,4})(?: ?[(\[/:]| [-\u2013] ).+"),
    re.compile(r".+(?: [-\u2013] |, | ?/ ?)([A-Z]{3,4})"),
)
BRACKETED = re.compile(r"(.*?) ?[(\[] ?(.+?) ?[)\]]")
TYPE_CODE = re.compile(r"[A-Z0-9]{3,4}")
REGISTRATION = re.compile(r"[A-Z0-9]{1,2}-[A-Z0-9]{3,5}|[A-Z0-9]{5,6}")


def without_nulls(name: str, cells: pd.Series) -> pd.Series:
    if name in IDS:
        return cells
    cells = cells.mask(cells.isin(MISSING), "")
    return cells.mask(cells.str.fullmatch(NO_TIME), "") if name in TIMES else cells


def with_bare_codes(rows: pd.DataFrame) -> pd.DataFrame:
    """From Mumbai (BOM), and from A20N (VT-ABC), which also gives the registration."""
    bare = {
        end: rows[end].map({text: airport_code(text) for text in rows[end].unique()})
        for end in ("origin", "destination")
    }
    if "aircraft_type" in rows:
        texts = rows["aircraft_type"]
        found = {text: _type_and_registration(text) for text in texts.unique()}
        bare["aircraft_type"] = texts.map({text: of[0] for text, of in found.items()})
        if "registration" not in rows and any(of[1] for of in found.values()):
            bare["registration"] = texts.map({text: of[1] for text, of in found.items()})
    return rows.assign(**{name: cells.astype("str") for name, cells in bare.items()})


def airport_code(text: str) -> str:
    return next((match[1] for of in AIRPORT_CODES if (match := of.fullmatch(text))), text)


def _type_and_registration(text: str) -> tuple[str, str]:
    if (match := BRACKETED.fullmatch(text)) is None:
        return text, ""
    outer, inner = match.groups()
    if REGISTRATION.fullmatch(inner):
        return outer, inner
    if TYPE_CODE.fullmatch(outer):
        return outer, ""
    return inner if TYPE_CODE.fullmatch(inner) else text, ""

"""What a column holds, judged by its values alone."""

import re
from collections.abc import Callable
from typing import Literal

import pandas as pd

from airday.importers.schedule.layouts import NO, YES
from airday.tables.weekdays import MASKS, names_a_weekday

Look = Literal["periods", "moments", "dates", "weekdays", "zones", "clocks", "marks"]
# Of the filled cells. The others may be remarks or slips.
LEAST_SHARE = 0.8
SAMPLE_ROWS, SAMPLE_VALUES = 20_000, 200

MONTH = (
    r"(?:jan|ene|gen|f[eé][bv]|m[aä]r|mrt|a[pbv]r|ma[iyg]|mei|ju[nil]|giu|lug|a[uo][gû]|ago|se[pt]|"
    r"o[cktu]t|nov|d[eéi][czs])[^\W\d]*\.?"
)
DAY, MONTH_NUMBER = r"(?:[0-2]?[0-9]|3[01])", r"(?:0[1-9]|1[0-2])"
DATE = re.compile(
    r"(?<![0-9])(?:[0-9]{4}[-/.年] ?[0-9]{1,2}[-/.月] ?[0-9]{1,2}"
    rf"|{DAY}[-/.] ?{DAY}[-/.] ?(?:[0-9]{{4}}|[0-9]{{2}})"
    rf"|(?:19|20)[0-9]{{2}}{MONTH_NUMBER}[0-3][0-9](?:[0-9]{{4}})?"
    rf"|{DAY}(?:st|nd|rd|th| de)?[-/. ]*{MONTH}(?: de)?[-/, ]*(?:[0-9]{{4}}|[0-9]{{2}})"
    rf"|{MONTH} {DAY}(?:st|nd|rd|th)?,? [0-9]{{4}})(?![0-9])",
    re.I,
)
CLOCK = re.compile(r"[0-9]{1,2}[:h][0-5][0-9](:[0-9.]+)? ?([ap]\.?m\.?|[a-z])?( ?\(?\+.*)?", re.I)
NOT_MIDNIGHT = re.compile(r"[T ](?!00:00|0:00|12:00(:00)? AM)[0-9]{1,2}:[0-9]{2}")
ZONE_ABBREVIATIONS = "[CEW]ES?T|ME[S]?Z|[ECMP][SD]T|BST|BRT|IST|JST|KST|SGT|HKT|MSK|AE[SD]T|NZ[SD]T"
ZONE = re.compile(
    r"(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US)/[\w/+-]+"
    r"|(UTC|GMT) ?([+-][0-9:.]+)?|[+-](0[0-9]|1[0-4]):?(00|30|45)|[+-][0-9]:[03]0"
    rf"|Z|zulu|LT|local( time)?|{ZONE_ABBREVIATIONS}",
    re.I,
)
DIGITS_OF_DATE = rf"([0-9]{{2}}{MONTH_NUMBER}[0-3][0-9]|[0-3][0-9][0-3][0-9](20)?[0-9]{{2}})"
# These may as well be numbers of gates or seats, so they count only where a table lacks dates.
FAINT_CALENDAR = re.compile(
    "|".join(
        (
            r"0|(?=.)1?2?3?4?5?6?7?",  # days of the week
            r"[1-7]-[1-7]|x[1-7]+",
            rf"{DIGITS_OF_DATE}(( ?[-\u2013/] ?| to ){DIGITS_OF_DATE})?",
            r"[345][0-9]{4}(\.[0-9]+)?|1[0-9]{9}([0-9]{3})?",  # a spreadsheet's days; seconds
            rf"({DAY}[-/.]{DAY}\.?|{DAY}?[-. ]*{MONTH}[- ]*[0-9]{{0,4}})( ?[-\u2013/].+| to .+)?",
            r"[0-9]{4}-W?[0-9]{2}|[SW][0-9]{2}|(summer|winter).*|weekdays?|weekends?",
        )
    ),
    re.I,
)


def usual_values(cells: pd.Series) -> dict[str, int]:
    """The commonest texts of the filled cells, with their counts in a sample."""
    filled = cells[cells != ""]
    counts = filled.iloc[:: len(filled) // SAMPLE_ROWS + 1].value_counts().head(SAMPLE_VALUES)
    return {str(text): count for text, count in counts.items()}


def mostly(values: dict[str, int], fits: Callable[[str], object]) -> bool:
    fitting = sum(count for text, count in values.items() if fits(text))
    return fitting > 0 and fitting >= LEAST_SHARE * sum(values.values())


def look_of(values: dict[str, int]) -> Look | None:
    if mostly(values, DATE.search):
        if any(len(DATE.findall(text)) > 1 for text in values):
            return "periods"
        return "moments" if mostly(values, NOT_MIDNIGHT.search) else "dates"
    tests: dict[Look, Callable[[str], object]] = {
        "marks": re.compile(f"{YES}|{NO}", re.I).fullmatch,
        "weekdays": _is_weekdays,
        "zones": ZONE.fullmatch,
        "clocks": CLOCK.fullmatch,
    }
    # Days of the week and counts hold many a 1 as well.
    if not all(map(tests["marks"], values)):
        del tests["marks"]
    return next((look for look, fits in tests.items() if mostly(values, fits)), None)


def _is_weekdays(text: str) -> bool:
    text = text.lower().replace("-feira", "")
    if any(re.fullmatch(mask, text) for mask in (*MASKS, "daily|x[1-7]+|[x._-]{7}")):
        return True
    if re.fullmatch(r"[0-7 .,;_-]{3,}", text):
        days = re.findall("[1-7]", text)
        is_spread = len(text) == 7 or re.fullmatch(r"[1-7]([ ,;][ ]*[1-7])+", text) is not None
        return is_spread and days == sorted(set(days))
    return all(map(names_a_weekday, re.split(r"[ ,;/+&-]+", text)))

"""Read a time as the tables print it, such as 15:00 or 27 Jun 15:00. The day supplies the rest."""

import re
from contextlib import suppress
from datetime import time

import pandas as pd

from airday.tables.times import parse_epoch_seconds, utc_times
from airday.what_if.entries import Entry

CLOCK = r"(\d{1,2}:\d\d(?::\d\d)?)(?: ?Z| UTC)?"
ONLY_CLOCK = re.compile(CLOCK)
DAY_AND_MONTH = re.compile(rf"(\d{{1,2}} [A-Za-z]{{3,}})(?: (\d{{4}}))?,? {CLOCK}")
ONE_DAY = pd.Timedelta(days=1)
# An end this soon after the start, over midnight, is a night and not a slip.
LONGEST_NIGHT = pd.Timedelta(hours=12)


def with_whole_times(entry: Entry, departures: pd.Series) -> Entry:
    """A start or end in any other form is left as it is."""
    texts = {key: _text(entry[key]) for key in ("start", "end") if key in entry}
    found = {
        key: moment
        for key, text in texts.items()
        if (moment := _completed(text, departures)) is not None
    }
    if len(found) == 2 and ONLY_CLOCK.fullmatch(texts["end"]):
        start, end = found["start"], found["end"]
        if end <= start < end + ONE_DAY <= start + LONGEST_NIGHT:
            found["end"] += ONE_DAY
    return {**entry, **found}


def _text(value: object) -> str:
    return value.isoformat() if isinstance(value, time) else " ".join(str(value).split())


def _completed(text: str, departures: pd.Series) -> pd.Timestamp | None:
    first, middle, last = departures.iloc[[0, len(departures) // 2, -1]]
    if match := ONLY_CLOCK.fullmatch(text):
        if (moment := _parsed(f"{middle:%Y-%m-%d} {match[1]}")) is None:
            return None
        # A day in America or Asia reaches into a second date in UTC.
        flown = (m for m in (moment, moment + ONE_DAY, moment - ONE_DAY) if first <= m <= last)
        return next(flown, moment)
    if match := DAY_AND_MONTH.fullmatch(text):
        years = [match[2]] if match[2] else range(middle.year - 1, middle.year + 2)
        moments = filter(None, (_parsed(f"{match[1]} {year} {match[3]}") for year in years))
        return min(moments, key=lambda moment: abs(moment - middle), default=None)
    return None


def _parsed(text: str) -> pd.Timestamp | None:
    with suppress(ValueError):
        return utc_times([parse_epoch_seconds(text, None) // 60])[0]
    return None

"""Sets of dates as periods with days of the week, and IATA's seasons. Days count from 1970."""

import calendar
import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from airday.system.errors import require
from airday.tables.weekdays import WEEK

EPOCH = datetime.date(1970, 1, 1)
SEASON_CODE = re.compile(r"[SW][0-9]{2}")
Days = frozenset[int]


class Period(NamedTuple):
    """Its weeks count from `first`."""

    first: int
    last: int
    weekdays: frozenset[int]
    every_weeks: int = 1

    @property
    def pattern(self) -> str:
        return "".join(str(day * (day in self.weekdays)) for day in WEEK)

    def days(self) -> Days:
        return frozenset(
            day
            for day in range(self.first, self.last + 1)
            if weekday(day) in self.weekdays and (day - self.first) // 7 % self.every_weeks == 0
        )


def day_number(date: datetime.date) -> int:
    return (date - EPOCH).days


def date_of_day(day: int) -> datetime.date:
    return EPOCH + datetime.timedelta(day)


def weekday(day: int) -> int:
    """1 January 1970 was a Thursday."""
    return (day + 3) % 7 + 1


def later(days: Days, nights: int) -> Days:
    return frozenset(day + nights for day in days) if nights else days


@lru_cache(maxsize=2**14)
def periods_of(days: Days) -> tuple[Period, ...]:
    """A few periods that hold just these dates."""
    if whole := _as_one(days):
        return (whole,)
    runs: list[list[int]] = []
    for day in sorted(days, key=lambda day: (weekday(day), day)):
        if runs and day == runs[-1][-1] + 7:
            runs[-1].append(day)
        else:
            runs.append([day])
    periods: list[Period] = []
    taken: list[int] = []
    for run in sorted(runs):
        if taken and (joined := _as_one([*taken, *run])):
            periods[-1], taken = joined, [*taken, *run]
        else:
            periods.append(Period(run[0], run[-1], frozenset([weekday(run[0])])))
            taken = run
    return tuple(periods)


def _as_one(days: Iterable[int]) -> Period | None:
    days = frozenset(days)
    weekly = Period(min(days), max(days), frozenset(map(weekday, days)))
    return next((of for of in (weekly, weekly._replace(every_weeks=2)) if of.days() == days), None)


def season_span(code: str) -> range:
    """Summer starts on the last Sunday of March, and winter on that of October."""
    require(
        SEASON_CODE.fullmatch(code) is not None,
        f"The season is {code!r}. Write it like S25 for a summer, or W25 for the winter after it.",
    )
    year = season_year(code)
    if code[0] == "S":
        return range(_last_sunday(year, 3), _last_sunday(year, 10))
    return range(_last_sunday(year, 10), _last_sunday(year + 1, 3))


def season_year(code: str) -> int:
    return 1980 + (int(code[1:]) - 80) % 100


@lru_cache(maxsize=2**12)
def season_code(day: int) -> str:
    year = date_of_day(day).year
    if day < _last_sunday(year, 3):
        return f"W{(year - 1) % 100:02}"
    return f"{'S' if day < _last_sunday(year, 10) else 'W'}{year % 100:02}"


def _last_sunday(year: int, month: int) -> int:
    last = day_number(datetime.date(year, month, calendar.monthrange(year, month)[1]))
    return last - weekday(last) % 7

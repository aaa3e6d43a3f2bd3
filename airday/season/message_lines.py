"""The data lines of slot messages, as in chapter 6 of IATA's SSIM: read, and written."""

import datetime
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from airday.season.periods import Days, Period, date_of_day, day_number, later, season_year, weekday
from airday.tables.schema import DAY_MIN

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
AIRPORT = "[A-Z][A-Z0-9]{2}"
FLIGHT = re.compile(r"(?P<operator>[A-Z0-9]{2}[A-Z]?)(?P<number>[0-9]{1,4}[A-Z]?)")
PERIOD = re.compile(r"([0-9]{2}[A-Z]{3})([0-9]{2}[A-Z]{3})?")
DAYS = re.compile("[01][02][03][04][05][06][07]")
AIRCRAFT = re.compile("([0-9]{3})([A-Z0-9]{3})")
ARRIVAL = re.compile(f"(?:{AIRPORT})?({AIRPORT})([0-9]{{4}})")
DEPARTURE = re.compile(f"([0-9]{{4}})([0-9])?({AIRPORT})(?:{AIRPORT})?")
# In place of an airport or an aircraft type that is not known.
UNKNOWN = "ZZZ"


class LineError(ValueError):
    """What is wrong with a line, and the remedy."""


class End(NamedTuple):
    """An arrival or a departure. Its minute counts from the start of the line's date."""

    operator: str
    number: str
    other_airport: str
    minute: int
    service: str


@dataclass(frozen=True)
class Line:
    action: str
    period: Period
    seats: int
    aircraft_type: str
    arrival: End | None
    departure: End | None

    def days_of(self, end: End) -> Days:
        return later(self.period.days(), end.minute // DAY_MIN)


def read_line(text: str, season: str) -> Line:
    action, groups = text[0], text[1:].split()
    is_departure = text[1:2].isspace()
    is_turnaround = len(groups) > 1 and FLIGHT.fullmatch(groups[1]) is not None
    take = _Groups(groups).take
    flights = [take(FLIGHT, "a flight", "QQ101") for _ in range(1 + is_turnaround)]
    dates = take(PERIOD, "a period", "07APR28APR")
    first, last = (_day(of, season) for of in (dates[1], dates[2] or dates[1]))
    days = frozenset([weekday(first)])
    if dates[2] or (groups and DAYS.fullmatch(groups[0])):
        days = frozenset(map(int, take(DAYS, "the days", "1030500")[0])) - {0}
    aircraft = take(AIRCRAFT, "the seats and the type", "180320")
    lands = leaves = None
    if is_turnaround or not is_departure:
        lands = take(ARRIVAL, "an airport and a time of arrival", "MAD2140")
    if is_turnaround or is_departure:
        leaves = take(DEPARTURE, "a time of departure and an airport", "0530OSL")
    count = len(flights)
    service = take(re.compile(f"([A-Z]{{{count}}})([1-9])?"), "the service type", "J" * count)
    if groups:
        raise LineError(f"{groups[0]!r} stands after the line's end. Delete it.")

    def end(n: int, other: str, minute: int) -> End:
        number = re.sub("^0+(?=[0-9])", "", flights[n]["number"])
        return End(flights[n]["operator"], number, other, minute, service[1][n])

    arrival = end(0, lands[1], _minute(lands[2])) if lands else None
    departure = None
    if leaves:
        departure = end(-1, leaves[3], _minute(leaves[1]) + DAY_MIN * int(leaves[2] or 0))
    period = Period(first, last, days, int(service[2] or 1))
    return _checked(Line(action, period, int(aircraft[1]), aircraft[2], arrival, departure))


class _Groups:
    """Takes them from the front of the list that it is given."""

    def __init__(self, groups: list[str]) -> None:
        self._groups = groups

    def take(self, form: re.Pattern[str], what: str, example: str) -> re.Match[str]:
        if not self._groups:
            raise LineError(f"the line ends before {what}. Add that, like {example}.")
        if (found := form.fullmatch(group := self._groups.pop(0))) is None:
            raise LineError(f"{group[:30]!r} stands in place of {what}. Write it like {example}.")
        return found


def _checked(line: Line) -> Line:
    if line.period.last < line.period.first:
        raise LineError("the period ends before it begins. Swap its dates, or correct the season.")
    if not line.period.days():
        raise LineError(
            f"no date of the period falls on the days {line.period.pattern}. "
            "Correct the period, the season or the days, in which Monday is 1."
        )
    if line.arrival and line.departure and line.departure.minute < line.arrival.minute:
        raise LineError(
            "the aircraft leaves before it arrives. "
            "Put its nights on the ground after the time of departure, as the 1 in 05301OSL."
        )
    return line


def _day(text: str, season: str) -> int:
    try:
        month = MONTHS.index(text[2:]) + 1
        year = season_year(season) + (season[0] == "W" and month < 7)
        return day_number(datetime.date(year, month, int(text[:2])))
    except ValueError:
        raise LineError(f"{text!r} is no date of {season}. Write it like 07APR.") from None


def _minute(text: str) -> int:
    hours, minutes = divmod(int(text), 100)
    if minutes >= 60 or int(text) > 2400:
        raise LineError(f"{text!r} is not a time. Give one from 0000 to 2400, in UTC.")
    return 60 * hours + minutes


def line_text(line: Line) -> str:
    line = _on_its_own_date(line)
    period, lands, leaves = line.period, line.arrival, line.departure
    ends = [end for end in (lands, leaves) if end]
    groups = [flight_text(end.operator, end.number) for end in ends]
    is_one_date = period.first == period.last
    dates = day_text(period.first) + ("" if is_one_date else day_text(period.last))
    groups += [dates, *[period.pattern] * (not is_one_date), f"{line.seats:03}{line.aircraft_type}"]
    if lands:
        groups.append(lands.other_airport + _time_text(lands.minute))
    if leaves:
        nights, minute = divmod(leaves.minute, DAY_MIN)
        groups.append(f"{_time_text(minute)}{nights or ''}{leaves.other_airport}")
    rate = str(period.every_weeks) if period.every_weeks > 1 else ""
    groups.append("".join(end.service for end in ends) + rate)
    return line.action + ("" if lands else " ") + " ".join(groups)


def flight_text(operator: str, number: str) -> str:
    return operator + number.zfill(3 + number[-1].isalpha())


def day_text(day: int) -> str:
    date = date_of_day(day)
    return f"{date.day:02}{MONTHS[date.month - 1]}"


def _on_its_own_date(line: Line) -> Line:
    """Arrivals run from 0001 to 2400, and a departure that stands alone from 0000 to 2359."""
    lands, leaves, period = line.arrival, line.departure, line.period
    nights = ((lands.minute - 1) if lands else leaves.minute if leaves else 0) // DAY_MIN
    lands, leaves = (e and e._replace(minute=e.minute - nights * DAY_MIN) for e in (lands, leaves))
    weekdays = frozenset((day + nights - 1) % 7 + 1 for day in period.weekdays)
    period = Period(period.first + nights, period.last + nights, weekdays, period.every_weeks)
    return replace(line, period=period, arrival=lands, departure=leaves)


def _time_text(minute: int) -> str:
    return f"{minute // 60:02}{minute % 60:02}"

"""Read times of day, as timetables spell them."""

import re
from datetime import timedelta, timezone, tzinfo
from math import nan
from typing import NamedTuple
from zoneinfo import ZoneInfo

# 0905, 905, 905.0 and 5 are hhmm. A spreadsheet's time cell comes as 09:05:00. Flow managers' lists
# put the day of the month before a time, and after it a letter for estimated, calculated or actual.
CLOCK = re.compile(
    r"(?:(?P<day>[0-9]{2})-(?=[0-9]{2}:))?"
    r"(?:(?P<hhmm>[0-9]{1,4})(?:[.,]0*)?|"
    r"(?P<hours>[0-9]{1,2})[:h](?P<minutes>[0-5][0-9])(?::[0-5][0-9](?:\.0+)?)?)"
    r" ?(?:(?P<half>[ap])\.?m\.?|(?-i:[ACE]))?"
    r" ?(?P<offset>z|utc|gmt|[+-][0-9]{2}(?::?[0-5][0-9])?)?"
    r" ?(?:\(?(?P<later>[+-][0-9])\)?)?",
    re.I,
)
DOTTED = re.compile(r"^([0-9]{1,2})[.,]([0-9]{2})(?![0-9./-]|\.)")
MARKED_AS_UTC = re.compile(r"(?<=[0-9]) ?(z|(utc|gmt)?[+-]00(:?00)?|utc|gmt)$", re.I)
FIXED_ZONE = re.compile(r"(?:UTC|GMT)? ?([+-])(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?", re.I)


def zone_named(name: str) -> tzinfo:
    """From Europe/Paris, or from UTC-3. Raises ValueError for any other name."""
    if match := FIXED_ZONE.fullmatch(name):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    try:
        return ZoneInfo(name)
    except (KeyError, OSError) as error:
        raise ValueError(name) from error


class Written(NamedTuple):
    """A time as if it were UTC. For a clock time alone, `wall_s` counts from its date's midnight.

    offset_s: of the clock that it names. days_later: as in 01:10+1. day: of the month, before it.
    """

    wall_s: float = nan
    offset_s: float = nan
    is_clock: bool = False
    days_later: float = nan
    day: float = nan
    lacks_time: bool = False


def clock_time(match: re.Match[str]) -> Written:
    if match["hhmm"]:
        hours, minutes = divmod(int(match["hhmm"]), 100)
        if match["half"] and len(match["hhmm"]) <= 2:
            hours, minutes = minutes, 0
    else:
        hours, minutes = int(match["hours"]), int(match["minutes"])
    if match["half"] and hours <= 12:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    if minutes >= 60 or 60 * hours + minutes > 24 * 60:
        return Written()
    offset_s = nan
    if offset := match["offset"]:
        digits = re.sub("[^0-9]", "", offset).ljust(4, "0")
        offset_s = (3600 * int(digits[:2]) + 60 * int(digits[2:])) * (-1 if offset[0] == "-" else 1)
    later, day = (float(match[part] or nan) for part in ("later", "day"))
    return Written(3600 * hours + 60 * minutes, offset_s, True, later, day)

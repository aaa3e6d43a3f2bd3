"""Read days of the week, and patterns of them, as timetables spell them. Monday is 1."""

import re
from collections.abc import Sequence
from itertools import product, takewhile

from airday.tables.schema import name_key

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
IN_OTHER_LANGUAGES = (
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miercoles jueves viernes sabado domingo",
    "segundafeira tercafeira quartafeira quintafeira sextafeira sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
)
WEEKS = (WEEKDAYS, *(tuple(names.split()) for names in IN_OTHER_LANGUAGES))
WEEK = range(1, 8)
MASKS = (r"[01]{7}", r"[yn]{7}", "".join(f"[{name[0]}._-]" for name in WEEKDAYS))


def weekday_of(text: str, reads_numbers: bool = True) -> int | None:
    if reads_numbers and re.fullmatch(r"[1-7]([.,]0*)?", text):
        return int(text[0])
    named = [day for day in WEEK if len(text) > 1 and WEEKDAYS[day - 1].startswith(text.lower())]
    if not named and len(text) > 2 and text.isalpha():
        named = sorted(_days_called(text))
    return named[0] if len(named) == 1 else None


def names_a_weekday(text: str) -> bool:
    """In any known language, even if two letters leave open which day it is."""
    return len(text) > 1 and text.rstrip(".").isalpha() and bool(_days_called(text))


def _days_called(text: str) -> set[int]:
    key = name_key(text)
    return {day for week in WEEKS for day in WEEK if week[day - 1].startswith(key)}


def week_of_headings(headings: Sequence[str]) -> dict[int, str]:
    """The weekday at each position, where seven headings in a row name the days of a week."""
    keys = [name_key(heading) for heading in headings]
    weeks = (*WEEKS, tuple("lmxjvsd"), tuple("1234567"))
    for start in range(len(keys) - 6):
        own = keys[start : start + 7]
        # As in op_mon and day1.
        shared = len([*takewhile(lambda of: len(set(of)) == 1, zip(*own, strict=False))])
        if not all(key[shared:] for key in own):
            continue
        if own[0][shared:].isdigit() and own[0][:shared] not in ("", "d", "day", "dow", "op"):
            continue
        for first, week in product((0, 6), weeks):
            days = [(first + n) % 7 for n in range(7)]
            if all(week[day].startswith(key[shared:]) for day, key in zip(days, own, strict=True)):
                return {start + n: WEEKDAYS[day] for n, day in enumerate(days)}
    return {}


def days_of_operation(text: str) -> int:
    """A bit for each day, such as 1 << 5 for Friday. 0 if the text is not understood."""
    return sum(1 << day for day in _days(text.lower().replace("-feira", "")))


def _days(text: str) -> set[int]:
    if text in ("daily", "d"):
        return set(WEEK)
    if any(re.fullmatch(mask, text) for mask in MASKS):
        return {day for day, mark in zip(WEEK, text, strict=True) if mark not in "0n._-"}
    if text.startswith("x"):  # X67 is daily except at weekends
        return set(WEEK) - excepted if (excepted := _days(text[1:])) else set()
    if re.fullmatch(r"[1-7]\.0", text):
        return {int(text[0])}
    # 1-3 is Monday to Wednesday, but 1-3---- is Monday and Wednesday.
    if re.fullmatch(r"[0-7 .,;_-]+", text) and not re.fullmatch(r"[1-7]-[1-7]", text):
        is_by_place = len(text) == len(WEEK) or not re.search("[1-7]-[1-7]", text)
        if is_by_place:
            return {int(digit) for digit in re.findall("[1-7]", text)}
    days: set[int] = set()
    for part in re.split(r"[ ,;/]+", text):
        first, last = (weekday_of(end) for end in (part.partition("-")[0], part.rpartition("-")[2]))
        if first is None or last is None:
            return set()
        days |= {(first + n - 1) % 7 + 1 for n in range((last - first) % 7 + 1)}
    return days

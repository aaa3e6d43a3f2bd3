"""Read days of the week, and patterns of them, as timetables spell them. Monday is 1."""

import re

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WEEK = range(1, 8)
MASKS = (r"[01]{7}", r"[yn]{7}", "".join(f"[{name[0]}._-]" for name in WEEKDAYS))


def weekday_of(text: str, reads_numbers: bool = True) -> int | None:
    if reads_numbers and re.fullmatch(r"[1-7]([.,]0*)?", text):
        return int(text[0])
    named = [day for day in WEEK if len(text) > 1 and WEEKDAYS[day - 1].startswith(text.lower())]
    return named[0] if named else None


def days_of_operation(text: str) -> int:
    """A bit for each day, such as 1 << 5 for Friday. 0 if the text is not understood."""
    return sum(1 << day for day in _days(text.lower()))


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

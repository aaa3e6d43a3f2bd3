"""Capacities with a column for each hour, as a row for each period."""

import re
from collections.abc import Sequence
from itertools import pairwise

import pandas as pd

from airday.system.errors import require
from airday.tables.schema import CAPACITIES, DAY_MIN, Schema, name_key

_CLOCK = r"(\d{1,2}?)(?:[:.h]?(\d\d)(?::00)?)?h? ?(?:z|utc)?"
# 6, 06, 0600, 06:00, 6h, H06 or "hour 6", and spans such as 06-07 or 06:00-06:59.
HOUR = re.compile(rf"(?:h|hr|hour)?[ _]?{_CLOCK}(?: ?(?:[-\u2013]|to) ?{_CLOCK})?", re.I)
PLACE_HEADINGS = ("location", "sector", "airport", "aerodrome", "icao", "iata", "place", "name")
FEWEST_HOURS = 2
REMEDY = "Give it a row per period, with location, kind, start, end and capacity."

Hours = dict[int, tuple[int, int | None]]


def hour_columns(headings: Sequence[object], schema: Schema) -> Hours:
    """By position, the minute of the day at which a column starts, and ends if it says so."""
    if schema is not CAPACITIES:
        return {}
    keys = {name_key(str(heading)) for heading in headings}
    if keys.isdisjoint(PLACE_HEADINGS) or not keys.isdisjoint(("start", "capacity")):
        return {}
    hours: Hours = {}
    for position, heading in enumerate(headings):
        if found := HOUR.fullmatch(str(heading).strip()):
            hours[position] = (
                _minute(found[1], found[2]),
                _minute(found[3], found[4]) if found[3] else None,
            )
    return hours if len(hours) >= FEWEST_HOURS else {}


def as_row_per_period(
    cells: pd.DataFrame, headings: Sequence[object], hours: Hours, source: str
) -> tuple[pd.DataFrame, list[object]]:
    """The cells and their headings. Rows keep their numbers, and an empty cell sets no limit."""
    others = {n: heading for n, heading in enumerate(headings) if n not in hours}
    keys = {name_key(str(heading)): n for n, heading in others.items()}
    place = next(key for key in PLACE_HEADINGS if key in keys)
    others[keys[place]] = "location"
    added = {"kind": "sector"} if place == "sector" and "kind" not in keys else {}
    starts = [start for start, _ in hours.values()]
    steps = {(later - start) % DAY_MIN for start, later in pairwise(starts)}
    require(
        max(starts) < DAY_MIN
        and (steps == {60} or all(end is not None for _, end in hours.values())),
        f"{source}: its columns are not one for each hour from 00:00 to 23:00, so their periods "
        f"are in doubt. {REMEDY}",
    )
    periods = []
    for position, (start, end) in hours.items():
        # 06-06 and 06:00-06:59 both count their last part in.
        end = start + 60 if end is None or end == start else end + (end % 5 == 4)
        require(
            (end - start) % 60 == 0 or "permin" in keys,
            f"{source}: {str(headings[position])!r} is not whole hours, so its numbers may be for "
            f"an hour or for the column. Say which in a column per_min. Or else: {REMEDY}",
        )
        capacity = cells.iloc[:, position]
        rows = cells.iloc[:, list(others)].set_axis(range(len(others)), axis=1)
        rows = rows.assign(**added, start=_text(start), end=_text(end), capacity=capacity)
        periods.append(rows[capacity != ""])
    table = pd.concat(periods).sort_index(kind="stable")
    return table, [*others.values(), *added, "start", "end", "capacity"]


def _minute(hours: str, minutes: str | None) -> int:
    return 60 * int(hours) + int(minutes or 0)


def _text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"

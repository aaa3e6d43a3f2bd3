"""Find each field's column by its heading. Where one is missing, suggest one by its values."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from airday.importers.records.airports import Airports
from airday.importers.schedule.cells import airport_code
from airday.importers.schedule.layouts import Layout
from airday.importers.schedule.looks import look_of, mostly, usual_values
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from airday.tables.schema import name_key
from airday.tables.weekdays import WEEKDAYS, week_of_headings

REQUIRED = ("origin", "destination", "departure")
WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
CLOCK_WORDS = {
    **dict.fromkeys(("utc", "gmt", "z", "zulu"), "utc"),
    **dict.fromkeys(("local", "loc", "lcl", "lt"), "local"),
}
JOINED_CLOCK = re.compile(r"^(utc|gmt|local)|(utc|gmt|local)$")
SPELLING = re.compile(r"[(\[]? ?\b(([dmy]{2,4}[-/. ]?){3}|hh:?mm)\b ?[)\]]?", re.I)
# Parts of headings, in the languages that public schedules come in.
LEAVING = re.compile("orig|from|dep|proven|proced|part|salida|abflug|^von|vertrek|off|^[sea]td")
ARRIVING = re.compile("dest|^to|arr|cheg|lleg|ankunft|nach|ziel|aankomst|land|^end|^[sea]ta")
PLANNED = re.compile("sched|plan|prev|program|soll|^st[ad]")
FLOWN = re.compile("actual|real|reel|effe[ct]t|efet|^ist|^at[ad]")


def heading_parts(heading: str) -> tuple[str, str | None]:
    """A heading's key without the words for its clock and its spelling, and that clock."""
    heading = SPELLING.sub("", heading)
    words = [word.lower() for word in WORD.findall(heading)]
    if len(words) > 1 and (named := [word for word in words if word in CLOCK_WORDS]):
        return "".join(word for word in words if word not in CLOCK_WORDS), CLOCK_WORDS[named[0]]
    key = name_key(heading)
    if joined := JOINED_CLOCK.search(key):
        return JOINED_CLOCK.sub("", key), CLOCK_WORDS[joined[0]]
    return key, None


def keys_of(names: str) -> list[str]:
    return [name_key(name) for name in names.split(",") if name.strip()]


def names_of(layout: Layout, name: str) -> list[str]:
    if (own := layout.headings.get(name, layout.fields[name])) is None:
        return []
    return keys_of(f"{own}, {name}" if _is_taken(layout, name) else f"{name}, {own}")


def _is_taken(layout: Layout, name: str) -> bool:
    """Whether the layout uses a field's own name for another field, as OpenSky's does."""
    return any(name in keys_of(own or "") for own in layout.headings.values())


def column_option(name: str, heading: str) -> str:
    return f"--column {name}=" + (heading if re.fullmatch(r"[\w.]+", heading) else f'"{heading}"')


def chosen_columns(
    headings: Sequence[str],
    cells: pd.DataFrame,
    layout: Layout,
    given: Mapping[str, str],
    source: str,
) -> dict[int, str]:
    """The field at each position that is read. A column serves one field."""
    parts = [heading_parts(heading) for heading in headings]
    found = f"The headings are {', '.join(map(repr, filter(None, headings)))}."
    chosen: dict[int, str] = {}
    for name, heading in given.items():
        positions = [n for n, of in enumerate(headings) if name_key(of) == name_key(heading)]
        if heading:
            require(
                len(positions) > 0,
                f"{source} has no heading {heading!r}.{did_you_mean(heading, headings)} {found}",
            )
            require(positions[0] not in chosen, f"--column names {heading!r} for two fields.")
            chosen[positions[0]] = name
    week = week_of_headings(headings)
    if given.keys().isdisjoint(("days", *WEEKDAYS)) and chosen.keys().isdisjoint(week):
        chosen |= week
    for name in [name for name in layout.fields if name not in (*given, *chosen.values())]:
        for key in names_of(layout, name):
            fitting = [n for n, part in enumerate(parts) if part[0] == key and n not in chosen]
            if name == "off_block" and key in (parts[n][0] for n in chosen):
                continue  # the departure again, by another clock
            # UTC is never in doubt, even as the clocks change.
            fitting.sort(key=lambda n: ("utc", None, "local").index(parts[n][1]))
            if len(fitting) > 1 and parts[fitting[0]] == parts[fitting[1]]:
                raise InputError(f"{source} has two columns named {name}. Rename or delete one.")
            if fitting:
                chosen[fitting[0]] = name
                break
    if missing := [name for name in REQUIRED if name not in chosen.values()]:
        spare = {
            heading: usual_values(cells.iloc[:, n])
            for n, heading in enumerate(headings)
            if heading and chosen.get(n) not in (*REQUIRED, "arrival", "operator")
        }
        advice = _advice(missing, spare)
        raise InputError(f"{source}: missing column {', '.join(missing)}. {found}\n{advice}")
    return chosen


def _advice(missing: Sequence[str], spare: dict[str, dict[str, int]]) -> str:
    airports, tries, lines = Airports(), [], []
    for name in missing:
        if name == "departure":
            fitting = [of for of, values in spare.items() if _holds_times(of, values)]
        else:
            fitting = [
                heading
                for heading, values in spare.items()
                if mostly(values, lambda text: airports.find(airport_code(text)))
            ]
        scores = {heading: _score(name, name_key(heading)) for heading in fitting}
        if fitting := [heading for heading in fitting if scores[heading] > -2]:
            best = max(fitting, key=scores.__getitem__)
            tries.append(column_option(name, best))
            del spare[best]
        else:
            held = "times" if name == "departure" else "airport codes"
            lines.append(
                f"No column seems to hold the {held} for {name}. Add such a column, or name it "
                f"with --column {name}=HEADING."
            )
    if tries:
        lines.insert(0, f"Say which heading to use. By their values, try: {' '.join(tries)}")
    return "\n".join(lines)


def _holds_times(heading: str, values: dict[str, int]) -> bool:
    if look_of(values) in ("moments", "clocks"):
        return True
    # 905 may as well be a flight's number.
    is_hhmm = mostly(values, re.compile(r"[0-2]?[0-9][.,]?[0-5][0-9](\.0)?").fullmatch)
    key = name_key(heading)
    return is_hhmm and bool(LEAVING.search(key) or re.search("time|zeit|hora|heure", key))


def _score(name: str, key: str) -> int:
    own, other = (ARRIVING, LEAVING) if name == "destination" else (LEAVING, ARRIVING)
    end = bool(own.search(key)) - bool(other.search(key))
    return 3 * end + bool(PLANNED.search(key)) - bool(FLOWN.search(key))

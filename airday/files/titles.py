"""What a run is called in a list of runs, and its edits in words."""

from collections.abc import Mapping
from typing import Any

# Of an entry's keys, those that say what it does. The others say where and when.
ACTIONS = ("scale", "set", "change", "limit", "max_early_min", "max_late_min", "cancel_cost_min")
PLACES = (
    "location",
    "airport",
    "series_id",
    "unit",
    "flight_id",
    "operator",
    "origin",
    "destination",
)
EDITS_IN_A_TITLE = 2


def edit_sentence(edit: Mapping[str, Any]) -> str:
    """Such as "capacity location ZNY*, scale 0.8 (3 limits: ...)"."""
    if edit["kind"] != "what-if":
        return f"{edit['kind']} {edit['entry']} ({edit['matched']})"
    return f"{edit['table']} {', '.join(_pairs(edit['entry']))} ({edit['matched']})"


def edits_title(edits: list[dict[str, Any]]) -> str:
    """Short enough for a menu, and enough to tell the runs of a sweep apart."""
    briefs = [_brief(edit) for edit in edits if edit["kind"] != "after"]
    more = len(briefs) - EDITS_IN_A_TITLE
    return "; ".join([*briefs[:EDITS_IN_A_TITLE], *[f"{more:,} more"] * (more > 0)])


def _brief(edit: Mapping[str, Any]) -> str:
    entry = edit["entry"]
    if edit["kind"] == "now":
        return f"from {entry}"
    if edit["table"] == "flights":
        return _pairs(entry)[0]
    places = [_text(entry[key]) for key in PLACES if key in entry]
    if word := {"drop": "without", "series": "with"}.get(edit["table"]):
        return f"{word} {places[0]}"
    return " ".join([*places, *_pairs({key: entry[key] for key in ACTIONS if key in entry})])


def _pairs(entry: Mapping[str, Any]) -> list[str]:
    return [f"{key} {_text(value)}" for key, value in entry.items()]


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({', '.join(_pairs(value))})"
    if isinstance(value, list):
        return " ".join(map(str, value)) if len(value) <= 2 else f"{len(value):,} names"
    return str(value)

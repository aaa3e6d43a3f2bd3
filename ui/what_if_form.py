"""The sections of the What if form. Each draws its widgets, and says what they ask for."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from airday.day.day import Day
from airday.day.day_checks import places_in_use
from airday.day.limit import Limit
from airday.system.errors import InputError, require
from airday.tables.schema import DAY_MIN
from airday.what_if.editing import MOST_GROWTH, applied
from airday.what_if.entries import Entry, period
from airday.what_if.preview import CapacityChange, capacity_changes
from airday.what_if.short_times import with_whole_times
from sectorwise_analysis.review.hotspots import ranked_limits
from sectorwise_analysis.review.review import Review
from ui.store import cached, loads_of

ACTIONS = ("Scale to (%)", "Add or take away", "Set to (flights)", "Close")
STAFFING_ACTIONS = ("Add or take away", "Scale", "Set")
COUNTED = {
    "sector": "Sector entries",
    "occupancy": "Sector occupancy",
    "arrival": "Arrivals",
    "departure": "Departures",
    "movement": "Arrivals and departures",
}
LIMITS_LISTED = 8
GLOB_HINT = "Choose, or type a pattern such as ZNY*"
# The form's words for the keys that a what-if's messages name.
KEY_WORDS = {
    "every_min": "“Every (min)”",
    "per_min": "“Per (min)”",
    "end is not after start": "its period does not end after it starts",
    ": start is": ": its start is",
    ": end is": ": its end is",
}


class Section:
    """It notes whether any of its fields was changed, so that none is dropped in silence."""

    def __init__(self, title: str, review: Review) -> None:
        st.subheader(title, anchor=False)
        self.title, self.day = title, review.run.day
        self.raises_limits = False
        self._what_ifs: dict[str, Entry] = {}
        self._is_touched, self._lacking = False, ""

    def __bool__(self) -> bool:
        return bool(self._what_ifs)

    def ask(self, widget: Callable[..., Any], label: str, usual: Any, **style: Any) -> Any:
        """A widget that starts at its `usual` value."""
        start = {"index": style["options"].index(usual)} if "options" in style else {"value": usual}
        value = widget(label, **start, **style)
        self._is_touched |= value != usual
        return value

    def ask_period(self, verb: str) -> dict[str, Any]:
        """An edge that is left empty stays open, or flights could simply be moved beyond it."""
        departures = self.day.flights["departure"]
        middle = departures.iloc[len(departures) // 2].floor("h")
        edges = (("start", "from", middle), ("end", "until", middle + pd.Timedelta(hours=2)))
        typed = {
            key: self.ask(
                column.text_input,
                f"{verb} {word} (UTC)",
                "",
                placeholder=f"e.g. {example:%H:%M}",
                help=f"A time such as {example:%H:%M}, {example:%d %b %H:%M} or "
                f"{example:%Y-%m-%d %H:%M}. Leave it empty to leave this end of the period open.",
            ).strip()
            for column, (key, word, example) in zip(st.columns(2), edges, strict=True)
        }
        given = with_whole_times({key: text for key, text in typed.items() if text}, departures)
        with suppress(InputError):
            read = zip(("from", "until"), period(given, self.title), strict=True)
            if words := [f"{word} {time:%d %b %Y %H:%M}" for word, time in read if time]:
                st.caption(f"That is {' '.join(words)} UTC.")
        return dict(given)

    def add(self, table: str, entries: dict[str, Entry], lacking: str) -> None:
        """Entries by their names for people. `lacking` says what to choose, if there are none."""
        self.add_what_ifs({name: {table: [entry]} for name, entry in entries.items()}, lacking)

    def add_what_ifs(self, what_ifs: dict[str, Entry], lacking: str) -> None:
        self._what_ifs |= what_ifs
        self._lacking = lacking

    def add_flight_edits(self, edits: Entry) -> None:
        self._what_ifs |= {"": {"flights": edits}} if edits else {}

    def applied_to(self, day: Day, seed: int) -> Day:
        require(
            bool(self) or not self._is_touched,
            f"{self.title} is only half filled in. Choose {self._lacking}, or put its other "
            "fields back as they were.",
        )
        for name, what_if in self._what_ifs.items():
            day, idle = self._applied(day, name, what_if, seed)
            if idle:
                raise InputError(f"{idle[0]} Give another value, or leave it out.")
        return day

    def _applied(self, day: Day, name: str, what_if: Entry, seed: int) -> tuple[Day, list[str]]:
        try:
            return applied(day, what_if, lambda _, key: f"{self.title}, {name or key}", seed)
        except InputError as error:
            message = str(error)
            for key, words in KEY_WORDS.items():
                message = message.replace(key, words)
            raise InputError(message) from error


def changed_limits(review: Review) -> Section:
    section = Section("Change limits", review)
    ranked = cached(review, "limits", lambda: ranked_limits(loads_of(review).own))
    if ranked.empty:
        st.info("No flight of this day counts against any limit.")
        return section
    limits = {str(limit): limit for limit in Limit.each(ranked)}
    chosen = st.multiselect(
        "Limits, the most overloaded first",
        list(limits),
        accept_new_options=True,
        placeholder=GLOB_HINT,
        help="A pattern such as ZNY* stands for every limit of the places that it matches.",
    )
    change = section.ask_period("Change")
    left, right = st.columns(2)
    action, number = (
        section.ask(left.radio, "Change", ACTIONS[0], options=ACTIONS),
        right.number_input,
    )
    if action == ACTIONS[0]:
        percent = section.ask(number, "Percent", 80, min_value=0, max_value=1000, step=5)
        change["scale"] = percent / 100
    elif action == ACTIONS[1]:
        change["change"] = section.ask(number, "Flights more, or fewer", 1)
    elif action == ACTIONS[2]:
        change["set"] = section.ask(number, "Flights in each window", 20, min_value=0)
    else:
        change["set"] = 0
    entries: dict[str, Entry] = {
        name: (limits[name]._asdict() if name in limits else {"location": name}) | change
        for name in chosen
    }
    section.add("capacity", entries, "a limit")
    section.raises_limits = _show_capacities(section.day, list(entries.values()))
    return section


def regulations(review: Review) -> Section:
    section = Section("Add a regulation", review)
    day = section.day
    places = cached(review, "places", lambda: places_in_use(day.routes, day.crossings, day.parts))
    left, right = st.columns(2)
    kind = section.ask(
        left.selectbox, "Regulate", "sector", options=list(COUNTED), format_func=COUNTED.get
    )
    chosen = right.multiselect(
        "Places to regulate",
        sorted(places[kind]),
        accept_new_options=True,
        placeholder="Choose",
        help=GLOB_HINT,
    )
    regulation = {"kind": kind} | section.ask_period("Regulate")
    most, length, step = (column.number_input for column in st.columns(3))
    minutes = {"min_value": 1, "max_value": DAY_MIN}
    regulation["limit"] = section.ask(most, "At most (flights)", 20, min_value=0)
    usual_min = 1 if kind == "occupancy" else 60
    regulation["per_min"] = section.ask(length, "Per (min)", usual_min, **minutes)
    every_min = section.ask(
        step,
        "Every (min)",
        None,
        help="How often a new window starts. If you leave it empty, an existing limit keeps its "
        "step. A new entry limit then gets the run's step, and a new occupancy limit is "
        "counted every minute.",
        **minutes,
    )
    if every_min is not None:
        regulation["every_min"] = every_min
    entries: dict[str, Entry] = {name: {"location": name} | regulation for name in chosen}
    section.add("capacity", entries, "a place to regulate")
    _show_capacities(day, list(entries.values()))
    st.caption("If the place has such a limit already, the lower of the two holds.")
    if day.configurations is not None:
        st.caption("On a unit's sector, a regulation holds only while that sector is open.")
    return section


def staffing(review: Review, rows: pd.DataFrame) -> Section:
    section = Section("Change staffing", review)
    chosen = st.multiselect(
        "Units",
        rows["unit"].unique().tolist(),
        accept_new_options=True,
        placeholder="Choose, or type a pattern such as ED*",
    )
    change = section.ask_period("Staff")
    left, right = st.columns(2)
    actions, number = STAFFING_ACTIONS, right.number_input
    action = section.ask(left.radio, "Staffed sectors", actions[0], options=actions)
    if action == actions[0]:
        change["change"] = section.ask(number, "Sectors more, or fewer", -1)
    elif action == actions[1]:
        label = "Percent of the staffing"
        change["scale"] = section.ask(number, label, 50, min_value=0, max_value=1000, step=5) / 100
    else:
        change["set"] = section.ask(number, "Sectors at most", 1, min_value=1)
    section.add("staffing", {name: {"unit": name} | change for name in chosen}, "a unit")
    return section


def flights(review: Review) -> Section:
    section = Section("Flights", review)
    edits: dict[str, Any] = {}
    for action, label in (("cancel", "Cancel"), ("pin", "Pin to their request")):
        typed = st.text_input(label, placeholder="Ids, with commas between")
        edits[action] = [flight_id.strip() for flight_id in typed.split(",") if flight_id.strip()]
    edits["growth"] = st.number_input("Grow the traffic by (%)", 0, 100 * MOST_GROWTH, 0, 5) / 100
    section.add_flight_edits({action: value for action, value in edits.items() if value})
    return section


def _show_capacities(day: Day, entries: list[Entry]) -> bool:
    """A line for each limit, as it is and as it would be. Returns whether any would rise."""
    changes: list[CapacityChange] = []
    # What is wrong with an entry is said when it is planned, and not while it is being typed.
    with suppress(InputError):
        changes = [change for entry in entries for change in capacity_changes(day, entry)]
    lines = list(map(str, changes[:LIMITS_LISTED]))
    if len(changes) > LIMITS_LISTED:
        lines.append(f"and {len(changes) - LIMITS_LISTED:,} more")
    if lines:
        st.text("\n".join(lines))
    return any(change.is_rise for change in changes)

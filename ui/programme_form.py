"""The What if form's ground delay programme: an arrival rate, and who waits how long for it."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import streamlit as st

from airday.plans.rules import MAX_WINDOW_MIN
from airday.system.errors import InputError
from airday.system.wording import counted
from airday.tables.schema import MAX_CANCEL_COST_MIN
from airday.tables.times import utc_times
from airday.what_if.entries import Entry, period
from flows.planning.remedies import USUAL_CANCEL_COST_MIN
from sectorwise_analysis.review.review import Review
from ui.what_if_form import Section

SPREADS_MIN = (None, 5, 10, 15, 20, 30)


class Scope(NamedTuple):
    """Flight ids. The `following` ones are later legs of the aircraft that are `held`."""

    held: list[str]
    exempt: list[str]
    following: list[str]


def ground_delay_programme(review: Review, *, may_cancel: bool) -> Section:
    section = Section("Ground delay programme", review)
    flights = section.day.flights
    left, right = st.columns(2)
    airport = left.selectbox(
        "Airport", sorted(flights["destination"].unique()), None, placeholder="Choose"
    )
    rate = section.ask(right.number_input, "Arrivals an hour", 20, min_value=0)
    entry = {"location": airport, "kind": "arrival", "limit": rate, "per_min": 60}
    entry |= section.ask_period("Arrivals")
    left, right = st.columns(2)
    spread_min = section.ask(
        left.selectbox,
        "Spread them",
        None,
        options=SPREADS_MIN,
        format_func=lambda minutes: f"over each {minutes} min" if minutes else "No",
        placeholder="No",
        help="Each such period gets its share of the rate, rounded up, so flights cannot bunch.",
    )
    if spread_min:
        entry["spread_min"] = spread_min
    wait_min = section.ask(
        right.number_input, "Longest wait (min)", 240, min_value=0, max_value=MAX_WINDOW_MIN
    )
    origins = sorted(flights["origin"][flights["destination"] == airport].unique())
    exempt_origins = st.multiselect("Exempt origins", origins, disabled=airport is None)
    freedom: dict[str, float] = {"max_late_min": wait_min}
    if may_cancel and section.ask(st.checkbox, "Its flights may be cancelled", False):
        freedom["cancel_cost_min"] = st.number_input(
            "Cancel rather than shift by (min)", 0, MAX_CANCEL_COST_MIN, USUAL_CANCEL_COST_MIN
        )
    what_ifs: dict[str, Entry] = {}
    if airport is not None:
        freedoms = []
        # A period that cannot be read is refused when the capacity entry is applied.
        with suppress(InputError):
            scope = scope_of(review, entry, exempt_origins)
            freedoms = freedom_entries(review, scope, freedom)
            st.text(
                f"It holds {counted(len(scope.held), 'flight')} and exempts {len(scope.exempt):,}. "
                f"The wait can pass on to {counted(len(scope.following), 'later leg')}."
            )
        what_ifs[airport] = {"capacity": [entry], "freedom": freedoms}
    section.add_what_ifs(what_ifs, "an airport")
    return section


def scope_of(review: Review, entry: Entry, exempt_origins: list[str]) -> Scope:
    """Of the flights due in the entry's period. Those that the day pins or exempts stay so."""
    traffic, flights = review.traffic, review.traffic.day.flights
    start, end = period(entry, "")
    due = utc_times(traffic.arrival_min(traffic.request))
    is_free = ~traffic.is_pinned & ~review.is_exempt
    is_due = is_free & (flights["destination"] == entry["location"]).to_numpy()
    is_due &= (start is None or due >= start) & (end is None or due < end)
    is_exempt = is_due & flights["origin"].isin(exempt_origins).to_numpy()
    is_held = is_due & ~is_exempt
    inbound, outbound, _ = traffic.turnaround_ties(review.rules.turnaround_min)
    is_late = is_held.copy()
    while (spreads := is_late[inbound] & ~is_late[outbound]).any():
        is_late[outbound[spreads]] = True
    follows = is_late & is_free & ~is_due
    return Scope._make(flights["flight_id"][of].tolist() for of in (is_held, is_exempt, follows))


def freedom_entries(review: Review, scope: Scope, freedom: dict[str, float]) -> list[Entry]:
    """A later leg needs the same freedom, or it would hold its aircraft's flight back.

    It loses none that it has.
    """
    ids, own = review.flights["flight_id"], review.freedom
    follows = ids.isin(scope.following).to_numpy()
    lacks = {
        "max_late_min": own.latest_min < freedom["max_late_min"],
        "cancel_cost_min": np.isnan(own.cancel_cost_min),
    }
    entries = [
        {"flight_id": scope.held, "max_early_min": 0} | freedom,
        {"flight_id": scope.exempt, "max_early_min": 0, "max_late_min": 0},
        *({"flight_id": ids[follows & lacks[n]].tolist(), n: to} for n, to in freedom.items()),
    ]
    return [entry for entry in entries if entry["flight_id"]]

"""Where a limit at one airport moves flights at another."""

import streamlit as st

from sectorwise_analysis.season.burdens import is_by_airport
from sectorwise_analysis.season.charts import MOST_LINES, coupling_map
from sectorwise_analysis.season.coupling import airport_positions, knock_on
from ui import address
from ui.address import go_to
from ui.display import draw, notice, table
from ui.navigation import season_heading
from ui.store import cached


def show() -> None:
    review = season_heading(
        "Coupling",
        "A series that a full window moves or refuses at one airport is changed at its other end "
        "too. Those that only follow a turnaround are not counted.",
    )
    if is_by_airport(review.summary):
        st.info("Each airport allocated alone, so these are the changes that each one asks for.")
    pairs = cached(review, "knock-on", lambda: knock_on(review))
    if pairs.empty:
        st.info("No limit moves a series that has another airport at its other end.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        airport = address.menu(
            "Limit at",
            "airport",
            ["", *pairs["limit_at"].unique()],
            format_func=lambda code: f"Limits at {code or 'any airport'}",
            width=240,
        )
        if address.switch("Only between airports with limits", "limited"):
            pairs = pairs[pairs["has_limits"]]
    if airport:
        pairs = pairs[pairs["limit_at"] == airport]
    positions, unknown = cached(review, "positions", lambda: airport_positions(review))
    if unknown:
        words = "These are no known IATA or ICAO codes, so the map leaves them out."
        notice(st.warning, words, ", ".join(unknown))
    if (
        chart := coupling_map(pairs, positions, set(review.timetable.limits["airport"]))
    ) is not None:
        draw(chart, width="content")
        st.caption(
            f"A line is as wide as its cost in both directions. The {MOST_LINES} dearest at most "
            "are drawn. Airports in red have limits."
        )
    table(
        pairs,
        "knock-on",
        on_pick=lambda row: go_to("calendar", run=review.summary.run_id, airport=row["limit_at"]),
    )

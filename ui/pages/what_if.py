"""Change a run's day, and plan it again."""

from datetime import timedelta
from typing import Any

import streamlit as st

from airday.system.errors import InputError
from airday.what_if import MOST_GROWTH, edited_day
from flows.planning.run_options import RunOptions
from sectorwise_analysis.review import hotspots
from sectorwise_analysis.review.review import Review
from ui.display import notice
from ui.jobs import is_watching, start_run
from ui.navigation import run_heading

ACTIONS = ("Scale to (%)", "Set to (per hour)", "Close")


def show() -> None:
    review = run_heading(
        "What if", "Change this run's day and plan it again. You land on the comparison of the two."
    )
    if is_watching():
        return
    left, right = st.columns([3, 2], gap="large")
    with left:
        capacity = _capacity(review)
    with right:
        flights = _flights()
    options = RunOptions.from_record(review.summary.options)
    is_optimised = options.aim.method == "optimise"
    keeps = st.checkbox(
        "Change as few of this run's flights as is reasonable",
        value=is_optimised,
        disabled=not is_optimised,
        help=None if is_optimised else "First planned, first served allocates every slot anew.",
    )
    if not st.button("Plan it", type="primary"):
        return
    try:
        changes = {"capacity": capacity, "flights": flights}
        day = edited_day(review.run.day, changes, "what-if", options.search.seed)
    except InputError as error:
        notice(st.error, "This what-if cannot be applied.", str(error))
        return
    start_run(
        day,
        options.with_values(earlier=review.run.folder if keeps else None, dask=None),
        # Reconciled clusters give as good a plan as one piece. Unreconciled ones do not.
        through_graph=not options.pipeline.reconcile,
        compared_with=review.summary.run_id,
    )
    st.rerun()


def _capacity(review: Review) -> list[dict[str, Any]]:
    st.subheader("Capacity", anchor=False)
    loads = review.run.loads
    if loads.empty:
        st.info("No flight of this day meets a capacity.")
        return []
    ranking = hotspots.ranked_places(loads.assign(place=hotspots.place_names(loads)))
    places = {row["place"]: row for row in ranking.to_dict("records")}
    chosen = st.multiselect(
        "Places, the most overloaded first",
        list(places),
        accept_new_options=True,
        placeholder="Choose, or type a glob such as ZNY*",
    )
    hours, _ = hotspots.clock_hours(loads)
    moments = [*hours, hours[-1] + timedelta(hours=1)]
    start, end = st.select_slider(
        "From and until (UTC)",
        moments,
        (moments[0], moments[-1]),
        lambda moment: f"{moment:%d %b %H:%M}",
    )
    left, right = st.columns([2, 1], vertical_alignment="bottom")
    action = left.radio("Change", ACTIONS, horizontal=True)
    change: dict[str, Any] = {"set": 0}
    if action == ACTIONS[0]:
        change = {"scale": right.number_input("Percent", 0, 1000, 80, 5) / 100}
    elif action == ACTIONS[1]:
        change = {"set": right.number_input("Flights per hour", 0, None, 20)}
    # The slider's ends stand for no limit, or flights could simply be moved beyond them.
    change |= {
        key: at
        for key, at, edge in (("start", start, moments[0]), ("end", end, moments[-1]))
        if at != edge
    }
    named = [
        {key: places[name][key] for key in ("location", "kind")}
        if name in places
        else {"location": name}
        for name in chosen
    ]
    return [place | change for place in named]


def _flights() -> dict[str, Any]:
    st.subheader("Flights", anchor=False)
    edits: dict[str, Any] = {}
    for action, label in (("cancel", "Cancel"), ("pin", "Pin to their request")):
        typed = st.text_input(label, placeholder="Ids, with commas between")
        edits[action] = [flight_id.strip() for flight_id in typed.split(",") if flight_id.strip()]
    edits["growth"] = st.number_input("Grow the traffic by (%)", 0, 100 * MOST_GROWTH, 0, 5) / 100
    return {action: value for action, value in edits.items() if value}

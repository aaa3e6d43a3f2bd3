"""Change a run's day, and plan it again."""

from typing import Any

import pandas as pd
import streamlit as st

from airday.day.day_checks import places_in_use
from airday.day.limit import Limit
from airday.system.errors import InputError
from airday.system.options import values_of
from airday.tables.schema import DAY_MIN
from airday.what_if.editing import MOST_GROWTH, edited_day
from flows.options.run_options import RunOptions, command_options, facts_of
from sectorwise_analysis.review.hotspots import ranked_limits
from sectorwise_analysis.review.review import Review
from ui.display import notice
from ui.jobs import is_watching, plan_again
from ui.navigation import run_heading
from ui.option_form import OptionForm
from ui.store import cached, loads_of

ACTIONS = ("Scale to (%)", "Set to (flights)", "Close")
STAFFING_ACTIONS = ("Add or take away", "Scale", "Set")
COUNTED = {
    "sector": "Sector entries",
    "occupancy": "Sector occupancy",
    "arrival": "Arrivals",
    "departure": "Departures",
    "movement": "Arrivals and departures",
}
GLOB_HINT = "Choose, or type a pattern such as ZNY*"


def show() -> None:
    review = run_heading(
        "What if",
        "Change this run's day and plan it again. A comparison of the two runs then opens.",
    )
    if is_watching():
        return
    left, middle, right = st.columns([3, 3, 2], gap="large")
    with left:
        capacity = _changed_limits(review)
    with middle:
        capacity += _regulations(review)
    with right:
        flights = _flights()
    options = RunOptions.of_run(review.summary.options)
    is_optimised = options.aim.method == "optimise"
    staffing, configure = [], False
    if is_optimised and review.run.day.staffing is not None:
        with left:
            staffing = _staffing(review, review.run.day.staffing)
        configure = st.checkbox(
            "Choose the sector configurations anew",
            value=bool(staffing),
            disabled=bool(staffing),
            help="If this is off, this run's opening scheme is kept. A change of staffing turns it "
            "on.",
        )
    usual = values_of(*options.groups("solve").values())
    fixed = facts_of(review.run.day) | {"method": options.aim.method, "configure": configure}
    offered = [option for _, option in command_options("solve")]
    form = OptionForm(f"what-if-{review.summary.run_id}", offered, usual, fixed)
    with right:
        st.subheader("Options", anchor=False)
        form.draw()
    chosen = form.values()
    aims_anew = any(value != usual[name] for name, value in chosen.items())
    if configure:
        chosen["objective"] = "shift"
    keeps = _keeps_flights(is_optimised=is_optimised, configure=configure, aims_anew=aims_anew)
    if not st.button("Plan it", type="primary"):
        return
    try:
        changes = {"capacity": capacity, "flights": flights}
        if staffing:
            changes["staffing"] = staffing
        day = review.run.day
        if any(changes.values()) or not aims_anew:
            day = edited_day(day, changes, "what-if", options.search.seed)
        earlier = review.run.folder if keeps else None
        plan_again(review.run, day, earlier=earlier, configure=configure, **chosen)
    except InputError as error:
        notice(st.error, "This what-if cannot be applied.", str(error))
        return
    st.rerun()


def _keeps_flights(*, is_optimised: bool, configure: bool, aims_anew: bool) -> bool:
    """Keeping them would hide what other options do, so it then starts off."""
    obstacle = None
    if not is_optimised:
        obstacle = "First planned, first served allocates every slot anew."
    elif configure:
        obstacle = "Choosing the configurations plans every flight anew."
    is_wanted = st.checkbox(
        "Change as few of this run's flights as is reasonable",
        value=obstacle is None and not aims_anew,
        disabled=obstacle is not None,
        help=obstacle,
    )
    return is_wanted and obstacle is None


def _staffing(review: Review, staffing: pd.DataFrame) -> list[dict[str, Any]]:
    st.subheader("Change staffing", anchor=False)
    chosen = st.multiselect(
        "Units",
        staffing["unit"].unique().tolist(),
        accept_new_options=True,
        placeholder="Choose, or type a pattern such as ED*",
    )
    change = _period(review, "Staff")
    left, right = st.columns(2)
    action = left.radio("Staffed sectors", STAFFING_ACTIONS)
    if action == STAFFING_ACTIONS[0]:
        change["change"] = right.number_input("Sectors more, or fewer", value=-1)
    elif action == STAFFING_ACTIONS[1]:
        change["scale"] = right.number_input("Percent of the staffing", 0, 1000, 50, 5) / 100
    else:
        change["set"] = right.number_input("Sectors at most", 1, None, 1)
    return [{"unit": name} | change for name in chosen]


def _changed_limits(review: Review) -> list[dict[str, Any]]:
    st.subheader("Change limits", anchor=False)
    ranked = cached(review, "limits", lambda: ranked_limits(loads_of(review).own))
    if ranked.empty:
        st.info("No flight of this day counts against any limit.")
        return []
    limits: dict[str, Any] = dict(zip(Limit.names(ranked), ranked.to_dict("records"), strict=True))
    chosen = st.multiselect(
        "Limits, the most overloaded first",
        list(limits),
        accept_new_options=True,
        placeholder=GLOB_HINT,
        help="A pattern such as ZNY* stands for every limit of the places that it matches.",
    )
    change = _period(review, "Change")
    left, right = st.columns(2)
    action = left.radio("Change", ACTIONS)
    if action == ACTIONS[0]:
        change["scale"] = right.number_input("Percent", 0, 1000, 80, 5) / 100
    elif action == ACTIONS[1]:
        change["set"] = right.number_input("Flights in each window", 0, None, 20)
    else:
        change["set"] = 0
    return [limits.get(name, {"location": name}) | change for name in chosen]


def _regulations(review: Review) -> list[dict[str, Any]]:
    st.subheader("Add a regulation", anchor=False)
    day = review.run.day
    places = cached(review, "places", lambda: places_in_use(day.routes, day.crossings, day.parts))
    left, right = st.columns(2)
    kind = left.selectbox("Regulate", list(COUNTED), format_func=COUNTED.__getitem__)
    chosen = right.multiselect(
        "Places to regulate",
        sorted(places[kind]),
        accept_new_options=True,
        placeholder="Choose",
        help=GLOB_HINT,
    )
    regulation = {"kind": kind} | _period(review, "Regulate")
    most, length, step = st.columns(3)
    regulation["limit"] = most.number_input("At most (flights)", 0, None, 20)
    usual_min = 1 if kind == "occupancy" else 60
    regulation["per_min"] = length.number_input("Per (min)", 1, DAY_MIN, usual_min)
    every_min = step.number_input(
        "Every (min)",
        1,
        DAY_MIN,
        None,
        help="How often a new window starts. If you leave it empty, an existing limit keeps its "
        "step. A new entry limit then gets the run's step, and a new occupancy limit is "
        "counted every minute.",
    )
    if every_min is not None:
        regulation["every_min"] = every_min
    st.caption("If the place has such a limit already, the lower of the two holds.")
    if day.configurations is not None:
        st.caption("On a unit's sector, a regulation holds only while that sector is open.")
    return [{"location": name} | regulation for name in chosen]


def _period(review: Review, verb: str) -> dict[str, Any]:
    """An edge that is left empty stays open, or flights could simply be moved beyond it."""
    departures = review.run.day.flights["departure"]
    middle = departures.iloc[len(departures) // 2]
    edges = (("start", "from", middle), ("end", "until", middle + pd.Timedelta(hours=2)))
    typed = {
        key: column.text_input(
            f"{verb} {word} (UTC)",
            placeholder=f"e.g. {example:%Y-%m-%d %H:%M}",
            help="A date and a time, to the minute. Leave it empty to leave this end of the period "
            "open.",
        ).strip()
        for column, (key, word, example) in zip(st.columns(2), edges, strict=True)
    }
    return {key: text for key, text in typed.items() if text}


def _flights() -> dict[str, Any]:
    st.subheader("Flights", anchor=False)
    edits: dict[str, Any] = {}
    for action, label in (("cancel", "Cancel"), ("pin", "Pin to their request")):
        typed = st.text_input(label, placeholder="Ids, with commas between")
        edits[action] = [flight_id.strip() for flight_id in typed.split(",") if flight_id.strip()]
    edits["growth"] = st.number_input("Grow the traffic by (%)", 0, 100 * MOST_GROWTH, 0, 5) / 100
    return {action: value for action, value in edits.items() if value}

"""The run that the pages show, and the way from one page to another."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

import pandas as pd
import streamlit as st

from airday.day.limit import Limit
from airday.files.runs import list_runs
from airday.files.summary import Summary, title_of
from airday.tables.times import time_text
from sectorwise_analysis.figures.heat_map import CELL_FIELDS
from sectorwise_analysis.review.review import Review
from ui import address
from ui.address import go_to
from ui.jobs import start_demo
from ui.store import review_of

ZOOM = ("limit", *address.PERIOD)
# What belongs to one run's day, and would mean nothing in another's.
SELECTIONS = (
    *("place", *ZOOM, "side", "flight", "search", "operator", "against", "verify"),
    *("unit", "at", "time", "panel", "job", "regulation"),
)


def heading(title: str, about: str) -> Any:
    """Returns the room beside the title."""
    left, right = st.columns([3, 2], vertical_alignment="center")
    left.header(title, anchor=False)
    st.caption(about)
    return right


def run_heading(title: str, about: str) -> Review:
    """The page's title and the choice of run. With no runs, the page ends here."""
    beside = heading(title, about)
    runs = {run.summary.run_id: run.summary for run in list_runs()}
    if not runs:
        _offer_demo()
    # The menu leads to an empty address, which then gets the run of the page before.
    last = st.session_state.get("run")
    with beside:
        run_id = address.menu(
            "Run",
            "run",
            list(runs),
            default=last if last in runs else None,
            resets=SELECTIONS,
            format_func=lambda run: run_title(runs[run]),
        )
    st.session_state["run"] = run_id
    address.change({"run": run_id})
    if note := runs[run_id].derived_capacities:
        st.caption(f":orange[{note}]")
    return review_of(run_id)


def run_title(summary: Summary) -> str:
    return "  ·  ".join(filter(None, [title_of(summary), summary.date, f"run {summary.run_id}"]))


def operator_menu(review: Review, resets: Sequence[str]) -> str:
    """The chosen operator, or "" for any. A day that names none has no menu."""
    operators = ["", *sorted(set(review.flights["operator"].unique()) - {""})]
    if len(operators) == 1:
        return ""
    style: dict[str, Any] = {"format_func": lambda name: name or "Any operator", "width": 180}
    return address.menu("Operator", "operator", operators, resets=resets, **style)


def place_address(row: pd.Series) -> dict[str, str]:
    """Of a row's limit on the Hotspots page, zoomed to its period if it has one."""
    parts = {"place": row["location"], "limit": str(Limit.of(row))}
    if "start" in row:
        parts |= {"from": time_text(row["start"]), "until": time_text(row["end"])}
    return parts


def to_place(review: Review, **selection: str) -> Callable[[pd.Series], None]:
    return lambda row: go_to(
        "hotspots", run=review.summary.run_id, **place_address(row), **selection
    )


def open_cell(review: Review, cell: Mapping[str, str], **selection: str) -> None:
    """A chart's cell on Hotspots: its place, its hour, and its limit if it has one."""
    parts = {name: cell[name] for name in CELL_FIELDS if cell[name]}
    go_to("hotspots", run=review.summary.run_id, **parts, **selection)


def to_flight(review: Review) -> Callable[[pd.Series], None]:
    return lambda row: go_to("flights", run=review.summary.run_id, flight=row["flight_id"])


def to_map(review: Review, time: pd.Timestamp | None, **selection: str) -> None:
    """With no time, the map opens at its worst."""
    moment = {} if time is None else {"time": time_text(time)}
    go_to("map", run=review.summary.run_id, **moment, **selection)


def to_unit(review: Review) -> Callable[[pd.Series], None]:
    return lambda row: go_to("units", run=review.summary.run_id, unit=row["unit"])


def _offer_demo() -> NoReturn:
    st.info(
        "There are no runs yet. The demo plans a made-up European day of 3,000 flights, in a "
        "minute or two. To plan a day of your own, go to New run."
    )
    st.button("Run the demo", type="primary", on_click=start_demo)
    st.stop()

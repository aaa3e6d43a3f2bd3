"""The run that the pages show, and the way from one page to another."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

import pandas as pd
import streamlit as st

from airday.day.limit import Limit
from airday.files.season_runs import list_any_runs
from airday.files.season_summary import SeasonSummary
from airday.files.summary import Summary, title_of
from airday.files.titles import edits_title
from airday.tables.times import time_text
from sectorwise_analysis.figures.heat_map import CELL_FIELDS
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.season.burdens import is_by_airport
from sectorwise_analysis.season.review import SeasonReview
from ui import address
from ui.address import go_to
from ui.run_starts import start_demo
from ui.store import review_of, season_review_of

ZOOM = ("limit", *address.PERIOD)
# What belongs to one run's day or season, and would mean nothing in another's.
SELECTIONS = (
    *("place", *ZOOM, "side", "flight", "search", "operator", "against", "verify"),
    *("unit", "at", "time", "panel", "job", "regulation"),
    *("airport", "date", "clock", "series", "class"),
)


def heading(title: str, about: str) -> Any:
    """Returns the room beside the title."""
    left, right = st.columns([3, 2], vertical_alignment="center")
    left.header(title, anchor=False)
    st.caption(about)
    return right


def shown_run() -> Summary | SeasonSummary | None:
    """Lists the runs anew. The menu leads to an empty address, which gets the last page's run."""
    runs = st.session_state["runs"] = {run.summary.run_id: run.summary for run in list_any_runs()}
    wanted = address.part("run"), st.session_state.get("run"), *runs
    run_id = st.session_state["run"] = next((one for one in wanted if one in runs), None)
    return runs.get(run_id or "")


def listed_runs() -> dict[str, Summary | SeasonSummary]:
    """Of both kinds, the newest first, as `shown_run` found them."""
    return dict(st.session_state["runs"])


def run_heading(title: str, about: str) -> Review:
    review = review_of(_chosen_run(title, about))
    if note := review.summary.derived_capacities:
        st.caption(f":orange[{note}]")
    return review


def season_heading(title: str, about: str) -> SeasonReview:
    review = season_review_of(_chosen_run(title, about))
    if note := review.summary.derived_limits:
        st.caption(f":orange[{note}]")
    return review


def _chosen_run(title: str, about: str) -> str:
    """The page's title and the choice of run. With no runs, the page ends here."""
    beside = heading(title, about)
    if not (runs := listed_runs()):
        _offer_demo()
    with beside:
        run_id = address.menu(
            "Run",
            "run",
            list(runs),
            default=st.session_state["run"],
            resets=SELECTIONS,
            format_func=lambda run: run_title(runs[run]),
        )
    address.change({"run": run_id})
    return run_id


def run_title(summary: Summary | SeasonSummary) -> str:
    if isinstance(summary, SeasonSummary):
        kind = "season, by airport" if is_by_airport(summary) else "season"
        edits = edits_title(summary.edits)
        title = summary.name or summary.season_name + (f" ({edits})" if edits else "")
        return f"{title}  ·  {kind}  ·  run {summary.run_id}"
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


def to_series(review: SeasonReview) -> Callable[[pd.Series], None]:
    return lambda row: go_to("series", run=review.summary.run_id, series=row["series_id"])


def to_map(review: Review, time: pd.Timestamp | None, **selection: str) -> None:
    """With no time, the map opens at its worst."""
    moment = {} if time is None else {"time": time_text(time)}
    go_to("map", run=review.summary.run_id, **moment, **selection)


def to_unit(review: Review) -> Callable[[pd.Series], None]:
    return lambda row: go_to("units", run=review.summary.run_id, unit=row["unit"])


def _offer_demo() -> NoReturn:
    st.info(
        "There are no runs yet. The demo plans a made-up European day of 3,000 flights, in a "
        "minute or two. To plan a day of your own,"
        " go to New run, or for a season to New season."
    )
    st.button("Run the demo", type="primary", on_click=start_demo)
    st.stop()

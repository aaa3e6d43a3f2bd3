"""Find a series, and see why it was moved or refused."""

from typing import Any

import pandas as pd
import streamlit as st

from sectorwise_analysis.season.explanation import explain_series
from sectorwise_analysis.season.review import SeasonReview
from ui import address
from ui.display import table
from ui.navigation import season_heading

OUTCOMES = ["Changed", "Refused", "All"]
COLUMNS = (
    *("series_id", "operator", "origin", "destination", "priority", "flights"),
    *("requested_departure", "departure", "displacement_min", "status"),
)


def show() -> None:
    review = season_heading(
        "Series", "Click a row to see why that series was moved or refused, and who has the room."
    )
    allocation = review.run.allocation
    rows = _filtered(allocation)
    st.caption(f"{len(rows):,} of {len(allocation):,} series. Times are UTC.")
    rows = rows[[*COLUMNS, *rows.columns.difference([*COLUMNS])]]
    table(rows, "series", visible_rows=8, on_pick=_pick, hidden=["arrival", "reason"])
    chosen = address.one_of("series", allocation["series_id"].tolist())
    if chosen is not None or len(rows):
        _tell(review, chosen or rows["series_id"].iloc[0])


def _pick(row: pd.Series) -> None:
    address.change({"series": row["series_id"]})


def _filtered(rows: pd.DataFrame) -> pd.DataFrame:
    def any_of(label: str, name: str, *columns: str) -> str:
        names = sorted({"", *(value for column in columns for value in rows[column].unique())})
        style: dict[str, Any] = {"format_func": lambda of: of or f"Any {label.lower()}"}
        return address.menu(label, name, names, resets=["series"], width=170, **style)

    with st.container(horizontal=True, vertical_alignment="center"):
        style: dict[str, Any] = {"label_visibility": "collapsed", "placeholder": "Part of an id"}
        sought = address.words(st.text_input, "Search", "search", resets=["series"], **style)
        operator = any_of("Operator", "operator", "operator")
        airport = any_of("Airport", "airport", "origin", "destination")
        priority = any_of("Class", "class", "priority")
        usual = "All" if sought else "Changed"
        outcome = address.segments("Outcome", "outcome", OUTCOMES, default=usual, resets=["series"])
    is_shown = rows["series_id"].str.contains(sought.strip(), case=False, regex=False)
    if operator:
        is_shown &= rows["operator"] == operator
    if airport:
        is_shown &= (rows["origin"] == airport) | (rows["destination"] == airport)
    if priority:
        is_shown &= rows["priority"] == priority
    if outcome != "All":
        is_shown &= rows["reason"] != "" if outcome == "Changed" else rows["status"] == "refused"
    return rows[is_shown]


def _tell(review: SeasonReview, series_id: str) -> None:
    why, allocation = explain_series(review, series_id), review.run.allocation
    row = allocation[allocation["series_id"] == series_id].iloc[0]
    st.subheader("What it was given", anchor=False)
    route = " ".join(
        f"{word} {row[end]}"
        for word, end in (("from", "origin"), ("to", "destination"))
        if row[end]
    )
    given = "" if why.status == "refused" else f" Allocated {row['departure']} UTC."
    lines = [str(why), f"Requested {route} at {row['requested_departure']} UTC.{given}"]
    st.text("\n".join(lines))
    periods = review.run.season.series
    periods = periods[periods["series_id"] == series_id]
    table(periods[["first_date", "last_date", "days", "every_weeks"]], "periods", visible_rows=4)
    if not why.full_dates:
        return
    left, right = st.columns([3, 1], gap="large")
    with left:
        st.subheader("Its rivals", anchor=False)
        st.caption("The series that fill that window, with how many of those dates. Click one.")
        flown = allocation[["series_id", "origin", "destination", "departure", "displacement_min"]]
        table(why.rivals.merge(flown), "rivals", on_pick=_pick)
    with right:
        st.subheader("When it is full", anchor=False)
        free = why.nearest_free_departure
        st.caption(f"The nearest free departure: {free}." if free else "No time is always free.")
        table(pd.DataFrame({"date": why.full_dates}), "full-dates")

"""The regulations that a run amounts to, each with its slot list."""

import io

import pandas as pd
import streamlit as st

from airday.day.limit import Limit
from sectorwise_analysis.exports import write_workbook
from sectorwise_analysis.figures.overview import ranked_bars
from sectorwise_analysis.review.measures import measures_of, regulation_words
from sectorwise_analysis.review.regulations import NO_LIMIT, UNREGULATED
from sectorwise_analysis.review.review import Review
from ui import address
from ui.display import draw, table
from ui.navigation import operator_menu, run_heading, to_flight, to_place
from ui.store import cached

REGULATIONS_DRAWN = 12
ALL_FLIGHTS = "All changed flights"


def show() -> None:
    review = run_heading(
        "Measures",
        "What to publish. Each changed flight belongs to one regulation: a period in which one "
        "limit holds flights back. Click a regulation for its slot list.",
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        operator = operator_menu(review, resets=["regulation"]) or None
        found = cached(review, ("measures", operator), lambda: measures_of(review, operator))
        st.text(str(found))
        if operator is not None:
            _offer_workbook(review, operator)
    if found.flights.empty:
        return
    regulations = found.regulations
    left, right = st.columns([2, 3], gap="large")
    with left:
        st.subheader("The most shift", anchor=False)
        worst = regulations.head(REGULATIONS_DRAWN)
        names = worst["regulation"] + " " + worst["name"]
        draw(ranked_bars(names, worst["shift_min"], "Shift (min)"))
    with right:
        st.subheader("Regulations", anchor=False)
        empty = [name for name in ("rates", "cancelled") if not any(regulations[name])]
        table(regulations, "regulations", hidden=[*Limit.columns(), *empty], on_pick=_pick)
    _slot_list(review, regulations.set_index("regulation", drop=False), found.flights)
    if found.cost_note:
        st.text(found.cost_note)


def _pick(row: pd.Series) -> None:
    address.change({"regulation": row["regulation"]})


def _slot_list(review: Review, regulations: pd.DataFrame, flights: pd.DataFrame) -> None:
    st.subheader("Slot list", anchor=False)
    names = regulations[["regulation", "name"]].to_numpy()
    titles = {"": ALL_FLIGHTS} | {own: f"{own} {name}" for own, name in names}
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        chosen = address.menu(
            "Regulation", "regulation", list(titles), format_func=titles.get, width=320
        )
        if chosen == UNREGULATED:
            st.text(f"{NO_LIMIT}.")
        elif chosen:
            row = regulations.loc[[chosen]].iloc[0]
            st.text(f"The flights of {regulation_words(row.to_dict())}.")
            st.button("See its load", on_click=to_place(review), args=(row,))
    slots = flights[flights["regulation"] == chosen] if chosen else flights
    hidden = [] if any(slots["operator"]) else ["operator"]
    table(slots, "slots", visible_rows=12, hidden=hidden, on_pick=to_flight(review))


def _offer_workbook(review: Review, operator: str) -> None:
    def workbook() -> bytes:
        write_workbook(review, content := io.BytesIO(), operator)
        return content.getvalue()

    st.download_button(
        "This operator's workbook",
        workbook,
        file_name="changes.xlsx",
        mime="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        icon=":material/download:",
        on_click="ignore",
    )

"""A season's run at a glance."""

import pandas as pd
import streamlit as st

from airday.files.season_summary import SeasonSummary
from airday.files.titles import edit_sentence
from airday.system.wording import counted
from sectorwise_analysis.season.burdens import is_by_airport
from sectorwise_analysis.season.calendar import limit_name
from sectorwise_analysis.season.review import SeasonReview, binding_limits
from ui.address import go_to
from ui.display import download, notice, table
from ui.navigation import season_heading
from ui.store import cached, season_loads_of


def show() -> None:
    review = season_heading(
        "Overview",
        "A series is a flight at the same time on many dates, and is moved or refused as a whole. "
        "An overload is a window of one date with more than its limit allows. The cost is the "
        "minutes by which flights are moved, plus 1,440 for each flight that is refused.",
    )
    summary, run_id = review.summary, review.summary.run_id
    _figures(summary)
    _remarks(summary)
    other = "the network's allocation" if is_by_airport(summary) else "airport by airport"
    st.button(f"Compare with {other}", on_click=lambda: go_to("compare", run=run_id))
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Airports with limits", anchor=False)
        st.caption("Click a row to see that airport's calendar.")
        table(
            season_loads_of(review).airports,
            "airports",
            visible_rows=6,
            on_pick=lambda row: go_to("calendar", run=run_id, airport=row["airport"]),
        )
    with right:
        st.subheader("Classes", anchor=False)
        st.caption("Each bound holds around the classes before it, as these are allocated.")
        table(_classes(summary), "classes")
    _limits(review)
    download(review.run.allocation, "allocation")


def _figures(summary: SeasonSummary) -> None:
    figures = {
        "Series": (summary.series, counted(summary.flights, "flight")),
        "Overloads requested": (summary.requested_overloads, "windows"),
        "Overloads allocated": (summary.overloads, "windows"),
        "Series displaced": (summary.displaced_series, f"{summary.total_displacement_min:,} min"),
        "Series refused": (summary.refused_series, counted(summary.refused_flights, "flight")),
    }
    for column, (label, (value, note)) in zip(st.columns(5), figures.items(), strict=True):
        column.metric(label, f"{value:,}", delta_description=note, border=True)


def _remarks(summary: SeasonSummary) -> None:
    if summary.edits:
        edits = "\n".join(map(edit_sentence, summary.edits))
        notice(st.info, "The season was changed before it was allocated.", edits)
    if is_by_airport(summary):
        st.warning(
            f"Each airport allocated alone, and {summary.mismatched_series:,} series got different "
            "answers at their two ends. These pages fly each as its origin answered, unless "
            "either end refused it."
        )
    if summary.broken_turnarounds:
        st.warning(f"The allocation breaks {counted(summary.broken_turnarounds, 'turnaround')}.")
    if summary.historic_overloads:
        st.info(
            f"Historic rights keep {counted(summary.historic_overloads, 'more window')} above "
            "the limit. The airports' table and calendars count those too."
        )
    for warning in summary.warnings:
        notice(st.warning, "Check this before you rely on the allocation.", warning)
    if summary.clusters is not None:
        st.caption(f"It was solved in {counted(summary.clusters, 'cluster')}, and then reconciled.")


def _classes(summary: SeasonSummary) -> pd.DataFrame:
    figures = {"cost_min": summary.cost, "lower_bound_min": summary.lower_bound}
    rows = pd.DataFrame(figures, dtype="Int64")
    rows["proven_gap_pct"] = (100 * pd.Series(summary.gap, dtype=float)).round(2)
    return rows.dropna(axis=1, how="all").reset_index(names="class")


def _limits(review: SeasonReview) -> None:
    def named() -> pd.DataFrame:
        rows = binding_limits(review)
        rows["limit"] = [limit_name(row) for _, row in rows.iterrows()]
        return rows[["airport", "limit", "start", "series", "cost_min"]]

    def picked(row: pd.Series) -> None:
        place = {"airport": row["airport"], "limit": row["limit"], "clock": row["start"][:2]}
        go_to("calendar", run=review.summary.run_id, **place)

    if len(rows := cached(review, "binding", named)):
        st.subheader("The limits that keep most from their requests", anchor=False)
        st.caption("By the time of day, in UTC, at which the full window starts.")
        table(rows, "binding-limits", on_pick=picked)

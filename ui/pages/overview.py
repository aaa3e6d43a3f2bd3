"""The run at a glance."""

import pandas as pd
import streamlit as st

from airday.files.summary import LEAST_SHIFT, Summary
from sectorwise_analysis.figures.overview import (
    over_the_day,
    ranked_bars,
    robustness_curve,
    stage_times,
)
from sectorwise_analysis.figures.style import ORANGE
from sectorwise_analysis.review import overview
from sectorwise_analysis.review.fairness import fairness_of
from sectorwise_analysis.review.hotspots import worst_places
from sectorwise_analysis.review.review import Review
from ui.address import go_to
from ui.display import download, draw, table
from ui.navigation import run_heading
from ui.store import cached


def show() -> None:
    review = run_heading(
        "Overview",
        "An overload is a sector-hour or airport-hour with more flights than its capacity. "
        "Shift is the minutes by which departures and arrivals moved.",
    )
    _figures(review.summary)
    if review.summary.overloads:
        st.warning("The plan leaves these hours above their capacity.")
        table(review.run.overloads, "overloads", visible_rows=5)
    _demand(review)
    _changes(review)
    if review.summary.robustness:
        st.subheader("What the margins cost", anchor=False)
        st.caption("Each point is a plan, judged by simulated delays. This run's is the last.")
        draw(robustness_curve(curve := pd.DataFrame(review.summary.robustness)))
        download(curve, "robustness")
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Time per stage", anchor=False)
        if total_s := review.summary.seconds.get("total"):
            st.caption(f"{total_s:,.1f} s in all. Some stages overlap.")
        draw(stage_times(overview.stage_seconds(review)))
    with right:
        st.subheader("Options", anchor=False)
        table(overview.option_table(review), "options")


def _figures(summary: Summary) -> None:
    is_proven = summary.gap is not None
    figures = [
        ("Flights", f"{summary.flights:,}", "in the day"),
        (
            "Overloads requested",
            f"{summary.requested_overloads:,}",
            f"{summary.requested_excess:,} flights over",
        ),
        ("Overloads planned", f"{summary.overloads:,}", f"{summary.excess:,} flights over"),
        (
            "Flights changed",
            f"{summary.changed:,}",
            f"{summary.changed / summary.flights:.1%} of all",
        ),
        (
            "Total shift",
            f"{summary.total_shift_min:,} min",
            f"{summary.total_shift_min / max(summary.changed, 1):.1f} per changed flight",
        ),
        (
            "Proven gap",
            f"{summary.gap:.2%}" if is_proven else "None",
            f"at least {summary.lower_bound:,} min" if is_proven else "no bound is claimed",
        ),
    ]
    for column, (label, value, note) in zip(st.columns(len(figures)), figures, strict=True):
        column.metric(label, value, delta_description=note, border=True)
    if summary.weighted_shift_min is not None:
        st.text(f"The weighted shift is {summary.weighted_shift_min:,} min. Any gap is of that.")
    if summary.objective != LEAST_SHIFT:
        st.text(f"This run aimed at {summary.objective}.")


def _demand(review: Review) -> None:
    hours = cached(review, "hours", lambda: overview.by_hour(review))
    where, when, demand = st.columns([3, 4, 4], gap="medium")
    with where:
        st.subheader("Where it is overloaded", anchor=False)
        worst = cached(review, "worst", lambda: worst_places(review, 8))
        if worst.empty:
            st.info("The request fits every capacity.")
        else:
            title = "Flights over capacity, as requested"
            draw(ranked_bars(worst["place"], worst["requested_excess"], title, colour=ORANGE))
    with when:
        st.subheader("When it is overloaded", anchor=False)
        draw(over_the_day(hours, "overloads", "Overloads"))
    with demand:
        st.subheader("Demand over the day", anchor=False)
        draw(over_the_day(hours, "departures", "Departures"))
        download(hours, "hours")


def _changes(review: Review) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("What the plan changed", anchor=False)
        changes = overview.by_change(review)
        draw(ranked_bars(changes["change"].str.capitalize(), changes["flights"], "Flights"))
        download(review.run.plan, "plan")
    with right:
        st.subheader("For whom", anchor=False)
        fairness = fairness_of(review)
        operators = fairness.operators
        if not any(operators["operator"]):
            st.info("This day's flights name no operator.")
            return
        st.caption(str(fairness))
        table(
            operators,
            "operators",
            visible_rows=5,
            on_pick=lambda row: go_to("flights", operator=row["operator"], only="Changed"),
        )

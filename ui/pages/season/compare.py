"""Two runs of a season side by side: at first, the network's and airport by airport."""

import streamlit as st

from airday.files.season_summary import SeasonSummary
from airday.files.titles import edit_sentence
from sectorwise_analysis.season.burdens import counterpart, is_by_airport
from sectorwise_analysis.season.comparison import SeasonComparison, compare_seasons
from ui import address
from ui.display import figure_against, table
from ui.navigation import listed_runs, run_title, season_heading, to_series
from ui.run_starts import start_counterpart
from ui.store import cached, season_review_of

FIGURES = {
    "overloads": "Overloads",
    "mismatched_series": "Series mismatched",
    "broken_turnarounds": "Turnarounds broken",
    "total_displacement_min": "Displacement (min)",
    "refused_flights": "Flights refused",
}


def show() -> None:
    review = season_heading(
        "Compare",
        "Run b is the one chosen above, and run a is chosen below. Each difference is b minus a.",
    )
    own = review.summary
    others = {
        run_id: summary
        for run_id, summary in listed_runs().items()
        if isinstance(summary, SeasonSummary) and run_id != own.run_id
    }
    if (partner := counterpart(own, others.values())) is None:
        way = "as a network" if is_by_airport(own) else "airport by airport"
        st.info(f"This season has not yet been allocated {way} under this run's rules.")
        st.button(f"Allocate it {way}", on_click=start_counterpart, args=[review.run])
    if not others:
        return
    alike = (run_id for run_id, other in others.items() if other.season_id == own.season_id)
    usual = partner or next(alike, None)
    other = address.choice(
        st.selectbox,
        "Against run a",
        "against",
        list(others) if usual else ["", *others],
        default=usual,
        format_func=lambda run_id: run_title(others[run_id]) if run_id else "Choose a run",
    )
    if not other:
        return
    found = cached(
        review, ("against", other), lambda: compare_seasons(season_review_of(other).run, review.run)
    )
    _figures(found, others[other], own)
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Totals", anchor=False)
        table(found.totals, "totals", visible_rows=14)
    with right:
        st.subheader("Operators that differ", anchor=False)
        table(found.operators, "differing-operators", visible_rows=8)
        if len(found.options):
            st.subheader("Options that differ", anchor=False)
            table(found.options, "differing-options")
    st.subheader("Series that differ", anchor=False)
    table(found.series, "differing-series", visible_rows=8, on_pick=to_series(review))


def _figures(found: SeasonComparison, a: SeasonSummary, b: SeasonSummary) -> None:
    if a.season_id != b.season_id:
        st.info("The two runs' series or limits differ, and so does what they had to solve.")
    for side, summary in (("a", a), ("b", b)):
        for edit in summary.edits:
            st.text(f"Run {side}. What if: {edit_sentence(edit)}")
        if summary.mismatched_series:
            st.info(
                f"In run {side} each airport allocated alone, and {summary.mismatched_series:,} "
                "series got different answers at their two ends. Its figures fly each as its "
                "origin answered, unless either end refused it. They leave out what mending "
                "that would cost."
            )
    totals = found.totals.set_index("figure")
    for column, (figure, label) in zip(st.columns(len(FIGURES)), FIGURES.items(), strict=True):
        figure_against(column, label, int(totals["a"][figure]), int(totals["b"][figure]))

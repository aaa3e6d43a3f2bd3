"""Two runs side by side."""

import streamlit as st

from airday.files.runs import list_runs
from airday.files.summary import run_facts
from sectorwise_analysis.review.comparison import Comparison, compare_runs, moved_count
from sectorwise_analysis.review.kinship import are_of_one_date, nearest_relative
from sectorwise_analysis.review.review import Review
from ui import address
from ui.display import download, figure_against, limit_table, table
from ui.navigation import run_heading, run_title, to_flight, to_place, to_unit
from ui.store import cached, review_of, summary_of

FIGURES = {
    "flights": "Flights",
    "hotspots": "Hotspots planned",
    "rolling_overloads": "Rolling overloads",
    "changed": "Flights changed",
    "total_shift_min": "Total shift (min)",
}
COST_FIGURES = {
    "extra_distance_km": "Extra distance (km)",
    "extra_fuel_kg": "Extra fuel (kg)",
    "extra_co2_kg": "Extra CO2 (kg)",
    "cost_eur": "Cost (EUR)",
    "unweighted_cost_eur": "Cost without weights (EUR)",
    "broken_transfers": "Broken transfers",
    "lost_transfers": "Lost transfers",
}


def show() -> None:
    review = run_heading(
        "Compare",
        "Run b is the one chosen above, and run a is chosen below. Each difference is b minus a.",
    )
    own = review.summary
    others = {
        run.summary.run_id: run.summary for run in list_runs() if run.summary.run_id != own.run_id
    }
    if not others:
        st.info("There is no other run yet. Make one on What if, or on New run.")
        return
    relative = nearest_relative(own, others.values())
    other = address.choice(
        st.selectbox,
        "Against run a",
        "against",
        list(others) if relative else ["", *others],
        default=relative,
        format_func=lambda run_id: run_title(others[run_id]) if run_id else "Choose a run",
    )
    if not other:
        st.info("No other run is of this day, or of the day that it came from. Choose one above.")
        return
    found = cached(review, ("against", other), lambda: compare_runs(review_of(other), review))
    if found.verdict:
        st.info(found.verdict)  # it holds only figures and our own words
    for side, one, another in (("a", others[other], own), ("b", own, others[other])):
        if facts := run_facts(one, another):
            st.text("\n".join(f"Run {side}. {fact}" for fact in facts))
    is_one_date = are_of_one_date(review_of(other), review)
    _figures(found, review_of(other), review, is_one_date=is_one_date)
    download(found.totals, "totals")
    for note in found.notes:
        if note != own.derived_capacities:
            st.text(note)
    if is_one_date:
        st.subheader("Flights that differ", anchor=False)
        st.caption("With those whose cost alone differs, and those that only one run has.")
        table(found.flights, "differing-flights", visible_rows=8, on_pick=to_flight(review))
    st.subheader("Hotspots that differ", anchor=False)
    st.caption(
        "The load and capacity are those of each plan's fullest window in the period. They are "
        "blank if that run has no such window. Click a row to see the place in run b."
    )
    limit_table(
        found.hotspots,
        "differing-hotspots",
        visible_rows=8,
        on_pick=to_place(review),
    )
    if len(found.openings):
        st.subheader("Openings that differ", anchor=False)
        st.caption(
            "The difference is the number of open sectors in b minus that in a. Click a row to "
            "see the unit in run b."
        )
        table(found.openings, "differing-openings", visible_rows=8, on_pick=to_unit(review))
    left, right = st.columns([3, 2], gap="large")
    with left:
        st.subheader("Operators that differ", anchor=False)
        table(found.operators, "differing-operators", visible_rows=8)
    if len(found.options):
        with right:
            st.subheader("Options that differ", anchor=False)
            table(found.options, "differing-options")


def _figures(found: Comparison, a: Review, b: Review, *, is_one_date: bool) -> None:
    summaries = summary_of(a), summary_of(b)
    figures = dict(FIGURES)
    if any(summary.cancelled for summary in summaries):
        figures["cancelled"] = "Flights cancelled"
    if all(summary.open_sector_hours is not None for summary in summaries):
        figures["open_sector_hours"] = "Open sector-hours"
    if all(summary.weighted_shift_min is not None for summary in summaries):
        figures["weighted_shift_min"] = "Weighted shift (min)"
    first, *columns = st.columns(1 + len(figures))
    first.metric(
        "Flights that differ",
        f"{moved_count(found.flights):,}" if is_one_date else None,
        delta_description="in route or time" if is_one_date else "not compared",
        border=True,
    )
    for column, (figure, label) in zip(columns, figures.items(), strict=True):
        figure_against(
            column, label, *(round(getattr(summary, figure), 2) for summary in summaries)
        )
    # These come from the comparison, which has both runs' costs at the same prices.
    costs = found.totals[found.totals["figure"].isin(COST_FIGURES)].set_index("figure")
    if shown := [figure for figure in COST_FIGURES if figure in costs.index]:
        for column, figure in zip(st.columns(len(shown)), shown, strict=True):
            figure_against(column, COST_FIGURES[figure], costs["a"][figure], costs["b"][figure])

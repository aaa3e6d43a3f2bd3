"""The run at a glance."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import streamlit as st

from airday.day.steps import USUAL_STEP_MIN, with_step
from airday.files.summary import LEAST_COST, LEAST_SHIFT, Summary
from airday.files.titles import edit_sentence
from airday.limits.hotspots import hotspots_in
from airday.plans.plan_checks import is_committed
from sectorwise_analysis.figures.overview import (
    over_the_day,
    ranked_bars,
    robustness_curve,
    stage_times,
)
from sectorwise_analysis.review import overview
from sectorwise_analysis.review.cancellations import cancellation_table
from sectorwise_analysis.review.cost_parts import cost_table
from sectorwise_analysis.review.fairness import fairness_of, waits_sentence
from sectorwise_analysis.review.review import Review, cost_note
from ui.address import go_to
from ui.display import download, draw, notice, table
from ui.navigation import run_heading, to_flight, to_place
from ui.option_form import in_form_words
from ui.run_starts import start_rolling
from ui.store import cached, summary_of

COST_TITLES = ["Part of the cost", "Worked out as", "EUR"]


def show() -> None:
    review = run_heading(
        "Overview",
        "The request is the schedule as the airlines want it. An overload is a time window with "
        "more flights than its limit allows, and a hotspot is an unbroken period of overloads. "
        "Shift is the minutes by which departures and arrivals were moved, added together.",
    )
    summary = summary_of(review)
    _figures(summary)
    _remarks(summary)
    for warning in summary.warnings:
        notice(st.warning, "Check this before you rely on the plan.", warning)
    _costs_and_transfers(review)
    _rolling(review, summary)
    if summary.hotspots:
        _hotspots_left(review)
    _remedies_and_cancellations(review)
    _demand(review)
    _changes(review)
    if review.summary.robustness:
        st.subheader("What the margins cost", anchor=False)
        st.caption(
            "Each point is a plan, tried against simulated delays. The last point is this run's "
            "plan."
        )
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
        if made_by := review.summary.versions:
            st.text("Made with " + ", ".join(f"{name} {made_by[name]}" for name in made_by))


def _figures(summary: Summary) -> None:
    is_proven, is_configured = summary.gap is not None, summary.shift_and_sectors_min is not None
    figures = [
        ("Flights", f"{summary.flights:,}", "in the day"),
        (
            "Hotspots requested",
            f"{summary.requested_hotspots:,}",
            f"overloads: {summary.requested_overloads:,}",
        ),
        ("Hotspots planned", f"{summary.hotspots:,}", f"overloads: {summary.overloads:,}"),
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
    ]
    if summary.cancelled:
        worth = f"worth {summary.cancel_cost_min:,} min"
        figures.insert(4, ("Flights cancelled", f"{summary.cancelled:,}", worth))
    if summary.open_sector_hours is not None:
        figures.append(
            ("Open sector-hours", f"{round(summary.open_sector_hours, 2):,.10g}", "while staffed")
        )
    if not is_proven:
        figures.append(("Proven gap", "None", "no bound is claimed"))
    else:
        bound = "of shift and sectors" if is_configured else f"at least {summary.bound_text}"
        figures.append(("Proven gap", f"{summary.gap:.2%}", bound))
    _metrics(figures)


def _remarks(summary: Summary) -> None:
    is_configured = summary.shift_and_sectors_min is not None
    if edits := [edit_sentence(edit) for edit in summary.edits if edit["kind"] != "now"]:
        st.text("\n".join(f"Edited: {edit}" for edit in edits))
    if summary.now:
        st.text(
            f"Planned from {summary.now} onwards. Flights gone by then: {summary.departed:,}. "
            f"Dropped: {summary.dropped:,}."
        )
    if summary.time_limit_note:
        st.text(in_form_words(summary.time_limit_note))
    if summary.objective_value is not None:
        st.text(overview.charged_sentence(summary))
    if summary.weighted_shift_min is not None:
        counts = (
            "The sum below uses the weighted shift."
            if is_configured
            else "The gap, if there is one, refers to the weighted shift."
        )
        if summary.objective == LEAST_COST:
            counts = "The cost uses the weighted shift."
        elif summary.objective_value is not None:
            counts = "The sum above uses it."
        st.text(f"The weighted shift is {summary.weighted_shift_min:,} min. {counts}")
    if is_configured:
        st.text("\n".join(overview.configured_sentences(summary)))
    if summary.objective != LEAST_SHIFT:
        st.text(f"This run aimed at {summary.objective}.")


def _costs_and_transfers(review: Review) -> None:
    summary, figures = review.summary, []
    fuel_note = "estimated" if summary.estimated_fuel else "plan minus request"
    for label, more, unit, note in (
        ("Extra distance", summary.extra_distance_km, "km", "plan minus request"),
        ("Extra fuel", summary.extra_fuel_kg, "kg", fuel_note),
        ("Extra CO2", summary.extra_co2_kg, "kg", fuel_note),
    ):
        if more is not None:
            figures.append((label, f"{round(more):+,} {unit}", note))
    if summary.cost_eur is not None:
        note = "estimated" if summary.estimated_fuel else "of time and reroutes"
        parts = cached(review, "cost parts", review.cost_parts)
        weighted = "with the weights" if parts and parts.weights else note
        figures.append(("Cost", f"{summary.cost_eur:,.0f} EUR", weighted))
        if parts and parts.weights:
            figures.append(("Cost without weights", f"{parts.unweighted_eur:,.0f} EUR", note))
    if summary.transfers is not None:
        note = f"of {summary.transfers:,}{'' if review.rules.transfers else ', not kept'}"
        figures.append(("Broken transfers", f"{summary.broken_transfers:,}", note))
    if summary.lost_transfers:
        figures.append(("Lost transfers", f"{summary.lost_transfers:,}", "by cancelling"))
    if figures:
        _metrics(figures)
    if (costs := cached(review, "costs", lambda: cost_table(review))) is not None:
        left, right = st.columns([3, 2], gap="large")
        with left:
            amounts = costs["cost_eur"].map("{:,.2f}".format)
            shown = costs.assign(cost_eur=amounts).set_axis(COST_TITLES, axis="columns")
            # Its words are all our own.
            st.container(key="cost-parts").table(shown, border="horizontal", hide_index=True)
        with right:
            st.text(cost_note(review))
            download(costs, "cost-parts")


def _metrics(figures: list[tuple[str, str, str]]) -> None:
    for column, (label, value, note) in zip(st.columns(len(figures)), figures, strict=True):
        column.metric(label, value, delta_description=note, border=True)


def _rolling(review: Review, summary: Summary) -> None:
    if summary.rolling_note is None:
        st.text(
            f"Counted in rolling hours, every {USUAL_STEP_MIN} minutes, the request has "
            f"{summary.requested_rolling_overloads:,} overloads, and {summary.rolling_overloads:,} "
            "remain."
        )
        return
    st.warning(
        f"Counted in rolling hours, every {USUAL_STEP_MIN} minutes, {summary.rolling_overloads:,} "
        "overloads remain.",
        icon=":material/warning:",
    )
    # A day that was saved with another step keeps it, so only the original can be counted anew.
    if with_step(review.run.day, USUAL_STEP_MIN) is review.run.day:
        return
    with st.container(horizontal=True):
        st.button(
            "Plan in rolling hours", type="primary", on_click=start_rolling, args=[review.run]
        )
        st.button(
            "See where they are",
            on_click=lambda: go_to("hotspots", run=summary.run_id, count="rolling"),
        )


def _hotspots_left(review: Review) -> None:
    overloads = review.run.overloads
    is_past = np.zeros(len(overloads), bool)
    if review.summary.now:
        is_past = cached(review, "committed", lambda: is_committed(review.traffic, overloads))
    if not is_past.all():
        st.warning("The plan leaves these hotspots.")
        _hotspots(review, "planned", lambda: hotspots_in(overloads[~is_past], "planned_load"))
    if is_past.any():
        st.info("Nobody can now prevent these hotspots, which flights that have left make.")
        _hotspots(review, "committed", lambda: hotspots_in(overloads[is_past], "planned_load"))


def _hotspots(review: Review, which: str, find: Callable[[], pd.DataFrame]) -> None:
    found = cached(review, ("sentences", which), lambda: overview.with_sentences(find()))
    st.caption("Times are UTC. Click a hotspot to see its chart and its flights.")
    table(
        found,
        f"{which}-hotspots",
        visible_rows=6,
        hidden=list(found.columns.drop("hotspot")),
        on_pick=to_place(review, side="requested" if which == "requested" else "planned"),
    )


def _remedies_and_cancellations(review: Review) -> None:
    if review.summary.remedies:
        st.subheader("What would clear them", anchor=False)
        st.text(in_form_words("\n".join(review.summary.remedies)))
    if review.summary.cancelled:
        st.subheader("Cancelled flights", anchor=False)
        st.caption("Click a flight to see what else it could have done.")
        found = cached(review, "cancellations", lambda: cancellation_table(review))
        hidden = ["cancel_cost_min", *([] if any(found["operator"]) else ["operator"])]
        table(found, "cancellations", visible_rows=6, hidden=hidden, on_pick=to_flight(review))


def _demand(review: Review) -> None:
    hours = cached(review, "hours", lambda: overview.by_hour(review))
    where, when, demand = st.columns([3, 2, 2], gap="medium")
    with where:
        st.subheader("The worst hotspots requested", anchor=False)
        if review.summary.requested_overloads:
            _hotspots(review, "requested", lambda: review.run.requested_hotspots)
        else:
            st.info("The request fits every limit.")
    with when:
        st.subheader("Hotspots in each hour", anchor=False)
        draw(over_the_day(hours, "hotspots", "Hotspots", review.summary.now))
    with demand:
        st.subheader("Demand over the day", anchor=False)
        draw(over_the_day(hours, "departures", "Departures", review.summary.now))
        download(hours, "hours")


def _changes(review: Review) -> None:
    # The operators' table has twice the columns if it has costs.
    left, right = st.columns(2 if review.summary.cost_eur is None else [1, 3], gap="large")
    with left:
        st.subheader("What the plan changed", anchor=False)
        changes = overview.by_change(review)
        draw(ranked_bars(changes["change"].str.capitalize(), changes["flights"], "Flights"))
        download(review.run.plan, "plan")
    with right:
        st.subheader("For whom", anchor=False)
        fairness = cached(review, "fairness", lambda: fairness_of(review))
        operators = fairness.operators
        st.caption(waits_sentence(fairness))
        if not any(operators["operator"]):
            st.info("This day's flights name no operator.")
            return
        st.caption(f"{fairness} {fairness.cost_note or ''}")
        table(
            operators,
            "operators",
            visible_rows=5,
            on_pick=lambda row: go_to("flights", operator=row["operator"], only="Changed"),
        )

"""Where more capacity would be worth most."""

import pandas as pd
import streamlit as st

from airday.day.limit import Limit
from airday.system.progress import Progress
from flows.planning.capacity_trials import Trial, save_trial
from flows.planning.capacity_value import ESTIMATED, for_reading, valuation_of
from sectorwise_analysis.figures.overview import ranked_bars
from sectorwise_analysis.review.review import Review
from ui import address
from ui.display import draw, limit_table, table
from ui.jobs import is_watching, start_job
from ui.navigation import run_heading, to_place, to_unit
from ui.store import cached

PLACES_DRAWN = 12
VERIFYING = {"0": "the best 3, if quick", "3": "the best 3", "10": "the best 10"}


def show() -> None:
    review = run_heading(
        "Capacity",
        "How many minutes of shift would be saved if a limit allowed one more flight. The best are "
        "found by solving the day again. The rest are upper estimates, from the prices that the "
        "solver puts on full windows, and can be far too high. Each holds by itself only.",
    )
    if is_watching():
        return
    verify = address.choice(
        st.segmented_control,
        "Verify by solving again",
        "verify",
        list(VERIFYING),
        format_func=VERIFYING.get,
        required=True,
    )
    with st.spinner("Pricing the limits, and solving again for the best"):
        value, period_trials, limit_trials, own_min = cached(
            review, ("value", verify), lambda: valuation_of(review, int(verify), Progress())
        )
    if len(value.additions):
        st.warning(
            "The plan leaves overloads. It would fit if these limits were raised as shown, and the "
            "savings below come on top of that."
        )
        limit_table(value.additions, "additions", visible_rows=5, on_pick=to_place(review))
    if value.hours.empty:
        st.info("More capacity would save no shift.")
    else:
        _baseline(review, own_min, [*period_trials, *limit_trials])
        left, right = st.columns([5, 6], gap="large")
        with left:
            st.subheader("One more flight, all day", anchor=False)
            _ranking(review, value.places, limit_trials, "place-values", visible_rows=5)
            best = value.places.head(PLACES_DRAWN)
            marks = best["basis"].map({ESTIMATED: " (estimate)"}).fillna("")
            names = pd.Series(Limit.names(best)) + marks
            draw(ranked_bars(names, best["estimated_saving_min"], "Saving (min)"))
        with right:
            st.subheader("One more flight, in a period", anchor=False)
            _ranking(review, value.hours, period_trials, "hour-values", visible_rows=15)
    if value.staffing is not None and len(value.staffing):
        st.subheader("Staff for one more sector", anchor=False)
        st.caption("The units and hours in which it would help most. Click a row to see the unit.")
        table(value.staffing, "staffing-values", visible_rows=6, on_pick=to_unit(review))


def _baseline(review: Review, own_min: float, trials: list[Trial]) -> None:
    """Compare will show the whole difference, of which only a part may be due to the room."""
    if not trials:
        st.info("This day takes long to solve, so nothing is verified until you ask above.")
        return
    least_min = round(trials[0].before.score.cost, 2)
    if own_min != review.summary.total_shift_min:
        st.text("These minutes include any weights, and charges such as those for cancelling.")
    if least_min != own_min:
        st.text(
            f"This run has {own_min:,.10g} min. Solving again for the least shift gives "
            f"{least_min:,.10g} with no more capacity, and the savings are counted from there."
        )


def _ranking(
    review: Review, ranking: pd.DataFrame, trials: list[Trial], name: str, visible_rows: int
) -> None:
    for number, trial in enumerate(trials):
        if trial.saved_min:
            _offer(review, trial, f"try-{name}-{number}")
    rows = for_reading(ranking)
    rows = rows[["saving_min", "basis", *rows.columns.drop(["saving_min", "basis"])]]
    limit_table(rows, name, visible_rows=visible_rows, on_pick=to_place(review))


def _offer(review: Review, trial: Trial, key: str) -> None:
    when = ""
    if (period := trial.raised.period) is not None:
        when = f", {period[0]:%d %b %H:%M} to {period[1]:%H:%M} UTC"
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=key):
        st.text(
            f"{trial.raised.limit}{when}\nSaves {trial.saved_min:,.10g} min, which leaves "
            f"{round(trial.after.score.cost, 2):,.10g}.",
            width="stretch",
        )
        is_asked = st.button(
            "Try it", key=f"{key}-button", help="Save that plan as a run, and compare the two."
        )
    if is_asked:
        run = review.run
        start_job(
            lambda progress: save_trial(run, trial, progress),
            run.summary.day_name,
            compared_with=run.summary.run_id,
        )
        st.rerun()

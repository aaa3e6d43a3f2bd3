"""Change a run's day, and plan it again."""

from dataclasses import replace

import streamlit as st

from airday.system.errors import InputError, require
from airday.system.options import values_of
from flows.options.run_options import RunOptions, command_options, facts_of
from ui import what_if_form
from ui.display import notice
from ui.jobs import is_watching
from ui.navigation import run_heading
from ui.option_form import OptionForm, in_form_words
from ui.programme_form import ground_delay_programme
from ui.run_starts import plan_again


def show() -> None:
    review = run_heading(
        "What if",
        "Change this run's day and plan it again. A comparison of the two runs then opens.",
    )
    if is_watching():
        return
    options = RunOptions.of_run(review.summary.options)
    is_optimised, configure = options.aim.method == "optimise", False
    left, middle, right = st.columns([3, 3, 2], gap="large")
    # A section is added here, under its column. They are applied in this order.
    with left:
        sections = [what_if_form.changed_limits(review)]
    with middle:
        sections.append(what_if_form.regulations(review))
        sections.append(ground_delay_programme(review, may_cancel=is_optimised))
    with right:
        sections.append(what_if_form.flights(review))
    if is_optimised and review.run.day.staffing is not None:
        with left:
            sections.append(staffing := what_if_form.staffing(review, review.run.day.staffing))
        configure = st.checkbox(
            "Choose the sector configurations anew",
            value=bool(staffing),
            disabled=bool(staffing),
            help="If this is off, this run's opening scheme is kept. A change of staffing turns it "
            "on.",
        )
    usual = values_of(*options.groups("solve").values())
    fixed = facts_of(review.run.day) | {"method": options.aim.method, "configure": configure}
    offered = [option for _, option in command_options("solve")]
    form = OptionForm(f"what-if-{review.summary.run_id}", offered, usual, fixed)
    with right:
        st.subheader("Options", anchor=False)
        form.draw()
    chosen = form.values()
    aims_anew = any(value != usual[name] for name, value in chosen.items())
    if configure:
        chosen["objective"] = "shift"
        if options.aim.objective == "cost":
            st.caption(
                "Choosing the configurations weighs open sectors against minutes of shift, so it "
                "cannot plan for the least cost in euros."
            )
    hides_gain = aims_anew or any(section.raises_limits for section in sections)
    keeps = _keeps_flights(is_optimised=is_optimised, configure=configure, hides_gain=hides_gain)
    if not st.button("Plan it", type="primary"):
        return
    try:
        day = review.run.day
        for section in sections:
            day = section.applied_to(day, options.search.seed)
        if any(sections):
            day = replace(day, name=f"{day.name} + what-if")
        require(
            any(sections) or aims_anew or configure,
            "It changes nothing. Fill in a section, or change an option.",
        )
        earlier = review.run.folder if keeps else None
        plan_again(review.run, day, earlier=earlier, configure=configure, **chosen)
    except InputError as error:
        notice(st.error, "This what-if cannot be applied.", in_form_words(str(error)))
        return
    st.rerun()


def _keeps_flights(*, is_optimised: bool, configure: bool, hides_gain: bool) -> bool:
    """It starts off where it would hide what a higher limit or another option gains."""
    obstacle = None
    if not is_optimised:
        obstacle = "First planned, first served allocates every slot anew."
    elif configure:
        obstacle = "Choosing the configurations plans every flight anew."
    is_wanted = st.checkbox(
        "Change as few of this run's flights as is reasonable",
        value=obstacle is None and not hides_gain,
        disabled=obstacle is not None,
    )
    keeps = is_wanted and obstacle is None
    kept = (
        "A flight then keeps its shift even where that is no longer needed, which hides any "
        "saving. Turn this off to see what a change saves."
    )
    anew = "Every flight is planned anew, so flights that the change does not touch may differ too."
    st.caption(obstacle or (kept if keeps else anew))
    return keeps

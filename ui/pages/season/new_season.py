"""Allocate a season: choose it, set the options, and watch."""

from collections.abc import Callable

import streamlit as st

from airday.files.season_runs import list_season_runs
from airday.files.uploads import read_uploaded_season
from airday.season.example import example_season
from airday.season.options import Method, SeasonRules
from airday.season.season import Season
from airday.system.errors import InputError
from airday.system.options import group_from, options_of
from flows.season.solving import SeasonOptions
from solver.core.options import Search
from ui.display import notice
from ui.jobs import is_watching
from ui.navigation import heading
from ui.option_form import OptionForm, in_form_words
from ui.run_starts import start_season
from ui.schedule_form import chosen_date_order

METHODS: dict[Method, str] = {"optimise": "The whole network", "by-airport": "Airport by airport"}
# Each airport's own allocation is searched for too, so the search's options hold for both methods.
FIXED = {"method": "optimise", "what_if": None, "configure": False}


def show() -> None:
    heading("New season", "Choose a season and its options. The result opens once it is allocated.")
    if is_watching():
        return
    season_column, rules_column, method_column = st.columns([3, 2, 2], gap="large")
    with season_column:
        st.subheader("Season", anchor=False)
        read, name = _season(), st.text_input("A name for the run, if you like")
    form = OptionForm("season", [*options_of(SeasonRules), *options_of(Search)], {}, FIXED)
    with rules_column:
        st.subheader("Rules", anchor=False)
        form.draw(options_of(SeasonRules))
    with method_column:
        st.subheader("Method", anchor=False)
        method = st.radio(
            "Allocate",
            list(METHODS),
            format_func=METHODS.__getitem__,
            captions=["Both ends of each series fit", "A baseline: today's practice"],
        )
        form.draw()
    if not season_column.button("Allocate the season", type="primary"):
        return
    try:
        options = SeasonOptions(
            rules=group_from(SeasonRules, form.values()),
            search=group_from(Search, form.values()),
            method=method,
            name=name.strip() or None,
        )
        with season_column, st.spinner("Reading the season"):
            season = read()
    except InputError as error:
        notice(season_column.error, "This season cannot be allocated.", in_form_words(str(error)))
        return
    start_season(season, options)
    st.rerun()


def _season() -> Callable[[], Season]:
    sources = ["Upload", "A known season"]
    if st.radio("Source", sources, horizontal=True, label_visibility="collapsed") == "Upload":
        files = st.file_uploader(
            "Its tables (series, limits, and any turnarounds), one workbook, or a zip",
            accept_multiple_files=True,
        )
        order = chosen_date_order()
        return lambda: read_uploaded_season([(file.name, file.getvalue()) for file in files], order)
    runs = {run.summary.season_id: run for run in list_season_runs()}
    titles = {
        key: f"{run.summary.season_name}  ·  {run.summary.series:,} series  ·  {key[:6]}"
        for key, run in runs.items()
    } | {"example": "A made-up example season"}
    season_id = st.selectbox("Season", list(titles), format_func=titles.__getitem__)
    return lambda: runs[season_id].season if season_id in runs else example_season()

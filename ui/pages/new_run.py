"""Plan a day: choose it, set the options, and watch."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

import streamlit as st

from airday.day.day import Day
from airday.day.steps import USUAL_STEP_MIN
from airday.example.generator import example_day
from airday.files.runs import list_runs
from airday.files.uploads import read_uploaded_day
from airday.plans.rules import MAX_WINDOW_MIN, Rules, ShiftMeasure
from airday.system.errors import InputError
from flows.options.groups import MOST_SECTOR_HOUR_COST, Aim, Pipeline
from flows.options.run_options import RunOptions
from graphdb.options import Clustering, Linking
from solver.core.options import MAX_SEED, Search
from ui.cost_form import chosen_objective, chosen_prices, keeps_transfers
from ui.display import notice
from ui.jobs import is_watching, start_run
from ui.navigation import day_title, heading
from ui.schedule_form import chosen_date_order, imported_schedule, show_account

STEPS_MIN = (30, USUAL_STEP_MIN, 15, 10, 5, 1)
CRITERION_TITLES = {
    1: "a requested sector-hour",
    2: "a congested, requested sector-hour",
    3: "a possible sector-hour",
    4: "a possible sector-hour, weighted",
    5: "a count that has a price, weighted by it",
}


def show() -> None:
    heading(
        "New run", "Choose a day and its options. The result opens as soon as the day is planned."
    )
    if is_watching():
        return
    day_column, rules_column, method_column = st.columns([3, 2, 2], gap="large")
    with day_column:
        st.subheader("Day", anchor=False)
        source = st.radio(
            "Source",
            ["Upload", "A schedule", "A known day"],
            horizontal=True,
            label_visibility="collapsed",
        )
        imported = imported_schedule() if source == "A schedule" else None
        read = None if source == "A schedule" else _day(source)
    with rules_column:
        rules, search = _rules_and_search()
    with method_column:
        options, through_graph = _method()
        prices = chosen_prices(rules)
    if imported is not None:
        show_account(imported)
        day_column, read = st.container(), lambda: imported.day
    if read is None or not day_column.button("Plan the day", type="primary"):
        return
    try:
        rules = replace(rules, **prices)
        with day_column, st.spinner("Reading the day"):
            day = read()
    except InputError as error:
        notice(day_column.error, "This day cannot be planned.", str(error))
        return

    start_run(day, replace(options, rules=rules, search=search), through_graph=through_graph)
    st.rerun()


def _day(source: str) -> Callable[[], Day]:
    if source == "Upload":
        files = st.file_uploader(
            "Its tables (flights, routes, crossings, capacities), one workbook, or a zip",
            accept_multiple_files=True,
        )
        order = chosen_date_order()
        return lambda: read_uploaded_day([(file.name, file.getvalue()) for file in files], order)
    runs = {run.summary.day_id: run for run in list_runs()}
    titles = {
        day_id: f"{day_title(run.summary)}  ·  {run.summary.flights:,} flights  ·  {day_id[:6]}"
        for day_id, run in runs.items()
    } | {"example": "A made-up example day"}
    day_id = st.selectbox("Day", list(titles), format_func=titles.__getitem__)
    return lambda: runs[day_id].day if day_id in runs else example_day(real_limits=True, costs=True)


def _rules_and_search() -> tuple[Rules, Search]:
    st.subheader("Rules", anchor=False)
    measures = dict(
        zip(
            get_args(ShiftMeasure),
            ("any change of times", "earlier take-off, later landing"),
            strict=True,
        )
    )
    rules = Rules(
        every_min=st.selectbox(
            "Count entries",
            [None, *STEPS_MIN],
            format_func=_step_title,
            help="Applies to the limits that state no step of their own. Flow managers count an "
            f"hour that starts every {USUAL_STEP_MIN} min. A plan that keeps only clock hours can "
            "leave overloads in the hours between them.",
        ),
        window_min=st.number_input(
            "Window, either way (min)", 0, MAX_WINDOW_MIN, Rules.window_min, 5
        ),
        turnaround_min=st.number_input(
            "Turnaround (min; 0 for none)", 0, None, Rules.turnaround_min, 5
        ),
        shift=st.selectbox("Shift counts", list(measures), format_func=measures.__getitem__),
        delay_only=not st.checkbox("Flights may leave early", value=True),
        reroute=st.checkbox("Flights may be rerouted", value=True),
        transfers=keeps_transfers(Rules()),
    )
    search = Search(
        gap=st.number_input("Stop at a proven gap of (%)", 0.0, 99.0, 100 * Search.gap, 0.5) / 100,
        time_limit_s=st.number_input("Time limit (s)", 1, None, None, 10, placeholder="None"),
        seed=st.number_input("Seed", 0, MAX_SEED, Search.seed),
    )
    return rules, search


def _step_title(every_min: int | None) -> str:
    if every_min is None:
        return "as the day says, or by the clock hour"
    return f"in rolling windows, every {every_min} min"


def _aim() -> Aim:
    aim = Aim(robust=st.checkbox("Add margins against tactical delay"))
    if not st.checkbox(
        "Choose the sector configurations too",
        help="Needs a day with configurations and staffing. If this is off, the day's own opening "
        "scheme applies.",
    ):
        return replace(aim, objective=chosen_objective(Aim.objective))
    cost_min = st.number_input(
        "An open sector-hour is worth (min of shift)",
        0.0,
        float(MOST_SECTOR_HOUR_COST),
        Aim.sector_hour_cost,
        1.0,
        format="%g",
    )
    return replace(aim, configure=True, sector_hour_cost=cost_min)


def _method() -> tuple[RunOptions, bool]:
    """With whether the day goes through the graph."""
    st.subheader("Method", anchor=False)
    method = st.radio(
        "Method",
        ["Through the graph", "In one piece", "First planned, first served"],
        captions=[
            "With clusters and Cypher queries",
            "An equally good plan in seconds, without the graph",
            "Like ATFM slots: ground delay only, of any length",
        ],
        label_visibility="collapsed",
    )
    if method.startswith("First"):
        return RunOptions(aim=Aim(method="fcfs")), False
    aim = _aim()
    if method == "In one piece":
        return RunOptions(aim=aim), False
    criterion = st.selectbox(
        "Link flights that share", list(CRITERION_TITLES), format_func=CRITERION_TITLES.__getitem__
    )
    algorithm: Any = st.selectbox(
        "Clustering", ["infomap", "louvain", "none"], format_func=str.capitalize
    )
    smallest = st.number_input("Smallest cluster (flights)", 1, None, Clustering.min_cluster, 50)
    reconcile = st.checkbox("Reconcile the clusters", Pipeline.reconcile)
    options = RunOptions(
        aim=aim,
        linking=Linking(criterion=criterion),
        clustering=Clustering(algorithm=algorithm, min_cluster=smallest),
        pipeline=Pipeline(reconcile=reconcile),
    )
    return options, True

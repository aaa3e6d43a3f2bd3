"""Plan a day: choose it, set the options, and watch."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from airday.day.day import Day
from airday.example.generator import example_day
from airday.files.cluster_files import read_clusters
from airday.files.plan_files import GivenPlan, read_plan
from airday.files.runs import list_runs
from airday.files.summary import title_of
from airday.files.uploads import read_uploaded_day
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.errors import InputError
from airday.system.given import Given
from airday.system.options import options_of
from flows.options.groups import Aim
from flows.options.run_options import RunOptions, all_options, command_options
from ui.display import notice
from ui.jobs import is_watching
from ui.navigation import heading, run_title
from ui.option_form import OptionForm, in_form_words
from ui.run_starts import start_adopting, start_run
from ui.schedule_form import chosen_date_order, imported_schedule, show_account

THROUGH_GRAPH = "Through the graph"
ADOPT = "Adopt a plan of your own"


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
    with method_column:
        st.subheader("Method", anchor=False)
        method, command = _method()
        clusters = _clusters_file() if command == "plan" else None
        plan = _plan_file() if command == "check" else None
    with day_column:
        after = None if command == "check" else _day_before()
        name = st.text_input("A name for the run, if you like")
    offered = [option for _, option in command_options(command)]
    fixed = {"method": method, "what_if": None, "command": "plan"}
    form = OptionForm("new", offered, {}, fixed | {"clusters": clusters and clusters.name})
    with rules_column:
        st.subheader("Rules", anchor=False)
        form.draw(all_options(("rules", "search")))
    with method_column:
        form.draw()
    if imported is not None:
        show_account(imported)
        day_column, read = st.container(), lambda: imported.day
    action = "Adopt the plan" if command == "check" else "Plan the day"
    if read is None or not day_column.button(action, type="primary"):
        return
    try:
        own = {"method": method, "after": after, "clusters": clusters and _uploaded(clusters)}
        options = replace(RunOptions.from_record(form.values() | own), name=name.strip() or None)
        with day_column, st.spinner("Reading the day"):
            day = read()
            if command == "check":
                traffic = Traffic(day, options.rules.every_min)
                start_adopting(traffic, _uploaded_plan(plan, traffic, options.rules), options)
            else:
                start_run(day, options, through_graph=command == "plan")
    except InputError as error:
        refusal = "plan cannot be adopted" if command == "check" else "day cannot be planned"
        notice(day_column.error, f"This {refusal}.", in_form_words(str(error)))
        return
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
        day_id: f"{title_of(run.summary)}  ·  {run.summary.flights:,} flights  ·  {day_id[:6]}"
        for day_id, run in runs.items()
    } | {"example": "A made-up example day"}
    day_id = st.selectbox("Day", list(titles), format_func=titles.__getitem__)
    return lambda: runs[day_id].day if day_id in runs else example_day(real_limits=True, costs=True)


def _clusters_file() -> UploadedFile | None:
    if not st.toggle("Upload your own clusters"):
        return None
    return st.file_uploader(
        "A table of flight_id and cluster",
        help="They take the place of an algorithm's. Flights that the table does not list form "
        "the last cluster.",
    )


def _plan_file() -> UploadedFile | None:
    return st.file_uploader(
        "The plan: a table, or a solver's solution",
        help="A table has flight_id, departure and route_id, as a run's plan.csv does.",
    )


def _uploaded(file: UploadedFile) -> Given:
    with _on_disk(file) as path:
        return Given.of(read_clusters(path, file.name), f"upload {file.name}")


def _uploaded_plan(file: UploadedFile | None, traffic: Traffic, rules: Rules) -> GivenPlan:
    if file is None:
        raise InputError("Choose the plan's file first.")
    with _on_disk(file) as path:
        given = read_plan(path, traffic, rules, st.session_state.get("date-order"))
        return given._replace(warnings=[of.replace(str(path), path.name) for of in given.warnings])


@contextmanager
def _on_disk(file: UploadedFile) -> Iterator[Path]:
    """Errors name it as its user knows it."""
    with tempfile.TemporaryDirectory(prefix="sectorwise-upload-") as folder:
        (path := Path(folder, Path(file.name).name)).write_bytes(file.getvalue())
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), path.name)) from error


def _day_before() -> str | None:
    titles = {run.summary.run_id: run_title(run.summary) for run in list_runs()}
    if not titles:
        return None
    [declared] = (option for option in options_of(Aim) if option.name == "after")
    return st.selectbox(
        "Follow a run of the day before",
        list(titles),
        index=None,
        format_func=titles.__getitem__,
        placeholder="None: plan the day alone",
        help=declared.flag.help.replace(", given by its id or folder", ""),
    )


def _method() -> tuple[str, str]:
    """With the command whose options apply. Only the usual method can go through the graph."""
    [declared] = (option for option in options_of(Aim) if option.name == "method")
    titles = declared.flag.titles or {}
    method = st.radio(
        "Plan it",
        [THROUGH_GRAPH, *declared.kind.choices, ADOPT],
        format_func=lambda method: titles.get(method, method),
        help=declared.flag.help,
        captions=[
            "With clusters and Cypher queries",
            "An equally good plan in seconds, without the graph",
            "A baseline: ground delay only",
            "A baseline: an imitation of today's practice",
            "Checks a plan that was made elsewhere",
        ],
    )
    command = {THROUGH_GRAPH: "plan", ADOPT: "check"}.get(method, "solve")
    return method if command == "solve" else Aim.method, command

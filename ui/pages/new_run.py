"""Plan a day: choose it, set the options, and watch."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from airday.day.day import Day
from airday.example.generator import example_day
from airday.files.cluster_files import read_clusters
from airday.files.runs import list_runs
from airday.files.summary import title_of
from airday.files.uploads import read_uploaded_day
from airday.system.errors import InputError
from airday.system.given import Given
from airday.system.options import options_of
from flows.options.groups import Aim
from flows.options.run_options import RunOptions, all_options, command_options
from ui.display import notice
from ui.jobs import is_watching, start_run
from ui.navigation import heading, run_title
from ui.option_form import OptionForm, in_form_words
from ui.schedule_form import chosen_date_order, imported_schedule, show_account

THROUGH_GRAPH = "Through the graph"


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
        after, name = _day_before(), st.text_input("A name for the run, if you like")
    with method_column:
        st.subheader("Method", anchor=False)
        method, through_graph = _method()
        clusters = _clusters_file() if through_graph else None
    offered = [option for _, option in command_options("plan" if through_graph else "solve")]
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
    if read is None or not day_column.button("Plan the day", type="primary"):
        return
    try:
        own = {"method": method, "after": after, "clusters": clusters and _uploaded(clusters)}
        options = RunOptions.from_record(form.values() | own)
        with day_column, st.spinner("Reading the day"):
            day = read()
    except InputError as error:
        notice(day_column.error, "This day cannot be planned.", in_form_words(str(error)))
        return

    start_run(day, replace(options, name=name.strip() or None), through_graph=through_graph)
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


def _uploaded(file: UploadedFile) -> Given:
    with tempfile.TemporaryDirectory(prefix="sectorwise-clusters-") as folder:
        (path := Path(folder, Path(file.name).name)).write_bytes(file.getvalue())
        return Given.of(read_clusters(path, file.name), f"upload {file.name}")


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


def _method() -> tuple[str, bool]:
    """With whether the day goes through the graph, as only the usual method can."""
    [declared] = (option for option in options_of(Aim) if option.name == "method")
    titles = declared.flag.titles or {}
    method = st.radio(
        "Plan it",
        [THROUGH_GRAPH, *declared.kind.choices],
        format_func=lambda method: titles.get(method, method),
        help=declared.flag.help,
        captions=[
            "With clusters and Cypher queries",
            "An equally good plan in seconds, without the graph",
            "A baseline: ground delay only",
            "A baseline: an imitation of today's practice",
        ],
    )
    return (Aim.method, True) if method == THROUGH_GRAPH else (method, False)

"""New run's form for a schedule, which shows the import's account before anything is planned."""

import datetime
from typing import Any

import streamlit as st

from airday.day.steps import USUAL_STEP_MIN
from airday.importers.importer import Imported
from airday.importers.options import Clock, Importing, column_choices
from airday.importers.uploaded import import_uploads
from airday.system.errors import InputError
from airday.tables.schema import DateOrder
from ui.display import notice, table

CLOCKS: dict[str, Clock | None] = {"As the table shows": None, "UTC": "utc", "Local": "local"}
DATE_ORDERS: dict[str, DateOrder | None] = {
    "As the tables show": None,
    "Day first": "dmy",
    "Month first": "mdy",
}
DATES = datetime.date(1970, 1, 1), datetime.date(2199, 12, 31)


def chosen_date_order() -> DateOrder | None:
    return DATE_ORDERS[st.selectbox("Dates like 01/09/2017", list(DATE_ORDERS))]


def imported_schedule() -> Imported | None:
    """None until these very files have been read with these very options."""
    schedules = st.file_uploader("Flights: a table, or SSIM", accept_multiple_files=True)
    airspace = st.file_uploader(
        "Airspace: GeoJSON, or outlines with their sector list", accept_multiple_files=True
    )
    capacities = st.file_uploader("Capacities, if you have them")
    choices = _choices()
    files = [*schedules, *airspace, *filter(None, [capacities])]
    asked = [file.file_id for file in files], choices
    if st.button("Read the schedule"):
        st.session_state.pop("imported", None)
        try:
            with st.spinner("Reading the schedule"):
                columns = column_choices(
                    [line for line in choices["columns"].splitlines() if line.strip()]
                )
                options: dict[str, Any] = choices | {"columns": columns}
                done = import_uploads(
                    [(file.name, file.getvalue()) for file in schedules],
                    [(file.name, file.getvalue()) for file in airspace],
                    None if capacities is None else (capacities.name, capacities.getvalue()),
                    Importing(**options),
                )
            st.session_state["imported"] = asked, done
        except InputError as error:
            notice(st.error, "This schedule cannot be read.", str(error))
    read, done = st.session_state.get("imported", (None, None))
    return done if read == asked else None


def _choices() -> dict[str, Any]:
    left, right = st.columns(2)
    choices: dict[str, Any] = {
        "date": left.date_input("Date, if the table has several or none", None, *DATES),
        "times": CLOCKS[right.selectbox("Its times are", list(CLOCKS))],
    }
    percent = st.number_input(
        "Where no capacity is given, this share of the busiest hour (%; 0 for no limit)",
        0,
        1000,
        90,
        5,
    )
    choices["capacity_share"] = percent / 100 or None
    with st.expander("More"):
        if st.checkbox("Derive rolling hours and occupancy", disabled=not percent) and percent:
            choices |= {"capacity_every_min": USUAL_STEP_MIN, "occupancy": "share"}
        choices["date_order"] = chosen_date_order()
        choices["columns"] = st.text_area("Columns, a line each", placeholder="departure=firstseen")
    return choices


def show_account(done: Imported) -> None:
    st.subheader("How the schedule was read", anchor=False)
    for warning in done.account.warnings:
        notice(st.warning, "Check this before you plan.", warning)
    st.code(str(done.account), language=None)
    if done.day.derived_capacities:
        st.text(done.day.derived_capacities)
    if len(done.notes):
        table(done.notes, "import-notes", visible_rows=6)

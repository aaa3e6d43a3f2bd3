"""New run's form for a schedule, which shows the import's account before anything is planned."""

import streamlit as st

from airday.importers.importer import Imported
from airday.importers.options import Importing
from airday.importers.uploaded import import_uploads
from airday.system.errors import InputError
from airday.system.options import group_from, options_of
from airday.tables.schema import DateOrder
from ui.display import notice, table
from ui.option_form import OptionForm, in_form_words, widget

OPTIONS = {option.name: option for option in options_of(Importing)}


def chosen_date_order() -> DateOrder | None:
    order: DateOrder | None = widget(OPTIONS["date_order"], None, "date-order")
    return order


def imported_schedule() -> Imported | None:
    """None until these very files have been read with these very options."""
    schedules = st.file_uploader("Flights: a table, or SSIM", accept_multiple_files=True)
    airspace = st.file_uploader(
        "Airspace: GeoJSON, or outlines with their sector list", accept_multiple_files=True
    )
    capacities = st.file_uploader("Capacities, if you have them")
    flows = capacities and st.file_uploader("Their flows, if they name any and have no such sheet")
    form = OptionForm("import", list(OPTIONS.values()), {"capacity_share": 0.9}, {})
    form.draw()
    files = [*schedules, *airspace, *filter(None, [capacities, flows])]
    asked = [file.file_id for file in files], dict(form.chosen)
    if st.button("Read the schedule"):
        st.session_state.pop("imported", None)
        try:
            with st.spinner("Reading the schedule"):
                done = import_uploads(
                    [(file.name, file.getvalue()) for file in schedules],
                    [(file.name, file.getvalue()) for file in airspace],
                    None if capacities is None else (capacities.name, capacities.getvalue()),
                    group_from(Importing, form.values()),
                    None if flows is None else (flows.name, flows.getvalue()),
                )
            st.session_state["imported"] = asked, done
        except InputError as error:
            notice(st.error, "This schedule cannot be read.", in_form_words(str(error)))
    read, done = st.session_state.get("imported", (None, None))
    return done if read == asked else None


def show_account(done: Imported) -> None:
    st.subheader("How the schedule was read", anchor=False)
    for warning in done.account.warnings:
        notice(st.warning, "Check this before you plan.", in_form_words(warning))
    st.code(in_form_words(str(done.account)), language=None)
    if done.day.derived_capacities:
        st.text(done.day.derived_capacities)
    if len(done.notes):
        table(done.notes, "import-notes", visible_rows=6)

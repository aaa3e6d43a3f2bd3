"""The flows that an import's capacities bring with them."""

from pathlib import Path

import pandas as pd

from airday.day.flow_checks import check_flows_are_defined, doubt_flows
from airday.files.day_files import table_file
from airday.importers.sources.inputs import Inputs
from airday.tables.schema import FLOWS
from airday.tables.sources import TABLE_SUFFIXES, open_table
from airday.tables.spelling import composed_names
from airday.tables.table import Table
from airday.tables.typed import typed_tables


def given_flows(
    capacities: Table | None, routes: pd.DataFrame, crossings: pd.DataFrame, inputs: Inputs
) -> pd.DataFrame | None:
    """Checked, with the user's capacities, while the rows of both still have their numbers."""
    path = _flows_file(capacities, inputs)
    [flows] = [None] if path is None else typed_tables([open_table(path, FLOWS)], None)
    if flows is not None:
        rows, airports = flows.rows, {*routes["origin"].unique(), *routes["destination"].unique()}
        rows["flow"] = composed_names(rows["flow"])
        for end in ("origin", "destination"):
            rows[end] = inputs.airports.as_named_in(rows[end], airports)
    if capacities is not None:
        check_flows_are_defined(capacities, flows, "Give --flows, a table")
    if flows is None:
        return None
    doubt_flows(flows, capacities, routes, crossings)
    inputs.ledger.warnings += flows.warnings
    return flows.rows


def _flows_file(capacities: Table | None, inputs: Inputs) -> Path | None:
    """Without --flows, capacities that name flows find them in their workbook, or beside them."""
    options = inputs.options
    if options.flows is not None:
        return Path(options.flows)
    if capacities is None or options.capacities is None or (capacities.rows["flow"] == "").all():
        return None
    own = Path(options.capacities)
    beside = [path for end in TABLE_SUFFIXES if (path := own.with_name(FLOWS.name + end)).is_file()]
    found = table_file(own.parent, [own], FLOWS) or table_file(own.parent, beside, FLOWS)
    if found is not None:
        inputs.ledger.assume(f"The capacities' flows are those of {found}.")
    return found

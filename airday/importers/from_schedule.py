"""A schedule: flights with airports and times, whose routes have to be made up."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day import ROUTE_GROUP
from airday.importers.account import Ledger
from airday.importers.crossing import with_visits
from airday.importers.formats import schedule
from airday.importers.great_circles import VARIANTS, made_up_routes
from airday.importers.inputs import Inputs, Loaded, read_airspace
from airday.importers.journeys import Journeys
from airday.importers.selection import scheduled_kinds
from airday.system.errors import require
from airday.tables.date_order import DateOrder
from airday.tables.table import Table
from airday.tables.times import decide_date_order


def load_schedule(inputs: Inputs) -> Loaded:
    ledger, airports = inputs.ledger, inputs.airports
    with inputs.progress.stage("airspace"):
        volumes = read_airspace(inputs.files, ledger, inputs.options)
    with inputs.progress.stage("traffic"):
        # The on-time table's zip comes with a readme.html.
        files = [f for f in inputs.files.take("table") if f.suffix not in (".html", ".htm")]
        require(len(files) > 0, "There is no table of flights. Give a CSV file or a workbook.")
        tables = [schedule.open_schedule(file, ledger) for file in files]
        inputs.options = replace(inputs.options, date_order=_date_order(tables, inputs))
        order = inputs.options.date_order
        parts = [
            schedule.read_schedule(table, order, inputs.options, airports, ledger)
            for table in tables
        ]
        flights = _with_unique_ids(pd.concat(parts, ignore_index=True), ledger)
        flights = scheduled_kinds(flights, inputs.options.keep, airports, volumes, ledger)
    if flights.empty:
        return Loaded(Journeys(flights), volumes)

    by_group = flights.groupby(ROUTE_GROUP)
    groups = by_group["duration_s"].median().reset_index()
    position = airports.table([*groups["origin"], *groups["destination"]]).set_index("airport")
    ends = [
        position.loc[groups[end], ["longitude", "latitude"]] for end in ("origin", "destination")
    ]
    routes = with_visits(made_up_routes(groups, np.stack(ends, axis=1)), volumes, inputs.progress)
    flights = flights.assign(journey=by_group.ngroup() * len(VARIANTS))
    return Loaded(Journeys(flights), volumes, [routes])


def _date_order(tables: list[Table], inputs: Inputs) -> DateOrder | None:
    if inputs.options.date_order is not None:
        return inputs.options.date_order
    if any(map(schedule.is_on_time_table, tables)):
        return "mdy"
    dated = [replace(table, schema=schedule.SCHEDULE_DATES) for table in tables]
    return decide_date_order([*dated, *filter(None, [inputs.capacities])])


def _with_unique_ids(flights: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    is_repeat = flights.duplicated(
        ["flight_id", "origin", "destination", "departure_s", "registration"]
    )
    flights = ledger.without(flights, is_repeat, "it repeats an earlier row")
    is_shared = flights["flight_id"].duplicated(keep=False)
    ledger.note(
        flights[is_shared], "repaired", "its id is shared, so its origin and time are added"
    )
    ids = flights["flight_id"].mask(is_shared, flights["flight_id"] + "-" + flights["leg"])
    copy = ids.groupby(ids).cumcount()
    return flights.assign(flight_id=ids.mask(copy > 0, ids + "-" + (copy + 1).astype("str")))

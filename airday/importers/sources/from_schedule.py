"""A schedule: flights with airports and times, whose routes have to be made up."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_GROUP
from airday.importers.checks.common_sense import with_believable_durations
from airday.importers.options import Importing
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.records.journeys import Journeys
from airday.importers.records.selection import scheduled_kinds
from airday.importers.schedule.dates import date_order_of
from airday.importers.schedule.flights import read_schedule
from airday.importers.schedule.great_circles import VARIANTS, made_up_routes
from airday.importers.schedule.layouts import TIMES
from airday.importers.schedule.opening import open_schedules
from airday.importers.schedule.real_flights import with_unique_ids, without_repeats
from airday.importers.schedule.sheets import Sheet, clock_name
from airday.importers.schedule.times import names_its_clock
from airday.importers.sources.crossing import with_visits
from airday.importers.sources.inputs import Files, Inputs, Loaded, read_airspace
from airday.system.archives import InputFile
from airday.system.errors import require
from airday.tables.delimited import read_text
from airday.tables.schema import name_key

GEOJSON = re.compile(r'"features"\s*:|"type"\s*:\s*"(Feature|(Multi)?Polygon|Topology)')


def load_schedule(inputs: Inputs) -> Loaded:
    ledger, airports = inputs.ledger, inputs.airports
    of_json = inputs.files.take("geojson")
    lists = [file for file in of_json if not _is_airspace(file, inputs)]
    outlines = [file for file in of_json if file not in lists]
    outlines += inputs.files.take("gar", "gsl", "are", "sls")
    with inputs.progress.stage("airspace"):
        volumes = read_airspace(Files(outlines), ledger, inputs.options)
    with inputs.progress.stage("traffic"):
        flights = with_unique_ids(without_repeats(_flights(inputs, lists), ledger), ledger)
        flights = scheduled_kinds(flights, inputs.options.keep, airports, volumes, ledger)
    if flights.empty:
        return Loaded(Journeys(flights), volumes)
    flights = with_believable_durations(flights, airports, ledger)

    by_group = flights.groupby(ROUTE_GROUP)
    groups = by_group["duration_s"].median().reset_index()
    ends = np.stack(airports.ends(groups), axis=1)
    routes, journey = made_up_routes(groups, ends), by_group.ngroup() * len(VARIANTS)
    flown_s = routes.flights["arrival_s"][journey].to_numpy()
    flights = flights.assign(journey=journey, arrival_s=flights["departure_s"] + flown_s)
    if not volumes:  # then another route would avoid nothing
        routes = routes.only(routes.flights[:: len(VARIANTS)])
    return Loaded(Journeys(flights), volumes, [with_visits(routes, volumes, inputs.progress)])


def _is_airspace(file: InputFile, inputs: Inputs) -> bool:
    """Any other JSON file is a list of flights."""
    given = {Path(path).resolve() for path in inputs.options.airspace}
    if file.suffix == ".geojson" or given & {file.path.resolve(), *file.path.resolve().parents}:
        return True
    return GEOJSON.search(read_text(file.path, file.label, [])) is not None


def _flights(inputs: Inputs, lists: list[InputFile]) -> pd.DataFrame:
    ledger, options = inputs.ledger, inputs.options
    # The on-time table's zip comes with a readme.html.
    files = [f for f in inputs.files.take("table", "ssim") if f.suffix not in (".html", ".htm")]
    files += lists
    require(len(files) > 0, "There is no table of flights. Give CSV, a workbook, JSON or SSIM.")
    sheets = schedule_sheets(files, options, inputs.airports, ledger)
    order = date_order_of(sheets, inputs.capacities, options.date_order)
    inputs.options = replace(options, date_order=order)
    parts = []
    for sheet in sheets:
        parts.append(read_schedule(sheet, inputs.options, inputs.airports, ledger))
        ledger.warnings += dict.fromkeys(sheet.table.warnings)
        ledger.assume(f"{sheet.table.source} is {sheet.layout.name}.", *description(sheet))
    if recalled := inputs.airports.recalled:
        pairs = ", ".join(f"{code} is {icao}" for code, icao in sorted(recalled.items()))
        ledger.assume("Airport codes are those of the day flown.", f"{pairs}.")
    return pd.concat(parts, ignore_index=True)


def schedule_sheets(
    files: list[InputFile],
    options: Importing,
    airports: Airports,
    ledger: Ledger,
    for_season: bool = False,
) -> list[Sheet]:
    sheets = []
    for file in files:
        sheets += (own := open_schedules(file, options, airports, for_season))
        ledger.rows_read[file.label] = sum(len(sheet.table.rows) for sheet in own)
    return sheets


def description(sheet: Sheet) -> list[str]:
    """How the schedule was read, so that its user can see a wrong guess at once."""
    lines = [sheet.layout.note] if sheet.layout.note else []
    if sheet.headings:
        columns = (
            name if name_key(name) == name_key(of) else f"{name} from {of!r}"
            for name, of in sheet.headings.items()
        )
        lines.append(f"Columns: {', '.join(columns)}.")
    for name in filter(sheet.headings.__contains__, TIMES):
        texts = sheet.table.rows[name]
        clock, why, _ = sheet.clocks[name]
        if sheet.has(name) and all(map(names_its_clock, texts[texts != ""].unique()[:1000])):
            lines.append(f"The {name} times carry their own offsets.")
        else:
            lines.append(f"The {name} is in {clock_name(clock)}, {why}.")
    lines += dict.fromkeys(sheet.assumed)
    if ignored := [heading for heading in sheet.unread if heading not in sheet.headings.values()]:
        lines.append(f"Ignored: {', '.join(ignored)}.")
    return lines

"""A schedule: flights with airports and times, whose routes have to be made up."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_GROUP
from airday.importers.checks.common_sense import with_believable_durations
from airday.importers.options import Importing
from airday.importers.records.journeys import Journeys
from airday.importers.records.selection import scheduled_kinds
from airday.importers.schedule.dates import date_order_of, with_day_understood, with_weekdays_joined
from airday.importers.schedule.flights import read_schedule
from airday.importers.schedule.great_circles import VARIANTS, made_up_routes
from airday.importers.schedule.layouts import TIMES
from airday.importers.schedule.real_flights import with_unique_ids, without_repeats
from airday.importers.schedule.sheets import Sheet, open_sheet
from airday.importers.schedule.ssim import is_ssim, open_ssim
from airday.importers.schedule.times import names_its_clock
from airday.importers.sources.crossing import with_visits
from airday.importers.sources.inputs import Inputs, Loaded, read_airspace
from airday.system.archives import InputFile
from airday.system.errors import require
from airday.tables.schema import name_key

CLOCK_NAMES = {"utc": "UTC", "local": "local time"}


def load_schedule(inputs: Inputs) -> Loaded:
    ledger, airports = inputs.ledger, inputs.airports
    with inputs.progress.stage("airspace"):
        volumes = read_airspace(inputs.files, ledger, inputs.options)
    with inputs.progress.stage("traffic"):
        flights = with_unique_ids(without_repeats(_flights(inputs), ledger), ledger)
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


def _flights(inputs: Inputs) -> pd.DataFrame:
    ledger, options = inputs.ledger, inputs.options
    # The on-time table's zip comes with a readme.html.
    files = [f for f in inputs.files.take("table", "ssim") if f.suffix not in (".html", ".htm")]
    require(len(files) > 0, "There is no table of flights. Give a CSV file, a workbook or SSIM.")
    sheets = [open_schedule(file, options) for file in files]
    order = date_order_of(sheets, inputs.capacities, options.date_order)
    inputs.options = replace(options, date_order=order)
    parts = []
    for file, sheet in zip(files, sheets, strict=True):
        ledger.rows_read[file.label] = len(sheet.table.rows)
        parts.append(read_schedule(sheet, order, options.date, inputs.airports, ledger))
        ledger.warnings += dict.fromkeys(sheet.table.warnings)
        ledger.assume(f"{sheet.table.source} is {sheet.layout.name}.", *description(sheet))
    if recalled := inputs.airports.recalled:
        pairs = ", ".join(f"{code} is {icao}" for code, icao in sorted(recalled.items()))
        ledger.assume("Airport codes are those of the day flown.", f"{pairs}.")
    return pd.concat(parts, ignore_index=True)


def open_schedule(file: InputFile, options: Importing, for_season: bool = False) -> Sheet:
    if is_ssim(file):
        return open_ssim(file, for_season)
    return with_day_understood(with_weekdays_joined(open_sheet(file, options, for_season)))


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
            lines.append(f"The {name} is in {CLOCK_NAMES[clock]}, {why}.")
    lines += dict.fromkeys(sheet.assumed)
    if sheet.ignored:
        lines.append(f"Ignored: {', '.join(sheet.ignored)}.")
    return lines

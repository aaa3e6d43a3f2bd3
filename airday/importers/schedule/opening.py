"""Open a file of flights: all its tables, with nothing that matters left unread in silence."""

from dataclasses import replace
from pathlib import Path

from airday.importers.options import Importing
from airday.importers.records.airports import Airports
from airday.importers.schedule.codeshares import with_codeshares_marked
from airday.importers.schedule.dates import with_day_understood, with_weekdays_joined
from airday.importers.schedule.leftovers import doubt_leftovers
from airday.importers.schedule.looks import DATE
from airday.importers.schedule.sheets import Sheet, schedule_schema, sheet_of
from airday.importers.schedule.ssim import is_ssim, open_ssim
from airday.system.archives import InputFile
from airday.system.errors import InputError
from airday.tables.schema import name_key
from airday.tables.sources import open_every_table
from airday.tables.table import Table
from airday.tables.weekdays import weekday_of

# A workbook that is given with an option too has these for it.
OTHER_TABLES = ("capacities", "limits", "flows", "airports")


def open_schedules(
    file: InputFile, options: Importing, airports: Airports, for_season: bool = False
) -> list[Sheet]:
    if is_ssim(file):
        sheet = open_ssim(file, for_season)
        if options.times is not None or options.columns:
            sheet.table.warnings.append(
                f"{file.label} is SSIM, so --times and --column do not apply to it."
            )
        return [sheet]
    tables = open_every_table(file.path, schedule_schema(options, for_season), file.label)
    given = (options.capacities, options.flows, options.airports)
    if len(tables) > 1 and any(of and Path(of).resolve() == file.path.resolve() for of in given):
        tables = {of: tables[of] for of in tables if name_key(of) not in OTHER_TABLES} or tables
    sheets = [
        with_codeshares_marked(with_day_understood(with_weekdays_joined(sheet)))
        for sheet in _sheets(file, tables, options, for_season)
    ]
    for sheet in sheets:
        doubt_leftovers(sheet, options, airports)
    return sheets


def _sheets(
    file: InputFile, tables: dict[str, Table], options: Importing, for_season: bool
) -> list[Sheet]:
    """The one that is called schedule, or else all that have a schedule's columns."""
    sheets: dict[str, Sheet] = {}
    faults: dict[str, InputError] = {}
    for title in [title for title in tables if name_key(title) == "schedule"] or tables:
        try:
            sheets[title] = sheet_of(tables[title], options, for_season)
        except InputError as fault:
            faults[title] = fault
    if not sheets:
        raise faults[max(faults, key=lambda title: tables[title].rows.size)]
    warnings = next(iter(sheets.values())).table.warnings
    for title in (title for title in tables if title not in sheets):
        why = "it lacks a schedule's columns" if title in faults else "another is called schedule"
        warnings.append(
            f"{tables[title].source} is not read, since {why}. If it holds flights, give it the "
            "same headings, or a file of its own."
        )
    if len(sheets) == 1:
        return list(sheets.values())
    warnings.append(
        f"{file.label}: the flights of all these are taken: {', '.join(map(repr, sheets))}. "
        "To take one alone, call it schedule."
    )
    return [_dated_by_title(sheet, title) for title, sheet in sheets.items()]


def _dated_by_title(sheet: Sheet, title: str) -> Sheet:
    """A workbook may have a sheet for each date, or for each day of the week."""
    if any(map(sheet.has, ("date", "day", "days", "weekday"))):
        return sheet
    if date := DATE.search(title):
        own = {"date": date[0]}
    elif len(title) > 2 and weekday_of(title.strip(), reads_numbers=False):
        own = {"weekday": title.strip()}
    else:
        return sheet
    sheet.assumed.append(f"The sheet's name gives the {next(iter(own))}.")
    return replace(sheet, table=replace(sheet.table, rows=sheet.table.rows.assign(**own)))

"""Import a day: read a source, build the day, and write it with its account."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import get_args

import pandas as pd

from airday.day.day import Day
from airday.files.day_files import DAY_ENTRIES, write_day
from airday.importers.build.assembly import assemble
from airday.importers.checks.common_sense import doubt_aircraft_in_two_places, doubt_night_peak
from airday.importers.options import File, Importing, Source
from airday.importers.records.account import Account, Ledger
from airday.importers.records.airports import GIVEN_AIRPORTS, Airports
from airday.importers.sources.from_archive import load_archive
from airday.importers.sources.from_nest import load_nest
from airday.importers.sources.from_schedule import load_schedule
from airday.importers.sources.from_so6 import load_so6
from airday.importers.sources.inputs import Inputs, gathered
from airday.system.archives import unpacking
from airday.system.errors import InputError, require
from airday.system.folders import check_writable, foreign_entries, is_vacant, whole_folder
from airday.system.progress import Progress
from airday.tables.schema import CAPACITIES
from airday.tables.sources import open_table
from airday.tables.writing import spreadsheet_csv

LOADERS = {"so6": load_so6, "nest": load_nest, "archive": load_archive, "schedule": load_schedule}
ACCOUNT_FILE, LIST_FILE = "import.json", "import-notes.csv"


@dataclass(frozen=True, eq=False, kw_only=True)
class Imported:
    """What `import_day` made.

    Attributes:
        folder: Where the day is saved.
        day: The `Day`.
        account: The `Account` of what was read, assumed, repaired and left out.
        notes: A row for each flight that was left out, repaired or is doubtful: flight_id, outcome,
            reason, and the source and row where it stands.

    Examples:
        With `imported` from the example of `import_day`:

        >>> imported.folder.name, len(imported.day.flights)
        ('mine', 2)
    """

    folder: Path
    day: Day
    account: Account
    notes: pd.DataFrame


def import_files(
    source: Source,
    files: Sequence[File],
    out: Path,
    options: Importing,
    progress: Progress,
    *,
    replace: bool,
) -> Imported:
    _check_request(source, options)
    check_place = partial(check_destination, out, replace, "day", DAY_ENTRIES)
    check_place()
    ledger, airports = Ledger(), Airports()
    if options.airports is not None:
        airports.correct(open_table(Path(options.airports), GIVEN_AIRPORTS))
    given = options.capacities
    capacities = None if given is None else open_table(Path(given), CAPACITIES)
    with unpacking() as unpacker:
        with progress.stage("unpack"):
            named = ([*files, *options.airspace], options.history, options.actual)
            own, history, actual = (gathered(unpacker, paths) for paths in named)
        inputs = Inputs(own, history, actual, options, capacities, airports, ledger, progress)
        loaded = LOADERS[source](inputs)
        unused = [file.label for group in (own, history, actual) for file in group.rest()]
        ledger.warn_of(unused, "These files are not used")
    if loaded.requested.flights.empty:
        raise nothing_kept(files, ledger)
    with progress.stage("assemble"):
        flights = loaded.requested.flights
        doubt_aircraft_in_two_places(flights, ledger, is_schedule=source == "schedule")
        doubt_night_peak(flights, airports, ledger)
        day = assemble(out.resolve().name, loaded, inputs)
        account, notes = ledger.close(flights, len(day.routes))
    # The place is checked again, since importing has taken a while.
    with progress.stage("write_day"), whole_folder(out, check_place) as draft:
        write_day(day, draft, suffix=".csv")
        write_account(account, notes, draft)
    return Imported(folder=out.resolve(), day=day, account=account, notes=notes)


def nothing_kept(files: Sequence[File], ledger: Ledger) -> InputError:
    reasons = [f"{count:,} because {why}" for why, count in ledger.left_out().items()]
    return InputError(
        f"No flight of {', '.join(map(str, files))} is kept: "
        f"{'; '.join(reasons[:5]) or 'there is none'}. "
        "Check the files and the options."
    )


def write_account(account: Account, notes: pd.DataFrame, folder: Path) -> None:
    (folder / LIST_FILE).write_bytes(spreadsheet_csv(notes).encode())
    (folder / ACCOUNT_FILE).write_text(json.dumps(asdict(account), indent=2), encoding="utf-8")


def _check_request(source: Source, options: Importing) -> None:
    require(source in LOADERS, f"The source is {source!r}. Choose {', '.join(get_args(Source))}.")
    limits = (options.capacities, options.capacity_share, options.occupancy)
    require(
        source == "nest" or any(given is not None for given in limits),
        "These files hold no capacities. Give --capacities FILE, or --capacity-share 0.9 to derive "
        "them from the traffic.",
    )
    require(
        source == "schedule" or (options.times is None and not options.columns),
        "--times and --column are for schedules. Leave them out.",
    )
    require(
        source == "schedule" or (options.taxi_out_min is None and options.taxi_in_min is None),
        "--taxi-out and --taxi-in are for schedules. Leave them out.",
    )
    require(
        source != "schedule" or not (options.history or options.actual),
        "A schedule's routes are made up, so leave out --history and --actual.",
    )


def check_destination(out: Path, replace: bool, what: str, entries: Iterable[str]) -> None:
    check_writable(out)
    if is_vacant(out):
        return
    require(out.is_dir(), f"{out} is a file, so it is left alone. Name another --out.")
    if others := foreign_entries(out, {*entries, ACCOUNT_FILE, LIST_FILE}):
        raise InputError(f"{out} holds {min(others)}, so it is left alone. Name another --out.")
    require(replace, f"{out} holds a {what} already. Name another --out, or give --replace.")

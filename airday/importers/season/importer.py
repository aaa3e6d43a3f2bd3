"""Import a season: find its series, give it limits, and write it with its account."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from airday.files.day_files import FORMAT_FILE
from airday.files.season_files import season_contents
from airday.importers.importer import check_destination, nothing_kept, write_account
from airday.importers.options import File, Importing
from airday.importers.records.account import Account, Ledger
from airday.importers.records.airports import GIVEN_AIRPORTS, Airports
from airday.importers.season.from_messages import add_messages
from airday.importers.season.from_schedules import add_schedules
from airday.importers.season.legs import CHOOSE_SEASON
from airday.importers.season.limits import respell_airports, with_derived_limits
from airday.importers.season.messages import is_messages
from airday.importers.season.requests import Found, series_ids, series_table, turnaround_table
from airday.season.periods import date_of_day, season_span
from airday.season.schema import LIMITS, SEASON_TABLES, SERIES, TURNAROUNDS
from airday.season.season import Season
from airday.season.season_checks import MAX_DAYS, checked_season
from airday.system.archives import unpacking
from airday.system.errors import require
from airday.system.folders import whole_folder, write_files
from airday.system.progress import Progress
from airday.tables.schema import DAY_MIN
from airday.tables.sources import frame_table, open_table

SEASON_ENTRIES = {FORMAT_FILE, *(f"{schema.name}.csv" for schema in SEASON_TABLES)}


@dataclass(frozen=True, eq=False, kw_only=True)
class ImportedSeason:
    """What `import_season` made.

    Attributes:
        folder: Where the season is saved.
        season: The `Season`.
        account: The `Account`. Its flights are legs: a schedule's rows, and the arrivals and
            departures of a message's lines.
        notes: A row for each leg that was left out, repaired or is doubtful: flight_id, outcome,
            reason, and the source and row where it stands.

    Examples:
        >>> made = sectorwise.import_season("flights.csv", out="winter", capacity_share=0.9)
        >>> made.folder.name, made.account.series
        ('winter', 2)
    """

    folder: Path
    season: Season
    account: Account
    notes: pd.DataFrame


def import_season_files(
    files: Sequence[File],
    out: Path,
    options: Importing,
    progress: Progress,
    *,
    season: str | None,
    min_ground_min: int,
    replace: bool,
) -> ImportedSeason:
    """The `capacities` of the options are the season's limits."""
    require(
        options.capacities is not None or options.capacity_share is not None,
        "These files hold no limits. Give --limits FILE, or --capacity-share 0.9 to derive them "
        "from the requests.",
    )
    require(
        min_ground_min in range(DAY_MIN + 1),
        f"The least ground time is {min_ground_min!r}. Give whole minutes from 0 to {DAY_MIN}.",
    )
    span = None if season is None else season_span(season.upper())
    check_place = partial(check_destination, out, replace, "season", SEASON_ENTRIES)
    check_place()
    ledger, airports = Ledger(), Airports()
    if options.airports is not None:
        airports.correct(open_table(Path(options.airports), GIVEN_AIRPORTS))
    limits = None if options.capacities is None else open_table(Path(options.capacities), LIMITS)
    with progress.stage("read_requests"):
        found = _read(files, options, span, airports, ledger)
    with progress.stage("make_season"):
        respell_airports(found.requests, limits, airports, ledger)
        if options.capacity_share is not None:
            limits = with_derived_limits(limits, found.requests, options.capacity_share)
        assert limits is not None
        ids = series_ids(found.requests)
        ties = turnaround_table(found, ids, min_ground_min, ledger.warnings)
        tables = [frame_table(series_table(ids), SERIES, "the imported series"), limits]
        if len(ties):
            tables.append(frame_table(ties, TURNAROUNDS, "the imported turnarounds"))
            ledger.assume(
                f"A turnaround may shrink to {min_ground_min} minutes; --min-ground changes that."
            )
        made = checked_season(out.resolve().name, tables, options.date_order)
        ledger.warnings += made.warnings
        kept = pd.concat([legs[["source", "row"]] for legs in found.kept])
        account, notes = ledger.close(kept, 0, series_count=len(ids))
        with whole_folder(out, check_place) as draft:
            write_files(season_contents(made, ".csv"), draft)
            write_account(account, notes, draft)
    return ImportedSeason(folder=out.resolve(), season=made, account=account, notes=notes)


def _read(
    paths: Sequence[File],
    options: Importing,
    span: range | None,
    airports: Airports,
    ledger: Ledger,
) -> Found:
    found = Found()
    with unpacking() as unpacker:
        files = unpacker.files({Path(path).resolve(): Path(path) for path in paths}.values())
        messages = list(filter(is_messages, files))
        # The on-time table's zip comes with a readme.html, and the limits may lie in a folder too.
        given = {Path(of).resolve() for of in (options.capacities, options.airports) if of}
        tables = [
            file
            for file in files
            if file not in messages and file.suffix not in (".html", ".htm")
            if file.path.resolve() not in given
        ]
        require(
            bool(tables) or (options.times is None and not options.columns),
            "--times and --column are for schedules, and slot messages are in UTC. Leave them out.",
        )
        add_messages(messages, span, found, ledger)
        if tables:
            add_schedules(tables, options, span, airports, found, ledger)
    if not found.requests:
        raise nothing_kept(paths, ledger)
    first = min(min(request.days) for request in found.requests)
    last = max(max(request.days) for request in found.requests)
    require(
        last - first < MAX_DAYS,
        f"The flights run from {date_of_day(first)} to {date_of_day(last)}, and a season may span "
        f"{MAX_DAYS} days. {CHOOSE_SEASON}",
    )
    return found

"""The commands under `season` that read and write users' own files: import and day."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from airday.importers.options import MIN_GROUND_MIN, TIMES_HELP, Importing, column_choices
from sectorwise.cli import options as shared
from sectorwise.cli.display import shown_progress
from sectorwise.cli.importing import say_imported
from sectorwise.cli.output import say, say_json, shell_word, shown_path, warn

Replace = Annotated[bool, Option("--replace", help="Replace what is already in --out.")]


def import_season(
    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE...",
            help="SCR or SAL messages, SSIM files, timetables or tables of dated flights. Folders "
            "and archives of them will do.",
        ),
    ],
    out: Annotated[Path, Option(metavar="SEASON", help="A new or empty folder for the season.")],
    limits: Annotated[
        Path | None, Option(metavar="FILE", help="A table of the airports' limits.")
    ] = None,
    capacity_share: Annotated[
        float | None,
        Option(
            metavar="SHARE",
            help="Give each airport that has no limit this share of its busiest requested hour. "
            "0.9 means 90%.",
        ),
    ] = None,
    season: Annotated[
        str | None,
        Option(metavar="CODE", help="Take only the dates of this season, such as S25 or W25."),
    ] = None,
    min_ground: Annotated[
        int, Option(metavar="MIN", help="The least time to which a turnaround may shrink.")
    ] = MIN_GROUND_MIN,
    airports: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Airports that are unknown or have moved, as a table with the columns airport, "
            "latitude, longitude and timezone.",
        ),
    ] = None,
    times: Annotated[str | None, Option(metavar="CLOCK", help=TIMES_HELP)] = None,
    column: Annotated[
        list[str] | None,
        Option(
            metavar="FIELD=HEADING",
            help="Which of a schedule's columns holds a field, such as valid_from=Start.",
        ),
    ] = None,
    date_order: shared.Dates = None,
    replace: Replace = False,
    json: shared.Json = False,
) -> None:
    """Make a season from slot messages or a schedule.

    It prints what it assumed, repaired and left out. Read that before you allocate the season.
    """
    from airday.importers.season.importer import import_season_files

    options = Importing(
        capacities=limits,
        capacity_share=capacity_share,
        airports=airports,
        times=times,
        date_order=date_order,
        columns=column_choices(column or []),
    )
    with shown_progress() as progress:
        done = import_season_files(
            files, out, options, progress, season=season, min_ground_min=min_ground, replace=replace
        )
    note = done.season.derived_limits
    keys = {"season_id": done.season.season_id, "derived_limits": note}
    say_imported(done, note, keys if json else None, noun="leg", next_command="season solve")


def day(
    run: shared.RunArgument,
    date: Annotated[
        datetime, Argument(metavar="DATE", formats=["%Y-%m-%d"], help="Such as 2025-04-07, in UTC.")
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The .csv file to write.")],
    operator: shared.Operator = None,
    replace: Replace = False,
    json: shared.Json = False,
) -> None:
    """Write one date of an allocated season as a schedule.

    `sectorwise import schedule` makes a day of it, to plan through the sectors.
    """
    from airday.files.season_runs import open_season_run
    from flows.admin.exporting import export_date

    opened = open_season_run(run)
    count, notes = export_date(opened, date.date(), out, operator, replace=replace)
    warn(notes)
    if json:
        written = {"file": out.resolve(), "flights": count, "warnings": notes}
        say_json({"run_id": opened.summary.run_id} | written)
        return
    say(f"Wrote the flights of {date:%Y-%m-%d} to {shown_path(out.resolve())}: {count:,} in all.")
    flags = "--airspace SECTORS --capacity-share 0.9 --out DAY"
    say(f"Next: sectorwise import schedule {shell_word(shown_path(out.resolve()))} {flags}")

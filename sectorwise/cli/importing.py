"""The command that makes a day from a user's own files."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option
from typer.core import TyperCommand

from airday.importers.options import Importing, Source
from sectorwise.cli import options as shared
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, shell_word, shown_path, warn

if TYPE_CHECKING:
    from airday.importers.importer import Imported
    from airday.importers.season.importer import ImportedSeason


class ImportCommand(TyperCommand):
    """Lets --history take several files, as a shell's wildcard gives them."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spelt_out: list[str] = []
        for word in args:
            if spelt_out[-2:-1] == ["--history"] and not word.startswith("-"):
                spelt_out.append("--history")
            spelt_out += word.split("=", 1) if word.startswith("--history=") else [word]
        return super().parse_args(ctx, spelt_out)


def import_day(
    source: Annotated[
        Source,
        Argument(
            metavar="so6|nest|archive|schedule",
            help="What the files are: so6 trajectories, a NEST folder, the R&D archive, or a table "
            "of flights.",
            show_default=False,
        ),
    ],
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Files, folders or archives of them.")
    ],
    out: Annotated[Path, Option(metavar="DAY", help="A new or empty folder for the day.")],
    *,
    importing: Importing,
    replace: Annotated[
        bool, Option("--replace", help="Replace a day that is already in --out.")
    ] = False,
    json: shared.Json = False,
) -> None:
    """Make a day from a schedule, or from EUROCONTROL's files.

    It prints what it assumed, repaired and left out. Read that before you plan the day.
    """
    from airday.importers.importer import import_files

    with shown_progress() as progress:
        done = import_files(source, files, out, importing, progress, replace=replace)
    note = done.day.derived_capacities
    keys = {"day_id": done.day.day_id, "derived_capacities": note}
    say_imported(done, note, keys if json else None, noun="flight", next_command="solve")


def say_imported(
    done: "Imported | ImportedSeason",
    note: str | None,
    json_keys: dict[str, Any] | None,
    *,
    noun: str,
    next_command: str,
) -> None:
    """The account of an import: as JSON if `json_keys` are given, and else in words."""
    from airday.importers.importer import LIST_FILE

    warn(done.account.warnings)
    if json_keys is not None:
        say_json({"folder": done.folder} | json_keys | asdict(done.account))
        return
    say(f"\n{done.account}\n")
    if len(done.notes):
        say(f"Each such {noun} is listed in {shown_path(done.folder / LIST_FILE)}")
    if note:
        say(note)
    say(f"Next: sectorwise {next_command} {shell_word(shown_path(done.folder))}")

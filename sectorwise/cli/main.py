"""The `sectorwise` command: its subcommands, and how failures become messages and exit codes."""

import signal
import sys
from typing import Annotated

import typer

from airday.system.errors import InputError, SectorwiseError
from airday.system.processes import sweep_garbage_rarely
from sectorwise.cli import (
    answers,
    days,
    experiments,
    graph,
    importing,
    operating,
    planning,
    publishing,
    research,
    runs,
    season_files,
    seasons,
    viewer,
)
from sectorwise.cli.option_flags import with_option_flags
from sectorwise.cli.output import complain

EXIT_FAILED, EXIT_BAD_INPUT = 1, 2

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    planning.demo,
    planning.plan,
    planning.solve,
    planning.curve,
    experiments.sweep,
    days.check,
    experiments.adopt,
    research.simulate,
    research.study,
    days.example,
    runs.runs,
    answers.explain,
    publishing.measures,
    answers.compare,
    viewer.view,
    graph.query,
    operating.export,
    operating.remove,
    operating.serve,
    operating.doctor,
):
    app.command()(command)
app.command("import", cls=importing.ImportCommand)(importing.import_day)
seasons.season.command("import")(season_files.import_season)
seasons.season.command()(season_files.day)
app.add_typer(seasons.season, name="season")
app.add_typer(graph.db, name="db")
for listed in (c for group in (app, seasons.season, graph.db) for c in group.registered_commands):
    assert listed.callback is not None
    listed.callback = with_option_flags(listed.callback)
    # Typer would cut the sentences short in the list of commands.
    listed.short_help = (listed.callback.__doc__ or "").partition("\n")[0]


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"sectorwise {version('sectorwise')}")
        raise typer.Exit


@app.callback()
def _sectorwise(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Give every flight a route and a departure minute, so that all capacities hold.

    Start with `sectorwise demo`. A day holds flights, routes and capacities, and a run is a saved
    plan for one. A flight's shift is the minutes by which its departure moves, plus those by which
    its arrival moves. A plan has as little shift as can be found. Times are UTC.
    """


def main() -> None:
    sweep_garbage_rarely()
    # Being told to stop takes the same orderly way out as Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(prog_name="sectorwise")
    except (SectorwiseError, OSError) as error:
        from airday.system.failures import explained

        complain(explained(error))
        sys.exit(EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_FAILED)
    except MemoryError:
        complain("Out of memory. Try a narrower --window, a sparser --criterion, or `solve`.")
        sys.exit(EXIT_FAILED)

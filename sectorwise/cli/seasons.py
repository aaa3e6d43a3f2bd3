"""The commands under `season`: solve, plan, check and example."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from airday.season.options import Method, SeasonRules
from airday.system.errors import require
from airday.system.wording import counted
from flows.season.splitting import Splitting
from sectorwise.cli import options as shared
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import EXIT_OVERLOADED, say, say_json, shell_word, shown_path, warn
from sectorwise.cli.runs import say_saved, say_summary_file
from sectorwise.cli.season_answers import say_top
from solver.core.options import Search

if TYPE_CHECKING:
    from airday.files.season_runs import SeasonRun
    from airday.season.season import Season

season = Typer(
    help="Allocate a season's series of airport slots, over a whole network.", no_args_is_help=True
)
SeasonArgument = Annotated[
    Path, Argument(metavar="SEASON", help="The season's folder or workbook.", show_default=False)
]
Workers = Annotated[
    int | None,
    Option(
        metavar="N",
        help="How many cores to use. The result is the same for any number.  "
        "[default: one per core]",
    ),
]
WhatIf = Annotated[
    Path | None,
    Option(
        metavar="FILE", help="A TOML file of changes to the limits or the series, to make first."
    ),
]


@season.command()
def solve(
    path: SeasonArgument,
    *,
    out: shared.Out = None,
    name: shared.Name = None,
    what_if: WhatIf = None,
    rules: SeasonRules,
    search: Search,
    method: Annotated[
        Method,
        Option(
            help="optimise allocates the whole network at once. With by-airport each airport "
            "allocates its own ends of the series alone, as is done today."
        ),
    ] = "optimise",
    workers: Workers = None,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Move or refuse series, so that every limit holds on every date.

    It serves the classes of priority in turn, gives each its least displacement, and proves how
    near that is to the best. It starts no server.
    """
    with shown_progress() as progress:
        with progress.stage("read_season"):
            from flows.season.solving import SeasonOptions, solve_season

            options = SeasonOptions(
                rules=rules, search=search, method=method, workers=workers, name=name
            )
            loaded = _read(path, date_order, what_if, out)
        run = solve_season(loaded, options, out, progress)
    _conclude(run, rules, json, has_shown_summary=False)


@season.command()
def plan(
    path: SeasonArgument,
    *,
    out: shared.Out = None,
    name: shared.Name = None,
    what_if: WhatIf = None,
    rules: SeasonRules,
    search: Search,
    splitting: Splitting,
    workers: Workers = None,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Allocate a season cluster by cluster, and keep it in the graph.

    In each class it links the series that compete for a window, splits them into clusters, solves
    each, and reconciles the results. It starts Neo4j and Prefect for that, so it takes longer than
    `season solve`. Afterwards `query` can ask the graph about the run.
    """
    with shown_progress(shows_summary=not json) as progress:
        with progress.stage("read_season"):
            from flows.season.launch import launch_season_plan
            from flows.season.solving import SeasonOptions

            options = SeasonOptions(rules=rules, search=search, workers=workers, name=name)
            loaded = _read(path, date_order, what_if, out)
        run = launch_season_plan(loaded, options, splitting, out, progress)
    _conclude(run, rules, json, has_shown_summary=True)


@season.command()
def check(
    path: SeasonArgument,
    allocation: Annotated[
        Path | None,
        Argument(
            metavar="[ALLOCATION.csv]",
            help="A table with the columns series_id, status and displacement_min. Without one, "
            "every series flies as requested.",
        ),
    ] = None,
    *,
    what_if: WhatIf = None,
    rules: SeasonRules,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Check a season and list its peaks, or check an allocation for it."""
    from airday.files.allocation_files import read_allocation
    from airday.season.judging import judge_allocation, peak_table
    from airday.season.timetable import Timetable

    loaded = _read(path, date_order, what_if)
    timetable = Timetable(loaded, rules)
    step = 0 * timetable.rank
    if allocation is not None:
        step, warnings = read_allocation(allocation, timetable)
        warn(warnings)
    verdict = judge_allocation(timetable, step)
    if json:
        say_json({"season_id": loaded.season_id, **asdict(verdict)})
    else:
        flights = counted(verdict.flights, "flight")
        say(f"{loaded.name} is a valid season of {verdict.series:,} series and {flights}.")
        if loaded.derived_limits:
            say(loaded.derived_limits)
        kept = f", and {verdict.historic_overloads:,} more that historic rights allow"
        say(
            f"The {'request' if allocation is None else 'allocation'} has "
            f"{counted(verdict.overloads, 'overload')}{kept * bool(verdict.historic_overloads)}."
        )
        if allocation is not None:
            say(
                f"It moves {verdict.displaced_series:,} series by "
                f"{verdict.total_displacement_min:,} min over all their flights, refuses "
                f"{counted(verdict.refused_flights, 'flight')}, and breaks "
                f"{counted(verdict.broken_turnarounds, 'turnaround')}."
            )
        say_top("Overloaded times of day, in UTC", peak_table(timetable, step))
    if allocation is not None and not verdict.feasible:
        raise Exit(EXIT_OVERLOADED)


@season.command()
def example(
    out: Annotated[Path, Option(metavar="SEASON", help="A new or empty folder for the season.")],
    series: Annotated[int, Option(metavar="N", help="How many series, from 20 to 200000.")] = 2000,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same season.")] = 0,
    json: shared.Json = False,
) -> None:
    """Make up a summer season between European airports."""
    from airday.files.season_files import season_contents
    from airday.season.example import example_season
    from airday.system.folders import check_writable, is_vacant, whole_folder, write_files

    check_writable(out)
    require(is_vacant(out), f"{out} is not empty, so it is left alone. Name another --out.")
    made = example_season(series, seed)
    with whole_folder(out) as draft:
        write_files(season_contents(made, ".csv"), draft)
    if json:
        say_json({"folder": out, "season_id": made.season_id, "series": series})
    else:
        say(f"Wrote {series:,} made-up series to {out}.")
        say(f"Next: sectorwise season solve {shell_word(str(out))}")


def _read(
    path: Path, date_order: shared.Dates, what_if: Path | None, out: Path | None = None
) -> "Season":
    """Every mistake in the input shows here, before any service starts."""
    from airday.files.runs import check_destination
    from airday.files.season_files import read_season
    from airday.files.what_if_files import read_what_if
    from airday.season.what_if import edited_season

    check_destination(out)
    loaded = read_season(path, date_order=date_order)
    if what_if is not None:
        loaded = edited_season(loaded, read_what_if(what_if), str(what_if))
    warn(loaded.warnings)
    return loaded


def _conclude(run: "SeasonRun", rules: SeasonRules, json: bool, *, has_shown_summary: bool) -> None:
    if json:
        say_summary_file(run.folder, run.summary)
    else:
        if not has_shown_summary:
            say(f"\n{run}")
        say_saved(run.folder, run.summary.seconds)
        paths = [shell_word(shown_path(run.folder / of)) for of in ("season", "allocation.csv")]
        flags = [f"--window {rules.window_min}"] * (rules.window_min != SeasonRules.window_min)
        flags += ["--no-priorities"] * (not rules.priorities)
        say(f"\nNext:\n  sectorwise view\n  sectorwise explain {run.summary.run_id}")
        if run.summary.clusters is not None:
            say("  sectorwise query coupled-airports")
        say(f"  sectorwise season check {' '.join([*paths, *flags])}")
    if not run.summary.feasible:
        raise Exit(EXIT_OVERLOADED)

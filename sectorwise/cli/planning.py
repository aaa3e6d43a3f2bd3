"""The commands that make a plan: demo, plan and solve."""

from pathlib import Path
from typing import TYPE_CHECKING

from airday.system.progress import Progress
from flows.planning.run_options import RunOptions
from sectorwise.cli import options as shared
from sectorwise.cli.days import load_day
from sectorwise.cli.display import shown_progress
from sectorwise.cli.option_flags import with_option_flags
from sectorwise.cli.output import warn
from sectorwise.cli.runs import conclude

if TYPE_CHECKING:
    from airday.day import Day


def demo(out: shared.Out = None, json: shared.Json = False) -> None:
    """Make a small example day, and plan it through the whole pipeline."""
    from airday.files.runs import check_destination
    from flows.launch import launch_demo

    check_destination(out)
    with shown_progress() as progress:
        run = launch_demo(out, progress)
    conclude(run, json)


@with_option_flags
def plan(
    day: shared.DayArgument,
    *,
    out: shared.Out = None,
    what_if: shared.WhatIf = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Plan a day through the graph, its clusters and reconciliation."""
    with shown_progress() as progress:
        loaded = _read(day, date_order, what_if, options, out, progress)
        from flows.launch import launch_plan

        run = launch_plan(loaded, options, out, progress)
    conclude(run, json)


@with_option_flags
def solve(
    day: shared.DayArgument,
    *,
    out: shared.Out = None,
    what_if: shared.WhatIf = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Plan a day in one piece, starting no service."""
    with shown_progress() as progress:
        loaded = _read(day, date_order, what_if, options, out, progress)
        from flows.planning.solving import solve_day

        run = solve_day(loaded, options, out, progress)
    conclude(run, json)


def _read(
    day: Path,
    date_order: shared.Dates,
    what_if: Path | None,
    options: RunOptions,
    out: Path | None,
    progress: Progress,
) -> "Day":
    """Every mistake in the input shows here, before any service starts."""
    with progress.stage("read"):
        from airday.files.runs import check_destination
        from airday.files.what_if_files import read_what_if
        from airday.series import step_warnings
        from airday.what_if import edited_day

        check_destination(out)
        loaded = load_day(day, date_order, None)
        if what_if is not None:
            shown = loaded.warnings
            loaded = edited_day(loaded, read_what_if(what_if), str(what_if), options.search.seed)
            # A what-if warns only of openings that lack staff, and --configure replaces those.
            if not options.aim.configure:
                warn(warning for warning in loaded.warnings if warning not in shown)
        warn(step_warnings(loaded, options.rules.every_min))
        progress.advanced("read", f"{len(loaded.flights):,} flights, {len(loaded.routes):,} routes")
    return loaded

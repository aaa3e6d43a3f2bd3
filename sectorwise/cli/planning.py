"""The commands that make a plan: demo, plan, solve and curve."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from airday.system.errors import require
from airday.system.folders import check_writable
from airday.system.progress import Progress
from flows.options.groups import CURVE_CO2_PRICES, CURVE_COSTS
from flows.options.run_options import RunOptions
from sectorwise.cli import options as shared
from sectorwise.cli.days import load_day
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, say_table
from sectorwise.cli.runs import conclude

if TYPE_CHECKING:
    from airday.day.day import Day


def demo(out: shared.Out = None, json: shared.Json = False) -> None:
    """Make up an example day, and plan it as `plan` does.

    The first time, it downloads Neo4j and compiles the solver.
    """
    from airday.files.runs import check_destination
    from flows.launch import launch_demo

    check_destination(out)
    with shown_progress(shows_summary=not json) as progress:
        run = launch_demo(out, progress)
    conclude(run, json, has_shown_summary=True)


def plan(
    day: shared.DayArgument,
    *,
    out: shared.Out = None,
    name: shared.Name = None,
    what_if: shared.WhatIf = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Plan a day cluster by cluster, and keep it in the graph.

    It links the flights that compete for a sector, splits them into clusters, solves each, and
    reconciles the results into one plan. It starts Neo4j and Prefect for that, so it takes longer
    than `solve`. Afterwards `query` can ask the graph about the run.
    """
    with shown_progress(shows_summary=not json) as progress:
        loaded = _read("plan", day, date_order, what_if, options, out, progress)
        from flows.launch import launch_plan

        run = launch_plan(loaded, replace(options, name=name), out, progress)
    conclude(run, json, has_shown_summary=True)


def solve(
    day: shared.DayArgument,
    *,
    out: shared.Out = None,
    name: shared.Name = None,
    what_if: shared.WhatIf = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Plan a day in one piece. This is the quickest way to a plan.

    It starts no server. If no plan fits the capacities, it saves the best that it found, lists the
    hotspots that are left, and ends with status 3.
    """
    with shown_progress() as progress:
        loaded = _read("solve", day, date_order, what_if, options, out, progress)
        from flows.planning.solving import solve_day

        run = solve_day(loaded, replace(options, name=name), out, progress)
    conclude(run, json)


def curve(
    day: shared.DayArgument,
    *,
    co2: Annotated[
        bool, Option("--co2", help="Weigh the shift against CO2, instead of open sectors.")
    ] = False,
    cost: Annotated[
        list[float] | None,
        Option(
            metavar="N",
            help="The cost of keeping a sector open for an hour, in minutes of shift. With --co2, "
            "the euros for a tonne of CO2. Repeat it for each point of the curve.  "
            f"[default: {', '.join(map(str, CURVE_COSTS))}; "
            f"with --co2 {', '.join(map(str, CURVE_CO2_PRICES))}]",
        ),
    ] = None,
    chart: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the curve in a new .png or .svg file.")
    ] = None,
    what_if: shared.WhatIf = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Show what more open sectors, or less CO2, mean for the shift.

    It plans the day once for each --cost, and saves each plan as a run.
    """
    if chart is not None:
        require(chart.suffix in (".png", ".svg"), f"--chart is {chart}. Name a .png or .svg file.")
        require(not chart.exists(), f"{chart} exists. Name another --chart.")
        check_writable(chart)
    with shown_progress() as progress:
        aimed = options.with_values(configure=not co2)
        loaded = _read("curve", day, date_order, what_if, aimed, None, progress)
        from flows.planning.curves import co2_table, sector_table

        if co2:
            table = co2_table(loaded, cost or CURVE_CO2_PRICES, options, progress)
        else:
            table = sector_table(loaded, cost or CURVE_COSTS, options, progress)
    notes = {"derived_capacities": loaded.derived_capacities}
    if co2:
        notes["estimated_fuel"] = loaded.estimated_fuel
        notes["prices"] = f"Every cost_eur is at {options.rules.prices_text}."
    if json:
        say_json(notes | {"runs": table})
    else:
        say()
        say_table(table)
        say("\nEach row is a run, which `sectorwise view` shows.")
        for note in filter(None, notes.values()):
            say(note)
    if chart is not None:
        from sectorwise_analysis.figures.curves import co2_chart, sector_chart

        chart.parent.mkdir(parents=True, exist_ok=True)
        name = loaded.name
        drawn = co2_chart(table, name, loaded.estimated_fuel) if co2 else sector_chart(table, name)
        drawn.save(chart, scale_factor=2)


def _read(
    command: str,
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

        check_destination(out)
        loaded = load_day(day, date_order, options, command, what_if)
        progress.advanced("read", f"{len(loaded.flights):,} flights, {len(loaded.routes):,} routes")
    return loaded

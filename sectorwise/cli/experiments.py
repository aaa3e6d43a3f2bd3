"""The commands for experiments: adopt and sweep."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from airday.plans.rules import Rules
from airday.system.errors import InputError, require
from flows.options.groups import Aim
from flows.options.run_options import RunOptions
from sectorwise.cli import options as shared
from sectorwise.cli.days import load_day
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, say_table, warn
from sectorwise.cli.runs import conclude
from solver.core.options import Search

if TYPE_CHECKING:
    from airday.day.day import Day


def adopt(
    day: shared.DayArgument,
    plan: Annotated[
        Path,
        Argument(
            metavar="PLAN.csv",
            help="A plan with the columns flight_id, departure and route_id, or a solver's "
            "solution of a model that `export` wrote.",
            show_default=False,
        ),
    ],
    *,
    out: shared.Out = None,
    name: shared.Name = None,
    what_if: shared.WhatIf = None,
    rules: Rules,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Check a plan that was made elsewhere, and save it as a run.

    The run claims no gap. It can be explained, compared and viewed, and `solve --from` repairs it.
    If the plan leaves an overload or breaks a turnaround, it is saved all the same, with status 3.
    """
    with shown_progress() as progress:
        with progress.stage("read"):
            from airday.files.plan_files import read_plan
            from airday.files.runs import check_destination
            from airday.plans.traffic import Traffic
            from flows.planning.adopting import adopt_plan

            check_destination(out)
            loaded = load_day(day, date_order, RunOptions(rules=rules), "check", what_if)
            traffic = Traffic(loaded, rules.every_min)
            given = read_plan(plan, traffic, rules, date_order)
        run = adopt_plan(traffic, given, rules, out, name, progress)
    conclude(run, json)


def sweep(
    day: shared.DayArgument,
    *,
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="OPTION=A,B",
            help="An option and its values, such as window=10,20,30 or reroute=true,false. "
            "Repeat it for each option.",
        ),
    ] = None,
    what_if: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE", help="A what-if to try, beside the day as it is. Repeat it for each."
        ),
    ] = None,
    keep: Annotated[bool, Option("--keep", help="Save each plan as a run.")] = False,
    workers: Annotated[
        int | None,
        Option(metavar="N", help="How many plans to make at once.  [default: one per core]"),
    ] = None,
    rules: Rules,
    search: Search,
    aim: Aim,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Solve a day for every combination of some options and what-ifs.

    It prints a row for each, and saves no run unless asked.
    """
    with shown_progress() as progress:
        with progress.stage("read"):
            from flows.planning.sweeping import points_of, sweep_table, sweep_warnings

            grid = dict(map(_axis, vary or []))
            require(len(grid) == len(vary or []), "--vary names an option twice. Keep one.")
            loaded = load_day(day, date_order, RunOptions(), "solve")
            files = [None, *what_if] if what_if else []
            edits = {str(file or "none"): partial(_edited, loaded, file) for file in files}
            points = points_of(loaded, grid, edits, RunOptions(rules=rules, search=search, aim=aim))
            warn(sweep_warnings(loaded, points, in_python=False))
        table = sweep_table(points, workers, progress, keep=keep)
    if json:
        say_json({"derived_capacities": loaded.derived_capacities, "points": table})
        return
    say()
    say_table(table.dropna(axis="columns", how="all").round({"gap": 4, "seconds": 1}))
    if loaded.derived_capacities:
        say(loaded.derived_capacities)


def _axis(text: str) -> tuple[str, list[Any]]:
    from flows.planning.sweeping import swept_option

    key, _, values = text.partition("=")
    require(bool(values), f"--vary is {text!r}. Give an option and its values: window=10,20,30.")
    option = swept_option(key := key.strip().removeprefix("--"))

    def value_of(word: str) -> Any:
        if word.lower() == "none" and option.default is None:
            return None
        if option.kind.type is bool:
            return {"true": True, "false": False}[word.lower()]
        return option.kind.type(word)

    try:
        return key, [value_of(word.strip()) for word in values.split(",")]
    except (KeyError, ValueError) as error:
        form = {bool: "true or false", int: "whole numbers"}.get(option.kind.type, "numbers")
        raise InputError(f"--vary is {text!r}. Give {form}, with commas between.") from error


def _edited(day: "Day", file: Path | None, seed: int) -> "Day":
    from airday.files.what_if_files import read_what_if
    from airday.what_if.editing import edited_day

    return day if file is None else edited_day(day, read_what_if(file), str(file), seed)

"""The commands about a day's files: check and example."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from airday.plans.rules import Rules
from airday.system.errors import require
from airday.system.wording import counted
from flows.options.run_options import RunOptions
from sectorwise.cli import options as shared
from sectorwise.cli.output import EXIT_OVERLOADED, say, say_json, shell_word, warn
from sectorwise.cli.runs import say_hotspots

if TYPE_CHECKING:
    from airday.day.day import Day
    from airday.plans.plan_checks import Verdict

TRANSFERS_LISTED = 20


def load_day(
    path: Path,
    date_order: shared.Dates,
    options: RunOptions,
    command: str,
    what_if: Path | None = None,
) -> "Day":
    from airday.day.unit_checks import understaffing
    from airday.files.day_files import read_day
    from airday.files.what_if_files import read_what_if
    from airday.what_if.editing import edited_day

    day = read_day(path, date_order=date_order)
    warn(shown := day.warnings)
    if what_if is not None:
        day = edited_day(day, read_what_if(what_if), str(what_if), options.search.seed)
        if options.aim.configure:  # it replaces the openings that lack staff
            shown += tuple(understaffing(day.configurations, day.openings, day.staffing))
        warn(warning for warning in day.warnings if warning not in shown)
    warn(options.warnings(command, day, what_if))
    return day


def check(
    day: shared.DayArgument,
    plan: Annotated[
        Path | None,
        Argument(
            metavar="[PLAN.csv]",
            help="A plan with the columns flight_id, departure and route_id. Without one, every "
            "flight flies as requested.",
        ),
    ] = None,
    *,
    what_if: shared.WhatIf = None,
    seed: Annotated[
        int | None,
        Option(
            metavar="N", help="For a what-if with growth: the seed that the plan was made with."
        ),
    ] = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Check a day and list its hotspots, or check a plan for it.

    A hotspot is a period in which a sector or an airport has more flights than its capacity.
    """
    from airday.files.plan_files import read_plan
    from airday.plans.plan_checks import is_forbidden, judge, load_table, overload_count
    from airday.plans.traffic import Traffic

    if seed is not None:
        options = options.with_values(seed=seed)
        warn(["--seed has no effect without --what-if."] * (what_if is None))
    rules = options.rules
    traffic = Traffic(load_day(day, date_order, options, "check", what_if), rules.every_min)
    judged = traffic.request
    if plan is not None:
        judged, _, warnings = read_plan(plan, traffic, rules, date_order)
        warn(warnings)
    verdict = judge(traffic, judged, rules)

    rolling = overload_count(traffic.rolling_limits(), judged)
    note = traffic.day.derived_capacities
    if json:
        say_json(
            {
                "day_id": traffic.day.day_id,
                **asdict(verdict),
                "rolling_overloads": rolling,
                "derived_capacities": note,
                "estimated_fuel": traffic.day.estimated_fuel,
            }
        )
    else:
        say(f"{traffic.day.name} is a valid day of {counted(verdict.flights, 'flight')}.")
        if note:
            say(note)
        say(
            f"The {'request' if plan is None else 'plan'} has "
            f"{counted(verdict.overloads, 'overload')} "
            f"({verdict.sector_overloads:,} in sectors, "
            f"{verdict.airport_overloads:,} at airports), "
            f"with an excess of {counted(verdict.excess, 'flight')}."
        )
        if rolling > verdict.overloads:
            say(f"Counted in rolling hours (--every 20), it has {rolling:,}.")
        if plan is not None:
            say(
                f"It changes {counted(verdict.changed, 'flight')} "
                f"by {verdict.total_shift_min:,} min, "
                f"{verdict.needless_changes:,} of them needlessly, "
                f"and breaks {counted(verdict.broken_turnarounds, 'turnaround')}."
            )
            if verdict.cancelled:
                say(
                    f"It cancels {counted(verdict.cancelled, 'flight')}, and leaves "
                    f"{verdict.stranded_aircraft:,} aircraft at the wrong airport."
                )
            if verdict.objective_min != verdict.total_shift_min:
                say(
                    f"With its weights and charges, that comes to {verdict.objective_min:,.0f} min."
                )
            _say_costs_and_transfers(verdict, traffic.day, rules)
        if verdict.forbidden_changes:
            first = traffic.day.flights["flight_id"][is_forbidden(traffic, judged, rules)].iloc[0]
            say(
                f"It changes {counted(verdict.forbidden_changes, 'flight')} in a way that "
                f"--delay-only or --no-reroute forbids, such as {first!r}."
            )
        say_hotspots(traffic.day, load_table(traffic, judged))
    if plan is not None and not verdict.feasible:
        raise Exit(EXIT_OVERLOADED)


def _say_costs_and_transfers(verdict: "Verdict", day: "Day", rules: Rules) -> None:
    if verdict.cost_eur is not None:
        say(
            f"It adds {verdict.extra_fuel_kg:,.0f} kg of fuel, and costs {verdict.cost_eur:,.0f} "
            f"EUR at {rules.prices_text}."
        )
        if day.estimated_fuel:
            say(day.estimated_fuel)
    if verdict.broken_transfers is not None:
        breaks = verdict.transfer_breaks
        passengers = sum(broken.passengers for broken in breaks)
        say(f"It breaks {len(breaks):,} transfers, of {passengers:,} passengers.")
        if verdict.lost_transfers:
            say(f"It loses {counted(verdict.lost_transfers, 'transfer')} by cancelling.")
        for broken in breaks[:TRANSFERS_LISTED]:
            say(
                f"  {broken.inbound} to {broken.outbound} at {broken.airport}: "
                f"{broken.planned_min} min, and {broken.passengers:,} need {broken.needed_min}"
            )
        if len(breaks) > TRANSFERS_LISTED:
            say(f"  ... and {len(breaks) - TRANSFERS_LISTED:,} more, which --json lists.")


def example(
    out: Annotated[Path, Option(metavar="DAY", help="A new or empty folder for the day.")],
    flights: Annotated[
        int, Option(metavar="N", help="How many flights, from 100 to 300000.")
    ] = 3000,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same day.")] = 0,
    real_limits: Annotated[
        bool,
        Option(
            "--real-limits",
            help="Limit rolling hours, quarter hours at airports, and how many flights are in a "
            "sector at once. Without it, only clock hours are limited.",
        ),
    ] = False,
    units: Annotated[
        bool,
        Option(
            "--units",
            help="Group the sectors into control units, with configurations, staffing and an "
            "opening scheme.",
        ),
    ] = False,
    costs: Annotated[
        bool, Option("--costs", help="Give each route its distance and estimated fuel.")
    ] = False,
    transfers: Annotated[
        bool, Option("--transfers", help="Add passengers who change flights at the hubs.")
    ] = False,
    json: shared.Json = False,
) -> None:
    """Make up a day between real European airports."""
    from airday.example.generator import example_day
    from airday.files.day_files import write_day
    from airday.system.folders import check_writable, is_vacant, whole_folder

    check_writable(out)
    require(is_vacant(out), f"{out} is not empty, so it is left alone. Name another --out.")
    day = example_day(
        flights, seed, real_limits=real_limits, units=units, costs=costs, transfers=transfers
    )
    with whole_folder(out) as draft:
        write_day(day, draft, suffix=".csv")
    if json:
        say_json(
            {"folder": out, "day_id": day.day_id, "flights": flights, "routes": len(day.routes)}
        )
    else:
        say(f"Wrote {flights:,} made-up flights with {len(day.routes):,} routes to {out}.")
        say(f"Next: sectorwise plan {shell_word(str(out))}{' --configure' * units}")

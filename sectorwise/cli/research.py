"""The commands that evaluate plans and clusterings: simulate and study."""

import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from airday.system.wording import counted
from flows.options.run_options import RunOptions
from sectorwise.cli import options as shared
from sectorwise.cli.days import load_day
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, say_table, shown_path, warn

if TYPE_CHECKING:
    from airday.day.day import Day
    from sectorwise_analysis.connections import KnockOn, MissedTransfers
    from sectorwise_analysis.delays import Delays
    from sectorwise_analysis.simulation import Simulation

HOTSPOTS_LISTED = 10
MEASURES = {
    "sector_overloads": "Sector overloads",
    "airport_overloads": "Airport overloads",
    "mean_excess": "Mean size, flights",
    "var_excess": "  its variance",
    "mean_excess_pct": "Mean size, % of capacity",
    "var_excess_pct": "  its variance",
}
MISSES = {
    "transfers": "Missed transfers",
    "passengers": "  their passengers",
    "across_clusters": "  of those, across clusters",
}


def simulate(
    day: shared.DayArgument,
    plan: Annotated[
        Path,
        Argument(
            metavar="PLAN.csv", help="A plan with the columns flight_id, departure and route_id."
        ),
    ],
    *,
    delays: shared.DelaysFile = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Count a plan's overloads if flights leave late at random.

    It counts overloads and missed transfers three times: as planned (strategic), under random
    delays (tactical), and as flown (actual), if the day has actual times.
    """
    from airday.files.plan_files import read_plan
    from airday.plans.traffic import Traffic
    from sectorwise_analysis.simulation import simulate_plan

    sampling, rules = options.sampling, options.rules
    traffic = Traffic(load_day(day, date_order, options, "simulate"), rules.every_min)
    given = read_plan(plan, traffic, None, date_order)
    warn(given.warnings)
    distribution = _load_delays(traffic.day, delays)
    result = simulate_plan(
        traffic, given.plan, distribution, sampling, rules.turnaround_min, given.cluster
    )
    note = traffic.day.derived_capacities
    if json:
        hotspots = result.hotspots.head(100)
        say_json(asdict(result) | {"hotspots": hotspots, "derived_capacities": note})
    else:
        _say_simulation(result)
        if note:
            say(f"\n{note}")


def study(
    day: shared.DayArgument,
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Save the study in this folder, which must be new, empty or the one to resume.",
        ),
    ] = None,
    *,
    delays: shared.DelaysFile = None,
    options: RunOptions,
    date_order: shared.Dates = None,
    json: shared.Json = False,
) -> None:
    """Compare ways of clustering a day, and write a report.

    This is the experiment of Zaoli, Scaini and Castelli (2021). It plans the day many times. If it
    is stopped, the same command resumes it.
    """
    options.check_for_study()
    with shown_progress() as progress:
        with progress.stage("read"):
            from flows.study.launch import launch_study

            loaded = load_day(day, date_order, options, "study")
            distribution = _load_delays(loaded, delays)
        done = launch_study(loaded, distribution, options, out, progress)
    if json:
        say_json(
            {
                "folder": done.folder,
                "report": done.report,
                "runs": len(done.runs),
                "conclusion": done.conclusion,
                "baseline": done.baseline,
                "findings": done.findings,
            }
        )
    else:
        say()
        say_table(done.findings[["verdict", "paper"]].query("verdict != 'for scale'"))
        said = f"{done.conclusion} {loaded.derived_capacities or ''}"
        say(f"\n{textwrap.fill(said, 88)}\n\nOpen {shown_path(done.report)}")


def _load_delays(day: "Day", file: Path | None) -> "Delays":
    from airday.files.day_files import read_delays
    from sectorwise_analysis.delays import delays_from

    table, warnings = (day.delays, []) if file is None else read_delays(file)
    warn(warnings)
    return delays_from(table)


def _say_measures(result: "Simulation | MissedTransfers", titles: dict[str, str]) -> None:
    """A column for each of the three ways of counting that the result has."""
    import pandas as pd

    measures = [name for name in titles if getattr(result.strategic, name) is not None]
    columns = {
        kind: [round(getattr(found, measure), 2) for measure in measures]
        for kind in ("strategic", "tactical", "actual")
        if (found := getattr(result, kind)) is not None
    }
    say_table(pd.DataFrame({"": [titles[name] for name in measures], **columns}, dtype=object))


def _say_simulation(result: "Simulation") -> None:
    _say_measures(result, MEASURES)
    say(f"\nOver {result.draws:,} draws, in which {result.delays}.")
    if result.sector_overloads_interval:
        low, high = result.sector_overloads_interval
        say(f"With 95% confidence, the mean of sector overloads is from {low:.2f} to {high:.2f}.")
    if result.cancelled:
        say(f"The plan cancels {counted(result.cancelled, 'flight')}. The others are tried.")
    if result.actual is None:
        say("The day has no actual times, so there are no actual violations.")
    if result.knock_on:
        _say_knock_on(result.knock_on)
    if result.missed_transfers:
        _say_missed(result.missed_transfers)
    if len(result.hotspots):
        say("\nMost likely to overload:")
        likeliest = result.hotspots.head(HOTSPOTS_LISTED).drop(columns="end")
        say_table(likeliest.round({"probability": 3}), indent="  ")


def _say_missed(missed: "MissedTransfers") -> None:
    say()
    _say_measures(missed, MISSES)
    say(f"In all, {missed.passengers:,} passengers change flights.")
    if missed.lost:
        say(
            f"Besides these, cancellations lose {counted(int(missed.lost.transfers), 'transfer')}, "
            f"with {counted(int(missed.lost.passengers), 'passenger')}."
        )
    if missed.strategic.across_clusters is None:
        say("For those who cross between clusters, use a plan from `sectorwise plan`.")


def _say_knock_on(knock_on: "KnockOn") -> None:
    if not knock_on.connections:
        say("No aircraft flies two flights in a row, so no delay is passed on.")
        return
    say(
        f"Knock-on delay adds {knock_on.knock_on_min:,.0f} min to {knock_on.primary_min:,.0f} min "
        "of primary delay."
    )
    if knock_on.share_inside_cluster is not None:
        say(f"Of that, {knock_on.share_inside_cluster:.1%} stays inside the plan's clusters.")
    elif knock_on.knock_on_min:
        say("For the share that stays inside its cluster, use a plan from `sectorwise plan`.")

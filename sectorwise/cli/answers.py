"""The commands that answer questions about runs: explain and compare."""

import textwrap
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from typer import Option

from airday.system.errors import require
from sectorwise.cli import options as shared
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, say_table, table_lines
from sectorwise.cli.publishing import about, say_changes
from sectorwise.cli.runs import load_any_run, load_run
from sectorwise.cli.season_answers import compare_season_runs, explain_season

if TYPE_CHECKING:
    import pandas as pd

    from sectorwise_analysis.review.reasons import Explanation
    from sectorwise_analysis.review.review import Review

ROWS_LISTED = 10


def explain(
    run: shared.NewestRun = None,
    flight: Annotated[str | None, Option(metavar="ID", help="The flight to explain.")] = None,
    series: Annotated[
        str | None, Option(metavar="ID", help="For a season's run: the series to explain.")
    ] = None,
    verify: Annotated[
        int,
        Option(
            metavar="N",
            help="Test the N best periods and limits, by planning again with the extra room. With "
            "0, a day of up to 5,000 flights has three of each tested, as far as 30 seconds allow.",
        ),
    ] = 0,
    operator: shared.Operator = None,
    json: shared.Json = False,
) -> None:
    """Say why a flight was changed or cancelled, or where more capacity would help.

    Without --flight, it lists the cancellations, where room for one more flight would save the most
    shift, and how the shift is spread over the operators. With --operator, it gives the reason for
    each of that operator's changes. For a season's run, it says which limits move the most.
    """
    from airday.files.season_runs import SeasonRun
    from sectorwise_analysis.review.measures import measures_of
    from sectorwise_analysis.review.reasons import explain_flight
    from sectorwise_analysis.review.review import Review

    require(
        flight is None or not verify, "--verify is about capacities. Leave it out with --flight."
    )
    require(
        operator is None or (flight is None and not verify),
        "--flight and --verify draw on all operators' flights. Leave them out with --operator.",
    )
    if isinstance(opened := load_any_run(run), SeasonRun):
        require(
            flight is None and not verify and None in (series, operator),
            "This run is of a season. Give --series or --operator, or neither.",
        )
        explain_season(opened, series, operator, json)
        return
    require(series is None, "This run is of a day, which has no series. Give --flight.")
    review = Review(opened)
    if operator is not None and json:
        say_json(about(review) | vars(measures_of(review, operator)))
    elif operator is not None:
        say_changes(measures_of(review, operator))
    elif flight is None:
        _explain_run(review, verify, json)
    elif json:
        say_json(asdict(explain_flight(review, flight)) | about(review))
    else:
        _say_explanation(explain_flight(review, flight))
    if not json and review.summary.derived_capacities:
        say(f"\n{review.summary.derived_capacities}")


def compare(
    first: shared.RunArgument, second: shared.RunArgument, json: shared.Json = False
) -> None:
    """Show what differs between two runs.

    It lists totals, options, flights, hotspots, operators and sector openings. Each difference is
    the second run's figure minus the first's.
    """
    from airday.files.season_runs import SeasonRun, open_season_run
    from airday.files.summary import run_facts
    from sectorwise_analysis.review.comparison import compare_runs
    from sectorwise_analysis.review.review import Review

    if isinstance(opened := load_any_run(first), SeasonRun):
        compare_season_runs(opened, open_season_run(second), json)
        return
    a, b = Review(opened), Review(load_run(second))
    found = compare_runs(a, b)
    if json:
        say_json({"a": a.summary.run_id, "b": b.summary.run_id} | vars(found))
        return
    for side, review in (("a", a), ("b", b)):
        summary = review.summary
        name = f": {summary.name}" if summary.name else ""
        say(f"{side} is run {summary.run_id} of {summary.day_name}{name}")
        for line in run_facts(summary, (b if review is a else a).summary):
            say(f"  {line}")
    if found.verdict:
        say(f"\n{textwrap.fill(found.verdict, 88)}")
    say()
    say_table(found.totals, indent="  ")
    for name in ("options", "flights", "hotspots", "operators"):
        _say_top(f"{name.capitalize()} that differ", getattr(found, name))
    if any(review.run.day.configurations is not None for review in (a, b)):
        _say_top("Openings that differ", found.openings)
    for note in found.notes:
        say(f"\n{note}")


def _explain_run(review: "Review", verify: int, json: bool) -> None:
    from flows.planning.capacity_value import ESTIMATED, for_reading, valuation_of
    from sectorwise_analysis.review.cancellations import cancellation_table
    from sectorwise_analysis.review.fairness import fairness_of, waits_sentence

    with shown_progress() as progress:
        value = valuation_of(review, verify, progress).value
    fairness, cancelled = fairness_of(review), cancellation_table(review)
    if json:
        say_json(
            about(review) | vars(value) | {"fairness": vars(fairness), "cancellations": cancelled}
        )
        return
    if len(cancelled):
        _say_cancellations(cancelled)
    if len(value.additions):
        title = "The plan leaves overloads. With these additions it would fit"
        _say_top(title, value.additions.drop(columns="requested_load"))
    rankings = {"in a period": value.hours, "all day": value.places}
    for when, ranking in rankings.items():
        title = f"Shift saved by one more flight {when}"
        _say_top(title, for_reading(ranking), max(verify, ROWS_LISTED))
    if any(ESTIMATED in set(ranking["basis"]) for ranking in rankings.values()):
        say("An upper estimate can be far too high. --verify N solves again for the best N.")
    if value.staffing is not None:
        _say_top("Shift that staff for one more sector would save, at least", value.staffing)
    if fairness.cost_parts is not None:
        _say_top("What the plan costs", fairness.cost_parts)
    if any(fairness.operators["operator"]):
        _say_top("Shift by operator", fairness.operators)
        say(textwrap.fill(str(fairness), 88))
    if fairness.cost_note:
        say(textwrap.fill(fairness.cost_note, 88))
    say(f"\n{textwrap.fill(waits_sentence(fairness), 88)}")


def _say_cancellations(table: "pd.DataFrame") -> None:
    first = f" (the first {ROWS_LISTED} of {len(table):,})" if len(table) > ROWS_LISTED else ""
    say(f"\nCancelled flights{first}:")
    for row in table.head(ROWS_LISTED).to_dict("records"):
        text = f"{row['flight_id']}, {row['origin']} to {row['destination']}. {row['reason']}"
        say(textwrap.fill(text, 88, initial_indent="  ", subsequent_indent="    "))


def _say_explanation(found: "Explanation") -> None:
    from airday.day.limit import Limit

    say(textwrap.fill(f"Flight {found.flight_id}. {found.reason}", 88))
    for hour in filter(lambda hour: hour.flights, found.requested.full_hours):
        name = Limit.of(vars(hour))
        say(
            textwrap.fill(
                f"The flights in {name} from {hour.start:%H:%M}: {', '.join(hour.flights)}",
                88,
                initial_indent="  ",
                subsequent_indent="    ",
                break_on_hyphens=False,
            )
        )
    reroute = found.reroute and f"Its new route: {found.reroute}."
    for said in filter(None, [found.measure, reroute, found.cost]):
        say(textwrap.fill(said, 88))
    say()
    _say_trajectories(found.table())
    if found.cancelled:
        say("\nTimes are UTC.")
        return
    say(
        f"\nOn its assigned route it could leave from {found.earliest_departure:%H:%M} to "
        f"{found.latest_departure:%H:%M}. Times are UTC."
    )


def _say_top(title: str, table: "pd.DataFrame", most: int = ROWS_LISTED) -> None:
    if table.empty:
        say(f"\n{title}: none.")
        return
    if len(table) > most:
        title += f" (the first {most} of {len(table):,})"
    say(f"\n{title}:")
    if "flow" in table and (table["flow"] == "").all():
        table = table.drop(columns="flow")
    say_table(table.head(most), indent="  ")


def _say_trajectories(table: "pd.DataFrame") -> None:
    """The two columns of sentences go beneath their row, since they are wider than a terminal."""
    sentences = {"reroute": "Route", "blocked_by": "Blocked by"}
    heading, *rows = table_lines(table.drop(columns=list(sentences), errors="ignore"))
    say(f"  {heading}")
    for row, said in zip(rows, table.astype(object).fillna("").to_dict("records"), strict=True):
        say(f"  {row}")
        for column, title in sentences.items():
            if said.get(column):
                text = f"{title}: {said[column]}"
                say(textwrap.fill(text, 88, initial_indent=" " * 6, subsequent_indent=" " * 8))

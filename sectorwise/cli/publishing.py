"""The command that says what to publish of a run: measures."""

import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from airday.system.errors import require
from sectorwise.cli import options as shared
from sectorwise.cli.output import say, say_json, say_table, shown_path, tell
from sectorwise.cli.runs import load_run

if TYPE_CHECKING:
    from sectorwise_analysis.review.measures import Measures
    from sectorwise_analysis.review.review import Review

ROWS_LISTED = 20


def measures(
    run: shared.NewestRun = None,
    operator: shared.Operator = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Also write regulations.csv and flights.csv to this new or empty folder.",
        ),
    ] = None,
    json: shared.Json = False,
    csv: Annotated[
        bool, Option("--csv", help="Print CSV: each changed flight, with its regulation's columns.")
    ] = False,
) -> None:
    """List the regulations and slots that would put a run into effect.

    Each changed or cancelled flight belongs to one regulation, which is a period in which one limit
    holds flights back. Both lists add up to the run's shift.
    """
    from airday.tables.writing import spreadsheet_csv
    from sectorwise_analysis.review.measures import measures_of, one_table
    from sectorwise_analysis.review.review import Review

    require(not (json and csv), "Choose --json or --csv, not both.")
    review = Review(load_run(run))
    found = measures_of(review, operator)
    if out is not None:
        _write(found, out)
    if json:
        say_json(about(review) | vars(found))
    elif csv:
        sys.stdout.buffer.write(spreadsheet_csv(one_table(found)).encode())
    else:
        say(textwrap.fill(str(found), 88))
        _say_regulations(found)
    if not json and review.summary.derived_capacities:
        (tell if csv else say)(f"\n{review.summary.derived_capacities}")


def about(review: "Review") -> dict[str, str | None]:
    """What the reader of any answer should know."""
    return {name: getattr(review.summary, name) for name in ("run_id", "derived_capacities")}


def say_changes(found: "Measures") -> None:
    """Every flight with its reason, in the order of their requests."""
    say(textwrap.fill(str(found), 88))
    for row in found.flights.sort_values("requested_departure", kind="stable").to_dict("records"):
        said = [
            f"{row['flight_id']}, {row['origin']} to {row['destination']}, requested for "
            f"{row['requested_departure']:%H:%M}. {row['reason']}"
        ]
        if row["action"] != "cancel":
            first, last = row["earliest_departure"], row["latest_departure"]
            said += [f"It could leave from {first:%H:%M} to {last:%H:%M}."] * (first < last)
        if row.get("cost_eur"):
            said.append(f"It costs {row['cost_eur']:,.2f} EUR.")
        say(textwrap.fill(" ".join(said), 88, initial_indent="  ", subsequent_indent="    "))
    if len(found.flights):
        say(textwrap.fill(f"Times are UTC. {found.cost_note or ''}", 88))


def _say_regulations(found: "Measures") -> None:
    table = found.regulations
    if table.empty:
        return
    first = f" (the first {ROWS_LISTED} of {len(table):,})" if len(table) > ROWS_LISTED else ""
    say(f"\nRegulations, in UTC{first}:")
    table = table.head(ROWS_LISTED)
    columns = ["regulation", "name", "start", "end", "capacity", "flights", "shift_min"]
    columns += [name for name in ("cancelled", "rates") if any(table[name])]
    times = {edge: table[edge].dt.strftime("%H:%M") for edge in ("start", "end")}
    say_table(table[columns].assign(**times), indent="  ")
    say("\n--csv, --json and --out give every flight's new take-off and route.")


def _write(found: "Measures", out: Path) -> None:
    from airday.system.folders import check_writable, whole_folder, write_files
    from airday.tables.writing import spreadsheet_csv

    def check_place() -> None:
        # A day's folder has a flights.csv too, which must not be written over.
        require(
            not out.exists() or (out.is_dir() and not any(out.iterdir())),
            f"{out} exists, and is not an empty folder. Name another --out.",
        )

    check_place()
    check_writable(out)
    tables = {"regulations.csv": found.regulations, "flights.csv": found.flights}
    with whole_folder(out, check_place) as draft:
        write_files({name: spreadsheet_csv(of).encode() for name, of in tables.items()}, draft)
    tell(f"Wrote regulations.csv and flights.csv to {shown_path(out.resolve())}")

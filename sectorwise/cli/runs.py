"""Show runs: the one just made, and the list of them all."""

import textwrap
from dataclasses import asdict
from typing import TYPE_CHECKING

from typer import Exit

from airday.system.errors import require
from flows.options.run_options import RunOptions
from sectorwise.cli import options as shared
from sectorwise.cli.option_flags import flag_words
from sectorwise.cli.output import (
    EXIT_OVERLOADED,
    say,
    say_json,
    say_table,
    shell_word,
    shown_path,
    warn,
)

if TYPE_CHECKING:
    import pandas as pd

    from airday.day.day import Day
    from airday.files.runs import Run
    from airday.files.summary import Summary

HOTSPOTS_LISTED = 10
NO_RUNS = "There are no runs yet. `sectorwise demo` makes one."


def load_run(name: str | None) -> "Run":
    from airday.files.runs import list_runs, open_run

    if name is not None:
        return open_run(name)
    found = list_runs()
    require(len(found) > 0, NO_RUNS)
    return found[0]


def runs(json: shared.Json = False) -> None:
    """List the runs, newest first."""
    import pandas as pd

    from airday.files.runs import list_runs
    from airday.files.titles import edits_title

    found = list_runs()
    if json:
        say_json({"runs": [asdict(run.summary) | {"folder": run.folder} for run in found]})
    elif not found:
        say(NO_RUNS)
    else:
        rows = [
            {
                "run": run.summary.run_id,
                "date": run.summary.date,
                "day": run.summary.day_name,
                "name": run.summary.name or edits_title(run.summary.edits),
                "day_id": run.summary.day_id,
                "flights": run.summary.flights,
                "overloads": run.summary.overloads,
                "rolling": run.summary.rolling_overloads,
                "changed": run.summary.changed,
                "cancelled": run.summary.cancelled,
                "shift_min": run.summary.total_shift_min,
                "gap": "" if run.summary.gap is None else f"{run.summary.gap:.2%}",
                "warnings": len(run.summary.warnings),
                "capacities": "derived" if run.summary.derived_capacities else "given",
                "folder": shown_path(run.folder),
            }
            for run in found
        ]
        table = pd.DataFrame(rows, dtype=object)
        unused = [name for name in ("name", "cancelled", "warnings") if not table[name].any()]
        say_table(table.drop(columns=unused))


def conclude(run: "Run", json: bool, *, has_shown_summary: bool = False) -> None:
    """Print a new run, and end with the exit status that it calls for."""
    if json:
        say(run.summary.to_json().rstrip())
    else:
        if not has_shown_summary:
            say(f"\n{run}")
        seconds = dict(run.summary.seconds)
        total = f"{seconds.pop('total'):.1f} s: "
        stages = ", ".join(f"{name}={value:.1f}" for name, value in seconds.items())
        times = textwrap.fill(
            total + stages, 88, initial_indent="  Time         ", subsequent_indent=" " * 15
        )
        say(times.replace("=", " ").replace("_", " "))
        say(f"  Results      {shown_path(run.folder)}")
        if run.summary.robustness:
            import pandas as pd

            say("\nShift against simulated overloads, as each is given a higher cost:")
            say_table(pd.DataFrame(run.summary.robustness), indent="  ")
        _say_hotspots_left(run)
        say("\nNext:")
        for command in _next_commands(run):
            say(f"  sectorwise {command}")
    summary = run.summary
    warn(_stale_notes(summary))
    if not run.feasible and not (summary.now and summary.excess == summary.committed_excess):
        raise Exit(EXIT_OVERLOADED)


def _stale_notes(summary: "Summary") -> list[str]:
    from airday.files.succession import left_behind

    return [
        f"Run {other.run_id} of {other.date} follows an older run of this day, and may be stale. "
        f"Plan its day again with --after {summary.run_id}."
        for other in left_behind(summary)
    ]


def _say_hotspots_left(run: "Run") -> None:
    from airday.plans.plan_checks import is_committed
    from airday.plans.traffic import Traffic

    overloads = run.overloads
    if run.summary.now and run.summary.committed_excess:
        committed = is_committed(Traffic(run.day), overloads)
        say_hotspots(run.day, overloads[committed], " that nobody can now prevent")
        say_hotspots(run.day, overloads[~committed], " that the plan leaves")
    else:
        say_hotspots(run.day, overloads)


def say_hotspots(day: "Day", loads: "pd.DataFrame", which: str = "") -> None:
    from airday.limits.hotspots import hotspot_sentence, hotspots_in

    hotspots = hotspots_in(loads, "planned_load")
    if len(hotspots) > HOTSPOTS_LISTED:
        say(f"\nThe worst {HOTSPOTS_LISTED} of {len(hotspots):,} hotspots{which}, in UTC:")
    elif len(hotspots):
        say(f"\nHotspots{which}, in UTC:")
    dates = {*day.flights["departure"].dt.date.unique(), *hotspots["start"].dt.date}
    for hotspot in hotspots.head(HOTSPOTS_LISTED).to_dict("records"):
        say(f"  {hotspot_sentence(hotspot, is_dated=len(dates) > 1)}")


def _next_commands(run: "Run") -> list[str]:
    from airday.files.summary import ADOPTED

    summary = run.summary
    paths = " ".join(shell_word(shown_path(run.folder / name)) for name in ("day", "plan.csv"))
    rules = flag_words(RunOptions.from_record(summary.options), "check")
    commands = ["view", f"explain {summary.run_id}", " ".join(["check", paths, *rules])]
    if summary.objective == ADOPTED and not run.feasible:
        day = shell_word(shown_path(run.folder / "day"))
        commands.append(" ".join(["solve", day, "--from", summary.run_id, *rules]))
    if summary.earlier_run_id is not None:
        commands.append(f"compare {summary.earlier_run_id} {summary.run_id}")
    if summary.clusters is not None:
        commands.append(f"query {'cancelled-flights' if summary.cancelled else 'most-shifted'}")
    return commands

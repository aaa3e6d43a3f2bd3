"""Show runs: the one just made, and the list of them all."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from typer import Exit

from airday.system.errors import InputError, require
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
from sectorwise.cli.season_answers import say_season_runs

if TYPE_CHECKING:
    import pandas as pd

    from airday.day.day import Day
    from airday.files.runs import Run
    from airday.files.season_runs import SeasonRun
    from airday.files.season_summary import SeasonSummary
    from airday.files.summary import Summary

HOTSPOTS_LISTED = 10
NO_RUNS = "There are no runs yet. `sectorwise demo` makes one."


def load_any_run(name: str | None) -> "Run | SeasonRun":
    """Of a day or of a season. With no name, the newest."""
    from airday.files.season_runs import list_any_runs, open_any_run

    if name is not None:
        return open_any_run(name)
    found = list_any_runs()
    require(len(found) > 0, NO_RUNS)
    return found[0]


def load_run(name: str | None) -> "Run":
    from airday.files.runs import list_runs, open_run

    if name is not None:
        return open_run(name)
    found = list_runs()
    require(len(found) > 0, NO_RUNS)
    return found[0]


def runs(json: shared.Json = False) -> None:
    """List the runs of days, and then those of seasons, newest first."""
    from airday.files.runs import list_runs
    from airday.files.season_runs import list_season_runs

    days, seasons = list_runs(), list_season_runs()
    if json:
        say_json({"runs": _records(days), "season_runs": _records(seasons)})
        return
    if days:
        _say_day_runs(days)
    if bool(days) == bool(seasons):
        say("" if days else NO_RUNS)
    if seasons:
        say_season_runs(seasons)


def _records(runs: "Sequence[Run | SeasonRun]") -> list[dict[str, object]]:
    return [asdict(run.summary) | {"folder": run.folder} for run in runs]


def _say_day_runs(found: list["Run"]) -> None:
    import pandas as pd

    from airday.files.titles import edits_title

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
        say_summary_file(run.folder, run.summary)
    else:
        if not has_shown_summary:
            say(f"\n{run}")
        say_saved(run.folder, run.summary.seconds)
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


def say_summary_file(folder: Path, summary: "Summary | SeasonSummary") -> None:
    """As it is saved, unless another command has taken the folder since."""
    from airday.files.summary_file import read_record, recorded_files, summary_text

    files = None
    with suppress(InputError):
        if (record := read_record(folder))["run_id"] == summary.run_id:
            files = recorded_files(folder, record)
    say(summary_text(summary, files).rstrip())


def say_saved(folder: Path, seconds: dict[str, float]) -> None:
    stages = ", ".join(f"{name}={value:.1f}" for name, value in seconds.items() if name != "total")
    indents: dict[str, Any] = {"initial_indent": "  Time         ", "subsequent_indent": " " * 15}
    times = textwrap.fill(f"{seconds['total']:.1f} s: {stages}", 88, **indents)
    say(times.replace("=", " ").replace("_", " "))
    say(f"  Results      {shown_path(folder)}")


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

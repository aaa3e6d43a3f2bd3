"""The commands for running it day after day: serve, export, remove and doctor."""

import re
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from airday.system.errors import InputError, require
from airday.system.wording import counted
from flows.options.run_options import RunOptions
from flows.options.schedule import Schedule
from sectorwise.cli import options as shared
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, shown_path, warn
from sectorwise.cli.runs import load_any_run


def serve(
    inbox: Annotated[
        Path,
        Option(
            metavar="DIR",
            help="The folder to watch. A day may be a folder, a workbook or an archive.",
        ),
    ],
    *,
    schedule: Schedule,
    port: Annotated[
        int | None,
        Option(
            metavar="N",
            min=1,
            max=65535,
            help="The port of the local Prefect server.  [default: 4200, if free]",
        ),
    ] = None,
    options: RunOptions,
) -> None:
    """Watch a folder, and plan the days that arrive in it.

    It looks into the folder on a schedule, and runs until Ctrl-C. Meanwhile you can also start a
    plan or a study of any day from Prefect. Days are planned in order of date, and each follows the
    run of the day before.
    """
    from flows.serving import serve_deployments, serve_once

    def announce(url: str, deployments: list[str]) -> None:
        say(f"Prefect is at {url.removesuffix('/api')}  (PREFECT_API_URL={url})")
        say(f"Serving {', '.join(deployments)}. Ctrl-C stops it.")
        sys.stdout.flush()

    warn(options.warnings("serve", None))
    if schedule.once:
        warn(["--port has no effect with --once."] * (port is not None))
        raise Exit(serve_once(inbox, schedule, options))
    serve_deployments(inbox, schedule, options, port, announce)


def export(
    out: Annotated[
        Path,
        Option(
            metavar="FILE",
            help="The file to write. End its name in .xlsx, .parquet, .geojson, .graphml or .mps. "
            "A season's replies go to .scr, or to .zip with a file for each.",
        ),
    ],
    run: shared.NewestRun = None,
    flight: Annotated[
        str | None,
        Option(
            metavar="ID", help="For GraphML: take only this flight and those that it is linked to."
        ),
    ] = None,
    cluster: Annotated[
        int | None, Option(metavar="N", help="For GraphML: take only this cluster.")
    ] = None,
    operator: shared.Operator = None,
    airport: Annotated[
        str | None, Option(metavar="CODE", help="For a season's replies: take only this airport's.")
    ] = None,
    replace: Annotated[bool, Option("--replace", help="Replace the file if it exists.")] = False,
    json: shared.Json = False,
) -> None:
    """Write a run as Excel, Parquet, GeoJSON or GraphML, its model as MPS, or slot replies."""
    from flows.admin.exporting import export_run

    opened = load_any_run(run)
    with shown_progress() as progress:
        export_run(
            opened,
            out,
            flight,
            cluster,
            progress,
            replace=replace,
            operator=operator,
            airport=airport,
        )
    if json:
        say_json({"run_id": opened.summary.run_id, "file": out.resolve()})
    else:
        say(f"Wrote run {opened.summary.run_id} to {shown_path(out.resolve())}")


def remove(
    run: Annotated[str | None, Argument(metavar="[RUN]", help="A run's id or folder.")] = None,
    day: Annotated[
        str | None,
        Option(
            metavar="ID",
            help="Delete all runs of the day with this id, which `sectorwise runs` lists.",
        ),
    ] = None,
    older_than: Annotated[
        str | None,
        Option(
            metavar="DAYS",
            help="Delete the runs that were made longer ago than this, such as 30, 30d or 12h. "
            "One stays if a younger run follows it, or was made from it.",
        ),
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="With --older-than: only say what would be deleted.")
    ] = False,
    json: shared.Json = False,
) -> None:
    """Delete a run, all runs of a day, or old runs.

    They go from the disk and from the graph. A day's own files are left alone.
    """
    from flows.admin.upkeep import remove_day, remove_run

    require(
        [run, day, older_than].count(None) == 2,
        "Name a run or a --day, or give --older-than. `sectorwise runs` lists runs and days.",
    )
    if older_than is not None:
        _remove_old(older_than, dry_run, json)
        return
    require(not dry_run, "--dry-run goes with --older-than. Nothing was removed.")
    with shown_progress() as progress:
        removed = [remove_run(run, progress)] if run is not None else remove_day(str(day), progress)
    if json:
        say_json({"day_id": day, "runs": removed})
    else:
        say(
            f"Removed run {removed[0]}."
            if day is None
            else f"Removed the day and {counted(len(removed), 'run')}."
        )


def _remove_old(age: str, is_dry_run: bool, json: bool) -> None:
    from flows.admin.retention import remove_old_runs

    if not (found := re.fullmatch(r"(\d+(?:\.\d+)?)\s*([hdw]?)", age.strip())):
        raise InputError(f"--older-than is {age!r}. Give an age such as 30, 30d, 12h or 4w.")
    days = float(found[1]) * {"h": 1 / 24, "w": 7}.get(found[2], 1)
    with shown_progress() as progress:
        removed, spared = remove_old_runs(days, progress, is_dry_run=is_dry_run)
    if json:
        say_json({"runs": removed, "kept": spared, "dry_run": is_dry_run})
        return
    say(f"{'Would remove' if is_dry_run else 'Removed'} {counted(len(removed), 'run')}.")
    for run_id in removed:
        say(f"  {run_id}")
    for run_id, reason in spared.items():
        say(f"Run {run_id} stays. {reason}")


def doctor(json: shared.Json = False) -> None:
    """Test the installation, and say what to do about any fault.

    It tries the CBC solver, Java, Neo4j's files, the graph and Prefect.
    """
    from flows.admin.doctor import examine

    findings = []
    with shown_progress() as progress:
        for finding in examine(progress):
            findings.append(finding)
            if not json:
                say(f"{'ok' if finding.ok else 'FAULT':<7}{finding.part:<9}{finding.detail}")
    if json:
        say_json({"findings": [finding._asdict() for finding in findings]})
    if not all(finding.ok for finding in findings):
        raise Exit(1)

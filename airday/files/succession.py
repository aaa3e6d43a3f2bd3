"""How runs follow each other from day to day, and which old ones are still needed."""

from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path

from airday.files.runs import list_runs
from airday.files.summary import Summary, is_what_if


def is_from(summary: Summary, inbox: Path) -> bool:
    """Whether its day lay in the inbox, even if it was planned by hand."""
    return summary.source is not None and inbox in (
        Path(summary.source),
        Path(summary.source).parent,
    )


def run_before(day_date: str, inbox: Path) -> Summary | None:
    """The inbox's newest run of the day before that is no what-if."""
    eve = (date.fromisoformat(day_date) - timedelta(days=1)).isoformat()
    of_eve = (run.summary for run in list_runs() if run.summary.date == eve)
    return next((one for one in of_eve if is_from(one, inbox) and not is_what_if(one)), None)


def left_behind(new: Summary) -> list[Summary]:
    """The newest runs of later days that follow a run which this one replaces."""
    if is_what_if(new) or new.source is None:
        return []
    runs = [run.summary for run in list_runs() if not is_what_if(run.summary)]
    replaced = {one.run_id for one in runs if (one.date, one.source) == (new.date, new.source)}
    newest = {(one.date, one.source): one for one in reversed(runs)}
    return [one for one in newest.values() if one.after_run_id in replaced - {new.run_id}]


def needed_by(kept: Iterable[Summary]) -> dict[str, str]:
    """The runs that these were made from, each with one that needs it.

    A run's folder is whole by itself, so what those were made from in turn is not needed.
    """
    return {
        needed: one.run_id
        for one in kept
        for needed in (one.after_run_id, one.earlier_run_id, one.source_run_id)
        if needed is not None
    }

"""A round of the inbox: which days to plan, in what order, and what to say of each."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from airday.day.day import Day, date_of
from airday.day.day_checks import wrong_date
from airday.files.inbox import Dealt, Inbox, State
from airday.files.runs import Run, open_run
from airday.files.succession import run_before
from airday.files.uploads import read_day_or_archive
from airday.plans.traffic import Traffic
from airday.system.errors import InputError
from airday.system.wording import counted
from flows.options.run_options import RunOptions
from flows.planning.replanning import start_of

Verdict = Literal["Completed", "Overloaded", "Unlimited", "Refused", "Failed"]
# The gravest first, with the exit status of `serve --once`. They name Prefect's states too.
EXIT_STATUS: dict[Verdict, int] = {
    "Failed": 1,
    "Refused": 2,
    "Unlimited": 2,
    "Overloaded": 3,
    "Completed": 0,
}


class Outcome(NamedTuple):
    verdict: Verdict
    text: str
    run_id: str | None = None

    @property
    def is_bad(self) -> bool:
        return self.verdict != "Completed"


class Arrival(NamedTuple):
    """A day that cannot be read has no id and no date."""

    path: Path
    state: State
    stamp: str
    day_id: str | None = None
    date: str | None = None


def outcome_of(day: Day, run: Run) -> Outcome:
    summary, run_id = run.summary, run.summary.run_id
    doubt = wrong_date(day.capacities, day.flights["departure"])
    if doubt is None and run.loads.empty and not Traffic(day).limits.requested_load.any():
        doubt = "no capacity applies to any flight."
    if doubt is not None:
        return Outcome("Unlimited", f"unlimited, so run {run_id} proves nothing: {doubt}", run_id)
    notes = [f" It follows run {summary.after_run_id}."] * (summary.after_run_id is not None)
    notes += [f" Warning: {' '.join(warning.split())}" for warning in summary.warnings]
    if run.feasible:
        return Outcome("Completed", f"planned as run {run_id}.{''.join(notes)}", run_id)
    left = f"{counted(summary.overloads, 'overload')}, with an excess of {summary.excess:,}"
    if summary.committed_excess:
        left += f", of which {summary.committed_excess:,} among pinned or carried flights"
    notes = [*(f" {remedy}" for remedy in summary.remedies), *notes]
    return Outcome("Overloaded", f"overloaded: run {run_id} leaves {left}.{''.join(notes)}", run_id)


def gravest(outcomes: dict[str, Outcome]) -> Verdict:
    verdicts = {outcome.verdict for outcome in outcomes.values()} | {"Completed"}
    return next(verdict for verdict in EXIT_STATUS if verdict in verdicts)


class Round(NamedTuple):
    """`plan` plans a day after the run with this id, if any. `tell` hears of each day in turn."""

    box: Inbox
    options: RunOptions
    carries_over: bool
    plan: Callable[[Path, str | None], Outcome]
    tell: Callable[[str], None]

    def outcomes(self) -> dict[str, Outcome]:
        """By the days' names, in order of date."""
        found = {}
        for day in sorted(self._arrivals(), key=_turn):
            outcome = found[day.path.name] = self._deal_with(day)
            if outcome.text != "unchanged":
                self.tell(f"{day.path.name}: {outcome.text}")
        return found

    def _arrivals(self) -> Iterator[Arrival]:
        for path in self.box.days():
            day = Arrival(path, *self.box.look_at(path))
            if day.state == "unchanged" and (dealt := self.box.dealt_with(path)):
                day = day._replace(day_id=dealt.day_id, date=dealt.date)
            elif day.state == "due":
                with suppress(Exception):  # the day's own flow run then fails with the reason
                    read = read_day_or_archive(path)
                    day = day._replace(day_id=read.day_id, date=date_of(read))
            yield day

    def _deal_with(self, day: Arrival) -> Outcome:
        if day.state == "copying" or (day.state, day.stamp) != self.box.look_at(day.path):
            return Outcome("Completed", "still being copied, so it waits for the next round")
        before = run_before(day.date, self.box.folder) if day.date and self.carries_over else None
        after_run_id = None if before is None else before.run_id
        dealt = self.box.dealt_with(day.path)
        if dealt is None or not self._is_as_before(day, dealt):
            return self._planned(day, after_run_id)
        if after_run_id not in (None, dealt.after_run_id):
            if self._is_stale(day, dealt, str(after_run_id)):
                self.tell(f"{day.path.name}: stale, now that the day before has run {after_run_id}")
                return self._planned(day, after_run_id)
            dealt = dealt._replace(after_run_id=after_run_id)
        self.box.close(day.path, day.stamp, dealt)
        return _standing(day, dealt)

    def _is_as_before(self, day: Arrival, dealt: Dealt) -> bool:
        if day.state == "unchanged":
            return True
        is_same_day = day.day_id is not None and day.day_id == dealt.day_id
        return is_same_day and RunOptions.from_key(dealt.options).key == self.options.key

    def _is_stale(self, day: Arrival, dealt: Dealt, after_run_id: str) -> bool:
        """Only if it would now be given other flights, ready times or limits from that run."""
        try:
            planned_id = open_run(dealt.run_id or "none").summary.day_id
        except InputError:  # it was removed, which is no reason to make another
            return False
        with suppress(InputError):
            options = self.options.with_values(after=after_run_id)
            return start_of(read_day_or_archive(day.path), options).traffic.day.day_id != planned_id
        return True

    def _planned(self, day: Arrival, after_run_id: str | None) -> Outcome:
        try:
            outcome = self.plan(day.path, after_run_id)
        except Exception as error:  # whatever is wrong with one day, the others go on
            if not isinstance(error, InputError) or day.day_id is not None:
                return Outcome("Failed", f"failed, and is tried again in the next round. {error}")
            outcome = Outcome("Refused", f"refused until it changes. {error}")
        record = day.day_id, self.options.key, day.date, outcome.run_id, after_run_id
        self.box.close(day.path, day.stamp, Dealt(*record, outcome.verdict, outcome.text))
        return outcome


def _turn(day: Arrival) -> tuple[str, float]:
    """Of two days with one date, the one that came last is planned last, and so counts."""
    with suppress(OSError):
        files = [day.path, *day.path.glob("*")]
        return day.date or "", max(file.stat().st_mtime for file in files)
    return "", 0


def _standing(day: Arrival, dealt: Dealt) -> Outcome:
    """Bad input stays a fault until it is corrected. An overloaded plan is one on its night."""
    if dealt.day_id is None:
        return Outcome("Refused", dealt.reason or "refused until it changes")
    if dealt.verdict == "Unlimited":
        return Outcome("Unlimited", dealt.reason)
    text = "unchanged" if day.state == "unchanged" else "saved again, but unchanged"
    is_over = dealt.verdict == "Overloaded"
    return Outcome("Completed", text + f", and run {dealt.run_id} is still overloaded" * is_over)

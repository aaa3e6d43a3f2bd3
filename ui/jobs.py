"""Make a run in the background, so that it goes on whichever page is open."""

import json
import logging
import re
import secrets
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st

from airday.files.runs import Run, record_source
from airday.files.season_runs import SeasonRun
from airday.system.errors import SectorwiseError
from airday.system.failures import explained
from airday.system.folders import home_folder, write_whole
from airday.system.progress import STAGE_TITLES, Progress
from ui import address
from ui.address import go_to
from ui.display import notice
from ui.option_form import in_form_words

RECORDS_KEPT = 100
FAILED = {False: "The day was not planned.", True: "The season was not allocated."}
ANSWER_ONCE = """const answered = new WeakSet();
export default function ({ parentElement, setTriggerValue }) {
  if (!answered.has(parentElement)) setTriggerValue("answer", true);
  answered.add(parentElement);
}"""

viewer_is_stopping = threading.Event()
_jobs: dict[str, "BackgroundJob"] = {}


class BackgroundJob(Progress):
    """When it is over, it has a `run` or a `failure`."""

    def __init__(
        self,
        work: Callable[[Progress], Run | SeasonRun],
        day_name: str,
        warnings: Sequence[str],
        compared_with: str | None,
        *,
        is_season: bool = False,
    ) -> None:
        super().__init__()
        self.job_id, self.warnings = secrets.token_hex(4), list(map(in_form_words, warnings))
        self.day_name, self.compared_with, self.is_season = day_name, compared_with, is_season
        self.run: Run | SeasonRun | None = None
        self.saved_run_id: str | None = None
        self.failure: str | None = None
        self._began_s: dict[str, float] = {}
        self._notes: dict[str, str] = {}
        self._work = work

    def began(self, stage: str) -> None:
        self._began_s[stage] = time.perf_counter()

    def advanced(self, stage: str, note: str, share: float | None = None) -> None:
        self._notes[stage] = note

    def saved(self, run_id: str, summary: str) -> None:
        self.saved_run_id = run_id
        self.record()

    def record(self) -> None:
        """For its address to tell of it after a restart. The run does not depend on it."""
        known: dict[str, object] = {"day_name": self.day_name, "is_season": self.is_season}
        known |= {"compared_with": self.compared_with}
        known |= {"run_id": self.saved_run_id, "failure": self.failure}
        with suppress(OSError, SectorwiseError):
            _records().mkdir(parents=True, exist_ok=True)
            write_whole(_records() / f"{self.job_id}.json", json.dumps(known))
            records = sorted(_records().glob("*.json"), key=lambda path: path.stat().st_mtime)
            for old in records[:-RECORDS_KEPT]:
                old.unlink()

    def report(self) -> str:
        """A line for each stage so far."""
        lines = []
        for stage, began_s in list(self._began_s.items()):
            seconds = self.seconds.get(stage, time.perf_counter() - began_s)
            state = "done" if stage in self.seconds else "...."
            note = self._notes.get(stage, "")
            lines.append(f"{state}  {STAGE_TITLES[stage]:<29}{seconds:>6.1f} s  {note}")
        return "\n".join(lines) or "Starting"

    def carry_out(self) -> None:
        try:
            run, source = self._work(self), self.compared_with
            self.run = record_source(run, source) if source and isinstance(run, Run) else run
            self.saved_run_id = self.run.summary.run_id
        except Exception as error:
            # A process that is ending refuses the search its threads, which is no fault of the run.
            if not viewer_is_stopping.is_set():
                self.failure = _failure_text(error)
        finally:
            del self._work  # it holds the day
            self.record()


def _failure_text(error: Exception) -> str:
    if isinstance(error, SectorwiseError | OSError):
        return in_form_words(explained(error))
    logging.getLogger(__name__).error("A run failed.", exc_info=error)
    return "A fault in Sectorwise stopped it. The viewer's terminal has the details."


def start_job(
    work: Callable[[Progress], Run | SeasonRun],
    day_name: str,
    warnings: Sequence[str] = (),
    compared_with: str | None = None,
    *,
    is_season: bool = False,
) -> None:
    job = BackgroundJob(work, day_name, warnings, compared_with, is_season=is_season)
    _jobs[job.job_id] = job
    job.record()
    threading.Thread(target=job.carry_out, daemon=True).start()
    st.session_state["just started"] = job.job_id
    _unseen().append(job)
    address.change({"job": job.job_id})


def is_watching() -> bool:
    """Show the job that the address names, or else a line on each that this visitor has left."""
    job_id = address.part("job")
    is_just_started = st.session_state.pop("just started", None) == job_id
    if job_id is None:
        for left in _unseen():
            _mention(left)
        return False
    if (job := _jobs.get(job_id)) is None:
        _tell_of_earlier(job_id)
        return False
    if job.failure is not None:
        notice(st.error, FAILED[job.is_season], job.failure)
        _mark_seen(job)
        return False
    if st.session_state.pop("leaving", None) == job_id:
        _leave(job)
    else:
        # A job that had ended before its page was opened waits, or Back would lead forward again.
        _watch(job, opens_result=is_just_started or job.run is None)
    return True


@st.fragment(run_every=0.5)
def _watch(job: BackgroundJob, *, opens_result: bool) -> None:
    if job.failure is not None:
        st.rerun()
    _report(job)
    if job.run is None:
        is_leaving = job.saved_run_id is not None and st.button("See the plan now")
    else:
        # Warnings stay on screen until they have been seen.
        is_leaving = opens_result and not job.warnings
        is_leaving = is_leaving or st.button("See the result", type="primary")
    if is_leaving:
        st.session_state["leaving"] = job.job_id
        st.rerun()


def _report(job: BackgroundJob) -> None:
    going, done = ("Allocating", "Allocated") if job.is_season else ("Planning", "Planned")
    st.subheader(going if job.run is None else done, anchor=False)
    for warning in job.warnings:
        notice(st.warning, "Check this.", warning)
    st.code(job.report(), language=None)


def _leave(job: BackgroundJob) -> None:
    """Once the browser answers from a page with no timer.

    On a slow line, a last request of the timer would otherwise blank the next page.
    """
    _report(job)
    ask = st.components.v2.component("sectorwise_answer", js=ANSWER_ONCE)
    ask(key="answer", on_answer_change=lambda: _open_job(job))


def _open_job(job: BackgroundJob) -> None:
    # While the graph's stages go on, the visitor has yet to hear how they ended.
    if job.run is not None:
        _mark_seen(job)
    _open_result(str(job.saved_run_id), job.compared_with)


def _open_result(run_id: str, compared_with: str | None) -> None:
    if compared_with is None:
        go_to("overview", run=run_id)
    else:
        go_to("compare", run=run_id, against=compared_with)


def _mention(job: BackgroundJob) -> None:
    state = "has failed" if job.failure else "has ended" if job.run else "has been started"
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.text(f"Your run of {job.day_name} {state}.")
        style: dict[str, Any] = {"key": f"job-{job.job_id}"}
        if job.run is not None and not job.warnings:
            st.button("See the result", on_click=_open_job, args=[job], **style)
        else:
            page = "new-season" if job.is_season else "new-run"
            st.button("See its stages", on_click=lambda: go_to(page, job=job.job_id), **style)


def _tell_of_earlier(job_id: str) -> None:
    """Of a job from before the viewer was last started."""
    known = None
    if re.fullmatch("[0-9a-f]+", job_id):
        with suppress(OSError, ValueError):
            known = json.loads((_records() / f"{job_id}.json").read_bytes())
    if known is None:
        st.warning(
            "This address is of a run in progress that the viewer does not know. If that run was "
            "saved, it is in the list of runs on Overview."
        )
    elif known["failure"]:
        notice(st.error, FAILED[known.get("is_season", False)], known["failure"])
    elif known["run_id"]:
        words = "The viewer has been restarted. This run was saved before that."
        notice(st.info, words, known["day_name"])
        result = known["run_id"], known["compared_with"]
        st.button("See the result", type="primary", on_click=_open_result, args=result)
    else:
        done = "season was allocated" if known.get("is_season") else "day was planned"
        words = f"The viewer was stopped before this {done}. Start the run again."
        notice(st.warning, words, known["day_name"])


def _unseen() -> list[BackgroundJob]:
    """This visitor's jobs whose end they have not seen."""
    jobs: list[BackgroundJob] = st.session_state.setdefault("unseen jobs", [])
    return jobs


def _mark_seen(job: BackgroundJob) -> None:
    with suppress(ValueError):
        _unseen().remove(job)


def _records() -> Path:
    return home_folder() / "viewer-jobs"

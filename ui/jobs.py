"""Plan a day in the background, so that it goes on whichever page is open."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from airday.day.day import Day
from airday.day.steps import USUAL_STEP_MIN
from airday.files.runs import Run
from airday.system.errors import SectorwiseError
from airday.system.failures import explained
from airday.system.progress import STAGE_TITLES, Progress
from flows.options.run_options import RunOptions
from ui.address import go_to
from ui.display import notice

_jobs: dict[str, "BackgroundJob"] = {}


class BackgroundJob(Progress):
    """When it is over, it has a `run` or a `failure`."""

    def __init__(
        self, work: Callable[[Progress], Run], warnings: Sequence[str], compared_with: str | None
    ) -> None:
        super().__init__()
        self.job_id, self.warnings = secrets.token_hex(4), warnings
        self.compared_with = compared_with
        self.run: Run | None = None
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
            self.run = self._work(self)
        except (SectorwiseError, OSError) as error:
            self.failure = explained(error)
        except Exception:
            logging.getLogger(__name__).exception("A run failed.")
            self.failure = (
                "A fault in Sectorwise stopped it. The viewer's terminal has the details."
            )
        finally:
            del self._work  # it holds the day


def start_job(
    work: Callable[[Progress], Run], warnings: Sequence[str] = (), compared_with: str | None = None
) -> None:
    job = BackgroundJob(work, warnings, compared_with)
    _jobs[job.job_id] = job
    threading.Thread(target=job.carry_out, daemon=True).start()
    st.session_state["job"] = job.job_id
    st.query_params["job"] = job.job_id


def start_run(
    day: Day, options: RunOptions, *, through_graph: bool, compared_with: str | None = None
) -> None:
    def work(progress: Progress) -> Run:
        from flows.launch import launch_plan
        from flows.planning.solving import solve_day

        return (launch_plan if through_graph else solve_day)(day, options, None, progress)

    warnings = (*day.warnings, *options.warnings("plan" if through_graph else "solve", day))
    # The warnings of a run's own day were shown when that run was made.
    start_job(work, () if compared_with else warnings, compared_with)


def plan_again(run: Run, day: Day, **changes: Any) -> None:
    """With the run's options but for `changes`. It lands on the comparison of the two."""
    options = RunOptions.of_run(run.summary.options)
    start_run(
        day,
        options.with_values(dask=None, **changes),
        # Reconciled clusters give as good a plan as one piece. Unreconciled ones do not.
        through_graph=not options.pipeline.reconcile,
        compared_with=run.summary.run_id,
    )


def start_rolling(run: Run) -> None:
    plan_again(run, run.day, every=USUAL_STEP_MIN, earlier=None)
    go_to("new-run", job=st.session_state["job"])


def start_demo() -> None:
    from flows.launch import launch_demo

    start_job(lambda progress: launch_demo(None, progress))
    go_to("new-run", job=st.session_state["job"])


def is_watching() -> bool:
    """Show this visitor's job, if any. The address names it too, so it survives a reload."""
    job = _jobs.get(st.query_params.get("job") or st.session_state.get("job", ""))
    if job is not None and job.failure is None:
        _watch(job)
        return True
    if job is not None and job.failure is not None:
        notice(st.error, "The day was not planned.", job.failure)
        _stop_watching()
    return False


@st.fragment(run_every=0.5)
def _watch(job: BackgroundJob) -> None:
    if job.failure is not None:
        st.rerun()
    st.subheader("Planning" if job.run is None else "Planned", anchor=False)
    for warning in job.warnings:
        notice(st.warning, "Check this.", warning)
    st.code(job.report(), language=None)
    if job.run is None and job.saved_run_id is not None and st.button("See the plan now"):
        # The job stays this visitor's, so this page still tells how the graph's stages ended.
        go_to("overview", run=job.saved_run_id)
        st.rerun()
    # Warnings stay on screen until they have been seen.
    if job.run is not None and (not job.warnings or st.button("See the result", type="primary")):
        _stop_watching()
        if job.compared_with is None:
            go_to("overview", run=job.run.summary.run_id)
        else:
            go_to("compare", run=job.run.summary.run_id, against=job.compared_with)
        st.rerun()


def _stop_watching() -> None:
    st.session_state.pop("job", None)
    st.query_params.pop("job", None)

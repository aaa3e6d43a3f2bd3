"""Plan a day in the background, so that it goes on whichever page is open."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Sequence

import streamlit as st

from airday.errors import SectorwiseError
from airday.progress import STAGE_TITLES, Progress
from airday.runs import Run
from ui.address import go_to

_jobs: dict[str, "Job"] = {}


class Job(Progress):
    """When it is over, it has a `run` or a `failure`."""

    def __init__(self, work: Callable[[Progress], Run], warnings: Sequence[str]) -> None:
        super().__init__()
        self.job_id, self.warnings = secrets.token_hex(4), warnings
        self.run: Run | None = None
        self.failure: str | None = None
        self._began_s: dict[str, float] = {}
        self._notes: dict[str, str] = {}
        self._work = work

    def began(self, stage: str) -> None:
        self._began_s[stage] = time.perf_counter()

    def advanced(self, stage: str, note: str, share: float | None = None) -> None:
        self._notes[stage] = note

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
            self.failure = str(error)
        except Exception:
            logging.getLogger(__name__).exception("A run failed.")
            self.failure = (
                "A fault in Sectorwise stopped it. The viewer's terminal has the details."
            )
        finally:
            del self._work  # it holds the day


def start_job(work: Callable[[Progress], Run], warnings: Sequence[str] = ()) -> None:
    job = Job(work, warnings)
    _jobs[job.job_id] = job
    threading.Thread(target=job.carry_out, daemon=True).start()
    st.session_state["job"] = job.job_id
    st.query_params["job"] = job.job_id


def start_demo() -> None:
    from flows.launch import launch_demo

    start_job(lambda progress: launch_demo(None, progress))
    go_to("new-run", job=st.session_state["job"])


def watched_job() -> Job | None:
    """The address names it too, so it is still watched after a reload."""
    return _jobs.get(st.query_params.get("job") or st.session_state.get("job", ""))


def stop_watching() -> None:
    st.session_state.pop("job", None)
    st.query_params.pop("job", None)

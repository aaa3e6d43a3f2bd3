import json
import threading

import pytest

from ui import jobs


@pytest.mark.parametrize("is_stopping", [False, True])
def test_a_run_that_the_viewers_end_cuts_short_is_not_called_a_fault(
    is_stopping, home, monkeypatch
):
    def work(_progress):
        raise RuntimeError("cannot schedule new futures after interpreter shutdown")

    monkeypatch.setattr(jobs, "viewer_is_stopping", threading.Event())
    if is_stopping:
        jobs.viewer_is_stopping.set()
    job = jobs.BackgroundJob(work, "a day", (), None)
    job.carry_out()
    record = json.loads((home / "viewer-jobs" / f"{job.job_id}.json").read_text())
    assert record["run_id"] is None
    assert (record["failure"] is None) == is_stopping

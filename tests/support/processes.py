"""Long-running processes that a test starts, and ends by their ids."""

import os
import subprocess
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def background(command, log, cwd=None, **environment):
    """Yields the process. Afterwards it is asked to stop, and whatever it started is ended."""
    variables = os.environ | {name: str(value) for name, value in environment.items()}
    with (
        log.open("wb") as output,
        subprocess.Popen(
            list(map(str, command)), env=variables, cwd=cwd, stdout=output, stderr=output
        ) as process,
    ):
        try:
            yield process
        finally:
            family = []
            with suppress(psutil.NoSuchProcess):
                family = psutil.Process(process.pid).children(recursive=True)
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(20)
            process.kill()
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.kill()

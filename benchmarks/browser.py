"""Drive the viewer in the system's Chromium, for the benchmark and the tests."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

from airday.system.processes import free_port

STOP_PATIENCE_S = 90
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = ("--disable-gpu", "--disable-quic")


def find_chromium() -> str | None:
    names = [chosen] if (chosen := os.environ.get("SECTORWISE_CHROMIUM")) else BROWSERS
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS) as browser,
    ):
        yield browser


@contextmanager
def running_viewer(environment: Mapping[str, str], python: str = sys.executable) -> Iterator[str]:
    """Yields its address."""
    port = free_port()
    command = [python, "-Pm", "sectorwise", "view", "--port", str(port)]
    with subprocess.Popen(
        command, env={**os.environ, **environment}, stdout=subprocess.PIPE
    ) as viewer:
        try:
            url = f"http://127.0.0.1:{port}"
            if viewer.stdout is None or url.encode() not in viewer.stdout.readline():
                raise RuntimeError("The viewer did not start.")
            yield url
        finally:
            viewer.terminate()
            try:
                viewer.wait(STOP_PATIENCE_S)
            finally:
                viewer.kill()

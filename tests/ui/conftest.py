import os

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.browser import FLAGS, find_chromium, running_viewer

PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    """Far from UTC. Its tabs share a profile, which halves the cost of opening the viewer."""
    if find_chromium() is None:
        give_up = pytest.fail if os.environ.get("SECTORWISE_NEEDS_BROWSER") else pytest.skip
        give_up("there is no Chromium on the path; install it, or name it in SECTORWISE_CHROMIUM")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("chromium"),
            executable_path=find_chromium(),
            args=FLAGS,
            viewport={"width": 1366, "height": 2400},
            timezone_id="Asia/Tokyo",
            reduced_motion="reduce",
        ) as browser,
    ):
        yield browser


@pytest.fixture(scope="session")
def viewer(graph, prefect_url):
    """On the tests' common home. It outlasts the browser, whose event loop upsets other tests."""
    with running_viewer({"PREFECT_API_URL": prefect_url}) as url:
        yield url


@pytest.fixture
def page(browser):
    """A test fails if its page shows a fault or calls on another host."""
    page = browser.new_page()
    page.set_default_timeout(PATIENCE_MS)
    requests, faults = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", faults.append)
    yield page
    text = page.inner_text("body")
    page.close()
    own = ("http://127.0.0.1:", "blob:", "data:")
    assert [url for url in requests if not url.startswith(own)] == []
    assert faults == []
    assert "Traceback" not in text
    assert "A fault in Sectorwise" not in text
